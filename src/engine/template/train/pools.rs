//! The recordings that training draws from, and the two beats that each pair starts as.

use super::{
    corpus::{Subject, TrainingRecording},
    waves::{Waves, at_rate},
};
use crate::{engine::template::beat::Waveform, random::Random};

/// A pool with fewer cannot fill its part of a batch in any variety.
const FEWEST: usize = 20;
const BLEND_CHANCE: f32 = 0.66;
/// A live attempt is first scored on a few beats.
const FEW_BEATS_CHANCE: f32 = 0.2;
/// The mean and standard deviation of the turn of the heart's axis that makes a new person.
const PERSON_TURN_MEAN_RAD: f32 = 0.15;
const PERSON_TURN_SPREAD_RAD: f32 = 0.7;
/// The standard deviation of a day's turn. A real visit has some of its own already.
const REAL_DAY_TURN_RAD: f32 = 0.05;
const MADE_UP_DAY_TURN_RAD: f32 = 0.12;

/// Where a pair comes from: two real visits, or the two halves of one recording.
#[derive(Clone, Copy)]
pub enum Pool {
    FingerVisits,
    ClinicVisits,
    ClinicalHalves,
    HandHeldHalves,
    UnusualHalves,
}

/// Where a recording was made.
#[derive(Clone, Copy)]
pub enum Setting {
    Clinic,
    HandHeld,
    FingerSensor,
}

/// What one day starts from.
pub struct DayStart {
    pub beat: Waveform,
    pub rr_s: f32,
    /// Whether the pair already holds a real change between days.
    pub is_real_day: bool,
}

pub struct Pools<'a> {
    /// People who came more than once, to a finger sensor and to a clinic.
    pub finger_visitors: Vec<&'a Subject>,
    clinic_visitors: Vec<&'a Subject>,
    /// Recordings whose halves can stand for two days.
    clinical: Vec<&'a TrainingRecording>,
    pub hand_held: Vec<&'a TrainingRecording>,
    unusual: Vec<&'a TrainingRecording>,
}

impl<'a> Pools<'a> {
    /// `None` if one of them is too small.
    pub fn new(people: &[&'a Subject], patients: &'a [Subject], singles: &'a [TrainingRecording]) -> Option<Self> {
        let unusual_patients = patients.iter().filter(|patient| patient.is_unusual);
        let pools = Self {
            finger_visitors: returning(people.iter().copied()),
            clinic_visitors: returning(patients.iter()),
            clinical: steady(patients.iter().map(Subject::first_recording)),
            hand_held: steady(singles.iter()),
            unusual: steady(unusual_patients.map(Subject::first_recording)),
        };
        let sizes = [
            pools.finger_visitors.len(),
            pools.clinic_visitors.len(),
            pools.clinical.len(),
            pools.hand_held.len(),
            pools.unusual.len(),
        ];
        sizes.iter().all(|&size| size >= FEWEST).then_some(pools)
    }

    pub fn two_days(&self, pool: Pool, waves: &Waves, random: &mut Random) -> [DayStart; 2] {
        match pool {
            Pool::FingerVisits => two_visits(&self.finger_visitors, random),
            Pool::ClinicVisits => two_visits(&self.clinic_visitors, random),
            Pool::ClinicalHalves => blended_halves(&self.clinical, waves, random),
            Pool::HandHeldHalves => blended_halves(&self.hand_held, waves, random),
            Pool::UnusualHalves => blended_halves(&self.unusual, waves, random),
        }
    }

    pub fn any_recording(&self, setting: Setting, random: &mut Random) -> &TrainingRecording {
        let recordings = match setting {
            Setting::Clinic => &self.clinical,
            Setting::HandHeld => &self.hand_held,
            Setting::FingerSensor => return random.pick(&self.finger_visitors).any_recording(random),
        };
        random.pick::<&TrainingRecording>(recordings)
    }
}

fn returning<'a>(people: impl Iterator<Item = &'a Subject>) -> Vec<&'a Subject> {
    people.filter(|person| person.visits.len() > 1).collect()
}

pub fn steady<'a>(recordings: impl Iterator<Item = &'a TrainingRecording>) -> Vec<&'a TrainingRecording> {
    recordings.filter(|recording| recording.is_steady).collect()
}

fn person_turn_rad(random: &mut Random) -> f32 {
    PERSON_TURN_MEAN_RAD + PERSON_TURN_SPREAD_RAD * random.normal()
}

fn two_visits(people: &[&Subject], random: &mut Random) -> [DayStart; 2] {
    let person = random.pick(people);
    let visits = person.visits.len();
    let first = random.below(visits);
    let own_turn_rad = person_turn_rad(random);
    // Any visit but the first, each as likely.
    let second = (first + 1 + random.below(visits - 1)) % visits;
    [first, second].map(|visit| {
        let recording = random.pick(&person.visits[visit]);
        let leads = if random.chance(FEW_BEATS_CHANCE) {
            let half = random.pick(&recording.halves);
            random.pick(half)
        } else {
            &recording.whole
        };
        let turn_rad = own_turn_rad + REAL_DAY_TURN_RAD * random.normal();
        DayStart { beat: leads.turned(turn_rad), rr_s: recording.rr_s, is_real_day: true }
    })
}

/// The halves of one recording, more often than not mixed wave by wave with another's, which makes a new person.
fn blended_halves(recordings: &[&TrainingRecording], waves: &Waves, random: &mut Random) -> [DayStart; 2] {
    let mut days = two_halves(recordings, random);
    if random.chance(BLEND_CHANCE) {
        let shares = waves.blend(random);
        let other_days = two_halves(recordings, random);
        for (day, other_day) in days.iter_mut().zip(other_days) {
            let other_beat = at_rate(&other_day.beat, other_day.rr_s, day.rr_s);
            for (index, value) in day.beat.iter_mut().enumerate() {
                *value += shares[index] * (other_beat[index] - *value);
            }
        }
    }
    days
}

fn two_halves(recordings: &[&TrainingRecording], random: &mut Random) -> [DayStart; 2] {
    let recording = random.pick(recordings);
    let own_turn_rad = person_turn_rad(random);
    recording.halves.each_ref().map(|half| {
        let leads = random.pick(half);
        let turn_rad = own_turn_rad + MADE_UP_DAY_TURN_RAD * random.normal();
        DayStart { beat: leads.turned(turn_rad), rr_s: recording.rr_s, is_real_day: false }
    })
}
