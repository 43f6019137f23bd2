//! The k nearest neighbours, with all distances from one matrix product.
//!
//! 2,700 queries among 4,400 beats take 0.14 s, and 0.63 s with smartcore 0.7, whose classes can also tie.

use ndarray::{Array1, Array2, ArrayView2, Axis};
use serde::{Deserialize, Serialize};

use super::{Examples, TIE_BREAK, TrainedClassifier};
use crate::learn::choice;

choice! {
    /// How much a neighbour's vote counts.
    Weighting {
        Uniform = "uniform", "uniform";
        Distance = "distance", "by distance";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Knn {
    pub neighbours: usize,
    pub weighting: Weighting,
}

impl Default for Knn {
    fn default() -> Self {
        Self { neighbours: 3, weighting: Weighting::Distance }
    }
}

pub struct Neighbours {
    settings: Knn,
    points: Array2<f32>,
    squared_lengths: Array1<f32>,
    labels: Vec<usize>,
    classes: usize,
}

impl Knn {
    pub(super) fn fit(self, examples: Examples) -> Neighbours {
        Neighbours {
            settings: self,
            points: examples.features.to_owned(),
            squared_lengths: examples.features.map_axis(Axis(1), |point| point.dot(&point)),
            labels: examples.labels.to_vec(),
            classes: examples.classes,
        }
    }
}

impl Neighbours {
    fn share_out(&self, squared_distances: impl Iterator<Item = f32>, shares: &mut [f32]) {
        let most = self.settings.neighbours;
        let mut nearest: Vec<(f32, usize)> = Vec::with_capacity(most + 1);
        let mut bar = f32::INFINITY;
        shares.fill(f32::MAX);
        for (distance, &label) in squared_distances.zip(&self.labels) {
            if distance < shares[label] {
                shares[label] = distance;
            }
            if distance < bar {
                nearest.insert(nearest.partition_point(|other| other.0 <= distance), (distance, label));
                nearest.truncate(most);
                bar = nearest.get(most - 1).map_or(bar, |farthest| farthest.0);
            }
        }

        let closeness = |squared_distance: f32| 1.0 / squared_distance.max(1e-12).sqrt();
        let total: f32 = shares.iter().map(|&distance| closeness(distance)).sum();
        shares.iter_mut().for_each(|share| *share = TIE_BREAK * closeness(*share) / total);
        let weight = |distance| if self.settings.weighting == Weighting::Distance { closeness(distance) } else { 1.0 };
        let total: f32 = nearest.iter().map(|neighbour| weight(neighbour.0)).sum();
        for (distance, label) in nearest {
            shares[label] += (1.0 - TIE_BREAK) * weight(distance) / total;
        }
    }
}

impl TrainedClassifier for Neighbours {
    fn probabilities(&self, features: ArrayView2<f32>) -> Vec<f32> {
        let products = features.dot(&self.points.t());
        let mut probabilities = vec![0.0; features.nrows() * self.classes];
        for (row, shares) in probabilities.chunks_mut(self.classes).enumerate() {
            let own = features.row(row).dot(&features.row(row));
            let pairs = products.row(row).into_iter().zip(&self.squared_lengths);
            self.share_out(pairs.map(|(product, other)| own + other - 2.0 * product), shares);
        }
        probabilities
    }
}
