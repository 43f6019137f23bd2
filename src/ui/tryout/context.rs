//! The files that are being tried, and the people who were enrolled for them. They outlast a page.

use std::{collections::BTreeSet, sync::Arc};

use leptos::prelude::*;

use crate::{
    Result,
    access::{Origin, Person, Source},
    browser::preferences,
    lab::split::{Case, Split},
    ui::{
        guard::Vault,
        page_drop::Route,
        parts::{Action, counted},
        source::{ByName, Reads, additions, by_name},
    },
};

/// Holds ids, which are random and tell nothing of their people.
const PREFERENCE: &str = "trial-people";
/// A data set is stored this many people at a time, each whole or not at all.
pub const PEOPLE_AT_A_TIME: usize = 50;

/// Files for the table.
pub struct Tried {
    pub files: Reads,
    /// How they were chosen, if they are the rest of a data set.
    pub account: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Tryout {
    pub tried: RwSignal<Option<Arc<Tried>>>,
    /// Removing or keeping the people. It outlasts the table, which goes with them.
    pub(super) ending: Action,
    /// The ids of those whom a trial enrolled, some of whom may have been deleted since.
    enrolled_ids: RwSignal<BTreeSet<String>>,
    vault: Vault,
}

impl Tryout {
    pub fn provide(vault: Vault) {
        let enrolled_ids = RwSignal::new(preferences::load(PREFERENCE));
        provide_context(Self { tried: RwSignal::new(None), ending: Action::default(), enrolled_ids, vault });
    }

    pub fn expect() -> Self {
        expect_context()
    }

    /// Those who are enrolled only for a trial.
    pub fn people(self) -> Vec<Arc<Person>> {
        let ids = self.enrolled_ids.read();
        let everybody = self.vault.roster.people.read();
        everybody.iter().filter(|person| ids.contains(&person.id) && !has_come_in_person(person)).cloned().collect()
    }

    /// Enrols part of a data set, and opens the table of the rest.
    pub async fn start(self, data_set: Reads) -> Result<()> {
        self.vault.require_admin().await?;
        let people = by_name("", &data_set.recordings);
        let (enrolment, is_by_date) = to_enrol(&people);

        // An earlier trial's people make way. Anybody else who has one of these names is left as they are.
        let earlier = untrack(|| self.people()).into_iter().filter(|person| enrolment.contains_key(&person.name));
        let earlier: Vec<String> = earlier.map(|person| person.id.clone()).collect();
        if !earlier.is_empty() {
            self.vault.delete(earlier).await?;
        }
        let (known, new): (ByName, ByName) =
            enrolment.into_iter().partition(|(name, _)| self.vault.named(name).is_some());
        for batch in additions(&new, None)?.chunks(PEOPLE_AT_A_TIME) {
            self.vault.enrol(batch.to_vec()).await?;
            let added = batch.iter().filter_map(|addition| self.vault.named(&addition.name));
            self.edit_ids(|ids| ids.extend(added.map(|person| person.id.clone())));
        }

        let enrolled: BTreeSet<_> = new.values().flatten().map(|prepared| Arc::as_ptr(prepared)).collect();
        let account = Some(account(new.len(), enrolled.len(), known.len(), is_by_date));
        let rest = data_set.recordings.iter().filter(|prepared| !enrolled.contains(&Arc::as_ptr(prepared)));
        let files = Reads { recordings: rest.cloned().collect(), refusals: data_set.refusals.clone() };
        self.tried.set(Some(Arc::new(Tried { files, account })));
        Route("unlock").go();
        Ok(())
    }

    /// Deletes the trial's people, and says how many they were.
    pub async fn remove_people(self) -> Result<usize> {
        let ids: Vec<String> = untrack(|| self.people()).iter().map(|person| person.id.clone()).collect();
        let count = ids.len();
        self.vault.require_admin().await?;
        self.tried.set(None);
        self.vault.delete(ids).await?;
        self.edit_ids(BTreeSet::clear);
        Ok(count)
    }

    /// Makes the trial's people members like any other.
    pub async fn keep_people(self) -> Result<()> {
        self.vault.confirm_admin().await?;
        self.edit_ids(BTreeSet::clear);
        Ok(())
    }

    /// Starts from what is stored, which another tab may have added to.
    fn edit_ids(self, edit: impl FnOnce(&mut BTreeSet<String>)) {
        let mut ids: BTreeSet<String> = preferences::load(PREFERENCE);
        ids.extend(self.enrolled_ids.get_untracked());
        edit(&mut ids);
        preferences::store(PREFERENCE, &ids);
        self.enrolled_ids.set(ids);
    }
}

/// Somebody who was then enrolled from the sensor too is no longer only a file.
fn has_come_in_person(person: &Person) -> bool {
    person.samples.iter().any(|sample| sample.source == Source::Live && sample.origin == Origin::Enrolled)
}

/// What a trial would enrol of each person who has a name, and whether dates decided that.
pub fn to_enrol<'a>(people: &ByName<'a>) -> (ByName<'a>, bool) {
    let mut recordings = Vec::new();
    let mut cases = Vec::new();
    for (person, own) in people.iter().filter(|(name, _)| !name.is_empty()) {
        for &prepared in own {
            cases.push(Case { record: recordings.len(), person, date: prepared.date });
            recordings.push(prepared);
        }
    }
    let mut enrolment = ByName::new();
    for case in Split::for_trial(&cases).enrolment {
        enrolment.entry(case.person.to_owned()).or_default().push(recordings[case.record]);
    }
    (enrolment, Split::has_later_days(&cases))
}

fn account(people: usize, recordings: usize, known: usize, is_by_date: bool) -> String {
    let part = if is_by_date { "their first day" } else { "70% of each one’s, since no dates tell of a later day" };
    let mut text = format!(
        "Enrolled {} with {}: {part}. The rest are tried here.",
        counted(people, "person", "people"),
        counted(recordings, "recording", "recordings"),
    );
    if known > 0 {
        text += &format!(" {} enrolled already, and left unchanged.", counted(known, "person was", "people were"));
    }
    text
}
