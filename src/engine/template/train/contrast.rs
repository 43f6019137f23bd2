//! Training the encoder to tell people apart.

use ndarray::{Array1, Array2, ArrayView2, Axis, aview2, s};

use super::{
    augment::{PAIRS, Sampler},
    loss::{Falloff, loss},
};
use crate::{
    engine::template::{
        encoder::{COMPONENTS, Encoder, HIDDEN},
        features::{Features, SIGNED, turn_over},
        vector::DIMENSIONS,
    },
    learn::{Activation, Adam, Eigen, Network, Pass, symmetric_eigen},
    random::Random,
    signal::vector::dot,
};

const WARM_UP_STEPS: usize = 100;
const LEARNING_RATE: f32 = 4e-3;
const WEIGHT_DECAY: f32 = 0.2;
/// The features' mean and covariance are taken from so many batches.
const SURVEY_BATCHES: usize = 12;
/// Pairs that are upright by less than about this are learned either way up, as they will be read.
const DOUBT: f32 = 0.3;
/// A long tail keeps far rivals in play.
const FALLOFF: Falloff = Falloff { knee: 0.6, power: 13.0 };

/// The encoder, but for its network for the placement. Longer training fits the few finger people too closely.
pub fn train(sampler: &Sampler, steps: usize, random: &mut Random) -> Encoder {
    let survey: Vec<Features> = (0..SURVEY_BATCHES).flat_map(|_| sampler.batch(random)).collect();
    let survey = aview2(&survey).mapv(f64::from);
    let upright = upright_weights(survey.slice(s![.., ..SIGNED]));
    let (centre, basis) = principal_components(&survey);

    let mut network = Network::new(COMPONENTS, &HIDDEN, DIMENSIONS, Activation::Gelu, random).with_residuals();
    let mut pass = Pass::new(&network);
    let mut adam = Adam::new(network.parameters.len()).with_weight_decay(WEIGHT_DECAY);
    for step in 0..steps {
        let mut batch = sampler.batch(random);
        turn_pairs_upright(&mut batch, &upright, random);
        let components = (&aview2(&batch) - &centre).dot(&basis);
        network.forward(components.as_slice().expect("standard layout").chunks(COMPONENTS), &mut pass, None);
        let (_, outputs, errors) = pass.ends();
        loss(outputs, DIMENSIONS, FALLOFF, errors);
        network.backward(&mut pass);
        let warm_up = ((step + 1) as f32 / WARM_UP_STEPS as f32).min(1.0);
        let cool_down = 1.0 - step as f32 / steps as f32;
        adam.step(&mut network.parameters, &pass.gradient, LEARNING_RATE * warm_up * cool_down);
    }
    Encoder {
        upright,
        centre: centre.to_vec(),
        basis: basis.iter().copied().collect(),
        identity: network,
        ..Encoder::blank()
    }
}

/// Both days of a pair are turned together.
fn turn_pairs_upright(batch: &mut [Features], upright: &[f32], random: &mut Random) {
    let (first_days, second_days) = batch.split_at_mut(PAIRS);
    for (first, second) in first_days.iter_mut().zip(second_days) {
        let uprightness = dot(&first[..SIGNED], upright).midpoint(dot(&second[..SIGNED], upright));
        if uprightness < DOUBT * random.normal() {
            turn_over(first);
            turn_over(second);
        }
    }
}

fn mean_square(rows: ArrayView2<f64>) -> Eigen {
    symmetric_eigen((rows.t().dot(&rows) / rows.nrows() as f64).view())
}

/// The ridge regression of 1 on upright beats, which by symmetry gives -1 for the same beats turned over.
fn upright_weights(signed: ArrayView2<f64>) -> Vec<f32> {
    const RIDGE: f64 = 0.05;
    let mean = signed.sum_axis(Axis(0)) / signed.nrows() as f64;
    // Along the eigenvectors, solving is only dividing.
    let Eigen { values, vectors } = mean_square(signed);
    let along_eigenvectors = vectors.dot(&mean) / (values + RIDGE);
    let weights = vectors.t().dot(&along_eigenvectors);
    weights.iter().map(|&weight| weight as f32).collect()
}

/// The mean, and the widest directions as columns. They are partly whitened, or the network would be slow to learn
/// the fine detail, and scaled to a mean variance of 1.
fn principal_components(rows: &Array2<f64>) -> (Array1<f32>, Array2<f32>) {
    const LEAST_VARIANCE: f64 = 0.02;
    const WHITENING_POWER: f64 = -0.35;
    let centre = rows.sum_axis(Axis(0)) / rows.nrows() as f64;
    let Eigen { values, vectors } = mean_square((rows - &centre).view());
    let variances = values.slice(s![..COMPONENTS]);
    let scales = variances.mapv(|variance| (variance + LEAST_VARIANCE).powf(WHITENING_POWER));
    let spread = ((&scales * &scales).dot(&variances) / COMPONENTS as f64).sqrt();
    let basis = &vectors.slice(s![..COMPONENTS, ..]).t() * &(scales / spread);
    (centre.mapv(|mean| mean as f32), basis.mapv(|weight| weight as f32))
}
