//! Who was taken for whom.

use std::collections::BTreeMap;

use super::Proportion;

#[derive(Clone, Debug)]
pub struct Confusion {
    people: usize,
    /// By the true person and the one named, if any. Sparse, since most pairs are never confused.
    counts: BTreeMap<(usize, Option<usize>), usize>,
}

/// Means over people of each one's figures against all the rest.
#[derive(Clone, Copy, Debug)]
pub struct Averages {
    pub precision: f64,
    pub recall: f64,
    pub f1: f64,
    /// The share of other people's probes that were given to this person.
    pub far: f64,
    /// The share of this person's probes that were not.
    pub frr: f64,
}

impl Confusion {
    pub fn new(people: usize) -> Self {
        Self { people, counts: BTreeMap::new() }
    }

    pub fn count(&mut self, truth: usize, named: Option<usize>) {
        *self.counts.entry((truth, named)).or_default() += 1;
    }

    /// The true person, the one named and how often, for each pair that occurred.
    pub fn cells(&self) -> impl Iterator<Item = (usize, Option<usize>, usize)> {
        self.counts.iter().map(|(&(truth, named), &count)| (truth, named, count))
    }

    pub fn accuracy(&self) -> Proportion {
        let hits = self.cells().filter(|(truth, named, _)| Some(*truth) == *named).map(|cell| cell.2).sum();
        Proportion { hits, of: self.counts.values().sum() }
    }

    /// Precision, recall and F1 are scikit-learn's macro averages, over everyone who was probed or named.
    pub fn averages(&self) -> Averages {
        #[derive(Clone, Copy, Default)]
        struct Counts {
            right: usize,
            probed: usize,
            named: usize,
        }
        let mut people = vec![Counts::default(); self.people];
        for (truth, named, count) in self.cells() {
            people[truth].probed += count;
            if let Some(named) = named {
                people[named].named += count;
                people[named].right += if named == truth { count } else { 0 };
            }
        }
        people.retain(|own| own.probed + own.named > 0);
        let mean = |share: &dyn Fn(&Counts) -> (usize, usize)| {
            let shares = people.iter().map(share).map(|(part, whole)| part as f64 / whole.max(1) as f64);
            shares.sum::<f64>() / people.len() as f64
        };
        let probes = self.accuracy().of;
        Averages {
            precision: mean(&|own| (own.right, own.named)),
            recall: mean(&|own| (own.right, own.probed)),
            f1: mean(&|own| (2 * own.right, own.named + own.probed)),
            far: mean(&|own| (own.named - own.right, probes - own.probed)),
            frr: mean(&|own| (own.probed - own.right, own.probed)),
        }
    }
}
