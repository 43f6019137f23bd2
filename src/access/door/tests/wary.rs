//! The wary door, by example.

use super::bench::{Bench, FAR, MATCH, WEAK, evidence, refusal};
use crate::access::{
    DAY_MS, HOUR_MS, Outcome, Source,
    door::{DoorStage, Effect},
};

/// Under changing names, and far enough apart to bring no wait.
fn miss(bench: &mut Bench, times: usize) {
    for claim in [None, Some("other"), Some("bare")].into_iter().cycle().take(times) {
        bench.pass(HOUR_MS);
        bench.touch(claim, &[(claim.unwrap_or("always"), FAR)]);
    }
}

/// A member's match, and their PIN if it is asked for.
fn is_asked(bench: &mut Bench) -> bool {
    let opened = bench.touch(None, &[("unsure", MATCH)]).contains(&Effect::PulseLock);
    assert!(opened || bench.pin("1111").contains(&Effect::PulseLock));
    !opened
}

fn causes(bench: &Bench) -> Vec<&str> {
    bench.ledger.audit().iter().filter(|entry| entry.outcome == Outcome::Wary).map(|it| it.cause.as_str()).collect()
}

#[test]
fn five_misses_in_a_row_make_it_wary_until_a_pin_opens() {
    let mut bench = Bench::new();
    for _ in 0..2 {
        miss(&mut bench, 4);
        assert!(!is_asked(&mut bench) && causes(&bench).is_empty());
    }
    miss(&mut bench, 5);
    bench.reload();
    assert!(bench.touch(None, &[("bare", MATCH)]).contains(&Effect::PulseLock));
    assert_eq!([is_asked(&mut bench), is_asked(&mut bench)], [true, false]);
    assert_eq!(causes(&bench), ["5 misses in a row"]);
}

#[test]
fn twenty_misses_make_it_wary_for_a_week_whoever_comes_in_between() {
    let mut bench = Bench::new();
    let asked = [4; 5].map(|times| {
        miss(&mut bench, times);
        is_asked(&mut bench)
    });
    assert_eq!((asked, causes(&bench)), ([false, false, false, false, true], vec!["20 misses within seven days"]));
    bench.pass(6 * DAY_MS);
    assert!(is_asked(&mut bench));
    bench.pass(DAY_MS);
    assert!(!is_asked(&mut bench));
}

#[test]
fn the_administrator_can_raise_the_limit_switch_it_off_or_clear_it() {
    let asked_after = |change: fn(&mut Bench)| {
        let mut bench = Bench::new();
        miss(&mut bench, 25);
        change(&mut bench);
        [is_asked(&mut bench), is_asked(&mut bench)]
    };
    assert_eq!(asked_after(|_| {}), [true, true]);
    assert_eq!(asked_after(|bench| bench.policy.weekly_misses = Some(50)), [true, false]);
    assert_eq!(asked_after(|bench| bench.policy.weekly_misses = None), [false, false]);
    assert_eq!(asked_after(|bench| bench.ledger.clear_lockouts()), [false, false]);
}

#[test]
fn tests_with_files_and_the_demo_are_no_misses() {
    let mut bench = Bench::new();
    for source in [Source::File, Source::Simulated].repeat(10) {
        bench.pass(HOUR_MS);
        bench.attempt(None, evidence(source, &[("unsure", FAR)]));
    }
    assert!(!is_asked(&mut bench));
}

#[test]
fn strangers_guesses_under_any_name_do_not_keep_out_a_member_whose_heart_matches() {
    let mut bench = Bench::new();
    for claim in [None, Some("unsure")].repeat(15) {
        bench.pass(HOUR_MS);
        bench.touch(claim, &[("unsure", WEAK)]);
        (0..3).for_each(|_| drop(bench.pin("0000")));
    }
    bench.pass(HOUR_MS / 2);
    bench.touch(None, &[("unsure", WEAK)]);
    assert!(refusal(&bench.pin("1111")).starts_with("locked"));
    bench.pass(HOUR_MS / 4);
    assert!(is_asked(&mut bench));
}

#[test]
fn a_wary_door_shows_a_match_as_it_does_a_near_one_and_takes_any_near_members_pin() {
    let mut bench = Bench::new();
    miss(&mut bench, 5);
    assert_eq!(
        (bench.touch(None, &[("unsure", MATCH), ("other", WEAK)]), bench.door.stage()),
        (vec![], &DoorStage::AskingPin)
    );
    assert_eq!(refusal(&bench.pin("0000")), "the PIN is wrong; try again");
    bench.pin("2222");
    assert_eq!(bench.opened_for(), Some("other"));
}

#[test]
fn an_opening_tells_of_three_misses_or_more_since_the_last() {
    let mut bench = Bench::new();
    let told = [2, 3, 0].map(|times| {
        miss(&mut bench, times);
        bench.touch(None, &[("bare", MATCH)]).into_iter().find(|effect| matches!(effect, Effect::TellMisses(_)))
    });
    assert_eq!(told, [None, Some(Effect::TellMisses(3)), None]);
}

#[test]
fn misses_age_by_the_steady_clock_across_reloads_while_the_wall_clock_is_behind() {
    let mut bench = Bench::new();
    miss(&mut bench, 20);
    bench.now.wall_ms -= 100 * DAY_MS;
    let left = [6, 1].map(|days| {
        bench.reload();
        bench.pass(days * DAY_MS);
        bench.reload();
        bench.ledger.misses.in_the_last_week(bench.now)
    });
    assert_eq!(left, [20, 0]);
}
