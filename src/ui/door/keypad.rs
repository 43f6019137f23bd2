//! A keypad in the page, whose field also takes typed and pasted digits.

use leptos::{ev, html::Input, prelude::*};
use wasm_bindgen::JsCast;

use super::handle::DoorHandle;
use crate::{
    Result,
    access::{CODE_DIGITS, PIN_DIGITS},
    ui::{
        parts::{Action, secret_input},
        scoped::scoped,
    },
};

/// The caller shows the outcome of `action`.
#[component]
pub fn PinPad(door: DoorHandle, action: Action) -> impl IntoView {
    keypad(door, action, "PIN", *PIN_DIGITS.end(), move |typed| door.enter_pin(typed.split_whitespace().collect()))
}

/// For a recovery code of the person with this name. The caller shows the outcome of `action`.
#[component]
pub fn CodePad(door: DoorHandle, action: Action, name: RwSignal<String>) -> impl IntoView {
    keypad(door, action, "Recovery code", CODE_DIGITS, move |typed| door.enter_code(name.get_untracked(), typed))
}

fn keypad<Entering>(
    door: DoorHandle,
    action: Action,
    label: &'static str,
    most_digits: usize,
    enter: impl Fn(String) -> Entering + Copy + 'static,
) -> impl IntoView
where
    Entering: Future<Output = Result<()>> + 'static,
{
    let typed = RwSignal::new(String::new());
    let submit = action.on_submit(move || enter(std::mem::take(&mut *typed.write())));
    view! { <form class="pin-pad" on:submit=submit>{field_and_keys(door, action, label, most_digits, typed)}</form> }
}

fn field_and_keys(
    door: DoorHandle,
    action: Action,
    label: &'static str,
    most_digits: usize,
    typed: RwSignal<String>,
) -> impl IntoView {
    let field = NodeRef::<Input>::new();
    let focus = move || _ = field.get_untracked().map(|field| field.focus());
    Effect::new(move || {
        field.track();
        focus();
    });
    // Typing goes to the field from wherever the focus is. Keys that work a button are left to it.
    let typing = window_event_listener(ev::keydown, move |event| {
        let is_in_field = document().active_element().is_some_and(|at| at.has_type::<web_sys::HtmlInputElement>());
        let is_paste = event.key() == "v" && (event.ctrl_key() || event.meta_key());
        if !is_in_field && (is_paste || event.key() == "Backspace" || event.key().parse::<u8>().is_ok()) {
            focus();
        }
    });
    on_cleanup(move || typing.remove());
    Effect::watch(move || typed.track(), move |(), _, _| door.stay_open(), false);

    let key = move |digit: char| {
        let press = move |_| typed.update(|typed| typed.extend((typed.len() < most_digits).then_some(digit)));
        view! { <button type="button" on:click=press>{digit}</button> }
    };
    view! {
        // With no input mode, the system's own keyboard does not cover the screen.
        <input node_ref=field aria-label=label placeholder=label inputmode="none" {..secret_input()} bind:value=typed />
        <div class="keys" on:mousedown=|event| event.prevent_default()>
            {('1'..='9').map(key).collect_view()}
            <button type="button" aria-label="Delete a digit" on:click=move |_| _ = typed.write().pop()>
                <svg viewBox="0 0 24 24" aria-hidden="true"><path d="M9 5h12v14H9l-7-7zM12 9l6 6m0-6-6 6" /></svg>
            </button>
            {key('0')}
            <button class="primary" disabled=scoped(move || action.busy.get())>"Open"</button>
        </div>
    }
}
