//! The one task that steps the door, stores what it asks, and carries out its effects. Orders are taken one at a time.

use std::rc::Rc;

use futures::{FutureExt, StreamExt, channel::mpsc::UnboundedReceiver, future::RemoteHandle};
use leptos::{prelude::*, task::spawn_local};

use super::{
    listen::Scorer,
    order::{Input, Order},
    state::{Admission, Judged, Opened, ShownState, Verdict},
};
use crate::{
    Error, ErrorKind, Result,
    access::{
        By, Policy, Source,
        door::{Door, DoorStage, Effect, Event, Stored},
    },
    browser::{jobs::recordings::Prepared, now, store::crypto, utc_offset_ms},
    ui::guard::Vault,
};

const FRESH_LABEL: &str = "Fresh touch";

/// What the page keeps of the attempt under way, beside the door's own state.
#[derive(Default)]
struct PageAttempt {
    number: u64,
    claim: Option<String>,
    input: Input,
    /// The sensor's number for the touch that was scored.
    touch: Option<u32>,
    /// Dropping it stops the listening.
    listening: Option<RemoteHandle<()>>,
    judged: Option<Rc<Judged>>,
    opened: Opened,
    /// The fresh touch after an opening by code, and how storing it went.
    fresh: Option<Prepared>,
    stored: Option<Result<()>>,
}

pub struct Driver {
    scorer: Scorer,
    door: Door,
    attempt: PageAttempt,
}

impl Driver {
    pub fn new(scorer: Scorer) -> Self {
        Self { scorer, door: Door::default(), attempt: PageAttempt::default() }
    }

    pub async fn run(mut self, mut orders: UnboundedReceiver<Order>) {
        while let Some(order) = orders.next().await {
            let before = self.door.stage().clone();
            let starts_anew = matches!(order, Order::Begin { .. });
            self.obey(order).await;
            if !matches!(self.door.stage(), DoorStage::Listening | DoorStage::Recording) {
                self.attempt.listening = None;
            }
            if starts_anew || *self.door.stage() != before {
                self.scorer.show(self.state());
            }
        }
    }

    async fn obey(&mut self, order: Order) {
        match order {
            Order::Plain(event) => _ = self.send(event).await,
            Order::Begin { claim, input } => {
                *self.scorer.waiting_attempts.write_value() -= 1;
                let beginning = self.beginning(claim.clone(), &input);
                self.attempt = PageAttempt { claim, input, ..PageAttempt::default() };
                _ = self.send(beginning).await;
            }
            Order::Judged { attempt, judged } if attempt == self.attempt.number => {
                let evidence = judged.finding.evidence(judged.vote);
                self.attempt.judged = Some(judged.into());
                _ = self.send(Event::Judged { attempt, evidence }).await;
            }
            Order::Judged { .. } => {}
            Order::HeardFrom { touch } => self.attempt.touch = touch,
            Order::Tick { touch } if touch.is_some() && touch == self.attempt.touch => {
                _ = self.send(Event::Touching { attempt: self.attempt.number }).await;
            }
            Order::Tick { .. } => _ = self.send(Event::Tick).await,
            Order::Pin(pin, answer) => _ = answer.send(self.send(Event::PinTyped(pin)).await),
            Order::AskCode => {
                self.attempt = PageAttempt::default();
                _ = self.send(Event::AskCode).await;
            }
            Order::Code { id, code, answer } => {
                self.attempt.claim = Some(id.clone());
                _ = answer.send(self.send(Event::CodeTyped { id, code }).await);
            }
            Order::Recorded { attempt, heard } if attempt == self.attempt.number => {
                let touch = heard.fingerprint.clone();
                self.attempt.fresh = Some(Prepared { label: FRESH_LABEL.to_owned(), ..*heard });
                _ = self.send(Event::Recorded { attempt, touch }).await;
            }
            Order::Recorded { .. } => {}
            Order::SaveNote(note, answer) => _ = answer.send(self.save_note(note).await),
            Order::Refuse(error) => self.door = self.door.clone().refusing(error),
        }
    }

    fn beginning(&self, claim: Option<String>, input: &Input) -> Event {
        let source = input.source();
        if source != Source::Live && untrack(|| self.scorer.vault.is_admin()) {
            Event::Test { source, claim, is_played: matches!(input, Input::Played(_)) }
        } else {
            Event::Touch { source, claim }
        }
    }

    /// Steps the door until it asks for nothing more. An error is about the PIN or code; any other becomes the door's stage.
    async fn send(&mut self, event: Event) -> Result<()> {
        let mut next = Some(event);
        while let Some(event) = next.take() {
            let effects;
            (self.door, effects) =
                self.step(event).await.unwrap_or_else(|error| (self.door.clone().refusing(error), vec![]));
            for effect in effects {
                next = self.carry_out(effect).await?;
            }
        }
        Ok(())
    }

