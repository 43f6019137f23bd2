//! Classifiers over all enrolled people. Each gives a probability for every class, which breaks ties between votes.

mod knn;
mod lda;
mod logistic;
mod mlp;
mod smo;
mod svm;
mod trees;

pub use knn::{Knn, Weighting};
pub use logistic::Logistic;
pub use mlp::{Mlp, Solver};
use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};
use smartcore::{
    linalg::basic::{arrays::Array2 as _, matrix::DenseMatrix},
    numbers::basenum::Number,
};
pub use svm::{Kernel, Svm};
pub use trees::{Criterion, Forest, Tree};

use super::{Progress, choice};
use crate::random::Random;

/// The share of the probability that goes by distance where a method only counts votes, so that no two classes tie.
const TIE_BREAK: f32 = 1e-3;
const SHRINKAGE: f32 = 0.1;

choice! {
    /// A family of classifiers.
    Method {
        Lda = "lda", "LDA";
        Svm = "svm", "SVM";
        Knn = "knn", "KNN";
        Tree = "tree", "decision tree";
        Mlp = "mlp", "MLP";
        Forest = "forest", "random forest";
        Logistic = "logistic", "logistic regression";
    }
}

impl Method {
    /// The number of principal components that the dissertation found best, for this method or the one most like it.
    pub fn best_components(self) -> usize {
        match self {
            Self::Lda | Self::Logistic => 40,
            Self::Svm | Self::Mlp => 30,
            Self::Knn | Self::Tree | Self::Forest => 20,
        }
    }
}

/// The chosen method, and the parameters of every method. The defaults are the dissertation's best.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Classifier {
    pub method: Method,
    /// Of LDA's covariance. Repair leaves a recording's beats nearly equal, so without any, faint directions are
    /// trusted too much. The dissertation has none.
    pub shrinkage: f32,
    pub svm: Svm,
    pub knn: Knn,
    pub tree: Tree,
    pub mlp: Mlp,
    // Stored preferences may be older than these two.
    #[serde(default)]
    pub forest: Forest,
    #[serde(default)]
    pub logistic: Logistic,
}

impl Default for Classifier {
    fn default() -> Self {
        Self {
            method: Method::Lda,
            shrinkage: SHRINKAGE,
            svm: Svm::default(),
            knn: Knn::default(),
            tree: Tree::default(),
            mlp: Mlp::default(),
            forest: Forest::default(),
            logistic: Logistic::default(),
        }
    }
}

/// What a classifier learns from. Every label in `0..classes` occurs.
#[derive(Clone, Copy)]
pub struct Examples<'a> {
    /// A row an example, in standard layout.
    pub features: ArrayView2<'a, f32>,
    pub labels: &'a [usize],
    pub classes: usize,
}

impl Examples<'_> {
    /// The rows of each class.
    fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.classes];
        self.labels.iter().enumerate().for_each(|(row, &label)| members[label].push(row));
        members
    }
}

/// A trained classifier.
pub trait TrainedClassifier: Send + Sync {
    /// For each row of `features` in turn, the probability of each class.
    fn probabilities(&self, features: ArrayView2<f32>) -> Vec<f32>;
}

impl Classifier {
    pub fn fit(&self, examples: Examples, random: &mut Random, progress: &Progress) -> Box<dyn TrainedClassifier> {
        match self.method {
            Method::Lda => Box::new(lda::fit(examples, self.shrinkage)),
            Method::Svm => Box::new(self.svm.fit(examples, progress)),
            Method::Knn => Box::new(self.knn.fit(examples)),
            Method::Tree => Box::new(self.tree.fit(examples)),
            Method::Mlp => Box::new(self.mlp.fit(examples, random, progress)),
            Method::Forest => Box::new(self.forest.fit(examples, random, progress)),
            Method::Logistic => Box::new(self.logistic.fit(examples)),
        }
    }
}

/// A matrix as smartcore takes it.
pub(super) fn dense<T: Number>(matrix: ArrayView2<T>) -> DenseMatrix<T> {
    DenseMatrix::from_iterator(matrix.iter().copied(), matrix.nrows(), matrix.ncols(), 0)
}

#[cfg(test)]
mod tests;
