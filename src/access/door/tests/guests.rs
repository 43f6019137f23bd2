//! The PIN belongs to the touch: the keypad's time, and probation.

use super::bench::{ALMOST, Bench, CONFIDENT, MATCH, WEAK, evidence};
use crate::{
    Recording, SecurityLevel, Template,
    access::{
        DAY_MS, Member, Origin, PROBATION_DAYS, Recogniser, Source,
        door::{DoorStage, Event},
    },
};

/// For how many seconds the keypad stays, with an event at each whole second that `event_at` names.
fn keypad_seconds(event_at: impl Fn(&Bench, i64) -> Option<Event>) -> i64 {
    let mut bench = Bench::new();
    bench.touch(None, &[("unsure", WEAK)]);
    let is_gone = |second: &i64| {
        bench.pass(1000);
        event_at(&bench, *second).map(|event| bench.send(event));
        *bench.door.stage() != DoorStage::AskingPin
    };
    (1..).find(is_gone).unwrap()
}

#[test]
fn the_keypad_goes_15_s_after_the_fingers_and_keys_keep_it_for_a_minute_at_most() {
    let touching_until =
        |last| move |bench: &Bench, second| (second <= last).then_some(Event::Touching { attempt: bench.attempt });
    assert_eq!([0, 8, 100].map(|last| keypad_seconds(touching_until(last))), [15, 23, 60]);
    assert_eq!(keypad_seconds(|bench, _| Some(Event::Touching { attempt: bench.attempt - 1 })), 15);
    assert_eq!([2, 100].map(|keys| keypad_seconds(|_, second| (second <= keys).then_some(Event::InUse))), [23, 60]);
    assert_eq!(keypad_seconds(|_, second| (second % 3 == 0).then(|| Event::PinTyped("1".into()))), 60);
}

/// An opening for "unsure", whose heartbeat matches or not all of those on probation. Gives what is learned by then.
fn open(bench: &mut Bench, after_days: i64, score: f64, confirms: bool) -> Vec<Origin> {
    bench.pass(after_days * DAY_MS + 1);
    let mut evidence = evidence(Source::Live, &[("unsure", score)]);
    evidence.near[0].confirms.extend(bench.people[1].samples.iter().filter(|_| confirms).map(|sample| sample.at_ms));
    let effects = [bench.attempt(None, evidence), bench.pin("1111")].concat();
    bench.learn(&effects);
    bench.people[1].samples[1..].iter().map(|sample| sample.origin).collect()
}

#[test]
fn a_weak_match_is_on_probation_until_a_later_opening_by_pin_matches_it() {
    let mut bench = Bench::new();
    assert_eq!(open(&mut bench, 0, 2.49, false), [Origin::Probation]);
    assert_eq!(open(&mut bench, 1, MATCH, true), [Origin::Probation]);
    assert_eq!(open(&mut bench, 1, 2.5, false), [Origin::Probation, Origin::Pin]);
    assert_eq!(open(&mut bench, 1, WEAK, true), [Origin::Pin; 3]);
}

#[test]
fn only_the_pin_ends_a_probation_and_what_is_on_it_does_not_cover_the_day() {
    let mut bench = Bench::new();
    open(&mut bench, 0, WEAK, false);
    assert_eq!(open(&mut bench, 0, CONFIDENT, true), [Origin::Probation, Origin::Heart]);
}

#[test]
fn a_match_with_the_pin_teaches_once_a_day_unless_it_ends_a_probation() {
    let mut bench = Bench::new();
    let open_wary = |bench: &mut Bench, score, confirms| {
        (0..5).for_each(|_| _ = bench.ledger.misses.charge(bench.now));
        open(bench, 0, score, confirms)
    };
    assert_eq!(open_wary(&mut bench, MATCH, false), [Origin::Pin]);
    assert_eq!(open_wary(&mut bench, MATCH, false), [Origin::Pin]);
    // What counts already is no word for a weak match.
    assert_eq!(open(&mut bench, 0, WEAK, true), [Origin::Pin, Origin::Probation]);
    assert_eq!(open_wary(&mut bench, MATCH, true), [Origin::Pin; 3]);
}

#[test]
fn a_probation_that_is_never_confirmed_expires() {
    let mut bench = Bench::new();
    open(&mut bench, 0, WEAK, false);
    assert_eq!(open(&mut bench, PROBATION_DAYS, WEAK, true), [Origin::Probation]);
    assert_eq!(open(&mut bench, PROBATION_DAYS, ALMOST, true), [Origin::Pin]);
}

#[test]
fn a_heartbeat_on_probation_changes_no_score_and_is_confirmed_only_by_its_like() {
    let template = |person, take| Template::from_recording(&Recording::simulated(person, take)).unwrap();
    let mut bench = Bench::new();
    let recogniser = |bench: &Bench| {
        let member = Member::of(Some(&bench.people[1]), |sample| template(if sample.counts() { 1 } else { 2 }, 0));
        let mut recogniser = Recogniser::default();
        recogniser.enrol("unsure", member).map(|()| recogniser).unwrap()
    };
    let before = recogniser(&bench);
    open(&mut bench, 0, WEAK, false);
    let after = recogniser(&bench);
    for (person, confirmed) in [(1, 0), (2, 1)] {
        let probe = template(person, 1);
        assert_eq!(before.gallery().scores(&probe), after.gallery().scores(&probe));
        let near = vec![("unsure".to_owned(), SecurityLevel::OneIn100.threshold(1))];
        assert_eq!(after.candidates(near, &probe)[0].confirms.len(), confirmed);
    }
}
