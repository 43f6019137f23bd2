//! What effort does to a beat. The amounts are for an RR interval of 0.6 times the resting one.

use super::waves::{bump, rise, tabulate};
use crate::{
    engine::template::{
        beat::{Curve, LENGTH, R_INDEX, read_at},
        features::{OWN_SHARE_BEFORE, stretched},
    },
    learn::exp,
    signal::{RATE_HZ, vector::add_scaled},
};

const MEASURED_RR_SHARE: f32 = 0.6;
const SHORTEST_RR_S: f32 = 0.33;

/// A shape over time in samples after R, and the mean and standard deviation of how much of it is added.
type Change = (fn(f32) -> f32, f32, f32);

/// To the logarithm of the gain: R, S and T as measured on people after climbing stairs, and P as supposed.
const GAINS: [Change; 4] = [
    (|t| bump(t, -0.5, 4.0), -0.3, 0.18),
    (|t| bump(t, 9.0, 4.0), 0.14, 0.24),
    (|t| rise(t, 30.0, 6.0), 0.57, 0.31),
    (|t| 1.0 - rise(t, -20.0, 2.0), 0.22, 0.25),
];
/// Measured too: the mean and standard deviation of the power of RR that the T wave's time follows.
const T_EXPONENT: [f32; 2] = [0.8, 0.19];
/// Supposed: PR shortens by some samples, the J point sinks, and an S wave may appear or go.
const SHIFTS: [Change; 1] = [(|t| 1.0 - rise(t, -20.0, 3.0), -2.5, 2.0)];
const LEVELS: [Change; 2] = [(|t| bump(t, 18.0, 12.0), -0.008, 0.01), (|t| bump(t, 8.0, 3.5), 0.0, 0.02)];

/// The changes, tabulated: gains, shifts and levels.
pub struct Effort([Vec<(Curve, f32, f32)>; 3]);

impl Effort {
    pub fn new() -> Self {
        let table =
            |kind: &[Change]| kind.iter().map(|&(shape, mean, spread)| (tabulate(shape), mean, spread)).collect();
        Self([table(&GAINS), table(&SHIFTS), table(&LEVELS)])
    }

    /// A resting beat of unit length once effort has cut its RR interval to a `share`, its neighbours overlapping it;
    /// and that interval. `normal` draws how this heart answers to effort.
    pub fn apply(&self, beat: &Curve, resting_rr_s: f32, share: f32, mut normal: impl FnMut() -> f32) -> (Curve, f32) {
        let (rr_s, amount) = ((resting_rr_s * share).max(SHORTEST_RR_S), share.log(MEASURED_RR_SHARE).min(1.2));
        let [gain, shift, level] = self.0.each_ref().map(|changes| {
            let mut total = [0.0; LENGTH];
            for (curve, mean, spread) in changes {
                add_scaled(&mut total, amount * (mean + spread * normal()), curve);
            }
            total
        });
        let stretch = (resting_rr_s / rr_s).powf((T_EXPONENT[0] + T_EXPONENT[1] * normal()).clamp(0.3, 1.2));
        let mut times = tabulate(|t| stretched(t, stretch));
        add_scaled(&mut times, 1.0, &shift);
        let mut alone = times;
        read_at(beat, &mut alone);

        // The neighbours that the beat had at rest fade out, and those at the new interval are added.
        let resting_rr = resting_rr_s * RATE_HZ as f32;
        let first = -(OWN_SHARE_BEFORE * resting_rr).min(R_INDEX as f32);
        let last = (resting_rr - 60.0).clamp(70.0, (LENGTH - R_INDEX) as f32);
        for (index, value) in alone.iter_mut().enumerate() {
            let own = ((times[index] - first) / 12.0).min((last - times[index]) / 20.0).clamp(0.0, 1.0);
            *value = *value * exp(gain[index]) * own + level[index];
        }
        let (rr, mut among_others) = (((rr_s * RATE_HZ as f32) as usize).min(LENGTH), alone);
        add_scaled(&mut among_others[rr..], 1.0, &alone);
        add_scaled(&mut among_others, 1.0, &alone[rr..]);
        (among_others, rr_s)
    }
}
