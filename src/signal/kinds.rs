//! Sorting beats by the shape of their QRS complex, to find the kind that the heart mostly makes.
//!
//! An extra beat that starts in the ventricles has a shape of its own. It is no noise, but it is not the beat by
//! which a person is known either.

use super::{
    qrs::WIDEST_REACH,
    samples_in,
    vector::{argmax, around, dot, quantile, to_unit_length, window},
};

pub const QRS_REACH: usize = samples_in(58);
const QRS_LENGTH: usize = 2 * QRS_REACH + 1;
/// How far a detection may be from where the others of its shape are.
const USUAL_LAG: usize = samples_in(36);
/// A complex whose [`Fit::distance`] from a kind is under this is of that kind, however clean the recording.
const ALIKE: f32 = 0.25;
/// In noise it may be this many times as far as the closer ones are.
const NOISE_ALLOWANCE: f32 = 4.0;
/// A kind with this share of the time has no rival.
const CLEAR_MAJORITY: f32 = 0.7;
/// Enough beats to know the typical one; it bounds the work on a long recording.
const SAMPLE_BEATS: usize = 64;

/// How a detection fits a kind of beat.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// Where it fits best, as the place of the kind's steepest point.
    pub centre: usize,
    /// The energy of the difference in slope, over the geometric mean of the two energies.
    pub distance: f32,
    pub is_of_kind: bool,
}

/// At most [`SAMPLE_BEATS`] of the items, evenly spread.
pub fn spread_over<T: Copy>(items: &[T]) -> impl Iterator<Item = T> {
    items.iter().copied().step_by(items.len().div_ceil(SAMPLE_BEATS).max(1))
}

/// How each detection fits the dominant kind.
pub fn fit_dominant(detections: &[usize], slopes: &[f32]) -> Vec<Fit> {
    let steepest = |&at: &usize| {
        let near = around(at, samples_in(50), slopes.len());
        near.start + argmax(slopes[near].iter().map(|slope| slope.abs()))
    };
    let centres: Vec<usize> = detections.iter().map(steepest).collect();
    let commonest = fit_commonest(&centres, &centres, slopes);
    let share = time_share(&commonest);
    let others: Vec<usize> =
        centres.iter().zip(&commonest).filter(|(_, fit)| !fit.is_of_kind).map(|(&at, _)| at).collect();
    if share >= CLEAR_MAJORITY || others.len() < 2 {
        return commonest;
    }
    let rival = fit_commonest(&others, &centres, slopes);
    let is_distinct = rival.iter().zip(&commonest).all(|(a, b)| !(a.is_of_kind && b.is_of_kind));
    if is_distinct && time_share(&rival) > share { rival } else { commonest }
}

/// The share of the time that is spent waiting for a beat of the kind. Extra beats come early, so even where every
/// second beat is one they have less than half.
fn time_share(fits: &[Fit]) -> f32 {
    let wait = |pair: &[Fit]| pair[1].centre.abs_diff(pair[0].centre) as f32;
    let mean_wait = |of_kind: bool| {
        let waits = fits.windows(2).filter(|pair| pair[1].is_of_kind == of_kind).map(wait);
        let (count, total) = waits.fold((0.0_f32, 0.0), |(count, total), wait| (count + 1.0, total + wait));
        total / count.max(1.0) * fits.iter().filter(|fit| fit.is_of_kind == of_kind).count() as f32
    };
    mean_wait(true) / (mean_wait(true) + mean_wait(false)).max(1.0)
}

/// Fits all `centres` to the most typical complex among the `candidates`.
fn fit_commonest(candidates: &[usize], centres: &[usize], slopes: &[f32]) -> Vec<Fit> {
    let candidates: Vec<usize> = spread_over(candidates).collect();
    let complex = |&at: &usize| window(slopes, at, QRS_REACH, QRS_LENGTH);
    let mut shapes: Vec<Vec<f32>> = candidates.iter().map(complex).collect();
    for shape in &mut shapes {
        to_unit_length(shape);
    }
    let kinship = shapes
        .iter()
        .map(|shape| shapes.iter().map(|other| dot(&shape[..QRS_LENGTH], &other[..QRS_LENGTH]).max(0.0)).sum());
    let Some(model) = candidates.get(argmax(kinship)).map(complex) else { return Vec::new() };

    let best_fit = |&at: &usize| {
        let near = fit(&model, at, USUAL_LAG, slopes);
        // The steepest point of a wide complex can be on either flank.
        let far = (near.distance > ALIKE).then(|| fit(&model, at, WIDEST_REACH, slopes));
        far.filter(|far| far.distance < ALIKE).unwrap_or(near)
    };
    let mut fits: Vec<Fit> = centres.iter().map(best_fit).collect();
    // The model's own distance of nothing says nothing of the noise.
    let distances = fits.iter().map(|fit| fit.distance).filter(|&distance| distance > 1e-4);
    let limit = (NOISE_ALLOWANCE * quantile(distances, 0.2)).max(ALIKE);
    fits.iter_mut().for_each(|fit| fit.is_of_kind = fit.distance <= limit);
    fits
}

fn fit(model: &[f32], at: usize, largest_lag: usize, slopes: &[f32]) -> Fit {
    let near = window(slopes, at, QRS_REACH + largest_lag, QRS_LENGTH + 2 * largest_lag);
    let lag = argmax(near.windows(QRS_LENGTH).map(|complex| dot(complex, &model[..QRS_LENGTH])));
    let complex = &near[lag..][..QRS_LENGTH];
    let (own, models) = (dot(complex, complex), dot(model, model));
    let distance = (own + models - 2.0 * dot(complex, model)) / (own.sqrt() * models.sqrt()).max(f32::MIN_POSITIVE);
    Fit { centre: (at + lag).saturating_sub(largest_lag), distance, is_of_kind: false }
}
