//! The contrastive loss: each beat must pick its partner out of the batch.

use ndarray::Axis;
use wide::f32x4;

use crate::{
    learn::{exp, matrix, multiply},
    signal::vector::{add_scaled, dot, to_unit_length},
};

/// How the odds of picking a beat fall with its cosine distance `d`: as `(1 + d / knee)` to the minus `power`.
#[derive(Clone, Copy)]
pub struct Falloff {
    pub knee: f32,
    pub power: f32,
}

impl Falloff {
    /// The number of cosines is a multiple of four.
    fn odds(self, cosines: &[f32]) -> Vec<f32> {
        let mut log_odds = cosines.to_vec();
        let (blocks, _) = log_odds.as_chunks_mut();
        for block in blocks {
            let distances = 1.0 - f32x4::from_array(*block);
            *block = (-self.power * (1.0 + distances / self.knee).ln()).to_array();
        }
        log_odds.into_iter().map(exp).collect()
    }

    /// By the cosine.
    fn slope_of_log_odds(self, cosine: f32) -> f32 {
        self.power / (self.knee + 1.0 - cosine)
    }
}

/// This share of a beat's rivals are the whole batch's and not its own, since one threshold must serve everybody.
const COMMON_RIVALS: f32 = 0.5;
/// Added to the chance of picking the partner. It caps the loss of a pair that is two people under one name.
const LEAST_CHANCE: f32 = 0.01;

/// The mean cross-entropy of picking the partner, both ways. Its gradient by the `outputs` is written to `errors`.
///
/// An output is a row of `width`, and partners are half the rows apart. The number of pairs is even.
pub fn loss(outputs: &[f32], width: usize, falloff: Falloff, errors: &mut [f32]) -> f32 {
    let mut units = outputs.to_vec();
    let lengths: Vec<f32> = units.chunks_mut(width).map(to_unit_length).collect();
    let beats = lengths.len();
    let pairs = beats / 2;

    // Each table has a row for each first day and a column for each second day, so partners lie on its diagonal.
    let (first_days, second_days) = matrix(&units, width).split_at(Axis(0), pairs);
    let mut cosines = vec![0.0; pairs * pairs];
    multiply(first_days, second_days.t(), &mut cosines);
    let mut table = falloff.odds(&cosines);
    let total = odds_to_slopes(&mut table, pairs);
    for (slope, cosine) in table.iter_mut().zip(cosines) {
        *slope *= falloff.slope_of_log_odds(cosine);
    }

    let by_cosine = matrix(&table, pairs);
    let (by_first_days, by_second_days) = errors.split_at_mut(pairs * width);
    multiply(by_cosine, second_days, by_first_days);
    multiply(by_cosine.t(), first_days, by_second_days);
    for ((error, unit), length) in errors.chunks_mut(width).zip(units.chunks(width)).zip(lengths) {
        // An output's length changes nothing, so the part of the slope that lies along it goes.
        add_scaled(error, -dot(error, unit), unit);
        let scale = (length * beats as f32).recip();
        for value in error {
            *value *= scale;
        }
    }
    total / beats as f32
}

/// Gives the summed loss, and replaces each of the odds with that sum's slope by its logarithm.
fn odds_to_slopes(odds: &mut [f32], pairs: usize) -> f32 {
    let diagonal = odds.iter_mut().step_by(pairs + 1);
    let partners: Vec<f32> = diagonal.map(std::mem::take).collect();
    let rivals_in_row = matrix(odds, pairs).sum_axis(Axis(1));
    let rivals_in_column = matrix(odds, pairs).sum_axis(Axis(0));
    let usual_rivals = rivals_in_row.sum() / pairs as f32;

    let mut total = 0.0;
    // The slopes by the logarithm of each partner's odds, by any rival's odds, and by those of one row or column.
    let mut by_partner = vec![0.0; pairs];
    let mut by_any_rival = 0.0;
    let mut by_row = vec![0.0; pairs];
    let mut by_column = vec![0.0; pairs];
    for (own_rivals, by_own_rival) in [(rivals_in_row, &mut by_row), (rivals_in_column, &mut by_column)] {
        for pair in 0..pairs {
            let all = partners[pair] + (1.0 - COMMON_RIVALS) * own_rivals[pair] + COMMON_RIVALS * usual_rivals;
            let chance = partners[pair] / all;
            let trust = chance / (chance + LEAST_CHANCE);
            total -= (chance + LEAST_CHANCE).ln();
            by_partner[pair] -= trust * (1.0 - chance);
            by_any_rival += trust * COMMON_RIVALS / (all * pairs as f32);
            by_own_rival[pair] = trust * (1.0 - COMMON_RIVALS) / all;
        }
    }

    for (pair, row) in odds.chunks_mut(pairs).enumerate() {
        let by_rival_in_row = by_any_rival + by_row[pair];
        for (odds, by_column) in row.iter_mut().zip(&by_column) {
            *odds *= by_rival_in_row + by_column;
        }
        row[pair] = by_partner[pair];
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_gradient_matches_finite_differences() {
        let (mut random, falloff) = (Random::new(1), Falloff { knee: 0.5, power: 8.0 });
        let outputs: Vec<f32> = (0..40).map(|_| 1.0 + 0.4 * random.normal()).collect();
        let (mut errors, mut unused) = ([0.0; 40], [0.0; 40]);
        loss(&outputs, 5, falloff, &mut errors);
        assert!(errors.iter().any(|slope| slope.abs() > 0.1));
        for (index, slope) in errors.into_iter().enumerate() {
            let [below, above] = [-2e-3, 2e-3].map(|step| {
                let mut moved = outputs.clone();
                moved[index] += step;
                loss(&moved, 5, falloff, &mut unused)
            });
            assert!(((above - below) / 4e-3 - slope).abs() < 2e-3, "output {index}");
        }
    }
}
