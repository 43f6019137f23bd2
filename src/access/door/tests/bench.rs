//! A door, its store and its clocks, with made-up scores in place of the engine.

use std::sync::LazyLock;

use crate::{
    Decision, Error, ErrorKind, Recording, Score,
    access::{
        Ask, Candidate, DAY_MS, Evidence, Fingerprint, Ledger, Moment, NEAR, Origin, Outcome, Person, Pin, Policy,
        Private, Sample, Secret, Sheet, Source,
        door::{Door, DoorStage, Effect, Event, Stored},
    },
    recording::simulator,
    signal::analyse,
};

pub const THRESHOLD: f64 = 3.7;
pub const MATCH: f64 = 3.8;
pub const CONFIDENT: f64 = 5.0;
pub const ALMOST: f64 = 3.0;
pub const WEAK: f64 = 1.5;
pub const FAR: f64 = 0.9;
/// Each person's id, PIN and when it is asked for. The last is simulated.
pub const PEOPLE: [(&str, &str, Option<Ask>); 5] = [
    ("bare", "", None),
    ("unsure", "1111", Some(Ask::WhenUnsure)),
    ("other", "2222", Some(Ask::WhenUnsure)),
    ("always", "3333", Some(Ask::Always)),
    ("made up", "4444", Some(Ask::WhenUnsure)),
];

/// Everybody was enrolled with the first of these, and no capture has the second yet.
pub static CAPTURES: LazyLock<[Fingerprint; 2]> =
    LazyLock::new(|| [0, 1].map(|take| Fingerprint::of(&analyse(&simulator::recording(1, take)).unwrap())));

pub fn refusal(effects: &[Effect]) -> String {
    let [Effect::RefuseEntry(refusal)] = effects else { panic!("{effects:?}") };
    refusal.to_string()
}

pub fn outcomes(bench: &Bench) -> Vec<Outcome> {
    bench.ledger.audit().iter().map(|entry| entry.outcome).collect()
}

pub fn secret(id: &str, pin: &str) -> Secret {
    Secret { rounds: 0, salt: id.into(), hash: pin.into() }
}

/// Everybody starts with sheet 0. No two people or sheets share a code.
pub fn code(id: &str, sheet: u64, place: usize) -> String {
    format!("{:04}{sheet:05}{place}", PEOPLE.iter().position(|person| person.0 == id).unwrap())
}

pub fn sheet(id: &str, number: u64) -> Sheet {
    let codes = std::array::from_fn(|place| secret(id, &code(id, number, place)));
    Sheet::new(code(id, number, 0).parse().unwrap(), 0, codes)
}

pub fn fitting(typed: &str, secrets: &[Secret]) -> Vec<Secret> {
    secrets.iter().filter(|secret| secret.hash == typed.as_bytes()).cloned().collect()
}

/// With an empty fingerprint, which repeats nothing. The best score comes first.
pub fn evidence(source: Source, scores: &[(&str, f64)]) -> Evidence {
    let candidate =
        |&(id, score): &(&str, f64)| Candidate { id: id.into(), score: Score::new(score), confirms: Vec::new() };
    Evidence {
        source,
        decision: Decision::new(scores[0].0, Score::new(scores[0].1), Score::new(THRESHOLD)),
        vote: None,
        near: scores.iter().filter(|(_, score)| *score >= NEAR).map(candidate).collect(),
        fingerprint: Fingerprint::default(),
        heart_rate_bpm: 70.0,
    }
}

pub struct Bench {
    pub door: Door,
    pub policy: Policy,
    pub ledger: Ledger,
    pub people: Vec<Person>,
    pub now: Moment,
    pub disk_is_full: bool,
    pub attempt: u64,
}

