//! The three places that a recording can come from.

mod data_set;
mod files;

use leptos::prelude::*;

pub use self::{
    data_set::{ByName, additions, by_name, cautions, natural_order, nearest_folder_and_name, people_summary},
    files::{FileSource, Reads},
};
use super::{
    guard::Vault,
    page_drop::{PageDrops, Route},
    parts::Action,
    sensor::{GuidedCapture, SaveCapture, SensorPanel},
};
use crate::{
    Recording,
    access::Source,
    browser::{
        jobs::recordings::{Prepare, Prepared, Simulate},
        now_ms,
    },
};

/// How many simulated hearts there are to choose from.
const HEARTS: u64 = 8;

#[component]
pub fn SourceTabs(source: RwSignal<Source>) -> impl IntoView {
    let (drops, page) = (PageDrops::expect(), expect_context::<Route>());
    Effect::new(move || {
        if drops.waits_for(page) && source.get_untracked() != Source::File {
            source.set(Source::File);
        }
    });
    let tab = move |(own, label): (Source, &'static str)| {
        let chosen = move || (source.get() == own).to_string();
        view! { <button type="button" aria-pressed=chosen on:click=move |_| source.set(own)>{label}</button> }
    };
    let tabs = [(Source::Live, "Sensor"), (Source::File, "Files"), (Source::Simulated, "Simulated")].map(tab);
    view! { <div class="tabs" role="group" aria-label="Source">{tabs}</div> }
}

/// A recording of a simulated heart that is unlike any before it.
pub fn fresh_take(person: u64, fidgeting: bool) -> Simulate {
    Simulate { person, take: now_ms() as u64 * 1000 + (js_sys::Math::random() * 1000.0) as u64, fidgeting }
}

#[component]
pub fn SimulatedSource(
    heart: RwSignal<u64>,
    button: &'static str,
    #[prop(optional)] fidgeting: bool,
    #[prop(into)] on_ready: Callback<Prepared>,
) -> impl IntoView {
    let (vault, action) = (Vault::expect(), Action::default());
    let option = move |own: u64| {
        let enrolled = move || {
            vault
                .roster
                .people
                .read()
                .iter()
                .find(|person| person.simulated == Some(own))
                .map(|p| format!(" ({})", p.name))
        };
        view! { <option value=own prop:selected=move || heart.get() == own>"Heart " {own} {enrolled}</option> }
    };
    let record = action.on_submit(move || {
        let take = fresh_take(heart.get_untracked(), fidgeting);
        async move { vault.link().run(take).await.map(|prepared| _ = on_ready.try_run(prepared)) }
    });
    view! {
        <form class="row" on:submit=record>
            <label class="field">
                "Simulated heart"
                <select on:change=move |event| heart.set(event_target_value(&event).parse().unwrap_or(1))>
                    {(1..=HEARTS).map(option).collect_view()}
                </select>
            </label>
            <button class="primary">{button}</button>
        </form>
        {action.outcome()}
    }
}

/// A guided capture, which can be saved under `name`.
#[component]
pub fn LiveSource(#[prop(into)] name: Signal<String>, #[prop(into)] on_ready: Callback<Prepared>) -> impl IntoView {
    let (vault, action, last) = (Vault::expect(), Action::default(), RwSignal::new(None::<Recording>));
    let on_done = move |recording: Recording| {
        last.set(Some(recording.clone()));
        let job = Prepare { label: "Live capture".into(), source: Source::Live, recording };
        action.run(async move { vault.link().run(job).await.map(|prepared| _ = on_ready.try_run(prepared)) });
    };
    view! {
        <SensorPanel />
        <GuidedCapture on_done />
        {move || last.get().map(|recording| view! { <SaveCapture recording name=name.get() /> })}
        {action.outcome()}
    }
}

/// One line on a recording: its heart rate, and whatever was chosen or corrected.
pub fn describe(prepared: &Prepared) -> String {
    let Prepared { label, stretch_s, whole_s, heart_rate_bpm, .. } = prepared;
    let mut text = if whole_s - prepared.recording.seconds() < 1.0 {
        format!("{label}: {whole_s:.0} s")
    } else {
        format!("{label}: the best stretch, {:.0} to {:.0} s of {whole_s:.0} s", stretch_s.start, stretch_s.end)
    };
    text += &format!(", {heart_rate_bpm:.0} bpm");
    if prepared.channels.len() > 1 {
        text += &format!(", channel “{}”", prepared.channels[prepared.channel]);
    }
    text + if prepared.inverted { ", swapped electrodes corrected" } else { "" }
}
