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

/// However fast the heart, the points may reach so many samples before and after the middle of the QRS complex.
const LEAST_REACH_BEFORE: f32 = 36.0;
const LEAST_REACH_AFTER: f32 = 55.0;
/// When the first point of the QRS complex is taken, in samples after its middle.
const QRS_START: f32 = -21.0;

/// The length that the points are scaled to. It decides how much [`compress`] flattens the R wave.
const POINTS_LENGTH: f32 = 26.0;
/// These bring the steps, before and after compression, and the heart rate to about the size of the heights.
const STEP_GAIN: f32 = 2.5;
const COMPRESSED_STEP_GAIN: f32 = 0.7;
const RATE_GAIN: f32 = 3.0;

/// When each point is taken, in samples after the middle of the QRS complex. None lies in a neighbouring beat.
fn times(rr_s: f32) -> [f32; POINTS] {
    let rr_samples = rr_s * RATE_HZ as f32;
    let stretch = (rr_s / STANDARD_RR_S).powf(WINDOW_EXPONENT);
    let earliest = -(OWN_SHARE_BEFORE * rr_samples).max(LEAST_REACH_BEFORE);
    let latest = (rr_samples - NEXT_BEAT_LEAD).max(LEAST_REACH_AFTER);
    std::array::from_fn(|point| {
        let into_qrs = point as f32 - P_POINTS as f32;
        // Outside the QRS complex the points lie two samples apart, so each one there counts twice.
        let before_qrs = into_qrs.min(0.0);
        let after_qrs = (into_qrs - QRS_POINTS as f32).max(0.0);
        let time = QRS_START + into_qrs + before_qrs + after_qrs;
        stretched(time, stretch).max(earliest).min(latest)
    })
}

/// The encoder's input. Gain and level carry nothing, and a negated beat gives exactly what [`turn_over`] does.
pub fn features(beat: &[f32], rr_s: f32) -> Features {
    let middle = qrs_middle(beat);
    let mut points = times(rr_s).map(|time| middle + time);
    read_at(beat, &mut points);

    let level = mean(&points);
    let centred = points.map(|point| point - level);
    let gain = POINTS_LENGTH / dot(&centred, &centred).sqrt().max(1e-20);
    let level_before_qrs = mean(&points[P_POINTS - 3..P_POINTS + 2]);

    let mut features = [0.0; INPUTS];
    let (heights, steps) = features.split_at_mut(POINTS);
    for (height, point) in heights.iter_mut().zip(points) {
        *height = gain * (point - level_before_qrs);
    }
    for (step, pair) in steps.iter_mut().zip(points.windows(2)) {
        *step = STEP_GAIN * gain * (pair[1] - pair[0]);
    }
    compress(&mut features);
    for step in &mut features[POINTS..SIGNED] {
        *step *= COMPRESSED_STEP_GAIN;
    }
    features[SIGNED] = RATE_GAIN * (rr_s / STANDARD_RR_S).ln();
    features
}

/// The inverse hyperbolic sine of each value. It lets the small waves, which tell as much as R does, be seen beside it.
fn compress(features: &mut Features) {
    let (blocks, _) = features.as_chunks_mut();
    for block in blocks {
        let values = f32x4::from_array(*block);
        let sizes = (values.abs() + (values * values + 1.0).sqrt()).ln();
        *block = sizes.copysign(values).to_array();
    }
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
    let mut middle = 0.0;
    for _round in 0..3 {
        let weights: [f32; 2 * REACH] = std::array::from_fn(|index| {
            let slope = near[index + 1] - near[index];
            let distance = (times[index] - middle) / RADIUS;
            let nearness = (1.0 - distance.powi(2)).max(0.0);
            slope.powi(2) * nearness
        });
        let total_weight = dot(&weights, &[1.0; 2 * REACH]).max(f32::MIN_POSITIVE);
        middle = dot(&weights, &times) / total_weight;
    }
    middle
}

#[cfg(test)]
mod tests {
    use super::{super::beat::Waveform, *};

    fn beat(waves: &[(f32, f32)]) -> Waveform {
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
