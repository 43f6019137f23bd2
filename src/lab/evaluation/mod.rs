//! The template engine's error rates, in households, against strangers.

pub mod group;
mod households;
mod protocol;
mod summary;

pub use protocol::Evaluation;
