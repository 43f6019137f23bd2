//! What stands behind a name: the chance of a stranger, the closest people, and what the door would do.

use std::rc::Rc;

use leptos::prelude::*;

use crate::{
    Answer, Score,
    access::Forecast,
    browser::plot::{Axis, Figure, Layer, Mark, Plot},
    engine::template::{R_INDEX, thresholds::LIKELY},
    signal::{RATE_HZ, vector::dot},
    ui::naming::{ClosePerson, Named},
};

/// A bar is full at this many times the threshold.
pub const BAR_SCALE: f64 = 1.5;

/// How far along its bar a score lies, for a style.
pub fn along_bar(score: Score, threshold: Score) -> String {
    format!("{:.1}%", (100.0 * score.value() / (BAR_SCALE * threshold.value())).clamp(0.0, 100.0))
}

/// The chance that a stranger scores as high against any of so many people.
pub fn chance(overall: Score, people: usize) -> String {
    let extrapolated = if overall.is_extrapolated() { " (extrapolated)" } else { "" };
    match people {
        ..=1 => format!("{overall}{extrapolated}"),
        _ => format!("{overall} against any of the {people} enrolled{extrapolated}"),
    }
}

pub fn score_line(named: &Named) -> impl IntoView + use<> {
    let score = named.best().score.value();
    view! { <p>"Score " <data value=score>{format!("{score:.2}")}</data> ": " {chance(named.overall, named.compared)} "."</p> }
}

pub fn enrolled_notice(named: &Named) -> impl IntoView + use<> {
    let words =
        |name| format!("{name} was enrolled with this very recording, so it proves nothing. Try another of theirs.");
    named.enrolled_as.as_ref().map(|name| view! { <p class="notice">{words(name)}</p> })
}

pub fn forecast_line(named: &Named, claimed: Option<&str>) -> impl IntoView + use<> {
    let start =
        claimed.map_or_else(|| "The door would ".to_owned(), |name| format!("Under the name {name}, the door would "));
    let reason = match (named.forecast, named.answer) {
        (Forecast::Replay, _) => ", and call this a replay.",
        (Forecast::ShutWithoutPin, Answer::Match) if claimed.is_none() => {
            ", since a touch needs a little more than a file. With a PIN set on People, it would ask for that."
        }
        (Forecast::ShutWithoutPin, _) => ". With a PIN set on People, it would ask for that.",
        (Forecast::Open, _) if claimed.is_none() && named.answer != Answer::Match => {
            ", since the first seconds match better than the whole."
        }
        _ => ".",
    };
    view! { <p class="forecast">{start} <strong>{named.forecast.action()}</strong> {reason}</p> }
}

/// Each of the closest people, with their score as a bar. Choosing one draws their beat over the probe's.
pub fn closest_people(named: Rc<Named>, probe_beat: Vec<f32>) -> impl IntoView {
    let chosen = RwSignal::new(0);
    let likely = Score::needed(LIKELY, named.compared);
    let sure = named.level.threshold(named.compared);
    let row = |(place, ClosePerson { name, score, .. }): (usize, &ClosePerson)| {
        view! {
            <li>
                <button type="button" aria-pressed=move || (chosen.get() == place).to_string() on:click=move |_| chosen.set(place)>
                    <strong>{name.clone()}</strong>
                    <span class="gauge" aria-hidden="true">
                        <span style:width=along_bar(*score, sure) />
                        <i class="faint" style:left=along_bar(likely, sure) />
                        <i style:left=along_bar(sure, sure) />
                    </span>
                    <span>{format!("{:.2}", score.value())}</span>
                </button>
            </li>
        }
    };
    let rows = named.closest.iter().enumerate().map(row).collect_view();
    let key = format!(
        "The marks are at {:.2}, for “most likely”, and at {:.2}, the security level. Choose a name to see their beat.",
        likely.value(),
        sure.value()
    );
    let named = StoredValue::new_local(named);
    let figure = Signal::derive(move || {
        let named = named.get_value();
        let listed = &named.closest[chosen.get()];
        overlay(&probe_beat, &listed.beat, &listed.name)
    });
    view! {
        <div class="closest">
            <div class="stack">
                <ol aria-label="The closest people">{rows}</ol>
                <p class="muted">{key}</p>
            </div>
            <Plot figure height=190 />
        </div>
    }
}

pub fn overlay(probe_beat: &[f32], enrolled_beat: &[f32], whom: &str) -> Figure {
    let step_ms = 1000.0 / RATE_HZ as f32;
    let layer = |name: &str, mark, beat: &[f32]| Layer::sampled(name, mark, beat, -step_ms * R_INDEX as f32, step_ms);
    let summary = format!("Its mean beat and that of {whom} correlate at {:.2}.", dot(probe_beat, enrolled_beat));
    Figure::new("This beat over the enrolled one", summary, Axis::new("Time from R (ms)"), Axis::new("Relative level"))
        .on_paper()
        .with(layer("Enrolled", Mark::Dashed, enrolled_beat).ink(2))
        .with(layer("This attempt", Mark::Bold, probe_beat))
}