    async fn step(&self, event: Event) -> Result<(Door, Vec<Effect>)> {
        let (vault, utc_offset_ms) = (self.scorer.vault, utc_offset_ms(now().wall_ms));
        // These come often and open nothing. The store is troubled only if they would change it.
        if matches!(event, Event::Tick | Event::Touching { .. } | Event::Heard { .. } | Event::InUse | Event::Cancel) {
            let (policy, ledger) = (&Policy::default(), &*vault.ledger.read_untracked());
            let step = self.door.step(event.clone(), Stored { policy, ledger, people: &[], utc_offset_ms }, now());
            if step.to_store().is_none() {
                return Ok(step.finish(Ok(())));
            }
        }
        let (change, policy, ledger) = vault.begin_at_door().await?;
        let mut people = Vec::new();
        for id in self.door.people_concerned(&event) {
            // A damaged entry is nobody.
            people.extend(change.person(&id).await.ok().flatten());
        }
        let stored = Stored { policy: &policy, ledger: &ledger, people: &people, utc_offset_ms };
        let step = self.door.step(event, stored, now());
        let written = async {
            let Some(ledger) = step.to_store() else { return Ok(()) };
            vault.finish_with_ledger(change, ledger).await
        };
        let written = written.await;
        Ok(step.finish(written))
    }

    /// Gives the event that answers the effect at once, if there is one.
    async fn carry_out(&mut self, effect: Effect) -> Result<Option<Event>> {
        let (Scorer { vault, sensor, .. }, attempt) = (self.scorer, &mut self.attempt);
        match effect {
            Effect::Listen { attempt: number, claim, level } => {
                let (listening, handle) =
                    self.scorer.listen(number, claim, level, std::mem::take(&mut attempt.input)).remote_handle();
                (attempt.number, attempt.listening) = (number, Some(handle));
                spawn_local(listening);
            }
            Effect::CheckPin { pin, secrets } => {
                return Ok(Some(Event::PinChecked(crypto::fitting(&pin, secrets).await?)));
            }
            Effect::CheckCode { code, secrets } => {
                return Ok(Some(Event::CodeChecked(crypto::fitting(&code, secrets).await?)));
            }
            Effect::RefuseEntry(refusal) => return Err(refusal),
            Effect::PulseLock => attempt.opened.pulse = Some(sensor.pulse_lock().await),
            Effect::ShowNote { id } => attempt.opened.note = Some(vault.note(&id).await),
            Effect::TellMisses(misses) => attempt.opened.misses = Some(misses),
            Effect::TellCodesLeft { left, offers_recording } => {
                attempt.opened.codes_left = left;
                attempt.opened.offers_recording = offers_recording;
            }
            Effect::Record { attempt: number } => {
                let name = attempt.claim.as_ref().map(|id| name_of(vault, id)).unwrap_or_default();
                let (recording, handle) = self.scorer.record(number, name).remote_handle();
                attempt.number = number;
                attempt.listening = Some(handle);
                spawn_local(recording);
            }
            Effect::Learn(lesson) => {
                if let Some(fresh) = attempt.fresh.take() {
                    attempt.stored = Some(vault.teach(&lesson, fresh).await);
                } else if let Some(judged) = &attempt.judged {
                    // A full disk does not undo the opening.
                    attempt.opened.learned = vault.teach(&lesson, judged.finding.probe.clone()).await.is_ok();
                    attempt.opened.is_on_probation = lesson.is_on_probation();
                }
            }
        }
        Ok(None)
    }

    async fn save_note(&self, note: String) -> Result<()> {
        let locked = || Error::new(ErrorKind::Denied, "the note has locked", "unlock it again");
        self.scorer.vault.save_note(self.door.open_note(now()).ok_or_else(locked)?, note).await
    }

    fn state(&self) -> ShownState {
        let name = |id: &String| name_of(self.scorer.vault, id);
        let admission = match self.door.stage().clone() {
            DoorStage::Idle => return ShownState::Idle,
            DoorStage::Listening => return ShownState::Working,
            DoorStage::AskingPin => return ShownState::AskingPin,
            DoorStage::AskingCode => return ShownState::AskingCode,
            DoorStage::Accepted { id, by: By::Code } => {
                return ShownState::Recovered { name: name(&id), opened: self.attempt.opened.clone() };
            }
            DoorStage::Recording => {
                let name = self.attempt.claim.as_ref().map(name).unwrap_or_default();
                return ShownState::Recording { name, seconds: 0.0, advice: None };
            }
            DoorStage::Recorded => return self.attempt.stored.clone().map_or(ShownState::Idle, ShownState::Recorded),
            DoorStage::Refused(error) => return ShownState::Refused(error),
            DoorStage::Accepted { id, by } => {
                Admission::Accepted { name: name(&id), id, by, opened: self.attempt.opened.clone() }
            }
            DoorStage::Rejected { replay, wait } => Admission::Rejected { replay, wait },
        };
        let claimed = self.attempt.claim.as_ref().map(name);
        let verdict = |judged| ShownState::Decided(Verdict { admission, judged, claimed });
        self.attempt.judged.clone().map_or(ShownState::Idle, verdict)
    }
}

fn name_of(vault: Vault, id: &str) -> String {
    vault.person(id).map(|person| person.name.clone()).unwrap_or_default()
}
