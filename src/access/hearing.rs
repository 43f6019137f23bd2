//! What the engine tells the door about one touch.

use serde::{Deserialize, Serialize};

use super::{
    recogniser::{Candidate, Recogniser},
    replay::Fingerprint,
    source::Source,
};
use crate::{
    Decision, Result, SecurityLevel, Template,
    engine::template::live::{Heard, Looks},
};

/// Where a PIN can settle it, it is asked for between these times, and nobody is kept holding on for longer.
const PIN_FROM_S: f64 = 5.0;
const PIN_BY_S: f64 = 12.0;
/// A score that will still be near when more has been heard.
const CLEARLY_NEAR: f64 = 1.3;
/// How much a score may yet rise from [`PIN_FROM_S`] on. It shrinks to nothing by [`PIN_BY_S`].
const GREATEST_RISE: f64 = 1.2;

/// A recording that has been scored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Evidence {
    pub source: Source,
    pub decision: Decision,
    /// The best first.
    pub near: Vec<Candidate>,
    pub fingerprint: Fingerprint,
    pub heart_rate_bpm: f32,
}

impl Evidence {
    /// The ids of everybody whom it could open for.
    pub fn people(&self) -> impl Iterator<Item = &String> {
        self.near.iter().map(|candidate| &candidate.id).chain([&self.decision.closest])
    }
}

/// The engine's looks at a growing capture, ended sooner where a PIN can take over.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hearing(Looks);

impl Hearing {
    pub fn new(claim: Option<&str>, level: SecurityLevel) -> Self {
        Self(Looks::new(claim.map(str::to_owned), level))
    }

    pub fn has_scored(&self) -> bool {
        self.0.rejection().is_some()
    }

    /// As [`Looks::take_due`].
    pub fn hear(
        &mut self,
        people: &Recogniser,
        heard_s: f64,
        ended: bool,
        template_of: impl Fn(f64) -> Result<Template>,
    ) -> Result<Heard> {
        let (looks, gallery) = (&mut self.0, people.gallery());
        while let Some(due_s) = looks.next_early_s().filter(|&due_s| due_s <= heard_s.min(PIN_BY_S)) {
            if let decided @ Heard::Decided(_) = looks.take_due(gallery, due_s, false, &template_of)? {
                return Ok(decided);
            }
            let Some(look) = looks.rejection().filter(|look| look.seconds >= PIN_FROM_S) else { continue };
            let may_rise = GREATEST_RISE * (PIN_BY_S - look.seconds) / (PIN_BY_S - PIN_FROM_S);
            let score = look.decision.score.value();
            let is_out_of_reach = score >= CLEARLY_NEAR && score + may_rise < look.last_threshold();
            if is_out_of_reach && people.pin_could_settle(Some(&look.decision.closest)) {
                return Ok(Heard::Decided(look.clone()));
            }
        }
        // A signal that is still too poor to score gets its full time.
        let ends_for_pin = heard_s >= PIN_BY_S && people.pin_could_settle(looks.claim()) && looks.rejection().is_some();
        if ends_for_pin && looks.next_early_s().is_some() {
            return looks.take_due(gallery, PIN_BY_S, true, template_of);
        }
        looks.take_due(gallery, heard_s, ended, template_of)
    }
}
