//! Every R of a whole recording, with no quality gate.

use super::{
    Filter, RATE_HZ, flutter,
    folded_hum::at_working_rate,
    hamilton,
    locate::{Located, locate},
    mend::mend,
    rhythm,
    vector::{argmax, around, interpolate, slope},
};
use crate::Recording;

/// The R positions in the recording's own samples.
///
/// The recording is taken whole. In pieces it is quicker, but misses half as many beats again on MIT-BIH.
pub fn r_peaks(recording: &Recording) -> Vec<usize> {
    let rate_hz = recording.rate_hz();
    let mended = mend(recording.samples(), rate_hz);
    let cleaned = Filter::cleaning().zero_phase(&at_working_rate(&mended.samples, rate_hz));
    let slopes = slope(&cleaned);
    let mut detections = rhythm::prune(&hamilton::detect(&cleaned, &slopes), &cleaned);
    flutter::remove(&mut detections, &cleaned);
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
