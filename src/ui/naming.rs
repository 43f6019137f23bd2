//! Finding out who a recording is, in the names that the administrator may see.

use leptos::prelude::*;

use super::{engine::EngineChoice, guard::Vault};
use crate::{
    Answer, Result, Score, SecurityLevel,
    access::{Forecast, Person, Source},
    browser::{
        jobs::{
            matching::Finding,
            naming::{Name, Naming},
            recordings::Prepared,
        },
        now,
    },
};

/// One of the closest people.
pub struct ClosePerson {
    pub name: String,
    pub score: Score,
    pub beat: Vec<f32>,
}

/// Who a recording is, and what the door would do with it.
pub struct Named {
    pub answer: Answer,
    /// The best first. There is at least one.
    pub closest: Vec<ClosePerson>,
    /// See [`Ranking::overall`](crate::Ranking::overall).
    pub overall: Score,
    /// How many people it was compared with.
    pub compared: usize,
    pub level: SecurityLevel,
    pub forecast: Forecast,
    /// The name of the person who is enrolled with this very recording.
    pub enrolled_as: Option<String>,
}

impl Named {
    /// `claim` is the id of the person whose name would be given at the door.
    pub async fn find(vault: Vault, engine: EngineChoice, probe: &Prepared, claim: Option<String>) -> Result<Self> {
        let level = untrack(|| vault.policy()).unwrap_or_default().level;
        let Naming { ranking, compared, enrolled_beats, as_touch } =
            vault.link().run(Name { probe: probe.clone(), claim, level }).await?;
        let forecast = match as_touch {
            Some(finding) => forecast(vault, engine, &finding).await?,
            None => Forecast::Shut,
        };

        let mut closest = Vec::new();
        let mut enrolled_as = None;
        for ((id, score), beat) in ranking.people.into_iter().zip(enrolled_beats) {
            let person = vault.person(&id);
            let name = person.as_ref().map_or("somebody who was deleted", |person| &person.name).to_owned();
            if person.is_some_and(|person| person.is_replayed_by(&probe.fingerprint)) {
                enrolled_as.get_or_insert_with(|| name.clone());
            }
            closest.push(ClosePerson { name, score, beat });
        }
        let (answer, overall) = (ranking.answer, ranking.overall);
        Ok(Self { answer, closest, overall, compared, level, forecast, enrolled_as })
    }

    pub fn best(&self) -> &ClosePerson {
        &self.closest[0]
    }
}

async fn forecast(vault: Vault, engine: EngineChoice, finding: &Finding) -> Result<Forecast> {
    let evidence = finding.evidence(engine.vote(finding).await?);
    let people: Vec<_> = evidence.people().filter_map(|id| vault.person(id)).collect();
    let people: Vec<&Person> = people.iter().map(AsRef::as_ref).collect();
    let weekly_misses = untrack(|| vault.policy()).unwrap_or_default().weekly_misses;
    let is_wary = vault.ledger.read_untracked().misses.wariness(weekly_misses, now()).is_some();
    // Simulated hearts have a door of their own, which is never wary.
    Ok(Forecast::of(&evidence, &people, is_wary && evidence.source != Source::Simulated))
}
