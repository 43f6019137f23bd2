//! The figures above the table.

use leptos::prelude::*;

use crate::{lab::tryout::Totals, ui::parts::counted};

/// `untried` files were left when the work was cancelled.
pub fn totals(totals: Totals, untried: usize) -> impl IntoView {
    let figures = [
        (totals.owner_first, totals.members, "members’ files have the right person first"),
        (totals.named_rightly, totals.members, "are sure enough to name that person"),
        (totals.named_wrongly, totals.members, "are given a wrong name"),
        (totals.strangers_named, totals.strangers, "strangers’ files are given a name"),
        (totals.unknown_named, totals.unknown, "files whose name and folder tell no owner are given a name"),
    ];
    let figure = |(count, of, meaning): (usize, usize, &'static str)| {
        view! { <li><strong>{format!("{count} of {of}")}</strong> " " {meaning}</li> }
    };
    let figures = figures.into_iter().filter(|(_, of, _)| *of > 0).map(figure).collect_view();

    let remarks = [
        (untried, "file was", "files were", "left untried, since the work was cancelled."),
        (totals.enrolled, "file is", "files are", "enrolled, and so not counted."),
        (totals.refused, "file", "files", "could not be used. A member’s counts as missed."),
    ];
    let remark = |(count, one, several, rest): (usize, &str, &str, &str)| {
        view! { <p>{format!("{} {rest}", counted(count, one, several))}</p> }
    };
    let without_pin = (totals.lacking_pin > 0).then(|| {
        view! {
            <p class="muted">
                "Opening takes much more proof than naming. For " {counted(totals.lacking_pin, "file", "files")}
                " the door would ask for a PIN, but that person has none. PINs are set on " <a href="#/people">"People"</a> "."
            </p>
        }
    });
    view! {
        <ul class="totals">{figures}</ul>
        {remarks.into_iter().filter(|(count, ..)| *count > 0).map(remark).collect_view()}
        {without_pin}
    }
}
