//! Telling a replayed capture from a new one of the same heart.
//!
//! Two captures of one person share the beat's shape but not its accidents: the exact intervals, and the noise by
//! which each beat differs from the next. Those are kept, without level or scale.

use serde::{Deserialize, Serialize};

use crate::signal::{
    Analysis, samples_in,
    vector::{add_scaled, dot, interpolate, subtract_mean, summit, to_unit_length},
};

/// The noise is read in bins over the ST segment and T wave.
const FIRST_BIN: usize = samples_in(80);
const BIN_SAMPLES: usize = 4;
const BINS: usize = 20;
/// Intervals agree within this many samples, which allows for a rate that is measured 1% off.
const INTERVAL_SLACK: u16 = 4;
/// An overlap counts from this many intervals, or nearly the whole of a shorter capture.
const OVERLAP: usize = 5;
const LEAST_OVERLAP: usize = 3;
const SAME_NOISE: f32 = 0.85;

/// One interval, and how the beat after it differs from the beat before.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct BeatToBeat {
    interval: u16,
    change: [i8; BINS],
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Fingerprint(Vec<BeatToBeat>);

impl Fingerprint {
    pub fn of(analysis: &Analysis) -> Self {
        // R is placed between samples, or the T wave's slope would turn the rounding into noise of its own.
        let bins = |&at: &usize| -> [f32; BINS] {
            let nudge = summit(&analysis.filtered[at - 1..=at + 1]);
            std::array::from_fn(|bin| {
                let start = (at - 1 + FIRST_BIN + bin * BIN_SAMPLES) as f32 + nudge;
                (0..BIN_SAMPLES).map(|offset| interpolate(&analysis.filtered, start + offset as f32)).sum()
            })
        };
        let mut ramp: [f32; BINS] = std::array::from_fn(|index| index as f32);
        subtract_mean(&mut ramp);
        to_unit_length(&mut ramp);
        let beat_to_beat = |(pair, bins): (&[usize], &[[f32; BINS]])| {
            // Without level and tilt, which breathing makes alike in any two captures.
            let mut change: [f32; BINS] = std::array::from_fn(|index| bins[1][index] - bins[0][index]);
            subtract_mean(&mut change);
            let tilt = dot(&change, &ramp);
            add_scaled(&mut change, -tilt, &ramp);
            to_unit_length(&mut change);
            BeatToBeat {
                interval: pair[1].abs_diff(pair[0]) as u16,
                change: change.map(|value| (127.0 * value).round() as i8),
            }
        };
        let beats = analysis.whole_beats();
        let binned: Vec<_> = beats.iter().map(bins).collect();
        Self(beats.windows(2).zip(binned.windows(2)).map(beat_to_beat).collect())
    }

    /// Whether the two share a stretch of signal, wherever it lies in each.
    pub fn repeats(&self, other: &Self) -> bool {
        let length = self.0.len().min(other.0.len()).saturating_sub(1).clamp(LEAST_OVERLAP, OVERLAP);
        self.0.windows(length).any(|ours| other.0.windows(length).any(|theirs| same(ours, theirs)))
    }
}

fn same(ours: &[BeatToBeat], theirs: &[BeatToBeat]) -> bool {
    let pairs = || ours.iter().zip(theirs);
    let likeness = |(a, b): (&BeatToBeat, &BeatToBeat)| {
        a.change.iter().zip(b.change).map(|(&a, b)| f32::from(a) * f32::from(b)).sum::<f32>() / (127.0 * 127.0)
    };
    pairs().all(|(a, b)| a.interval.abs_diff(b.interval) <= INTERVAL_SLACK)
        && pairs().map(likeness).sum::<f32>() > SAME_NOISE * ours.len() as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Recording,
        recording::simulator,
        signal::{analyse, resample},
    };

    fn of(recording: &Recording) -> Fingerprint {
        Fingerprint::of(&analyse(recording).unwrap())
    }

    #[test]
    fn a_copy_is_a_replay_however_it_is_moved_or_scaled() {
        for person in 0..10 {
            let original = simulator::recording(person, 0);
            let rescaled: Vec<f32> = original.samples().iter().map(|value| (500.0 - 310.0 * value).round()).collect();
            let copies = [
                original.excerpt(2.3..7.9),
                Recording::new(resample(&rescaled, 277.0, 360.0), 360.0).unwrap().excerpt(0.4..9.0),
                Recording::new(rescaled, 279.0).unwrap(),
            ];
            assert_eq!(copies.map(|copy| of(&copy).repeats(&of(&original))), [true; 3], "person {person}");
            assert!((1..10).all(|take| !of(&simulator::recording(person, take)).repeats(&of(&original))));
        }
    }

    #[cfg(not(target_arch = "wasm32"))]
    #[test]
    fn new_real_recordings_of_one_person_are_no_replays() {
        let Some(data) = crate::real_data::folder() else { return };
        for name in ["lbds-random", "heartprint-next-session"] {
            let protocol = crate::lab::protocol::Protocol::open(&data.join(format!("protocols/{name}.csv"))).unwrap();
            let read = |row| protocol.recording(row).unwrap();
            let all: Vec<_> =
                protocol.rows.iter().map(|row| (row, read(row))).map(|(row, r)| (row, of(&r), r)).collect();
            for (row, _, recording) in &all {
                let Ok(start) = analyse(&recording.excerpt(0.0..5.0)) else { continue };
                let repeated = all.iter().filter(|(_, whole, _)| Fingerprint::of(&start).repeats(whole));
                let others: Vec<_> =
                    repeated.map(|(other, ..)| &other.path).filter(|&path| *path != row.path).collect();
                assert!(others.is_empty(), "{} repeats {others:?}", row.path);
            }
        }
    }

    #[test]
    fn a_copy_is_a_replay_on_a_wandering_baseline_too() {
        for person in 0..10 {
            let original = simulator::recording(person, 0);
            let (low, high) = crate::signal::vector::extremes(original.samples());
            let wander = |(value, at): (&f32, u16)| value + 0.3 * (high - low) * (f32::from(at) / 100.0).sin();
            let copy = Recording::new(original.samples().iter().zip(0..).map(wander).collect(), 277.0).unwrap();
            assert!(of(&copy).repeats(&of(&original)), "person {person}");
        }
    }
}
