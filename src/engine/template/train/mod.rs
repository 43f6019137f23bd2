//! Training the model. The same corpus and seed give the same model on the same kind of processor.

mod augment;
mod blur;
mod calibrate;
mod cohort;
mod contrast;
mod corpus;
mod effort;
mod front_ends;
mod loss;
mod placement;
mod pools;
mod recipe;
mod sensor;
mod strangers;
mod survey;
mod waves;
mod whiten;

pub use corpus::{Subject, TrainingRecording};
pub use recipe::{Corpus, FRONT_ENDS, Half, Regimen, STEPS};
pub use strangers::Stranger;
pub use survey::SurveyRecordings;
