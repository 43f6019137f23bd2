//! What the encoder sees of a mean beat.

use wide::f32x4;

use super::beat::{R_INDEX, read_at};
use crate::signal::{
    RATE_HZ, samples_in,
    vector::{dot, mean},
};

/// Points taken from P, QRS and T, in that order. The slow waves need only every second sample.
const P_POINTS: usize = 23;
const QRS_POINTS: usize = 44;
const T_POINTS: usize = 45;
const POINTS: usize = P_POINTS + QRS_POINTS + T_POINTS;
/// The points and the steps between them, which change sign with the beat. The heart rate follows them.
pub const SIGNED: usize = 2 * POINTS - 1;
pub const INPUTS: usize = SIGNED + 1;

pub type Features = [f32; INPUTS];

/// Up to this many samples after R (60 ms) a beat does not change with the heart rate.
const RIGID_UNTIL: f32 = 17.0;
/// After that it is brought to this RR interval, supposing that it lengthens as this power of RR: between that at
/// rest and that after effort.
pub const STANDARD_RR_S: f32 = 0.8;
const WINDOW_EXPONENT: f32 = 0.6;
/// The beat before lasts until this share of RR ahead of R, and the next one starts this many samples ahead of its R.
pub const OWN_SHARE_BEFORE: f32 = 0.42;
const NEXT_BEAT_LEAD: f32 = 50.0;

/// When each point is taken, in samples after the middle of the QRS complex. None lies in a neighbouring beat.
fn times(rr_s: f32) -> [f32; POINTS] {
    let rr = rr_s * RATE_HZ as f32;
    let stretch = (rr_s / STANDARD_RR_S).powf(WINDOW_EXPONENT);
    let first = -(OWN_SHARE_BEFORE * rr).max(36.0);
    let last = (rr - NEXT_BEAT_LEAD).max(55.0);
    std::array::from_fn(|point| {
        let into_qrs = point as f32 - P_POINTS as f32;
        let time = -21.0 + into_qrs + into_qrs.min(0.0) + (into_qrs - QRS_POINTS as f32).max(0.0);
        stretched(time, stretch).max(first).min(last)
    })
}

/// The encoder's input. Gain and level carry nothing, and a negated beat gives exactly what [`turn_over`] does.
pub fn features(beat: &[f32], rr_s: f32) -> Features {
    let middle = qrs_middle(beat);
    let mut points = times(rr_s).map(|time| middle + time);
    read_at(beat, &mut points);
    let (level, base) = (mean(&points), mean(&points[P_POINTS - 3..P_POINTS + 2]));
    let centred = points.map(|point| point - level);
    let gain = 26.0 / dot(&centred, &centred).sqrt().max(1e-20);

    let mut features = [0.0; INPUTS];
    let (heights, steps) = features.split_at_mut(POINTS);
    heights.iter_mut().zip(points).for_each(|(height, point)| *height = gain * (point - base));
    steps.iter_mut().zip(points.windows(2)).for_each(|(step, pair)| *step = 2.5 * gain * (pair[1] - pair[0]));
    // Compression lets the small waves, which tell as much as R does, be seen beside it.
    for block in features.as_chunks_mut().0 {
        let values = f32x4::from_array(*block);
        *block = (values.abs() + (values * values + 1.0).sqrt()).ln().copysign(values).to_array();
    }
    features[POINTS..].iter_mut().for_each(|step| *step *= 0.7);
    features[SIGNED] = 3.0 * (rr_s / STANDARD_RR_S).ln();
    features
}

/// The level between P and the QRS complex.
pub fn pq_level(beat: &[f32]) -> f32 {
    mean(&beat[R_INDEX - 26..R_INDEX - 16])
}

/// Makes them the features of the same beat with the electrodes swapped.
pub fn turn_over(features: &mut Features) {
    features[..SIGNED].iter_mut().for_each(|value| *value = -*value);
}

/// A time in samples after R, when what follows the QRS complex lasts `stretch` times as long.
pub fn stretched(after_r: f32, stretch: f32) -> f32 {
    after_r + (after_r - RIGID_UNTIL).max(0.0) * (stretch - 1.0)
}

/// The centre of the QRS complex's squared slope, in samples after R. Unlike a peak it is the same either way up,
/// and it cannot jump from one wave to another of like size.
fn qrs_middle(beat: &[f32]) -> f32 {
    const REACH: usize = samples_in(145);
    /// A slope counts for less with its distance from the centre so far, and from this many samples on for nothing.
    const RADIUS: f32 = 30.0;
    let near = &beat[R_INDEX - REACH..=R_INDEX + REACH];
    let times: [f32; 2 * REACH] = std::array::from_fn(|index| index as f32 - REACH as f32 + 0.5);
    (0..3).fold(0.0, |middle, _| {
        let weights: [f32; 2 * REACH] = std::array::from_fn(|index| {
            (near[index + 1] - near[index]).powi(2) * (1.0 - ((times[index] - middle) / RADIUS).powi(2)).max(0.0)
        });
        dot(&weights, &times) / dot(&weights, &[1.0; 2 * REACH]).max(f32::MIN_POSITIVE)
    })
}

#[cfg(test)]
mod tests {
    use super::{super::beat::Curve, *};

    fn beat(waves: &[(f32, f32)]) -> Curve {
        let wave = |index: usize, (at, height): (f32, f32)| {
            height * (-((index as f32 - R_INDEX as f32 - at) / 3.0).powi(2)).exp()
        };
        std::array::from_fn(|index| waves.iter().map(|&one| wave(index, one)).sum())
    }

    fn agree(a: Features, b: Features) -> bool {
        a.iter().zip(b).all(|(a, b)| (a - b).abs() < 0.05)
    }

    #[test]
    fn a_beat_that_was_turned_over_and_aligned_on_s_gives_the_same_features() {
        let mut turned = features(&beat(&[(-8.0, -1.0), (0.0, 0.9), (62.0, -0.2)]), 0.8);
        turn_over(&mut turned);
        assert!(agree(turned, features(&beat(&[(0.0, 1.0), (8.0, -0.9), (70.0, 0.2)]), 0.8)));
    }

    #[test]
    fn the_neighbours_of_a_fast_beat_stay_out() {
        for rr_s in [0.33, 0.4, 0.5] {
            let rr = rr_s * RATE_HZ as f32;
            let among_others = beat(&[(-0.6 * rr, 0.8), (0.0, 1.0), (rr - 25.0, 0.2), (rr, 1.0)]);
            assert!(agree(features(&among_others, rr_s), features(&beat(&[(0.0, 1.0)]), rr_s)), "{rr_s}");
        }
    }
}
