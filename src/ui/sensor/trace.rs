//! The scrolling trace.

use leptos::prelude::*;

use super::Sensor;
use crate::{
    browser::plot::{Axis, Figure, Layer, Mark, Plot},
    signal::{
        RATE_HZ,
        live::{Glance, SHOWN_S},
        vector::extremes,
    },
    ui::scoped::scoped,
};

/// A usual beat reaches from 0 to 1, so that the axis stands still, and its mark is above it.
const LEVELS: [f32; 2] = [-0.2, 1.35];
const MARK_LEVEL: f32 = 1.22;

/// The trace with its axes, and a switch to the raw signal.
#[component]
pub fn SensorTrace() -> impl IntoView {
    let sensor = Sensor::expect();
    let is_raw = RwSignal::new(false);
    let figure = Signal::derive(move || if is_raw.get() { raw(sensor) } else { cleaned(sensor) });
    view! {
        <div class="sensor-trace">
            <Plot figure height=180 bare=true />
            <label>
                <input type="checkbox" on:change=move |event| is_raw.set(event_target_checked(&event)) />
                "Raw signal"
            </label>
        </div>
    }
}

/// The cleaned trace alone. It fills its parent, which must have a size of its own.
#[component]
pub fn HeartTrace() -> impl IntoView {
    let sensor = Sensor::expect();
    let figure = scoped(move || cleaned(sensor).without_axes());
    view! { <div class="heart-trace"><Plot figure fill=true bare=true /></div> }
}

fn paper(summary: &str) -> Figure {
    let x = Axis::new("Time (s)").range(-SHOWN_S as f32, 0.0);
    Figure::new("Live signal", summary, x, Axis::new("Relative level").range(LEVELS[0], LEVELS[1])).on_paper()
}

fn cleaned(sensor: Sensor) -> Figure {
    sensor.state.track();
    let (glance, taken_s) = &*sensor.live.glance.read();
    // Between glances the last one scrolls on.
    let age_s = sensor.with_decoder(|decoder| decoder.position_s() - taken_s).unwrap_or_default() as f32;
    glance_figure(glance, age_s)
}

/// A glance that was taken `age_s` ago.
pub fn glance_figure(glance: &Glance, age_s: f32) -> Figure {
    let marks = glance.beats_s.iter().map(|beat_s| [beat_s - age_s, MARK_LEVEL]).collect();
    paper("The last five seconds, cleaned, with a dot over each heartbeat.")
        .with(Layer::sampled("", Mark::Line, &glance.trace, glance.trace_start_s - age_s, RATE_HZ.recip() as f32))
        .with(Layer::new("", Mark::Dots, marks).ink(1))
}

fn raw(sensor: Sensor) -> Figure {
    sensor.state.track();
    let recent = sensor.with_decoder(|decoder| decoder.recent(SHOWN_S)).flatten();
    let (samples, step_s) = recent.as_ref().map_or((&[][..], 0.0), |r| (r.samples(), r.rate_hz().recip() as f32));
    let (low, high) = extremes(samples);
    let shares: Vec<f32> = samples.iter().map(|sample| (sample - low) / (high - low).max(f32::MIN_POSITIVE)).collect();
    let trace = Layer::sampled("", Mark::Line, &shares, -step_s * shares.len() as f32, step_s);
    paper("The last five seconds, as the sensor sends them.").with(trace)
}
