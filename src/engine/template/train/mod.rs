//! Training the model. The same corpus and seed give the same model on the same kind of processor.

mod augment;
mod calibrate;
mod contrast;
mod corpus;
mod effort;
mod loss;
mod placement;
mod recipe;
mod sensor;
mod strangers;
mod waves;
mod whiten;

pub use corpus::{Person, Take};
pub use recipe::{Corpus, Half, STEPS};
pub use strangers::Stranger;
