//! From a probe's scores to a decision.

use serde::{Deserialize, Serialize};

use super::{
    ranking::{Answer, Ranking},
    score::{Score, SecurityLevel},
    thresholds::NEAREST,
};
use crate::{Error, ErrorKind, Result};

/// The outcome of one attempt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decision {
    /// Whether the score reached the threshold.
    pub accepted: bool,
    /// The person claimed, or in identification the most alike, accepted or not.
    pub closest: String,
    /// The probe's score against that person.
    pub score: Score,
    /// The score that was needed.
    pub threshold: Score,
}

impl Decision {
    pub(crate) fn new(closest: &str, score: Score, threshold: Score) -> Self {
        Self { accepted: score >= threshold, closest: closest.to_owned(), score, threshold }
    }

    /// Who was recognised, or `None` for nobody.
    pub fn person(&self) -> Option<&str> {
        self.accepted.then_some(&self.closest)
    }
}

/// One probe's score against everybody enrolled. Every decision is made here, however many are asked of one probe.
pub struct Comparison<'a>(pub(super) Vec<(&'a str, Score)>);

impl Comparison<'_> {
    /// The few who score highest, the best first. With a claim, only that person counts.
    pub fn nearest(&self, claim: Option<&str>) -> Vec<(String, Score)> {
        let mut nearest: Vec<(&str, Score)> = Vec::with_capacity(NEAREST + 1);
        for &(name, score) in &self.0 {
            if claim.is_some_and(|claimed| claimed != name) {
                continue;
            }
            let place = nearest.partition_point(|&(_, listed)| listed >= score);
            nearest.insert(place, (name, score));
            nearest.truncate(NEAREST);
        }
        with_own_names(nearest)
    }

    /// Who the probe is, with the closest `listed` people.
    pub fn rank(&self, level: SecurityLevel, listed: usize) -> Result<Ranking> {
        let enrolled = self.0.len();
        let mut best_first = self.0.clone();
        best_first.sort_by(|(_, a), (_, b)| b.value().total_cmp(&a.value()));
        let &(_, best) = best_first.first().ok_or_else(|| not_enrolled(None))?;
        best_first.truncate(listed);
        Ok(Ranking {
            answer: Answer::of(best, enrolled, level),
            overall: best.among(enrolled),
            people: with_own_names(best_first),
        })
    }

    /// The decision under each enrolled person's name, in no set order.
    pub fn verify_each(&self, level: SecurityLevel) -> impl Iterator<Item = Decision> {
        self.0.iter().map(move |scored| verification(scored, level))
    }

    /// Verifies the person claimed, or without a claim identifies.
    pub fn decide(&self, claim: Option<&str>, level: SecurityLevel) -> Result<Decision> {
        let decision = match claim {
            Some(person) => self.verify(person, level),
            None => self.identify(level),
        };
        decision.ok_or_else(|| not_enrolled(claim))
    }

    fn verify(&self, person: &str, level: SecurityLevel) -> Option<Decision> {
        let own = self.0.iter().find(|(name, _)| *name == person)?;
        Some(verification(own, level))
    }

    /// Of equal scores, the first counts.
    fn identify(&self, level: SecurityLevel) -> Option<Decision> {
        let mut best = *self.0.first()?;
        for &(name, score) in &self.0 {
            if score > best.1 {
                best = (name, score);
            }
        }
        let (closest, score) = best;
        Some(Decision::new(closest, score, level.threshold(self.0.len())))
    }
}

fn with_own_names(scored: Vec<(&str, Score)>) -> Vec<(String, Score)> {
    scored.into_iter().map(|(name, score)| (name.to_owned(), score)).collect()
}

pub(super) fn not_enrolled(claim: Option<&str>) -> Error {
    match claim {
        Some(person) => Error::new(ErrorKind::Invalid, "this person is not enrolled", "enrol them first").about(person),
        None => Error::new(ErrorKind::Invalid, "nobody is enrolled", "enrol someone first"),
    }
}

fn verification(&(person, score): &(&str, Score), level: SecurityLevel) -> Decision {
    Decision::new(person, score, level.threshold(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_are_the_best_three_or_the_one_claimed() {
        let scores = [("a", 1.0), ("b", 3.0), ("c", 0.5), ("d", 2.0), ("e", 4.0)];
        let comparison = Comparison(scores.map(|(name, score)| (name, Score::new(score))).into());
        let names = |claim| comparison.nearest(claim).into_iter().map(|(name, _)| name).collect::<String>();
        assert_eq!([None, Some("c")].map(names), ["ebd", "c"]);
    }

    #[test]
    fn a_short_list_is_still_judged_among_everybody() {
        let scores = [("a", 1.0), ("b", 1.5), ("c", 0.5), ("d", 1.5), ("e", 0.0)];
        let comparison = Comparison(scores.map(|(name, score)| (name, Score::new(score))).into());
        let level = SecurityLevel::default();
        let ranking = comparison.rank(level, 2).unwrap();
        assert_eq!(ranking.people, [("b".into(), Score::new(1.5)), ("d".into(), Score::new(1.5))]);
        assert_eq!(ranking.people[0].0, comparison.decide(None, level).unwrap().closest);
        assert_eq!((ranking.answer, ranking.person()), (Answer::Nobody, None));
        assert!(Comparison(Vec::new()).rank(level, 2).is_err());
    }
}
