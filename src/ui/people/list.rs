//! Everybody, of whom only the rows in view are drawn.

use std::sync::Arc;

use leptos::prelude::*;

use crate::{
    access::Person,
    ui::{
        guard::Vault,
        parts::{Field, counted},
    },
};

/// As in the style sheet.
const ROW_PX: usize = 48;
const ROWS_DRAWN: usize = 28;
const ROWS_ABOVE: usize = 10;
/// A shorter list needs no search.
const SEARCHABLE_FROM: usize = 9;

#[component]
pub fn List(selected: RwSignal<Option<String>>) -> impl IntoView {
    let vault = Vault::expect();
    let (search, scrolled_px) = (RwSignal::new(String::new()), RwSignal::new(0));
    let found = Memo::new_with_compare(
        move |_| {
            let wanted = search.get().to_lowercase();
            let matches = |person: &&Arc<Person>| wanted.is_empty() || person.name.to_lowercase().contains(&wanted);
            vault.roster.people.read().iter().filter(matches).cloned().collect::<Vec<_>>()
        },
        |_, _| true,
    );
    let count = Memo::new(move |_| vault.roster.people.read().len());
    let first = Memo::new(move |_| {
        (scrolled_px.get() / ROW_PX).saturating_sub(ROWS_ABOVE).min(found.read().len().saturating_sub(ROWS_DRAWN))
    });
    let in_view =
        move || found.read().iter().cloned().enumerate().skip(first.get()).take(ROWS_DRAWN).collect::<Vec<_>>();
    let key = |(index, person): &(usize, Arc<Person>)| {
        (*index, person.id.clone(), person.name.clone(), person.samples.len(), person.pin.is_some())
    };
    let row = move |(index, person): (usize, Arc<Person>)| {
        let (id, own) = (person.id.clone(), person.id.clone());
        view! {
            <li style:top=format!("{}px", index * ROW_PX)>
                <button
                    type="button"
                    aria-pressed=move || (selected.read().as_ref() == Some(&own)).to_string()
                    on:click=move |_| selected.set(Some(id.clone()))
                >
                    <strong>{person.name.clone()}</strong>
                    {person.simulated.map(|_| view! { <span class="badge">"simulated"</span> })}
                    {person.pin.is_some().then(|| view! { <span class="badge">"PIN"</span> })}
                    {(person.pin.is_none() && person.simulated.is_none()).then(|| view! { <span class="badge">"no PIN: waits only"</span> })}
                    <span class="muted">{counted(person.samples.len(), "recording", "recordings")}</span>
                </button>
            </li>
        }
    };
    let on_scroll =
        move |event| scrolled_px.set((event_target::<web_sys::Element>(&event).scroll_top() as f64).max(0.0) as usize);
    view! {
        <section class="card stack" aria-label="Enrolled">
            <h2>{move || counted(count.get(), "person", "people")} " enrolled"</h2>
            <Show when=move || count.get() == 0>
                <p class="muted">"Type a name and record from the sensor, or drop a folder of recordings. You can also "
                    <a href="#/settings">"restore a backup"</a> "."</p>
            </Show>
            <Show when=move || { count.get() >= SEARCHABLE_FROM || !search.read().is_empty() }><Field label="Search" kind="search" value=search /></Show>
            <div class="people" on:scroll=on_scroll>
                <ul style:height=move || format!("{}px", found.read().len() * ROW_PX)><For each=in_view key=key children=row /></ul>
            </div>
            <Show when=move || { count.get() > 0 }><p class="muted">"Choose a person to change them. " <a href="#/settings">"Back up"</a> " in Settings."</p></Show>
        </section>
    }
}
