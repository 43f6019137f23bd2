//! What time does to the door, and which rule takes each event.

use std::borrow::Cow;

use super::{
    code, heart,
    messages::{Effect, Event, Stored},
    pin,
    state::{Attempt, Door, DoorStage},
    step::Step,
};
use crate::{
    Result,
    access::{By, Moment, Source},
};

/// With no event for this long, not even a tick, the machine has slept or the page has stood still.
const STALL_MS: i64 = 15_000;

impl Door {
    pub fn step<'a>(&self, event: Event, stored: Stored<'a>, now: Moment) -> Step<'a> {
        let mut step = Step { door: self.clone(), stored, ledger: Cow::Borrowed(stored.ledger), effects: vec![], now };
        pass_time(&mut step);
        if let Err(refusal) = take(&mut step, event) {
            step.show(DoorStage::Refused(refusal));
        }
        step
    }

    /// The ids of the people whose entries a step on this event may read.
    pub fn people_concerned(&self, event: &Event) -> Vec<String> {
        let mut ids: Vec<String> = self.attempt.claim.iter().chain(&self.attempt.candidates).cloned().collect();
        match event {
            Event::Touch { claim, .. } | Event::Test { claim, .. } => ids = claim.iter().cloned().collect(),
            Event::Judged { evidence, .. } => {
                ids.extend(evidence.people().cloned());
            }
            Event::CodeTyped { id, .. } => ids = vec![id.clone()],
            Event::Lifted { closest, .. } => ids.push(closest.clone()),
            _ => {}
        }
        ids.sort();
        ids.dedup();
        ids
    }
}

fn pass_time(step: &mut Step) {
    if step.ledger.has_news_of_time(step.now) {
        step.ledger.to_mut().read_clocks(step.now);
    }
    let silent_ms = step.now.since(std::mem::replace(&mut step.door.last_event_at, step.now));
    if step.door.stage == DoorStage::Listening && step.door.attempt.source == Source::Live && silent_ms > STALL_MS {
        heart::interrupt(step);
    } else if step.door.has_lapsed(step.now) {
        step.show(DoorStage::Idle);
    }
}

fn take(step: &mut Step, event: Event) -> Result<()> {
    let listening = (step.door.stage == DoorStage::Listening).then_some(step.door.attempt.number);
    let is_asking = step.door.stage == DoorStage::AskingPin;
    let is_asking_code = step.door.stage == DoorStage::AskingCode;
    let has_opened_by_code = matches!(step.door.stage, DoorStage::Accepted { by: By::Code, .. });
    let recording = (step.door.stage == DoorStage::Recording).then_some(step.door.attempt.number);
    match event {
        Event::Start if step.ledger.is_timing(step.now) => step.ledger.to_mut().read_clocks(step.now),
        Event::Touch { source, claim } => heart::begin(step, Attempt { source, claim, ..Attempt::default() })?,
        Event::Test { source, claim, is_played } => heart::begin(step, Attempt::test(source, claim, is_played))?,
        Event::Heard { attempt, scored: true } if listening == Some(attempt) => heart::charge(step)?,
        Event::Judged { attempt, evidence } if listening == Some(attempt) => heart::judge(step, evidence)?,
        Event::Failed { attempt, error } if listening == Some(attempt) => heart::give_up(step, error)?,
        // Somebody who was deleted meanwhile leaves nothing behind.
        Event::Lifted { closest, touch } if step.stored.person(&closest).is_some() => {
            step.ledger.to_mut().remember(&closest, touch);
        }
        Event::PinTyped(typed) if is_asking => pin::take(step, typed),
        Event::PinChecked(fitting) if is_asking => {
            let refusal = pin::judge(step, &fitting).err();
            step.effects.extend(refusal.map(Effect::RefuseEntry));
        }
        Event::AskCode => code::ask(step),
        Event::CodeTyped { id, code } if is_asking_code => {
            let refusal = code::take(step, id, &code).err();
            step.effects.extend(refusal.map(Effect::RefuseEntry));
        }
        Event::CodeChecked(fitting) if is_asking_code => {
            let refusal = code::judge(step, &fitting).err();
            step.effects.extend(refusal.map(Effect::RefuseEntry));
        }
        Event::RecordAgain if has_opened_by_code => code::record(step),
        Event::Recorded { attempt, touch } if recording == Some(attempt) => code::learn(step, touch)?,
        Event::Failed { attempt, error } if recording == Some(attempt) => heart::give_up(step, error)?,
        Event::Touching { attempt } if is_asking && attempt == step.door.attempt.number => {
            step.door.keep_keypad_for_fingers(step.now);
        }
        Event::InUse if is_asking => step.door.keep_keypad_for_key(),
        Event::InUse if is_asking_code || step.door.open_note(step.now).is_some() => step.door.shown_at = step.now,
        Event::Cancel => step.show(DoorStage::Idle),
        // Too late, or of no consequence.
        _ => {}
    }
    Ok(())
}
