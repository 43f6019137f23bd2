//! People whom a model was not trained on, tried against each other in every condition that they can share.

use super::effort::Effort;
use crate::{
    Recording,
    engine::template::{
        Model, Template,
        beat::MeanBeat,
        calibration::Trial,
        caution::FAST_BPM,
        scoring::{Embedding, Reference},
    },
    parallel,
    random::Random,
    signal::{analyse, with_muscle_noise},
};

/// A live attempt is first scored on about this much.
const SHORT_S: f64 = 5.0;
const SLOW_BPM: f32 = 55.0;
/// The groups that the heart rate puts a recording in.
const FAST: &str = "fast";
const SLOW: &str = "slow";
/// More people add time, and little to the estimate of a rate of 1 in 1,000.
const LARGEST_GROUP: usize = 450;

/// What is made of a recording.
#[derive(Clone, Copy, PartialEq)]
enum Treatment {
    Whole,
    Noisy,
    Short,
    /// Simulated.
    AfterEffort,
}

/// The enrolment's treatment and the probe's, in the conditions that everybody is tried in.
const PAIRINGS: [[Treatment; 2]; 7] = {
    use Treatment::{AfterEffort, Noisy, Short, Whole};
    [[Whole; 2], [Noisy; 2], [Short; 2], [AfterEffort; 2], [Whole, Noisy], [Whole, Short], [Whole, AfterEffort]]
};

struct TreatedBeat {
    treatment: Treatment,
    beat: MeanBeat,
    /// The groups that it belongs to.
    groups: Vec<&'static str>,
}

pub struct Stranger {
    beats: Vec<TreatedBeat>,
}

impl Stranger {
    /// From recordings, each with the names of the groups that its labels put it in.
    pub fn new<'a>(recordings: impl Iterator<Item = (&'a Recording, Vec<&'static str>)>, random: &mut Random) -> Self {
        let effort = Effort::new();
        let mut beats = Vec::new();
        for (recording, mut groups) in recordings {
            let Some(whole) = mean_beat(recording) else { continue };
            let noisy = with_muscle_noise(recording, random).ok();
            let treated = [
                (Treatment::Noisy, noisy.as_ref().and_then(mean_beat)),
                (Treatment::Short, mean_beat(&recording.excerpt(0.0..SHORT_S))),
                (Treatment::AfterEffort, effort.hard(&whole, random)),
            ];
            groups.extend(group_by_rate(60.0 / whole.rr_s));
            beats.push(TreatedBeat { treatment: Treatment::Whole, beat: whole, groups });
            for (treatment, beat) in treated {
                // The quality gate may refuse a noisy or a short recording.
                let Some(beat) = beat else { continue };
                beats.push(TreatedBeat { treatment, beat, groups: Vec::new() });
            }
        }
        Self { beats }
    }

    /// The mean beats of the recordings as they are.
    pub(super) fn untreated_beats(&self) -> impl Iterator<Item = &MeanBeat> {
        let untreated = self.beats.iter().filter(|treated| treated.treatment == Treatment::Whole);
        untreated.map(|treated| &treated.beat)
    }
}

/// `None` if the quality gate refuses the recording.
pub fn mean_beat(recording: &Recording) -> Option<MeanBeat> {
    let analysis = analyse(recording).ok()?;
    Some(MeanBeat::of(&analysis))
}

pub fn embedding(model: &Model, beat: &MeanBeat) -> Embedding {
    Template::from_beat(model, beat).embedding(model)
}

fn group_by_rate(bpm: f32) -> Option<&'static str> {
    if bpm > FAST_BPM {
        Some(FAST)
    } else if bpm < SLOW_BPM {
        Some(SLOW)
    } else {
        None
    }
}

/// Strangers' attempts in one condition, each against one enrolled person alone.
#[derive(Clone, Default)]
pub struct StrangerGroup {
    pub people: usize,
    pub trials: Vec<Trial>,
}

impl StrangerGroup {
    /// Two sets of people in one condition. Nobody is tried against the other set.
    pub fn pooled_with(&self, other: &Self) -> Self {
        Self { people: self.people + other.people, trials: [self.trials.as_slice(), &other.trials].concat() }
    }
}

/// One person's part in a group.
pub struct Participant {
    pub enrolled: Vec<Embedding>,
    pub probes: Vec<Embedding>,
}

/// What both sides of a group's trials share.
struct Condition {
    enrolled: Treatment,
    probes: Treatment,
    /// Only recordings of this group take part.
    among: Option<&'static str>,
}

/// A stranger's beats, each with what one model makes of it.
struct Embedded<'a>(Vec<(&'a TreatedBeat, Embedding)>);

impl<'a> Embedded<'a> {
    fn new(model: &Model, stranger: &'a Stranger) -> Self {
        Self(stranger.beats.iter().map(|treated| (treated, embedding(model, &treated.beat))).collect())
    }

    /// `None` if they have nothing to enrol in this condition.
    fn in_condition(&self, condition: &Condition) -> Option<Participant> {
        let enrolled = self.matching(condition.enrolled, condition.among);
        let probes = self.matching(condition.probes, condition.among);
        (!enrolled.is_empty()).then_some(Participant { enrolled, probes })
    }

    fn matching(&self, treatment: Treatment, group: Option<&str>) -> Vec<Embedding> {
        let mut matching = Vec::new();
        for (treated, embedding) in &self.0 {
            let is_in_group = group.is_none_or(|group| treated.groups.contains(&group));
            if treated.treatment == treatment && is_in_group {
                matching.push(embedding.clone());
            }
        }
        matching
    }
}

/// Everybody in each of the [`PAIRINGS`].
pub fn general_groups(model: &Model, strangers: &[&Stranger]) -> Vec<StrangerGroup> {
    groups(model, strangers, &[])
}

/// As [`general_groups`], and then fast hearts, slow hearts and each of the `labelled` groups among themselves.
pub fn all_groups(model: &Model, strangers: &[&Stranger], labelled: &[&'static str]) -> Vec<StrangerGroup> {
    groups(model, strangers, &[&[FAST, SLOW], labelled].concat())
}

fn groups(model: &Model, strangers: &[&Stranger], named: &[&'static str]) -> Vec<StrangerGroup> {
    let mut conditions = Vec::new();
    for [enrolled, probes] in PAIRINGS {
        conditions.push(Condition { enrolled, probes, among: None });
    }
    for &name in named {
        conditions.push(Condition { enrolled: Treatment::Whole, probes: Treatment::Whole, among: Some(name) });
    }
    let embedded = parallel::map(strangers, |stranger| Embedded::new(model, stranger));
    parallel::map(&conditions, |condition| {
        let participants = embedded.iter().filter_map(|stranger| stranger.in_condition(condition));
        against_each_other(&participants.take(LARGEST_GROUP).collect::<Vec<_>>())
    })
}

/// Each person is enrolled from their first recording, their first two, and all of them.
pub fn against_each_other(people: &[Participant]) -> StrangerGroup {
    let mut trials = Vec::new();
    for (index, Participant { enrolled, .. }) in people.iter().enumerate() {
        let counts = (1..=enrolled.len()).filter(|&count| count <= 2 || count == enrolled.len());
        for count in counts {
            let reference = Reference::new(enrolled[..count].to_vec());
            for other in people[..index].iter().chain(&people[index + 1..]) {
                trials.extend(other.probes.iter().map(|probe| reference.trial(probe)));
            }
        }
    }
    StrangerGroup { people: people.len(), trials }
}
