//! The Unlock page: verify or identify, from any source.

mod demo;
mod evidence;
mod live;
mod verdict;

use leptos::prelude::*;

use self::{demo::Welcome, live::LiveUnlock, verdict::VerdictPanel};
use super::{
    door::Door,
    guard::Vault,
    source::{FileSource, SimulatedSource, SourceTabs},
};
use crate::{Error, ErrorKind, access::Source, browser::jobs::recordings::Prepared};

/// With more people than this, a name is typed and not picked from a list.
const LISTED: usize = 200;

#[component]
pub fn UnlockPage() -> impl IntoView {
    let vault = Vault::expect();
    let only_simulated =
        vault.roster.people.with_untracked(|all| !all.is_empty() && all.iter().all(|p| p.simulated.is_some()));
    let source = RwSignal::new(if only_simulated { Source::Simulated } else { Source::Live });
    let (door, heart) = (Door::for_screen(), RwSignal::new(1));
    let is_empty = Memo::new(move |_| vault.roster.people.read().is_empty());

    let on_files = move |mut recordings: Vec<Prepared>| match recordings.pop() {
        Some(probe) if recordings.is_empty() => door.test(probe),
        Some(_) => door.refuse(Error::new(
            ErrorKind::Invalid,
            "there are several recordings",
            "add one at a time here, or use the Lab",
        )),
        None => door.reset(),
    };
    let input = move || {
        match source.get() {
        Source::Live => view! { <LiveUnlock door /> }.into_any(),
        Source::File => view! { <FileSource label="Drop a recording to test" on_ready=on_files /> }.into_any(),
        Source::Simulated => view! { <demo::Tries door /> <SimulatedSource heart button="Test" on_ready=move |probe| door.test(probe) /> }.into_any(),
    }
    };
    view! {
        <h1>"Unlock"</h1>
        <Show when=move || !is_empty.get() fallback=move || view! { <Welcome source /> }>
            <div class="columns">
                <section class="card stack" aria-label="Attempt">
                    <SourceTabs source />
                    <Claim door source />
                    {input}
                </section>
                <VerdictPanel door />
            </div>
        </Show>
    }
}

/// Who the person says they are, among those whom this source can be.
#[component]
fn Claim(door: Door, source: RwSignal<Source>) -> impl IntoView {
    let vault = Vault::expect();
    let simulated = Memo::new(move |_| source.get() == Source::Simulated);
    let names = Memo::new(move |_| {
        let people = vault.roster.people.read();
        people.iter().filter(|p| p.simulated.is_some() == simulated.get()).map(|p| p.name.clone()).collect::<Vec<_>>()
    });
    Effect::new(move || {
        if !names.read().contains(&door.claim.read_untracked()) {
            door.claim.set(String::new());
        }
    });
    let option = move |name: String| {
        let own = name.clone();
        view! { <option value=name.clone() prop:selected=move || *door.claim.read() == own>{name.clone()}</option> }
    };
    move || {
        match names.read().len() {
        0 if simulated.get() => ().into_any(),
        0 => view! { <p class="notice">"No real person is enrolled yet. Enrol one on " <a href="#/people">"People"</a> "."</p> }.into_any(),
        1..=LISTED => view! {
            <label class="field">
                "Who is it?"
                <select on:change=move |event| door.claim.set(event_target_value(&event))>
                    <option value="" prop:selected=move || door.claim.read().is_empty()>"Identify among everybody"</option>
                    <optgroup label="Verify">{names.get().into_iter().map(option).collect_view()}</optgroup>
                </select>
            </label>
        }
        .into_any(),
        _ => view! {
            <label class="field">"Who is it?" <input placeholder="A name, or nothing to identify" bind:value=door.claim /></label>
        }
        .into_any(),
    }
    }
}
