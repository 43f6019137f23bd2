//! Mains hum that slow sampling has folded into the heart's own band. Beats line up on it, and strangers look alike.

use super::{Filter, RATE_HZ, resample};
use crate::recording::MIN_RATE_HZ;

const MAINS_HZ: [f64; 2] = [50.0, 60.0];
/// From this rate on, either mains folds to 40 Hz or more, which the cleaning filter weakens.
const FOLDS_UNDER_HZ: f64 = 100.0;
/// Hum has this many times the power that lies [`BESIDE_HZ`] to either side of it.
const PROMINENCE: f32 = 3.0;
const BESIDE_HZ: f64 = 1.5;

/// The signal at [`RATE_HZ`], without folded hum. A notch rings alike in everybody, so none is used without need.
pub fn at_working_rate(signal: &[f32], sampled_hz: f64) -> Vec<f32> {
    let mut signal = resample(signal, sampled_hz, RATE_HZ);
    let is_slow = (MIN_RATE_HZ..FOLDS_UNDER_HZ).contains(&sampled_hz);
    for folded_hz in MAINS_HZ.map(|mains_hz| sampled_hz - mains_hz).into_iter().filter(|_| is_slow) {
        let beside = power_at(&signal, folded_hz - BESIDE_HZ).midpoint(power_at(&signal, folded_hz + BESIDE_HZ));
        if power_at(&signal, folded_hz) > PROMINENCE * beside {
            signal = Filter::notch(folded_hz).zero_phase(&signal);
        }
    }
    signal
}

/// Without the first and last half second, in which the notch settles.
fn power_at(signal: &[f32], hz: f64) -> f32 {
    let settling = RATE_HZ as usize / 2;
    let taken_out = signal.iter().zip(Filter::notch(hz).zero_phase(signal)).map(|(all, rest)| (all - rest).powi(2));
    taken_out.take(signal.len().saturating_sub(settling)).skip(settling).sum()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::{Recording, signal::at_the_lowest_rate};

    #[test]
    fn either_mains_is_taken_out_and_a_clean_signal_is_left_alone() {
        let clean = at_the_lowest_rate(&Recording::simulated(1, 0)).unwrap().samples().to_vec();
        let (low, high) = crate::signal::vector::extremes(&clean);
        for mains_hz in MAINS_HZ {
            let hum = |at: u32| (high - low) * (TAU * mains_hz * f64::from(at) / MIN_RATE_HZ).sin() as f32;
            let humming: Vec<f32> = clean.iter().zip(0..).map(|(sample, at)| sample + hum(at)).collect();
            let left = power_at(&at_working_rate(&humming, MIN_RATE_HZ), MIN_RATE_HZ - mains_hz);
            assert!(left < 0.01 * power_at(&resample(&humming, MIN_RATE_HZ, RATE_HZ), MIN_RATE_HZ - mains_hz));
        }
        let mut random = crate::random::Random::new(1);
        let noise: Vec<f32> = (0..2400).map(|_| random.normal()).collect();
        assert_eq!(at_working_rate(&noise, MIN_RATE_HZ), resample(&noise, MIN_RATE_HZ, RATE_HZ));
    }
}
