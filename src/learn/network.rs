//! A dense network with a linear last layer. Its parameters are one slice, which is all that optimisers need.

use std::ops::Range;

use super::{
    Activation,
    product::{add_product, matrix, multiply},
};
use crate::{
    random::Random,
    signal::vector::{add_scaled, dot},
};

#[derive(Clone, Debug)]
pub struct Network {
    layers: Vec<DenseLayer>,
    activation: Activation,
    /// For each layer a row of weights for each input, then the biases.
    pub parameters: Vec<f32>,
}

/// Where a layer's parameters are.
#[derive(Clone, Debug)]
struct DenseLayer {
    inputs: usize,
    outputs: usize,
    weights: Range<usize>,
    biases: Range<usize>,
    /// Whether its input is added to its output.
    residual: bool,
}

/// Everything that one batch leaves behind. It is reused from batch to batch, so that training does not allocate.
pub struct Pass {
    /// The input, then each layer's output; a row an example.
    values: Vec<Vec<f32>>,
    /// The derivative of each of `values` by its unit's input.
    slopes: Vec<Vec<f32>>,
    /// The derivative of the loss by the input of each unit of `values`.
    errors: Vec<Vec<f32>>,
    /// The derivative of the loss by a residual layer's output, which goes round that layer too.
    bypassing: Vec<f32>,
    pub gradient: Vec<f32>,
}

/// Silences hidden units at random while training.
pub struct Dropout {
    /// Each example takes a stretch of these from a random place, which is far cheaper than a draw for each unit.
    factors: Vec<f32>,
    random: Random,
}

impl Network {
    /// Starts from Glorot's uniform weights. `hidden` has the width of each hidden layer.
    pub fn new(inputs: usize, hidden: &[usize], outputs: usize, activation: Activation, random: &mut Random) -> Self {
        let mut network = Self::blank(inputs, hidden, outputs, activation);
        for layer in &network.layers {
            let bound = (6.0 / (layer.inputs + layer.outputs) as f32).sqrt();
            network.parameters[layer.weights.clone()].fill_with(|| random.uniform(-bound, bound));
        }
        network
    }

    /// With every parameter zero, for stored ones to be read into.
    pub fn blank(inputs: usize, hidden: &[usize], outputs: usize, activation: Activation) -> Self {
        let widths = [&[inputs], hidden, &[outputs]].concat();
        let (mut layers, mut size) = (Vec::new(), 0);
        for pair in widths.windows(2) {
            let (inputs, outputs) = (pair[0], pair[1]);
            let weights = size..size + inputs * outputs;
            size = weights.end + outputs;
            layers.push(DenseLayer { inputs, outputs, biases: weights.end..size, weights, residual: false });
        }
        Self { layers, activation, parameters: vec![0.0; size] }
    }

    /// Makes each layer between two hidden layers of one width add its input to its output.
    #[must_use]
    pub fn with_residuals(mut self) -> Self {
        let hidden = self.layers.len() - 1;
        self.layers[..hidden].iter_mut().skip(1).for_each(|layer| layer.residual = layer.inputs == layer.outputs);
        self
    }

