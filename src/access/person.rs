//! A person and their recordings.

use serde::{Deserialize, Serialize};

use super::{
    codes::Sheet,
    moment::DAY_MS,
    replay::Fingerprint,
    secret::{Ask, Pin},
    source::Source,
};
use crate::{
    Error, ErrorKind, Recording, Result,
    engine::template::update::{HeldRecording, least_needed},
};

const LONGEST_NAME: usize = 80;
/// A heartbeat on probation expires after this long, or when a person has so many newer ones.
pub const PROBATION_DAYS: i64 = 30;
const MOST_ON_PROBATION: usize = 4;

/// What is needed to list and to recognise someone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Person {
    pub id: String,
    pub name: String,
    /// The simulator's seed, for a made-up person.
    pub simulated: Option<u64>,
    pub pin: Option<Pin>,
    /// The version of the model that made the templates.
    pub model: String,
    pub samples: Vec<Sample>,
    /// When the administrator last had something learned forgotten. A merge brings back nothing learned until then.
    pub forgot_at_ms: Option<i64>,
    /// Their recovery codes.
    pub sheet: Option<Sheet>,
}

/// How a person came by a recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    Enrolled,
    /// Learned from a confident match.
    Heart,
    /// Learned on the word of the PIN.
    Pin,
    /// Learned from a confident match, which what the PIN had taught may have brought about.
    HeartAfterPin,
    /// Came in by PIN on a weak match, as a guest's would. It counts for nothing until a later opening by PIN
    /// matches it, and then becomes [`Self::Pin`].
    Probation,
    /// Recorded at their own wish, after an opening by a recovery code.
    Code,
}

impl Origin {
    pub fn is_learned(self) -> bool {
        self != Self::Enrolled
    }

    /// Whether somebody who knew the PIN could have put it there.
    pub fn rests_on_pin(self) -> bool {
        matches!(self, Self::Pin | Self::HeartAfterPin | Self::Probation)
    }
}

/// What is kept beside each recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub label: String,
    pub source: Source,
    pub at_ms: i64,
    pub origin: Origin,
    /// `None` in a sample of format 1, until its template is made again.
    pub heart_rate_bpm: Option<f32>,
    /// Empty if this release cannot use the recording.
    #[serde(with = "serde_bytes")]
    pub template: Vec<u8>,
    pub fingerprint: Fingerprint,
}

impl Sample {
    /// Whether it has a say in its person's scores.
    pub fn counts(&self) -> bool {
        self.origin != Origin::Probation
    }

    /// A clock that was set back does not prolong a probation for ever.
    pub fn has_expired(&self, now_ms: i64) -> bool {
        !self.counts() && self.at_ms.abs_diff(now_ms) >= (PROBATION_DAYS * DAY_MS).unsigned_abs()
    }
}

/// What is loaded only when it is needed. The recordings are in the order of the person's samples.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Private {
    pub recordings: Vec<Recording>,
    pub note: String,
}

impl Person {
    /// A real person, with nothing recorded yet.
    pub fn new(id: String, name: String) -> Self {
        Self {
            id,
            name,
            simulated: None,
            pin: None,
            model: String::new(),
            samples: Vec::new(),
            forgot_at_ms: None,
            sheet: None,
        }
    }

    /// Only a live capture of a real person opens the lock pin.
    pub fn opens_lock(&self, source: Source) -> bool {
        source == Source::Live && self.simulated.is_none()
    }

    /// The demo opens a simulated person's note and nothing else.
    pub fn opens_note(&self, source: Source) -> bool {
        let is_demo = source == Source::Simulated && self.simulated.is_some();
        self.opens_lock(source) || is_demo
    }

    pub fn is_asked(&self, ask: Ask) -> bool {
        self.pin.as_ref().is_some_and(|pin| pin.ask == ask)
    }

    /// Whether the touch shares a stretch of signal with one of their stored recordings.
    pub fn is_replayed_by(&self, touch: &Fingerprint) -> bool {
        self.samples.iter().any(|held| touch.repeats(&held.fingerprint))
    }

