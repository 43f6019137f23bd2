//! A wary door: after too many misses, the heart alone no longer opens for anybody who has a PIN.
//!
//! A *miss* is a live touch that was scored and opened nothing, under any name or none.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::moment::{HOUR_MS, Moment, WEEK_MS};

pub const MISSES_IN_A_ROW: usize = 5;
pub const MISSES_A_WEEK: u16 = 20;
/// What the administrator can choose. `None` is never wary.
pub const WEEKLY_LIMITS: [Option<u16>; 5] = [Some(MISSES_A_WEEK), Some(50), Some(100), Some(200), None];
/// More than the highest limit, and than the touches that can be under way at once.
const MOST_KEPT: usize = 256;

/// Why the door is wary, and since when.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wariness {
    /// By the wall clock of that time.
    pub since_ms: i64,
    /// How long it lasts if there is no further miss.
    pub left_ms: i64,
    /// The week's limit if that is reached, which no PIN ends. Otherwise it is a run of misses.
    pub weekly_limit: Option<u16>,
}

impl fmt::Display for Wariness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.weekly_limit {
            Some(limit) => write!(f, "{limit} misses within seven days"),
            None => write!(f, "{MISSES_IN_A_ROW} misses in a row"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Miss {
    number: u64,
    wall_ms: i64,
    /// By [`Misses::clock_ms`].
    at_ms: i64,
    in_run: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Misses {
    /// The oldest first.
    week: Vec<Miss>,
    /// How many there have ever been, which numbers them.
    counted: u64,
    since_opening: u32,
    /// The last reading of the clocks, whose wall time is that of [`Self::clock_ms`].
    read_at: Moment,
}

impl Misses {
    /// The wall clock, except that it never goes back. Setting that back and right again therefore ages nothing.
    fn clock_ms(&self, now: Moment) -> i64 {
        self.read_at.wall_ms.saturating_add(now.since(self.read_at))
    }

    fn current(&self, now: Moment) -> impl DoubleEndedIterator<Item = &Miss> + Clone {
        let clock_ms = self.clock_ms(now);
        self.week.iter().filter(move |miss| clock_ms.saturating_sub(miss.at_ms) < WEEK_MS)
    }

    pub fn in_the_last_week(&self, now: Moment) -> usize {
        self.current(now).count()
    }

    pub fn wariness(&self, weekly_limit: Option<u16>, now: Moment) -> Option<Wariness> {
        let limit = weekly_limit?;
        let reached = |misses: Vec<&Miss>, count: usize, weekly_limit| {
            let oldest_needed = misses.get(misses.len().checked_sub(count)?)?;
            let left_ms = oldest_needed.at_ms + WEEK_MS - self.clock_ms(now);
            Some(Wariness { since_ms: misses[count - 1].wall_ms, left_ms, weekly_limit })
        };
        reached(self.current(now).collect(), limit.into(), weekly_limit)
            .or_else(|| reached(self.current(now).filter(|miss| miss.in_run).collect(), MISSES_IN_A_ROW, None))
    }

    /// Counts a touch as a miss from its first score on. The number is for [`Self::open`].
    pub fn charge(&mut self, now: Moment) -> u64 {
        self.settle(now);
        (self.counted, self.since_opening) = (self.counted + 1, self.since_opening.saturating_add(1));
        self.week.push(Miss { number: self.counted, wall_ms: now.wall_ms, at_ms: self.read_at.wall_ms, in_run: true });
        self.week.drain(..self.week.len().saturating_sub(MOST_KEPT));
        self.counted
    }

    /// That touch opened, and so was no miss. Gives the misses since the opening before.
    ///
    /// A run that has made the door wary is ended only with a PIN. The week's count stays either way, so that the
    /// household's own use gives a stranger no further tries.
    pub fn open(&mut self, touch: u64, with_pin: bool) -> u32 {
        self.week.retain(|miss| miss.number != touch);
        if with_pin || self.week.iter().filter(|miss| miss.in_run).count() < MISSES_IN_A_ROW {
            self.week.iter_mut().for_each(|miss| miss.in_run = false);
        }
        std::mem::take(&mut self.since_opening).saturating_sub(1)
    }

    /// For the administrator.
    pub fn clear(&mut self) {
        self.week.clear();
    }

    /// Whether the wall clock is behind, and enough steady time has passed to be worth storing. A later run could
    /// not tell that it had.
    pub fn needs_settling(&self, now: Moment) -> bool {
        const WORTH_STORING_MS: i64 = HOUR_MS;
        let is_behind = !self.week.is_empty() && now.wall_ms < self.clock_ms(now) - WORTH_STORING_MS;
        is_behind && (now.run != self.read_at.run || now.since(self.read_at) >= WORTH_STORING_MS)
    }

    /// Reads the clocks, and drops what is a week old.
    pub fn settle(&mut self, now: Moment) {
        self.week = self.current(now).copied().collect();
        let wall_ms = if self.week.is_empty() { now.wall_ms } else { self.clock_ms(now) };
        self.read_at = Moment { wall_ms, ..now };
    }
}

#[cfg(test)]
mod tests {
    use super::{super::moment::DAY_MS, *};

    const START: Moment = Moment { wall_ms: 1000 * DAY_MS, steady_ms: 0, run: 1 };
    const LIMIT: Option<u16> = Some(MISSES_A_WEEK);

    fn after(count: i64) -> Misses {
        let mut misses = Misses::default();
        (0..count).for_each(|miss| _ = misses.charge(START.later(miss)));
        misses
    }

    #[test]
    fn it_says_why_since_when_and_for_how_long() {
        assert_eq!(after(4).wariness(LIMIT, START), None);
        let wariness = after(23).wariness(LIMIT, START.later(DAY_MS)).unwrap();
        assert_eq!(wariness, Wariness { since_ms: START.wall_ms + 19, left_ms: 6 * DAY_MS + 3, weekly_limit: LIMIT });
        assert_eq!(after(23).wariness(Some(50), START).unwrap().to_string(), "5 misses in a row");
        assert_eq!([after(23).wariness(None, START), after(23).wariness(LIMIT, START.later(8 * DAY_MS))], [None; 2]);
    }

    #[test]
    fn a_clock_set_back_and_right_again_ages_nothing_and_steady_time_still_does() {
        let mut misses = after(20);
        let set_back = Moment { wall_ms: 0, steady_ms: 0, run: 2 };
        assert!(misses.needs_settling(set_back));
        misses.settle(set_back);
        assert!(misses.wariness(LIMIT, Moment { run: 3, ..START.later(DAY_MS) }).is_some());
        assert!(misses.wariness(LIMIT, set_back.later(8 * DAY_MS)).is_none());
    }

    #[test]
    fn what_is_kept_is_bounded_and_a_right_clock_needs_no_writes() {
        let mut misses = after(1000);
        assert_eq!(misses.week.len(), MOST_KEPT);
        assert!(!misses.needs_settling(Moment { run: 2, ..START.later(DAY_MS) }));
        misses.settle(START.later(8 * DAY_MS));
        assert!(misses.week.is_empty() && !misses.needs_settling(Moment::default()));
    }
}
