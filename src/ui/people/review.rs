//! Who a set of recordings would enrol, and what speaks against it.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    Result,
    access::{Source, checked_name},
    browser::jobs::{
        matching::{Check, Enrolment},
        recordings::Prepared,
    },
    engine::template::caution::Caution,
    recording::read::person_of,
    ui::guard::{Addition, Vault},
};

/// The recordings of each name. Files that name several people are theirs; anything else goes to the name typed.
pub fn by_name<'a>(typed: &str, recordings: &'a [Arc<Prepared>]) -> BTreeMap<String, Vec<&'a Arc<Prepared>>> {
    let mut people: BTreeMap<String, Vec<&Arc<Prepared>>> = BTreeMap::new();
    for prepared in recordings {
        let own = (prepared.source == Source::File).then(|| person_of(&prepared.label)).flatten();
        people.entry(own.as_deref().unwrap_or(typed).trim().to_owned()).or_default().push(prepared);
    }
    let is_data_set = people.len() > 2 || people.len() == 2 && typed.trim().is_empty();
    if is_data_set || typed.trim().is_empty() || recordings.is_empty() {
        people
    } else {
        BTreeMap::from([(typed.trim().to_owned(), recordings.iter().collect())])
    }
}

pub fn additions(typed: &str, recordings: &[Arc<Prepared>], heart: u64) -> Result<Vec<Addition>> {
    let addition = |(name, recordings): (String, Vec<&Arc<Prepared>>)| {
        let simulated = recordings.iter().any(|prepared| prepared.source == Source::Simulated).then_some(heart);
        let recordings = recordings.into_iter().cloned().collect();
        Ok(Addition { name: checked_name(&name)?, simulated, recordings, pin: None })
    };
    by_name(typed, recordings).into_iter().map(addition).collect()
}

/// Why the security level cannot be promised for these recordings: each reason once, with the recordings that it is of.
pub fn cautions(recordings: &[Arc<Prepared>]) -> Vec<String> {
    const NAMED: usize = 3;
    let mut found: BTreeMap<Caution, Vec<&str>> = BTreeMap::new();
    for prepared in recordings {
        prepared.cautions.iter().for_each(|&caution| found.entry(caution).or_default().push(&prepared.label));
    }
    let words = |(caution, labels): (Caution, Vec<&str>)| match labels.len() {
        ..=NAMED => format!("{}: {caution}", labels.join(", ")),
        count => format!("{} and {} more: {caution}", labels[..NAMED].join(", "), count - NAMED),
    };
    found.into_iter().map(words).collect()
}

/// Recordings that disagree with the person's others, and a likeness to somebody who is enrolled.
pub async fn warnings(vault: Vault, addition: &Addition) -> Result<Vec<String>> {
    let (name, known) = (&addition.name, vault.named(&addition.name));
    let mut enrolment = Enrolment::of(known.as_ref().map_or("", |person| &person.id), known.as_deref());
    enrolment.simulated = addition.simulated.is_some();
    enrolment.member.templates.splice(..0, addition.recordings.iter().map(|prepared| prepared.template.clone().into()));
    let review = vault.link().run(Check(enrolment)).await?;

    let unlike = review.disagreeing.iter().filter_map(|&index| addition.recordings.get(index));
    let unlike = unlike.map(|prepared| format!("{} is unlike the other recordings of {name}.", prepared.label));
    let alike = review.resembles.and_then(|(id, score)| {
        let other = vault.person(&id)?;
        Some(format!(
            "{name} matches {}, who is already enrolled: {score}. One person under two names is hard to recognise.",
            other.name
        ))
    });
    Ok(unlike.chain(alike).collect())
}