impl Bench {
    pub fn new() -> Self {
        let person = |(id, pin, ask): (&str, &str, Option<Ask>)| Person {
            id: id.into(),
            name: id.to_uppercase(),
            simulated: (id == PEOPLE[4].0).then_some(1),
            pin: ask.map(|ask| Pin { secret: secret(id, pin), ask }),
            model: String::new(),
            forgot_at_ms: None,
            sheet: Some(sheet(id, 0)),
            samples: vec![Sample {
                label: String::new(),
                source: Source::Live,
                at_ms: 0,
                origin: Origin::Enrolled,
                heart_rate_bpm: Some(70.0),
                template: Vec::new(),
                fingerprint: CAPTURES[0].clone(),
            }],
        };
        Self {
            door: Door::default(),
            policy: Policy::default(),
            ledger: Ledger::default(),
            people: PEOPLE.map(person).into(),
            now: Moment { wall_ms: 1000 * DAY_MS, steady_ms: 0, run: 1 },
            disk_is_full: false,
            attempt: 0,
        }
    }

    /// Gives the door only the people that it asks for, as the page does, and checks any PIN.
    pub fn send(&mut self, event: Event) -> Vec<Effect> {
        let concerned = self.door.people_concerned(&event);
        let people: Vec<Person> = self.people.iter().filter(|person| concerned.contains(&person.id)).cloned().collect();
        let stored = Stored { policy: &self.policy, ledger: &self.ledger, people: &people, utc_offset_ms: 0 };
        let step = self.door.step(event, stored, self.now);
        let changed = step.to_store().cloned();
        let fails = changed.is_some() && self.disk_is_full;
        let (door, effects) =
            step.finish(if fails { Err(Error::new(ErrorKind::Storage, "full", "none")) } else { Ok(()) });
        self.door = door;
        if let Some(ledger) = changed.filter(|_| !fails) {
            self.ledger = ledger;
        }
        match &effects[..] {
            [Effect::Listen { attempt, .. } | Effect::Record { attempt }] => self.attempt = *attempt,
            [Effect::CheckPin { pin, secrets }] => return self.send(Event::PinChecked(fitting(pin, secrets))),
            _ => {}
        }
        effects
    }

    pub fn attempt(&mut self, claim: Option<&str>, evidence: Evidence) -> Vec<Effect> {
        self.send(Event::Touch { source: evidence.source, claim: claim.map(str::to_owned) });
        self.send(Event::Judged { attempt: self.attempt, evidence })
    }

    pub fn touch(&mut self, claim: Option<&str>, scores: &[(&str, f64)]) -> Vec<Effect> {
        self.attempt(claim, evidence(Source::Live, scores))
    }

    pub fn pin(&mut self, pin: &str) -> Vec<Effect> {
        self.send(Event::PinTyped(pin.into()))
    }

    /// Asks for the keypad, and types a code.
    pub fn code(&mut self, id: &str, code: &str) -> Vec<Effect> {
        self.send(Event::AskCode);
        let effects = self.send(Event::CodeTyped { id: id.into(), code: code.into() });
        match &effects[..] {
            [Effect::CheckCode { code, secrets }] => self.send(Event::CodeChecked(fitting(code, secrets))),
            _ => effects,
        }
    }

    pub fn pass(&mut self, ms: i64) {
        self.now = self.now.later(ms);
        self.send(Event::Tick);
    }

    pub fn reload(&mut self) {
        (self.door, self.now) = (Door::default(), Moment { steady_ms: 0, run: self.now.run + 1, ..self.now });
        self.send(Event::Start);
    }

    /// Carries out the lesson among the effects, and gives the origins of what the person has learned by then.
    pub fn learn(&mut self, effects: &[Effect]) -> Option<Vec<Origin>> {
        let Some(Effect::Learn(lesson)) = effects.last() else { return None };
        let person = self.people.iter_mut().find(|person| person.id == lesson.id).unwrap();
        let recording = |value| Recording::new(vec![value], 277.0).unwrap();
        let mut private = Private { recordings: vec![recording(0.0); person.samples.len()], note: String::new() };
        // A fingerprint that no other sample has.
        person.samples.iter_mut().for_each(|sample| sample.fingerprint = CAPTURES[0].clone());
        let sample = Sample { fingerprint: CAPTURES[1].clone(), ..person.samples[0].clone() };
        lesson.teach((person, &mut private), &mut self.ledger, (sample, recording(1.0))).unwrap();
        Some(person.samples[1..].iter().map(|sample| sample.origin).collect())
    }

    pub fn opened_for(&self) -> Option<&str> {
        if let DoorStage::Accepted { id, .. } = self.door.stage() { Some(id) } else { None }
    }
}
