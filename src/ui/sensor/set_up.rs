//! Putting the sketch on a board, from the page.

use leptos::prelude::*;

use super::context::Sensor;
use crate::{
    bootloader::Amplifier,
    browser::serial::DeviceState,
    ui::{guard::Vault, parts::Action},
};

/// With `always` it is on offer whatever the port says, and otherwise only when a board seems to need it.
#[component]
pub fn BoardSetUp(always: bool) -> impl IntoView {
    let (sensor, vault, signing_in) = (Sensor::expect(), Vault::expect(), Action::default());
    let (is_confirming, amplifier, action) =
        (RwSignal::new(false), RwSignal::new(Amplifier::Ad8232), sensor.setting_up);
    let is_outdated = Memo::new(move |_| sensor.stream.get().is_some_and(|stream| stream.is_outdated));
    // It stays while the port is reopened, so that the button does not come and go.
    let seems_needed = Memo::new(move |before: Option<&bool>| match &*sensor.state.read() {
        DeviceState::Open { status, .. } => status.needs_sketch().unwrap_or(before == Some(&true)),
        DeviceState::Waiting(_) | DeviceState::SettingUp(_) => before == Some(&true),
        DeviceState::Idle(_) | DeviceState::Unsupported(_) => false,
    });
    let is_possible = Memo::new(move |_| !matches!(*sensor.state.read(), DeviceState::Unsupported(_)));
    let is_offered = move || is_possible.get() && (always || seems_needed.get() || action.has_failed());
    let share = move || if let DeviceState::SettingUp(share) = *sensor.state.read() { share } else { 0.0 };
    let is_written = move || share() >= 1.0;

    let begin = move |_| {
        action.clear();
        signing_in.run(async move { vault.require_admin().await.map(|()| _ = is_confirming.try_set(true)) });
    };
    let replace = move |_| {
        let amplifier = amplifier.get_untracked();
        is_confirming.set(false);
        action.run(async move {
            vault.confirm_admin().await?;
            sensor.device().set_up(amplifier).await?;
            Ok(format!("The board now runs the Beatprint sketch for the {}.", amplifier.name()))
        });
    };
    let choose =
        move |name: String| Amplifier::ALL.into_iter().find(|it| it.name() == name).map(|it| amplifier.set(it));
    let option =
        move |own: Amplifier| view! { <option selected={amplifier.get_untracked() == own}>{own.name()}</option> };
    move || {
        if action.busy.get() {
            return view! {
                <label class="field">"Keep the board plugged in" <progress value=share /></label>
                <p class="muted" role="status">
                    {move || is_written().then_some("The sketch is written. Checking that it runs at the right speed…")}
                </p>
            }
            .into_any();
        }
        if is_confirming.get() {
            return view! {
                <div class="stack sensor-set-up" role="group" aria-label="Set up this board">
                    <p>
                        "This is for an Arduino Uno R3 or Nano. " <strong>"Its present sketch will be replaced."</strong>
                        " It has been tried on an emulator, and on no physical board."
                    </p>
                    <label class="field">
                        "ECG board"
                        <select on:change=move |event| _ = choose(event_target_value(&event))>{Amplifier::ALL.map(option)}</select>
                    </label>
                    <div class="row">
                        <button type="button" class="primary" on:click=replace>"Replace the sketch"</button>
                        <button type="button" on:click=move |_| is_confirming.set(false)>"Cancel"</button>
                    </div>
                </div>
            }
            .into_any();
        }
        let reason = move || match is_outdated.get() {
            true => {
                "This board runs an older Beatprint sketch. An Uno R3 or Nano can be updated here; others in the Arduino IDE."
            }
            false => "An Uno R3 or Nano can be given the sketch from here.",
        };
        view! {
            {move || action.has_outcome().then(|| action.outcome())}
            <Show when=is_offered>
                <div class="sensor-bar">
                    <p class="muted sensor-reason">{reason}</p>
                    <button type="button" on:click=begin>"Set up this board"</button>
                </div>
            </Show>
        }
        .into_any()
    }
}
