//! The offline copy: whether it is there, and offering a newer release, which an idle kiosk takes by itself.

use gloo_timers::callback::Interval;
use leptos::{prelude::*, task::spawn_local};

use super::{
    door::{DoorHandle, ShownState},
    guard::Vault,
    sensor::Sensor,
};
use crate::browser::offline::{self, Update};

/// A kiosk must have been left alone for this long. It goes on asking, since a browser may put the switch off.
const IDLE_MS: u32 = 5000;

#[component]
pub fn UpdateBanner() -> impl IntoView {
    let (sensor, vault, door) = (Sensor::expect(), Vault::expect(), expect_context::<DoorHandle>());
    let (offered, switched) = (RwSignal::new_local(None::<Update>), RwSignal::new(false));
    // Without a service worker the app still works, only not offline.
    spawn_local(async move {
        _ = offline::install(move |update| offered.set(Some(update)), move || switched.set(true)).await
    });
    let is_idle = Memo::new(move |_| {
        let is_in_use =
            !matches!(*door.state.read(), ShownState::Idle | ShownState::Refused(_)) || !door.claim.read().is_empty();
        !is_in_use && sensor.touch().is_none() && !vault.session.is_asking()
    });
    Effect::new(move |_: Option<Option<Interval>>| {
        let update = offered.get().filter(|_| vault.is_kiosk() && is_idle.get());
        update.map(|update| Interval::new(IDLE_MS, move || update.apply()))
    });
    Effect::new(move || {
        if switched.get() && !sensor.is_capturing() && (is_idle.get() || !vault.is_kiosk()) {
            window().location().reload().ok();
        }
    });
    let apply = move |_| _ = offered.read_untracked().as_ref().map(Update::apply);
    view! {
        <Show when=move || offered.read().is_some() && !sensor.is_capturing()>
            <div class="notice row" role="status">
                "A newer Beatprint is ready." <button type="button" on:click=apply>"Update and reload"</button>
            </div>
        </Show>
    }
}

#[component]
pub fn OfflineNotice() -> impl IntoView {
    let is_ready = RwSignal::new(false);
    spawn_local(async move { is_ready.set(offline::copy_is_ready().await.is_some()) });
    let words = move || if is_ready.get() { "Ready to work offline." } else { "There is no offline copy yet." };
    view! { <span aria-live="polite">{words}</span> }
}
