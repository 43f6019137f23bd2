//! The verdict, the keypad, and what was opened.

use leptos::{html::Div, prelude::*};
use web_sys::{ScrollIntoViewOptions, ScrollLogicalPosition};

use super::evidence::evidence;
use crate::{
    access::{By, Source, door::SHOWN_MS},
    engine::template::live::MAX_SECONDS,
    ui::{
        door::{Door, Opened, PinPad, Ruling, State, Verdict, misses_before, words},
        guard::Vault,
        parts::{Action, sentence},
        scoped::scoped,
    },
};

#[component]
pub fn VerdictPanel(door: Door) -> impl IntoView {
    let words = Memo::new(move |_| words(&door.state.read()));
    let test = move || match &*door.state.read() {
        State::Decided(verdict) if verdict.finding.probe.source == Source::File => {
            Some("Test with a file: opens nothing")
        }
        State::Decided(verdict) if verdict.finding.probe.source == Source::Simulated => {
            Some("Test with a simulated heart")
        }
        _ => None,
    };
    let below = move || match door.state.get() {
        State::Listening { seconds, .. } => {
            view! { <progress aria-label="Seconds heard" value=seconds max=MAX_SECONDS /> }.into_any()
        }
        State::AskingPin => {
            let action = Action::default();
            view! { {action.outcome()} <PinPad door action /> }.into_any()
        }
        State::Decided(verdict) => details(door, verdict).into_any(),
        _ => ().into_any(),
    };
    // On a narrow screen the verdict lies under the fold.
    let panel = NodeRef::<Div>::new();
    Effect::new(move || {
        if let Some(panel) = panel.get().filter(|_| words.read().tone != "idle") {
            let options = ScrollIntoViewOptions::new();
            options.set_block(ScrollLogicalPosition::Nearest);
            // By the next frame the panel has its full height.
            request_animation_frame(move || panel.scroll_into_view_with_scroll_into_view_options(&options));
        }
    });
    view! {
        <section class="card stack" aria-label="Verdict">
            <div node_ref=panel class="verdict" data-tone=move || words.read().tone role="status" aria-atomic="true" aria-busy=move || door.is_busy().to_string()>
                <span class="sign" aria-hidden="true">{move || words.read().sign}</span>
                <h2>{move || words.read().title}</h2>
                <p>{move || words.get().detail}</p>
                {move || test().map(|text| view! { <span class="badge">{text}</span> })}
            </div>
            {below}
        </section>
    }
}

fn details(door: Door, verdict: Verdict) -> impl IntoView {
    let vault = Vault::expect();
    let (by, Opened { note, pulse, learned, is_on_probation, misses }, wait) = match verdict.ruling.clone() {
        Ruling::Accepted { by, opened, .. } => (Some(by), opened, None),
        Ruling::Rejected { wait, .. } => (None, Opened::default(), wait),
    };
    let pulse = pulse.map(|pulse| match pulse {
        Ok(true) => "The lock pin was pulsed.".to_owned(),
        Ok(false) => "This sketch has no lock pin.".into(),
        Err(error) => sentence(&error),
    });
    let problem = |error| view! { <p class="notice problem" role="alert">{sentence(&error)}</p> };
    let note = note.map(|note| {
        note.map_or_else(|error| problem(error).into_any(), |note| view! { <Note door note /> }.into_any())
    });
    let lesson = if is_on_probation {
        "Today’s heartbeat was learned, on probation: it counts once a later opening with the PIN matches it."
    } else {
        "Today’s heartbeat was learned."
    };
    let verdict = StoredValue::new_local(verdict);
    // A score on a failed attempt would let a forger climb towards the threshold.
    let is_admin = scoped(move || vault.is_admin());
    let shown = move |verdict: &Verdict| (is_admin.get() || by.is_some()).then(|| evidence(verdict, is_admin.get()));
    view! {
        {wait.map(problem)}
        {(by == Some(By::HeartAndPin)).then(|| view! { <p>"Opened by heart and PIN."</p> })}
        {pulse.map(|text| view! { <p>{text}</p> })}
        {misses.map(|misses| view! { <p class="notice">{misses_before(misses)}</p> })}
        {learned.then(|| view! { <p>{lesson} " That can be undone on People."</p> })}
        {move || verdict.try_with_value(shown)}
        {note}
    }
}

#[component]
fn Note(door: Door, note: String) -> impl IntoView {
    let (text, action) = (RwSignal::new(note), Action::default());
    let save = action.on_submit(move || {
        let saved = door.save_note(text.get_untracked());
        async move { saved.await.map(|()| "The note is saved.".to_owned()) }
    });
    view! {
        <form class="stack" on:submit=save>
            <label class="field">
                "Private note" <textarea rows="2" maxlength="10000" bind:value=text on:keydown=move |_| door.stay_open() />
            </label>
            <div class="row">
                <button>"Save note"</button>
                <button type="button" on:click=move |_| door.reset()>"Lock now"</button>
                <span class="muted">{format!("Locks by itself after {} s.", SHOWN_MS / 1000)}</span>
            </div>
            {action.outcome()}
        </form>
    }
}
