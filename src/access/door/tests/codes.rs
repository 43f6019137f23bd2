//! Recovery codes, by example and after any order of events.

use std::collections::BTreeSet;

use super::bench::{Bench, CAPTURES, FAR, MATCH, PEOPLE, WEAK, code, evidence, fitting, outcomes, refusal, sheet};
use crate::{
    access::{
        By, CODES_ON_A_SHEET, Evidence, Fingerprint, Ledger, MINUTE_MS, Origin, Outcome, Person, Private, Source,
        door::{Door, DoorStage, Effect, Event},
        format, merge,
    },
    random::Random,
};

fn opens(bench: &mut Bench, id: &str, place: usize) -> bool {
    bench.code(id, &code(id, 0, place)).contains(&Effect::PulseLock)
}

fn record(bench: &mut Bench, touch: Fingerprint) -> Option<Vec<Origin>> {
    bench.send(Event::RecordAgain);
    let effects = bench.send(Event::Recorded { attempt: bench.attempt, touch });
    bench.learn(&effects)
}

#[test]
fn a_code_opens_once_for_its_own_name_and_says_how_many_are_left() {
    let mut bench = Bench::new();
    let wrong = "that code is wrong or has been used; try another";
    assert_eq!(refusal(&bench.code("other", &code("bare", 0, 2))), wrong);
    let told = Effect::TellCodesLeft { left: 4, offers_recording: true };
    assert_eq!(
        bench.code("bare", &code("bare", 0, 2)),
        [Effect::PulseLock, Effect::ShowNote { id: "bare".into() }, told]
    );
    assert_eq!(refusal(&bench.code("bare", &code("bare", 0, 2))), wrong);
    assert!(refusal(&bench.code("bare", "123")).starts_with("that is not a recovery code"));
    assert_eq!(outcomes(&bench), [Outcome::WrongCode, Outcome::Accepted, Outcome::WrongCode]);
    assert_eq!(bench.ledger.audit()[1].by, Some(By::Code));

    assert!([0, 1, 3, 4].into_iter().all(|place| opens(&mut bench, "bare", place)));
    assert!(refusal(&bench.code("bare", &code("bare", 0, 0))).starts_with("there is no code left"));
}

#[test]
fn a_code_opens_a_wary_door_in_every_other_wait_and_ends_the_run_but_not_the_week() {
    let mut bench = Bench::new();
    bench.touch(Some("unsure"), &[("unsure", WEAK)]);
    (0..5).for_each(|_| drop(bench.pin("0000")));
    for claim in [None, Some("unsure")].repeat(5) {
        bench.touch(claim, &[("unsure", FAR)]);
    }
    assert_eq!(bench.ledger.waits.running(bench.now), 3);
    assert!(bench.ledger.misses.wariness(Some(20), bench.now).is_some());

    assert!(bench.code("unsure", &code("unsure", 0, 0)).contains(&Effect::TellMisses(10)));
    assert_eq!(bench.opened_for(), Some("unsure"));
    assert_eq!(bench.ledger.misses.wariness(Some(20), bench.now), None);
    assert_eq!(bench.ledger.misses.in_the_last_week(bench.now), 10);
}

#[test]
fn wrong_codes_shut_only_that_persons_codes_and_for_a_minute_at_most() {
    let mut bench = Bench::new();
    for _ in 0..30 {
        bench.pass(MINUTE_MS);
        bench.code("unsure", "9999999999");
    }
    assert!(refusal(&bench.code("unsure", &code("unsure", 0, 0))).ends_with("wait 60 s"));
    assert!(opens(&mut bench, "other", 0));
    assert!(bench.touch(Some("unsure"), &[("unsure", MATCH)]).contains(&Effect::PulseLock));
    bench.pass(MINUTE_MS);
    assert!(opens(&mut bench, "unsure", 0));
}

#[test]
fn a_code_that_could_not_be_logged_opens_nothing_and_is_not_spent() {
    let mut bench = Bench::new();
    bench.disk_is_full = true;
    assert!(!opens(&mut bench, "bare", 0));
    bench.disk_is_full = false;
    assert!(opens(&mut bench, "bare", 0));
}

#[test]
fn a_made_up_persons_code_opens_only_their_note_and_leaves_the_door_wary() {
    let mut bench = Bench::new();
    (0..5).for_each(|_| drop(bench.touch(None, &[("unsure", FAR)])));
    let told = Effect::TellCodesLeft { left: 4, offers_recording: false };
    assert_eq!(bench.code("made up", &code("made up", 0, 0)), [Effect::ShowNote { id: "made up".into() }, told]);
    assert!(bench.ledger.misses.wariness(Some(20), bench.now).is_some());
}

#[test]
fn only_a_fresh_touch_that_was_asked_for_is_learned_and_it_counts_at_once() {
    let after_failure_and_code = || {
        let mut bench = Bench::new();
        let failed = Evidence { fingerprint: CAPTURES[1].clone(), ..evidence(Source::Live, &[("unsure", WEAK)]) };
        bench.attempt(None, failed);
        let effects = bench.code("unsure", &code("unsure", 0, 0));
        assert!(effects.contains(&Effect::PulseLock) && !effects.iter().any(|it| matches!(it, Effect::Learn(_))));
        bench
    };
    let mut bench = after_failure_and_code();
    assert_eq!(record(&mut bench, Fingerprint::default()), Some(vec![Origin::Code]));
    assert!(bench.people[1].samples[1].counts() && bench.ledger.audit().last().unwrap().learned);
    assert_eq!(record(&mut bench, Fingerprint::default()), None, "it is offered once");

    for replay in CAPTURES.iter() {
        assert_eq!(record(&mut after_failure_and_code(), replay.clone()), None);
    }
    let endings: [fn(&mut Bench); 4] = [
        |bench| bench.pass(MINUTE_MS),
        |bench| bench.reload(),
        |bench| drop(bench.send(Event::Cancel)),
        |bench| drop(bench.touch(None, &[("bare", MATCH)])),
    ];
    for end_the_offer in endings {
        let mut bench = after_failure_and_code();
        end_the_offer(&mut bench);
        assert_eq!(record(&mut bench, Fingerprint::default()), None);
    }
}

