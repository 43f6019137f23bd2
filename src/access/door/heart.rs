//! From the touch to the ruling on the heartbeat.

use super::{
    messages::Effect,
    opening::open,
    state::{AFTER_LIFT_MS, Attempt, Stage},
    step::Step,
};
use crate::{
    Error, ErrorKind, Result,
    access::{Ask, AuditEntry, By, Evidence, Outcome, Person, Source},
};

pub fn begin(step: &mut Step, source: Source, claim: Option<String>) -> Result<()> {
    let number = step.door.attempt.number + 1;
    step.door.attempt = Attempt { number, source, claim: claim.clone(), ..Attempt::default() };
    step.refuse_in_wait(step.door.attempt.target())?;
    step.show(Stage::Listening);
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
    step.show(Stage::Idle);
}

/// Ends an attempt that has no score to rule on, and logs why.
pub fn give_up(step: &mut Step, error: Error) -> Result<()> {
    use ErrorKind::{Cancelled, Denied, Device, Invalid, Storage};
    match error.kind() {
        Cancelled => {
            step.show(Stage::Idle);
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
    let (stored, Attempt { source, claim, .. }) = (step.stored, step.door.attempt.clone());
    // Whatever the engine says, an attempt is good only for its own source and its own claim.
    let person = |id: &str| {
        let is_allowed = evidence.source == source && claim.as_ref().is_none_or(|claim| claim == id);
        let is_of_its_kind = |person: &&Person| person.simulated.is_some() == (source == Source::Simulated);
        stored.person(id).filter(|_| is_allowed).filter(is_of_its_kind)
    };
    let matched = evidence.decision.person().and_then(person);
    let near: Vec<&Person> = evidence.near.iter().filter_map(|near| person(&near.id)).collect();
    let replay = source == Source::Live && is_replay(step, &evidence);
    step.door.attempt.evidence = Some(evidence);

    // Identification is no way around a person's own wait.
    let own_target =
        |step: &Step, person: &Person| step.door.attempt.heart_target(Some(&person.id)).filter(|_| claim.is_none());
    if replay {
        reject(step, true);
        return Ok(());
    }
    if let Some(person) = matched {
        step.refuse_in_wait(own_target(step, person))?;
        // A test opens nothing, so it needs no PIN.
        if !person.opens_note(source)
            || person.pin.is_none()
            || !step.door.attempt.is_wary && !person.is_asked(Ask::Always)
        {
            open(step, person, By::Heart, true);
            return Ok(());
        }
    }
    // A wary door asks a match as it does a near match: the others who are near can give their PIN too.
    let only_the_match = matched.is_some_and(|person| person.is_asked(Ask::Always));
    let may_try = |person: &&Person| {
        !only_the_match
            && matched.is_none_or(|matched| matched.id != person.id)
            && person.is_asked(Ask::WhenUnsure)
            && person.opens_note(source)
            && step.wait(own_target(step, person)).is_ok()
    };
    let candidates = matched.into_iter().chain(near.into_iter().filter(may_try));
    let candidates: Vec<String> = candidates.map(|person| person.id.clone()).collect();
    if candidates.is_empty() {
        reject(step, false)
    } else {
        ask_pin(step, candidates)
    }
    Ok(())
}

/// Checks a live capture against the recent ones and those of everybody it could open for, and remembers it.
fn is_replay(step: &mut Step, evidence: &Evidence) -> bool {
    let (Evidence { decision, fingerprint, .. }, people) = (evidence, evidence.people());
    let people = people.filter_map(|id| step.stored.person(id));
    let is_stored = people.flat_map(|person| &person.samples).any(|held| fingerprint.repeats(&held.fingerprint));
    let is_recent = step.ledger.repeats_recent(fingerprint);
    step.ledger.to_mut().remember(&decision.closest, fingerprint.clone());
    is_stored || is_recent
}

fn reject(step: &mut Step, replay: bool) {
    step.log(step.entry(if replay { Outcome::Replay } else { Outcome::Rejected }));
    step.show(Stage::Rejected { replay, wait: step.wait(step.door.attempt.target()).err() });
}

fn ask_pin(step: &mut Step, candidates: Vec<String>) {
    // Logged now, since the visitor may walk away or the page may close.
    let entry = step.entry(Outcome::PinNotGiven);
    step.log(entry.clone());
    (step.door.attempt.candidates, step.door.attempt.provisional) = (candidates, Some(entry));
    step.door.attempt.keypad_ms = AFTER_LIFT_MS;
    step.show(Stage::AskingPin);
}
