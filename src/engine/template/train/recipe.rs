//! The order of training: the encoder, the cohort, the calibration, then the gauge of blur.

use super::{
    augment::Sampler,
    blur, calibrate, cohort, contrast,
    corpus::{Subject, TrainingRecording},
    placement,
    pools::{Pools, steady},
    sensor::PassBand,
    strangers::{self, Stranger, StrangerGroup},
    survey::SurveyRecordings,
    whiten::whiten,
};
use crate::{
    Error, ErrorKind, Result,
    engine::template::{
        Model,
        encoder::Encoder,
        features::{Features, features},
        model::ModelFile,
        vector::{Code, code_of, vector_of},
    },
    parallel,
    random::Random,
    signal::vector::{median, quantile},
};

/// The batches that the shipped model learns from.
pub const STEPS: usize = 3200;
/// The simulated front ends that its gauge of blur learns from.
pub const FRONT_ENDS: usize = 640;
/// The gauge takes so many steps for each of the encoder's.
const GAUGE_STEPS_A_STEP: usize = 2;
/// The output is whitened on so many beats from the finger sensor, from the clinic, and from hand-held devices.
const WHITENING_FINGERS: usize = 1300;
const WHITENING_PATIENTS: usize = 1500;
const WHITENING_HAND_HELD: usize = 600;
/// The share of lead I from fingers and hand-held devices that enrolment takes for another placement.
const FALSE_WARNINGS: f32 = 0.015;

/// How much training there is. With the corpus, it decides every bit of the model.
#[derive(Clone, Copy)]
pub struct Regimen {
    pub steps: usize,
    pub front_ends: usize,
    pub seed: u64,
}

/// What the model learns from.
pub struct Corpus {
    /// People recorded at a finger sensor on several days.
    pub people: Vec<Subject>,
    /// The same people, in their order, as strangers to a model that has not seen them.
    pub people_as_strangers: Vec<Stranger>,
    /// People recorded in a clinic with two leads, some of them on several days.
    pub patients: Vec<Subject>,
    /// Hand-held recordings, each taken as a person of its own.
    pub singles: Vec<TrainingRecording>,
    /// Patients whom no model is trained on.
    pub strangers: Vec<Stranger>,
    /// The names of the groups that the strangers' labels put them in.
    pub labelled_groups: Vec<&'static str>,
    /// Of the people, the patients and the singles.
    pub recordings: SurveyRecordings,
}

/// A model that never saw half of the finger sensor's people: not its weights, its cohort, nor its calibration.
pub struct Half {
    pub model: Model,
    pub unseen: Vec<String>,
}

fn half_of<T>(items: &[T], half: usize) -> Vec<&T> {
    items.iter().skip(half).step_by(2).collect()
}

fn too_little() -> Error {
    Error::new(ErrorKind::Invalid, "there is too little to train on", "give the data that the model card lists")
}

fn model_of(file: &ModelFile) -> Model {
    file.model().expect("what was just stored can be read")
}

impl Corpus {
    /// The names of the people whom one of the two half models never sees.
    pub fn unseen_by(&self, half: usize) -> Vec<&str> {
        half_of(&self.people, 1 - half).into_iter().map(|person| person.name.as_str()).collect()
    }

    /// The files of the two half models and then, if it is asked for, of the whole one.
    ///
    /// A model tells its own people apart too well to be calibrated on them. Each is therefore calibrated on how
    /// its people fared with the half model that never saw them.
    pub fn train(&self, with_whole: bool, regimen: Regimen) -> Result<Vec<Vec<u8>>> {
        let mut people_of_each = vec![half_of(&self.people, 0), half_of(&self.people, 1)];
        if with_whole {
            people_of_each.push(self.people.iter().collect());
        }
        let files = parallel::map(&people_of_each, |people| self.uncalibrated(people, regimen));
        let mut files = files.into_iter().collect::<Option<Vec<_>>>().ok_or_else(too_little)?;
        self.add_calibrations(&mut files)?;
        self.add_gauges(&mut files, regimen)?;
        Ok(files.iter().map(ModelFile::to_bytes).collect())
    }

