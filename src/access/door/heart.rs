//! From the touch to the ruling on the heartbeat.

use super::{
    messages::Effect,
    opening::open,
    state::{AFTER_LIFT_MS, Attempt, DoorStage},
    step::Step,
};
use crate::{
    Error, ErrorKind, Result,
    access::{Ask, AuditEntry, By, Evidence, Outcome, Person, Ruling, Source, waits::Target},
};

pub fn begin(step: &mut Step, attempt: Attempt) -> Result<()> {
    let number = step.door.attempt.number + 1;
    let claim = attempt.claim.clone();
    let is_wary =
        attempt.is_played_file && step.ledger.misses.wariness(step.stored.policy.weekly_misses, step.now).is_some();
    step.door.attempt = Attempt { number, is_wary, ..attempt };
    step.refuse_in_wait(step.door.attempt.target())?;
    step.show(DoorStage::Listening);
    step.effects.push(Effect::Listen { attempt: number, claim, level: step.stored.policy.level });
    Ok(())
}

/// Counts the attempt as failed from its first score on, so that cancelling or closing the page does not erase it.
pub fn charge(step: &mut Step) -> Result<()> {
    if let Some(target) = step.door.attempt.target().filter(|_| !step.door.attempt.charged) {
        step.refuse_in_wait(Some(target.clone()))?;
        step.ledger.to_mut().waits.charge(&target, step.now);
        step.door.attempt.charged = true;
        if step.door.attempt.source == Source::Live {
            count_miss(step);
        }
    }
    Ok(())
}

fn count_miss(step: &mut Step) {
    let wariness = |step: &Step| step.ledger.misses.wariness(step.stored.policy.weekly_misses, step.now);
    let before = wariness(step);
    step.door.attempt.miss = Some(step.ledger.to_mut().misses.charge(step.now));
    step.door.attempt.is_wary = before.is_some();
    if let Some(after) = wariness(step).filter(|after| before.is_none_or(|was| was.weekly_limit != after.weekly_limit))
    {
        let entry = AuditEntry { cause: after.to_string(), ..AuditEntry::new(step.now.wall_ms, Outcome::Wary) };
        step.log(entry.clone());
        step.door.attempt.made_wary = Some(entry);
    }
}

/// Drops an attempt that sleep has cut in two. It brings no wait, but stays a miss: it has had its chance to match.
pub fn interrupt(step: &mut Step) {
    if let Some(target) = step.door.attempt.target().filter(|_| step.door.attempt.charged) {
        step.ledger.to_mut().waits.refund(&target);
        step.log(step.entry(Outcome::Interrupted));
    }
    step.show(DoorStage::Idle);
}

/// Ends an attempt that has no score to rule on, and logs why.
pub fn give_up(step: &mut Step, error: Error) -> Result<()> {
    use ErrorKind::{Cancelled, Denied, Device, Invalid, Storage};
    match error.kind() {
        Cancelled => {
            step.show(DoorStage::Idle);
            return Ok(());
        }
        _ if step.door.attempt.source != Source::Live => {}
        Denied | Device | Invalid | Storage => {
            step.log(AuditEntry { cause: error.cause().to_owned(), ..step.entry(Outcome::Fault) });
        }
        _ => step.log(step.entry(Outcome::PoorSignal)),
    }
    Err(error)
}

pub fn judge(step: &mut Step, evidence: Evidence) -> Result<()> {
    charge(step)?;
    let is_replay = is_replay(step, &evidence);
    step.door.attempt.evidence = Some(evidence.clone());
    if is_replay {
        reject(step, true);
        return Ok(());
    }

    let matched = evidence.matched().and_then(|id| eligible(step, &evidence, id));
    if let Some(person) = matched {
        step.refuse_in_wait(own_target(step, person))?;
        if ruling_for(step, &evidence, person) == Ruling::Open {
            open(step, person, By::Heart, true);
            return Ok(());
        }
    }

    let candidates = pin_candidates(step, &evidence, matched);
    if candidates.is_empty() {
        reject(step, false);
    } else {
        ask_pin(step, candidates);
    }
    Ok(())
}

