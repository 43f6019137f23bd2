//! Scores that mean a false-match rate, and the security levels that they are held against.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The rarest rate, as a power of ten, that the evaluation data can confirm.
const CONFIRMED: f64 = 3.5;
/// Rarer than this is shown as "fewer than", since digits there would claim too much.
const SHOWN: f64 = 5.0;

/// How alike two heartbeats are, as how rarely a stranger would be as alike.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Score(f64);

impl Score {
    pub(crate) fn new(value: f64) -> Self {
        Self(value)
    }

    /// The score against one of `people` at which a stranger's chance against any of them is 1 in 10^`rarity` at most.
    pub(crate) fn needed(rarity: f64, people: usize) -> Self {
        Self(rarity + (people.max(1) as f64).log10())
    }

    /// How rarely a stranger would reach this score against at least one of so many people.
    pub(crate) fn among(self, people: usize) -> Self {
        let log_of_missing_one = (-self.one_in().recip()).ln_1p();
        let reaching_any = -(log_of_missing_one * people.max(1) as f64).exp_m1();
        Self(reaching_any.recip().log10())
    }

    /// The common logarithm of [`one_in`](Self::one_in): 3 means 1 in 1,000. Higher is more alike.
    pub fn value(self) -> f64 {
        self.0
    }

    /// About one stranger in this many would score as high.
    pub fn one_in(self) -> f64 {
        10f64.powf(self.0).max(1.0)
    }

    /// Whether the rate is rarer than the evaluation data can confirm.
    pub fn is_extrapolated(self) -> bool {
        self.0 > CONFIRMED
    }

    /// Such as `most`, or `about 1 in 50`.
    pub(crate) fn share_of_strangers(self) -> String {
        // The small addition keeps 10 to the power of 3 from coming out as 999.
        let whole = (self.one_in().min(10f64.powf(SHOWN)) + 1e-6) as u64;
        // Two digits, rounded down so that a score under a threshold never reads as reaching it.
        let second_digit = 10u64.pow(whole.max(10).ilog10() - 1);
        let rounded = whole - whole % second_digit;
        let count = match rounded {
            0 | 1 => return "most".into(),
            count @ ..1000 => count.to_string(),
            count => format!("{},{:03}", count / 1000, count % 1000),
        };
        let qualifier = if self.0 > SHOWN { "fewer than" } else { "about" };
        format!("{qualifier} 1 in {count}")
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} strangers would score this high", self.share_of_strangers())
    }
}

/// The share of strangers' attempts that may be accepted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SecurityLevel {
    /// For convenience.
    OneIn100,
    /// The default.
    #[default]
    OneIn1000,
    /// Rarer than the evaluation data can confirm.
    OneIn10000,
}

impl SecurityLevel {
    #[doc(hidden)]
    pub const ALL: [Self; 3] = [Self::OneIn100, Self::OneIn1000, Self::OneIn10000];

    /// The score needed when one attempt is compared with `people` people, each of them a chance of a false match.
    pub fn threshold(self, people: usize) -> Score {
        let for_one = match self {
            Self::OneIn100 => 2.0,
            Self::OneIn1000 => 3.0,
            Self::OneIn10000 => 4.0,
        };
        Score::needed(for_one, people)
    }

    /// Whether the level is rarer than the evaluation data can confirm.
    pub fn is_extrapolated(self) -> bool {
        self.threshold(1).is_extrapolated()
    }
}

impl fmt::Display for SecurityLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OneIn100 => "1 in 100",
            Self::OneIn1000 => "1 in 1,000",
            Self::OneIn10000 => "1 in 10,000",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_read_as_odds_and_never_round_up_to_a_threshold() {
        for (value, start) in [
            (0.1, "most strangers"),
            (0.7, "about 1 in 5 "),
            (2.9999, "about 1 in 990 "),
            (3.0, "about 1 in 1,000 "),
            (4.5, "about 1 in 31,000 "),
            (30.0, "fewer than 1 in 100,000 "),
        ] {
            assert!(Score(value).to_string().starts_with(start), "{value} reads {}", Score(value));
        }
    }

    #[test]
    fn the_chance_against_a_whole_gallery_is_greater_than_against_one_person() {
        assert!(Score(1.7).to_string().starts_with("about 1 in 50 "));
        assert!(Score(1.7).among(18).to_string().starts_with("about 1 in 3 "));
        assert!((Score(2.5).among(1).0 - 2.5).abs() < 1e-9);
        assert!((Score(20.0).among(100).0 - 18.0).abs() < 1e-9);
        assert_eq!([Score(-1.0), Score(f64::MIN)].map(|score| score.among(5)), [Score(0.0); 2]);
    }

    #[test]
    fn identification_tightens_with_the_people_enrolled() {
        assert!((SecurityLevel::default().threshold(20).one_in() - 20_000.0).abs() < 1e-6);
        assert_eq!(SecurityLevel::ALL.map(SecurityLevel::is_extrapolated), [false, false, true]);
    }
}
