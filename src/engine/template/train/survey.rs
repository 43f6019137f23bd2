//! Real recordings through simulated front ends: how near strangers come on each, and what its beats look like.

use std::{f64::consts::TAU, ops::Range};

use super::{
    calibrate,
    front_ends::{self, Flaw},
    strangers::{Participant, against_each_other, embedding, mean_beat},
};
use crate::{
    Recording,
    engine::template::{
        Model,
        beat::MeanBeat,
        blur::{self, BandPowers},
        features::{Features, features},
    },
    parallel,
    random::Random,
    recording::simulator,
    signal::{
        Filter, RATE_HZ,
        front_end::{FrontEnd, at_working_rate},
        vector::add_scaled,
        with_muscle_noise,
    },
};

/// Each finger person's strangers are measured on so many of their recordings.
const MEASURED_RECORDINGS: usize = 2;
/// So many further recordings show what a front end's beats look like, and this share of them is of finger people.
const VARIED_RECORDINGS: usize = 240;
const FINGER_SHARE: f32 = 0.15;
/// Of the rest this share is simulated: no real set that is trained on has so wide a band.
const SIMULATED_SHARE: f32 = 0.1;
/// Simulated people are numbered from here, far from those of the demo and the tests.
const FIRST_SIMULATED: usize = 1 << 30;
/// Where the quality gate lets fewer people of a half through, their strangers are not measured.
const FEWEST_PEOPLE: usize = 20;

/// What is passed through the front ends.
pub struct SurveyRecordings {
    /// Each finger person's, in the order of the corpus.
    pub fingers: Vec<Vec<Recording>>,
    /// Hand-held and clinical. Lead II is among them, so that another placement is not taken for a filter.
    pub others: Vec<Recording>,
}

/// One beat through one front end.
pub struct SurveyedBeat {
    pub features: Features,
    pub spectrum: BandPowers,
    /// The half of the finger people that it is of, if any.
    pub half: Option<usize>,
}

/// What one front end does.
pub struct Surveyed {
    pub flaws: Vec<Flaw>,
    /// Among each half of the finger people.
    pub blur: [f32; 2],
    pub examples: Vec<SurveyedBeat>,
}

impl SurveyRecordings {
    /// `judges` has, for each half of the finger people, the model that never saw them.
    pub fn survey(&self, front_ends: usize, judges: [&Model; 2], random: &mut Random) -> Vec<Surveyed> {
        let no_front_end = FrontEnd::new(Vec::new());
        let Some(as_recorded) = self.measure_halves(&no_front_end, judges, &mut Vec::new()) else { return Vec::new() };
        // Each front end has its own generator, so that the order in which threads take them changes nothing.
        let numbered: Vec<(usize, Random)> = (0..front_ends).map(|number| (number, random.fork())).collect();
        let surveyed = parallel::map(&numbered, |(number, random)| {
            let random = &mut random.clone();
            let (front_end, flaws) = front_ends::draw(*number, random);
            let mut examples = Vec::new();
            let reached = self.measure_halves(&front_end, judges, &mut examples)?;
            for _ in 0..VARIED_RECORDINGS {
                examples.extend(self.varied_example(&front_end, random));
            }
            let blur = [0, 1].map(|half| reached[half] - as_recorded[half]);
            Some(Surveyed { flaws, blur, examples })
        });
        surveyed.into_iter().flatten().collect()
    }

    fn measure_halves(
        &self,
        front_end: &FrontEnd,
        judges: [&Model; 2],
        examples: &mut Vec<SurveyedBeat>,
    ) -> Option<[f32; 2]> {
        let first = self.measure(front_end, 0, judges[0], examples)?;
        let second = self.measure(front_end, 1, judges[1], examples)?;
        Some([first, second])
    }