/// Whatever the engine says, an attempt is good only for its own source and its own claim.
fn eligible<'a>(step: &Step<'a>, evidence: &Evidence, id: &str) -> Option<&'a Person> {
    let attempt = &step.door.attempt;
    let person = step.stored.person(id)?;
    let is_own_source = evidence.source == attempt.source;
    let fits_claim = attempt.claim.as_ref().is_none_or(|claim| claim == id);
    let is_of_its_kind = person.simulated.is_some() == (attempt.source == Source::Simulated);
    (is_own_source && fits_claim && is_of_its_kind).then_some(person)
}

fn ruling_for(step: &Step, evidence: &Evidence, person: &Person) -> Ruling {
    let attempt = &step.door.attempt;
    // A file opens nothing, so it needs no PIN unless it is played as a touch.
    let has_keypad = person.opens_note(attempt.source) || attempt.is_played_file;
    let pin = person.pin.as_ref().filter(|_| has_keypad);
    Ruling::of(evidence.likeness(&person.id), pin.map(|pin| pin.ask), attempt.is_wary)
}

/// Giving no name is no way around a person's own wait. With a name, that wait has been checked already.
fn own_target(step: &Step, person: &Person) -> Option<Target> {
    let attempt = &step.door.attempt;
    attempt.heart_target(Some(&person.id)).filter(|_| attempt.claim.is_none())
}

/// The ids of those whose PIN would open, the best first.
fn pin_candidates(step: &Step, evidence: &Evidence, matched: Option<&Person>) -> Vec<String> {
    let mut candidates = Vec::from_iter(matched.map(|person| person.id.clone()));
    // Nobody else's PIN stands in for a second factor. A wary door, though, asks a match as it does a near match.
    if matched.is_some_and(|person| person.is_asked(Ask::Always)) {
        return candidates;
    }
    for person in evidence.near.iter().filter_map(|near| eligible(step, evidence, &near.id)) {
        let is_asked = ruling_for(step, evidence, person) == Ruling::AskPin;
        let is_in_wait = step.wait(own_target(step, person)).is_err();
        if is_asked && !is_in_wait && !candidates.contains(&person.id) {
            candidates.push(person.id.clone());
        }
    }
    candidates
}

/// Checks a live capture against the recent ones and those of everybody it could open for, and remembers it.
fn is_replay(step: &mut Step, evidence: &Evidence) -> bool {
    let stored = step.stored;
    let mut people = evidence.people().filter_map(|id| stored.person(id));
    let mut repeats_stored = || people.any(|person| person.is_replayed_by(&evidence.fingerprint));
    if step.door.attempt.source != Source::Live {
        // A played file is not remembered, so that it can be played again.
        return step.door.attempt.is_played_file && repeats_stored();
    }
    let repeats_recent = step.ledger.repeats_recent(&evidence.fingerprint);
    step.ledger.to_mut().remember(&evidence.decision.closest, evidence.fingerprint.clone());
    repeats_recent || repeats_stored()
}

fn reject(step: &mut Step, replay: bool) {
    step.log(step.entry(if replay { Outcome::Replay } else { Outcome::Rejected }));
    step.show(DoorStage::Rejected { replay, wait: step.wait(step.door.attempt.target()).err() });
}

fn ask_pin(step: &mut Step, candidates: Vec<String>) {
    // Logged now, since the visitor may walk away or the page may close.
    let entry = step.entry(Outcome::PinNotGiven);
    step.log(entry.clone());
    step.door.attempt.candidates = candidates;
    step.door.attempt.provisional = Some(entry);
    step.door.attempt.keypad_ms = AFTER_LIFT_MS;
    step.show(DoorStage::AskingPin);
}
