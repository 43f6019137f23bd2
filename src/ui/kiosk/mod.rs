//! The kiosk: one screen that never scrolls, worked by touch alone and read from two metres.

mod names;
mod pictures;
mod zoom;

use leptos::{prelude::*, task::spawn_local};

use self::{
    names::{NameTiles, forget_name_after_one_attempt},
    pictures::{Fingers, Ring},
    zoom::prevent_zoom,
};
use super::{
    door::{Door, PinPad, Ruling, State, Verdict, Words, hands_free, misses_before, words},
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
    Verdict,
}

#[component]
pub fn Kiosk() -> impl IntoView {
    let (door, vault, sensor, pin_action) = (Door::for_screen(), Vault::expect(), Sensor::expect(), Action::default());
    let trouble = Memo::new(move |_| trouble(vault, sensor));
    hands_free(door, vault.loaded.into());
    forget_name_after_one_attempt(door);
    prevent_zoom();

    // A PIN that has been asked for, or a verdict, is not swept away by a fault.
    let scene = Memo::new(move |_| match *door.state.read() {
        State::AskingPin => Scene::Pin,
        State::Decided(_) => Scene::Verdict,
        _ if trouble.read().is_some() => Scene::OutOfService,
        State::Idle => Scene::Idle,
        State::Working | State::Listening { .. } => Scene::Listening,
        State::Refused(_) => Scene::Verdict,
    });
    Effect::new(move || scene.with(|_| pin_action.clear()));
    let words = Memo::new(move |_| {
        let plain = words(&door.state.read());
        match (scene.get(), &*door.state.read()) {
            (Scene::OutOfService, _) => {
                Words { tone: "idle", sign: "!", title: "Out of service", detail: trouble.get().unwrap_or_default() }
            }
            (_, State::Idle) => Words { title: "Touch to open", detail: invitation(&door.claim.read()), ..plain },
            (_, State::Working | State::Listening { advice: None, .. }) => {
                Words { title: "Listening", detail: "Hold still.".into(), ..plain }
            }
            (_, State::Refused(error)) if error.kind() == ErrorKind::TooShort => {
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
        Scene::Idle => view! { <NameTiles claim=door.claim /> }.into_any(),
        Scene::Listening => view! { <div class="kiosk-trace"><HeartTrace /></div> }.into_any(),
        Scene::Pin => view! { <PinPad door action=pin_action /> }.into_any(),
        _ => ().into_any(),
    };
    let remark = move || match (scene.get(), &*door.state.read()) {
        (Scene::Pin, _) => view! {
            {pin_action.outcome()}
            <button type="button" on:click=move |_| door.reset()>"Cancel"</button>
        }
        .into_any(),
        (Scene::Verdict, State::Decided(verdict)) => aftermath(verdict).into_any(),
        (Scene::OutOfService, _) => view! { <Opening /> }.into_any(),
        _ => ().into_any(),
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

fn invitation(name: &str) -> String {
    if name.is_empty() { "Rest three fingers on the electrodes.".into() } else { format!("Go ahead, {name}.") }
}

/// The wait that a failure has started, a lock that did not answer, the misses since the last opening, or the note.
fn aftermath(verdict: &Verdict) -> impl IntoView + use<> {
    let misses = if let Ruling::Accepted { opened, .. } = &verdict.ruling { opened.misses } else { None };
    let (problem, note) = match &verdict.ruling {
        Ruling::Rejected { wait, .. } => (wait.as_ref().map(sentence), None),
        Ruling::Accepted { opened, .. } => {
            let unanswered = || "The lock did not answer. Try again.".to_owned();
            (matches!(opened.pulse, Some(Err(_))).then(unanswered), opened.note.clone().and_then(Result::ok))
        }
    };
    view! {
        {problem.map(|problem| view! { <p class="problem" role="alert">{problem}</p> })}
        {misses.map(|misses| view! { <p>{misses_before(misses)}</p> })}
        {note.filter(|note| !note.is_empty()).map(|note| view! { <p class="kiosk-note">{note}</p> })}
    }
}
