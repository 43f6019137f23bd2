//! Ventricular flutter: a sinusoid with no QRS complexes in it, found by Kuo and Dillman's leakage test.

use std::f32::consts::PI;

use super::{
    Filter, samples_in,
    vector::{dot, slope},
};

const WINDOW: usize = samples_in(2000);
const HOP: usize = samples_in(500);
/// Flutter is at least 150 waves a minute.
const LONGEST_HALF_PERIOD: usize = samples_in(200);
/// A sinusoid cancels itself half a period later; at most this share of flutter is left.
const LEAKAGE: f32 = 0.38;
/// At least this share of flutter's power lies in its band.
const POWER_SHARE: f32 = 0.55;

/// Drops the detections that lie in flutter.
pub fn remove(detections: &mut Vec<usize>, cleaned: &[f32]) {
    let slow = Filter::band(1.5..8.0, 2).zero_phase(cleaned);
    let mut fluttering = vec![false; cleaned.len()];
    for start in (0..cleaned.len().saturating_sub(WINDOW)).step_by(HOP) {
        let span = start..start + WINDOW;
        if is_flutter(&slow[span.clone()], &cleaned[span.clone()]) {
            fluttering[span].fill(true);
        }
    }
    detections.retain(|&at| !fluttering[at]);
}

fn is_flutter(slow: &[f32], whole: &[f32]) -> bool {
    if dot(slow, slow) <= POWER_SHARE * dot(whole, whole) {
        return false;
    }
    let size = |values: &[f32]| values.iter().map(|value| value.abs()).sum::<f32>();
    let half_period = (PI * size(slow) / size(&slope(slow))).round() as usize;
    if half_period > LONGEST_HALF_PERIOD {
        return false;
    }
    let (early, late) = (&slow[..WINDOW - half_period], &slow[half_period..]);
    early.iter().zip(late).map(|(a, b)| (a + b).abs()).sum::<f32>() < LEAKAGE * (size(early) + size(late))
}
