//! Many files at once: a row for each, under the totals.

mod row;
mod run;
mod totals;

use std::sync::Arc;

use leptos::prelude::*;

use self::{row::FileRow, run::TableRun, totals::totals};
use crate::{
    browser::download::download,
    lab::tryout::{Totals, sheet_csv},
    ui::{
        door::DoorHandle,
        parts::counted,
        reveal::{Align, reveal},
        tryout::{TrialNotice, Tried},
    },
};

/// Only so many rows are drawn, so that thousands of files do not slow the page.
const ROWS_A_PAGE: usize = 100;

/// `is_revealed` scrolls the page to it.
#[component]
pub fn FileTable(door: DoorHandle, tried: Arc<Tried>, is_revealed: bool) -> impl IntoView {
    let (total, account) = (tried.files.count(), tried.account.clone());
    let run = TableRun::start(tried);
    let done = Memo::new(move |_| run.rows.read().len());
    let first = RwSignal::new(0);
    let on_page = Memo::new(move |_| first.get()..done.get().min(first.get() + ROWS_A_PAGE));
    let summary = move || {
        (!run.is_running.get())
            .then(|| totals(Totals::of(run.rows.read().iter().map(|row| &row.line)), total - done.get()))
    };
    let export = move |_| {
        let csv = sheet_csv(run.rows.read_untracked().iter().map(|row| &row.line));
        download("beatprint-files.csv", "text/csv", &csv);
    };
    let row = move |(_, index): (u32, usize)| {
        run.rows.read_untracked().get(index).cloned().map(|row| view! { <FileRow door row /> })
    };

    let card = NodeRef::<leptos::html::Section>::new();
    // Again once it has rows, since a short page cannot scroll far.
    let has_rows = Memo::new(move |_| done.get() > 0);
    Effect::new(move || {
        has_rows.track();
        if let Some(card) = card.get().filter(|_| is_revealed) {
            reveal(card, Align::Start);
        }
    });
    view! {
        <section node_ref=card class="card stack file-table" aria-label="Files tried">
            <div class="row">
                <h2>"Who is in " {counted(total, "file", "files")}</h2>
                <button type="button" disabled=run.is_running on:click=export>"Export as CSV"</button>
            </div>
            {account.map(|account| view! { <p class="muted">{account}</p> })}
            <Show when=move || run.is_running.get()>
                <div class="row">
                    <progress aria-label="Files tried" value=done max=total />
                    <span>{move || format!("Trying file {}, out of {total}", done.get() + 1)}</span>
                    <button type="button" on:click=move |_| run.cancel()>"Cancel"</button>
                </div>
            </Show>
            <div class="stack" role="status">{summary}</div>
            <TrialNotice />
            <table>
                <caption class="muted">"These are tests with no name given, and open nothing. Choose a file for its details."</caption>
                <thead>
                    <tr>
                        <th scope="col">"File"</th>
                        <th scope="col">"Who it is"</th>
                        <th scope="col">"Strangers as close"</th>
                        <th scope="col">"The door would"</th>
                        <th scope="col">"Right or wrong"</th>
                    </tr>
                </thead>
                <tbody>
                    <For each=move || Vec::from_iter(on_page.get().map(|index| (run.number.get(), index))) key=|key| *key children=row />
                </tbody>
            </table>
            <Show when=move || { done.get() > ROWS_A_PAGE }>
                <div class="row">
                    <button type="button" disabled=move || first.get() == 0 on:click=move |_| *first.write() -= ROWS_A_PAGE>"Previous rows"</button>
                    <button type="button" disabled=move || { on_page.get().end >= done.get() } on:click=move |_| *first.write() += ROWS_A_PAGE>"Next rows"</button>
                    <span class="muted">{move || format!("Rows {} to {}", first.get() + 1, on_page.get().end)}</span>
                </div>
            </Show>
        </section>
    }
}
