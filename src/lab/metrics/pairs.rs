//! A rate over pairs of people, with an interval that respects that one person's attempts are alike.

use std::collections::BTreeMap;

use super::proportion::{Proportion, wilson};

/// Strangers' attempts against enrolled people.
#[derive(Clone, Debug, Default)]
pub struct Pairs<'a> {
    /// Each person's attempts as the stranger, and as the one enrolled.
    by_person: BTreeMap<&'a str, [Proportion; 2]>,
    /// Only the pairs that matched, either way round.
    matches: BTreeMap<[&'a str; 2], usize>,
}

impl<'a> Pairs<'a> {
    pub fn count(&mut self, stranger: &'a str, enrolled: &'a str, matched: bool) {
        for (role, person) in [stranger, enrolled].into_iter().enumerate() {
            self.by_person.entry(person).or_default()[role].count(matched);
        }
        if matched {
            *self.matches.entry([stranger.min(enrolled), stranger.max(enrolled)]).or_default() += 1;
        }
    }

    pub fn merge(&mut self, other: Self) {
        for (person, theirs) in other.by_person {
            self.by_person.entry(person).or_default().iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours += theirs);
        }
        other.matches.into_iter().for_each(|(pair, count)| *self.matches.entry(pair).or_default() += count);
    }

    pub fn rate(&self) -> Proportion {
        self.by_person.values().map(|[as_stranger, _]| *as_stranger).sum()
    }

    /// A 95% interval: Wilson's, for as many independent attempts as would vary as much as these do.
    ///
    /// Attempts that share a person, in either role, are taken to be correlated, as in ISO/IEC 19795-1. They never
    /// count for more than the pairs of people behind them.
    pub fn interval(&self) -> [f64; 2] {
        let rate = self.rate();
        let (share, attempts) = (rate.value(), rate.of as f64);
        let excess = |&[a, b]: &[Proportion; 2]| (a.hits + b.hits) as f64 - share * (a.of + b.of) as f64;
        let by_people: f64 = self.by_person.values().map(|roles| excess(roles).powi(2)).sum();
        // A pair's own variance stands in the sums of both its people.
        let by_pairs: f64 = self.matches.values().map(|&count| (count * count) as f64).sum();
        let variance = (by_people - by_pairs).max(by_pairs) / attempts.powi(2);
        let independent = (share * (1.0 - share) / variance).min(attempts).min(self.pairs_of_people());
        wilson(share, independent.max(1.0) as usize)
    }

    fn pairs_of_people(&self) -> f64 {
        let count = |roles: &[usize]| {
            self.by_person.values().filter(|own| roles.iter().all(|&role| own[role].of > 0)).count() as f64
        };
        let in_both = count(&[0, 1]);
        count(&[0]) * count(&[1]) - in_both * (in_both + 1.0) / 2.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interval(repeats: usize, matches: impl Fn(usize, usize) -> bool) -> [f64; 2] {
        let names: Vec<String> = (0..60).map(|person| person.to_string()).collect();
        let mut pairs = Pairs::default();
        for (a, b) in (0..60).flat_map(|a| (0..a).map(move |b| (a, b))) {
            (0..repeats).for_each(|_| pairs.count(&names[a], &names[b], matches(a, b)));
        }
        pairs.interval()
    }

    #[test]
    fn trying_the_same_pairs_again_narrows_nothing() {
        for matches in [|_, _| false, |a, b| a == b + 30] {
            let ([low, high], [low_again, high_again]) = (interval(1, matches), interval(20, matches));
            assert!((low - low_again).abs() < 1e-4 && (high - high_again).abs() < 1e-4, "{high}, {high_again}");
        }
        assert!((interval(20, |_, _| false)[1] - wilson(0.0, 60 * 59 / 2)[1]).abs() < 1e-9);
    }

    #[test]
    fn matches_that_all_involve_one_person_say_less_than_as_many_spread_over_everybody() {
        let (spread, one_person) = (interval(1, |a, b| a == b + 30), interval(1, |a, b| a >= 30 && b == 0));
        assert!(one_person[1] > 3.0 * spread[1], "{one_person:?}, {spread:?}");
    }

    #[test]
    fn one_pair_that_matches_again_and_again_either_way_round_is_one_piece_of_evidence() {
        let names: Vec<String> = (0..60).map(|person| person.to_string()).collect();
        let mut pairs = Pairs::default();
        for (a, b) in (0..60).flat_map(|a| (0..60).map(move |b| (a, b))).filter(|(a, b)| a != b) {
            (0..5).for_each(|_| pairs.count(&names[a], &names[b], a + b == 1));
        }
        let ([low, high], [one_low, one_high]) = (pairs.interval(), wilson(1.0 / 1770.0, 1770));
        assert!((low / one_low - 1.0).abs() < 0.01 && (high / one_high - 1.0).abs() < 0.01, "{low}, {high}");
    }
}
