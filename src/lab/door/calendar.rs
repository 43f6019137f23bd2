//! When recordings are played: on their dates, twenty minutes apart within a date.

use std::collections::HashMap;

use chrono::{NaiveDate, NaiveTime};

use crate::access::{DAY_MS, MINUTE_MS, Moment};

pub const APART_MS: i64 = 20 * MINUTE_MS;

pub fn midnight_ms(date: NaiveDate) -> i64 {
    date.and_time(NaiveTime::MIN).and_utc().timestamp_millis()
}

pub struct Calendar {
    /// How many touches each day has had.
    touches: HashMap<i64, i64>,
    day_ms: i64,
    steady_ms: i64,
}

impl Calendar {
    /// Until a touch has a date, it is the day after the last enrolment.
    pub fn after(enrolments: impl Iterator<Item = Option<NaiveDate>>) -> Self {
        Self {
            touches: HashMap::new(),
            day_ms: enrolments.flatten().max().map_or(0, midnight_ms) + DAY_MS,
            steady_ms: 0,
        }
    }

    /// A touch with no date comes on the day of the one before. A date that goes back is a clock set back.
    pub fn next(&mut self, date: Option<NaiveDate>) -> Moment {
        self.day_ms = date.map_or(self.day_ms, midnight_ms);
        self.steady_ms += APART_MS;
        let earlier = self.touches.entry(self.day_ms).and_modify(|count| *count += 1).or_default();
        Moment { wall_ms: self.day_ms + *earlier * APART_MS, steady_ms: self.steady_ms, run: 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn touches_of_one_date_are_twenty_minutes_apart_wherever_they_stand() {
        let day = |day| NaiveDate::from_ymd_opt(1970, 1, day);
        let mut calendar = Calendar::after([day(2), None, day(1)].into_iter());
        let minutes = [None, day(5), day(3), day(5), None].map(|date| calendar.next(date).wall_ms / MINUTE_MS);
        assert_eq!(minutes, [2880, 5760, 2900, 5780, 5800]);
    }
}
