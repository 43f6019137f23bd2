//! One person: their name, PIN, recovery codes, recordings and openings.

use leptos::prelude::*;

use super::{codes::RecoveryCodes, history::OpeningHistory, pin::PinForm};
use crate::{
    access::{DAY_MS, Origin, PROBATION_DAYS, Sample},
    browser::local_time,
    ui::{
        guard::Vault,
        parts::{Action, Confirm, Field, counted, moment},
        signal::Shown,
    },
};

#[component]
pub fn Detail(id: String, enrol_name: RwSignal<String>) -> impl IntoView {
    let (vault, action, id) = (Vault::expect(), Action::default(), StoredValue::new(id));
    let person = Memo::new(move |_| {
        id.with_value(|id| vault.roster.people.read().iter().find(|person| person.id == *id).cloned())
    });
    let name = move || person.get().map(|person| person.name.clone()).unwrap_or_default();
    let samples = move || person.get().map(|person| person.samples.clone()).unwrap_or_default();
    let learned = move || samples().iter().filter(|sample| sample.origin.is_learned()).count();
    let new_name = RwSignal::new(untrack(name));

    let rename = action.on_submit(move || {
        let (id, name) = (id.get_value(), new_name.get_untracked());
        async move { vault.rename(&id, &name).await.map(|()| "Renamed.".to_owned()) }
    });
    let forget_learned = move |_| {
        let id = id.get_value();
        action.run(async move { vault.discard(&id, |sample| sample.origin.is_learned()).await });
    };
    let add_more = move |_| {
        enrol_name.set(untrack(name));
        window().scroll_to_with_x_and_y(0.0, 0.0);
    };
    view! {
        <section class="card stack" aria-label="Person">
            <h2>{name}</h2>
            <ul class="recordings">
                {move || samples().into_iter().enumerate().map(|(index, sample)| recording(id.get_value(), name(), index, sample, action)).collect_view()}
            </ul>
            <form class="row" on:submit=rename><Field label="New name" value=new_name /> <button>"Rename"</button></form>
            <PinForm id person action />
            <div class="row">
                <button type="button" on:click=add_more>"Add recordings"</button>
                <Show when=move || { learned() > 0 }>
                    <button type="button" on:click=forget_learned>"Forget " {move || counted(learned(), "learned recording", "learned recordings")}</button>
                </Show>
                <Confirm
                    label="Delete"
                    question="Delete this person with all their recordings, templates and note? It cannot be undone."
                    on_yes=move |()| action.run(vault.delete(vec![id.get_value()]))
                />
            </div>
            {action.outcome()}
            <RecoveryCodes id person />
            <OpeningHistory person />
        </section>
    }
}

fn recording(id: String, name: String, index: usize, sample: Sample, action: Action) -> impl IntoView {
    let (vault, shown) = (Vault::expect(), Shown::expect());
    let origin = match sample.origin {
        Origin::Enrolled => sample.source.word(),
        Origin::Heart | Origin::HeartAfterPin => "learned by heart",
        Origin::Pin | Origin::Probation => "learned with the PIN",
        Origin::Code => "recorded after a recovery code",
    };
    let expires = local_time(sample.at_ms + PROBATION_DAYS * DAY_MS).date();
    let probation =
        (!sample.counts()).then(|| format!(", on probation: counts for nothing yet, and expires on {expires}"));
    let rate = sample.heart_rate_bpm.map(|bpm| format!(", {bpm:.0} bpm")).unwrap_or_default();
    let about = format!("{}, {origin}{rate}{}", moment(sample.at_ms), probation.unwrap_or_default());
    let (label, unusable) = (sample.label.clone(), sample.template.is_empty());
    let held = StoredValue::new((id, format!("{name}: {label}"), sample));
    let open = move |_| {
        let (id, title, _) = held.get_value();
        action.run(async move {
            let recording = vault.recordings_to_view(&id).await?.into_iter().nth(index);
            if let Some(recording) = recording {
                shown.open_stored(title, recording);
            }
            Ok(())
        });
    };
    let remove = move |()| {
        let (id, _, sample) = held.get_value();
        action.run(async move { vault.discard(&id, |other| *other == sample).await });
    };
    view! {
        <li>
            <span>{label} <small class="muted">{about} {unusable.then_some(", too poor to use")}</small></span>
            <button type="button" on:click=open>"View"</button>
            <Confirm label="Remove" question="Remove this recording?" on_yes=remove />
        </li>
    }
}
