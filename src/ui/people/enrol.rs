//! Collecting recordings and enrolling them.

use std::sync::Arc;

use leptos::prelude::*;

use super::{
    codes::SheetOffer,
    pin::{AskChoice, WITHOUT_PIN, consequence},
    review::warnings,
};
use crate::{
    Result,
    access::{Ask, Source, check_pin},
    browser::jobs::recordings::Prepared,
    ui::{
        guard::{Addition, NewPin, Vault},
        parts::{Action, Field, SecretField, counted, message_list},
        source::{
            FileSource, LiveSource, Reads, SimulatedSource, SourceTabs, additions, by_name, cautions, describe,
            people_summary,
        },
        tryout::{PEOPLE_AT_A_TIME, TrialButton},
    },
};

#[derive(Clone, Copy, Default)]
struct EnrolProgress {
    enrolled: RwSignal<(usize, usize)>,
    warned: RwSignal<Vec<String>>,
    /// One person's warnings are on show, and enrolling now overrules them.
    overruling: RwSignal<bool>,
}

#[component]
pub fn EnrolForm(name: RwSignal<String>) -> impl IntoView {
    let (vault, action, progress) = (Vault::expect(), Action::default(), EnrolProgress::default());
    let (source, heart, pending) =
        (RwSignal::new(Source::Live), RwSignal::new(1), RwSignal::new(Vec::<Arc<Prepared>>::new()));
    let (suggest_passphrase, round) = (RwSignal::new(false), RwSignal::new(0));
    let just_enrolled = RwSignal::new(None::<String>);
    Effect::new(move || {
        source.track();
        heart.track();
        pending.set(Vec::new());
    });
    Effect::new(move || {
        name.track();
        pending.track();
        progress.overruling.set(false);
    });
    let push = move |prepared| pending.write().push(Arc::new(prepared));
    let refusals = StoredValue::new(Vec::new());
    let replace = move |files: Reads| {
        refusals.set_value(files.refusals);
        pending.set(files.recordings);
    };
    let is_data_set = Memo::new(move |_| by_name(&name.read(), &pending.read()).len() > 1);
    let listed = move || (!is_data_set.get()).then(|| message_list(pending.read().iter().map(|it| describe(it)), ""));
    let summary = move || is_data_set.get().then(|| people_summary(&by_name(&name.read(), &pending.read())));
    let trial = move || {
        let data_set = Reads { recordings: pending.get(), refusals: refusals.get_value() };
        is_data_set.get().then(|| view! { <TrialButton data_set action /> })
    };
    // A new round starts the source afresh.
    let input = move || match round.with(|_| source.get()) {
        Source::Live => view! { <LiveSource name on_ready=push /> }.into_any(),
        Source::File => {
            view! { <FileSource label="Drop recordings, or a whole data set" on_ready=replace /> }.into_any()
        }
        Source::Simulated => view! { <SimulatedSource heart button="Record" on_ready=push /> }.into_any(),
    };

    // A PIN is one person's, and one that is already set is changed beside that person.
    let (digits, ask) = (RwSignal::new(String::new()), RwSignal::new(Ask::default()));
    let offers_pin = Memo::new(move |_| {
        vault.roster.people.track();
        let (typed, pending) = (name.read(), pending.read());
        let people = by_name(&typed, &pending);
        let only = people.keys().next().map_or(typed.trim(), String::as_str);
        people.len() <= 1 && vault.named(only).is_none_or(|person| person.pin.is_none())
    });

    let submit = move |_| {
        let pin = Some(NewPin { digits: digits.get_untracked(), ask: ask.get_untracked() })
            .filter(|pin| offers_pin.get_untracked() && !pin.digits.is_empty());
        let additions =
            additions(&by_name(&name.read_untracked(), &pending.read_untracked()), Some(heart.get_untracked()));
        let cautioned = cautions(&pending.read_untracked());
        let overruled = progress.overruling.get_untracked();
        action.run(async move {
            let mut additions = additions?;
            if let Some((pin, only)) = pin.zip(additions.first_mut()) {
                check_pin(&pin.digits)?;
                only.pin = Some(pin);
            }
            let first_real = additions.iter().any(|a| a.simulated.is_none())
                && vault.roster.people.read_untracked().iter().all(|p| p.simulated.is_some());
            let only = additions.first().filter(|_| additions.len() == 1).map(|only| only.name.clone());
            let said = enrol(vault, additions, overruled, progress).await?;
            if !said.is_empty() {
                just_enrolled.try_set(only);
                progress.warned.try_update(|warned| warned.extend(cautioned));
                pending.try_set(Vec::new());
                name.try_set(String::new());
                digits.try_set(String::new());
                ask.try_set(Ask::default());
                suggest_passphrase.try_set(first_real);
                round.try_update(|round| *round += 1);
            }
            Ok(said)
        });
    };
    let label = move || {
        let pending = pending.read();
        let people = by_name(&name.read(), &pending);
        match people.keys().next().filter(|name| !name.is_empty()) {
            _ if progress.overruling.get() => "Enrol anyway".to_owned(),
            _ if people.len() > 1 => format!("Enrol {} people", people.len()),
            Some(name) if vault.named(name).is_some() => format!("Add to {name}"),
            Some(name) => format!("Enrol {name}"),
            None => "Enrol".to_owned(),
        }
    };
    view! {
        <section class="card stack" aria-label="Enrol">
            <h2>"Enrol"</h2>
            <Field label="Name" value=name />
            <SourceTabs source />
            {input}
            {listed}
            <div role="alert">{move || message_list(cautions(&pending.read()).into_iter(), "notice")}</div>
            <Show when=move || offers_pin.get()>
                <div class="row">
                    <SecretField label="PIN (optional)" value=digits />
                    <AskChoice label="Ask for it" ask on_change=move |chosen| ask.set(chosen) />
                </div>
                <p class="muted">"4 to 12 digits. " {move || if digits.read().is_empty() { WITHOUT_PIN } else { consequence(ask.get()) }}</p>
            </Show>
            <div role="alert">{move || message_list(progress.warned.read().iter().cloned(), "notice")}</div>
            <div class="row">
                {trial}
                <button type="button" class:primary=move || !is_data_set.get() disabled=move || action.busy.get() || pending.read().is_empty() on:click=submit>{label}</button>
                <Show when=move || !pending.read().is_empty()>
                    <button type="button" on:click=move |_| pending.set(Vec::new())>"Discard"</button>
                </Show>
                <Show when=move || action.busy.get()>
                    <progress aria-label="People enrolled" value=move || progress.enrolled.get().0 max=move || progress.enrolled.get().1.max(1) />
                </Show>
            </div>
            {action.outcome()}
            {summary}
            <SheetOffer name=just_enrolled />
            <Show when=move || suggest_passphrase.get() && !vault.has_passphrase()>
                <p class="notice">"Anybody at this browser can enrol or delete people. " <a href="#/settings">"Set an administrator passphrase"</a> "."</p>
            </Show>
            <p class="muted">"Three recordings work well, and better still on different days. A data set’s folders or LBDS file names give the names."</p>
        </section>
    }
}

