//! Tiles for those who want to give their name.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use crate::{
    access::Person,
    ui::{
        door::{DoorHandle, ShownState},
        guard::Vault,
        scoped::scoped,
    },
};

/// As in the style sheet. With more people, the last two turn the pages.
const TILES: usize = 8;
/// A name that was chosen and never used must not spoil the next visitor's attempt.
const CHOSEN_MS: u32 = 20_000;

pub fn forget_name_after_one_attempt(door: DoorHandle) {
    let is_idle = Memo::new(move |_| matches!(*door.state.read(), ShownState::Idle));
    let forget = move || _ = door.claim.try_set(String::new());
    let timer = StoredValue::new_local(None::<Timeout>);
    Effect::new(move || match (is_idle.get(), door.claim.with(String::is_empty)) {
        (_, true) => timer.set_value(None),
        (true, false) => timer.set_value(Some(Timeout::new(CHOSEN_MS, forget))),
        // The attempt has taken it.
        (false, false) => forget(),
    });
}

#[component]
pub fn NameTiles(
    heading: &'static str,
    claim: RwSignal<String>,
    /// Which of the real people have a tile.
    #[prop(default = |_| true)]
    lists: fn(&Person) -> bool,
) -> impl IntoView {
    let (vault, page) = (Vault::expect(), RwSignal::new(0));
    let chosen = scoped(move || claim.get());
    let names = scoped(move || {
        let people = vault.roster.people.read();
        let listed = people.iter().filter(|person| person.simulated.is_none() && lists(person));
        listed.map(|person| person.name.clone()).collect::<Vec<_>>()
    });
    let per_page = move || if names.read().len() > TILES { TILES - 2 } else { TILES };
    let pages = move || names.read().len().div_ceil(per_page()).max(1);
    let tile = move |name: String| {
        let own = StoredValue::new(name.clone());
        let is_chosen = move || *chosen.read() == *own.read_value();
        let toggle = move |_| claim.set(if is_chosen() { String::new() } else { own.get_value() });
        view! { <button type="button" aria-pressed=move || is_chosen().to_string() on:click=toggle><span>{name}</span></button> }
    };
    let tiles = move || {
        let first = page.get() % pages() * per_page();
        names.read().iter().skip(first).take(per_page()).cloned().map(tile).collect_view()
    };
    view! {
        <div class="kiosk-names" role="group" aria-labelledby="kiosk-names">
            <p id="kiosk-names">{heading}</p>
            {tiles}
            <Show when=move || { pages() > 1 }>
                <button type="button" class="turn" on:click=move |_| page.set((page.get() + pages() - 1) % pages())>"‹ Back"</button>
                <button type="button" class="turn" on:click=move |_| page.set((page.get() + 1) % pages())>"More ›"</button>
            </Show>
        </div>
    }
}