    /// Adds a recording unless the person has it already. A learned one may push out another learned one, and
    /// one on probation only its like.
    pub fn add(&mut self, private: &mut Private, sample: Sample, recording: Recording) -> Result<()> {
        if (sample.source == Source::Simulated) != self.simulated.is_some() {
            let cause = "real and simulated recordings cannot belong to one person";
            return Err(Error::new(ErrorKind::Invalid, cause, "enrol them under another name").about(&self.name));
        }
        // Releases may make different fingerprints of one recording.
        let is_held = self.samples.iter().any(|held| held.fingerprint == sample.fingerprint)
            || private.recordings.iter().any(|held| have_same_samples(held, &recording));
        if is_held {
            return Ok(());
        }
        let newest_ms = sample.at_ms;
        self.samples.push(sample);
        private.recordings.push(recording);
        let spare = self.spare_places(newest_ms);
        self.discard(private, |index, _| spare.contains(&index));
        Ok(())
    }

    /// The places of the learned recordings that there is no room for.
    fn spare_places(&self, newest_ms: i64) -> Vec<usize> {
        let held = |&index: &usize| HeldRecording {
            age_days: self.samples[index].at_ms.abs_diff(newest_ms) as f32 / DAY_MS as f32,
            heart_rate_bpm: self.samples[index].heart_rate_bpm,
            learned: self.samples[index].origin.is_learned(),
        };
        let (mut counting, on_probation): (Vec<_>, Vec<_>) =
            (0..self.samples.len()).partition(|&index| self.samples[index].counts());
        let mut spare = on_probation[..on_probation.len().saturating_sub(MOST_ON_PROBATION)].to_vec();
        // Several may have just come off probation.
        while let Some(place) = least_needed(&counting.iter().map(held).collect::<Vec<_>>()) {
            spare.push(counting.remove(place));
        }
        spare
    }

    /// Removes recordings at the administrator's word, but never the last one that was enrolled.
    pub fn forget(&mut self, private: &mut Private, unwanted: impl Fn(&Sample) -> bool, now_ms: i64) -> Result<()> {
        if self.samples.iter().all(|sample| sample.origin.is_learned() || unwanted(sample)) {
            let remedy = "add another first, or delete the person";
            return Err(Error::new(ErrorKind::Invalid, "that is the last enrolled recording", remedy));
        }
        let learned = self.samples.iter().filter(|sample| sample.origin.is_learned() && unwanted(sample));
        self.forgot_at_ms = self.forgot_at_ms.max(learned.map(|sample| sample.at_ms.max(now_ms)).max());
        self.discard(private, |_, sample| unwanted(sample));
        Ok(())
    }

    /// Removes the recordings that `unwanted` picks.
    pub fn discard(&mut self, private: &mut Private, unwanted: impl Fn(usize, &Sample) -> bool) {
        let pairs = self.samples.drain(..).zip(private.recordings.drain(..)).enumerate();
        let kept = pairs.filter(|(index, (sample, _))| !unwanted(*index, sample)).map(|(_, pair)| pair);
        (self.samples, private.recordings) = kept.unzip();
    }
}

/// Bit by bit, since a gap equals nothing.
fn have_same_samples(a: &Recording, b: &Recording) -> bool {
    a.samples().iter().map(|value| value.to_bits()).eq(b.samples().iter().map(|value| value.to_bits()))
}

/// A name without padding or control characters.
pub fn checked_name(typed: &str) -> Result<String> {
    let name = typed.replace(char::is_control, " ").trim().to_owned();
    match name.chars().count() {
        0 => Err(Error::new(ErrorKind::Invalid, "the name is empty", "type a name")),
        1..=LONGEST_NAME => Ok(name),
        _ => Err(Error::new(
            ErrorKind::Invalid,
            "the name is too long",
            format!("use at most {LONGEST_NAME} characters"),
        )),
    }
}
