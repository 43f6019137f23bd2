//! A member whom heart and PIN did not let in uses a recovery code. They never run out.

use super::{household::Household, touch::RecordedTouch};
use crate::{
    Result,
    access::{
        By, Fingerprint, Moment, Secret, Sheet,
        door::{Door, Effect, Event, FRESH_TOUCH_S},
    },
};

impl Household {
    /// Gives the opening, if this door has codes and this person is a member. The touch stands for the fresh one.
    pub fn use_code(
        &mut self,
        person: &str,
        touch: Option<&RecordedTouch>,
        now: Moment,
    ) -> Result<Option<(String, By)>> {
        let Some(member) = self.member(person).filter(|_| self.has_codes) else { return Ok(None) };
        let code = self.next_code(member, now);
        let mut door = Door::default();
        self.send(&mut door, Event::AskCode, now);
        let typed = Event::CodeTyped { id: person.to_owned(), code };
        let Some(Effect::CheckCode { code, mut secrets }) = self.send(&mut door, typed, now).pop() else {
            return Ok(None);
        };
        secrets.retain(|secret| secret.hash == code.as_bytes());
        if !self.send(&mut door, Event::CodeChecked(secrets), now).contains(&Effect::PulseLock) {
            return Ok(None);
        }
        if let Some(touch) = touch {
            self.record_again(&mut door, touch, now)?;
        }
        Ok(Some((person.to_owned(), By::Code)))
    }

    fn record_again(&mut self, door: &mut Door, touch: &RecordedTouch, now: Moment) -> Result<()> {
        let seconds = touch.seconds().min(FRESH_TOUCH_S);
        if touch.look(seconds).is_err() {
            return Ok(());
        }
        let Some(Effect::Record { attempt }) = self.send(door, Event::RecordAgain, now).pop() else { return Ok(()) };
        // A fresh touch repeats nothing, as this fingerprint does.
        match self.send(door, Event::Recorded { attempt, touch: Fingerprint::default() }, now).pop() {
            Some(Effect::Learn(lesson)) => self.teach(&lesson, touch, seconds, now),
            _ => Ok(()),
        }
    }

    /// From a new sheet if the last is used up. These codes guard nothing, so they are not hashed.
    fn next_code(&mut self, member: usize, now: Moment) -> String {
        loop {
            let sheet = self.people[member].sheet.as_ref();
            if let Some(code) = sheet.and_then(|sheet| self.ledger.spent.unspent(sheet).next()) {
                return String::from_utf8_lossy(&code.hash).into_owned();
            }
            let code = |place| Secret { rounds: 0, salt: Vec::new(), hash: format!("{place:010}").into_bytes() };
            self.sheets_made += 1;
            self.people[member].sheet = Some(Sheet::new(self.sheets_made, now.wall_ms, std::array::from_fn(code)));
        }
    }

    fn send(&mut self, door: &mut Door, event: Event, now: Moment) -> Vec<Effect> {
        let (changed, effects) = self.step(door, &self.ledger, event, now);
        if let Some(ledger) = changed {
            self.ledger = ledger;
        }
        effects
    }
}
