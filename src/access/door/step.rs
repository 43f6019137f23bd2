//! One step of the door: what it would store, and what follows once that is stored.

use std::borrow::Cow;

use super::{
    messages::{Effect, Stored},
    state::{Door, DoorStage},
};
use crate::{
    Result,
    access::{AuditEntry, Ledger, Moment, Outcome, waits::Target},
};

#[must_use]
pub struct Step<'a> {
    pub(super) door: Door,
    pub(super) stored: Stored<'a>,
    /// Borrowed for as long as nothing needs storing.
    pub(super) ledger: Cow<'a, Ledger>,
    pub(super) effects: Vec<Effect>,
    pub(super) now: Moment,
}

impl Step<'_> {
    /// The ledger, if it has changed and must be stored.
    pub fn to_store(&self) -> Option<&Ledger> {
        matches!(self.ledger, Cow::Owned(_)).then_some(&self.ledger)
    }

    /// Takes the outcome of storing. A failure gives no effects, so what is not on record does not happen.
    pub fn finish(self, stored: Result<()>) -> (Door, Vec<Effect>) {
        match stored {
            Ok(()) => (self.door, self.effects),
            Err(error) => (self.door.refusing(error), Vec::new()),
        }
    }

    /// For a store in memory, which cannot fail: gives the changed ledger itself, since copying a long log is slow.
    pub fn finish_in_memory(self) -> (Option<Ledger>, Door, Vec<Effect>) {
        let changed = match self.ledger {
            Cow::Owned(ledger) => Some(ledger),
            Cow::Borrowed(_) => None,
        };
        (changed, self.door, self.effects)
    }

    pub(super) fn show(&mut self, stage: DoorStage) {
        self.door.stage = stage;
        self.door.shown_at = self.now;
    }

    /// An entry under the name that was claimed, if any.
    pub(super) fn entry(&self, outcome: Outcome) -> AuditEntry {
        let claimed = self.door.attempt.claim.as_ref().and_then(|id| self.stored.person(id));
        let person = claimed.map(|person| person.name.clone()).unwrap_or_default();
        AuditEntry { person, source: Some(self.door.attempt.source), ..AuditEntry::new(self.now.wall_ms, outcome) }
    }

    pub(super) fn log(&mut self, entry: AuditEntry) {
        if let Some(provisional) = self.door.attempt.provisional.take() {
            self.ledger.to_mut().retract(&provisional);
        }
        self.ledger.to_mut().log(entry);
    }

    pub(super) fn wait(&self, target: Option<Target>) -> Result<()> {
        target.map_or(Ok(()), |target| self.ledger.waits.check(&target, self.now))
    }

    pub(super) fn refuse_in_wait(&mut self, target: Option<Target>) -> Result<()> {
        self.wait(target).inspect_err(|_| self.log_locked_out())
    }

    /// Trying on and on is logged once, so that it cannot fill the log.
    pub(super) fn log_locked_out(&mut self) {
        let entry = self.entry(Outcome::LockedOut);
        let is_repeat = |last: &AuditEntry| last.outcome == entry.outcome && last.person == entry.person;
        if !self.ledger.audit().last().is_some_and(is_repeat) {
            self.log(entry);
        }
    }
}
