//! One recording's mean beat.

use wide::f32x4;

use crate::signal::{
    Analysis, samples_in,
    vector::{add_scaled, dot, interpolate, median, slope, subtract_mean, summit, to_unit_length, window},
};

/// A beat runs from 300 ms before R to 500 ms after it.
pub const R_INDEX: usize = samples_in(300);
pub const LENGTH: usize = R_INDEX + samples_in(500);

/// A beat's values, or one value for each of its samples.
pub type Curve = [f32; LENGTH];

const QRS_REACH: usize = samples_in(50);
const LARGEST_LAG: usize = 3;

/// What a template is made from.
#[derive(Clone)]
pub struct MeanBeat {
    /// At unit length.
    pub beat: Vec<f32>,
    /// The mean of every second beat, which tells how noisy `beat` is.
    pub of_half: Vec<f32>,
    pub rr_s: f32,
    pub beats: usize,
}

impl MeanBeat {
    pub fn of(analysis: &Analysis) -> Self {
        let beats = cut(&analysis.filtered, &places(analysis));
        let beats: Vec<&[f32]> = beats.iter().map(Vec::as_slice).collect();
        let mean = |beats: &[&[f32]]| {
            let mut mean = weighted_mean(beats, &weights(beats));
            to_unit_length(&mut mean);
            mean
        };
        let half: Vec<&[f32]> = beats.iter().copied().step_by(2).collect();
        Self { beat: mean(&beats), of_half: mean(&half), rr_s: analysis.rr_s, beats: beats.len() }
    }
}

/// Where the dominant beats' R peaks are, aligned to a fraction of a sample with their mean QRS complex.
pub fn places(analysis: &Analysis) -> Vec<f32> {
    let (signal, peaks) = (&analysis.filtered, analysis.dominant_beats());
    let qrs_slopes = |at: usize, reach: usize| slope(&window(signal, at, reach, 2 * reach + 1));
    let mut typical = vec![0.0; 2 * QRS_REACH + 1];
    for &at in &peaks {
        let mut qrs = qrs_slopes(at, QRS_REACH);
        to_unit_length(&mut qrs);
        add_scaled(&mut typical, 1.0, &qrs);
    }
    let place = |&at: &usize| {
        let near = qrs_slopes(at, QRS_REACH + LARGEST_LAG);
        let fits: Vec<f32> = near.windows(typical.len()).map(|qrs| dot(qrs, &typical)).collect();
        at as f32 + summit(&fits) - LARGEST_LAG as f32
    };
    peaks.iter().map(place).collect()
}

/// The beats whose R peaks are at `places`, each of mean 0.
pub fn cut(signal: &[f32], places: &[f32]) -> Vec<Vec<f32>> {
    let beat = |&place: &f32| {
        let wide = window(signal, place as usize, R_INDEX + 1, LENGTH + 3);
        let mut beat = vec![0.0; LENGTH];
        for tap in 0..4 {
            let mut impulse = [0.0; 4];
            impulse[tap] = 1.0;
            add_scaled(&mut beat, interpolate(&impulse, 1.0 + place.fract()), &wide[tap..]);
        }
        subtract_mean(&mut beat);
        beat
    };
    places.iter().map(beat).collect()
}

/// How much each beat counts: less with its distance from the others, and far ones not at all.
pub fn weights(beats: &[impl AsRef<[f32]>]) -> Vec<f32> {
    let mut weights = vec![1.0; beats.len()];
    for _round in 0..3 {
        let mean = weighted_mean(beats, &weights);
        let squared_distance = |beat: &[f32]| {
            let mut difference = [0.0; LENGTH];
            difference.iter_mut().zip(beat).zip(&mean).for_each(|((difference, a), b)| *difference = a - b);
            dot(&difference, &difference)
        };
        let distances: Vec<f32> = beats.iter().map(|beat| squared_distance(beat.as_ref())).collect();
        let usual = median(distances.iter().copied()).max(f32::MIN_POSITIVE);
        for (weight, distance) in weights.iter_mut().zip(distances) {
            *weight = if distance > 9.0 * usual { 0.0 } else { 1.0 / (1.0 + distance / usual) };
        }
    }
    weights
}

pub fn weighted_mean(beats: &[impl AsRef<[f32]>], weights: &[f32]) -> Vec<f32> {
    let total: f32 = weights.iter().sum();
    let mut mean = vec![0.0; LENGTH];
    for (beat, weight) in beats.iter().zip(weights) {
        add_scaled(&mut mean, weight / total, beat.as_ref());
    }
    mean
}

/// Reads a beat at `times`, which are in samples after R, and leaves the values in their place. As
/// [`interpolate`], but in steps that vectorise: training does little else with its beats.
pub fn read_at<const N: usize>(beat: &[f32], times: &mut [f32; N]) {
    let mut padded = [beat[LENGTH - 1]; LENGTH + 3];
    padded[0] = beat[0];
    padded[1..=LENGTH].copy_from_slice(beat);
    for times in times.chunks_mut(4) {
        let places = f32x4::from_array(std::array::from_fn(|lane| times.get(lane).copied().unwrap_or(0.0)));
        let places = (places + R_INDEX as f32).fast_max(f32x4::ZERO).fast_min(f32x4::splat((LENGTH - 1) as f32));
        let whole = places.fast_trunc_int();
        let t = places - whole.round_float();
        let taps =
            whole.to_array().map(|at| f32x4::from_array(std::array::from_fn(|tap| padded[at as usize..][..4][tap])));
        let [a, b, c, d] = f32x4::transpose(taps);
        let values = b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)));
        times.iter_mut().zip(values.to_array()).for_each(|(time, value)| *time = value);
    }
}
