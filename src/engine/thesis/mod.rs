//! The dissertation's engine (Sabodashko, 2021): one classifier over all enrolled people, and a vote among beats.

mod chain;
pub mod parameters;
mod settings;

use std::collections::BTreeMap;

pub use chain::{Stages, prepare, prepare_trace, stages};
use serde::{Deserialize, Serialize};
pub use settings::{Preset, Settings, Warp};

use crate::{
    Error, ErrorKind, Result,
    learn::{
        Progress,
        classify::{Examples, TrainedClassifier},
        reduce::{Reducer, Reduction},
    },
    signal::{beats::Beats, vector::argmax},
};

/// A reducer and a classifier, trained on everyone enrolled. It always names one of them.
pub struct Engine {
    people: Vec<String>,
    reduction: Reduction,
    model: Box<dyn TrainedClassifier>,
}

/// What a recording's beats say about one person.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vote {
    /// The beats classified as this person.
    pub beats: usize,
    /// All of the recording's beats.
    pub of: usize,
    /// The share of the votes, from 0 to 1. The classifier's mean probability counts as one further beat, which
    /// orders people with equally many and never overturns a lead.
    pub score: f32,
}

impl Vote {
    /// Whether more than half of the beats agree.
    pub fn is_majority(&self) -> bool {
        2 * self.beats > self.of
    }
}

impl Engine {
    /// Trains on [`prepare`]d recordings, each with its person's name.
    pub fn train(enrolment: &[(&str, &Beats)], settings: &Settings, progress: &Progress) -> Result<Self> {
        settings.validate()?;
        let mut by_person = BTreeMap::<&str, Vec<&[f32]>>::new();
        for (person, beats) in enrolment.iter().filter(|(_, beats)| !beats.is_empty()) {
            by_person.entry(person).or_default().extend(beats.iter());
        }
        if by_person.is_empty() {
            return Err(Error::new(ErrorKind::Invalid, "nobody is enrolled", "enrol someone first"));
        }
        let people: Vec<String> = by_person.keys().map(|&person| person.to_owned()).collect();
        let labels: Vec<usize> =
            by_person.values().enumerate().flat_map(|(label, rows)| vec![label; rows.len()]).collect();
        let rows: Vec<&[f32]> = by_person.into_values().flatten().collect();

        let random = &mut settings.random();
        let reducing = if matches!(settings.reducer, Reducer::Ica | Reducer::Autoencoder) { 0.5 } else { 0.0 };
        let reduction =
            settings.reducer.fit(settings.components, &rows, &labels, random, &|done| progress(reducing * done));
        let features = reduction.apply(&rows);
        let examples = Examples { features: features.view(), labels: &labels, classes: people.len() };
        let model = settings.classifier.fit(examples, random, &|done| progress(reducing + (1.0 - reducing) * done));
        Ok(Self { people, reduction, model })
    }

    /// Everyone enrolled, sorted.
    pub fn people(&self) -> &[String] {
        &self.people
    }

    /// The vote for each of [`Self::people`].
    pub fn votes(&self, beats: &Beats) -> Vec<Vote> {
        let of = beats.len();
        let mut votes = vec![Vote { beats: 0, of, score: 0.0 }; self.people.len()];
        if beats.is_empty() {
            return votes;
        }
        let features = self.reduction.apply(&beats.rows());
        for probabilities in self.model.probabilities(features.view()).chunks(votes.len()) {
            votes[argmax(probabilities.iter().copied())].beats += 1;
            votes.iter_mut().zip(probabilities).for_each(|(vote, probability)| vote.score += probability);
        }
        for vote in &mut votes {
            vote.score = (vote.beats as f32 + vote.score / of as f32) / (of + 1) as f32;
        }
        votes
    }
}

#[cfg(test)]
mod tests;
