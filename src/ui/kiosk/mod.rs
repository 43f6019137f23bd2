//! The kiosk: one screen that never scrolls, worked by touch alone and read from two metres.

mod names;
mod pictures;
mod remarks;
mod zoom;

use leptos::{prelude::*, task::spawn_local};

use self::{
    names::{NameTiles, forget_name_after_one_attempt},
    pictures::{Fingers, Ring},
    remarks::{after_opening, after_rejection},
    zoom::prevent_zoom,
};
use super::{
    door::{
        Admission, CantGetIn, CodePad, DoorHandle, PinPad, RecordingProgress, ShownState, Verdict, Words, after_code,
        hands_free, may_need_code, words,
    },
    guard::{Opening, Vault},
    parts::{Action, sentence},
    scoped::scoped,
    sensor::{HeartTrace, Sensor},
};
use crate::ErrorKind;

/// Which of its layouts the screen has.
#[derive(Clone, Copy, PartialEq)]
enum Scene {
    OutOfService,
    Idle,
    Listening,
    Pin,
    /// A recovery code is asked for: first whose, then its digits.
    CodeName,
    Code,
    Recording,
    Verdict,
}

#[component]
pub fn Kiosk() -> impl IntoView {
    let (door, vault, sensor) = (DoorHandle::for_screen(), Vault::expect(), Sensor::expect());
    let keypad_action = Action::default();
    let code_holder = RwSignal::new(String::new());
    let takes_codes = Memo::new(move |_| takes_codes(vault, sensor));
    let offers_code = Memo::new(move |_| takes_codes.get() && may_need_code(&door.state.read()));
    let trouble = Memo::new(move |_| trouble(vault, sensor));
    hands_free(door, vault.loaded.into());
    forget_name_after_one_attempt(door);
    prevent_zoom();

    // A PIN that has been asked for, or a verdict, is not swept away by a fault.
    let scene = Memo::new(move |_| match *door.state.read() {
        ShownState::AskingPin => Scene::Pin,
        ShownState::AskingCode if takes_codes.get() && code_holder.read().is_empty() => Scene::CodeName,
        ShownState::AskingCode if takes_codes.get() => Scene::Code,
        ShownState::Decided(_) | ShownState::Recovered { .. } | ShownState::Recorded(_) => Scene::Verdict,
        _ if trouble.read().is_some() => Scene::OutOfService,
        ShownState::Idle => Scene::Idle,
        ShownState::AskingCode => Scene::CodeName,
        ShownState::Recording { .. } => Scene::Recording,
        ShownState::Working | ShownState::Listening { .. } => Scene::Listening,
        ShownState::Refused(_) => Scene::Verdict,
    });
    Effect::new(move || {
        keypad_action.clear();
        match scene.get() {
            Scene::Code => door.stay_open(),
            _ => code_holder.maybe_update(|name| !std::mem::take(name).is_empty()),
        }
    });
    let words = Memo::new(move |_| {
        let plain = words(&door.state.read());
        match (scene.get(), &*door.state.read()) {
            (Scene::OutOfService, _) => {
                Words { tone: "idle", sign: "!", title: "Out of service", detail: trouble.get().unwrap_or_default() }
            }
            (Scene::CodeName, _) => Words { detail: "Not listed? Ask the administrator for codes.".into(), ..plain },
            (Scene::Code, _) => Words { detail: format!("Type one of your codes, {}.", code_holder.read()), ..plain },
            (_, ShownState::Idle) => Words { title: "Touch to open", detail: invitation(&door.claim.read()), ..plain },
            (_, ShownState::Working | ShownState::Listening { advice: None, .. }) => {
                Words { title: "Listening", detail: "Hold still.".into(), ..plain }
            }
            (_, ShownState::Refused(error)) if error.kind() == ErrorKind::TooShort => {
                Words { detail: "Keep your fingers on until the door answers.".into(), ..plain }
            }
            _ => plain,
        }
    });
    let picture = move || match scene.get() {
        Scene::Idle => view! { <Fingers /> }.into_any(),
        Scene::Listening => view! { <Ring beats=scoped(move || sensor.beats_in_touch()).into() /> }.into_any(),
        _ => view! { <span class="sign" aria-hidden="true">{scoped(move || words.read().sign)}</span> }.into_any(),
    };
    let side = move || match scene.get() {
        Scene::Idle => view! { <NameTiles heading="Your name, if you like" claim=door.claim /> }.into_any(),
        Scene::Listening | Scene::Recording => view! { <div class="kiosk-trace"><HeartTrace /></div> }.into_any(),
        Scene::Pin => view! { <PinPad door action=keypad_action /> }.into_any(),
        Scene::CodeName => {
            view! { <NameTiles heading="Choose your name" claim=code_holder lists=|person| person.sheet.is_some() /> }
                .into_any()
        }
        Scene::Code => view! { <CodePad door action=keypad_action name=code_holder /> }.into_any(),
        Scene::OutOfService | Scene::Verdict => ().into_any(),
    };
    let remark = move || match scene.get() {
        Scene::Pin | Scene::CodeName | Scene::Code => view! {
            {keypad_action.outcome()}
            <button type="button" on:click=move |_| door.reset()>"Cancel"</button>
        }
        .into_any(),
        Scene::Recording => view! { <RecordingProgress door /> }.into_any(),
        Scene::Verdict => beneath_verdict(door, &door.state.read()),
        Scene::OutOfService => view! { <Opening /> }.into_any(),
        Scene::Idle | Scene::Listening => ().into_any(),
    };
    view! {
        <main class="kiosk" data-tone=move || words.read().tone>
            <div class="kiosk-bar">
                <h1 class="brand"><img src="icon.svg" alt="" width="28" height="28" /> "Beatprint"</h1>
                <span class="sensor" data-state=move || if sensor.is_ready() { "streaming" } else { "waiting" }>
                    {move || if sensor.is_ready() { "Sensor ready" } else { "No sensor" }}
                </span>
                <button type="button" class="quiet" on:click=move |_| spawn_local(async move { _ = vault.require_admin().await })>
                    "Administrator"
                </button>
            </div>
            <div class="kiosk-main">
                <div class="verdict" data-tone=move || words.read().tone role="status" aria-atomic="true" aria-busy=move || door.is_busy().to_string()>
                    {picture}
                    <h2>{move || words.read().title}</h2>
                    <p>{move || words.get().detail}</p>
                </div>
                {remark}
                <Show when=move || offers_code.get()><CantGetIn door /></Show>
            </div>
            {side}
        </main>
    }
}

