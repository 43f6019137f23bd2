//! Training the network that reads a beat's blur, and finding how far it can be trusted.

use super::survey::{Surveyed, SurveyedBeat};
use crate::{
    engine::template::{
        Model,
        blur::{HIDDEN, INPUTS, Limits, OUTPUTS, inputs},
        encoder::Encoder,
    },
    learn::{Activation, Adam, Network, Pass, exp},
    random::Random,
    signal::vector::{mean, quantile},
};

const BATCH: usize = 256;
const LEARNING_RATE: f32 = 4e-3;
const WEIGHT_DECAY: f32 = 0.1;
/// An error in the blur counts by its square up to this size, and beyond it by its size (Huber, 1964).
const LARGE_ERROR: f32 = 0.15;
/// What an error in the blur weighs beside one in its cause.
const BLUR_WEIGHT: f32 = 10.0;
/// Under this blur a flaw is too slight to be told, so its cause is not learned.
const SLIGHT: f32 = 0.15;
/// The shares of beats from good sensors whose blur is allowed for, and that enrolment warns of.
const FALSE_ALLOWANCES: f32 = 0.1;
const FALSE_WARNINGS: f32 = 0.015;

struct LabelledBeat {
    inputs: [f32; INPUTS],
    blur: f32,
    /// Whether it was filtered and whether it was clipped, unless that cannot be told.
    causes: Option<[bool; 2]>,
}

/// The mean blur among these halves of the finger people. A good sensor has none, whatever chance made of it.
fn blur_among(halves: &[usize], front_end: &Surveyed) -> f32 {
    let measured: Vec<f32> = halves.iter().map(|&half| front_end.blur[half]).collect();
    if front_end.flaws.is_empty() { 0.0 } else { mean(&measured).max(0.0) }
}

/// Of the finger people, it learns from these `halves` alone.
pub fn train(survey: &[Surveyed], halves: &[usize], encoder: &Encoder, steps: usize, random: &mut Random) -> Network {
    let labelled_beats = labelled_beats(survey, halves, encoder);
    let mut network = Network::new(INPUTS, &HIDDEN, OUTPUTS, Activation::Gelu, random);
    let mut pass = Pass::new(&network);
    let mut adam = Adam::new(network.parameters.len()).with_weight_decay(WEIGHT_DECAY);
    for step in 0..steps {
        let batch: Vec<&LabelledBeat> = (0..BATCH).map(|_| random.pick(&labelled_beats)).collect();
        network.forward(batch.iter().map(|beat| beat.inputs.as_slice()), &mut pass, None);
        let (_, outputs, errors) = pass.ends();
        for ((errors, outputs), beat) in errors.chunks_mut(OUTPUTS).zip(outputs.chunks(OUTPUTS)).zip(batch) {
            errors.copy_from_slice(&beat.slopes(outputs).map(|slope| slope / BATCH as f32));
        }
        network.backward(&mut pass);
        adam.step(&mut network.parameters, &pass.gradient, LEARNING_RATE * (1.0 - step as f32 / steps as f32));
    }
    network
}

fn labelled_beats(survey: &[Surveyed], halves: &[usize], encoder: &Encoder) -> Vec<LabelledBeat> {
    let mut labelled_beats = Vec::new();
    for front_end in survey {
        let blur = blur_among(halves, front_end);
        let is_filtered = front_end.flaws.iter().any(|flaw| !flaw.is_overdrive());
        let is_clipped = front_end.flaws.iter().any(|flaw| flaw.is_overdrive());
        let is_clear = front_end.flaws.is_empty() || blur > SLIGHT;
        let causes = is_clear.then_some([is_filtered, is_clipped]);
        let may_be_seen = |example: &&SurveyedBeat| example.half.is_none_or(|half| halves.contains(&half));
        for example in front_end.examples.iter().filter(may_be_seen) {
            labelled_beats.push(LabelledBeat {
                inputs: inputs(encoder, example.features, &example.spectrum),
                blur,
                causes,
            });
        }
    }
    labelled_beats
}

impl LabelledBeat {
    /// The derivative of the loss by each output. The causes have a logistic loss.
    fn slopes(&self, outputs: &[f32]) -> [f32; OUTPUTS] {
        let of_cause = |cause: usize| {
            let chance = 1.0 / (1.0 + exp(-outputs[1 + cause]));
            self.causes.map_or(0.0, |causes| chance - f32::from(causes[cause]))
        };
        [BLUR_WEIGHT * (outputs[0] - self.blur).clamp(-LARGE_ERROR, LARGE_ERROR), of_cause(0), of_cause(1)]
    }
}

/// From how these `halves` of the finger people are read by their `judges`, which never saw them.
pub fn limits(survey: &[Surveyed], halves: &[usize], judges: [&Model; 2]) -> Limits {
    let mut on_good_sensors = Vec::new();
    let good_front_ends = survey.iter().filter(|front_end| front_end.flaws.is_empty());
    for example in good_front_ends.flat_map(|front_end| &front_end.examples) {
        let Some(half) = example.half.filter(|half| halves.contains(half)) else { continue };
        let Model { encoder, gauge, .. } = judges[half];
        let reading = gauge.read(&inputs(encoder, example.features, &example.spectrum));
        on_good_sensors.push(reading.blur);
    }
    Limits {
        doubt: quantile(on_good_sensors.iter().copied(), 1.0 - FALSE_ALLOWANCES),
        warning: quantile(on_good_sensors, 1.0 - FALSE_WARNINGS),
    }
}
