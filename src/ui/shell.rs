//! The frame around the pages: navigation, and what they all share.

use leptos::{ev, prelude::*, task::spawn_local};

use super::{
    door::DoorHandle,
    download::DownloadProgress,
    engine::EngineChoice,
    guard::{Faults, Opening, PassphraseDialog, Vault},
    kiosk::Kiosk,
    lab::LabPage,
    page_drop::{PageDrops, Route},
    people::PeoplePage,
    sensor::{Sensor, SensorGuide},
    settings::SettingsPage,
    signal::{self, SignalPage},
    tryout::Tryout,
    unlock::UnlockPage,
    update::{OfflineNotice, UpdateBanner},
};

/// Each route and its title. The guide, which is last, is reached from the sensor panel.
const PAGES: [(&str, &str); 6] = [
    ("unlock", "Unlock"),
    ("people", "People"),
    ("signal", "Signal"),
    ("lab", "Lab"),
    ("settings", "Settings"),
    ("sensor", "Sensor guide"),
];

fn asked_page() -> (&'static str, &'static str) {
    let hash = window().location().hash().unwrap_or_default();
    PAGES.into_iter().find(|(route, _)| hash.strip_prefix("#/") == Some(route)).unwrap_or(PAGES[0])
}

#[component]
pub fn App() -> impl IntoView {
    let vault = Vault::provide();
    Sensor::provide(vault.link());
    EngineChoice::provide(vault);
    signal::provide(vault);
    DoorHandle::provide();
    Tryout::provide(vault);

    let asked = RwSignal::new(asked_page());
    window_event_listener(ev::hashchange, move |_| asked.set(asked_page()));
    let kiosk = Memo::new(move |_| vault.is_kiosk());
    let page = Memo::new(move |_| if kiosk.get() { PAGES[0] } else { asked.get() });
    let drops = PageDrops::provide(Signal::derive(move || (!kiosk.get()).then(|| Route(page.get().0))));
    Effect::new(move || document().set_title(&format!("{} · Beatprint", page.get().1)));
    // The Lab stays alive once it has been opened, so that an experiment goes on behind other pages.
    let lab_opened =
        Memo::new(move |before: Option<&bool>| !kiosk.get() && (page.get().0 == "lab" || before == Some(&true)));

    let links = move || {
        let link = move |&(route, title): &(&'static str, &'static str)| {
            view! { <a href=format!("#/{route}") aria-current=move || (page.get().0 == route).then_some("page")>{title}</a> }
        };
        PAGES[..5].iter().map(link).collect_view()
    };
    let current = move || {
        let route = page.get().0;
        provide_context(Route(route));
        match route {
            _ if kiosk.get() => ().into_any(),
            "unlock" => view! { <UnlockPage /> }.into_any(),
            "people" => view! { <PeoplePage /> }.into_any(),
            "signal" => view! { <SignalPage /> }.into_any(),
            "settings" => view! { <SettingsPage /> }.into_any(),
            "sensor" => view! { <SensorGuide /> }.into_any(),
            _ => ().into_any(),
        }
    };
    let lab = move || {
        provide_context(Route("lab"));
        lab_opened.get().then(|| view! { <div hidden=move || page.get().0 != "lab"><LabPage /></div> })
    };
    view! {
        <Show when=move || !kiosk.get() fallback=Kiosk>
            <header>
                <span class="brand"><img src="icon.svg" alt="" width="28" height="28" /> "Beatprint"</span>
                <Show when=move || vault.loaded.get()><nav aria-label="Pages">{links}</nav></Show>
                <AdminButton />
            </header>
        </Show>
        // Only hidden at a kiosk, since the banner also keeps the offline copy up to date.
        <main hidden=kiosk>
            <UpdateBanner />
            <Show when=move || !kiosk.get()><Faults /> <Opening /></Show>
            <DownloadProgress />
            <Show when=move || vault.loaded.get()>
                {current}
                {lab}
            </Show>
        </main>
        <footer hidden=kiosk>"Nothing leaves this device. Beatprint is not a medical device, and an ECG can be spoofed. " <OfflineNotice /></footer>
        <Show when=move || drops.is_hovering.get()><div class="drop-anywhere"><p>"Drop the files anywhere"</p></div></Show>
        <PassphraseDialog />
    }
}

#[component]
fn AdminButton() -> impl IntoView {
    let vault = Vault::expect();
    let toggle = move |_| {
        if untrack(|| vault.is_admin()) {
            vault.session.sign_out();
        } else {
            spawn_local(async move { _ = vault.require_admin().await });
        }
    };
    view! {
        <Show when=move || vault.has_passphrase()>
            <button type="button" class="quiet" on:click=toggle>{move || if vault.is_admin() { "Sign out" } else { "Administrator" }}</button>
        </Show>
    }
}
