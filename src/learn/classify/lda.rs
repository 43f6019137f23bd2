//! Linear discriminant analysis: Gaussian classes that share one covariance. smartcore has only its projection.

use ndarray::{Array1, Array2, ArrayView2, Axis};

use super::{Examples, TrainedClassifier};
use crate::learn::{
    activation::softmax,
    scatter::{class_means, covariance, rows_of, whitening},
};

/// A linear score for each class.
pub struct Discriminants {
    /// A column a class.
    pub weights: Array2<f64>,
    pub biases: Array1<f64>,
}

/// Whitens the spread within classes, after `shrinkage` of it is replaced by a sphere of the same total variance.
pub fn sphering(examples: Examples, means: &Array2<f64>, shrinkage: f32) -> Array2<f64> {
    let mut within = covariance(&rows_of(&examples.features), examples.labels, means.view());
    let (sphere, shrinkage) = (within.diag().sum() / within.nrows() as f64, f64::from(shrinkage));
    within *= 1.0 - shrinkage;
    within.diag_mut().mapv_inplace(|variance| variance + shrinkage * sphere);
    whitening(&within)
}

pub fn fit(examples: Examples, shrinkage: f32) -> Discriminants {
    let (means, priors) = class_means(&rows_of(&examples.features), examples.labels, examples.classes);
    let white = sphering(examples, &means, shrinkage);
    let centres = white.dot(&means.t());
    let biases = priors.mapv(f64::ln) - (&centres * &centres).sum_axis(Axis(0)) / 2.0;
    Discriminants { weights: white.t().dot(&centres), biases }
}

impl TrainedClassifier for Discriminants {
    fn probabilities(&self, features: ArrayView2<f32>) -> Vec<f32> {
        let logits = features.mapv(f64::from).dot(&self.weights) + &self.biases;
        let mut probabilities = Vec::with_capacity(logits.len());
        for row in logits.rows() {
            // Logits can be huge and close, so they are brought near zero before they lose precision.
            let greatest = row.fold(f64::MIN, |most, &logit| most.max(logit));
            probabilities.extend(row.iter().map(|logit| (logit - greatest) as f32));
        }
        probabilities.chunks_mut(self.biases.len()).for_each(softmax);
        probabilities
    }
}
