//! Setting a PIN, and saying when it is asked for.

use std::sync::Arc;

use leptos::prelude::*;

use crate::{
    access::{Ask, Person},
    ui::{
        guard::{NewPin, Vault},
        parts::{Action, SecretField, counted},
    },
};

const CHOICES: [(Ask, &str); 2] = [(Ask::WhenUnsure, "When unsure"), (Ask::Always, "Always")];

#[component]
pub fn AskChoice(
    label: &'static str,
    #[prop(into)] ask: Signal<Ask>,
    #[prop(into)] on_change: Callback<Ask>,
) -> impl IntoView {
    let option = move |(own, words): (Ask, &'static str)| view! { <option prop:selected=move || ask.get() == own>{words}</option> };
    let change = move |event| {
        let chosen = CHOICES.into_iter().find(|(_, words)| *words == event_target_value(&event));
        on_change.run(chosen.map(|(ask, _)| ask).unwrap_or_default());
    };
    view! { <label class="field">{label} <select on:change=change>{CHOICES.map(option)}</select></label> }
}

/// Why to have one.
pub const WITHOUT_PIN: &str = "A PIN is recommended. Without one only the waits hold strangers back, and they can try \
                               hundreds of times a week; with one, the door stops trusting the heart alone after a few misses.";

/// What the choice gives and what it costs.
pub fn consequence(ask: Ask) -> &'static str {
    match ask {
        Ask::WhenUnsure => {
            "When the heartbeat is only near, the PIN opens and that heartbeat is learned. Somebody else who has seen \
             the PIN gets in up to 1 time in 10, and may be learned too."
        }
        Ask::Always => "The heartbeat must match, and the PIN is needed as well. A near match opens nothing.",
    }
}

#[component]
pub fn PinForm(id: StoredValue<String>, person: Memo<Option<Arc<Person>>>, action: Action) -> impl IntoView {
    let (vault, digits, wanted, changed) =
        (Vault::expect(), RwSignal::new(String::new()), RwSignal::new(Ask::default()), RwSignal::new(false));
    let held = move || person.read().as_ref()?.pin.as_ref().map(|pin| pin.ask);
    // Read again after each try, in case the change was refused.
    let ask = Signal::derive(move || action.busy.with(|_| held().unwrap_or(wanted.get())));
    let taught = move || person.read().iter().flat_map(|p| &p.samples).filter(|s| s.origin.rests_on_pin()).count();

    let set = move |pin: Option<NewPin>| {
        let (id, said) = (id.get_value(), if pin.is_some() { "The PIN is set." } else { "The PIN is removed." });
        async move {
            vault.set_pin(&id, pin).await?;
            changed.try_set(true);
            Ok(said.to_owned())
        }
    };
    let submit = action.on_submit(move || {
        set(Some(NewPin { digits: std::mem::take(&mut *digits.write()), ask: ask.get_untracked() }))
    });
    let choose = move |ask: Ask| match (id.get_value(), untrack(held)) {
        (_, None) => wanted.set(ask),
        (id, Some(_)) => {
            action.run(async move { vault.ask_for_pin(&id, ask).await.map(|()| _ = changed.try_set(true)) })
        }
    };
    let forget = move |_| {
        let id = id.get_value();
        action.run(async move { vault.discard(&id, |sample| sample.origin.rests_on_pin()).await });
    };
    view! {
        <form class="row" on:submit=submit>
            <SecretField label="New PIN" value=digits />
            <AskChoice label="Ask for the PIN" ask on_change=choose />
            <button>"Set PIN"</button>
            <Show when=move || held().is_some()><button type="button" on:click=move |_| action.run(set(None))>"Remove PIN"</button></Show>
        </form>
        <p class="muted">{move || held().is_none().then_some(WITHOUT_PIN)} " " {move || consequence(ask.get())}</p>
        <Show when=move || { changed.get() && taught() > 0 }>
            <div class="notice stack" role="alert">
                <p>
                    "The PIN led to " {move || counted(taught(), "learned recording", "learned recordings")}
                    ". If somebody else knew it, their heartbeat may be among them, and would go on opening the door."
                </p>
                <div class="row">
                    <button type="button" class="primary" on:click=forget>"Forget what the PIN taught"</button>
                    <button type="button" on:click=move |_| changed.set(false)>"Keep it"</button>
                </div>
            </div>
        </Show>
    }
}
