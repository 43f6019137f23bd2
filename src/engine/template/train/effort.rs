//! What effort does to a beat. The amounts are for an RR interval of 0.6 times the resting one.

use std::ops::Range;

use super::waves::{bump, rise, tabulate};
use crate::{
    engine::template::{
        beat::{LENGTH, MeanBeat, R_INDEX, Waveform, read_at},
        features::{OWN_SHARE_BEFORE, pq_level, stretched},
    },
    learn::exp,
    random::Random,
    signal::{
        RATE_HZ,
        vector::{add_scaled, subtract_mean, to_unit_length},
    },
};

/// A heart that is quicker than this is not at rest, so no effort is added.
pub const RESTING_RR_S: f32 = 0.55;
/// The share of the resting RR interval that is left after hard effort, and after any.
pub const HARD_EFFORT: Range<f32> = 0.48..0.75;
pub const ANY_EFFORT: Range<f32> = 0.48..0.9;

const MEASURED_RR_SHARE: f32 = 0.6;
/// The changes grow to so many times the measured ones, and no further.
const GREATEST_AMOUNT: f32 = 1.2;
const SHORTEST_RR_S: f32 = 0.33;
/// The mean and standard deviation of the power of RR that the T wave's time follows, as measured.
const T_EXPONENT_MEAN: f32 = 0.8;
const T_EXPONENT_SPREAD: f32 = 0.19;

/// A shape, and the mean and standard deviation of how much of it effort adds.
struct EffortChange {
    shape: Waveform,
    mean: f32,
    spread: f32,
}

impl EffortChange {
    /// The shape is over time, in samples after R.
    fn new(shape: fn(f32) -> f32, mean: f32, spread: f32) -> Self {
        Self { shape: tabulate(shape), mean, spread }
    }
}

pub struct Effort {
    /// To the logarithm of the gain.
    gains: [EffortChange; 4],
    /// In samples.
    shifts: [EffortChange; 1],
    levels: [EffortChange; 2],
}

impl Effort {
    pub fn new() -> Self {
        // Measured on people after climbing stairs.
        let r_shrinks = EffortChange::new(|t| bump(t, -0.5, 4.0), -0.3, 0.18);
        let s_deepens = EffortChange::new(|t| bump(t, 9.0, 4.0), 0.14, 0.24);
        let t_grows = EffortChange::new(|t| rise(t, 30.0, 6.0), 0.57, 0.31);
        // Supposed.
        let p_grows = EffortChange::new(|t| 1.0 - rise(t, -20.0, 2.0), 0.22, 0.25);
        let pr_shortens = EffortChange::new(|t| 1.0 - rise(t, -20.0, 3.0), -2.5, 2.0);
        let j_point_sinks = EffortChange::new(|t| bump(t, 18.0, 12.0), -0.008, 0.01);
        let s_comes_or_goes = EffortChange::new(|t| bump(t, 8.0, 3.5), 0.0, 0.02);
        Self {
            gains: [r_shrinks, s_deepens, t_grows, p_grows],
            shifts: [pr_shortens],
            levels: [j_point_sinks, s_comes_or_goes],
        }
    }

    /// A resting beat of unit length once effort has cut its RR interval to a share, its neighbours overlapping it;
    /// and that interval. `answer` draws standard normal numbers, which decide how this heart answers to effort.
    pub fn apply(
        &self,
        beat: &Waveform,
        resting_rr_s: f32,
        rr_share: f32,
        mut answer: impl FnMut() -> f32,
    ) -> (Waveform, f32) {
        let rr_s = (resting_rr_s * rr_share).max(SHORTEST_RR_S);
        let amount = rr_share.log(MEASURED_RR_SHARE).min(GREATEST_AMOUNT);
        let gain = total(&self.gains, amount, &mut answer);
        let shift = total(&self.shifts, amount, &mut answer);
        let level = total(&self.levels, amount, &mut answer);
        let t_exponent = (T_EXPONENT_MEAN + T_EXPONENT_SPREAD * answer()).clamp(0.3, 1.2);
        let stretch = (resting_rr_s / rr_s).powf(t_exponent);

        let mut times = tabulate(|t| stretched(t, stretch));
        add_scaled(&mut times, 1.0, &shift);
        let mut alone = times;
        read_at(beat, &mut alone);
        let own_shares = own_shares(&times, resting_rr_s);
        for (index, value) in alone.iter_mut().enumerate() {
            *value = *value * exp(gain[index]) * own_shares[index] + level[index];
        }
        (among_neighbours(&alone, rr_s), rr_s)
    }

    /// A mean beat as it might be after hard effort, unless its heart is not at rest.
    pub fn hard(&self, resting: &MeanBeat, random: &mut Random) -> Option<MeanBeat> {
        let rr_share = random.within(HARD_EFFORT);
        let own_answer = random.fork();
        if resting.rr_s <= RESTING_RR_S {
            return None;
        }
        let exerted = |beat: &[f32]| {
            let level = pq_level(beat);
            let levelled = std::array::from_fn(|index| beat[index] - level);
            let mut answer = own_answer.clone();
            let (mut beat, rr_s) = self.apply(&levelled, resting.rr_s, rr_share, || answer.normal());
            subtract_mean(&mut beat);
            to_unit_length(&mut beat);
            (beat.to_vec(), rr_s)
        };
        let (beat, rr_s) = exerted(&resting.beat);
        let (of_half, _) = exerted(&resting.of_half);
        Some(MeanBeat { beat, of_half, rr_s, beats: resting.beats })
    }
}

fn total(changes: &[EffortChange], amount: f32, answer: &mut impl FnMut() -> f32) -> Waveform {
    let mut total = [0.0; LENGTH];
    for EffortChange { shape, mean, spread } in changes {
        add_scaled(&mut total, amount * (mean + spread * answer()), shape);
    }
    total
}

/// How much of what was recorded at each time is the beat itself. The neighbours that it had at rest fade out.
fn own_shares(times: &Waveform, resting_rr_s: f32) -> Waveform {
    const FADE_IN: f32 = 12.0;
    const FADE_OUT: f32 = 20.0;
    let rr_samples = resting_rr_s * RATE_HZ as f32;
    let start = -(OWN_SHARE_BEFORE * rr_samples).min(R_INDEX as f32);
    let end = (rr_samples - 60.0).clamp(70.0, (LENGTH - R_INDEX) as f32);
    times.map(|time| {
        let faded_in = (time - start) / FADE_IN;
        let not_faded_out = (end - time) / FADE_OUT;
        faded_in.min(not_faded_out).clamp(0.0, 1.0)
    })
}

/// The beat with a copy of itself one interval before, and another one interval after.
fn among_neighbours(alone: &Waveform, rr_s: f32) -> Waveform {
    let rr_samples = ((rr_s * RATE_HZ as f32) as usize).min(LENGTH);
    let mut together = *alone;
    add_scaled(&mut together[rr_samples..], 1.0, alone);
    add_scaled(&mut together, 1.0, &alone[rr_samples..]);
    together
}
