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
    let mut vectors = Vec::with_capacity(population.len() * DIMENSIONS);
    for &beat in population {
        vectors.extend(encoder.encode(&encoder.turned_upright(beat)));
    }
    let map = whitening(matrix(&vectors, DIMENSIONS).mapv(f64::from).view());

    // The last layer has a row for each of its inputs, and one of biases.
    let rows = encoder.identity.shapes().last().map_or(0, |(inputs, _)| inputs + 1);
    let start = encoder.identity.parameters.len() - rows * DIMENSIONS;
    let last_layer = &mut encoder.identity.parameters[start..];
    let whitened = matrix(last_layer, DIMENSIONS).dot(&map);
    for (parameter, value) in last_layer.iter_mut().zip(&whitened) {
        *parameter = *value;
    }
}

/// Symmetric, so that the outputs stay of like size.
fn whitening(outputs: ArrayView2<f64>) -> Array2<f32> {
    let Eigen { values, vectors } = symmetric_eigen(outputs.t().dot(&outputs).view());
    let added = SHRINKAGE * values.sum() / DIMENSIONS as f64;
    let scales = values.mapv(|variance| (added / (variance + added)).sqrt());
    (&vectors.t() * &scales).dot(&vectors).mapv(|weight| weight as f32)
}
