//! What the log says of one person: how they have been getting in, and what would help.

use std::ops::RangeInclusive;

use super::{
    audit::{AuditEntry, By, Outcome, Particulars, PinReason},
    moment::DAY_MS,
    person::Person,
    source::Source,
};
use crate::SecurityLevel;

/// The next step goes by so many of the latest openings, and so many of the latest touches.
const OPENINGS_WEIGHED: usize = 5;
const TOUCHES_WEIGHED: usize = 10;
/// A poor signal now and then is a finger that slipped.
const POOR_TOUCHES_TOLD_FROM: usize = 3;

/// The one thing that is most likely to let a person in by heart alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NextStep {
    CheckTheSensor,
    GiveYourName,
    RecordOnAnotherDay,
}

pub struct History<'a> {
    person: &'a Person,
    log: &'a [AuditEntry],
    /// The oldest first. Tests with files are not among them.
    pub openings: Vec<&'a AuditEntry>,
}

impl<'a> History<'a> {
    pub fn of(person: &'a Person, log: &'a [AuditEntry]) -> Self {
        let is_theirs = |entry: &AuditEntry| match &entry.particulars {
            Some(particulars) => particulars.id == person.id,
            None => entry.person == person.name,
        };
        let opened = |entry: &AuditEntry| {
            entry.outcome == Outcome::Accepted && entry.source.is_some_and(|source| person.opens_note(source))
        };
        Self { person, log, openings: log.iter().filter(|entry| opened(entry) && is_theirs(entry)).collect() }
    }

    /// `None` if all is well. With no name given, a touch is compared with `enrolled` people.
    pub fn next_step(&self, enrolled: usize) -> Option<NextStep> {
        if self.person.simulated.is_none() && self.has_poor_signal() {
            return Some(NextStep::CheckTheSensor);
        }
        if self.openings.is_empty() {
            return self.is_recorded_on_one_day().then_some(NextStep::RecordOnAnotherDay);
        }
        let latest = self.openings.iter().rev().take(OPENINGS_WEIGHED);
        let unmatched: Vec<&AuditEntry> = latest.copied().filter(|opening| fell_short(opening)).collect();
        let particulars = unmatched.iter().filter_map(|opening| opening.particulars.as_ref());
        let helped_by_name = particulars.filter(|particulars| name_would_match(particulars, enrolled)).count();
        match unmatched.len() {
            0 => None,
            count if 2 * helped_by_name >= count => Some(NextStep::GiveYourName),
            _ => Some(NextStep::RecordOnAnotherDay),
        }
    }

    /// Among the latest touches that may have been theirs. Most that cannot be scored bear no name.
    fn has_poor_signal(&self) -> bool {
        let may_be_theirs = |entry: &&AuditEntry| {
            let may_be_theirs = entry.person.is_empty() || entry.person == self.person.name;
            entry.source == Some(Source::Live) && may_be_theirs
        };
        let latest = self.log.iter().rev().filter(may_be_theirs).take(TOUCHES_WEIGHED);
        let poor = latest.filter(|entry| matches!(entry.outcome, Outcome::PoorSignal | Outcome::Fault));
        poor.count() >= POOR_TOUCHES_TOLD_FROM
    }

    fn is_recorded_on_one_day(&self) -> bool {
        let times_ms = || self.person.samples.iter().filter(|sample| sample.counts()).map(|sample| sample.at_ms);
        let span = times_ms().min().zip(times_ms().max());
        span.is_some_and(|(first_ms, last_ms)| last_ms.saturating_sub(first_ms) < DAY_MS / 2)
    }
}

/// Whether the heartbeat was not enough for a match, so that a PIN or a code had to stand in.
fn fell_short(opening: &AuditEntry) -> bool {
    let pin_reason = opening.particulars.as_ref().and_then(|particulars| particulars.pin_reason);
    opening.by == Some(By::Code) || pin_reason == Some(PinReason::OnlyNear)
}

fn name_would_match(particulars: &Particulars, enrolled: usize) -> bool {
    let Particulars { level, gave_name: false, scored: Some(scored), .. } = particulars else { return false };
    let saved = level.threshold(enrolled).value() - level.threshold(1).value();
    f64::from(scored.score) + saved >= f64::from(scored.threshold)
}

/// How a door's members have fared at one security level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusals {
    /// The live openings while that level was set.
    pub openings: usize,
    /// Those at which the heartbeat did not match.
    pub unmatched: usize,
}

impl Refusals {
    pub fn at(level: SecurityLevel, log: &[AuditEntry]) -> Self {
        let is_at_level = |entry: &&AuditEntry| entry.particulars.as_ref().is_some_and(|it| it.level == level);
        let openings = log.iter().filter(|entry| entry.source == Some(Source::Live)).filter(is_at_level);
        Self { openings: openings.clone().count(), unmatched: openings.filter(|entry| fell_short(entry)).count() }
    }
}

/// The least and the greatest percentage of owners' attempts that a level refused, over the later-day protocols of
/// `docs/accuracy.md`. A test keeps the two alike.
pub fn refused_on_later_days(level: SecurityLevel) -> RangeInclusive<u8> {
    match level {
        SecurityLevel::OneIn100 => 1..=16,
        SecurityLevel::OneIn1000 => 12..=67,
        SecurityLevel::OneIn10000 => 42..=91,
    }
}
