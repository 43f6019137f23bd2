//! How old a failure is, when the wall clock may be wrong.
//!
//! Steady time always counts. Whatever the wall clock does beyond that is a *jump*:
//!
//! | The jump | Is taken for | And so |
//! | --- | --- | --- |
//! | forward, as far as an earlier set-back | the clock being put right | counts only for what is left over |
//! | forward otherwise: a *leap* | sleep, or time switched off | counts |
//! | back, about as far as an earlier leap | the clock being put right | takes that leap back |
//! | back otherwise | a wrong clock, before or after | counts for nothing |

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::moment::{MINUTE_MS, Moment, WEEK_MS};

/// The two clocks are not read at the same instant, and drift apart.
const SLACK_MS: i64 = 1000;
/// Between two runs, a jump this small is more likely the end of the earlier run, which nothing stored.
const TOLD_BETWEEN_RUNS_MS: i64 = 10 * MINUTE_MS;
/// Of each kind of jump, so many of the largest are remembered.
const MOST_JUMPS: usize = 16;

/// When something happened, by a [`Clock`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    era: u64,
    steady_ms: i64,
    /// What the jumps since then have counted for.
    credited_ms: i64,
}

/// Time that has passed for whatever was stamped before an era.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Credit {
    before_era: u64,
    ms: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Leap {
    credit: Credit,
    steady_ms: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct SetBack {
    by_ms: i64,
    /// The era that it began, if it came between two runs. The machine was then off for a time that no clock showed.
    power_cut: Option<u64>,
    /// What it took back of a leap, which is due again if it proves to have been wrong itself.
    took_back: Option<Credit>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Clock {
    read_at: Option<Moment>,
    /// The steady time of all runs.
    steady_ms: i64,
    /// Each jump begins a new one.
    era: u64,
    leaps: Vec<Leap>,
    /// Those that have not been put right, the largest first.
    set_backs: Vec<SetBack>,
}

/// A clock that has been read again, and what that adds to the stamps that it gave before.
pub struct ClockReading {
    pub clock: Clock,
    credits: Vec<Credit>,
}

impl Clock {
    pub fn read(&self, now: Moment) -> ClockReading {
        let mut reading = ClockReading { clock: Self { read_at: Some(now), ..self.clone() }, credits: Vec::new() };
        let Some(before) = self.read_at else { return reading };
        let jump_ms = now.jump_since(before);
        let is_same_run = now.run == before.run;
        reading.clock.steady_ms += now.steadily_since(before);
        if jump_ms > SLACK_MS {
            reading.go_forward(jump_ms, is_same_run);
        } else if jump_ms < -SLACK_MS {
            reading.go_back(jump_ms.saturating_neg(), is_same_run);
        } else {
            reading.clock.steady_ms += jump_ms.max(0);
        }
        reading
    }

    /// Whether this run knows something of the time that a later one could not work out, and so must store.
    pub fn has_news(&self, now: Moment) -> bool {
        let Some(before) = self.read_at else { return false };
        let jump_ms = now.jump_since(before);
        let mut told_ms = self.set_backs.iter().map(|it| it.by_ms).filter(|&by_ms| by_ms > TOLD_BETWEEN_RUNS_MS);
        if now.run == before.run {
            // A later run would take a long stretch of this one for the clock being put right.
            jump_ms.saturating_abs() > SLACK_MS || told_ms.any(|by_ms| now.steadily_since(before) >= by_ms / 2)
        } else {
            // Going forward is otherwise no news, or two tabs would take turns at storing it.
            jump_ms < -SLACK_MS || told_ms.any(|by_ms| makes_up(jump_ms, by_ms))
        }
    }

    /// For what happened so long before the last reading.
    pub fn stamp(&self, age_ms: i64) -> Stamp {
        Stamp { era: self.era, steady_ms: self.steady_ms, credited_ms: age_ms }
    }
}

/// Whether a jump covers an earlier one the other way. A clock that is put right by hand may fall a little short.
fn makes_up(jump_ms: i64, earlier_ms: i64) -> bool {
    jump_ms >= earlier_ms - earlier_ms / 10
}

impl ClockReading {
    pub fn age_ms(&self, stamp: Stamp) -> i64 {
        self.least_age_ms(stamp).saturating_add(self.restamped(stamp).credited_ms.max(0))
    }

    /// By steady time alone, which no later jump can take back.
    pub fn least_age_ms(&self, stamp: Stamp) -> i64 {
        self.clock.steady_ms - stamp.steady_ms
    }

    /// A stamp as it must be kept beside the new [`clock`](Self::clock).
    pub fn restamped(&self, stamp: Stamp) -> Stamp {
        let due = self.credits.iter().filter(|credit| stamp.era < credit.before_era);
        let credited_ms = due.fold(stamp.credited_ms, |sum_ms, credit| sum_ms.saturating_add(credit.ms));
        Stamp { credited_ms, ..stamp }
    }

    fn go_forward(&mut self, jump_ms: i64, is_same_run: bool) {
        self.clock.era += 1;
        let can_tell = |by_ms: i64| is_same_run || by_ms > TOLD_BETWEEN_RUNS_MS;
        let mut left = Credit { before_era: self.clock.era, ms: jump_ms };
        for set_back in std::mem::take(&mut self.clock.set_backs) {
            if !(can_tell(set_back.by_ms) && makes_up(left.ms, set_back.by_ms)) {
                self.clock.set_backs.push(set_back);
                continue;
            }
            left.ms = (left.ms - set_back.by_ms).max(0);
            self.credits.extend(set_back.took_back);
            // Network time has come, and what is left over is how long the power was off.
            if let Some(era) = set_back.power_cut.filter(|_| is_same_run) {
                left.before_era = left.before_era.min(era);
            }
        }
        self.credits.push(left);
        if left.ms > SLACK_MS && can_tell(left.ms) {
            self.remember_leap(left);
        }
    }

    fn remember_leap(&mut self, credit: Credit) {
        let Clock { leaps, steady_ms, .. } = &mut self.clock;
        // Nothing is held against anybody for longer than a week.
        leaps.retain(|leap| *steady_ms - leap.steady_ms < WEEK_MS);
        leaps.push(Leap { credit, steady_ms: *steady_ms });
        leaps.sort_by_key(|leap| Reverse(leap.credit.ms));
        leaps.truncate(MOST_JUMPS);
    }

    fn go_back(&mut self, by_ms: i64, is_same_run: bool) {
        let Clock { era, leaps, set_backs, .. } = &mut self.clock;
        *era += 1;
        // A leap may hold a night beside the error, so half of it is enough.
        let is_undone = |leap: &Leap| by_ms >= leap.credit.ms / 2 && makes_up(leap.credit.ms, by_ms);
        let undone = (0..leaps.len()).filter(|&index| is_undone(&leaps[index]));
        let latest = undone.max_by_key(|&index| leaps[index].credit.before_era);
        let leap = latest.map(|index| leaps.remove(index).credit);
        let took_back = leap.map(|leap| Credit { ms: leap.ms.min(by_ms), ..leap });
        self.credits.extend(took_back.map(|credit| Credit { ms: -credit.ms, ..credit }));

        set_backs.push(SetBack { by_ms, power_cut: (!is_same_run).then_some(*era), took_back });
        set_backs.sort_by_key(|set_back| Reverse(set_back.by_ms));
        set_backs.truncate(MOST_JUMPS);
    }
}
