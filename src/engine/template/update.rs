//! Templates that keep up with a person: when a match may be added to their enrolment, and what then makes room.

use super::{Decision, SecurityLevel};

/// Beyond this many learned recordings, one makes room. Enrolment recordings never do.
pub const MAX_LEARNED: usize = 8;
/// A learned stranger would be let in from then on, so learning asks this much more than the threshold that was
/// passed, as a power of ten.
const MARGIN: f64 = 0.5;
/// Heart rates that differ by this much give beats of another shape.
pub const OTHER_RATE_BPM: f32 = 20.0;

/// Whether a match is confident and from a day that the person's recordings do not cover yet.
///
/// Days are numbered in any way, and a lax security level does not make learning lax.
pub fn worth_learning(decision: &Decision, today: i64, days_held: &[i64]) -> bool {
    let passed = decision.threshold.value().max(SecurityLevel::default().threshold(1).value());
    let is_confident = decision.accepted && decision.score.value() >= passed + MARGIN;
    is_confident && !days_held.contains(&today)
}

/// One of a person's recordings.
#[derive(Clone, Copy, Debug)]
pub struct HeldRecording {
    pub age_days: f32,
    pub heart_rate_bpm: Option<f32>,
    pub learned: bool,
}

impl HeldRecording {
    /// Ages are compared by their ratio, so that recent days stay dense and older ones thin out.
    fn distance(&self, other: &Self) -> f32 {
        let in_time = self.age_days.ln_1p() - other.age_days.ln_1p();
        let in_rate = match (self.heart_rate_bpm, other.heart_rate_bpm) {
            (Some(ours), Some(theirs)) => (ours - theirs) / OTHER_RATE_BPM,
            _ => 0.0,
        };
        in_time.hypot(in_rate)
    }
}

/// If too many are learned, the position of the learned one that lies nearest to another in time and heart rate.
/// The last has just been added, and stays.
pub fn least_needed(held: &[HeldRecording]) -> Option<usize> {
    if held.iter().filter(|one| one.learned).count() <= MAX_LEARNED {
        return None;
    }
    // Of two neighbours the newer goes, or with daily use no recording would ever grow old.
    let newest_first = (0..held.len() - 1).rev();
    let learned = newest_first.filter(|&index| held[index].learned);
    learned.min_by(|&a, &b| distance_to_nearest(held, a).total_cmp(&distance_to_nearest(held, b)))
}

fn distance_to_nearest(held: &[HeldRecording], index: usize) -> f32 {
    let others = held[..index].iter().chain(&held[index + 1..]);
    others.map(|other| held[index].distance(other)).fold(f32::INFINITY, f32::min)
}

#[cfg(test)]
mod tests {
    use super::{super::Score, *};

    #[test]
    fn only_a_match_well_over_its_own_threshold_on_a_new_day_is_learned() {
        let decision = |score, threshold| Decision::new("p", Score::new(score), Score::new(threshold));
        assert!(worth_learning(&decision(5.0, 3.0), 9, &[1, 2]));
        assert!(!worth_learning(&decision(5.0, 3.0), 2, &[1, 2]));
        for (score, threshold) in [(3.1, 3.0), (2.9, 2.0), (5.0, 6.0), (3.6, 3.5), (4.3, 4.2)] {
            assert!(!worth_learning(&decision(score, threshold), 9, &[1]), "{score} against {threshold}");
        }
    }

    #[test]
    fn a_year_of_daily_use_keeps_old_days_recent_days_and_a_fast_heart() {
        let mut held = vec![HeldRecording { age_days: 0.0, heart_rate_bpm: Some(70.0), learned: false }];
        for day in 1..=365 {
            held.iter_mut().for_each(|one| one.age_days += 1.0);
            held.push(HeldRecording {
                age_days: 0.0,
                heart_rate_bpm: Some(if day == 30 { 120.0 } else { 70.0 }),
                learned: true,
            });
            least_needed(&held).map(|spare| held.remove(spare));
        }
        assert_eq!((held.len(), held[0].learned), (1 + MAX_LEARNED, false));
        assert!(held.iter().any(|one| one.heart_rate_bpm == Some(120.0)));
        for days in [0.0..7.0, 7.0..45.0, 45.0..300.0] {
            assert!(held.iter().any(|one| days.contains(&one.age_days)), "none of {days:?} in {held:?}");
        }
    }
}
