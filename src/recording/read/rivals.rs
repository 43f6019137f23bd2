//! Telling a signal's own rate from the others that a file of named values states.

use super::timing;
use crate::recording::MIN_RATE_HZ;

/// A shorter list of numbers beside a longer one is a setting or a list of labels.
pub const FEWEST_SAMPLES: usize = 200;
const MOST_RIVALS: usize = 8;

/// A rate, and the name under which it was found.
pub type NamedRate<'a> = (&'a str, f64);

/// The rates that an ECG could have and whose names are nearest to the signal's. If there are several, they differ.
pub fn nearest<'a, N: Ord + Copy>(stated: impl Iterator<Item = (NamedRate<'a>, N)>) -> Vec<NamedRate<'a>> {
    let all: Vec<_> = stated.map(|(rate, nearness)| (rate, (rate.1 >= MIN_RATE_HZ, nearness))).collect();
    let best = all.iter().map(|(_, rank)| *rank).max();
    distinct(all.into_iter().filter(|(_, rank)| Some(*rank) == best).map(|(rate, _)| rate))
}

pub fn distinct<'a>(rates: impl Iterator<Item = NamedRate<'a>>) -> Vec<NamedRate<'a>> {
    let mut distinct: Vec<NamedRate> = Vec::new();
    for rate in rates {
        if distinct.len() < MOST_RIVALS && !distinct.iter().any(|known| timing::agree(known.1, rate.1)) {
            distinct.push(rate);
        }
    }
    distinct
}

/// The one rate, if there is no other.
pub fn only(rates: &[NamedRate]) -> Option<f64> {
    rates.first().filter(|_| rates.len() == 1).map(|(_, rate_hz)| *rate_hz)
}

/// Words for the question which is right; none unless there are several.
pub fn described(rates: &[NamedRate]) -> Vec<String> {
    rates.iter().filter(|_| rates.len() > 1).map(|(name, rate_hz)| format!("{rate_hz} Hz in {name}")).collect()
}
