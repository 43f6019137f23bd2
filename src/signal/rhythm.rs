//! Weeding out detections that are both small and out of step.
//!
//! Hamilton's rules judge each peak as it comes. With the whole recording at hand the best sequence can be
//! chosen instead: each detection earns its size, and each interval that is short for a steady rhythm costs.
//! A premature beat is as large as its neighbours and stays; a P wave or a twitch does not.

use super::{
    hamilton::Peak,
    samples_in,
    vector::{around, extremes, median, sorted},
};

/// A detection's size is relative to this many neighbours on each side.
const SIZE_NEIGHBOURS: usize = 6;
const LARGEST_SIZE: f32 = 3.0;
/// The size of a detection that is as steep as its neighbours and comes after a pause.
const STEEP_SIZE: f32 = 0.55;
const PAUSE_SHARE: f32 = 0.95;
/// The rhythm is judged from this many intervals on each side.
const RHYTHM_NEIGHBOURS: usize = 12;
/// An interval under this share of the typical one is short.
const SHORT_SHARE: f32 = 0.8;
const SHORT_COST: f32 = 2.0;
/// Any departure from the typical interval costs a little, which settles ties in favour of the steadier sequence.
const UNSTEADY_COST: f32 = 0.3;
const MOST_DROPPED_IN_A_ROW: usize = 3;

/// The interval that most of the time is spent in, and the share of the time spent within 15% of it.
pub fn typical(intervals: &[f32]) -> (f32, f32) {
    let sorted = sorted(intervals);
    let total: f32 = sorted.iter().sum();
    let mut elapsed = 0.0;
    let halfway = sorted.iter().find(|&interval| {
        elapsed += interval;
        elapsed >= total / 2.0
    });
    let Some(&typical) = halfway else { return (0.0, 0.0) };
    (typical, sorted.iter().filter(|&interval| (interval / typical - 1.0).abs() < 0.15).sum::<f32>() / total)
}

/// The positions of the detections that form the best sequence.
pub fn prune(peaks: &[Peak], cleaned: &[f32]) -> Vec<usize> {
    let count = peaks.len();
    if count < 3 {
        return peaks.iter().map(|peak| peak.at).collect();
    }
    let intervals: Vec<f32> = peaks.windows(2).map(|pair| (pair[1].at - pair[0].at) as f32).collect();
    let swing = |peak: &Peak| {
        let (low, high) = extremes(&cleaned[around(peak.at, samples_in(58), cleaned.len())]);
        high - low
    };
    let heights = relative(&peaks.iter().map(|peak| peak.height).collect::<Vec<_>>());
    let swings = relative(&peaks.iter().map(swing).collect::<Vec<_>>());
    let slopes = relative(&peaks.iter().map(|peak| peak.steepest).collect::<Vec<_>>());

    // For each detection, the worth of the best sequence that ends in it, and the detection before.
    let mut best: Vec<(f32, Option<usize>)> = Vec::with_capacity(count);
    for (index, peak) in peaks.iter().enumerate() {
        let (typical, steadiness) = typical(&intervals[around(index, RHYTHM_NEIGHBOURS, count - 1)]);
        let after = |before: usize| {
            let shortfall = (typical / (peak.at - peaks[before].at) as f32).ln();
            let cost = SHORT_COST * steadiness * (shortfall + SHORT_SHARE.ln()).max(0.0).powi(2)
                + UNSTEADY_COST * shortfall.abs().min(0.3);
            (best[before].0 - cost, Some(before))
        };
        let earlier = (index.saturating_sub(MOST_DROPPED_IN_A_ROW + 1)..index).map(after);
        let fresh_start = (index <= MOST_DROPPED_IN_A_ROW).then_some((0.0, None));
        let (worth, before) = earlier.chain(fresh_start).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        // Between large extra beats the usual ones look small, but they are steep and follow a pause.
        let follows_pause = index > 0 && intervals[index - 1] >= PAUSE_SHARE * typical;
        let least_size = if follows_pause { STEEP_SIZE * slopes[index].min(1.0).powi(2) } else { 0.0 };
        best.push((worth + (heights[index] * swings[index]).max(least_size).min(LARGEST_SIZE), before));
    }
    let last = (count - 2..count).max_by(|&a, &b| best[a].0.total_cmp(&best[b].0));
    let mut kept: Vec<usize> = std::iter::successors(last, |&index| best[index].1).map(|i| peaks[i].at).collect();
    kept.reverse();
    kept
}

/// Each value over the median of its neighbourhood.
fn relative(values: &[f32]) -> Vec<f32> {
    let usual = |index: usize| median(values[around(index, SIZE_NEIGHBOURS, values.len())].iter().copied());
    values.iter().enumerate().map(|(index, value)| value / usual(index)).collect()
}
