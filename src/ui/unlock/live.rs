//! Attempts from the sensor: by button, or hands-free.

use leptos::prelude::*;

use crate::{
    browser::preferences,
    ui::{
        door::{DoorHandle, ShownState, hands_free},
        parts::Switch,
        sensor::{Sensor, SensorPanel},
    },
};

const PREFERENCE: &str = "hands-free";

#[component]
pub fn LiveUnlock(door: DoorHandle) -> impl IntoView {
    let sensor = Sensor::expect();
    let is_hands_free = RwSignal::new(preferences::load(PREFERENCE));
    let is_running =
        Memo::new(move |_| matches!(*door.state.read(), ShownState::Working | ShownState::Listening { .. }));
    on_cleanup(move || sensor.cancel());
    hands_free(door, is_hands_free.into());

    let on_change = move |on: bool| {
        preferences::store(PREFERENCE, &on);
        is_hands_free.set(on);
    };
    let label = move || match (is_running.get(), door.claim.read().is_empty()) {
        (true, _) => "Cancel",
        (false, true) => "Identify",
        (false, false) => "Verify",
    };
    view! {
        <SensorPanel />
        <div class="row">
            <Show when=move || !is_hands_free.get() fallback=|| view! { <p>"Touch the electrodes to start; lift to reset."</p> }>
                <button
                    type="button"
                    class:primary=move || !is_running.get()
                    disabled=move || !sensor.is_ready() && !is_running.get()
                    on:click=move |_| if is_running.get_untracked() { door.reset() } else { door.listen() }
                >
                    {label}
                </button>
            </Show>
            <Switch label="Hands-free" on=is_hands_free on_change />
        </div>
    }
}
