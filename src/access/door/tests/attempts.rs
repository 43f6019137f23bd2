//! How one attempt is counted, logged and remembered, whatever happens during it.

use super::bench::{Bench, CAPTURES, FAR, MATCH, WEAK, evidence, outcomes, refusal};
use crate::{
    Error, ErrorKind,
    access::{
        Ask, Evidence, HOUR_MS, Outcome, Source,
        door::{DoorStage, Effect, Event, SHOWN_MS},
        waits::Target,
    },
};

fn begin(bench: &mut Bench, source: Source, claim: Option<&str>) -> Vec<Effect> {
    bench.send(Event::Touch { source, claim: claim.map(str::to_owned) })
}

fn judge(bench: &mut Bench, source: Source, id: &str, score: f64) -> Vec<Effect> {
    bench.send(Event::Judged { attempt: bench.attempt, evidence: evidence(source, &[(id, score)]) })
}

/// As another tab would.
fn start_wait(bench: &mut Bench, id: &str) {
    (0..5).for_each(|_| bench.ledger.waits.charge(&Target::Live(Some(id.into())), bench.now));
}

#[test]
fn a_touch_is_one_miss_however_many_looks_it_takes() {
    let mut bench = Bench::new();
    begin(&mut bench, Source::Live, None);
    (0..6).for_each(|_| drop(bench.send(Event::Heard { attempt: bench.attempt, scored: true })));
    judge(&mut bench, Source::Live, "bare", FAR);
    assert_eq!((bench.ledger.misses.in_the_last_week(bench.now), outcomes(&bench)), (1, vec![Outcome::Rejected]));
}

#[test]
fn a_wait_refuses_before_listening_and_also_if_it_starts_meanwhile_or_no_name_is_given() {
    let mut bench = Bench::new();
    begin(&mut bench, Source::Live, Some("bare"));
    start_wait(&mut bench, "bare");
    assert_eq!(judge(&mut bench, Source::Live, "bare", MATCH), []);
    assert_eq!(begin(&mut bench, Source::Live, Some("bare")), []);
    assert_eq!(bench.touch(None, &[("bare", MATCH)]), []);
    // Once under the name, and once under none.
    assert_eq!(outcomes(&bench), [Outcome::LockedOut; 2]);
}

#[test]
fn the_last_free_try_under_a_name_is_not_refused_by_its_own_charge() {
    let mut bench = Bench::new();
    (0..4).for_each(|_| drop(bench.touch(Some("bare"), &[("bare", FAR)])));
    assert!(bench.touch(Some("bare"), &[("bare", MATCH)]).contains(&Effect::PulseLock));
}

#[test]
fn sleep_takes_back_only_a_failure_that_was_counted_and_does_not_cut_a_file_short() {
    let mut bench = Bench::new();
    (0..4).for_each(|_| drop(bench.touch(None, &[("bare", FAR)])));
    for scored in [false, true] {
        begin(&mut bench, Source::Live, None);
        bench.send(Event::Heard { attempt: bench.attempt, scored });
        bench.pass(16_000);
    }
    assert_eq!(outcomes(&bench)[4..], [Outcome::Wary, Outcome::Interrupted]);
    bench.touch(None, &[("bare", FAR)]);
    assert!(matches!(bench.door.stage(), DoorStage::Rejected { wait: Some(_), .. }));

    begin(&mut bench, Source::File, Some("bare"));
    bench.pass(16_000);
    judge(&mut bench, Source::File, "bare", MATCH);
    assert_eq!(bench.opened_for(), Some("bare"));
}

#[test]
fn a_cancelled_capture_leaves_the_door_idle() {
    let mut bench = Bench::new();
    begin(&mut bench, Source::Live, None);
    bench.send(Event::Failed { attempt: bench.attempt, error: Error::new(ErrorKind::Cancelled, "", "") });
    assert_eq!((bench.door.stage(), outcomes(&bench)), (&DoorStage::Idle, vec![]));
}

#[test]
fn a_file_is_no_replay_needs_no_pin_opens_no_note_and_stays_on_the_screen() {
    let mut bench = Bench::new();
    let enrolled = Evidence { fingerprint: CAPTURES[0].clone(), ..evidence(Source::File, &[("always", MATCH)]) };
    assert_eq!(bench.attempt(None, enrolled), []);
    assert_eq!(bench.door.open_note(bench.now), None);
    bench.pass(2 * SHOWN_MS);
    assert_eq!(bench.opened_for(), Some("always"));
    bench.attempt(None, evidence(Source::File, &[("unsure", WEAK)]));
    assert!(matches!(bench.door.stage(), DoorStage::Rejected { .. }));
}

#[test]
fn what_was_heard_after_the_verdict_cannot_be_replayed_until_its_person_is_deleted() {
    let is_replay_after = |deleted: &str| {
        let mut bench = Bench::new();
        bench.send(Event::Lifted { closest: "bare".into(), touch: CAPTURES[1].clone() });
        bench.ledger.forget(deleted);
        let again = Evidence { fingerprint: CAPTURES[1].clone(), ..evidence(Source::Live, &[("unsure", MATCH)]) };
        bench.attempt(None, again).is_empty()
    };
    assert_eq!(["other", "bare"].map(is_replay_after), [true, false]);
}

#[test]
fn a_match_whose_pin_is_always_asked_for_lets_no_other_pin_in() {
    let mut bench = Bench::new();
    bench.touch(None, &[("always", MATCH), ("unsure", WEAK)]);
    assert!(refusal(&bench.pin("1111")).contains("wrong"));
}

#[test]
fn a_near_match_no_longer_opens_once_its_pin_is_set_to_always() {
    let mut bench = Bench::new();
    bench.touch(None, &[("unsure", WEAK)]);
    bench.people[1].pin.as_mut().unwrap().ask = Ask::Always;
    assert!(refusal(&bench.pin("1111")).contains("changed"));
}

#[test]
fn a_wary_door_gives_a_match_five_guesses_and_logs_its_wariness_once() {
    let mut bench = Bench::new();
    for _ in 0..7 {
        bench.pass(HOUR_MS);
        bench.touch(None, &[("bare", FAR)]);
    }
    assert_eq!(outcomes(&bench).iter().filter(|&&outcome| outcome == Outcome::Wary).count(), 1);
    bench.touch(None, &[("unsure", MATCH)]);
    (0..4).for_each(|_| drop(bench.pin("0000")));
    assert!(bench.pin("1111").contains(&Effect::PulseLock));
}

#[test]
fn the_demo_learns_only_with_the_pin_and_a_file_never() {
    let learns = |source, id, score| {
        let mut bench = Bench::new();
        let effects = [bench.attempt(None, evidence(source, &[(id, score)])), bench.pin("4444")].concat();
        matches!(effects.last(), Some(Effect::Learn(_)))
    };
    let tries =
        [(Source::Simulated, "made up", WEAK), (Source::Simulated, "made up", 9.0), (Source::File, "bare", 9.0)];
    assert_eq!(tries.map(|(source, id, score)| learns(source, id, score)), [true, false, false]);
}
