//! The administrator's tests, and the forecast of what the door would do.

use super::bench::{Bench, CAPTURES, FAR, MATCH, PEOPLE, WEAK, evidence, refusal};
use crate::{
    access::{
        By, Evidence, Forecast, HOUR_MS, Person, Source,
        door::{DoorStage, Effect, Event},
    },
    engine::thesis::Vote,
};

fn test(bench: &mut Bench, is_played: bool, evidence: Evidence) -> Vec<Effect> {
    bench.send(Event::Test { source: evidence.source, claim: None, is_played });
    bench.send(Event::Judged { attempt: bench.attempt, evidence })
}

fn file(id: &str, score: f64) -> Evidence {
    evidence(Source::File, &[(id, score)])
}

fn make_wary(bench: &mut Bench) {
    for _ in 0..5 {
        bench.pass(HOUR_MS);
        bench.touch(None, &[("bare", FAR)]);
    }
}

#[test]
fn the_administrators_files_bring_no_wait_and_neither_meet_nor_end_anybody_elses() {
    let mut bench = Bench::new();
    for _ in 0..20 {
        test(&mut bench, false, file("bare", FAR));
        assert_eq!(bench.door.stage(), &DoorStage::Rejected { replay: false, wait: None });
    }
    assert_eq!(bench.ledger.waits.running(bench.now), 0);

    (0..5).for_each(|_| drop(bench.attempt(None, file("bare", FAR))));
    test(&mut bench, false, file("bare", MATCH));
    assert_eq!(bench.opened_for(), Some("bare"));
    bench.attempt(None, file("bare", MATCH));
    assert!(matches!(bench.door.stage(), DoorStage::Refused(_)));
}

#[test]
fn the_administrators_wrong_pins_in_a_test_bring_no_wait_and_anybody_elses_do() {
    let demo = || evidence(Source::Simulated, &[("made up", WEAK)]);
    let mut bench = Bench::new();
    for (evidence, pin) in [(demo(), "4444"), (file("unsure", WEAK), "1111")] {
        test(&mut bench, true, evidence);
        (0..20).for_each(|_| assert!(refusal(&bench.pin("0000")).contains("wrong")));
        bench.pin(pin);
        assert!(bench.opened_for().is_some());
    }
    bench.attempt(None, demo());
    (0..5).for_each(|_| drop(bench.pin("0000")));
    assert!(refusal(&bench.pin("4444")).contains("wait"));
}

#[test]
fn a_live_touch_is_never_a_test() {
    let mut bench = Bench::new();
    (0..6).for_each(|_| drop(test(&mut bench, true, evidence(Source::Live, &[("bare", FAR)]))));
    assert!(matches!(bench.door.stage(), DoorStage::Refused(_)));
}

#[test]
fn a_played_file_meets_the_keypad_and_still_opens_teaches_and_forgives_nothing() {
    let mut bench = Bench::new();
    make_wary(&mut bench);
    let misses = bench.ledger.misses.clone();
    test(&mut bench, true, file("unsure", MATCH));
    assert_eq!(bench.door.stage(), &DoorStage::AskingPin);
    assert_eq!(bench.pin("1111"), []);
    assert_eq!(bench.door.stage(), &DoorStage::Accepted { id: "unsure".into(), by: By::HeartAndPin });
    assert_eq!(bench.door.open_note(bench.now), None);
    assert_eq!(bench.ledger.misses, misses);
}

#[test]
fn a_file_can_be_played_again_unless_it_is_enrolled() {
    let mut bench = Bench::new();
    let captured = |index: usize| Evidence { fingerprint: CAPTURES[index].clone(), ..file("bare", MATCH) };
    for _ in 0..2 {
        test(&mut bench, true, captured(1));
        assert_eq!(bench.opened_for(), Some("bare"));
    }
    test(&mut bench, true, captured(0));
    assert_eq!(bench.door.stage(), &DoorStage::Rejected { replay: true, wait: None });
    assert_eq!(Forecast::of(&captured(0), &[&bench.people[0]], false), Forecast::Replay);
}

#[test]
fn a_match_without_the_dissertations_majority_is_only_near() {
    let stage = |beats| {
        let vote = Some(Vote { beats, of: 10, score: 0.0 });
        let mut bench = Bench::new();
        bench.attempt(None, Evidence { vote, ..evidence(Source::Live, &[("unsure", MATCH)]) });
        bench.door.stage().clone()
    };
    assert_eq!([5, 6].map(stage), [DoorStage::AskingPin, DoorStage::Accepted { id: "unsure".into(), by: By::Heart }]);
}

#[test]
fn the_forecast_is_what_the_live_door_does() {
    let real = || PEOPLE[..4].iter().map(|(id, ..)| *id);
    let pairs = real().flat_map(|first| real().filter(move |id| *id != first).map(move |second| (first, second)));
    for (first, second) in pairs {
        for (best, next) in [(MATCH, WEAK), (MATCH, FAR), (WEAK, WEAK), (WEAK, FAR), (FAR, FAR)] {
            for is_wary in [false, true] {
                let mut bench = Bench::new();
                if is_wary {
                    make_wary(&mut bench);
                    bench.pass(HOUR_MS);
                }
                let evidence = evidence(Source::Live, &[(first, best), (second, next)]);
                let people: Vec<&Person> = bench.people.iter().collect();
                let forecast = Forecast::of(&evidence, &people, is_wary);
                bench.attempt(None, evidence);
                let action = match bench.door.stage() {
                    DoorStage::Accepted { .. } => "open",
                    DoorStage::AskingPin => "ask for the PIN",
                    DoorStage::Rejected { .. } => "stay shut",
                    other => panic!("{other:?}"),
                };
                assert_eq!(forecast.action(), action, "{first} {best}, {second} {next}, wary: {is_wary}");
            }
        }
    }
}

#[test]
fn the_forecast_tells_when_only_a_pin_is_lacking() {
    let bench = Bench::new();
    let people: Vec<&Person> = bench.people.iter().collect();
    let forecast = |(id, score)| Forecast::of(&file(id, score), &people, false);
    let forecasts = [("bare", WEAK), ("always", WEAK), ("bare", FAR)].map(forecast);
    assert_eq!(forecasts, [Forecast::ShutWithoutPin, Forecast::Shut, Forecast::Shut]);
}
