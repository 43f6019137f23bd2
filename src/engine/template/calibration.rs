//! From a distance to a false-match rate. `train/calibrate.rs` fits it.

use serde::{Deserialize, Serialize};

use super::score::Score;
use crate::signal::vector::dot;

pub const TERMS: usize = 4;
/// The scores at which the strangers' closeness is kept. Past the ends the nearest piece goes on.
pub const KNOTS: [f64; 7] = [0.05, 0.3, 1.0, 1.5, 2.0, 3.0, 4.0];
/// The share of an allowance for blur that is asked at each knot. Every security level has all of it. A score that
/// only earns the question for a PIN has a little less, or a poor sensor would shut more owners out altogether.
const ALLOWANCE_SHARES: [f32; KNOTS.len()] = [0.9, 0.9, 0.9, 0.95, 1.0, 1.0, 1.0];

/// A probe against one person.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub distance: f32,
    /// What makes strangers come nearer or stay further: a common shape, two fast hearts, very different heart rates,
    /// and the number of recordings enrolled.
    pub terms: [f32; TERMS],
    /// The mean of both sides' [blur](super::blur).
    pub blur: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Calibration {
    /// What each term takes from the closeness.
    pub weights: [f32; TERMS],
    /// The closeness that strangers of the worst group reach at each of the [`KNOTS`]. It rises.
    pub reached: [f32; KNOTS.len()],
}

impl Calibration {
    /// For a sensor on which strangers come closer by this much.
    pub fn with_allowance(&self, allowance: f32) -> Self {
        let reached = std::array::from_fn(|knot| self.reached[knot] + allowance * ALLOWANCE_SHARES[knot]);
        Self { reached, ..*self }
    }

    /// It rises as the distance falls, and is corrected for what makes any stranger come nearer.
    pub fn closeness(&self, trial: &Trial) -> f32 {
        -trial.distance.ln() - dot(&self.weights, &trial.terms)
    }

    pub fn score(&self, trial: &Trial) -> Score {
        let closeness = self.closeness(trial);
        let upper = self.reached.partition_point(|&reached| reached < closeness).clamp(1, KNOTS.len() - 1);
        let lower = upper - 1;
        let share = (closeness - self.reached[lower]) / (self.reached[upper] - self.reached[lower]);
        Score::new(KNOTS[lower] + f64::from(share) * (KNOTS[upper] - KNOTS[lower]))
    }
}
