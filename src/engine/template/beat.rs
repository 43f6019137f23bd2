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
pub type Waveform = [f32; LENGTH];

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
        let half: Vec<&[f32]> = beats.iter().copied().step_by(2).collect();
        Self { beat: unit_mean(&beats), of_half: unit_mean(&half), rr_s: analysis.rr_s, beats: beats.len() }
    }
}

fn unit_mean(beats: &[&[f32]]) -> Vec<f32> {
    let mut mean = weighted_mean(beats, &weights(beats));
    to_unit_length(&mut mean);
    mean
}

/// Where the dominant beats' R peaks are, aligned to a fraction of a sample with their mean QRS complex.
pub fn places(analysis: &Analysis) -> Vec<f32> {
    let signal = &analysis.filtered;
    let peaks = analysis.dominant_beats();
    let mut typical_qrs = vec![0.0; 2 * QRS_REACH + 1];
    for &peak in &peaks {
        let mut qrs = slopes_around(signal, peak, QRS_REACH);
        to_unit_length(&mut qrs);
        add_scaled(&mut typical_qrs, 1.0, &qrs);
    }
    peaks.iter().map(|&peak| best_fit(signal, peak, &typical_qrs)).collect()
}

fn slopes_around(signal: &[f32], peak: usize, reach: usize) -> Vec<f32> {
    slope(&window(signal, peak, reach, 2 * reach + 1))
}

/// The place near a peak at which the signal is most like the typical QRS complex.
fn best_fit(signal: &[f32], peak: usize, typical_qrs: &[f32]) -> f32 {
    let near = slopes_around(signal, peak, QRS_REACH + LARGEST_LAG);
    let fit_at_each_lag: Vec<f32> = near.windows(typical_qrs.len()).map(|qrs| dot(qrs, typical_qrs)).collect();
    peak as f32 + summit(&fit_at_each_lag) - LARGEST_LAG as f32
}

/// The beats whose R peaks are at `places`, each of mean 0.
pub fn cut(signal: &[f32], places: &[f32]) -> Vec<Vec<f32>> {
    places.iter().map(|&place| cut_one(signal, place)).collect()
}

/// A place lies between samples, so each value is interpolated from the four samples around it. The weights of those
/// four are the same all along the beat, and are found once.
fn cut_one(signal: &[f32], place: f32) -> Vec<f32> {
    let wide = window(signal, place as usize, R_INDEX + 1, LENGTH + 3);
    let mut beat = vec![0.0; LENGTH];
    for tap in 0..4 {
        let mut impulse = [0.0; 4];
        impulse[tap] = 1.0;
        let weight = interpolate(&impulse, 1.0 + place.fract());
        add_scaled(&mut beat, weight, &wide[tap..]);
    }
    subtract_mean(&mut beat);
    beat
}

/// How much each beat counts: less with its distance from the others, and far ones not at all.
pub fn weights(beats: &[impl AsRef<[f32]>]) -> Vec<f32> {
    /// A beat is far at three times the usual distance, and the distances here are squared.
    const FAR: f32 = 9.0;
    let mut weights = vec![1.0; beats.len()];
    // Far beats pull the mean towards themselves, so it is taken again without them.
    for _round in 0..3 {
        let mean = weighted_mean(beats, &weights);
        let distances: Vec<f32> = beats.iter().map(|beat| squared_distance(beat.as_ref(), &mean)).collect();
        let usual = median(distances.iter().copied()).max(f32::MIN_POSITIVE);
        for (weight, distance) in weights.iter_mut().zip(distances) {
            *weight = if distance > FAR * usual { 0.0 } else { 1.0 / (1.0 + distance / usual) };
        }
    }
    weights
}

fn squared_distance(beat: &[f32], other: &[f32]) -> f32 {
    let mut differences = [0.0; LENGTH];
    for (difference, (ours, theirs)) in differences.iter_mut().zip(beat.iter().zip(other)) {
        *difference = ours - theirs;
    }
    dot(&differences, &differences)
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
    // The cubic needs one sample before a place and two after it, so the ends are repeated.
    let mut padded = [beat[LENGTH - 1]; LENGTH + 3];
    padded[0] = beat[0];
    padded[1..=LENGTH].copy_from_slice(beat);
    let last_place = f32x4::splat((LENGTH - 1) as f32);

    for times in times.chunks_mut(4) {
        let four_times = f32x4::from_array(std::array::from_fn(|lane| times.get(lane).copied().unwrap_or(0.0)));
        let places = (four_times + R_INDEX as f32).fast_max(f32x4::ZERO).fast_min(last_place);
        let indices = places.fast_trunc_int();
        let fractions = places - indices.round_float();
        let neighbours = indices.to_array().map(|index| four_from(&padded[index as usize..]));
        let values = catmull_rom(f32x4::transpose(neighbours), fractions);
        for (time, value) in times.iter_mut().zip(values.to_array()) {
            *time = value;
        }
    }
}

#[inline(always)]
fn four_from(values: &[f32]) -> f32x4 {
    let four = &values[..4];
    f32x4::from_array([four[0], four[1], four[2], four[3]])
}

/// The cubic through four samples in a row, at a share `t` of the way from the second to the third.
#[inline(always)]
fn catmull_rom([a, b, c, d]: [f32x4; 4], t: f32x4) -> f32x4 {
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}
