//! Deciding on a live signal as soon as the evidence suffices.
//!
//! Each look is another chance for a stranger, so the looks come at fixed times, whatever the caller's pace,
//! and each asks for more than a single look would.

use serde::{Deserialize, Serialize};

use super::{Decision, Gallery, Score, SecurityLevel, Template};
use crate::{Error, ErrorKind, Recording, Result};

/// The longest that one attempt listens.
pub const MAX_SECONDS: f64 = 20.0;
/// When the early looks are taken, in seconds of signal.
const EARLY_LOOKS_S: [f64; 6] = [4.0, 5.0, 6.5, 8.0, 10.0, 14.0];
/// What an early look and the last one add to the threshold, as powers of ten.
const EARLY_MARGIN: f64 = 0.5;
const LAST_MARGIN: f64 = 0.15;
/// From this time on, a score that 1 stranger in 5 would reach ends the attempt: more signal will not save it.
const GIVE_UP_FROM_S: f64 = 10.0;
const HOPELESS: f64 = 0.7;

/// Where an attempt stands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Heard {
    /// More signal is needed. The advice is the quality gate's, if the signal so far fails it.
    Listening { advice: Option<Error> },
    /// The attempt is over, on the first `seconds` of the signal.
    Decided { decision: Decision, template: Template, seconds: f64 },
}

/// One attempt on a growing capture.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Listener {
    claim: Option<String>,
    level: SecurityLevel,
    looks_taken: usize,
    advice: Option<Error>,
    /// The latest look that passed the gate without being accepted. Spoiling the signal afterwards does not undo it.
    rejection: Option<Heard>,
}

impl Listener {
    /// Verifies the person claimed, or without a claim identifies.
    pub fn new(claim: Option<String>, level: SecurityLevel) -> Self {
        Self { claim, level, looks_taken: 0, advice: None, rejection: None }
    }

    /// Whether a look has been scored, after which leaving the attempt counts as failing it.
    pub fn has_scored(&self) -> bool {
        self.rejection.is_some()
    }

    /// Takes the looks that have come due. `ended` says that no more signal will come.
    ///
    /// # Errors
    /// The attempt is over and its signal never passed the quality gate, or there is nobody to compare it with.
    pub fn hear(&mut self, gallery: &Gallery, so_far: &Recording, ended: bool) -> Result<Heard> {
        self.hear_with(gallery, so_far.seconds(), ended, |seconds| {
            Template::from_recording(&so_far.excerpt(0.0..seconds))
        })
    }

    /// As [`hear`](Self::hear), with `template_of` giving the template of the first so many seconds.
    pub fn hear_with(
        &mut self,
        gallery: &Gallery,
        heard_s: f64,
        ended: bool,
        template_of: impl Fn(f64) -> Result<Template>,
    ) -> Result<Heard> {
        loop {
            let (seconds, last) = match EARLY_LOOKS_S.get(self.looks_taken) {
                Some(&due_s) if due_s <= heard_s => (due_s, false),
                _ if ended || heard_s >= MAX_SECONDS => (heard_s.min(MAX_SECONDS), true),
                _ => return Ok(Heard::Listening { advice: self.advice.clone() }),
            };
            self.looks_taken += 1;
            match template_of(seconds) {
                Ok(template) => {
                    let decision = self.decide(gallery, &template, if last { LAST_MARGIN } else { EARLY_MARGIN })?;
                    let hopeless = seconds >= GIVE_UP_FROM_S && decision.score.value() < HOPELESS;
                    let over = last || hopeless || decision.accepted;
                    let heard = Heard::Decided { decision, template, seconds };
                    if over {
                        return Ok(heard);
                    }
                    (self.rejection, self.advice) = (Some(heard), None);
                }
                Err(refusal) if last => return self.rejection.clone().ok_or(refusal),
                Err(refusal) => self.advice = (refusal.kind() != ErrorKind::TooShort).then_some(refusal),
            }
        }
    }

    fn decide(&self, gallery: &Gallery, probe: &Template, margin: f64) -> Result<Decision> {
        let single_look = gallery.compare(probe).decide(self.claim.as_deref(), self.level)?;
        Ok(Decision::new(&single_look.closest, single_look.score, Score::new(single_look.threshold.value() + margin)))
    }
}
