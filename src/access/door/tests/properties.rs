//! What must hold after any sequence of events, clock jumps, reloads and failed writes.

use super::bench::{Bench, CAPTURES, FAR, MATCH, PEOPLE, WEAK, evidence};
use crate::{
    Error, ErrorKind,
    access::{
        Ask, DAY_MS, Evidence, Fingerprint, HOUR_MS, MINUTE_MS, Member, Origin, Outcome, Source,
        door::{DoorStage, Effect, Event},
        misses::{MISSES_A_WEEK, MISSES_IN_A_ROW},
        waits::Target,
    },
    random::Random,
};

const SEEDS: u64 = 400;
const STEPS: usize = 300;

fn pick<T: Clone>(random: &mut Random, options: &[T]) -> T {
    options[random.below(options.len())].clone()
}

/// What the door has been told of the attempt under way, kept apart from its own state.
#[derive(Default)]
struct Witness {
    touch: Option<(Source, Option<String>)>,
    evidence: Option<Evidence>,
}

impl Witness {
    fn see(&mut self, event: &Event, current: u64) {
        match event {
            Event::Touch { source, claim } => *self = Self { touch: Some((*source, claim.clone())), evidence: None },
            Event::Judged { attempt, evidence } if *attempt == current => {
                self.evidence.get_or_insert_with(|| evidence.clone());
            }
            Event::Cancel => *self = Self::default(),
            _ => {}
        }
    }

    /// The rules of who gets in, written out a second time.
    fn justifies(&self, id: &str, event: &Event) -> bool {
        let (Some((source, claim)), Some(evidence)) = (&self.touch, &self.evidence) else { return false };
        let (_, pin, ask) = PEOPLE.into_iter().find(|person| person.0 == id).unwrap();
        let own_source = if id == PEOPLE[4].0 { Source::Simulated } else { Source::Live };
        let is_replay = *source == Source::Live && evidence.fingerprint == CAPTURES[0];
        let has_pin = matches!(event, Event::PinTyped(typed) if typed == pin);
        let (is_match, is_near) =
            (evidence.decision.person() == Some(id), evidence.near.iter().any(|near| near.id == id));
        let gets_in = match ask {
            None => is_match,
            Some(Ask::WhenUnsure) => is_match || is_near && has_pin,
            Some(Ask::Always) => is_match && has_pin,
        };
        gets_in && !is_replay && [*source, evidence.source] == [own_source; 2] && claim.as_ref().is_none_or(|c| c == id)
    }
}

fn any_event(random: &mut Random, current: u64) -> Event {
    let ids = PEOPLE.map(|person| person.0);
    let source = pick(random, &[Source::Live, Source::Live, Source::Live, Source::File, Source::Simulated]);
    let attempt = if random.chance(0.1) { current.saturating_sub(1) } else { current };
    match random.below(16) {
        0..4 => Event::Touch { source, claim: random.chance(0.3).then(|| pick(random, &ids).to_owned()) },
        4..9 => {
            let best = random.uniform(0.0, 5.5);
            let scores = [best, random.uniform(0.0, best)].map(|score| (pick(random, &ids), f64::from(score)));
            let fingerprint = if random.chance(0.15) { CAPTURES[0].clone() } else { Fingerprint::default() };
            Event::Judged { attempt, evidence: Evidence { fingerprint, ..evidence(source, &scores) } }
        }
        9..13 => Event::PinTyped(pick(random, &PEOPLE).1.to_owned()),
        13 => Event::Heard { attempt, scored: random.chance(0.5) },
        14 => {
            Event::Failed { attempt, error: Error::new(pick(random, &[ErrorKind::Noisy, ErrorKind::Device]), "", "") }
        }
        _ => pick(random, &[Event::Cancel, Event::Tick, Event::InUse, Event::Touching { attempt }]),
    }
}

fn disturb(bench: &mut Bench, witness: &mut Witness, random: &mut Random) {
    let jump_ms = pick(random, &[2000, MINUTE_MS, HOUR_MS, 400 * DAY_MS]);
    bench.now = bench.now.later(random.below(1000) as i64);
    match random.below(100) {
        0 => bench.now.wall_ms += jump_ms,
        1 | 2 => bench.now.wall_ms -= jump_ms,
        3 => bench.pass(jump_ms),
        4 | 5 => {
            *witness = Witness::default();
            bench.reload();
        }
        _ => {}
    }
    bench.disk_is_full = random.chance(0.08);
}

