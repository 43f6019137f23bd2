//! The Unlock page: verify or identify, from any source.

mod closest;
mod demo;
mod evidence;
mod files;
mod headline;
mod live;
mod play_button;
mod played;
mod table;
#[cfg(test)]
mod tests;
mod verdict;

use leptos::prelude::*;

use self::{
    demo::Welcome,
    files::{DropResults, Dropped},
    live::LiveUnlock,
    verdict::VerdictPanel,
};
use super::{
    door::DoorHandle,
    guard::Vault,
    source::{FileSource, SimulatedSource, SourceTabs},
    tryout::Tryout,
};
use crate::access::Source;

/// With more people than this, a name is typed and not picked from a list.
const LISTED: usize = 200;

#[component]
pub fn UnlockPage() -> impl IntoView {
    let vault = Vault::expect();
    let only_simulated =
        vault.roster.people.with_untracked(|all| !all.is_empty() && all.iter().all(|p| p.simulated.is_some()));
    let has_table = Tryout::expect().tried.read_untracked().is_some();
    let source = RwSignal::new(match (has_table, only_simulated) {
        (true, _) => Source::File,
        (false, true) => Source::Simulated,
        (false, false) => Source::Live,
    });
    let door = DoorHandle::for_screen();
    let dropped = Dropped::new(door);
    let heart = RwSignal::new(1);
    let is_empty = Memo::new(move |_| vault.roster.people.read().is_empty());
    end_tests_on_signing_out(door, source);

    let on_files = move |files| {
        // On the first screen there are no tabs yet.
        source.maybe_update(|source| std::mem::replace(source, Source::File) != Source::File);
        dropped.take(files);
    };
    let input = move || match source.get() {
        Source::Live => view! { <LiveUnlock door /> }.into_any(),
        Source::File => view! { <FileSource label="Drop a recording to test, or many" on_ready=on_files /> }.into_any(),
        Source::Simulated => view! {
            <demo::Tries door />
            <SimulatedSource heart button="Test" on_ready=move |probe| dropped.judge(probe) />
        }
        .into_any(),
    };
    view! {
        <h1>"Unlock"</h1>
        <div class="stack">
            <Show when=move || !is_empty.get() fallback=move || view! { <Welcome source on_files /> }>
                <div class="columns">
                    <section class="card stack" aria-label="Attempt">
                        <SourceTabs source />
                        <Claim door source />
                        {input}
                    </section>
                    <VerdictPanel door judged_file=dropped.single />
                </div>
            </Show>
            <DropResults dropped />
        </div>
    }
}

/// The administrator's test counts no wrong PIN, so its keypad must not be left to somebody else.
fn end_tests_on_signing_out(door: DoorHandle, source: RwSignal<Source>) {
    let vault = Vault::expect();
    Effect::new(move |was_admin: Option<bool>| {
        let is_admin = vault.is_admin();
        let is_test = door.playback.read_untracked().is_some() || source.get_untracked() != Source::Live;
        if was_admin == Some(true) && !is_admin && is_test {
            door.reset();
        }
        is_admin
    });
}

/// Who the person says they are, among those whom this source can be.
#[component]
fn Claim(door: DoorHandle, source: RwSignal<Source>) -> impl IntoView {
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
