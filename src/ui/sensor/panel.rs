//! Connecting, and what the sensor is doing.

use leptos::{prelude::*, task::spawn_local};

use super::{Sensor, readings::Readings, set_up::BoardSetUp, trace::SensorTrace};
use crate::{
    browser::serial::DeviceState,
    recording::{
        serial::{BAUDS, Contact, Status},
        slow_rate_advice,
    },
    ui::sentence,
};

#[component]
pub fn SensorPanel(#[prop(optional)] in_guide: bool) -> impl IntoView {
    let sensor = Sensor::expect();
    let stage = Memo::new(move |_| stage(&sensor.state.read()));
    let message = Memo::new(move |_| message(&sensor.state.read()));
    let has_problem = Memo::new(move |_| sensor.state.read().problem().is_some());
    let is_open = move || matches!(stage.get(), "starting" | "streaming");
    let is_wanted = move || is_open() || stage.get() == "waiting";
    let connect = move |_| spawn_local(async move { sensor.device().connect().await });
    view! {
        <section class="sensor" data-state=stage aria-label="Sensor">
            <div class="sensor-bar">
                <p class="sensor-status" class:problem=has_problem role="status">{message}</p>
                <Show when=move || matches!(stage.get(), "idle" | "waiting")>
                    <button type="button" class="primary" on:click=connect>"Connect sensor"</button>
                </Show>
                <Show when=is_wanted>
                    <button type="button" on:click=move |_| sensor.device().disconnect()>"Disconnect"</button>
                </Show>
            </div>
            <Show when=move || sensor.is_ready()>
                <SensorTrace />
                <Readings />
            </Show>
            <BoardSetUp always=in_guide />
            <div class="sensor-foot">
                <Show when=move || stage.get() != "unsupported"><BaudChoice /></Show>
                {(!in_guide).then(|| view! { <a href="#/sensor">"Sensor guide"</a> })}
            </div>
        </section>
    }
}

#[component]
fn BaudChoice() -> impl IntoView {
    let sensor = Sensor::expect();
    let chosen = sensor.device().chosen_baud();
    let mut bauds = BAUDS;
    bauds.sort_unstable();
    let options = bauds.map(|baud| view! { <option value=baud selected={chosen == Some(baud)}>{baud}</option> });
    view! {
        <label>
            "Baud rate"
            <select on:change=move |event| sensor.device().choose_baud(event_target_value(&event).parse().ok())>
                <option value="">"Automatic"</option>
                {options}
            </select>
        </label>
    }
}

/// The state in one word, which the style sheet goes by.
fn stage(state: &DeviceState) -> &'static str {
    match state {
        DeviceState::Unsupported(_) => "unsupported",
        DeviceState::Idle(_) => "idle",
        DeviceState::Waiting(_) => "waiting",
        DeviceState::SettingUp(_) => "setting-up",
        DeviceState::Open { status: Status::Streaming(_), .. } => "streaming",
        DeviceState::Open { .. } => "starting",
    }
}

fn message(state: &DeviceState) -> String {
    if let Some(problem) = state.problem() {
        return sentence(&problem);
    }
    match state {
        DeviceState::Open { status: Status::Streaming(stream), .. } => match stream.contact {
            Contact::LeadsOff => "The leads are off; rest your fingers on all three electrodes.".into(),
            Contact::Saturated => "The input is saturated; touch all three electrodes lightly and hold still.".into(),
            Contact::Good | Contact::Unknown => {
                let advice = slow_rate_advice(stream.rate_hz).map(|advice| format!(" {advice}."));
                format!("The sensor is connected.{}", advice.unwrap_or_default())
            }
        },
        DeviceState::Open { status: Status::Measuring, .. } => {
            "Measuring the sampling rate… If this lasts, touch the electrodes.".into()
        }
        DeviceState::Open { baud, .. } => format!("Listening for the board at {baud} baud…"),
        DeviceState::SettingUp(_) => "Setting up the board…".into(),
        _ => "No sensor is connected.".into(),
    }
}