/// Why nobody can get in, for a passer-by. Rates, ports and the like are the administrator's to read.
fn trouble(vault: Vault, sensor: Sensor) -> Option<String> {
    let unsound = vault.standing.read().as_ref().and_then(|standing| standing.sound().err());
    let words = match unsound {
        Some(fault) => return Some(sentence(&fault)),
        None if !vault.loaded.get() => "One moment.",
        None if vault.is_door_barred.get() => "The log cannot be read or written. Call the administrator.",
        None if vault.roster.worker_fault.read().is_some() => "The recogniser will not start. It keeps trying.",
        None if !sensor.is_ready() => "The sensor is not connected. If this lasts, call the administrator.",
        None if vault.roster.people.read().iter().all(|person| person.simulated.is_some()) => "Nobody is enrolled yet.",
        None => return None,
    };
    Some(words.to_owned())
}

/// A code needs neither a heartbeat nor the recogniser. Without the board it would be spent and open nothing.
fn takes_codes(vault: Vault, sensor: Sensor) -> bool {
    let is_sound = vault.standing.read().as_ref().is_some_and(|standing| standing.sound().is_ok());
    let has_sheets = vault.roster.people.read().iter().any(|it| it.simulated.is_none() && it.sheet.is_some());
    is_sound && has_sheets && !vault.is_door_barred.get() && sensor.is_ready()
}

fn invitation(name: &str) -> String {
    if name.is_empty() { "Rest three fingers on the electrodes.".into() } else { format!("Go ahead, {name}.") }
}

fn beneath_verdict(door: DoorHandle, state: &ShownState) -> AnyView {
    match state {
        ShownState::Decided(Verdict { admission: Admission::Rejected { wait, .. }, claimed, .. }) => {
            after_rejection(wait.as_ref(), claimed.is_some())
        }
        ShownState::Recovered { opened, .. } => view! { {after_opening(opened)} {after_code(door, opened)} }.into_any(),
        _ => state.opened().map(after_opening).into_any(),
    }
}
