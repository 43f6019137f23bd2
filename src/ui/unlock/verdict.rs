//! The verdict, the keypad, and what was opened.

use std::sync::Arc;

use leptos::{html::Div, prelude::*};

use super::{evidence::evidence, headline::Headline, play_button::PlayButton, played::PlayedTouch};
use crate::{
    Error,
    access::{By, Source, door::SHOWN_MS},
    browser::jobs::recordings::Prepared,
    engine::template::thresholds::MAX_SECONDS,
    ui::{
        door::{Admission, DoorHandle, Opened, PinPad, Recovery, ShownState, Verdict, after_code, misses_before},
        guard::Vault,
        parts::{Action, sentence},
        reveal::{Align, reveal},
        scoped::scoped,
    },
};

/// `judged_file` is the recording that was last judged at once, which its verdict offers to play.
#[component]
pub fn VerdictPanel(door: DoorHandle, judged_file: RwSignal<Option<Arc<Prepared>>>) -> impl IntoView {
    let vault = Vault::expect();
    let played_source = Memo::new(move |_| {
        let is_over = matches!(*door.state.read(), ShownState::Idle);
        door.playback.read().as_ref().filter(|_| !is_over).map(|playback| playback.source)
    });
    let is_played = Memo::new(move |_| played_source.read().is_some());
    let words = Memo::new(move |_| Headline::of(&door.state.read(), is_played.get(), vault.is_admin()));
    let test = move || {
        let source = match &*door.state.read() {
            ShownState::Decided(verdict) => verdict.judged.finding.probe.source,
            _ => played_source.get()?,
        };
        match source {
            Source::File => Some("Test with a file: opens nothing"),
            Source::Simulated => Some("Test with a simulated heart"),
            Source::Live => None,
        }
    };
    let below = move || match door.state.get() {
        ShownState::Listening { seconds, .. } if !is_played.get() => {
            view! { <progress aria-label="Seconds heard" value=seconds max=MAX_SECONDS /> }.into_any()
        }
        ShownState::AskingPin => {
            let action = Action::default();
            view! { {action.outcome()} <PinPad door action /> }.into_any()
        }
        ShownState::Decided(verdict) => {
            let is_played = is_played.get_untracked();
            let is_playable = !is_played && verdict.judged.finding.probe.source != Source::Live;
            let play =
                judged_file.get_untracked().filter(|_| is_playable).map(|probe| view! { <PlayButton door probe /> });
            view! { {details(door, verdict, is_played)} {play} }.into_any()
        }
        ShownState::Recovered { opened, .. } => {
            view! { {effects(&opened)} {after_code(door, &opened)} {note(door, &opened)} }.into_any()
        }
        _ => ().into_any(),
    };
    // On a narrow screen the verdict lies under the fold, and beside a table far above it.
    let panel = NodeRef::<Div>::new();
    Effect::new(move || {
        if let Some(panel) = panel.get().filter(|_| words.read().tone != "idle" || is_played.get()) {
            reveal(panel, Align::Nearest);
        }
    });
    view! {
        <section class="card stack" aria-label="Verdict">
            <div node_ref=panel class="stack verdict-stage">
                <div class="verdict" data-tone=move || words.read().tone role="status" aria-atomic="true" aria-busy=move || door.is_busy().to_string()>
                    <span class="sign" aria-hidden="true">{move || words.read().sign}</span>
                    <h2>{move || words.get().title}</h2>
                    <p>{move || words.get().detail}</p>
                    {move || test().map(|text| view! { <span class="badge">{text}</span> })}
                </div>
                <Show when=move || is_played.get()><PlayedTouch door /></Show>
            </div>
            {below}
            <Recovery door />
        </section>
    }
}

fn details(door: DoorHandle, verdict: Verdict, is_played: bool) -> impl IntoView {
    let vault = Vault::expect();
    let (by, opened, wait) = match verdict.admission.clone() {
        Admission::Accepted { by, opened, .. } => (Some(by), opened, None),
        Admission::Rejected { wait, .. } => (None, Opened::default(), wait),
    };
    let lesson = if opened.is_on_probation {
        "Today’s heartbeat was learned, on probation: it counts once a later opening with the PIN matches it."
    } else {
        "Today’s heartbeat was learned."
    };
    let has_opened = by.is_some() && verdict.judged.finding.probe.source != Source::File;
    let verdict = StoredValue::new_local(verdict);
    // A score on a failed attempt would let a forger climb towards the threshold.
    let is_admin = scoped(move || vault.is_admin());
    let shown =
        move |verdict: &Verdict| (is_admin.get() || has_opened).then(|| evidence(verdict, is_played, is_admin.get()));
    view! {
        {wait.map(problem)}
        {(by == Some(By::HeartAndPin)).then(|| view! { <p>"Opened by heart and PIN."</p> })}
        {effects(&opened)}
        {opened.learned.then(|| view! { <p>{lesson} " That can be undone on People."</p> })}
        {move || verdict.try_with_value(shown)}
        {note(door, &opened)}
    }
}

fn problem(error: Error) -> AnyView {
    view! { <p class="notice problem" role="alert">{sentence(&error)}</p> }.into_any()
}

/// What the lock did, and the misses since the last opening.
fn effects(opened: &Opened) -> impl IntoView + use<> {
    let pulse = opened.pulse.as_ref().map(|pulse| match pulse {
        Ok(true) => "The lock pin was pulsed.".to_owned(),
        Ok(false) => "This sketch has no lock pin.".into(),
        Err(error) => sentence(error),
    });
    view! {
        {pulse.map(|text| view! { <p>{text}</p> })}
        {opened.misses.map(|misses| view! { <p class="notice">{misses_before(misses)}</p> })}
    }
}

fn note(door: DoorHandle, opened: &Opened) -> Option<AnyView> {
    Some(opened.note.clone()?.map_or_else(problem, |note| view! { <Note door note /> }.into_any()))
}

#[component]
fn Note(door: DoorHandle, note: String) -> impl IntoView {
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
