//! Bridging what is not signal: lost samples, drop-outs, glitches and dead stretches.

use std::ops::Range;

use super::vector::{count_where, extremes, median};

/// A gap up to this long is bridged unnoticed; no beat near a longer one is used.
const SHORT_GAP_S: f64 = 0.025;
/// No heart holds a value this long.
const DEAD_S: f64 = 1.0;
/// Nor holds the highest or lowest value this long: that is an amplifier at its limit.
const CLIPPED_S: f64 = 0.12;
/// Long enough to hold a beat at any usual heart rate.
const BLOCK_S: f64 = 1.5;
/// A sample that leaps out and back by this many times the steepest usual step is a glitch.
const GLITCH_STEPS: f32 = 3.0;
/// A converter that rests well above zero has dropped out when it reads under this share of its resting level.
const DROP_OUT_SHARE: f32 = 0.1;

/// A finite signal around zero, about 1 from peak to peak, and what had to be done to get it.
/// A negated recording gives exactly the negated signal.
pub struct Mended {
    pub samples: Vec<f32>,
    pub long_gaps: Vec<Range<usize>>,
    /// The share of samples that were missing.
    pub missing_share: f32,
    /// The share of samples at the highest or lowest value.
    pub clipped_share: f32,
    /// Whether the signal never leaves one value.
    pub constant: Option<f32>,
    /// What the recording was multiplied by.
    pub scale: f32,
}

impl Mended {
    /// Whether a long gap overlaps `span`.
    pub fn has_gap_in(&self, span: Range<usize>) -> bool {
        let gaps = &self.long_gaps;
        gaps.get(gaps.partition_point(|gap| gap.end <= span.start)).is_some_and(|gap| gap.start < span.end)
    }
}

pub fn mend(recorded: &[f32], rate_hz: f64) -> Mended {
    let count = |seconds: f64| (seconds * rate_hz) as usize;
    let share = |part: usize| part as f32 / recorded.len().max(1) as f32;
    let mut samples: Vec<f32> =
        recorded.iter().map(|&value| if value.is_finite() { value } else { f32::NAN }).collect();
    let missing = count_nan(&samples);
    let (low, high) = extremes(&samples);
    let clipped = count_where(samples.iter(), |&value| (value == low) | (value == high));

    for run in held_runs(&samples, count(CLIPPED_S)) {
        if run.len() >= count(DEAD_S) || [low, high].contains(&samples[run.start]) {
            samples[run].fill(f32::NAN);
        }
    }
    let usual = Usual::of(&samples, count(BLOCK_S));
    remove_glitches(&mut samples, &usual);
    let scale = (usual.high / 2.0 - usual.low / 2.0).max(f32::MIN_POSITIVE).recip() / 2.0;
    let level = usual.low / 2.0 + usual.high / 2.0;
    // The clamp keeps squares finite however wild an artefact is.
    samples.iter_mut().for_each(|value| *value = ((*value - level) * scale).clamp(-1e3, 1e3));
    let mut long_gaps = if count_nan(&samples) > 0 { bridge(&mut samples) } else { Vec::new() };
    long_gaps.retain(|gap| gap.len() > count(SHORT_GAP_S));
    let constant = (low == high).then_some(low);
    Mended { samples, long_gaps, missing_share: share(missing), clipped_share: share(clipped), constant, scale }
}

fn count_nan(samples: &[f32]) -> usize {
    count_where(samples.iter(), |value| value.is_nan())
}

/// The runs of one value that have at least this length.
fn held_runs(samples: &[f32], shortest: usize) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    // Such a run holds one of these samples, so the others need no look.
    for at in (0..samples.len()).step_by(shortest.max(1)) {
        if runs.last().is_none_or(|run| run.end <= at) {
            let is_same = |value: &&f32| **value == samples[at];
            let before = samples[..at].iter().rev().take_while(is_same).count();
            let run = at - before..at + samples[at..].iter().take_while(is_same).count();
            runs.extend((run.len() >= shortest.max(1)).then_some(run));
        }
    }
    runs
}

/// What a block of the signal usually reaches.
struct Usual {
    low: f32,
    high: f32,
    step: f32,
}

impl Usual {
    fn of(samples: &[f32], block_length: usize) -> Self {
        let describe = |block: &[f32]| {
            let (low, high) = extremes(block);
            let steps: Vec<f32> = block.iter().zip(&block[1..]).map(|(a, b)| (b - a).abs()).collect();
            Self { low, high, step: extremes(&steps).1.max(0.0) }
        };
        let blocks: Vec<Self> = samples.chunks(block_length).map(describe).filter(|b| b.low < b.high).collect();
        let middle = |value: fn(&Self) -> f32| median(blocks.iter().map(value));
        // Of two middle values the outer is taken on both sides, so that neither sign is favoured.
        Self { low: -middle(|b| -b.low), high: middle(|b| b.high), step: middle(|b| b.step) }
    }
}

fn remove_glitches(samples: &mut [f32], usual: &Usual) {
    // Swapped electrodes or a negated file put the resting level below zero.
    let nearest_zero = if usual.low > 0.0 { usual.low } else { -usual.high };
    if nearest_zero > 0.25 * (usual.high - usual.low) {
        let floor = DROP_OUT_SHARE * nearest_zero;
        samples.iter_mut().for_each(|value| *value = if value.abs() < floor { f32::NAN } else { *value });
    }
    let leap = GLITCH_STEPS * usual.step;
    // Counting vectorises, and most recordings have no leap.
    if count_where(samples.iter().zip(samples.get(1..).unwrap_or_default()), |(a, b)| (b - a).abs() > leap) == 0 {
        return;
    }
    for i in 1..samples.len().saturating_sub(1) {
        let (out, back) = (samples[i] - samples[i - 1], samples[i] - samples[i + 1]);
        if out.abs() > leap && back.abs() > leap && (out > 0.0) == (back > 0.0) {
            samples[i] = f32::NAN;
        }
    }
}

/// Draws a straight line across each run of NaN, and returns the runs.
fn bridge(samples: &mut [f32]) -> Vec<Range<usize>> {
    let mut gaps = Vec::new();
    let mut end = 0;
    while let Some(offset) = samples[end..].iter().position(|value| value.is_nan()) {
        let start = end + offset;
        end = start + samples[start..].iter().take_while(|value| value.is_nan()).count();
        let (before, after) = (start.checked_sub(1).map(|i| samples[i]), samples.get(end).copied());
        let (from, to) = (before.or(after).unwrap_or(0.0), after.or(before).unwrap_or(0.0));
        for (i, value) in samples[start..end].iter_mut().enumerate() {
            *value = from + (to - from) * (i + 1) as f32 / (end - start + 1) as f32;
        }
        gaps.push(start..end);
    }
    gaps
}
