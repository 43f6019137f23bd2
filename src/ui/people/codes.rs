//! A person's recovery codes: making a sheet, and showing it once.

use std::sync::Arc;

use leptos::{html::Dialog, prelude::*};

use crate::{
    access::{CODE_DIGITS, CODES_ON_A_SHEET, Origin, Person},
    browser::{local_time, now_ms},
    ui::{
        guard::Vault,
        parts::{Action, Confirm, counted},
    },
};

const PURPOSE: &str =
    "Each recovery code opens the door once with no heartbeat: on a bad day, or with a broken electrode.";

/// A sheet that has just been made.
#[derive(Clone)]
struct Made {
    name: String,
    codes: Vec<String>,
}

fn make(vault: Vault, id: String, made: RwSignal<Option<Made>>, action: Action) {
    action.run(async move {
        let codes = vault.make_sheet(&id).await?;
        let name = vault.person(&id).map(|person| person.name.clone()).unwrap_or_default();
        made.try_set(Some(Made { name, codes }));
        Ok(())
    });
}

/// For the person's own page.
#[component]
pub fn RecoveryCodes(id: StoredValue<String>, person: Memo<Option<Arc<Person>>>) -> impl IntoView {
    let (vault, action, made) = (Vault::expect(), Action::default(), RwSignal::new(None));
    let sheet = Memo::new(move |_| person.read().as_ref()?.sheet.clone());
    let standing = move || {
        let Some(sheet) = sheet.get() else { return format!("No recovery codes yet. {PURPOSE}") };
        let left = vault.ledger.read().spent.left_on(&sheet);
        let made_on = local_time(sheet.made_at_ms).date();
        format!("{left} of {CODES_ON_A_SHEET} codes left, on the sheet of {made_on}.")
    };
    let recorded = move || {
        let person = person.get()?;
        let count = person.samples.iter().filter(|sample| sample.origin == Origin::Code).count();
        let recordings = counted(count, "recording", "recordings");
        (count > 0)
            .then(|| format!(" Codes led to {recordings}; if somebody else had the sheet, forget what was learned."))
    };
    let make = move || make(vault, id.get_value(), made, action);
    let withdraw = move |()| {
        let id = id.get_value();
        action.run(async move { vault.withdraw_sheet(&id).await.map(|()| "The codes are withdrawn.".to_owned()) });
    };
    let first_sheet = move || view! { <button type="button" disabled=action.busy on:click=move |_| make()>"Make recovery codes"</button> };
    view! {
        <h3>"Recovery codes"</h3>
        <p class="muted">{standing} {recorded}</p>
        <div class="row">
            <Show when=move || sheet.read().is_some() fallback=first_sheet>
                <Confirm label="Make new codes" question="Make a new sheet? The codes on the old one stop working." on_yes=move |()| make() />
                <Confirm label="Withdraw the codes" question="Withdraw this sheet? Its codes stop working." on_yes=withdraw />
            </Show>
        </div>
        {action.outcome()}
        <SheetDialog made />
    }
}

/// For somebody who has just been enrolled under this name, unless they have a sheet or are made up.
#[component]
pub fn SheetOffer(#[prop(into)] name: Signal<Option<String>>) -> impl IntoView {
    let (vault, action, made) = (Vault::expect(), Action::default(), RwSignal::new(None));
    let lacking = Memo::new(move |_| {
        vault.roster.people.track();
        vault.named(&name.get()?).filter(|person| person.sheet.is_none() && person.simulated.is_none())
    });
    let offer = move |person: Arc<Person>| {
        let id = person.id.clone();
        view! {
            <div class="notice stack">
                <p>{format!("Give {} a second way in. {PURPOSE}", person.name)}</p>
                <div class="row">
                    <button type="button" disabled=action.busy on:click=move |_| make(vault, id.clone(), made, action)>
                        "Make a sheet of codes"
                    </button>
                </div>
                {action.outcome()}
            </div>
        }
    };
    view! { {move || lacking.get().map(offer)} <SheetDialog made /> }
}

#[component]
fn SheetDialog(made: RwSignal<Option<Made>>) -> impl IntoView {
    let vault = Vault::expect();
    // It is not left on the screen for whoever comes after the administrator.
    Effect::new(move || {
        if !vault.is_admin() {
            made.set(None);
        }
    });
    move || made.get().map(|sheet| sheet_dialog(sheet, move || _ = made.try_set(None)))
}

fn sheet_dialog(Made { name, codes }: Made, close: impl Fn() + Copy + 'static) -> impl IntoView {
    let dialog = NodeRef::<Dialog>::new();
    Effect::new(move || _ = dialog.get().map(|dialog| dialog.show_modal()));
    let item = |code: &String| {
        let (first, second) = code.split_at(CODE_DIGITS / 2);
        view! { <li><code>{format!("{first} {second}")}</code></li> }
    };
    view! {
        <dialog node_ref=dialog class="code-sheet" aria-label="Sheet of recovery codes" on:close=move |_: web_sys::Event| close()>
            <div class="stack">
                <h2>{format!("Recovery codes for {name}")}</h2>
                <ul>{codes.iter().map(item).collect_view()}</ul>
                <p class="muted">{format!(
                    "Made on {}. At the door, choose “Can't get in?”, then your name, and type a code. Each works once. \
                     Keep them as you would a key.",
                    local_time(now_ms()).date()
                )}</p>
                <p class="unprinted"><strong>"They are shown only now."</strong> " Print them, or write them down."</p>
                <div class="row unprinted">
                    <button type="button" class="primary" on:click=move |_| _ = window().print()>"Print"</button>
                    <button type="button" on:click=move |_| _ = dialog.get_untracked().map(|dialog| dialog.close())>"Done"</button>
                </div>
            </div>
        </dialog>
    }
}
