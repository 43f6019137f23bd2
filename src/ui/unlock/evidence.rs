//! The scores behind a verdict.

use leptos::prelude::*;

use super::{
    closest::{along_bar, chance, closest_people, enrolled_notice, forecast_line, overlay, score_line},
    headline::{naming_question, who},
};
use crate::{
    Decision,
    access::{Forecast, Source},
    browser::plot::Plot,
    ui::{
        door::{Admission, Verdict},
        naming::Named,
        sensor::SaveCapture,
        source::describe,
    },
};

/// Only the administrator sees other people's names, and signals: an enrolled beat is a stored one.
pub fn evidence(verdict: &Verdict, is_played: bool, is_admin: bool) -> AnyView {
    let finding = &verdict.judged.finding;
    let named = verdict.judged.named.clone().filter(|_| is_admin);
    let as_naming = naming_question(verdict, is_played).filter(|_| is_admin);
    let whom = as_naming.map_or_else(|| scored_name(verdict), |named| &named.best().name);

    let vote = verdict.judged.vote.map(|vote| {
        let share = format!("{} of {} beats", vote.beats, vote.of);
        view! { <p>"The dissertation’s classifier gave " <data value=vote.score>{share}</data> {format!(" to {whom}.")}</p> }
    });
    let score = as_naming.map_or_else(|| against_threshold(verdict).into_any(), |named| score_line(named).into_any());
    let door = named.as_deref().map(|named| door_remark(verdict, named, is_played));
    let among_everybody = named.as_deref().filter(|_| as_naming.is_none());
    let among_everybody =
        among_everybody.map(|named| view! { <h3>"Among everybody: " {lower_first(&who(named))}</h3> });
    let pictures = match named.clone() {
        Some(named) => closest_people(named, finding.probe.beat.clone()).into_any(),
        None if is_admin => {
            view! { <Plot figure=overlay(&finding.probe.beat, &finding.enrolled_beat, whom) /> }.into_any()
        }
        None => ().into_any(),
    };
    let capture = (finding.probe.source == Source::Live && is_admin).then(|| {
        let name = if let Admission::Accepted { name, .. } = &verdict.admission { name } else { "capture" };
        view! { <SaveCapture recording=finding.probe.recording.clone() name=name.to_owned() /> }
    });
    view! {
        {named.as_deref().map(enrolled_notice)}
        {door}
        <div class="score">{score} {vote} <p class="muted">{describe(&finding.probe)}</p></div>
        {among_everybody}
        {pictures}
        {capture}
    }
    .into_any()
}

/// Whose score the decision holds. A PIN may have opened for another than the closest.
fn scored_name(verdict: &Verdict) -> &str {
    match &verdict.admission {
        Admission::Accepted { id, name, .. } if *id == verdict.judged.finding.decision.closest => name,
        _ => verdict.claimed.as_deref().unwrap_or("the closest person"),
    }
}

fn against_threshold(verdict: &Verdict) -> impl IntoView + use<> {
    let Decision { score, threshold, .. } = verdict.judged.finding.decision;
    let people = if verdict.claimed.is_some() { 1 } else { verdict.judged.finding.enrolled };
    view! {
        <div class="gauge" aria-hidden="true">
            <span style:width=along_bar(score, threshold) />
            <i style:left=along_bar(threshold, threshold) />
        </div>
        <p>
            "Score " <data value=score.value()>{format!("{:.2}", score.value())}</data>
            {format!(" against a threshold of {:.2}: {}.", threshold.value(), chance(score.among(people), people))}
        </p>
    }
}

/// What a touch would get. Where the verdict is that already, only what would have changed it.
fn door_remark(verdict: &Verdict, named: &Named, is_played: bool) -> AnyView {
    let is_rejected = matches!(verdict.admission, Admission::Rejected { .. });
    if verdict.judged.finding.probe.source == Source::File && !is_played {
        forecast_line(named, verdict.claimed.as_deref()).into_any()
    } else if is_rejected && named.forecast == Forecast::ShutWithoutPin {
        view! { <p class="notice">"The heartbeat was near. With a PIN set on " <a href="#/people">"People"</a> ", the door would have asked for it."</p> }.into_any()
    } else {
        ().into_any()
    }
}

fn lower_first(words: &str) -> String {
    let mut words = words.to_owned();
    words.get_mut(..1).map(str::make_ascii_lowercase);
    words
}
