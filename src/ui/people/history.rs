//! How a person has been getting in, and what would help.

use std::sync::Arc;

use leptos::prelude::*;

use crate::{
    access::{AuditEntry, By, History, NextStep, Person, PinReason, Scored},
    browser::plot::{Axis, Figure, Layer, Mark, Plot},
    ui::{
        guard::Vault,
        parts::{Action, moment},
    },
};

const LISTED: usize = 10;
const PLOTTED: usize = 50;

/// The log is the administrator's, and so is this.
#[component]
pub fn OpeningHistory(person: Memo<Option<Arc<Person>>>) -> impl IntoView {
    let (vault, action) = (Vault::expect(), Action::default());
    let is_admin = Memo::new(move |_| vault.is_admin());
    let shown = move || {
        if !is_admin.get() {
            let ask = move |_| action.run(vault.require_admin());
            return Some(
                view! { <div class="row"><button type="button" on:click=ask>"Show the openings"</button></div> }
                    .into_any(),
            );
        }
        let person = person.get()?;
        let is_of_their_kind = |other: &&Arc<Person>| other.simulated.is_some() == person.simulated.is_some();
        let enrolled = vault.roster.people.read().iter().filter(is_of_their_kind).count();
        Some(report(&History::of(&person, vault.ledger.read().audit()), enrolled))
    };
    view! { <h3>"Last openings"</h3> {shown} }
}

fn report(history: &History, enrolled: usize) -> AnyView {
    let next_step = history.next_step(enrolled).map(|step| {
        let (step, reason) = advice(step);
        view! { <p class="notice"><strong>"Next step: " {step}</strong> " " {reason}</p> }
    });
    if history.openings.is_empty() {
        return view! { <p class="muted">"The door has not opened for them yet."</p> {next_step} }.into_any();
    }
    let row = |opening: &&AuditEntry| {
        let score = scored(opening).map(|scored| format!("{:.2}", scored.score));
        let needed = scored(opening).map(|scored| format!("{:.2}", scored.threshold));
        view! { <tr><td>{moment(opening.at_ms)}</td><td>{how(opening)}</td><td>{score}</td><td>{needed}</td></tr> }
    };
    let rows = history.openings.iter().rev().take(LISTED).map(row).collect_view();
    let plotted = &history.openings[history.openings.len().saturating_sub(PLOTTED)..];
    view! {
        {next_step}
        <div class="scroll log" tabindex="0" role="group" aria-label="Last openings">
            <table>
                <thead><tr>{["Time", "Opened by", "Score", "Needed"].map(|name| view! { <th scope="col">{name}</th> })}</tr></thead>
                <tbody>{rows}</tbody>
            </table>
        </div>
        {scores_over_time(plotted).map(|figure| view! { <Plot figure height=180 /> })}
    }
    .into_any()
}

fn advice(step: NextStep) -> (&'static str, &'static str) {
    match step {
        NextStep::CheckTheSensor => (
            "check the sensor.",
            "Several of the latest touches were too poor to score. Clean the electrodes and look at their wires.",
        ),
        NextStep::GiveYourName => (
            "give your name at the door.",
            "With a name a lower score is enough, and the latest near matches would mostly have opened.",
        ),
        NextStep::RecordOnAnotherDay => (
            "add a recording on another day.",
            "A heartbeat changes from day to day, and each day that is recorded makes a match likelier.",
        ),
    }
}

fn how(opening: &AuditEntry) -> &'static str {
    let pin_reason = opening.particulars.as_ref().and_then(|particulars| particulars.pin_reason);
    match (opening.by, pin_reason) {
        (None, _) => "not recorded",
        (Some(By::Heart), _) => "heart",
        (Some(By::Code), _) => "recovery code",
        (Some(By::HeartAndPin), None) => "PIN",
        (Some(By::HeartAndPin), Some(PinReason::OnlyNear)) => "PIN, as the heartbeat was only near",
        (Some(By::HeartAndPin), Some(PinReason::Wary)) => "PIN, as the door was wary",
        (Some(By::HeartAndPin), Some(PinReason::Always)) => "PIN, as it is always asked",
    }
}

fn scored(opening: &AuditEntry) -> Option<Scored> {
    opening.particulars.as_ref()?.scored
}

/// By the opening's number and not its date, since a day's openings would lie on top of each other.
fn scores_over_time(openings: &[&AuditEntry]) -> Option<Figure> {
    let scores: Vec<Scored> = openings.iter().filter_map(|opening| scored(opening)).collect();
    if scores.len() < 2 {
        return None;
    }
    let points = |value: fn(&Scored) -> f32| -> Vec<[f32; 2]> {
        scores.iter().zip(1u16..).map(|(scored, number)| [f32::from(number), value(scored)]).collect()
    };
    let matched = scores.iter().filter(|scored| scored.score >= scored.threshold).count();
    let summary = format!("The heartbeat matched at {matched} of the last {} openings that had a score.", scores.len());
    let figure = Figure::new("Scores over time", summary, Axis::new("Opening, the oldest first"), Axis::new("Score"))
        .with(Layer::new("Needed to match", Mark::Dashed, points(|scored| scored.threshold)).ink(1))
        .with(Layer::new("Score", Mark::Line, points(|scored| scored.score)))
        .with(Layer::new("Score", Mark::Dots, points(|scored| scored.score)));
    Some(figure)
}
