//! Training the network that tells lead I from other leads and placements.

use super::augment::Sampler;
use crate::{
    engine::template::encoder::{COMPONENTS, Encoder, PLACEMENT_HIDDEN},
    learn::{Activation, Adam, Network, Pass, exp},
    random::Random,
};

const BATCH: usize = 256;
const LEARNING_RATE: f32 = 5e-3;
const WEIGHT_DECAY: f32 = 0.1;

/// Logistic loss, on batches whose every second beat is of another placement.
pub fn train(sampler: &Sampler, encoder: &Encoder, steps: usize, random: &mut Random) -> Network {
    let mut network = Network::new(COMPONENTS, &PLACEMENT_HIDDEN, 1, Activation::Gelu, random);
    let mut pass = Pass::new(&network);
    let mut adam = Adam::new(network.parameters.len()).with_weight_decay(WEIGHT_DECAY);
    let is_other = |row: usize| row % 2 == 1;
    for step in 0..steps {
        let mut batch = Vec::with_capacity(BATCH);
        for row in 0..BATCH {
            let features = sampler.placed(is_other(row), random);
            batch.push(encoder.components(&encoder.turned_upright(features)));
        }
        network.forward(batch.iter().map(|row| row.as_slice()), &mut pass, None);
        let (_, outputs, errors) = pass.ends();
        for (row, (error, output)) in errors.iter_mut().zip(outputs).enumerate() {
            let chance_of_other = 1.0 / (1.0 + exp(-output));
            *error = (chance_of_other - f32::from(is_other(row))) / BATCH as f32;
        }
        network.backward(&mut pass);
        adam.step(&mut network.parameters, &pass.gradient, LEARNING_RATE * (1.0 - step as f32 / steps as f32));
    }
    network
}
