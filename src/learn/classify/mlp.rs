//! A multilayer perceptron trained on cross-entropy, with scikit-learn's batch size, penalty and stopping rule.

use std::sync::Mutex;

use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

use super::{Examples, TrainedClassifier};
use crate::{
    learn::{
        Activation, Adam, Network, Progress, activation::softmax, choice, lbfgs, network::Pass, optimiser::Sgd,
        scatter::rows_of,
    },
    parallel,
    random::Random,
    signal::vector::add_scaled,
};

const BATCH: usize = 200;
/// A batch is split this many ways for threads. It is fixed so that results do not depend on the machine.
const SHARDS: usize = 2;
/// Training stops after more epochs than this in a row that gain less than the tolerance.
const PATIENCE: usize = 10;

choice! {
    /// The optimiser.
    Solver {
        Adam = "adam", "Adam";
        Sgd = "sgd", "SGD";
        Lbfgs = "lbfgs", "L-BFGS";
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mlp {
    /// The width of each hidden layer.
    pub layers: Vec<usize>,
    pub activation: Activation,
    pub solver: Solver,
    pub l2: f32,
    pub learning_rate: f32,
    /// The most passes over the examples; for L-BFGS, the most iterations.
    pub epochs: usize,
    pub tolerance: f32,
    /// Adam's guard against dividing by zero.
    pub epsilon: f32,
}

impl Default for Mlp {
    fn default() -> Self {
        Self {
            layers: vec![256, 128],
            activation: Activation::Tanh,
            solver: Solver::Adam,
            l2: 1e-4,
            learning_rate: 1e-3,
            epochs: 200,
            tolerance: 1e-5,
            epsilon: 1e-8,
        }
    }
}

type Example<'a> = (&'a [f32], usize);

impl Mlp {
    pub(super) fn fit(&self, examples: Examples, random: &mut Random, progress: &Progress) -> Network {
        let network = Network::new(examples.features.ncols(), &self.layers, examples.classes, self.activation, random);
        let mut loss = Loss::new(network, self.l2);
        let mut examples: Vec<Example> =
            rows_of(&examples.features).into_iter().zip(examples.labels.iter().copied()).collect();
        let size = loss.network.parameters.len();
        match self.solver {
            Solver::Adam => {
                let mut adam = Adam::new(size).with_epsilon(self.epsilon);
                let step = &mut |at: &mut [f32], gradient: &[f32]| adam.step(at, gradient, self.learning_rate);
                self.descend(&mut loss, &mut examples, step, random, progress);
            }
            Solver::Sgd => {
                let mut sgd = Sgd::new(size);
                let step = &mut |at: &mut [f32], gradient: &[f32]| sgd.step(at, gradient, self.learning_rate);
                self.descend(&mut loss, &mut examples, step, random, progress);
            }
            Solver::Lbfgs => {
                let start = loss.network.parameters.clone();
                let objective = &mut |at: &[f32], gradient: &mut [f32]| {
                    loss.network.parameters.copy_from_slice(at);
                    loss.on(&examples, gradient)
                };
                loss.network.parameters = lbfgs::minimise(start, self.epochs, self.tolerance, objective, progress);
            }
        }
        loss.network
    }

    fn descend(
        &self,
        loss: &mut Loss,
        examples: &mut [Example],
        step: &mut dyn FnMut(&mut [f32], &[f32]),
        random: &mut Random,
        progress: &Progress,
    ) {
        let mut gradient = vec![0.0; loss.network.parameters.len()];
        let (mut best, mut stalled) = (f32::INFINITY, 0);
        for epoch in 0..self.epochs {
            random.shuffle(examples);
            let mut mean = 0.0;
            for batch in examples.chunks(BATCH) {
                mean += loss.on(batch, &mut gradient) * batch.len() as f32 / examples.len() as f32;
                step(&mut loss.network.parameters, &gradient);
            }
            stalled = if mean < best - self.tolerance { 0 } else { stalled + 1 };
            best = best.min(mean);
            if stalled > PATIENCE {
                break;
            }
            progress((epoch + 1) as f32 / self.epochs as f32);
        }
    }
}

/// A network's mean cross-entropy with its L2 penalty.
struct Loss {
    network: Network,
    l2: f32,
    passes: [Mutex<Pass>; SHARDS],
}

impl Loss {
    fn new(network: Network, l2: f32) -> Self {
        Self { passes: std::array::from_fn(|_| Mutex::new(Pass::new(&network))), network, l2 }
    }

    fn on(&self, examples: &[Example], gradient: &mut [f32]) -> f32 {
        let weight = 1.0 / examples.len() as f32;
        let mut total = self.l2 * self.network.squared_weights() / 2.0;
        gradient.fill(0.0);
        for batch in examples.chunks(BATCH) {
            let shards: Vec<_> = batch.chunks(batch.len().div_ceil(SHARDS)).zip(&self.passes).collect();
            let losses = parallel::map(&shards, |(shard, pass)| {
                self.cross_entropy(shard, weight, &mut pass.lock().expect("a pass has one user"))
            });
            total += losses.iter().sum::<f32>();
            shards
                .iter()
                .for_each(|(_, pass)| add_scaled(gradient, 1.0, &pass.lock().expect("a pass has one user").gradient));
        }
        self.network.penalise(0.0, self.l2 * weight, gradient);
        total * weight
    }

    /// Returns the summed loss, and leaves `weight` times its gradient in `pass`.
    fn cross_entropy(&self, examples: &[Example], weight: f32, pass: &mut Pass) -> f32 {
        self.network.forward(examples.iter().map(|example| example.0), pass, None);
        let (_, logits, errors) = pass.ends();
        errors.copy_from_slice(logits);
        let mut total = 0.0;
        for (errors, &(_, label)) in errors.chunks_mut(self.network.outputs()).zip(examples) {
            softmax(errors);
            total -= errors[label].ln();
            errors[label] -= 1.0;
            errors.iter_mut().for_each(|error| *error *= weight);
        }
        self.network.backward(pass);
        total
    }
}

impl TrainedClassifier for Network {
    fn probabilities(&self, features: ArrayView2<f32>) -> Vec<f32> {
        let mut probabilities = self.predict(&rows_of(&features));
        probabilities.chunks_mut(self.outputs()).for_each(softmax);
        probabilities
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::fixtures::{assert_gradient, clouds};

    #[test]
    fn the_gradient_over_several_batches_matches_finite_differences() {
        let (points, labels) = clouds(BATCH + 31, 4, 3, 2.0, 1);
        let points = points.view();
        let examples: Vec<Example> = rows_of(&points).into_iter().zip(labels).collect();
        // Among so many rows some would straddle ReLU's corner; the network's own test covers it.
        for activation in [Activation::Logistic, Activation::Tanh] {
            let mut loss = Loss::new(Network::new(4, &[6], 3, activation, &mut Random::new(1)), 20.0);
            assert_gradient(&loss.network.parameters.clone(), &mut |at, gradient| {
                loss.network.parameters.copy_from_slice(at);
                loss.on(&examples, gradient)
            });
        }
    }
}
