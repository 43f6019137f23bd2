//! Small pieces that every page uses.

use leptos::{
    attr::{Attribute, custom::custom_attribute},
    ev::SubmitEvent,
    prelude::*,
    task::spawn_local,
};

use super::scoped::scoped;
use crate::{Error, ErrorKind, Result, browser::local_time};

/// An error as a sentence. One that starts with the name of a file or person keeps its spelling.
pub fn sentence(error: &Error) -> String {
    let mut text = format!("{error}.");
    if !error.cause().contains(": ") || ["the ", "it ", "there "].iter().any(|start| text.starts_with(start)) {
        text.get_mut(..1).map(str::make_ascii_uppercase);
    }
    text
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

pub fn moment(at_ms: i64) -> String {
    local_time(at_ms).format("%Y-%m-%d %H:%M:%S").to_string()
}

/// Something that the user sets going, and how it went.
#[derive(Clone, Copy, Default)]
pub struct Action {
    pub busy: RwSignal<bool>,
    result: RwSignal<Option<Result<String>>>,
}

/// What work may say when it is done.
pub trait ClosingWords {
    fn words(self) -> String;
}

impl ClosingWords for () {
    fn words(self) -> String {
        String::new()
    }
}

impl ClosingWords for String {
    fn words(self) -> String {
        self
    }
}

impl Action {
    /// The work runs to its end even if the page is left, so it must read its inputs before it first waits.
    pub fn run<R: ClosingWords>(self, work: impl Future<Output = Result<R>> + 'static) {
        if self.busy.try_get_untracked() != Some(false) {
            return;
        }
        self.busy.set(true);
        self.clear();
        spawn_local(async move {
            let result = work.await.map(ClosingWords::words);
            self.result.try_set(Some(result));
            self.busy.try_set(false);
        });
    }

    pub fn on_submit<R: ClosingWords, Work>(self, work: impl Fn() -> Work + Copy) -> impl Fn(SubmitEvent) + Copy
    where
        Work: Future<Output = Result<R>> + 'static,
    {
        move |event| {
            event.prevent_default();
            self.run(work());
        }
    }

    pub fn clear(self) {
        self.result.try_set(None);
    }

    pub fn has_outcome(self) -> bool {
        self.result.read().is_some()
    }

    pub fn has_failed(self) -> bool {
        matches!(*self.result.read(), Some(Err(_)))
    }

    pub fn outcome(self) -> impl IntoView {
        let result = scoped(move || self.result.get());
        let text = move || match result.get() {
            Some(Ok(words)) => words,
            Some(Err(error)) if error.kind() != ErrorKind::Cancelled => sentence(&error),
            _ => String::new(),
        };
        view! { <p class="outcome" class:problem=move || matches!(*result.read(), Some(Err(_))) role="status">{text}</p> }
    }
}

/// For a secret's field. A saved secret would be filled in for whoever comes next, and Firefox and Chromium save or
/// fill a password field however it is marked. So this is a text field, which the style sheet masks.
///
/// Nor may it reach the history of forms, a spelling service, a keyboard's dictionary or an add-on.
pub fn secret_input() -> impl Attribute {
    let known = view! {
        <{..}
            type="text"
            data-secret=""
            autocomplete="off"
            autocapitalize="off"
            spellcheck="false"
            aria-description="A secret. It is hidden on the screen, but may be read aloud."
            data-1p-ignore=""
            data-bwignore=""
            data-lpignore="true"
            data-form-type="other"
            on:copy=|event| event.prevent_default()
            on:cut=|event| event.prevent_default()
            on:dragstart=|event| event.prevent_default()
        />
    };
    (known, custom_attribute("autocorrect", "off"), custom_attribute("writingsuggestions", "false"))
}

#[component]
pub fn SecretField(label: &'static str, value: RwSignal<String>) -> impl IntoView {
    view! { <label class="field">{label} <input {..secret_input()} bind:value=value /></label> }
}

#[component]
pub fn Field(
    label: &'static str,
    value: RwSignal<String>,
    #[prop(default = "text")] kind: &'static str,
) -> impl IntoView {
    view! { <label class="field">{label} <input type=kind autocomplete="off" spellcheck="false" bind:value=value /></label> }
}

/// For somebody who has no sensor and no recordings.
#[component]
pub fn PublicHearts() -> impl IntoView {
    view! {
        <p class="muted">
            "No sensor? Real recordings are in the public "
            <a href="https://github.com/YuriyKhoma/Lviv-Biometric-Data-Set" target="_blank" rel="noreferrer">
                "Lviv Biometric Data Set (LBDS)"
            </a>
            ". Download its zip, and drop it as it is anywhere on this page."
        </p>
    }
}

/// A checkbox that shows the stored state, and changes only when that does.
#[component]
pub fn Switch(
    label: &'static str,
    #[prop(into)] on: Signal<bool>,
    #[prop(into)] on_change: Callback<bool>,
) -> impl IntoView {
    let change = move |event| {
        let (input, wanted) = (event_target::<web_sys::HtmlInputElement>(&event), event_target_checked(&event));
        on_change.run(wanted);
        input.set_checked(on.get_untracked());
    };
    view! { <label class="switch"><input type="checkbox" prop:checked=on on:change=change /> {label}</label> }
}

/// A button for what cannot be undone, which asks first.
#[component]
pub fn Confirm(
    label: &'static str,
    #[prop(into)] question: String,
    #[prop(into)] on_yes: Callback<()>,
) -> impl IntoView {
    let dialog = NodeRef::<leptos::html::Dialog>::new();
    let close = move || _ = dialog.get_untracked().map(|dialog| dialog.close());
    view! {
        <button type="button" class="danger" on:click=move |_| _ = dialog.get_untracked().map(|dialog| dialog.show_modal())>{label}</button>
        <dialog node_ref=dialog aria-label=label>
            <div class="stack">
                <p>{question}</p>
                <div class="row">
                    <button type="button" on:click=move |_| close()>"Keep"</button>
                    <button type="button" class="danger" on:click=move |_| { close(); on_yes.run(()); }>"Yes, " {label.to_lowercase()}</button>
                </div>
            </div>
        </dialog>
    }
}

/// Messages, of which only the first few are drawn.
pub fn message_list(messages: impl ExactSizeIterator<Item = String>, class: &'static str) -> AnyView {
    const SHOWN: usize = 50;
    let count = messages.len();
    let items = messages.take(SHOWN).chain((count > SHOWN).then(|| format!("And {} more.", count - SHOWN)));
    let items = items.map(|message| view! { <li>{message}</li> }).collect_view();
    (count > 0).then(|| view! { <ul class=format!("messages {class}") tabindex="0">{items}</ul> }).into_any()
}
