//! Each rule of the door, by example.

use super::bench::{ALMOST, Bench, CAPTURES, CONFIDENT, FAR, MATCH, PEOPLE, WEAK, evidence, outcomes, refusal, secret};
use crate::{
    Error, ErrorKind,
    access::{
        By, DAY_MS, Evidence, Origin, Outcome, Source,
        door::{DoorStage, Effect, Event, SHOWN_MS},
        waits::{Target, Waits},
    },
};

#[test]
fn the_heart_and_the_kind_of_pin_decide() {
    let what_happens = |(id, pin, _): (&str, &str, _), claimed: bool, score| {
        let mut bench = Bench::new();
        if bench.touch(claimed.then_some(id), &[(id, score)]).contains(&Effect::PulseLock) {
            return "opens";
        }
        let was_asked = *bench.door.stage() == DoorStage::AskingPin;
        assert_eq!(bench.pin(pin).contains(&Effect::PulseLock), was_asked);
        if was_asked { "asks" } else { "shut" }
    };
    for claimed in [false, true] {
        let table = [MATCH, WEAK, FAR].map(|score| [0, 1, 3].map(|who| what_happens(PEOPLE[who], claimed, score)));
        assert_eq!(table, [["opens", "opens", "asks"], ["shut", "asks", "shut"], ["shut"; 3]]);
    }
}

#[test]
fn with_no_name_the_pin_picks_among_the_near_and_nobody_is_named_before() {
    let mut bench = Bench::new();
    bench.touch(None, &[("always", 2.5), ("unsure", 2.0), ("other", WEAK)]);
    assert_eq!(refusal(&bench.pin("3333")), "the PIN is wrong; try again");
    assert!(bench.ledger.audit().iter().all(|entry| entry.person.is_empty()));
    bench.pin("2222");
    assert_eq!(*bench.door.stage(), DoorStage::Accepted { id: "other".into(), by: By::HeartAndPin });
    assert_eq!(outcomes(&bench), [Outcome::WrongPin, Outcome::Accepted]);

    bench.touch(None, &[("unsure", 2.0), ("other", FAR)]);
    assert!(refusal(&bench.pin("2222")).contains("wrong"));
}

#[test]
fn a_near_match_is_a_failure_only_without_the_right_pin() {
    let mut bench = Bench::new();
    for _ in 0..20 {
        bench.touch(None, &[("unsure", WEAK)]);
        assert!(bench.pin("1111").contains(&Effect::PulseLock));
    }
    assert!(bench.ledger.waits.holds_no_failure());
    (0..6).for_each(|_| drop(bench.touch(None, &[("unsure", WEAK)])));
    assert_eq!(
        outcomes(&bench)[20..],
        [[Outcome::PinNotGiven; 4].as_slice(), &[Outcome::Wary, Outcome::PinNotGiven, Outcome::LockedOut]].concat()
    );
}

#[test]
fn strangers_who_trip_every_unnamed_wait_do_not_shut_out_a_member_who_gives_their_name() {
    let mut bench = Bench::new();
    for _ in 0..5 {
        bench.touch(None, &[("unsure", WEAK)]);
        bench.pin("0000");
    }
    assert!(refusal(&bench.pin("1111")).ends_with("wait 30 s, or choose your name"));
    bench.touch(None, &[("unsure", MATCH)]);
    assert!(matches!(bench.door.stage(), DoorStage::Refused(wait) if wait.kind() == ErrorKind::Denied));
    bench.touch(Some("unsure"), &[("unsure", WEAK)]);
    assert!(bench.pin("1111").contains(&Effect::PulseLock));
}

#[test]
fn giving_no_name_is_no_way_around_a_persons_own_waits() {
    let mut bench = Bench::new();
    (0..5).for_each(|_| drop(bench.touch(Some("unsure"), &[("unsure", FAR)])));
    assert_eq!(bench.touch(None, &[("unsure", MATCH)]), []);
    bench.touch(None, &[("unsure", WEAK)]);
    assert_eq!(bench.pin("1111"), []);

    bench.touch(Some("other"), &[("other", WEAK)]);
    (0..5).for_each(|_| drop(bench.pin("0000")));
    bench.touch(None, &[("other", WEAK)]);
    assert!(refusal(&bench.pin("2222")).ends_with("wait 30 s"));
}

