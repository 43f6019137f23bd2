//! Deciding on a live signal as soon as the evidence suffices.
//!
//! Each look is another chance for a stranger, so the looks come at fixed times, whatever the caller's pace,
//! and each asks for more than a single look would.

use serde::{Deserialize, Serialize};

pub use super::thresholds::MAX_SECONDS;
use super::{
    Decision, Gallery, Score, SecurityLevel, Template,
    thresholds::{EARLY_LOOKS_S, EARLY_MARGIN, GIVE_UP_FROM_S, HOPELESS, LAST_MARGIN},
};
use crate::{Error, ErrorKind, Result};

/// One scoring, of the first `seconds` of the signal.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Look {
    pub decision: Decision,
    /// The few who scored highest, the best first.
    pub nearest: Vec<(String, Score)>,
    pub template: Template,
    pub seconds: f64,
    margin: f64,
}

impl Look {
    /// The score that the attempt's last look would need.
    pub fn last_threshold(&self) -> f64 {
        self.decision.threshold.value() - self.margin + LAST_MARGIN
    }

    fn is_hopeless(&self) -> bool {
        self.seconds >= GIVE_UP_FROM_S && self.decision.score.value() < HOPELESS
    }
}

/// Where an attempt stands.
#[derive(Clone, Debug)]
pub enum Heard {
    /// More signal is needed. The advice is the quality gate's, if the signal so far fails it.
    Listening {
        advice: Option<Error>,
    },
    Decided(Look),
}

/// The looks of one attempt on a growing capture.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Looks {
    claim: Option<String>,
    level: SecurityLevel,
    taken: usize,
    advice: Option<Error>,
    rejection: Option<Look>,
}

impl Looks {
    /// Verifies the person claimed, or without a claim identifies.
    pub fn new(claim: Option<String>, level: SecurityLevel) -> Self {
        Self { claim, level, taken: 0, advice: None, rejection: None }
    }

    pub fn claim(&self) -> Option<&str> {
        self.claim.as_deref()
    }

    /// The latest look that passed the gate without being accepted. Spoiling the signal afterwards does not undo it,
    /// and leaving the attempt counts as failing it.
    pub fn rejection(&self) -> Option<&Look> {
        self.rejection.as_ref()
    }

    /// What the quality gate said of the latest look, if it failed.
    pub fn advice(&self) -> Option<&Error> {
        self.advice.as_ref()
    }

    /// When the next look is due, unless only the last is left.
    pub fn next_early_s(&self) -> Option<f64> {
        EARLY_LOOKS_S.get(self.taken).copied()
    }

    /// Takes the looks that have come due. `ended` says that no more signal will come, and `template_of` gives the
    /// template of the first so many seconds.
    ///
    /// # Errors
    /// The attempt is over and its signal never passed the quality gate, or there is nobody to compare it with.
    pub fn take_due(
        &mut self,
        gallery: &Gallery,
        heard_s: f64,
        ended: bool,
        template_of: impl Fn(f64) -> Result<Template>,
    ) -> Result<Heard> {
        while let Some(due) = self.due(heard_s, ended) {
            self.taken += 1;
            let template = match template_of(due.seconds) {
                Ok(template) => template,
                Err(refusal) if due.is_last => return self.rejection.clone().map(Heard::Decided).ok_or(refusal),
                Err(refusal) => {
                    // A signal that is only too short needs no advice: it is still growing.
                    self.advice = (refusal.kind() != ErrorKind::TooShort).then_some(refusal);
                    continue;
                }
            };
            let look = self.look(gallery, template, due)?;
            if due.is_last || look.decision.accepted || look.is_hopeless() {
                return Ok(Heard::Decided(look));
            }
            self.rejection = Some(look);
            self.advice = None;
        }
        Ok(Heard::Listening { advice: self.advice.clone() })
    }

    fn due(&self, heard_s: f64, ended: bool) -> Option<DueLook> {
        match self.next_early_s() {
            Some(seconds) if seconds <= heard_s => Some(DueLook { seconds, is_last: false }),
            _ if ended || heard_s >= MAX_SECONDS => Some(DueLook { seconds: heard_s.min(MAX_SECONDS), is_last: true }),
            _ => None,
        }
    }

    fn look(&self, gallery: &Gallery, template: Template, due: DueLook) -> Result<Look> {
        let margin = if due.is_last { LAST_MARGIN } else { EARLY_MARGIN };
        let comparison = gallery.compare(&template);
        let without_margin = comparison.decide(self.claim(), self.level)?;
        let threshold = Score::new(without_margin.threshold.value() + margin);
        Ok(Look {
            decision: Decision::new(&without_margin.closest, without_margin.score, threshold),
            nearest: comparison.nearest(self.claim()),
            template,
            seconds: due.seconds,
            margin,
        })
    }
}

#[derive(Clone, Copy)]
struct DueLook {
    seconds: f64,
    is_last: bool,
}
