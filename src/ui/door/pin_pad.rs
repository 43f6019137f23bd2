//! A keypad in the page, whose field also takes typed and pasted digits.

use leptos::{ev, html::Input, prelude::*};
use wasm_bindgen::JsCast;

use super::handle::Door;
use crate::{
    access::PIN_DIGITS,
    ui::{
        parts::{Action, hidden_from_password_managers},
        scoped::scoped,
    },
};

/// The caller shows the outcome of `action`.
#[component]
pub fn PinPad(door: Door, action: Action) -> impl IntoView {
    let (pin, field) = (RwSignal::new(String::new()), NodeRef::<Input>::new());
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
    Effect::watch(move || pin.track(), move |(), _, _| door.stay_open(), false);

    let submit = action.on_submit(move || {
        let typed = std::mem::take(&mut *pin.write());
        door.enter_pin(typed.split_whitespace().collect())
    });
    let key = move |digit: char| {
        let press = move |_| pin.update(|pin| pin.extend((pin.len() < *PIN_DIGITS.end()).then_some(digit)));
        view! { <button type="button" on:click=press>{digit}</button> }
    };
    view! {
        <form class="pin-pad" on:submit=submit>
            // With no input mode, the system's own keyboard does not cover the screen.
            <input node_ref=field type="password" inputmode="none" aria-label="PIN" placeholder="PIN" {..hidden_from_password_managers()} bind:value=pin />
            <div class="keys" on:mousedown=|event| event.prevent_default()>
                {('1'..='9').map(key).collect_view()}
                <button type="button" aria-label="Delete a digit" on:click=move |_| _ = pin.write().pop()>
                    <svg viewBox="0 0 24 24" aria-hidden="true"><path d="M9 5h12v14H9l-7-7zM12 9l6 6m0-6-6 6" /></svg>
                </button>
                {key('0')}
                <button class="primary" disabled=scoped(move || action.busy.get())>"Open"</button>
            </div>
        </form>
    }
}
