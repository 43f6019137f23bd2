//! The Settings page, which is the administrator's.

mod audit;
mod levels;
mod security;
mod storage;

use leptos::prelude::*;

use super::{
    engine::EngineChoice,
    guard::Vault,
    lab::SettingsForm,
    lock_test::LockTest,
    parts::{Action, Switch},
    sentence,
};

#[component]
pub fn SettingsPage() -> impl IntoView {
    let (vault, action) = (Vault::expect(), Action::default());
    let locked = move || {
        if vault.policy().is_none() {
            return view! { <storage::Storage /> }.into_any();
        }
        view! {
            <section class="card stack">
                <p>"Settings, backups and the log need the administrator passphrase."</p>
                <div class="row"><button type="button" class="primary" on:click=move |_| action.run(vault.require_admin())>"Enter the passphrase"</button></div>
            </section>
        }
        .into_any()
    };
    view! {
        <h1>"Settings"</h1>
        <Show when=move || vault.is_admin() fallback=locked>
            <div class="columns">
                <div class="stack"><security::Matching /> <security::Administrator /> <Lock /> <EngineSetting /></div>
                <div class="stack"><storage::Backup /> <storage::Storage /> <audit::Audit /></div>
            </div>
        </Show>
    }
}

#[component]
fn Lock() -> impl IntoView {
    view! { <section class="card stack" aria-label="Lock"><h2>"Lock"</h2> <LockTest /></section> }
}

#[component]
fn EngineSetting() -> impl IntoView {
    let EngineChoice { dissertation, settings, trained, .. } = EngineChoice::expect();
    let status = move || match trained.get() {
        None => "Training…".to_owned(),
        Some(Ok(())) => "Trained on everybody who is enrolled.".into(),
        Some(Err(error)) => sentence(&error),
    };
    view! {
        <section class="card stack" aria-label="Engine">
            <h2>"Engine"</h2>
            <Switch label="Use the dissertation’s engine on Unlock" on=dissertation on_change=move |on| dissertation.set(on) />
            <p class="muted">"Its classifier must give a person most of the beats. It cannot say “nobody”, so the template engine’s check for strangers still applies."</p>
            <Show when=move || dissertation.get()><p role="status">{status}</p> <SettingsForm settings /></Show>
        </section>
    }
}
