//! Choosing the beats that the model carries with it, to tell how common a shape is.

use super::{
    corpus::{Subject, TrainingRecording},
    effort::Effort,
};
use crate::{
    engine::template::{
        beat::MeanBeat,
        features::{Features, features},
    },
    random::Random,
};

const UNUSUAL_PATIENTS: usize = 650;
const OTHER_PATIENTS: usize = 650;
const HAND_HELD: usize = 350;
const AFTER_EFFORT: usize = 350;

/// It has nobody from the finger sensor: the encoder has pushed those few apart, so they would show too little.
///
/// The hand-held recordings are in a random order.
pub fn choose(patients: &[Subject], hand_held: &[&TrainingRecording], random: &mut Random) -> Vec<Features> {
    let unusual = shuffled_firsts(patients.iter().filter(|patient| patient.is_unusual), random);
    let others = shuffled_firsts(patients.iter().filter(|patient| !patient.is_unusual), random);

    let mut members = Vec::new();
    members.extend(unusual.into_iter().take(UNUSUAL_PATIENTS).map(resting_beat));
    members.extend(others.into_iter().take(OTHER_PATIENTS).map(resting_beat));
    members.extend(hand_held.iter().copied().take(HAND_HELD).map(resting_beat));
    // From the other end, so that these are other people.
    let effort = Effort::new();
    let exerted = hand_held.iter().rev().filter_map(|recording| effort.hard(&resting_beat(recording), random));
    members.extend(exerted.take(AFTER_EFFORT));
    members.iter().map(|member| features(&member.beat, member.rr_s)).collect()
}

fn shuffled_firsts<'a>(patients: impl Iterator<Item = &'a Subject>, random: &mut Random) -> Vec<&'a TrainingRecording> {
    let mut recordings: Vec<_> = patients.map(Subject::first_recording).collect();
    random.shuffle(&mut recordings);
    recordings
}

fn resting_beat(recording: &TrainingRecording) -> MeanBeat {
    let beat = recording.lead_one().to_vec();
    MeanBeat { of_half: beat.clone(), beat, rr_s: recording.rr_s, beats: 1 }
}