    fn add_calibrations(&self, files: &mut [ModelFile]) -> Result<()> {
        let [first_half, second_half] = [0, 1].map(|half| {
            let judge = model_of(&files[1 - half]);
            strangers::general_groups(&judge, &half_of(&self.people_as_strangers, half))
        });
        let everybody: Vec<StrangerGroup> =
            first_half.iter().zip(&second_half).map(|(first, second)| first.pooled_with(second)).collect();
        let unseen_patients: Vec<&Stranger> = self.strangers.iter().collect();
        for (file, fingers) in files.iter_mut().zip([first_half, second_half, everybody]) {
            let clinic = strangers::all_groups(&model_of(file), &unseen_patients, &self.labelled_groups);
            file.calibration = calibrate::fit(&[&fingers, &clinic]).ok_or_else(too_little)?;
        }
        Ok(())
    }

    /// As in the calibration, each half of the finger people is judged by the half model that never saw them.
    fn add_gauges(&self, files: &mut [ModelFile], Regimen { steps, front_ends, seed }: Regimen) -> Result<()> {
        const HALVES_SEEN: [&[usize]; 3] = [&[0], &[1], &[0, 1]];
        let random = &mut Random::new(seed);
        let models: Vec<Model> = files.iter().map(model_of).collect();
        let survey = self.recordings.survey(front_ends, [&models[1], &models[0]], random);
        if survey.is_empty() {
            return Err(too_little());
        }
        let learners: Vec<_> = models.iter().zip(HALVES_SEEN).collect();
        let networks = parallel::map(&learners, |(model, halves)| {
            blur::train(&survey, halves, &model.encoder, GAUGE_STEPS_A_STEP * steps, &mut random.clone())
        });
        for (file, network) in files.iter_mut().zip(networks) {
            file.set_gauge(network);
        }
        // Read again, since they have their gauges now.
        let judges = [model_of(&files[1]), model_of(&files[0])];
        for (file, halves) in files.iter_mut().zip(HALVES_SEEN) {
            file.blur_limits = blur::limits(&survey, halves, judges.each_ref());
        }
        Ok(())
    }

    fn uncalibrated(&self, people: &[&Subject], Regimen { steps, seed, .. }: Regimen) -> Option<ModelFile> {
        let random = &mut Random::new(seed);
        let sampler = Sampler::new(Pools::new(people, &self.patients, &self.singles)?, random);
        let mut encoder = contrast::train(&sampler, steps, random);
        encoder.placement = placement::train(&sampler, &encoder, steps / 2, random);

        let each_in_turn = people.iter().cycle().take(WHITENING_FINGERS);
        let fingers: Vec<&TrainingRecording> = each_in_turn.map(|person| person.any_recording(random)).collect();
        let mut population = on_random_sensors(&fingers, random);
        let mut hand_held = steady(self.singles.iter());
        random.shuffle(&mut hand_held);
        let clinical = self.patients.iter().map(Subject::first_recording);
        population.extend(clinical.take(WHITENING_PATIENTS).map(as_recorded));
        population.extend(hand_held.iter().copied().take(WHITENING_HAND_HELD).map(as_recorded));
        whiten(&mut encoder, &population);

        // From here on, by the weights as they are stored.
        let mut file = ModelFile::new(encoder);
        let encoder = model_of(&file).encoder;
        for member in cohort::choose(&self.patients, &hand_held, random) {
            file.cohort.extend(upright_code(&encoder, member));
        }
        file.usual_cohort_distance = self.usual_cohort_distance(&model_of(&file));
        let lead_one = on_random_sensors(&[fingers, hand_held].concat(), random);
        let unlikeness = lead_one.into_iter().map(|beat| encoder.unlikeness_to_lead_one(beat));
        file.placement_limit = quantile(unlikeness, 1.0 - FALSE_WARNINGS);
        Some(file)
    }

    fn usual_cohort_distance(&self, model: &Model) -> f32 {
        let mut distances = Vec::new();
        for mean in self.strangers.iter().flat_map(Stranger::untreated_beats) {
            let code = upright_code(&model.encoder, features(&mean.beat, mean.rr_s));
            distances.push(model.cohort.distance_to_nearest(&[vector_of(&code)]));
        }
        median(distances)
    }
}

fn upright_code(encoder: &Encoder, beat: Features) -> Code {
    code_of(&encoder.encode(&encoder.turned_upright(beat)))
}

fn as_recorded(recording: &TrainingRecording) -> Features {
    features(&recording.lead_one(), recording.rr_s)
}

/// Each recording's beat as some sensor would have given it.
fn on_random_sensors(recordings: &[&TrainingRecording], random: &mut Random) -> Vec<Features> {
    let mut beats = Vec::with_capacity(recordings.len());
    for recording in recordings {
        let mut beat = recording.lead_one();
        PassBand::random(random).record(&mut beat, 0.0);
        beats.push(features(&beat, recording.rr_s));
    }
    beats
}