#[test]
fn what_cannot_be_a_pin_is_not_counted() {
    let mut bench = Bench::new();
    bench.touch(None, &[("unsure", WEAK)]);
    for typed in ["", "1", "111", "11a1", "1111111111111", "١١١١"].repeat(3) {
        assert!(refusal(&bench.pin(typed)).starts_with("that is not a PIN"));
    }
    assert!(bench.pin("1111").contains(&Effect::PulseLock));
}

#[test]
fn a_pin_that_was_changed_while_it_was_checked_opens_nothing() {
    let mut bench = Bench::new();
    bench.touch(None, &[("unsure", WEAK)]);
    bench.people[1].pin.as_mut().unwrap().secret = secret("unsure", "9999");
    assert!(refusal(&bench.send(Event::PinChecked(vec![secret("unsure", "1111")]))).contains("wrong"));
}

#[test]
fn a_shared_pin_opens_for_the_nearest_and_teaches_nobody() {
    let mut bench = Bench::new();
    bench.people[2].pin.as_mut().unwrap().secret = secret("other", "1111");
    bench.touch(None, &[("other", 2.0), ("unsure", WEAK)]);
    assert_eq!(bench.pin("1111"), [Effect::PulseLock, Effect::ShowNote { id: "other".into() }]);
}

#[test]
fn the_pin_always_teaches_and_a_real_margin_does_once_a_day() {
    let mut bench = Bench::new();
    let mut visit = |days, score| {
        bench.pass(days * DAY_MS);
        let effects = [bench.touch(None, &[("unsure", score)]), bench.pin("1111")].concat();
        let learned = bench.learn(&effects);
        assert_eq!(bench.ledger.audit().last().unwrap().learned, learned.is_some());
        learned
    };
    assert_eq!(visit(0, MATCH), None);
    assert_eq!(visit(0, CONFIDENT), Some(vec![Origin::Heart]));
    assert_eq!(visit(0, CONFIDENT), None);
    assert_eq!(visit(1, ALMOST), Some(vec![Origin::Heart, Origin::Pin]));
    assert_eq!(visit(0, ALMOST), Some(vec![Origin::Heart, Origin::Pin, Origin::Pin]));
    assert_eq!(visit(1, CONFIDENT), Some(vec![Origin::Heart, Origin::Pin, Origin::Pin, Origin::HeartAfterPin]));

    let fast = Evidence { heart_rate_bpm: 110.0, ..evidence(Source::Live, &[("unsure", CONFIDENT)]) };
    assert!(matches!(bench.attempt(None, fast.clone()).last(), Some(Effect::Learn(_))));
    bench.policy.learning = false;
    assert!(matches!(bench.attempt(None, fast).last(), Some(Effect::ShowNote { .. })));
}

#[test]
fn a_replay_is_not_even_asked_for_the_pin() {
    let mut bench = Bench::new();
    let capture =
        |index: usize| Evidence { fingerprint: CAPTURES[index].clone(), ..evidence(Source::Live, &[("unsure", WEAK)]) };
    let stages = [0, 1, 1].map(|index| {
        bench.attempt(None, capture(index));
        bench.door.stage().clone()
    });
    let replay = DoorStage::Rejected { replay: true, wait: None };
    assert_eq!(stages, [replay.clone(), DoorStage::AskingPin, replay]);
    assert_eq!(outcomes(&bench), [Outcome::Replay, Outcome::PinNotGiven, Outcome::Replay]);
}

#[test]
fn a_note_and_a_request_for_the_pin_end_by_either_clock() {
    for (wall_ms, steady_ms) in [(SHOWN_MS, 0), (-DAY_MS, SHOWN_MS)] {
        let move_clocks = |bench: &mut Bench| {
            bench.now.wall_ms += wall_ms;
            bench.now.steady_ms += steady_ms;
        };
        let mut bench = Bench::new();
        bench.touch(None, &[("bare", MATCH)]);
        bench.pass(SHOWN_MS - 1);
        bench.send(Event::InUse);
        bench.pass(SHOWN_MS - 1);
        assert_eq!(bench.door.open_note(bench.now), Some("bare"));
        bench.send(Event::InUse);
        move_clocks(&mut bench);
        assert_eq!(bench.door.open_note(bench.now), None);

        bench.touch(None, &[("unsure", WEAK)]);
        move_clocks(&mut bench);
        assert_eq!((bench.pin("1111"), bench.door.stage()), (vec![], &DoorStage::Idle));
    }
}