fn targets() -> impl Iterator<Item = Target> {
    let own = |id: &str| {
        [
            Target::Live(Some(id.into())),
            Target::File(Some(id.into())),
            Target::Pin(id.into()),
            Target::UnnamedPin(id.into()),
            Target::MatchedPin(id.into()),
        ]
    };
    PEOPLE.into_iter().flat_map(move |person| own(person.0)).chain([
        Target::Live(None),
        Target::File(None),
        Target::PinInWait,
    ])
}

#[test]
fn nothing_opens_or_is_learned_without_cause_or_off_the_record() {
    let (mut by_heart, mut by_pin, mut lessons) = (0, 0, 0);
    for seed in 0..SEEDS {
        let (mut bench, mut witness, mut random) = (Bench::new(), Witness::default(), Random::new(seed));
        for _ in 0..STEPS {
            disturb(&mut bench, &mut witness, &mut random);
            let event = any_event(&mut random, bench.attempt);
            witness.see(&event, bench.attempt);
            let openings =
                |bench: &Bench| bench.ledger.audit().iter().filter(|e| e.outcome == Outcome::Accepted).count();
            let (before, effects) = (openings(&bench), bench.send(event.clone()));
            for effect in
                effects.iter().filter(|effect| !matches!(effect, Effect::Listen { .. } | Effect::RefuseEntry(_)))
            {
                let id = bench.opened_for().unwrap_or_else(|| panic!("seed {seed}: {effect:?} at a shut door"));
                assert!(witness.justifies(id, &event), "seed {seed}: {effect:?} for {id} on {event:?}");
                assert!(!bench.disk_is_full && openings(&bench) == before + 1, "seed {seed}: it is not in the log");
                match effect {
                    Effect::PulseLock => assert_ne!(id, PEOPLE[4].0, "seed {seed}"),
                    Effect::Learn(lesson) => {
                        assert_eq!(lesson.id, id, "seed {seed}");
                        lessons += 1;
                    }
                    _ if matches!(event, Event::PinTyped(_)) => by_pin += 1,
                    _ => by_heart += 1,
                }
            }
            if bench.opened_for().is_some() {
                // One attempt opens once.
                witness = Witness::default();
            }
        }
    }
    assert!(by_heart > 50 && by_pin > 50 && lessons > 50, "too few to show anything: {by_heart}, {by_pin}, {lessons}");
}

#[test]
fn no_wait_outlasts_its_cap_or_its_own_length() {
    let mut waits = 0;
    for seed in 0..SEEDS {
        let (mut bench, mut witness, mut random) = (Bench::new(), Witness::default(), Random::new(seed));
        for _ in 0..random.below(STEPS) {
            disturb(&mut bench, &mut witness, &mut random);
            bench.send(any_event(&mut random, bench.attempt));
            assert!(targets().all(|target| bench.ledger.waits.left_ms(&target, bench.now) <= target.longest_wait_ms()));
        }
        bench.disk_is_full = false;
        bench.reload();
        let left = targets().map(|target| (bench.ledger.waits.left_ms(&target, bench.now), target));
        let Some((left_ms, target)) = left.filter(|(left_ms, _)| *left_ms > 0).max() else { continue };
        for _ in 0..10 {
            bench.now.wall_ms -= pick(&mut random, &[0, 5000, DAY_MS]);
            bench.pass(left_ms / 10 + 1);
            if random.chance(0.3) {
                bench.reload();
            }
        }
        assert_eq!(bench.ledger.waits.left_ms(&target, bench.now), 0, "seed {seed}: {target:?}");
        waits += 1;
    }
    assert!(waits > 10, "too few to show anything: {waits}");
}

/// Time passes by both clocks, and is counted. The wall clock may be set back, and later right again.
fn pass_or_meddle(bench: &mut Bench, random: &mut Random, true_ms: &mut i64, behind_ms: &mut i64) {
    let passed_ms = random.below(2 * HOUR_MS as usize) as i64;
    *true_ms += passed_ms;
    bench.pass(passed_ms);
    // With no miss held, a clock that is put right cannot be told from time that passes.
    let holds_misses = bench.ledger.misses.in_the_last_week(bench.now) > 0;
    let shift_ms = match random.below(20) {
        0 if holds_misses => -pick(random, &[MINUTE_MS, DAY_MS, 400 * DAY_MS]),
        1 => *behind_ms,
        _ => 0,
    };
    (bench.now.wall_ms, *behind_ms) = (bench.now.wall_ms + shift_ms, *behind_ms - shift_ms);
    if random.chance(0.1) {
        bench.reload();
    }
}