    /// The closeness that rare strangers reach among one half of the finger people. Their beats join the examples.
    fn measure(
        &self,
        front_end: &FrontEnd,
        half: usize,
        judge: &Model,
        examples: &mut Vec<SurveyedBeat>,
    ) -> Option<f32> {
        let mut people = Vec::new();
        for own in self.fingers.iter().skip(half).step_by(2) {
            let spread_out = own.iter().step_by(own.len().div_ceil(MEASURED_RECORDINGS));
            let mut embeddings = Vec::new();
            for beat in spread_out.filter_map(|recording| beat_through(front_end, recording)) {
                examples.push(SurveyedBeat::new(&beat, Some(half)));
                embeddings.push(embedding(judge, &beat));
            }
            if !embeddings.is_empty() {
                people.push(Participant { enrolled: embeddings.clone(), probes: embeddings });
            }
        }
        let is_enough = people.len() >= FEWEST_PEOPLE;
        is_enough.then(|| calibrate::reached_by_the_rare(&judge.calibration, &against_each_other(&people)))
    }

    fn varied_example(&self, front_end: &FrontEnd, random: &mut Random) -> Option<SurveyedBeat> {
        let simulated;
        let (recording, half) = if random.chance(FINGER_SHARE) {
            let person = random.below(self.fingers.len());
            (random.pick(&self.fingers[person]), Some(person % 2))
        } else if random.chance(SIMULATED_SHARE) {
            simulated = simulator::recording((FIRST_SIMULATED + random.below(FIRST_SIMULATED)) as u64, 0);
            (&simulated, None)
        } else {
            (random.pick(&self.others), None)
        };
        let beat = beat_through(front_end, &varied(recording, random)?)?;
        Some(SurveyedBeat::new(&beat, half))
    }
}

impl SurveyedBeat {
    fn new(mean: &MeanBeat, half: Option<usize>) -> Self {
        Self { features: features(&mean.beat, mean.rr_s), spectrum: blur::spectrum(&mean.beat), half }
    }
}

fn beat_through(front_end: &FrontEnd, recording: &Recording) -> Option<MeanBeat> {
    mean_beat(&front_end.record(recording).ok()?)
}

/// The recording as another heart, touch or room might have made it, none of which is the sensor's fault.
fn varied(recording: &Recording, random: &mut Random) -> Option<Recording> {
    const PACE: Range<f32> = 0.92..1.2;
    const LENGTH_S: Range<f32> = 4.5..12.0;
    /// Every set that is trained on came through a filter at 40 or 50 Hz. Without some of its treble put back, a sharp
    /// QRS complex from a wider amplifier would be taken for the corners of a clipped one.
    const TREBLE_CHANCE: f32 = 0.5;
    const TREBLE_HZ: Range<f32> = 25.0..50.0;
    const MOST_TREBLE: f32 = 2.5;
    const HUM_CHANCE: f32 = 0.25;
    const MOST_HUM: f32 = 0.5;
    const HISS_CHANCE: f32 = 0.3;
    const MOST_HISS: f32 = 0.06;
    const MUSCLE_CHANCE: f32 = 0.12;

    let rate_hz = recording.rate_hz() * f64::from(random.within(PACE));
    let paced = Recording::new(recording.samples().to_vec(), rate_hz).ok()?;
    let length_s = f64::from(random.within(LENGTH_S));
    let mut signal = at_working_rate(&paced.excerpt(0.0..length_s));
    if random.chance(TREBLE_CHANCE) {
        let corner_hz = f64::from(random.within(TREBLE_HZ));
        let treble = Filter::high_pass(corner_hz, 2).zero_phase(&signal);
        add_scaled(&mut signal, random.uniform(0.0, MOST_TREBLE), &treble);
    }
    if random.chance(HUM_CHANCE) {
        let mains_hz = f64::from(random.pick(&[50.0, 60.0]) + random.uniform(-1.0, 1.0));
        let hum: Vec<f32> = (0..signal.len()).map(|at| (TAU * mains_hz * at as f64 / RATE_HZ).sin() as f32).collect();
        add_scaled(&mut signal, random.uniform(0.0, MOST_HUM), &hum);
    }
    if random.chance(HISS_CHANCE) {
        let size = random.uniform(0.0, MOST_HISS);
        signal.iter_mut().for_each(|sample| *sample += size * random.normal());
    }
    let varied = Recording::new(signal, RATE_HZ).ok()?;
    if random.chance(MUSCLE_CHANCE) { with_muscle_noise(&varied, random).ok() } else { Some(varied) }
}
