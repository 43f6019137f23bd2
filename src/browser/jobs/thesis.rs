//! Jobs of the dissertation's engine, for the Unlock screen and the Signal page.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Handler, Job, Module, WorkerState, handler};
use crate::{
    Error, ErrorKind, Recording, Result,
    engine::thesis::{self, Engine, Settings, Stages, Vote},
    learn::Progress,
    signal::{
        Analysis, analyse,
        beats::Beats,
        spectrum::{Spectrum, spectrum},
    },
};

pub const HANDLERS: &[Handler] =
    &[handler::<Teach>(), handler::<Train>(), handler::<Classify>(), handler::<Describe>()];

#[derive(Default)]
pub struct ThesisGallery {
    beats: BTreeMap<String, Vec<Beats>>,
    engine: Option<Engine>,
}

/// Prepares one person's recordings for training; with none, forgets the person.
#[derive(Serialize, Deserialize)]
pub struct Teach {
    pub id: String,
    pub simulated: bool,
    pub recordings: Vec<Recording>,
    pub settings: Settings,
}

impl Job for Teach {
    const NAME: &'static str = "teach";
    const MODULE: Module = Module::Toolbox;
    type Output = ();

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<()> {
        let prepare =
            |recording| analyse(recording).and_then(|analysis| thesis::prepare(&analysis, &self.settings)).ok();
        let beats = self.recordings.iter().filter_map(prepare).collect();
        state.classifiers[usize::from(self.simulated)].beats.insert(self.id, beats);
        Ok(())
    }
}

#[derive(Serialize, Deserialize)]
pub struct Train(pub Settings);

impl Job for Train {
    const NAME: &'static str = "train";
    const MODULE: Module = Module::Toolbox;
    type Output = ();

    fn run(self, state: &mut WorkerState, progress: &Progress) -> Result<()> {
        for ThesisGallery { beats, engine } in &mut state.classifiers {
            let enrolment: Vec<_> =
                beats.iter().flat_map(|(id, all)| all.iter().map(|beats| (id.as_str(), beats))).collect();
            *engine = None;
            *engine = (!enrolment.is_empty()).then(|| Engine::train(&enrolment, &self.0, progress)).transpose()?;
        }
        Ok(())
    }
}

/// The share of a recording's beats that go to one person.
#[derive(Serialize, Deserialize)]
pub struct Classify {
    pub id: String,
    pub simulated: bool,
    pub recording: Recording,
    pub settings: Settings,
}

impl Job for Classify {
    const NAME: &'static str = "classify";
    const MODULE: Module = Module::Toolbox;
    type Output = Vote;

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<Vote> {
        let beats = thesis::prepare(&analyse(&self.recording)?, &self.settings)?;
        let vote =
            |engine: &Engine| engine.votes(&beats).get(engine.people().iter().position(|id| *id == self.id)?).copied();
        let untrained =
            || Error::new(ErrorKind::Invalid, "the dissertation's engine does not know this person", "see Settings");
        state.classifiers[usize::from(self.simulated)].engine.as_ref().and_then(vote).ok_or_else(untrained)
    }
}

/// Every stage of one recording.
#[derive(Serialize, Deserialize)]
pub struct Describe(pub Recording, pub Settings);

#[derive(Clone, Serialize, Deserialize)]
pub struct SignalDescription {
    pub spectrum: Spectrum,
    /// Or why the quality gate refuses it.
    pub stages: Result<(Analysis, Stages)>,
}

impl Job for Describe {
    const NAME: &'static str = "describe";
    const MODULE: Module = Module::Toolbox;
    type Output = SignalDescription;

    fn run(self, _: &mut WorkerState, _: &Progress) -> Result<SignalDescription> {
        let with_stages = |analysis| thesis::stages(&analysis, &self.1).map(|stages| (analysis, stages));
        let spectrum = spectrum(self.0.samples(), self.0.rate_hz());
        Ok(SignalDescription { spectrum, stages: analyse(&self.0).and_then(with_stages) })
    }
}
