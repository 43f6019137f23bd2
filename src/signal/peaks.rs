//! Every R of a whole recording, with no quality gate.

use std::ops::Range;

use super::{
    Filter, RATE_HZ, flutter,
    folded_hum::at_working_rate,
    hamilton,
    locate::{Located, locate},
    mend::mend,
    rhythm, samples_in,
    vector::{argmax, around, interpolate, slope},
};
use crate::{Recording, parallel};

/// Beats are detected a piece at a time, on all cores and within their caches.
const PIECE: usize = samples_in(120_000);
/// A piece is read with this much to either side, in which the filters settle and the detector learns.
const MARGIN: usize = samples_in(8000);

/// The R positions in the recording's own samples.
pub fn r_peaks(recording: &Recording) -> Vec<usize> {
    let rate_hz = recording.rate_hz();
    let mended = mend(recording.samples(), rate_hz);
    let samples = at_working_rate(&mended.samples, rate_hz);
    let starts: Vec<usize> = (0..samples.len()).step_by(PIECE).collect();
    let (mut cleaned, mut detections) = (Vec::with_capacity(samples.len()), Vec::new());
    for piece in parallel::map(&starts, |&start| Piece::of(&samples, start..samples.len().min(start + PIECE))) {
        cleaned.extend(piece.cleaned);
        detections.extend(piece.detections);
    }
    // Which way is up, and which beat is the usual one, is decided once for the whole recording.
    let slopes = slope(&cleaned);
    let Located { beats, inverted, .. } = locate(&detections, &cleaned, &slopes);

    let sign = if inverted { -1.0 } else { 1.0 };
    let step = rate_hz / RATE_HZ;
    let own_sample = |at: usize| {
        // Between working samples the summit is found on the cleaned signal, which hum cannot move.
        let near = around((at as f64 * step).round() as usize, step as usize, mended.samples.len());
        let height = |own: usize| {
            sign * interpolate(
                &cleaned[around(at, 3, cleaned.len())],
                (own as f64 / step - at.saturating_sub(3) as f64) as f32,
            )
        };
        (near.start + argmax(near.map(height))).min(mended.samples.len() - 1)
    };
    let in_gap = |at: &usize| mended.has_gap_in(*at..*at + 1);
    beats.iter().map(|beat| own_sample(beat.peak)).filter(|at| !in_gap(at)).collect()
}

struct Piece {
    cleaned: Vec<f32>,
    /// Positions in the whole signal.
    detections: Vec<usize>,
}

impl Piece {
    fn of(samples: &[f32], span: Range<usize>) -> Self {
        let first = span.start.saturating_sub(MARGIN);
        let mut cleaned = Filter::cleaning().zero_phase(&samples[first..samples.len().min(span.end + MARGIN)]);
        let mut detections = rhythm::prune(&hamilton::detect(&cleaned, &slope(&cleaned)), &cleaned);
        flutter::remove(&mut detections, &cleaned);
        cleaned.truncate(span.end - first);
        cleaned.drain(..span.start - first);
        Self {
            cleaned,
            detections: detections.into_iter().map(|at| first + at).filter(|at| span.contains(at)).collect(),
        }
    }
}
