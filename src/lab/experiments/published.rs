//! The figures of the dissertation and its papers, in percent. They come from the full LBDS, of which most users
//! have only a part.

use crate::{engine::thesis::Warp, learn::classify, repair::RepairMethod};

/// The heading of every column that holds them.
pub const COLUMN: &str = "Published (full data set)";

/// Accuracy with PCA and LDA, without warp, on 115 people.
pub fn repair_unwarped(method: RepairMethod) -> Option<f64> {
    match method {
        RepairMethod::None => Some(89.31),
        RepairMethod::Statistical | RepairMethod::Reconstruction => Some(96.69),
        RepairMethod::Window => Some(96.5),
        RepairMethod::Discard | RepairMethod::Adversarial => None,
    }
}

/// Accuracy with PCA and LDA on 95 people.
pub fn repair(method: RepairMethod) -> Option<f64> {
    match method {
        RepairMethod::None => Some(83.1),
        RepairMethod::Discard => None,
        RepairMethod::Statistical => Some(96.2),
        RepairMethod::Window => Some(95.0),
        RepairMethod::Reconstruction => Some(98.0),
        RepairMethod::Adversarial => Some(98.3),
    }
}

/// Accuracy without and with repair.
pub fn warp(warp: Warp) -> [f64; 2] {
    match warp {
        Warp::Normalised => [86.0, 95.95],
        Warp::Untouched => [89.31, 96.69],
        Warp::Denormalised => [69.43, 87.63],
    }
}

pub fn classifier(method: classify::Method) -> Option<f64> {
    match method {
        classify::Method::Mlp => Some(98.9),
        classify::Method::Svm => Some(98.16),
        classify::Method::Knn => Some(97.61),
        classify::Method::Lda => Some(96.5),
        classify::Method::Tree => Some(85.28),
        classify::Method::Forest | classify::Method::Logistic => None,
    }
}

/// The MLP's precision, F1, FAR and FRR.
pub const MLP: [f64; 4] = [99.05, 98.97, 0.018, 0.73];

/// The FRR and FAR on ECG-ID of the autoencoder with window 20 and quantile 0.8, then PCA and LDA.
pub const ECG_ID: [f64; 2] = [1.5, 0.03];

/// Accuracy by the number of people; beyond [`PEOPLE`] it is the dissertation's extrapolation.
pub const SCALING: [(usize, f64); 6] =
    [(10, 100.0), (50, 100.0), (100, 99.04), (115, 98.9), (200, 97.71), (300, 96.31)];
pub const PEOPLE: usize = 115;

/// Accuracy on 20 people, without and with warp.
pub const MONTHS_LATER: [f64; 2] = [88.29, 95.61];
pub const YEARS_LATER: [f64; 2] = [77.39, 94.97];
/// The same for a random split of the records of [`MONTHS_LATER`].
pub const RANDOM_SPLIT: [f64; 2] = [98.54, 99.02];

/// Seconds on an i7-4790.
pub fn training(method: classify::Method) -> Option<f64> {
    match method {
        classify::Method::Mlp => Some(54.0),
        classify::Method::Tree => Some(1.7),
        classify::Method::Svm => Some(1.2),
        classify::Method::Lda => Some(0.12),
        classify::Method::Knn => Some(0.06),
        classify::Method::Forest | classify::Method::Logistic => None,
    }
}

/// Milliseconds a record on an i7-4790.
pub fn classifying(method: classify::Method) -> Option<f64> {
    match method {
        classify::Method::Mlp => Some(0.4),
        classify::Method::Svm => Some(8.7),
        _ => None,
    }
}

/// Milliseconds a record on an i7-4790.
pub fn repairing(method: RepairMethod) -> &'static str {
    match method {
        RepairMethod::Statistical => "10",
        RepairMethod::Window | RepairMethod::Reconstruction => "324–366",
        _ => "",
    }
}
