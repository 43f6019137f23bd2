//! What can be done with a data set that has been dropped.

use leptos::prelude::*;

use super::context::{PEOPLE_AT_A_TIME, Tryout, to_enrol};
use crate::ui::{
    guard::Vault,
    parts::{Action, counted, message_list},
    reveal::{Align, reveal},
    source::{Reads, additions, by_name, cautions, people_summary},
};

/// Nothing, if no recording would be left to try.
#[component]
pub fn TrialButton(
    data_set: Reads,
    action: Action,
    #[prop(optional)] on_started: Option<Callback<()>>,
) -> impl IntoView {
    let tryout = Tryout::expect();
    let (enrolment, _) = to_enrol(&by_name("", &data_set.recordings));
    let enrolled: usize = enrolment.values().map(Vec::len).sum();
    let leaves_some = (1..data_set.recordings.len()).contains(&enrolled);
    let start = move |_| {
        let started = tryout.start(data_set.clone());
        action.run(async move { started.await.map(|()| _ = on_started.map(|listener| listener.try_run(()))) });
    };
    leaves_some.then(|| {
        view! { <button type="button" class="primary" disabled=action.busy on:click=start>"Enrol the first day, try the rest"</button> }
    })
}

/// Every recording of `data_set` that names its person can be enrolled. `on_done` is told once some have been.
/// `is_revealed` scrolls the page to it.
#[component]
pub fn DataSetOffer(
    data_set: Reads,
    action: Action,
    is_revealed: bool,
    #[prop(into)] on_done: Callback<()>,
) -> impl IntoView {
    let (vault, tryout) = (Vault::expect(), Tryout::expect());
    let mut people = by_name("", &data_set.recordings);
    people.remove("");
    let who = counted(people.len(), "person", "people");
    let recordings = counted(people.values().map(Vec::len).sum(), "recording", "recordings");
    let hint = match to_enrol(&people) {
        (_, true) => "A trial enrols each person’s first day, and shows who their later recordings are taken for.",
        (_, false) => {
            "No dates tell of a later day, so a trial enrols 70% of each person’s recordings and tries the others."
        }
    };

    let everybody = additions(&people, None);
    let said = format!("Enrolled {who} with {recordings}.");
    let enrol_all = move |_| {
        let (everybody, said) = (everybody.clone(), said.clone());
        action.run(async move {
            tryout.tried.set(None);
            for batch in everybody?.chunks(PEOPLE_AT_A_TIME) {
                vault.enrol(batch.to_vec()).await?;
            }
            on_done.try_run(());
            Ok(said)
        });
    };
    let warnings = cautions(&data_set.recordings);
    let card = NodeRef::<leptos::html::Section>::new();
    if is_revealed {
        card.on_load(|card| reveal(card, Align::Start));
    }
    view! {
        <section node_ref=card class="card stack offer" aria-label="Data set">
            <h2>"A data set of " {who.clone()} ", with " {recordings}</h2>
            <div class="row">
                <TrialButton data_set=data_set.clone() action on_started=on_done />
                <button type="button" disabled=action.busy on:click=enrol_all>"Enrol " {who}</button>
                <Show when=move || action.busy.get()><progress aria-label="Enrolling" /></Show>
            </div>
            <p class="muted">{hint} " Enrolling all of it leaves nothing to try."</p>
            {people_summary(&people)}
            {message_list(warnings.into_iter(), "notice")}
        </section>
    }
}
