//! One look at the last few seconds.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::check::{self, CheckedTouch, Fault};
use crate::{
    Recording,
    signal::{
        Filter, RATE_HZ,
        heartbeats::Heartbeats,
        mend::mend,
        quality, samples_in,
        vector::{around, extremes, median},
    },
};

/// How much signal a glance is given, and how much of it is shown. The filter settles in the rest.
pub const WINDOW_S: f64 = 8.0;
pub const SHOWN_S: f64 = 5.0;
/// After a gap this long the hands are taken to have been lifted.
const LIFT_S: f64 = 1.0;
/// The sensor is checked on a touch of at least this length.
const CHECKED_FROM_S: f64 = 4.0;
/// Beats are marked from this clarity, well before there are enough of them to pass the gate.
const MARKED_CLARITY: f32 = 4.0;
/// How late the forward filter shows an R peak.
const DELAY: usize = samples_in(14);

/// Times are seconds after the end of the signal, and so negative.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Glance {
    /// The cleaned signal at the working rate, NaN in gaps. A usual beat reaches from 0 to 1.
    pub trace: Vec<f32>,
    pub trace_start_s: f32,
    pub beats_s: Vec<f32>,
    /// `None` while the touch is too short to tell.
    pub faults: Option<Vec<Fault>>,
}

impl Glance {
    /// Looks at the latest touch in `recent`. `lost` of its missing samples never arrived; in the rest the leads were off.
    pub fn at(recent: &Recording, lost: usize) -> Self {
        let rate_hz = recent.rate_hz();
        let span = latest_touch(recent);
        let start_s = (span.start as f64 / rate_hz - recent.seconds()) as f32;
        let recorded = &recent.samples()[span];
        let mended = mend(recorded, rate_hz);
        let found = Heartbeats::find(&mended, rate_hz);
        let evidence = &found.evidence;
        let is_heart = evidence.dominant_beats >= 2
            && evidence.clarity() > MARKED_CLARITY
            && quality::is_heart_like(evidence)
            && evidence.complex.unlike_qrs().is_none();
        let peaks: Vec<usize> = found.beats.iter().filter(|_| is_heart).map(|beat| beat.peak + DELAY).collect();

        // As recorded: where the polarity is in doubt, an upright trace would keep turning over.
        let sign = if found.inverted { -1.0 } else { 1.0 };
        let mut trace = Filter::cleaning().forward(found.samples.iter().map(|value| sign * value).collect());
        let working = |own: usize| ((own as f64 * RATE_HZ / rate_hz) as usize).min(found.samples.len());
        mended.long_gaps.iter().for_each(|gap| trace[working(gap.start)..working(gap.end)].fill(f32::NAN));
        let hidden = trace.len().saturating_sub((SHOWN_S * RATE_HZ) as usize);
        let (low, high) = usual_range(&trace, &peaks).unwrap_or_else(|| extremes(&trace[hidden..]));

        let time_s = |at: usize| start_s + at as f32 / RATE_HZ as f32;
        let touch = CheckedTouch { recorded, rate_hz, lost, mended: &mended, found: &found, is_heart };
        Self {
            trace: trace[hidden..].iter().map(|value| (value - low) / (high - low).max(f32::MIN_POSITIVE)).collect(),
            trace_start_s: time_s(hidden),
            beats_s: peaks.into_iter().map(time_s).collect(),
            faults: (recorded.len() as f64 >= CHECKED_FROM_S * rate_hz).then(|| check::faults(&touch)),
        }
    }
}

/// From the first sample after the last lift to the last sample of all.
pub fn latest_touch(recent: &Recording) -> Range<usize> {
    let samples = recent.samples();
    let lift = (LIFT_S * recent.rate_hz()) as usize;
    let end = samples.iter().rposition(|sample| sample.is_finite()).map_or(0, |last| last + 1);
    let mut start = end;
    for at in (0..end).rev().filter(|&at| samples[at].is_finite()) {
        if start - at > lift {
            break;
        }
        start = at;
    }
    start..end
}

/// How low and how high the trace usually goes around a beat, so that one jolt does not shrink the rest.
fn usual_range(trace: &[f32], peaks: &[usize]) -> Option<(f32, f32)> {
    let ranges: Vec<_> = peaks.iter().map(|&at| extremes(&trace[around(at, samples_in(350), trace.len())])).collect();
    let (low, high) = (median(ranges.iter().map(|range| range.0)), median(ranges.iter().map(|range| range.1)));
    (low < high).then_some((low, high))
}
