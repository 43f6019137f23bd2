//! Dense networks, reducers and classifiers.

mod activation;
pub mod autoencoder;
mod choice;
pub mod classify;
mod eigen;
mod lbfgs;
mod network;
mod optimiser;
mod product;
pub mod reduce;
mod scatter;
mod tiles;

pub use activation::{Activation, exp, tanh};
pub use choice::Choice;
pub(crate) use choice::choice;
pub use eigen::{Eigen, symmetric_eigen};
pub use lbfgs::minimise;
pub use network::{Network, Pass};
pub use optimiser::Adam;
pub use product::{add_product, matrix, multiply};

/// Told now and then what share of a long job is done, from 0 to 1.
pub type Progress<'a> = dyn Fn(f32) + Sync + 'a;

#[cfg(test)]
mod cross_checks;
#[cfg(test)]
mod fixtures;