#[test]
fn a_scored_attempt_counts_unless_sleep_cuts_it_short() {
    let left_after = |end: fn(&mut Bench)| {
        let mut bench = Bench::new();
        for _ in 0..5 {
            bench.send(Event::Touch { source: Source::Live, claim: None });
            bench.send(Event::Heard { attempt: bench.attempt, scored: true });
            end(&mut bench);
            assert_eq!(bench.opened_for(), None);
        }
        bench.ledger.waits.left_ms(&Target::Live(None), bench.now)
    };
    assert_eq!([left_after(|bench| drop(bench.send(Event::Cancel))), left_after(Bench::reload)], [30_000; 2]);
    let sleep = |bench: &mut Bench| {
        bench.now.wall_ms += 16_000;
        bench.send(Event::Judged { attempt: bench.attempt, evidence: evidence(Source::Live, &[("bare", MATCH)]) });
    };
    assert_eq!(left_after(sleep), 0);
}

#[test]
fn a_fault_is_logged_as_what_it_was_and_poor_signal_is_no_failure() {
    let mut bench = Bench::new();
    for kind in [ErrorKind::Noisy, ErrorKind::Device].repeat(5) {
        bench.send(Event::Touch { source: Source::Live, claim: None });
        bench.send(Event::Failed { attempt: bench.attempt, error: Error::new(kind, "the cause", "") });
        assert_eq!(bench.pin("1111"), []);
    }
    assert_eq!(outcomes(&bench), [Outcome::PoorSignal, Outcome::Fault].repeat(5));
    assert_eq!((bench.ledger.audit()[1].cause.as_str(), &bench.ledger.waits), ("the cause", &Waits::default()));
}

#[test]
fn a_right_pin_whose_owner_must_wait_is_not_called_wrong_or_held_against_another() {
    let mut bench = Bench::new();
    bench.touch(None, &[("unsure", WEAK)]);
    (0..5).for_each(|_| drop(bench.pin("0000")));
    bench.touch(None, &[("unsure", 2.0), ("other", WEAK)]);
    for _ in 0..10 {
        assert_eq!(
            refusal(&bench.pin("1111")),
            "locked after too many failed attempts; wait 30 s, or choose your name"
        );
    }
    assert_eq!(outcomes(&bench).last(), Some(&Outcome::LockedOut));
    assert_eq!(refusal(&bench.pin("0000")), "the PIN is wrong; try again");
    assert!(bench.pin("2222").contains(&Effect::PulseLock));
}

#[test]
fn another_candidate_gives_only_a_few_guesses_at_the_pin_of_somebody_in_a_wait() {
    let mut bench = Bench::new();
    bench.touch(None, &[("unsure", WEAK)]);
    (0..5).for_each(|_| drop(bench.pin("0000")));
    // The other's own openings end the other's count each time.
    for _ in 0..5 {
        bench.touch(None, &[("unsure", 2.0), ("other", WEAK)]);
        bench.pin("0000");
        bench.pin("2222");
    }
    bench.touch(None, &[("unsure", 2.0), ("other", WEAK)]);
    let [right, wrong] = ["1111", "0000"].map(|pin| refusal(&bench.pin(pin)));
    assert!(right == wrong && !right.contains("wrong") && right.contains("wait 30 s"), "{right}");
    // Nor does a check that began before the guesses ran out tell more.
    assert_eq!(refusal(&bench.send(Event::PinChecked(vec![secret("unsure", "1111")]))), wrong);
}

#[test]
fn a_new_pin_starts_without_the_old_ones_waits() {
    let mut bench = Bench::new();
    let ways = [(None, "unsure", WEAK), (Some("unsure"), "unsure", WEAK), (None, "always", MATCH)];
    for (claim, id, score) in ways {
        bench.touch(claim, &[(id, score)]);
        (0..5).for_each(|_| drop(bench.pin("0000")));
    }
    assert_eq!(bench.ledger.waits.running(bench.now), 3);
    ["unsure", "always"].into_iter().for_each(|id| bench.ledger.forget_guesses(id));
    assert_eq!(bench.ledger.waits.running(bench.now), 0);
}
