//! One door at its default settings, with a store in memory. Everybody has a PIN that is asked for when unsure.

use std::collections::{HashMap, VecDeque};

use super::touch::{Excerpt, RecordedTouch, Visitor};
use crate::{
    Result, Template,
    access::{
        Ask, By, Evidence, Hearing, Ledger, Lesson, Member, Moment, Origin, Person, Pin, Policy, Private, Recogniser,
        Sample, Secret, Source,
        door::{Door, DoorStage, Effect, Event, Stored},
    },
    engine::template::{
        Model,
        live::{Heard, Look},
    },
};

/// Members' PINs count from 1.
const WRONG_PIN: &str = "00000000";

/// How one touch went.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Visit {
    pub opened: Option<(String, By)>,
    /// The signal that was heard.
    pub seconds: f64,
    pub was_scored: bool,
}

#[derive(Clone)]
pub struct Household {
    policy: Policy,
    pub(super) ledger: Ledger,
    /// Whether everybody also has recovery codes.
    pub(super) has_codes: bool,
    pub(super) sheets_made: u64,
    /// A person's id is their name.
    pub(super) people: Vec<Person>,
    private: Vec<Private>,
    /// By the label of their sample. Stored bytes would be read by the shipped model, which may not be this one.
    templates: HashMap<String, Template>,
    recogniser: Recogniser,
}

impl Household {
    pub fn new(model: &Model, learning: bool) -> Self {
        Self {
            policy: Policy { learning, ..Policy::default() },
            ledger: Ledger::default(),
            has_codes: false,
            sheets_made: 0,
            people: Vec::new(),
            private: Vec::new(),
            templates: HashMap::new(),
            recogniser: Recogniser::new(model),
        }
    }

