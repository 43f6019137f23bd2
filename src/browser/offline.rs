//! The service worker: working offline, and taking an update when the user says so.

use gloo_timers::future::TimeoutFuture;
use js_sys::Reflect;
use leptos::prelude::window;
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use wasm_bindgen_futures::JsFuture;
use web_sys::{ServiceWorkerContainer, ServiceWorkerRegistration};

use super::link::is_downloading;

const SCRIPT: &str = "service-worker.js";
const CHECK_EVERY_MS: u32 = 3_600_000;
/// The first offline copy waits until the app has downloaded nothing for this long, so that it slows no visitor.
const QUIET_S: u32 = 5;

fn container() -> Option<ServiceWorkerContainer> {
    let navigator = window().navigator();
    Reflect::has(&navigator, &"serviceWorker".into()).ok()?.then(|| navigator.service_worker())
}

/// Waits until a whole release is kept for offline use. Without a service worker that is never.
pub async fn copy_is_ready() -> Option<()> {
    JsFuture::from(container()?.ready().ok()?).await.ok().map(drop)
}

/// A newer release, wholly downloaded.
#[derive(Clone)]
pub struct Update(ServiceWorkerRegistration);

impl Update {
    pub fn apply(&self) {
        self.0.waiting().map(|waiting| waiting.post_message(&"take over".into()));
    }
}

/// Installs the app for offline use. `on_offer` is called when an update is ready, and `on_switch` when one has
/// taken over, in this tab or another, after which this page must reload.
pub async fn install(
    on_offer: impl Fn(Update) + Clone + 'static,
    on_switch: impl Fn() + 'static,
) -> Result<(), JsValue> {
    let container = container().ok_or(JsValue::NULL)?;
    // The very first service worker takes over a page that is already of its release.
    let mut controlled = container.controller().is_some();
    let mut quiet_s = if controlled { QUIET_S } else { 0 };
    let switched = Closure::<dyn FnMut()>::new(move || {
        if std::mem::replace(&mut controlled, true) {
            on_switch();
        }
    });
    container.set_oncontrollerchange(Some(switched.into_js_value().unchecked_ref()));

    while quiet_s < QUIET_S {
        TimeoutFuture::new(1000).await;
        quiet_s = if is_downloading() { 0 } else { quiet_s + 1 };
    }
    let registration: ServiceWorkerRegistration = JsFuture::from(container.register(SCRIPT)).await?.dyn_into()?;
    let watched = registration.clone();
    let offer = move || {
        if watched.waiting().is_some() && watched.active().is_some() {
            on_offer(Update(watched.clone()));
        }
    };
    offer();
    let (watched, on_change) = (registration.clone(), Closure::<dyn Fn()>::new(offer).into_js_value());
    let watch =
        move || _ = watched.installing().inspect(|worker| worker.set_onstatechange(Some(on_change.unchecked_ref())));
    watch();
    registration.set_onupdatefound(Some(Closure::<dyn Fn()>::new(watch).into_js_value().unchecked_ref()));
    // A kiosk is never reloaded, which is when browsers look by themselves. Offline the look fails, and that is fine.
    let look = move || {
        if let Ok(looking) = registration.update() {
            leptos::task::spawn_local(async { drop(JsFuture::from(looking).await) });
        }
    };
    gloo_timers::callback::Interval::new(CHECK_EVERY_MS, look).forget();
    Ok(())
}

/// Whether the browser promises not to clear the storage when space is short. With `ask`, requests that.
pub async fn is_persistent(ask: bool) -> bool {
    let storage = window().navigator().storage();
    let call = || if ask { storage.persist() } else { storage.persisted() };
    match (!storage.is_undefined()).then(call) {
        Some(Ok(answer)) => JsFuture::from(answer).await.is_ok_and(|granted| granted.is_truthy()),
        _ => false,
    }
}
