//! The dissertation's engine on the Unlock screen, kept trained in a worker of its own.

use std::{collections::HashMap, sync::Arc};

use futures::{
    FutureExt,
    future::{LocalBoxFuture, Shared},
};
use leptos::{prelude::*, task::spawn_local};
use serde::{Deserialize, Serialize};

use super::guard::Vault;
use crate::{
    Result,
    access::{Person, Source},
    browser::{
        jobs::{
            matching::Finding,
            thesis::{Classify, Teach, Train},
        },
        link::Restart,
        preferences,
    },
    engine::thesis::{Settings, Vote},
    ui::link::Link,
};

const PREFERENCE: &str = "engine";

/// A preference and no policy, because the template engine's check applies either way.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Preference {
    dissertation: bool,
    settings: Settings,
}

type Training = Shared<LocalBoxFuture<'static, Result<()>>>;

#[derive(Clone, Copy)]
pub struct EngineChoice {
    pub dissertation: RwSignal<bool>,
    pub settings: RwSignal<Settings>,
    /// `None` while it trains.
    pub trained: RwSignal<Option<Result<()>>>,
    link: Link,
    vault: Vault,
    training: StoredValue<Option<Training>, LocalStorage>,
    /// Each person as the worker last got them.
    taught: StoredValue<HashMap<String, Arc<Person>>>,
}

impl EngineChoice {
    pub fn provide(vault: Vault) {
        let stored = Some(preferences::load::<Preference>(PREFERENCE))
            .filter(|stored| stored.settings.validate().is_ok())
            .unwrap_or_default();
        let choice = Self {
            dissertation: RwSignal::new(stored.dissertation),
            settings: RwSignal::new(stored.settings),
            trained: RwSignal::new(None),
            link: Link::new(Restart::WhenNeeded),
            vault,
            training: StoredValue::new_local(None),
            taught: StoredValue::default(),
        };
        provide_context(choice);
        // A worker that fails has forgotten everybody. It is taught again at the next attempt.
        choice.link.on_failure(move |_| {
            choice.taught.write_value().clear();
            choice.training.set_value(None);
        });
        Effect::new(move |before: Option<Preference>| {
            let now = Preference { dissertation: choice.dissertation.get(), settings: choice.settings.get() };
            if before.is_some_and(|before| before != now) {
                preferences::store(PREFERENCE, &now);
                choice.link.cancel();
                choice.taught.write_value().clear();
            }
            if now.dissertation {
                spawn_local(choice.retrain(vault.roster.people.get(), now.settings.clone()).map(drop));
            }
            now
        });
    }

    pub fn expect() -> Self {
        expect_context()
    }

    fn retrain(self, people: Vec<Arc<Person>>, settings: Settings) -> Training {
        let earlier = self.training.get_value();
        let training = async move {
            if let Some(earlier) = earlier {
                earlier.await.ok();
            }
            self.trained.set(None);
            let outcome = self.teach(people, settings).await;
            self.trained.set(Some(outcome.clone()));
            outcome
        };
        let training = training.boxed_local().shared();
        self.training.set_value(Some(training.clone()));
        training
    }

    async fn teach(self, people: Vec<Arc<Person>>, settings: Settings) -> Result<()> {
        let job = |person: &Person, recordings| Teach {
            id: person.id.clone(),
            simulated: person.simulated.is_some(),
            recordings,
            settings: settings.clone(),
        };
        let mut gone = self.taught.get_value();
        for person in people {
            if gone.remove(&person.id).is_none_or(|known| known.samples != person.samples) && self.is_wanted(&settings)
            {
                // Somebody whose recordings are damaged is left out, and so is never accepted.
                let recordings = self.vault.recordings_to_learn(&person.id).await.unwrap_or_default();
                self.link.run(job(&person, recordings)).await?;
                if self.is_wanted(&settings) {
                    self.taught.write_value().insert(person.id.clone(), person);
                }
            }
        }
        for (id, person) in gone {
            self.link.run(job(&person, Vec::new())).await?;
            self.taught.write_value().remove(&id);
        }
        if self.is_wanted(&settings) { self.link.run(Train(settings)).await } else { Ok(()) }
    }

    fn is_wanted(self, settings: &Settings) -> bool {
        self.dissertation.get_untracked() && *self.settings.read_untracked() == *settings
    }

    /// The classifier's vote for the person in question, if this engine is the chosen one.
    pub async fn vote(self, finding: &Finding) -> Result<Option<Vote>> {
        if !self.dissertation.get_untracked() {
            return Ok(None);
        }
        let anew = || self.retrain(self.vault.roster.people.get_untracked(), self.settings.get_untracked());
        self.training.get_value().unwrap_or_else(anew).await?;
        let (id, simulated) = (finding.decision.closest.clone(), finding.probe.source == Source::Simulated);
        let job = Classify {
            id,
            simulated,
            recording: finding.probe.recording.clone(),
            settings: self.settings.get_untracked(),
        };
        self.link.run(job).await.map(Some)
    }
}
