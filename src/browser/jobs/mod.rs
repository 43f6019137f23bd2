//! What the workers do, and what they remember between jobs.

pub mod files;
pub mod lab;
pub mod matching;
pub mod naming;
pub mod off_day;
pub mod recordings;
pub mod thesis;
pub mod wire;

use std::collections::VecDeque;

use serde::{Serialize, de::DeserializeOwned};

use crate::{Result, access::Source, lab::dataset::DataSet, learn::Progress};

/// The WebAssembly module that holds a job's code.
#[derive(Clone, Copy)]
pub enum Module {
    /// Part of the first load, and so kept small.
    Core,
    /// Downloaded when first needed.
    Toolbox,
}

pub const CORE: &[&[Handler]] = &[recordings::HANDLERS, matching::HANDLERS, naming::HANDLERS, off_day::HANDLERS];
pub const TOOLBOX: &[&[Handler]] = &[files::HANDLERS, thesis::HANDLERS, lab::HANDLERS];

/// Work for a worker. Only one module refers to `run`, so the page and the other module hold none of its code.
pub trait Job: Serialize + DeserializeOwned {
    const NAME: &'static str;
    const MODULE: Module = Module::Core;
    type Output: Serialize + DeserializeOwned;

    fn run(self, state: &mut WorkerState, progress: &Progress) -> Result<Self::Output>;
}

/// A job's name, and the job from bytes to bytes.
pub type Handler = (&'static str, fn(&[u8], &mut WorkerState, &Progress) -> Result<Vec<u8>>);

pub const fn handler<J: Job>() -> Handler {
    (J::NAME, |job, state, progress| wire::encode(&wire::decode::<J>(job)?.run(state, progress)?))
}

#[derive(Default)]
pub struct WorkerState {
    /// Real people, then simulated ones. They never meet.
    enrolled: [matching::EnrolledPeople; 2],
    classifiers: [thesis::ThesisGallery; 2],
    /// Recordings that were read and wait to be fetched.
    read: VecDeque<(String, Result<recordings::Prepared>)>,
    pub lab: DataSet,
}

impl WorkerState {
    /// The people whom a recording from this source is compared with.
    fn enrolled_for(&self, source: Source) -> &matching::EnrolledPeople {
        &self.enrolled[usize::from(source == Source::Simulated)]
    }
}
