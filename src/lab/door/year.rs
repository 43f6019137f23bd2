//! How often a household's own misses make its door wary.

use crate::{
    access::{
        By, DAY_MS, Moment,
        misses::{MISSES_A_WEEK, Misses},
    },
    lab::metrics::Proportion,
    random::Random,
};

pub const VISITS_A_DAY: usize = 2;
pub const MOST_TRIES: usize = 3;
const YEARS: i64 = 10;

/// How a scored touch went. `None` is a miss.
pub type Try = Option<By>;

#[derive(Clone, Debug)]
pub struct Played {
    pub outcome: Try,
    /// If a code followed, how the day's next touches fare without what the code taught. A year's visitor makes those
    /// tries before reaching for one.
    pub before_code: Option<Vec<Try>>,
}

/// One member's scored touches of one day.
pub type Day = Vec<Played>;

/// A visitor who misses tries again, and fares as they did next on that day. After its last touch comes its first.
fn tries_from(day: &[Played], first: usize) -> Vec<Try> {
    let mut outcomes: Vec<Try> = day.iter().map(|played| played.outcome).collect();
    if let Some(next) = &day[first].before_code {
        outcomes.splice(first + 1.., next.iter().copied());
    }
    outcomes.into_iter().cycle().skip(first).take(MOST_TRIES).collect()
}

/// The touches that find the door wary, when each visit goes as one of the recorded `days` did.
///
/// No data set has a year of one household, and a recording cannot be played twice. So the outcomes are drawn again,
/// and counted by the door's own rule.
pub fn wary_touches(days: &[Day], members: usize, has_codes: bool, random: &mut Random) -> Proportion {
    let recorded: Vec<Vec<Try>> =
        days.iter().flat_map(|day| (0..day.len()).map(|first| tries_from(day, first))).collect();
    let mut misses = Misses::default();
    let mut wary = Proportion::default();
    let visits_a_day = (members * VISITS_A_DAY) as i64;
    'visits: for visit in (0..YEARS * 365 * visits_a_day).take_while(|_| !recorded.is_empty()) {
        let now = Moment::default().later(visit * DAY_MS / visits_a_day);
        for outcome in random.pick(&recorded) {
            let is_wary = misses.wariness(Some(MISSES_A_WEEK), now).is_some();
            wary.count(is_wary);
            let touch = misses.charge(now);
            if let Some(by) = outcome {
                misses.open(touch, is_wary || *by == By::HeartAndPin, now);
                continue 'visits;
            }
        }
        if has_codes {
            misses.end_run();
        }
    }
    wary
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEART: Try = Some(By::Heart);

    fn played(outcome: Try) -> Played {
        Played { outcome, before_code: None }
    }

    #[test]
    fn a_few_bad_days_leave_the_door_trusting_and_many_do_not() {
        let share = |good_days| {
            let days = [vec![vec![played(HEART)]; good_days], vec![vec![played(None)]]].concat();
            wary_touches(&days, 5, false, &mut Random::new(0)).value()
        };
        assert!(share(60) < 0.02 && share(5) > 0.5, "{}, {}", share(60), share(5));
    }

    #[test]
    fn a_second_try_gains_nothing_from_a_code_that_is_yet_to_be_used() {
        let day = [Played { outcome: None, before_code: Some(vec![None]) }, played(HEART)];
        assert_eq!(tries_from(&day, 0), [None; 3]);
        assert_eq!(tries_from(&[played(None), played(HEART)], 0), [None, HEART, None]);
    }
}
