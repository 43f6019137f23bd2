//! Jobs on single recordings: analysing, preparing and simulating them.

use std::ops::Range;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::{Handler, Job, WorkerState, handler};
use crate::{
    Recording, Result, Template,
    access::{Fingerprint, Source},
    engine::template::{caution::Caution, sensor_check},
    learn::Progress,
    recording::simulator::{self, Take},
    signal::{self, Analysis, live::Glance},
};

pub const HANDLERS: &[Handler] =
    &[handler::<Analyse>(), handler::<GlanceAt>(), handler::<Prepare>(), handler::<Simulate>()];

/// A recording that passed the quality gate, ready to enrol or to judge.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Prepared {
    pub label: String,
    pub source: Source,
    /// Only the stretch that is used.
    pub recording: Recording,
    pub stretch_s: Range<f64>,
    pub whole_s: f64,
    pub heart_rate_bpm: f32,
    pub inverted: bool,
    pub cautions: Vec<Caution>,
    pub channels: Vec<String>,
    pub channel: usize,
    /// The day of recording, if its file tells.
    pub date: Option<NaiveDate>,
    /// What was inferred, dropped or reordered in reading its file.
    pub notes: Vec<String>,
    #[serde(with = "serde_bytes")]
    pub template: Vec<u8>,
    /// The mean beat, to draw.
    pub beat: Vec<f32>,
    pub fingerprint: Fingerprint,
}

impl Prepared {
    pub(super) fn new(label: &str, source: Source, recording: &Recording) -> Result<Self> {
        let analysis = signal::analyse(recording)?;
        let template = Template::from_analysis(&analysis)?;
        Ok(Self::of(label, source, recording, analysis, &template))
    }

    /// From what has been made of the recording already.
    pub(super) fn of(
        label: &str,
        source: Source,
        recording: &Recording,
        analysis: Analysis,
        template: &Template,
    ) -> Self {
        Self {
            label: label.to_owned(),
            source,
            recording: recording.excerpt(analysis.stretch_s.clone()),
            whole_s: recording.seconds(),
            heart_rate_bpm: analysis.heart_rate_bpm(),
            inverted: analysis.inverted,
            // A simulated heart opens nothing, and has no electrodes to move.
            cautions: if source == Source::Simulated { Vec::new() } else { template.cautions() },
            channels: Vec::new(),
            channel: 0,
            date: None,
            notes: Vec::new(),
            template: template.to_bytes(),
            beat: template.beat().to_vec(),
            fingerprint: Fingerprint::of(&analysis),
            stretch_s: analysis.stretch_s,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Analyse(pub Recording);

impl Job for Analyse {
    const NAME: &'static str = "analyse";
    type Output = Analysis;

    fn run(self, _: &mut WorkerState, _: &Progress) -> Result<Analysis> {
        signal::analyse(&self.0)
    }
}

#[derive(Serialize, Deserialize)]
pub struct GlanceAt {
    pub recent: Recording,
    pub lost: usize,
}

impl Job for GlanceAt {
    const NAME: &'static str = "glance";
    type Output = Glance;

    fn run(self, _: &mut WorkerState, _: &Progress) -> Result<Glance> {
        Ok(sensor_check::glance(&self.recent, self.lost))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Prepare {
    pub label: String,
    pub source: Source,
    pub recording: Recording,
}

impl Job for Prepare {
    const NAME: &'static str = "prepare";
    type Output = Prepared;

    fn run(self, _: &mut WorkerState, _: &Progress) -> Result<Prepared> {
        Prepared::new(&self.label, self.source, &self.recording)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Simulate {
    pub person: u64,
    pub take: u64,
    /// With artefacts, to give a repair something to do.
    pub fidgeting: bool,
}

impl Job for Simulate {
    const NAME: &'static str = "simulate";
    type Output = Prepared;

    fn run(self, _: &mut WorkerState, _: &Progress) -> Result<Prepared> {
        let take = Take { seed: self.take, artefacts: if self.fidgeting { 3 } else { 0 }, ..Take::default() };
        let recording = simulator::SimulatedPerson::new(self.person).record(&take)?.recording;
        Prepared::new(&format!("Simulated heart {}", self.person), Source::Simulated, &recording)
    }
}