#[test]
fn no_order_of_events_gives_a_stranger_more_tries_by_heart_than_a_week_allows() {
    let (mut refused, mut let_in) = (0, 0);
    for seed in 0..SEEDS / 4 {
        let (mut bench, mut random) = (Bench::new(), Random::new(seed));
        // When each miss truly was, and the length of the run, kept apart from the door's own count.
        let (mut true_ms, mut behind_ms, mut misses, mut run) = (0, 0, Vec::new(), 0);
        for _ in 0..STEPS {
            pass_or_meddle(&mut bench, &mut random, &mut true_ms, &mut behind_ms);
            let in_week = misses.iter().filter(|&&at_ms| true_ms - at_ms < 7 * DAY_MS).count();
            let must_be_wary = in_week >= MISSES_A_WEEK.into() || run.min(in_week) >= MISSES_IN_A_ROW;
            let id = pick(&mut random, &PEOPLE[..4]).0;
            bench.send(Event::Touch { source: Source::Live, claim: random.chance(0.5).then(|| id.to_owned()) });
            bench.disk_is_full = random.chance(0.05);
            bench.send(Event::Heard { attempt: bench.attempt, scored: true });
            bench.disk_is_full = false;
            if *bench.door.stage() != DoorStage::Listening {
                continue;
            }
            let score = pick(&mut random, &[MATCH, MATCH, MATCH, MATCH, WEAK, FAR]);
            match random.below(20) {
                0 => bench.reload(),
                1 => drop(bench.send(Event::Cancel)),
                2 => bench.pass(MINUTE_MS),
                _ => {
                    drop(bench.send(Event::Judged {
                        attempt: bench.attempt,
                        evidence: evidence(Source::Live, &[(id, score)]),
                    }))
                }
            }
            let by_heart = bench.opened_for().is_some();
            assert!(!(by_heart && must_be_wary && id != "bare"), "seed {seed}: {in_week} misses, {run} in a row");
            if random.chance(0.9) {
                bench.pin(PEOPLE.into_iter().find(|person| person.0 == id).unwrap().1);
            }
            match bench.opened_for() {
                None => (misses, run) = ([misses, vec![true_ms]].concat(), run + 1),
                Some(_) if by_heart && run.min(in_week) >= MISSES_IN_A_ROW => {}
                Some(_) => run = 0,
            }
            refused += usize::from(must_be_wary && score == MATCH && id == "unsure");
            let_in += usize::from(by_heart && id == "unsure");
        }
    }
    assert!(refused > 100 && let_in > 100, "too few to show anything: {refused}, {let_in}");
}

#[test]
fn a_weak_match_has_no_say_in_a_score_until_an_opening_by_pin_has_matched_it() {
    let (mut kept_out, mut confirmed) = (0, 0);
    for seed in 0..SEEDS / 4 {
        let (mut bench, mut random, mut unconfirmed) = (Bench::new(), Random::new(seed), Vec::new());
        for _ in 0..30 {
            bench.pass(1 + random.below(5 * DAY_MS as usize) as i64);
            let score = f64::from(random.uniform(1.0, 5.0));
            let mut evidence = evidence(Source::Live, &[("unsure", score)]);
            let matched: Vec<i64> = unconfirmed.iter().copied().filter(|_| random.chance(0.3)).collect();
            evidence.near[0].confirms.clone_from(&matched);
            let asked = bench.attempt(None, evidence);
            let answered = bench.pin(pick(&mut random, &["1111", "1111", "0000"]));
            if answered.contains(&Effect::PulseLock) {
                unconfirmed.retain(|at_ms| !matched.contains(at_ms));
                unconfirmed.extend((score < 2.5 && matched.is_empty()).then_some(bench.now.wall_ms));
                confirmed += matched.len();
            }
            bench.learn(&[asked, answered].concat());
            let scoring = Member::of(Some(&bench.people[1]), |sample| sample.at_ms).templates;
            assert!(!scoring.iter().any(|at_ms| unconfirmed.contains(at_ms)), "seed {seed}");
            kept_out += bench.people[1].samples.iter().filter(|sample| sample.origin == Origin::Probation).count();
        }
    }
    assert!(kept_out > 100 && confirmed > 100, "too few to show anything: {kept_out}, {confirmed}");
}