    /// Each layer's inputs and outputs, in the order of the parameters.
    pub fn shapes(&self) -> impl Iterator<Item = (usize, usize)> + use<'_> {
        self.layers.iter().map(|layer| (layer.inputs, layer.outputs))
    }

    /// Each layer's weights, then its biases.
    pub fn groups(&mut self) -> Vec<&mut [f32]> {
        let sizes = self.layers.iter().flat_map(|layer| [layer.weights.len(), layer.biases.len()]);
        let mut rest = self.parameters.as_mut_slice();
        sizes.filter_map(|size| rest.split_off_mut(..size)).collect()
    }

    /// The outputs for one row, several times sooner than [`predict`](Self::predict) gives them.
    pub fn predict_one(&self, row: &[f32]) -> Vec<f32> {
        let (mut values, mut slopes) = (row.to_vec(), Vec::new());
        for (index, layer) in self.layers.iter().enumerate() {
            let mut sums = self.parameters[layer.biases.clone()].to_vec();
            add_product(&mut sums, &values, &self.parameters[layer.weights.clone()]);
            if index + 1 < self.layers.len() {
                slopes.resize(sums.len(), 0.0);
                self.activation.apply(&mut sums, &mut slopes);
            }
            if layer.residual {
                add_scaled(&mut sums, 1.0, &values);
            }
            values = sums;
        }
        values
    }

    /// The outputs for `rows`, one row after another.
    pub fn predict(&self, rows: &[&[f32]]) -> Vec<f32> {
        let mut pass = Pass::new(self);
        self.forward(rows.iter().copied(), &mut pass, None);
        pass.values.pop().unwrap_or_default()
    }

    /// Drops all but the first `layers`.
    pub(super) fn truncate(&mut self, layers: usize) {
        self.layers.truncate(layers);
        self.parameters.truncate(self.layers[layers - 1].biases.end);
    }

    pub(super) fn outputs(&self) -> usize {
        self.layers[self.layers.len() - 1].outputs
    }

    pub fn forward<'a>(&self, rows: impl Iterator<Item = &'a [f32]>, pass: &mut Pass, dropout: Option<&mut Dropout>) {
        pass.values[0].clear();
        rows.for_each(|row| pass.values[0].extend_from_slice(row));
        self.propagate(pass, dropout);
    }

    fn propagate(&self, pass: &mut Pass, mut dropout: Option<&mut Dropout>) {
        let rows = pass.values[0].len() / self.layers[0].inputs;
        for (index, layer) in self.layers.iter().enumerate() {
            let (before, after) = pass.values.split_at_mut(index + 1);
            let (values, slopes) = (&mut after[0], &mut pass.slopes[index + 1]);
            values.resize(rows * layer.outputs, 0.0);
            let weights = matrix(&self.parameters[layer.weights.clone()], layer.outputs);
            multiply(matrix(&before[index], layer.inputs), weights, values);
            values
                .chunks_mut(layer.outputs)
                .for_each(|row| add_scaled(row, 1.0, &self.parameters[layer.biases.clone()]));
            if index + 1 < self.layers.len() {
                slopes.resize(values.len(), 0.0);
                self.activation.apply(values, slopes);
                if let Some(dropout) = &mut dropout {
                    dropout.apply(values, slopes, layer.outputs);
                }
            }
            if layer.residual {
                add_scaled(values, 1.0, &before[index]);
            }
        }
    }

    /// Finds the gradient, once the output's errors are set.
    pub fn backward(&self, pass: &mut Pass) {
        for (index, layer) in self.layers.iter().enumerate().rev() {
            let errors = &pass.errors[index + 1];
            let inputs = matrix(&pass.values[index], layer.inputs);
            multiply(inputs.t(), matrix(errors, layer.outputs), &mut pass.gradient[layer.weights.clone()]);
            let by_bias = &mut pass.gradient[layer.biases.clone()];
            by_bias.fill(0.0);
            errors.chunks(layer.outputs).for_each(|row| add_scaled(by_bias, 1.0, row));
            if index > 0 {
                self.pass_errors_down(index, pass);
            }
        }
    }

    /// The derivative of the loss by the network's input, once the output's errors are set.
    pub(super) fn input_errors<'a>(&self, pass: &'a mut Pass) -> &'a [f32] {
        (0..self.layers.len()).rev().for_each(|index| self.pass_errors_down(index, pass));
        &pass.errors[0]
    }

    fn pass_errors_down(&self, index: usize, pass: &mut Pass) {
        let layer = &self.layers[index];
        let (below, above) = pass.errors.split_at_mut(index + 1);
        below[index].resize(pass.values[index].len(), 0.0);
        let weights = matrix(&self.parameters[layer.weights.clone()], layer.outputs);
        multiply(matrix(&above[0], layer.outputs), weights.t(), &mut below[index]);
        if layer.residual {
            add_scaled(&mut below[index], 1.0, &pass.bypassing);
        }
        if index > 0 && self.layers[index - 1].residual {
            pass.bypassing.clone_from(&below[index]);
        }
        // The input has no slopes, which leaves its errors as they are.
        scale(&mut below[index], &pass.slopes[index]);
    }

    /// Adds the gradient of `l1 * |w| + l2 * w^2 / 2`, summed over the weights.
    pub(super) fn penalise(&self, l1: f32, l2: f32, gradient: &mut [f32]) {
        for layer in &self.layers {
            let weights = &self.parameters[layer.weights.clone()];
            for (slope, &weight) in gradient[layer.weights.clone()].iter_mut().zip(weights) {
                *slope += l1.copysign(weight) + l2 * weight;
            }
        }
    }

    pub(super) fn squared_weights(&self) -> f32 {
        let weights = self.layers.iter().map(|layer| &self.parameters[layer.weights.clone()]);
        weights.map(|weights| dot(weights, weights)).sum()
    }
}

