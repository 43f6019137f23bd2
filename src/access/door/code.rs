//! The way in with a name and a recovery code, and the fresh recording that may follow it.

use super::{
    messages::Effect,
    opening::open,
    state::{Attempt, DoorStage},
    step::Step,
};
use crate::{
    Error, ErrorKind, Result,
    access::{By, Fingerprint, Lesson, Outcome, Person, Secret, Sheet, Source, checked_code, waits::Target},
};

/// As long as a recording for enrolment.
pub const FRESH_TOUCH_S: f64 = 10.0;

/// It takes the place of any other attempt, whose heartbeat is thereby never learned.
pub fn ask(step: &mut Step) {
    step.door.attempt = Attempt { number: step.door.attempt.number + 1, ..Attempt::default() };
    step.show(DoorStage::AskingCode);
}

/// An entry that cannot be a code is not checked, and so not counted.
pub fn take(step: &mut Step, id: String, typed: &str) -> Result<()> {
    step.door.shown_at = step.now;
    step.door.attempt.claim = Some(id);
    let code = checked_code(typed)?;
    let (_, sheet) = holder(step)?;
    let secrets = step.ledger.spent.unspent(sheet).cloned().collect();
    step.effects.push(Effect::CheckCode { code, secrets });
    Ok(())
}

/// The sheet is read again, as another tab may have spent the code or ended the sheet while it was checked.
pub fn judge(step: &mut Step, fitting: &[Secret]) -> Result<()> {
    let (person, sheet) = holder(step)?;
    let target = Target::Code(person.id.clone());
    let Some(code) = step.ledger.spent.unspent(sheet).find(|code| fitting.contains(code)) else {
        step.ledger.to_mut().waits.charge(&target, step.now);
        step.log(step.entry(Outcome::WrongCode));
        return Err(Error::new(ErrorKind::Denied, "that code is wrong or has been used", "try another"));
    };
    let ledger = step.ledger.to_mut();
    ledger.spent.spend(sheet, code);
    ledger.waits.forgive(&target);
    let left = ledger.spent.left_on(sheet);

    let opening = open(step, person, By::Code, false);
    let offers_recording = step.stored.policy.learning && person.opens_lock(step.door.attempt.source);
    step.door.attempt.offer = offers_recording.then(|| Lesson::after_code(person, opening));
    step.effects.push(Effect::TellCodesLeft { left, offers_recording });
    Ok(())
}

/// The person who was named and their sheet, unless no code of theirs may be tried now.
fn holder<'a>(step: &mut Step<'a>) -> Result<(&'a Person, &'a Sheet)> {
    let none_left = || Error::new(ErrorKind::Denied, "there is no code left for that name", "ask the administrator");
    let person = step.door.attempt.claim.as_ref().and_then(|id| step.stored.person(id)).ok_or_else(none_left)?;
    let sheet = person.sheet.as_ref().filter(|sheet| step.ledger.spent.left_on(sheet) > 0).ok_or_else(none_left)?;
    step.door.attempt.source = if person.simulated.is_some() { Source::Simulated } else { Source::Live };
    step.refuse_in_wait(Some(Target::Code(person.id.clone())))?;
    Ok((person, sheet))
}

/// Takes up the offer that an opening by code made, if there is one.
pub fn record(step: &mut Step) {
    if step.door.attempt.offer.is_some() {
        step.show(DoorStage::Recording);
        step.effects.push(Effect::Record { attempt: step.door.attempt.number });
    }
}

pub fn learn(step: &mut Step, touch: Fingerprint) -> Result<()> {
    let gone = || Error::new(ErrorKind::Invalid, "this person has been deleted", "ask the administrator");
    let lesson = step.door.attempt.offer.take().ok_or_else(gone)?;
    let person = step.stored.person(&lesson.id).ok_or_else(gone)?;
    if person.is_replayed_by(&touch) || step.ledger.repeats_recent(&touch) {
        step.log(step.entry(Outcome::Replay));
        let cause = "that is a replay of an earlier recording, and was not kept";
        return Err(Error::new(ErrorKind::Invalid, cause, "ask the administrator to record you"));
    }
    step.ledger.to_mut().remember(&person.id, touch);
    step.effects.push(Effect::Learn(lesson));
    step.show(DoorStage::Recorded);
    Ok(())
}
