//! The Signal page: every stage of one recording.

mod figures;

use std::{cell::Cell, sync::Arc};

use leptos::{prelude::*, task::spawn_local};

use super::{
    guard::Vault,
    lab::SettingsForm,
    sentence,
    source::{FileSource, LiveSource, Reads, SimulatedSource, SourceTabs, describe},
};
use crate::{
    Recording, Result,
    access::Source,
    browser::{
        jobs::{
            recordings::Prepared,
            thesis::{Describe, SignalDescription},
        },
        link::Restart,
        plot::Plot,
    },
    engine::thesis::Settings,
    ui::link::Link,
};

#[derive(Clone)]
struct Specimen {
    title: String,
    recording: Arc<Recording>,
    /// Where it starts in the file that it was cut from.
    start_s: f64,
    /// From the store, and so for the administrator's eyes only.
    stored: bool,
}

/// The recording on the Signal page, which other pages can set.
#[derive(Clone, Copy)]
pub struct Shown {
    specimen: RwSignal<Option<Specimen>>,
    settings: RwSignal<Settings>,
    /// A neural repair takes a while, and must not hold up an attempt.
    link: Link,
}

thread_local! {
    /// Not a context, since it is wanted after an `await`, where there is none.
    static SHOWN: Cell<Option<Shown>> = const { Cell::new(None) };
}

pub fn provide(vault: Vault) {
    let shown =
        Shown { specimen: RwSignal::default(), settings: RwSignal::default(), link: Link::new(Restart::WhenNeeded) };
    SHOWN.set(Some(shown));
    Effect::new(move |people_before: Option<usize>| {
        let people = vault.roster.people.read().len();
        if !vault.is_admin() || people_before.is_some_and(|before| people < before) {
            shown.specimen.maybe_update(|specimen| specimen.take_if(|specimen| specimen.stored).is_some());
        }
        people
    });
}

/// Opens a recording on the Signal page.
pub fn show_in_signal(name: String, recording: Recording) {
    Shown::expect().open(Specimen { title: name, recording: recording.into(), start_s: 0.0, stored: false });
}

impl Shown {
    pub fn expect() -> Self {
        SHOWN.get().expect("the shell provides it")
    }

    pub fn open_stored(self, title: String, recording: Recording) {
        self.open(Specimen { title, recording: recording.into(), start_s: 0.0, stored: true });
    }

    fn open(self, specimen: Specimen) {
        self.specimen.set(Some(specimen));
        window().location().set_hash("/signal").ok();
    }
}

#[component]
pub fn SignalPage() -> impl IntoView {
    let Shown { specimen, settings, link } = Shown::expect();
    let (source, heart) = (RwSignal::new(Source::File), RwSignal::new(1));
    let described = RwSignal::new(None::<(Specimen, Result<SignalDescription>)>);
    Effect::new(move || {
        let Some(specimen) = specimen.get() else { return described.set(None) };
        let job = Describe((*specimen.recording).clone(), settings.get());
        spawn_local(async move { _ = described.try_set(Some((specimen, link.run(job).await))) });
    });
    let show = move |prepared: Prepared| {
        let (title, start_s) = (describe(&prepared), prepared.stretch_s.start);
        specimen.set(Some(Specimen { title, recording: prepared.recording.into(), start_s, stored: false }));
    };
    let show_first = move |files: Reads| files.recordings.into_iter().take(1).map(Arc::unwrap_or_clone).for_each(show);
    let input = move || match source.get() {
        Source::Live => view! { <LiveSource name="capture".to_owned() on_ready=show /> }.into_any(),
        Source::File => view! { <FileSource label="Drop a recording to look at" on_ready=show_first /> }.into_any(),
        Source::Simulated => {
            view! { <SimulatedSource heart button="Record" fidgeting=true on_ready=show /> }.into_any()
        }
    };
    let stages = move || {
        match described.get().filter(|_| specimen.read().is_some()) {
        Some((specimen, Ok(description))) => plots(&specimen, &description).into_any(),
        Some((_, Err(error))) => view! { <p class="notice problem">{sentence(&error)}</p> }.into_any(),
        None => view! { <p class="muted">"Choose a recording to see each stage, from the raw signal to the repaired beats."</p> }.into_any(),
    }
    };
    view! {
        <h1>"Signal"</h1>
        <div class="stack">
            <div class="columns">
                <section class="card stack" aria-label="Recording"><SourceTabs source /> {input}</section>
                <section class="card stack" aria-label="Method"><SettingsForm settings signal_only=true /></section>
            </div>
            {stages}
        </div>
    }
}

fn plots(specimen: &Specimen, description: &SignalDescription) -> impl IntoView + use<> {
    let plot = |figure| view! { <Plot figure=Signal::stored(figure) export=true /> };
    let (raw, spectrum) =
        (figures::raw(&specimen.recording, specimen.start_s), figures::spectrum(&description.spectrum));
    let rest = match &description.stages {
        Ok((analysis, stages)) => view! {
            {plot(figures::filtered(analysis, stages, specimen.start_s))}
            <div class="columns">{figures::beats(stages).map(plot)}</div>
        }
        .into_any(),
        Err(refusal) => view! { <p class="notice problem">{sentence(refusal)}</p> }.into_any(),
    };
    view! { <section class="card stack" aria-label="Stages"><h2>{specimen.title.clone()}</h2> {plot(raw)} {plot(spectrum)} {rest}</section> }
}
