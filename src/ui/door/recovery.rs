//! The way in by a recovery code, as Unlock and the kiosk offer it.

use leptos::prelude::*;

use super::{
    handle::DoorHandle,
    keypad::CodePad,
    state::{Opened, ShownState},
};
use crate::{
    access::door::FRESH_TOUCH_S,
    ui::{
        guard::Vault,
        parts::{Action, counted},
        scoped::scoped,
        sensor::Sensor,
    },
};

/// Where one of the steps is under way, or the door has opened, nobody needs another way in.
pub fn may_need_code(state: &ShownState) -> bool {
    match state {
        ShownState::Idle
        | ShownState::Working
        | ShownState::Listening { .. }
        | ShownState::AskingPin
        | ShownState::Refused(_) => true,
        ShownState::Decided(_) => state.opened().is_none(),
        ShownState::AskingCode
        | ShownState::Recovered { .. }
        | ShownState::Recording { .. }
        | ShownState::Recorded(_) => false,
    }
}

#[component]
pub fn CantGetIn(door: DoorHandle) -> impl IntoView {
    view! { <button type="button" class="quiet recover" on:click=move |_| door.ask_for_code()>"Can't get in?"</button> }
}

/// What is left of the sheet, and the offer to be recorded again.
pub fn after_code(door: DoorHandle, opened: &Opened) -> impl IntoView + use<> {
    let left = match opened.codes_left {
        0 => "That was your last code. Ask the administrator for new ones.".to_owned(),
        left => format!("You have {} left.", counted(left, "code", "codes")),
    };
    let sensor = Sensor::expect();
    let lacks_sensor = scoped(move || !sensor.is_ready());
    let offer = opened.offers_recording.then(|| view! {
        <button type="button" class="primary" disabled=lacks_sensor on:click=move |_| door.record_again()>"Record my heartbeat again"</button>
    });
    view! {
        <p>{left}</p>
        <div class="row">{offer} <button type="button" on:click=move |_| door.reset()>"Done"</button></div>
    }
}

#[component]
pub fn RecordingProgress(door: DoorHandle) -> impl IntoView {
    let seconds =
        scoped(move || if let ShownState::Recording { seconds, .. } = *door.state.read() { seconds } else { 0.0 });
    view! {
        <progress aria-label="Recorded" value=seconds max=FRESH_TOUCH_S />
        <button type="button" on:click=move |_| door.reset()>"Cancel"</button>
    }
}

/// All of it, for beneath Unlock's verdict. It is not there until somebody has a sheet.
#[component]
pub fn Recovery(door: DoorHandle) -> impl IntoView {
    #[derive(Clone, Copy, PartialEq)]
    enum Part {
        Offer,
        Entry,
        Recording,
    }
    let vault = Vault::expect();
    let has_sheets = Memo::new(move |_| vault.roster.people.read().iter().any(|person| person.sheet.is_some()));
    let part = Memo::new(move |_| match &*door.state.read() {
        ShownState::AskingCode => Some(Part::Entry),
        ShownState::Recording { .. } => Some(Part::Recording),
        state => (has_sheets.get() && may_need_code(state)).then_some(Part::Offer),
    });
    move || {
        part.get().map(|part| match part {
            Part::Offer => view! { <div class="row"><CantGetIn door /></div> }.into_any(),
            Part::Entry => view! { <CodeEntry door /> }.into_any(),
            Part::Recording => view! { <div class="row"><RecordingProgress door /></div> }.into_any(),
        })
    }
}

#[component]
fn CodeEntry(door: DoorHandle) -> impl IntoView {
    let (vault, sensor, action) = (Vault::expect(), Sensor::expect(), Action::default());
    let people = vault.roster.people.read_untracked();
    let holders: Vec<String> = people.iter().filter(|it| it.sheet.is_some()).map(|it| it.name.clone()).collect();
    let claimed = door.claim.get_untracked();
    let first = if holders.contains(&claimed) { claimed } else { holders.first().cloned().unwrap_or_default() };
    let option = |name: &String| view! { <option value=name.clone() selected=*name == first>{name.clone()}</option> };
    let options = holders.iter().map(option).collect_view();
    let name = RwSignal::new(first);
    let misses_lock =
        scoped(move || !sensor.is_ready() && vault.named(&name.read()).is_some_and(|it| it.simulated.is_none()));
    view! {
        <label class="field">"Whose code is it?" <select on:change=move |event| name.set(event_target_value(&event))>{options}</select></label>
        <Show when=move || misses_lock.get()>
            <p class="notice">"The board is not connected, so a code would be spent on the note alone."</p>
        </Show>
        {action.outcome()}
        <CodePad door action name />
        <div class="row"><button type="button" on:click=move |_| door.reset()>"Cancel"</button></div>
    }
}
