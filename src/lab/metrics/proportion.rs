//! Counted shares, and their intervals.

use std::{iter::Sum, ops::AddAssign};

use serde::{Deserialize, Serialize};

/// So many of so many.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proportion {
    pub hits: usize,
    pub of: usize,
}

impl Proportion {
    /// Not a number if nothing was counted.
    pub fn value(&self) -> f64 {
        self.hits as f64 / self.of as f64
    }

    /// Wilson's 95% interval.
    pub fn interval(&self) -> [f64; 2] {
        wilson(self.value(), self.of)
    }

    pub fn count(&mut self, hit: bool) {
        self.hits += usize::from(hit);
        self.of += 1;
    }
}

impl AddAssign for Proportion {
    fn add_assign(&mut self, other: Self) {
        self.hits += other.hits;
        self.of += other.of;
    }
}

impl Sum for Proportion {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut pooled = Self::default();
        parts.for_each(|part| pooled += part);
        pooled
    }
}

impl FromIterator<bool> for Proportion {
    fn from_iter<I: IntoIterator<Item = bool>>(hits: I) -> Self {
        hits.into_iter().map(|hit| Self { hits: hit.into(), of: 1 }).sum()
    }
}

/// Wilson's 95% interval for a `share` seen in so many independent `trials`.
pub fn wilson(share: f64, trials: usize) -> [f64; 2] {
    const Z: f64 = 1.959_964;
    let (trials, slack) = (trials as f64, Z * Z / trials as f64);
    let reach = Z * ((share * (1.0 - share) + slack / 4.0) / trials).sqrt();
    [-reach, reach].map(|reach| ((share + slack / 2.0 + reach) / (1.0 + slack)).clamp(0.0, 1.0))
}
