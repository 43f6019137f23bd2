//! smartcore's decision tree and random forest.

use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};
use smartcore::{
    api::Predictor,
    ensemble::random_forest_classifier::{RandomForestClassifier, RandomForestClassifierParameters},
    linalg::basic::matrix::DenseMatrix,
    tree::decision_tree_classifier::{DecisionTreeClassifier, DecisionTreeClassifierParameters, SplitCriterion},
};

use super::{Examples, TIE_BREAK, TrainedClassifier, dense};
use crate::{
    learn::{
        Progress, choice,
        scatter::{class_means, rows_of},
    },
    parallel,
    random::Random,
};

/// Trees grown between two reports of progress.
const TREES_AT_ONCE: usize = 4;

choice! {
    /// The impurity that a split reduces.
    Criterion {
        Gini = "gini", "Gini";
        Entropy = "entropy", "entropy";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tree {
    pub criterion: Criterion,
    /// The most splits between the root and a leaf.
    pub depth: usize,
    /// A node with fewer examples is a leaf.
    pub least_split: usize,
}

impl Default for Tree {
    fn default() -> Self {
        Self { criterion: Criterion::Entropy, depth: 10, least_split: 3 }
    }
}

/// Full-grown Gini trees, each on a resample of the examples, choosing each split among a few of the features.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Forest {
    pub trees: usize,
}

impl Default for Forest {
    fn default() -> Self {
        Self { trees: 50 }
    }
}

/// Trees that each name one class. There are none where there is only one class, which smartcore refuses.
pub struct Jury<T> {
    trees: Vec<T>,
    /// The nearer mean wins between classes with equally many trees.
    means: Array2<f32>,
}

pub trait Juror: Predictor<DenseMatrix<f32>, Vec<usize>> + Send + Sync {}
impl<T: Predictor<DenseMatrix<f32>, Vec<usize>> + Send + Sync> Juror for T {}

impl Tree {
    pub(super) fn fit(self, examples: Examples) -> Jury<impl Juror + use<>> {
        let parameters = DecisionTreeClassifierParameters {
            criterion: match self.criterion {
                Criterion::Gini => SplitCriterion::Gini,
                Criterion::Entropy => SplitCriterion::Entropy,
            },
            // smartcore counts the root as a level.
            max_depth: Some(self.depth as u16 + 1),
            min_samples_split: self.least_split,
            ..Default::default()
        };
        let tree = DecisionTreeClassifier::fit(&dense(examples.features), &examples.labels.to_vec(), parameters);
        Jury::new(tree.into_iter().collect(), examples)
    }
}

impl Forest {
    /// As forests of one tree each, since a larger one gives neither its trees' votes nor its progress.
    pub(super) fn fit(self, examples: Examples, random: &mut Random, progress: &Progress) -> Jury<impl Juror + use<>> {
        let (features, labels) = (dense(examples.features), examples.labels.to_vec());
        let seeds: Vec<u64> = (0..self.trees).map(|_| random.below(u32::MAX as usize) as u64).collect();
        let mut trees = Vec::new();
        for seeds in seeds.chunks(TREES_AT_ONCE) {
            trees.extend(parallel::map(seeds, |&seed| {
                let parameters = RandomForestClassifierParameters { n_trees: 1, seed, ..Default::default() };
                RandomForestClassifier::fit(&features, &labels, parameters)
            }));
            progress(trees.len() as f32 / self.trees as f32);
        }
        Jury::new(trees.into_iter().flatten().collect(), examples)
    }
}

impl<T> Jury<T> {
    fn new(trees: Vec<T>, examples: Examples) -> Self {
        let (means, _) = class_means(&rows_of(&examples.features), examples.labels, examples.classes);
        Self { trees, means: means.mapv(|mean| mean as f32) }
    }
}

impl<T: Juror> TrainedClassifier for Jury<T> {
    fn probabilities(&self, features: ArrayView2<f32>) -> Vec<f32> {
        let matrix = dense(features);
        let verdicts: Vec<Vec<usize>> = self.trees.iter().flat_map(|tree| tree.predict(&matrix)).collect();
        let tie_break = if verdicts.is_empty() { 1.0 } else { TIE_BREAK };
        let mut probabilities = Vec::new();
        for (row, point) in features.rows().into_iter().enumerate() {
            let offsets = &self.means - &point;
            let closeness = offsets.rows().into_iter().map(|offset| 1.0 / offset.dot(&offset).max(1e-12));
            let mut shares: Vec<f32> = closeness.collect();
            let total: f32 = shares.iter().sum();
            shares.iter_mut().for_each(|share| *share *= tie_break / total);
            verdicts.iter().for_each(|verdict| shares[verdict[row]] += (1.0 - tie_break) / verdicts.len() as f32);
            probabilities.extend(shares);
        }
        probabilities
    }
}
