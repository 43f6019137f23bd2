//! A kiosk that was zoomed would stay so, with the keypad out of sight.

use leptos::{ev, prelude::*};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{AddEventListenerOptions, WheelEvent};

/// The style sheet stops a pinch on the screen. This stops one on a touchpad, which comes as a wheel, and the keys.
pub fn prevent_zoom() {
    let options = AddEventListenerOptions::new();
    options.set_passive(false);
    let refuse = Closure::<dyn Fn(_)>::new(|event: WheelEvent| event.prevent_default());
    _ = window().add_event_listener_with_callback_and_add_event_listener_options(
        "wheel",
        refuse.as_ref().unchecked_ref(),
        &options,
    );
    let refuse = StoredValue::new_local(refuse);
    let keys = window_event_listener(ev::keydown, |event| {
        if (event.ctrl_key() || event.meta_key()) && ["+", "-", "="].contains(&event.key().as_str()) {
            event.prevent_default();
        }
    });
    on_cleanup(move || {
        refuse.try_with_value(|refuse| {
            window().remove_event_listener_with_callback("wheel", refuse.as_ref().unchecked_ref())
        });
        keys.remove();
    });
}