/// Says who was enrolled, or nothing if one person's warnings must be read first. A data set's do not stop it.
async fn enrol(vault: Vault, mut additions: Vec<Addition>, overruled: bool, progress: EnrolProgress) -> Result<String> {
    // The warnings tell whom a recording matches.
    vault.require_admin().await?;
    progress.warned.try_set(Vec::new());
    let (total, recordings) = (additions.len(), additions.iter().map(|addition| addition.recordings.len()).sum());
    let who = if let [only] = &additions[..] { only.name.clone() } else { format!("{total} people") };
    while !additions.is_empty() {
        progress.enrolled.try_set((total - additions.len(), total));
        let (batch, mut found): (Vec<_>, _) =
            (additions.drain(..PEOPLE_AT_A_TIME.min(additions.len())).collect(), Vec::new());
        for addition in batch.iter().filter(|_| !overruled) {
            found.extend(warnings(vault, addition).await?);
        }
        let must_ask = total == 1 && !found.is_empty();
        progress.warned.try_update(|warned| warned.extend(found));
        if must_ask {
            progress.overruling.try_set(true);
            return Ok(String::new());
        }
        vault.enrol(batch).await?;
    }
    Ok(format!("Enrolled {who} with {}.", counted(recordings, "recording", "recordings")))
}
