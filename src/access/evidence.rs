//! What the engines tell the door about one touch.

use serde::{Deserialize, Serialize};

use super::{recogniser::Candidate, replay::Fingerprint, ruling::Likeness, source::Source};
use crate::{Decision, engine::thesis::Vote};

/// A recording that has been scored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Evidence {
    pub source: Source,
    pub decision: Decision,
    /// What the dissertation's engine says of the closest person, where that engine is chosen.
    pub vote: Option<Vote>,
    /// The best first.
    pub near: Vec<Candidate>,
    pub fingerprint: Fingerprint,
    pub heart_rate_bpm: f32,
}

impl Evidence {
    /// The ids of everybody whom it could open for.
    pub fn people(&self) -> impl Iterator<Item = &String> {
        self.near.iter().map(|candidate| &candidate.id).chain([&self.decision.closest])
    }

    /// The id of the person whom it matches. The dissertation's engine can only take a match away.
    pub fn matched(&self) -> Option<&str> {
        let is_outvoted = self.vote.is_some_and(|vote| !vote.is_majority());
        self.decision.person().filter(|_| !is_outvoted)
    }

    pub fn likeness(&self, id: &str) -> Likeness {
        if self.matched() == Some(id) {
            Likeness::Match
        } else if self.near.iter().any(|candidate| candidate.id == id) {
            Likeness::Near
        } else {
            Likeness::Neither
        }
    }
}
