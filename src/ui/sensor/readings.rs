//! The figures under the live trace.

use leptos::prelude::*;

use super::{Sensor, check::SensorCheck, context::Pulse};
use crate::recording::serial::{Contact, SampleStream, Sketch};

/// The quality from which contact is called good rather than fair.
const GOOD_QUALITY: f32 = 0.35;

#[component]
pub fn Readings() -> impl IntoView {
    let sensor = Sensor::expect();
    let reading = move |name: &'static str, text: fn(SampleStream, Pulse) -> String| {
        let text = Memo::new(move |_| sensor.stream.get().map(|stream| text(stream, sensor.pulse.get())));
        view! { <div><dt>{name}</dt><dd>{text}</dd></div> }
    };
    view! {
        <dl class="sensor-readings">
            {reading("Heart rate", heart_rate)}
            {reading("Contact", |stream, pulse| contact(stream, pulse).into())}
            {reading("Sampling rate", sampling_rate)}
            {reading("Lost samples", |stream, _| stream.lost.to_string())}
            {reading("Sketch", |stream, _| stream.sketch.to_string())}
        </dl>
        <SensorCheck />
    }
}

fn heart_rate(stream: SampleStream, pulse: Pulse) -> String {
    match (stream.contact, pulse) {
        (Contact::Good, Pulse::Found { heart_rate_bpm, .. }) => format!("{heart_rate_bpm:.0} bpm"),
        _ => "–".into(),
    }
}

fn sampling_rate(stream: SampleStream, _: Pulse) -> String {
    format!("{:.0} Hz{}", stream.rate_hz, if stream.sketch == Sketch::Beatprint { "" } else { ", measured" })
}

pub fn contact(stream: SampleStream, pulse: Pulse) -> &'static str {
    match (stream.contact, pulse) {
        (Contact::LeadsOff, _) => "Leads off",
        (Contact::Saturated, _) => "Saturated",
        (Contact::Unknown, _) | (_, Pulse::Unknown) => "Checking…",
        (_, Pulse::Found { quality, .. }) if quality >= GOOD_QUALITY => "Good",
        (_, Pulse::Found { .. }) => "Fair",
        (_, Pulse::Noisy) => "Noisy: hold still",
        (_, Pulse::Absent) => "No heartbeat",
    }
}
