//! The people on show, and the worker's copy of their templates.

use std::{collections::HashSet, sync::Arc};

use futures::FutureExt;
use leptos::prelude::*;

use super::tabs::Touched;
use crate::{
    Error, Result,
    access::Person,
    browser::{
        jobs::matching::{Enrol, Enrolment},
        link::{Restart, request},
        store::Change,
    },
    ui::link::Link,
};

/// People are sent to the worker this many at a time, so that the page keeps drawing.
const BATCH: usize = 250;

fn enrolling(people: &[Arc<Person>]) -> Enrol {
    Enrol(people.iter().map(|person| Enrolment::of(&person.id, Some(person))).collect())
}

#[derive(Clone, Copy)]
pub struct Roster {
    /// Sorted by name.
    pub people: RwSignal<Vec<Arc<Person>>>,
    /// The ids of entries that cannot be read, and why.
    pub damaged: RwSignal<Vec<(String, Error)>>,
    /// Why the worker will not start.
    pub worker_fault: RwSignal<Option<Error>>,
    pub(super) link: Link,
    /// Set while the people on show may not be those in the store.
    pub(super) is_stale: StoredValue<bool>,
}

impl Roster {
    pub(super) fn new() -> Self {
        let (people, worker_fault) = (RwSignal::new(Vec::new()), RwSignal::new(None));
        let link = Link::new(Restart::AtOnce {
            briefing: Box::new(move || {
                let batches: Vec<Vec<Arc<Person>>> = people.read_untracked().chunks(BATCH).map(<[_]>::to_vec).collect();
                Box::new(batches.into_iter().map(|batch| request(&enrolling(&batch))))
            }),
            on_start: Box::new(move |fault| {
                worker_fault.maybe_update(|shown| std::mem::replace(shown, fault) != *shown)
            }),
        });
        Self { people, damaged: RwSignal::default(), worker_fault, link, is_stale: StoredValue::new(true) }
    }

    /// Puts what the store holds of these people in place of what is on show. After a failure, of everybody.
    pub(super) async fn refresh(self, view: &Change, touched: Touched) -> Result<()> {
        let was_stale = self.is_stale.try_update_value(|is_stale| std::mem::replace(is_stale, true)) == Some(true);
        self.read(view, if was_stale { Touched::Everybody } else { touched }).await?;
        self.is_stale.set_value(false);
        Ok(())
    }

    async fn read(self, view: &Change, touched: Touched) -> Result<()> {
        let (mut stale, found): (HashSet<String>, _) = match touched {
            Touched::Nobody => return Ok(()),
            Touched::These(ids) => {
                let mut found = Vec::new();
                for id in &ids {
                    found.extend(view.person(id).await.transpose().map(|person| (id.clone(), person)));
                }
                (ids.into_iter().collect(), found)
            }
            Touched::Everybody => {
                let (people, damaged) = (self.people.get_untracked(), self.damaged.get_untracked());
                let held = people.iter().map(|person| person.id.clone()).chain(damaged.into_iter().map(|(id, _)| id));
                (held.collect(), view.people().await?)
            }
        };
        let (mut people, mut damaged) = (self.people.get_untracked(), self.damaged.get_untracked());
        people.retain(|person| !stale.contains(&person.id));
        damaged.retain(|(id, _)| !stale.contains(id));
        let mut fresh = Vec::new();
        for (id, person) in found {
            match person {
                Ok(person) => {
                    stale.remove(&id);
                    fresh.push(Arc::new(person));
                }
                Err(error) => damaged.push((id, error)),
            }
        }
        people.extend(fresh.iter().cloned());
        // Shorter first among names alike, so that user2 comes before user10.
        let letters = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
        people.sort_by_cached_key(|person| (letters(&person.name), person.name.len(), person.name.clone()));
        // Set first, so that a worker which fails from here on is restarted with these people.
        self.people.set(people);
        self.damaged.set(damaged);

        self.post(Enrol(stale.iter().map(|id| Enrolment::of(id, None)).collect()));
        fresh.chunks(BATCH).for_each(|batch| self.post(enrolling(batch)));
        Ok(())
    }

    /// Nothing waits for the answer: jobs run in order, so any attempt comes after it, and a failure means a restart.
    fn post(self, job: Enrol) {
        self.link.run(job).now_or_never();
    }
}
