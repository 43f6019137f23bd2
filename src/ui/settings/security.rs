//! The security level, learning, the passphrase and kiosk mode.

use leptos::prelude::*;

use super::levels::LevelCosts;
use crate::{
    Error, ErrorKind, Result, SecurityLevel,
    access::{
        Policy,
        misses::{MISSES_IN_A_ROW, WEEKLY_LIMITS},
    },
    engine::template::update::MAX_LEARNED,
    ui::{
        guard::Vault,
        parts::{Action, SecretField, Switch},
    },
};

fn policy(vault: Vault) -> Policy {
    vault.policy().unwrap_or_default()
}

#[component]
pub fn Matching() -> impl IntoView {
    let (vault, action) = (Vault::expect(), Action::default());
    let option = move |level: SecurityLevel| {
        let remark = if level.is_extrapolated() {
            " (extrapolated)"
        } else if level == SecurityLevel::default() {
            " (default)"
        } else {
            ""
        };
        // Set again after each try, in case the change was refused.
        let chosen = move || action.busy.with(|_| policy(vault).level == level);
        view! { <option value=level.to_string() prop:selected=chosen>{format!("{level}{remark}")}</option> }
    };
    let on_level = move |event| {
        let level = SecurityLevel::ALL.into_iter().find(|level| level.to_string() == event_target_value(&event));
        action.run(vault.change_policy(move |policy| policy.level = level.unwrap_or_default()));
    };
    view! {
        <section class="card stack" aria-label="Matching">
            <h2>"Matching"</h2>
            <label class="field">"Security level" <select on:change=on_level>{SecurityLevel::ALL.map(option)}</select></label>
            <p class="muted">"The share of strangers’ attempts that may get in. It is an average: one stranger whose heart is much like a member’s may match often. A stricter level also turns away the right person more often."</p>
            <LevelCosts />
            <Switch
                label="Learn from openings"
                on=Signal::derive(move || policy(vault).learning)
                on_change=move |on| action.run(vault.change_policy(move |policy| policy.learning = on))
            />
            <p class="muted">{format!("A confident match is learned. A near match with the right PIN is learned too, but a weak one is put on probation: it may be a guest’s, so it counts for nothing until a later opening with the PIN matches it. Each person keeps at most {MAX_LEARNED} learned recordings beside the enrolment, spread over time and heart rate. They can be forgotten on People.")}</p>
            <WaryChoice action />
            {action.outcome()}
        </section>
    }
}

#[component]
fn WaryChoice(action: Action) -> impl IntoView {
    let vault = Vault::expect();
    let words = |limit: Option<u16>| {
        limit.map_or_else(|| "Never".to_owned(), |limit| format!("After {limit} misses in a week"))
    };
    let option = move |limit: Option<u16>| {
        let chosen = move || action.busy.with(|_| policy(vault).weekly_misses == limit);
        view! { <option prop:selected=chosen>{words(limit)}</option> }
    };
    let on_change = move |event| {
        if let Some(limit) = WEEKLY_LIMITS.into_iter().find(|&limit| words(limit) == event_target_value(&event)) {
            action.run(vault.change_policy(move |policy| policy.weekly_misses = limit));
        }
    };
    view! {
        <label class="field">"Wary door" <select on:change=on_change>{WEEKLY_LIMITS.map(option)}</select></label>
        <p class="muted">{format!(
            "A wary door has turned so many touches away that it asks for the PIN even when a heartbeat matches. Each such \
             touch is a miss, and {MISSES_IN_A_ROW} in a row are enough too. The limit is the number of tries that strangers have in a week, so raise it only for a busy door."
        )}</p>
    }
}

/// A new passphrase, typed twice, since a lost one cannot be recovered.
#[derive(Clone, Copy, Default)]
pub struct NewPassphrase(RwSignal<String>, RwSignal<String>);

impl NewPassphrase {
    pub fn fields(self, label: &'static str, again: &'static str) -> impl IntoView {
        view! { <SecretField label value=self.0 /> <SecretField label=again value=self.1 /> }
    }

    /// Empties both fields.
    pub fn take(self) -> Result<String> {
        let [first, second] = [self.0, self.1].map(|typed| std::mem::take(&mut *typed.write()));
        (first == second)
            .then_some(first)
            .ok_or_else(|| Error::new(ErrorKind::Invalid, "the two passphrases differ", "type them again"))
    }
}

#[component]
pub fn Administrator() -> impl IntoView {
    let (vault, action, typed) = (Vault::expect(), Action::default(), NewPassphrase::default());
    let set = action.on_submit(move || {
        let passphrase = typed.take();
        async move { vault.set_passphrase(&passphrase?).await.map(|()| "The passphrase is set.".to_owned()) }
    });
    let remove = move |_| action.run(vault.change_policy(|policy| policy.passphrase = None));
    view! {
        <section class="card stack" aria-label="Administrator">
            <h2>"Administrator"</h2>
            <p class="muted">"With a passphrase, only you can enrol, delete, export, view stored signals or change settings, and a failed attempt shows no score. It cannot be recovered."</p>
            <form class="row" on:submit=set>
                {typed.fields("New passphrase", "New passphrase again")}
                <button>"Set passphrase"</button>
                <Show when=move || vault.has_passphrase()><button type="button" on:click=remove>"Remove passphrase"</button></Show>
            </form>
            {action.outcome()}
            <Show when=move || vault.has_passphrase() fallback=|| view! { <p class="muted">"Kiosk mode needs a passphrase."</p> }>
                <Switch
                    label="Kiosk mode: show only Unlock, hands-free"
                    on=Signal::derive(move || policy(vault).kiosk)
                    on_change=move |on| action.run(vault.change_policy(move |policy| policy.kiosk = on))
                />
            </Show>
        </section>
    }
}
