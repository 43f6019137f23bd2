//! The button that plays a file as a touch.

use std::sync::Arc;

use leptos::{prelude::*, task::spawn_local};

use crate::{
    browser::jobs::recordings::Prepared,
    ui::{door::DoorHandle, guard::Vault},
};

/// A played file reaches the keypad, so only the administrator may play one.
#[component]
pub fn PlayButton(door: DoorHandle, probe: Arc<Prepared>) -> impl IntoView {
    let vault = Vault::expect();
    let play = move |_| {
        let probe = Prepared::clone(&probe);
        spawn_local(async move {
            if vault.require_admin().await.is_ok() {
                door.play(probe);
            }
        });
    };
    view! { <div class="row"><button type="button" on:click=play>"Play as a touch"</button></div> }
}
