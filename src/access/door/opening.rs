//! What an accepted attempt opens, forgives and teaches.

use super::{
    messages::Effect,
    state::{Attempt, DoorStage},
    step::Step,
};
use crate::access::{Ask, AuditEntry, By, Evidence, Lesson, Outcome, Particulars, Person, PinReason, Scored, Source};

/// Fewer misses than this are a household's own, and not worth a word.
const MISSES_TOLD_FROM: u32 = 3;

/// Gives what it has logged.
pub fn open(step: &mut Step, person: &Person, by: By, may_learn: bool) -> AuditEntry {
    let attempt = step.door.attempt.clone();
    let id = person.id.clone();
    forgive_waits(step, &attempt, &id, by);
    let misses = settle_misses(step, &attempt, by);
    let entry = log_opening(step, &attempt, person, by);

    let opens_lock = person.opens_lock(attempt.source);
    let opens_note = person.opens_note(attempt.source);
    if opens_lock {
        step.effects.push(Effect::PulseLock);
    }
    if opens_note {
        step.effects.push(Effect::ShowNote { id: id.clone() });
    }
    if misses >= MISSES_TOLD_FROM {
        step.effects.push(Effect::TellMisses(misses));
    }

    // The demo learns only with the PIN, to show that path; its plain matches would fill the store for nothing.
    let is_by_pin = opens_note && by == By::HeartAndPin;
    let can_teach = opens_lock || is_by_pin;
    let learns = may_learn && can_teach && step.stored.policy.learning;
    if learns && let Some(evidence) = &attempt.evidence {
        let lesson = Lesson::of(person, evidence, &entry, step.stored.utc_offset_ms);
        step.effects.extend(lesson.map(Effect::Learn));
    }
    step.show(DoorStage::Accepted { id, by });
    entry
}

fn forgive_waits(step: &mut Step, attempt: &Attempt, id: &str, by: By) {
    let pin_target = attempt.pin_target(id).filter(|_| by == By::HeartAndPin);
    for target in [attempt.target(), attempt.heart_target(Some(id)), pin_target].iter().flatten() {
        step.ledger.to_mut().waits.forgive(target);
    }
}

/// The touch was no miss after all. Gives the misses since the opening before.
fn settle_misses(step: &mut Step, attempt: &Attempt, by: By) -> u32 {
    if let Some(entry) = &attempt.made_wary {
        step.ledger.to_mut().retract(entry);
    }
    match attempt.miss {
        Some(own) => step.ledger.to_mut().misses.open(own, by == By::HeartAndPin, step.now),
        None if by == By::Code && attempt.source == Source::Live => step.ledger.to_mut().misses.end_run(),
        None => 0,
    }
}

fn log_opening(step: &mut Step, attempt: &Attempt, person: &Person, by: By) -> AuditEntry {
    let particulars = Particulars {
        id: person.id.clone(),
        level: step.stored.policy.level,
        gave_name: attempt.claim.is_some(),
        scored: attempt.evidence.as_ref().and_then(|evidence| scored(evidence, &person.id)),
        pin_reason: (by == By::HeartAndPin).then(|| pin_reason(attempt, person)),
    };
    let entry = AuditEntry {
        person: person.name.clone(),
        by: Some(by),
        particulars: Some(particulars),
        ..step.entry(Outcome::Accepted)
    };
    step.log(entry.clone());
    entry
}

fn scored(evidence: &Evidence, id: &str) -> Option<Scored> {
    let own = evidence.near.iter().find(|near| near.id == id)?;
    Some(Scored { score: own.score.value() as f32, threshold: evidence.decision.threshold.value() as f32 })
}

fn pin_reason(attempt: &Attempt, person: &Person) -> PinReason {
    if !attempt.matches(&person.id) {
        PinReason::OnlyNear
    } else if person.is_asked(Ask::Always) {
        PinReason::Always
    } else {
        PinReason::Wary
    }
}