    pub fn with_codes(self, has_codes: bool) -> Self {
        Self { has_codes, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.people.is_empty()
    }

    pub fn enrol(&mut self, name: &str, touch: &RecordedTouch, at_ms: i64) -> Result<()> {
        let look = touch.whole()?;
        let member = self.member(name).unwrap_or_else(|| self.admit(name));
        let sample = self.sample(&look, at_ms);
        self.people[member].add(&mut self.private[member], sample, touch.recording.clone())?;
        self.update_gallery(member)
    }

    pub fn members(&self) -> impl Iterator<Item = &str> {
        self.people.iter().map(|person| person.id.as_str())
    }

    /// A touch by somebody who types their own PIN if they have one here, and a wrong one if not.
    pub fn receive(&mut self, visitor: &Visitor, now: Moment) -> Result<Visit> {
        visitor.touch.as_ref().map_or_else(|| Ok(Visit::default()), |touch| self.visit(touch, visitor.person, now))
    }

    /// A touch with no name given, by somebody who `knows` the PIN of that member, if there is one.
    pub fn visit(&mut self, touch: &RecordedTouch, knows: &str, now: Moment) -> Result<Visit> {
        let (visit, ledger, lesson) = self.play(touch, knows, now);
        self.ledger = ledger;
        if let Some(lesson) = lesson {
            self.teach(&lesson, touch, visit.seconds, now)?;
        }
        Ok(visit)
    }

    /// Learns the first `seconds` of a touch.
    pub(super) fn teach(&mut self, lesson: &Lesson, touch: &RecordedTouch, seconds: f64, now: Moment) -> Result<()> {
        let Some(member) = self.member(&lesson.id) else { return Ok(()) };
        let heard = (self.sample(&*touch.look(seconds)?, now.wall_ms), touch.recording.excerpt(0.0..seconds));
        lesson.teach((&mut self.people[member], &mut self.private[member]), &mut self.ledger, heard)?;
        self.update_gallery(member)
    }

    /// Steps a door. Gives the ledger if it has changed, and the effects.
    pub(super) fn step(
        &self,
        door: &mut Door,
        ledger: &Ledger,
        event: Event,
        now: Moment,
    ) -> (Option<Ledger>, Vec<Effect>) {
        let stored = Stored { policy: &self.policy, ledger, people: &self.people, utc_offset_ms: 0 };
        let (changed, next, effects) = door.step(event, stored, now).finish_in_memory();
        *door = next;
        (changed, effects)
    }

    /// As [`visit`](Self::visit), but it leaves no trace.
    pub fn try_visit(&self, touch: &RecordedTouch, knows: &str, now: Moment) -> Visit {
        self.play(touch, knows, now).0
    }

    fn play(&self, touch: &RecordedTouch, knows: &str, now: Moment) -> (Visit, Ledger, Option<Lesson>) {
        let pin = self.member(knows).map_or_else(|| WRONG_PIN.to_owned(), pin_of);
        let mut door = Door::default();
        let mut ledger = self.ledger.clone();
        let mut visit = Visit::default();
        let mut lesson = None;
        // A PIN that nobody asks for is ignored.
        let mut events = VecDeque::from([Event::Touch { source: Source::Live, claim: None }, Event::PinTyped(pin)]);
        while let Some(event) = events.pop_front() {
            let (changed, effects) = self.step(&mut door, &ledger, event, now);
            ledger = changed.unwrap_or(ledger);
            for effect in effects {
                match effect {
                    Effect::Listen { attempt, claim, level } => {
                        let hearing = Hearing::new(claim.as_deref(), level);
                        let heard = self.listen(hearing, touch);
                        visit.seconds = heard.as_ref().map_or(touch.seconds(), |(_, seconds)| *seconds);
                        visit.was_scored = heard.is_ok();
                        if let (Ok((evidence, _)), Ok(whole)) = (&heard, touch.look(touch.seconds())) {
                            let closest = evidence.decision.closest.clone();
                            events.push_back(Event::Lifted { closest, touch: whole.fingerprint.clone() });
                        }
                        events.push_front(match heard {
                            Ok((evidence, _)) => Event::Judged { attempt, evidence },
                            Err(error) => Event::Failed { attempt, error },
                        });
                    }
                    Effect::CheckPin { pin, mut secrets } => {
                        secrets.retain(|secret| secret.hash == pin.as_bytes());
                        events.push_front(Event::PinChecked(secrets));
                    }
                    Effect::PulseLock => {
                        if let DoorStage::Accepted { id, by } = door.stage() {
                            visit.opened = Some((id.clone(), *by));
                        }
                    }
                    Effect::Learn(taught) => lesson = Some(taught),
                    // The rest is for a screen, or follows a code.
                    _ => {}
                }
            }
        }
        (visit, ledger, lesson)
    }

    /// The evidence, and the seconds that it rests on.
    fn listen(&self, mut hearing: Hearing, touch: &RecordedTouch) -> Result<(Evidence, f64)> {
        let template_of = |seconds| touch.look(seconds).map(|look| look.template.clone());
        let Heard::Decided(Look { decision, nearest, template, seconds, .. }) =
            hearing.hear(&self.recogniser, touch.seconds(), true, template_of)?
        else {
            unreachable!("a capture that has ended is decided or refused")
        };
        let look = touch.look(seconds)?;
        let evidence = Evidence {
            source: Source::Live,
            decision,
            vote: None,
            near: self.recogniser.candidates(nearest, &template),
            fingerprint: look.fingerprint.clone(),
            heart_rate_bpm: look.heart_rate_bpm,
        };
        Ok((evidence, seconds))
    }

    pub(super) fn member(&self, name: &str) -> Option<usize> {
        self.people.iter().position(|person| person.id == name)
    }

    fn admit(&mut self, name: &str) -> usize {
        // These PINs guard nothing, so they are not hashed.
        let secret = Secret { rounds: 0, salt: Vec::new(), hash: pin_of(self.people.len()).into_bytes() };
        let pin = Some(Pin { secret, ask: Ask::WhenUnsure });
        self.people.push(Person { pin, ..Person::new(name.to_owned(), name.to_owned()) });
        self.private.push(Private::default());
        self.people.len() - 1
    }

    fn sample(&mut self, look: &Excerpt, at_ms: i64) -> Sample {
        let label = self.templates.len().to_string();
        self.templates.insert(label.clone(), look.template.clone());
        Sample {
            label,
            source: Source::Live,
            at_ms,
            origin: Origin::Enrolled,
            heart_rate_bpm: Some(look.heart_rate_bpm),
            template: Vec::new(),
            fingerprint: look.fingerprint.clone(),
        }
    }

    fn update_gallery(&mut self, member: usize) -> Result<()> {
        let person = &self.people[member];
        self.recogniser.enrol(&person.id, Member::of(Some(person), |sample| self.templates[&sample.label].clone()))
    }
}

fn pin_of(member: usize) -> String {
    format!("{:08}", member + 1)
}
