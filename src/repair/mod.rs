//! Mending artefacts in a recording's beats from its other beats.

mod discard;
mod neural;
mod statistical;

use std::{ops::Range, sync::OnceLock};

use serde::{Deserialize, Serialize};
pub use statistical::Rule;

use crate::{
    learn::{autoencoder::Autoencoder, choice},
    random::Random,
    signal::beats::Beats,
};

/// With fewer beats there is no telling which one strays.
const LEAST_BEATS: usize = 3;

choice! {
    /// A way to deal with artefacts.
    RepairMethod {
        None = "none", "no repair";
        Discard = "discard", "discard";
        Statistical = "statistical", "statistical";
        Window = "window", "autoencoder with window";
        Reconstruction = "autoencoder", "autoencoder reconstruction";
        Adversarial = "adversarial", "adversarial";
    }
}

impl RepairMethod {
    /// Whether it trains a network on each recording.
    pub fn is_neural(self) -> bool {
        matches!(self, Self::Window | Self::Reconstruction | Self::Adversarial)
    }
}

/// The chosen method, and the parameters of every method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repair {
    pub method: RepairMethod,
    /// A beat is discarded beyond this many times the median distance from the mean beat.
    pub cutoff: f32,
    /// Samples replaced together.
    pub window: usize,
    pub rule: Rule,
    pub gain: f32,
    /// At each position, reconstruction errors above this quantile are flagged.
    pub quantile: f32,
    pub autoencoder: Autoencoder,
    /// The weight of the discriminator's loss beside the squared error.
    pub adversary: f32,
}

impl Default for Repair {
    fn default() -> Self {
        Self {
            method: RepairMethod::Statistical,
            cutoff: 1.5,
            window: 5,
            rule: Rule::Program,
            gain: 5.0,
            quantile: 0.8,
            autoencoder: Autoencoder::default(),
            adversary: 0.1,
        }
    }
}

/// A part of a beat that was replaced.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReplacedWindow {
    pub beat: usize,
    pub samples: Range<usize>,
}

/// Beats after repair. `windows` and `discarded` count beats as they were before it.
#[derive(Clone, Debug)]
pub struct Repaired {
    pub beats: Beats,
    pub windows: Vec<ReplacedWindow>,
    pub discarded: Vec<usize>,
}

impl Repair {
    pub fn apply(&self, beats: &Beats, random: &mut Random) -> Repaired {
        self.apply_reusing(beats, random, &OnceLock::new())
    }

    /// Keeps the network's output in `reconstruction`, or takes it from there: a search over windows and quantiles
    /// then trains once.
    pub fn apply_reusing(&self, beats: &Beats, random: &mut Random, reconstruction: &OnceLock<Beats>) -> Repaired {
        let mut reconstructed = || reconstruction.get_or_init(|| self.reconstruct(beats, random));
        match if beats.len() < LEAST_BEATS { RepairMethod::None } else { self.method } {
            RepairMethod::None => Repaired::untouched(beats),
            RepairMethod::Discard => discard::apply(beats, self.cutoff),
            RepairMethod::Statistical => statistical::apply(beats, self.window, self.rule, self.gain),
            RepairMethod::Window => self.mend_windows(beats, reconstructed()),
            RepairMethod::Reconstruction | RepairMethod::Adversarial => neural::replace_whole(reconstructed().clone()),
        }
    }
}

impl Repaired {
    fn untouched(beats: &Beats) -> Self {
        Self { beats: beats.clone(), windows: Vec::new(), discarded: Vec::new() }
    }

    /// Notes a replaced part, joining it to the last one where they touch.
    fn mark(&mut self, beat: usize, samples: Range<usize>) {
        match self.windows.last_mut() {
            Some(last) if last.beat == beat && last.samples.end >= samples.start => last.samples.end = samples.end,
            _ => self.windows.push(ReplacedWindow { beat, samples }),
        }
    }
}

/// The squared difference of two beats at each position.
fn squared_errors<'a>(beat: &'a [f32], reference: &'a [f32]) -> impl Iterator<Item = f32> + 'a {
    beat.iter().zip(reference).map(|(x, reference)| (x - reference) * (x - reference))
}

#[cfg(test)]
mod tests;
