//! What each security level costs the owners.

use leptos::prelude::*;

use crate::{
    SecurityLevel,
    access::{Refusals, refused_on_later_days},
    ui::guard::Vault,
};

#[component]
pub fn LevelCosts() -> impl IntoView {
    let vault = Vault::expect();
    let row = move |level: SecurityLevel| {
        let percent = refused_on_later_days(level);
        let here = move || match Refusals::at(level, vault.ledger.read().audit()) {
            Refusals { openings: 0, .. } => "no openings yet".to_owned(),
            Refusals { openings, unmatched } => format!("{unmatched} of {openings}"),
        };
        view! {
            <tr>
                <th scope="row">{level.to_string()}</th>
                <td>{format!("{} to {}%", percent.start(), percent.end())}</td>
                <td>{here}</td>
            </tr>
        }
    };
    view! {
        <table aria-label="How often owners were refused">
            <thead><tr>{["Level", "Owners refused in tests", "At this door"].map(|name| view! { <th scope="col">{name}</th> })}</tr></thead>
            <tbody>{SecurityLevel::ALL.map(row)}</tbody>
        </table>
        <p class="muted">
            "The tests used four sets of real recordings, tried days to a year after enrolment with a name given and nothing "
            "learned. At this door, it counts the logged openings at which a PIN or a code stood in for a match."
        </p>
    }
}
