//! The one way in which attempts are counted. As in ISO/IEC 19795, a stranger is somebody who is not enrolled.

use super::{
    matcher::Verdicts,
    metrics::{Curve, Pairs, Proportion, first_place},
};
use crate::signal::vector::extremes;

/// The score of a genuine attempt that the quality gate refused.
const REFUSED: f32 = f32::NEG_INFINITY;

/// Attempts at the default level. They add up over galleries and over models.
#[derive(Clone, Debug, Default)]
pub struct Attempts<'a> {
    /// Members under their own names.
    pub genuine_scores: Vec<f32>,
    pub false_rejects: Proportion,
    pub rank1: Proportion,
    /// Members under each other's names.
    pub members_mistaken: Proportion,
    /// Members with no name given.
    pub named_rightly: Proportion,
    pub named_wrongly: Proportion,
    /// Strangers under each member's name.
    pub stranger_scores: Vec<f32>,
    pub false_matches: Pairs<'a>,
    /// Strangers with no name given.
    pub best_stranger_scores: Vec<f32>,
    pub strangers_named: Proportion,
}

impl<'a> Attempts<'a> {
    /// Counts one probe. `members` are in the order of the verdicts, followed by any whose enrolment was refused.
    ///
    /// A refused probe has no verdicts. It counts against a member, and is no stranger's attempt.
    pub fn count(&mut self, members: &[&'a str], visitor: &'a str, verdicts: Option<&Verdicts>) {
        match (members.iter().position(|member| *member == visitor), verdicts) {
            (Some(own), verdicts) => self.count_member(own, verdicts.unwrap_or(&Verdicts::default())),
            (None, Some(Verdicts { scores, accepted, named })) if !scores.is_empty() => {
                self.stranger_scores.extend(scores);
                self.best_stranger_scores.push(extremes(scores).1);
                self.strangers_named.count(named.is_some());
                let verdicts = members.iter().zip(accepted);
                verdicts.for_each(|(member, &accepted)| self.false_matches.count(visitor, member, accepted));
            }
            (None, _) => {}
        }
    }

    fn count_member(&mut self, own: usize, Verdicts { scores, accepted, named }: &Verdicts) {
        self.genuine_scores.push(scores.get(own).copied().unwrap_or(REFUSED));
        self.false_rejects.count(accepted.get(own) != Some(&true));
        self.rank1.count(first_place(scores) == Some(own));
        self.members_mistaken += (0..accepted.len()).filter(|&other| other != own).map(|at| accepted[at]).collect();
        self.named_rightly.count(*named == Some(own));
        self.named_wrongly.count(named.is_some_and(|named| named != own));
    }

    pub fn merge(&mut self, other: Self) {
        self.genuine_scores.extend(other.genuine_scores);
        self.false_rejects += other.false_rejects;
        self.rank1 += other.rank1;
        self.members_mistaken += other.members_mistaken;
        self.named_rightly += other.named_rightly;
        self.named_wrongly += other.named_wrongly;
        self.stranger_scores.extend(other.stranger_scores);
        self.false_matches.merge(other.false_matches);
        self.best_stranger_scores.extend(other.best_stranger_scores);
        self.strangers_named += other.strangers_named;
    }

    /// Members against strangers, each under one name.
    pub fn curve(&self) -> Curve {
        Curve::new(self.genuine_scores.clone(), self.stranger_scores.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_somebody_who_is_not_enrolled_is_a_stranger_and_a_refusal_counts_against_a_member() {
        let verdicts = Verdicts { scores: vec![4.0, 3.5], accepted: vec![true, true], named: Some(0) };
        let mut attempts = Attempts::default();
        for visitor in ["b", "never enrolled", "outsider"] {
            [Some(&verdicts), None]
                .into_iter()
                .for_each(|verdicts| attempts.count(&["a", "b", "never enrolled"], visitor, verdicts));
        }
        assert_eq!(attempts.genuine_scores, [3.5, REFUSED, REFUSED, REFUSED]);
        assert_eq!(attempts.false_rejects, Proportion { hits: 3, of: 4 });
        assert_eq!(attempts.stranger_scores, [4.0, 3.5]);
        assert_eq!(attempts.false_matches.rate(), Proportion { hits: 2, of: 2 });
        assert_eq!(attempts.strangers_named, Proportion { hits: 1, of: 1 });
    }

    #[test]
    fn attempts_counted_apart_add_up_to_those_counted_together() {
        let verdicts = Verdicts { scores: vec![4.0, 3.5], accepted: vec![true, false], named: Some(0) };
        let counted = |visitors: &[&'static str]| {
            let mut attempts = Attempts::default();
            visitors.iter().for_each(|visitor| attempts.count(&["a", "b"], visitor, Some(&verdicts)));
            attempts
        };
        let (mut apart, together) = (counted(&["a", "x"]), counted(&["a", "x", "a", "b", "x", "y"]));
        apart.merge(counted(&["a", "b", "x", "y"]));
        assert_eq!(format!("{apart:?}"), format!("{together:?}"));
        let Attempts { rank1, members_mistaken, named_rightly, named_wrongly, best_stranger_scores, .. } = together;
        let counts = [rank1, members_mistaken, named_rightly, named_wrongly].map(|share| (share.hits, share.of));
        assert_eq!((counts, best_stranger_scores), ([(2, 3), (1, 3), (2, 3), (1, 3)], vec![4.0; 3]));
    }
}
