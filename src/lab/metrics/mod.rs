//! Error rates. A refused probe is a miss and a rejected genuine attempt, and a tie for first place is a miss.

mod confusion;
mod curve;
mod pairs;
mod proportion;

pub use confusion::{Averages, Confusion};
pub use curve::{Curve, ErrorRates};
pub use pairs::Pairs;
pub use proportion::{Proportion, wilson};

use crate::signal::vector::argmax;

/// The index of the one highest score.
pub fn first_place(scores: &[f32]) -> Option<usize> {
    let best = argmax(scores.iter().copied());
    (scores.iter().filter(|&&score| score == scores[best]).count() == 1).then_some(best)
}

/// Probes, each scored against every enrolled person.
#[derive(Clone, Debug)]
pub struct Trials {
    confusion: Confusion,
    genuine: Vec<f32>,
    impostor: Vec<f32>,
}

impl Trials {
    pub fn new(people: usize) -> Self {
        Self { confusion: Confusion::new(people), genuine: Vec::new(), impostor: Vec::new() }
    }

    /// `truth` is `None` for someone who is not enrolled, and `scores` for a probe that was refused. A person
    /// beyond the end of `scores` is one whose enrolment failed.
    pub fn push(&mut self, truth: Option<usize>, scores: Option<Vec<f32>>) {
        let scores = scores.unwrap_or_default();
        if let Some(truth) = truth {
            self.confusion.count(truth, first_place(&scores));
            self.genuine.push(scores.get(truth).copied().unwrap_or(f32::NEG_INFINITY));
        }
        let others = scores.into_iter().enumerate().filter(|(person, _)| Some(*person) != truth);
        self.impostor.extend(others.map(|(_, score)| score));
    }

    /// How often an enrolled person's probe has them in first place.
    pub fn rank1(&self) -> Proportion {
        self.confusion.accuracy()
    }

    pub fn confusion(&self) -> &Confusion {
        &self.confusion
    }

    pub fn curve(&self) -> Curve {
        Curve::new(self.genuine.clone(), self.impostor.clone())
    }
}

#[cfg(test)]
mod tests;