#[test]
fn with_learning_switched_off_no_recording_is_offered() {
    let mut bench = Bench::new();
    bench.policy.learning = false;
    assert!(opens(&mut bench, "bare", 0));
    assert_eq!(record(&mut bench, Fingerprint::default()), None);
}

/// Two tabs on one store, and an administrator with a drawer of backups.
struct House {
    bench: Bench,
    other_tab: Door,
    /// Each tab's answer to a check that is under way. The other tab's comes second.
    checks: [Option<(String, Event)>; 2],
    backups: Vec<Vec<Person>>,
    sheets_made: u64,
    /// The codes that have opened, and those of sheets that were replaced.
    dead: BTreeSet<String>,
}

impl House {
    fn type_a_code(&mut self, random: &mut Random) {
        let id = PEOPLE[random.below(2)].0;
        let sheet = self.sheets_made.saturating_sub(random.below(3) as u64);
        let typed = code(id, sheet, random.below(CODES_ON_A_SHEET));
        self.bench.send(Event::AskCode);
        if let [Effect::CheckCode { code, secrets }] =
            &self.bench.send(Event::CodeTyped { id: id.into(), code: typed.clone() })[..]
        {
            self.checks[0] = Some((typed, Event::CodeChecked(fitting(code, secrets))));
        }
    }

    /// The answer may come late, or twice. Gives the code if it opened.
    fn answer_the_check(&mut self) -> Option<String> {
        let (typed, answer) = self.checks[0].clone()?;
        let logged = self.bench.ledger.audit().len();
        let opened = self.bench.send(answer).contains(&Effect::PulseLock);
        assert!(!opened || self.bench.ledger.audit().len() == logged + 1, "it is not in the log");
        opened.then_some(typed)
    }

    fn back_up(&mut self) {
        let mut people = self.bench.people.clone();
        for sheet in people.iter_mut().filter_map(|person| person.sheet.as_mut()) {
            self.bench.ledger.spent.cross_out(sheet);
        }
        self.backups.push(people);
    }

    fn restore(&mut self, random: &mut Random) {
        let backup = self.backups[random.below(self.backups.len())].clone();
        let Bench { people, ledger, .. } = &mut self.bench;
        let replaces = random.chance(0.5);
        for (person, copy) in people.iter_mut().zip(backup) {
            copy.sheet.iter().for_each(|sheet| ledger.spent.take_note_of(sheet));
            if replaces {
                ledger.forget(&person.id);
                *person = copy;
            } else {
                merge(person, &mut Private::default(), (copy, Private::default())).unwrap();
            }
        }
    }

    fn make_sheets(&mut self) {
        self.sheets_made += 1;
        for person in &mut self.bench.people {
            let old = person.sheet.replace(sheet(&person.id, self.sheets_made)).unwrap();
            let codes = Ledger::default().spent.unspent(&old).map(|code| String::from_utf8(code.hash.clone()).unwrap());
            self.dead.extend(codes);
            self.bench.ledger.spent.end(&old);
        }
    }
}

#[test]
fn no_order_of_events_reloads_tabs_failed_writes_or_restored_backups_lets_a_code_open_twice() {
    let (mut opened, mut refused_as_dead) = (0, 0);
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let bench = Bench::new();
        let backups = vec![bench.people.clone()];
        let mut house = House {
            bench,
            other_tab: Door::default(),
            checks: [None, None],
            backups,
            sheets_made: 0,
            dead: BTreeSet::new(),
        };
        for _ in 0..300 {
            house.bench.disk_is_full = random.chance(0.1);
            match random.below(40) {
                0..12 => house.type_a_code(&mut random),
                12..24 => match house.answer_the_check() {
                    Some(code) => {
                        assert!(house.dead.insert(code.clone()), "seed {seed}: {code} opened again");
                        opened += 1;
                    }
                    None => refused_as_dead += house.checks[0].iter().filter(|it| house.dead.contains(&it.0)).count(),
                },
                24..30 => {
                    std::mem::swap(&mut house.bench.door, &mut house.other_tab);
                    house.checks.swap(0, 1);
                }
                30 => house.bench.reload(),
                31 => house.bench.ledger = format::decode(&format::encode(&house.bench.ledger)).unwrap(),
                32 => house.bench.ledger.clear_lockouts(),
                33 => house.back_up(),
                34 | 35 => house.restore(&mut random),
                36 if random.chance(0.4) => house.make_sheets(),
                37 => house.bench.now.wall_ms -= 100 * MINUTE_MS,
                38 => drop(house.bench.touch(None, &[("unsure", WEAK)])),
                _ => house.bench.pass(MINUTE_MS),
            }
            if house.bench.opened_for().is_some() {
                assert!(matches!(house.bench.door.stage(), DoorStage::Accepted { by: By::Code, .. }), "seed {seed}");
            }
        }
    }
    assert!(opened > 1000 && refused_as_dead > 1000, "too few to show anything: {opened}, {refused_as_dead}");
}