impl Pass {
    pub fn new(network: &Network) -> Self {
        let empty = vec![Vec::new(); network.layers.len() + 1];
        let gradient = vec![0.0; network.parameters.len()];
        Self { values: empty.clone(), slopes: empty.clone(), errors: empty, bypassing: Vec::new(), gradient }
    }

    /// The batch's input and output, and room for the derivative of the loss by that output.
    pub fn ends(&mut self) -> (&[f32], &[f32], &mut [f32]) {
        let last = self.values.len() - 1;
        self.errors[last].resize(self.values[last].len(), 0.0);
        (&self.values[0], &self.values[last], &mut self.errors[last])
    }
}

impl Dropout {
    const PLACES: usize = 4096;

    pub fn new(rate: f32, widest_layer: usize, mut random: Random) -> Self {
        let draw = |_| if random.chance(rate) { 0.0 } else { 1.0 / (1.0 - rate) };
        Self { factors: (0..Self::PLACES + widest_layer).map(draw).collect(), random }
    }

    fn apply(&mut self, values: &mut [f32], slopes: &mut [f32], width: usize) {
        for (values, slopes) in values.chunks_mut(width).zip(slopes.chunks_mut(width)) {
            let factors = &self.factors[self.random.below(Self::PLACES)..];
            scale(values, factors);
            scale(slopes, factors);
        }
    }
}

fn scale(values: &mut [f32], factors: &[f32]) {
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::fixtures::assert_gradient;

    #[test]
    fn the_gradient_matches_finite_differences_with_dropout_residuals_and_penalties() {
        let (l1, l2) = (0.02, 0.1);
        for activation in Activation::ALL {
            let mut network = Network::new(3, &[5, 4, 4, 4], 2, activation, &mut Random::new(2)).with_residuals();
            // Zero biases would sit on ReLU's corner wherever a whole layer is silent.
            network.parameters.iter_mut().for_each(|parameter| *parameter += 0.1f32.copysign(*parameter));
            assert_gradient(&network.parameters.clone(), &mut |parameters, gradient| {
                network.parameters.copy_from_slice(parameters);
                let (mut pass, mut dropout) = (Pass::new(&network), Dropout::new(0.2, 5, Random::new(3)));
                let rows = [[0.5, -1.0, 2.0].as_slice(), &[1.5, 0.3, -0.7]];
                network.forward(rows.into_iter(), &mut pass, Some(&mut dropout));
                let (_, output, errors) = pass.ends();
                errors.iter_mut().zip(output).for_each(|(error, y)| *error = y / 10.0);
                let loss = output.iter().map(|y| y * y / 20.0).sum::<f32>();
                network.backward(&mut pass);
                network.penalise(l1, l2, &mut pass.gradient);
                gradient.copy_from_slice(&pass.gradient);
                let weights = network.layers.iter().flat_map(|layer| &parameters[layer.weights.clone()]);
                loss + l1 * weights.map(|w| w.abs()).sum::<f32>() + l2 * network.squared_weights() / 2.0
            });
        }
    }

    #[test]
    fn one_row_gives_what_it_does_in_a_batch() {
        let mut random = Random::new(5);
        let mut network = Network::new(9, &[70, 70, 32], 3, Activation::Relu, &mut random).with_residuals();
        network.parameters.iter_mut().for_each(|parameter| *parameter += 0.01);
        let row: Vec<f32> = (0..9).map(|_| random.normal()).collect();
        let (alone, in_a_batch) = (network.predict_one(&row), network.predict(&[&row]));
        assert!(alone.len() == 3 && alone.iter().zip(in_a_batch).all(|(a, b)| (a - b).abs() < 1e-5));
    }

    #[test]
    fn dropout_silences_its_share_and_keeps_the_mean() {
        let (mut values, mut slopes) = (vec![1.0; 10_000], vec![1.0; 10_000]);
        Dropout::new(0.25, 100, Random::new(4)).apply(&mut values, &mut slopes, 100);
        assert!((2200..2800).contains(&values.iter().filter(|&&value| value == 0.0).count()));
        assert!((values.iter().sum::<f32>() / 10_000.0 - 1.0).abs() < 0.04);
    }
}
