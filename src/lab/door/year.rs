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

/// How one member's scored touches of one day went. `None` is a miss.
pub type Day = Vec<Option<By>>;

/// The touches that find the door wary, when each visit goes as one of the recorded `days` did.
///
/// No data set has a year of one household, and a recording cannot be played twice. So the outcomes are drawn again,
/// and counted by the door's own rule. A visitor who misses tries again, and fares as they did next on that day.
pub fn wary_touches(days: &[Day], members: usize, random: &mut Random) -> Proportion {
    let starts: Vec<(&Day, usize)> =
        days.iter().flat_map(|day| (0..day.len()).map(move |first| (day, first))).collect();
    let (mut misses, mut wary, visits) = (Misses::default(), Proportion::default(), (members * VISITS_A_DAY) as i64);
    for visit in (0..YEARS * 365 * visits).take_while(|_| !starts.is_empty()) {
        let (now, (day, first)) =
            (Moment::default().later(visit * DAY_MS / visits), starts[random.below(starts.len())]);
        for outcome in day.iter().cycle().skip(first).take(MOST_TRIES) {
            let is_wary = misses.wariness(Some(MISSES_A_WEEK), now).is_some();
            wary.count(is_wary);
            let touch = misses.charge(now);
            if let Some(by) = outcome {
                misses.open(touch, is_wary || *by == By::HeartAndPin);
                break;
            }
        }
    }
    wary
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_bad_days_leave_the_door_trusting_and_many_do_not() {
        let share = |good_days| {
            let days = [vec![vec![Some(By::Heart)]; good_days], vec![vec![None]]].concat();
            wary_touches(&days, 5, &mut Random::new(0)).value()
        };
        assert!(share(60) < 0.02 && share(5) > 0.5, "{}, {}", share(60), share(5));
    }
}
