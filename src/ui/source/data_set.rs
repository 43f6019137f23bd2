//! Whose a set of recordings is, and what it holds of each person.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use leptos::prelude::*;

use crate::{
    Result,
    access::{Source, checked_name},
    browser::jobs::recordings::Prepared,
    engine::template::caution::Caution,
    recording::read::{file_name, folders, person_of},
    signal::vector::extremes,
    ui::{guard::Addition, parts::counted},
};

/// The recordings of each name.
pub type ByName<'a> = BTreeMap<String, Vec<&'a Arc<Prepared>>>;

const PEOPLE_SHOWN: usize = 120;
const BEAT_HEIGHT: f32 = 100.0;

/// Files that name several people are theirs; anything else goes to the name typed.
pub fn by_name<'a>(typed: &str, recordings: &'a [Arc<Prepared>]) -> ByName<'a> {
    let mut people = ByName::new();
    for prepared in recordings {
        let own = (prepared.source == Source::File).then(|| person_of(&prepared.label)).flatten();
        people.entry(own.as_deref().unwrap_or(typed).trim().to_owned()).or_default().push(prepared);
    }
    // With a name typed, two people are more likely two folders of that one person.
    let is_data_set = people.len() > 2;
    if is_data_set || typed.trim().is_empty() || recordings.is_empty() {
        people
    } else {
        BTreeMap::from([(typed.trim().to_owned(), recordings.iter().collect())])
    }
}

/// The people to enrol. `heart` is the simulator's seed, for anybody whose recordings are simulated.
pub fn additions(people: &ByName, heart: Option<u64>) -> Result<Vec<Addition>> {
    let addition = |(name, own): (&String, &Vec<&Arc<Prepared>>)| {
        let is_simulated = own.iter().any(|prepared| prepared.source == Source::Simulated);
        let simulated = heart.filter(|_| is_simulated);
        let recordings = own.iter().copied().cloned().collect();
        Ok(Addition { name: checked_name(name)?, simulated, recordings, pin: None })
    };
    people.iter().map(addition).collect()
}

/// A key by which `user2` comes before `user10`.
pub fn natural_order(text: &str) -> Vec<u8> {
    let mut key = Vec::new();
    for run in text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.push(run.len().min(u8::MAX.into()) as u8);
        }
        key.extend(run.to_ascii_lowercase());
    }
    key
}

/// The end of a path: the file's name, after its folder unless the name begins with that.
pub fn nearest_folder_and_name(path: &str) -> &str {
    let name = file_name(path);
    let folder = folders(path).next().filter(|folder| !name.starts_with(folder));
    let length = name.len() + folder.map_or(0, |folder| folder.len() + 1);
    &path[path.len() - length..]
}

/// Why the security level cannot be promised for these recordings: each reason once, with the recordings that it is of.
pub fn cautions(recordings: &[Arc<Prepared>]) -> Vec<String> {
    const NAMED: usize = 3;
    let mut found: BTreeMap<Caution, Vec<&str>> = BTreeMap::new();
    for prepared in recordings {
        let label = nearest_folder_and_name(&prepared.label);
        prepared.cautions.iter().for_each(|&caution| found.entry(caution).or_default().push(label));
    }
    let words = |(caution, labels): (Caution, Vec<&str>)| match labels.len() {
        ..=NAMED => format!("{}: {caution}", labels.join(", ")),
        count => format!("{} and {} more: {caution}", labels[..NAMED].join(", "), count - NAMED),
    };
    found.into_iter().map(words).collect()
}

/// A small card for each person.
pub fn people_summary(people: &ByName) -> impl IntoView + use<> {
    let mut ordered = Vec::from_iter(people);
    ordered.sort_by_cached_key(|(name, _)| natural_order(name));
    let cards = ordered.iter().take(PEOPLE_SHOWN).map(|(name, own)| card(name, own)).collect_view();
    let more = people.len().saturating_sub(PEOPLE_SHOWN);
    view! {
        <ul class="data-set" aria-label="People in the data set">{cards}</ul>
        {(more > 0).then(|| view! { <p class="muted">"And " {counted(more, "more person", "more people")} "."</p> })}
    }
}

fn card(name: &str, recordings: &[&Arc<Prepared>]) -> impl IntoView + use<> {
    let mut facts = counted(recordings.len(), "recording", "recordings");
    let days: BTreeSet<_> = recordings.iter().filter_map(|prepared| prepared.date).collect();
    if !days.is_empty() {
        facts += &format!(", {}", counted(days.len(), "day", "days"));
    }
    let beat = recordings.first().map_or(&[][..], |prepared| &prepared.beat);
    view! {
        <li>
            <svg viewBox=format!("0 0 {} {BEAT_HEIGHT}", beat.len()) preserveAspectRatio="none" aria-hidden="true">
                <polyline points=outline(beat) />
            </svg>
            <strong>{if name.is_empty() { "No name" } else { name }.to_owned()}</strong>
            <small class="muted">{facts}</small>
        </li>
    }
}

fn outline(beat: &[f32]) -> String {
    let (low, high) = extremes(beat);
    let depth = |level: &f32| BEAT_HEIGHT * (high - level) / (high - low).max(f32::MIN_POSITIVE);
    beat.iter().enumerate().map(|(at, level)| format!("{at},{:.0} ", depth(level))).collect()
}
