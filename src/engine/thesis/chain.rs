//! From a recording that passed the quality gate to beats that a classifier can take.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::Settings;
use crate::{
    Error, ErrorKind, Result,
    repair::{Repaired, ReplacedWindow},
    signal::{
        Analysis,
        beats::{Beats, Trace},
    },
};

/// Every stage of one recording.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stages {
    /// The analysed samples after the band-pass, with a peak-to-peak range of 2.
    pub filtered: Vec<f32>,
    /// R positions in `filtered`.
    pub peaks: Vec<usize>,
    pub cut: Beats,
    pub warped: Beats,
    /// Without the discarded beats.
    pub repaired: Beats,
    /// The parts of `warped` that were replaced.
    pub windows: Vec<ReplacedWindow>,
    /// The beats of `warped` that were dropped.
    pub discarded: Vec<usize>,
}

/// Filters, cuts, warps, repairs and standardises.
pub fn prepare(analysis: &Analysis, settings: &Settings) -> Result<Beats> {
    settings.validate()?;
    prepare_trace(&Trace::new(analysis), settings, &OnceLock::new())
}

/// [`prepare`] from after the filter, with settings already validated. See [`crate::repair::Repair::apply_reusing`].
pub fn prepare_trace(trace: &Trace, settings: &Settings, reconstruction: &OnceLock<Beats>) -> Result<Beats> {
    let mut beats = settings.repair.apply_reusing(&settings.warp(trace)?, &mut settings.random(), reconstruction).beats;
    beats.standardise();
    Ok(beats)
}

/// What [`prepare`] does, step by step.
pub fn stages(analysis: &Analysis, settings: &Settings) -> Result<Stages> {
    settings.validate()?;
    let trace = Trace::new(analysis);
    let warped = settings.warp(&trace)?;
    let Repaired { beats: repaired, windows, discarded } = settings.repair.apply(&warped, &mut settings.random());
    let cut = trace.unwarped(settings.target_bpm(&trace));
    Ok(Stages { filtered: trace.samples(), peaks: trace.peaks().to_vec(), cut, warped, repaired, windows, discarded })
}

impl Settings {
    /// The trace's beats after the warp; at least one.
    pub fn warp(&self, trace: &Trace) -> Result<Beats> {
        let beats = trace.beats(self.target_bpm(trace));
        if beats.is_empty() {
            return Err(Error::new(ErrorKind::TooShort, "it holds no whole beat", "record for longer"));
        }
        Ok(beats)
    }
}
