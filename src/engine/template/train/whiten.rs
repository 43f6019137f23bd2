//! Whitening the encoder's output.
//!
//! It was trained on made-up people, who vary more than real ones do. Real people lie along a few directions,
//! and shrinking those lets the others count.

use ndarray::{Array2, ArrayView2};

use crate::{
    engine::template::{encoder::Encoder, features::Features, vector::DIMENSIONS},
    learn::{Eigen, matrix, symmetric_eigen},
};

/// The share of the mean variance that is added in every direction, so that the faintest are not blown up.
const SHRINKAGE: f64 = 1.0;

/// Folds the map into the network's last layer.
pub fn whiten(encoder: &mut Encoder, population: &[Features]) {
    let vectors: Vec<f32> = population.iter().flat_map(|beat| encoder.encode(&encoder.turned_upright(*beat))).collect();
    let map = whitening(matrix(&vectors, DIMENSIONS).mapv(f64::from).view());
    let last_rows = encoder.identity.shapes().last().map_or(0, |(inputs, _)| inputs + 1);
    let parameters = &mut encoder.identity.parameters;
    let start = parameters.len() - last_rows * DIMENSIONS;
    let whitened = matrix(&parameters[start..], DIMENSIONS).dot(&map);
    parameters[start..].iter_mut().zip(&whitened).for_each(|(parameter, value)| *parameter = *value);
}

/// Symmetric, so that the outputs stay of like size.
fn whitening(outputs: ArrayView2<f64>) -> Array2<f32> {
    let Eigen { values, vectors } = symmetric_eigen(outputs.t().dot(&outputs).view());
    let added = SHRINKAGE * values.sum() / DIMENSIONS as f64;
    let scales = values.mapv(|variance| (added / (variance + added)).sqrt());
    (&vectors.t() * &scales).dot(&vectors).mapv(|weight| weight as f32)
}
