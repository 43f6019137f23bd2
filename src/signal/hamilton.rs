//! Hamilton's QRS detector (Open Source ECG Analysis, 2002).

use std::sync::LazyLock;

use super::{
    Filter, samples_in,
    vector::{around, extremes, median, slope, window},
};

const AVERAGING: usize = samples_in(80) | 1;
/// A peak this near a larger one is ignored.
const REFRACTORY: usize = samples_in(200);
/// A gentle peak this soon after a beat is its T wave.
const T_WAVE_REACH: usize = samples_in(360);
const T_WAVE_SLOPE_SHARE: f32 = 0.5;
/// A peak whose lesser slope is under this share of its greater is a baseline shift.
const BASELINE_SLOPE_SHARE: f32 = 1.0 / 12.0;
/// Where the threshold lies between the noise level and the QRS level.
const THRESHOLD_SHARE: f32 = 0.35;
/// After this many typical intervals without a beat, look again at half the threshold.
const SEARCH_BACK_INTERVALS: f32 = 1.5;
/// A beat found by searching back lies at least this far ahead of the next, or it would be that one's P wave.
const P_WAVE_REACH: usize = samples_in(250);
/// After this long without a beat the QRS level is learnt again.
const LOST: usize = samples_in(3000);
/// Long enough to hold a beat at any usual heart rate.
const LEARNING_BLOCK: usize = samples_in(1500);
const MEMORY: usize = 8;

/// A peak of the detection envelope.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub at: usize,
    pub height: f32,
    pub steepest: f32,
}

/// The last eight values of a kind.
#[derive(Default)]
struct Recent {
    values: [f32; MEMORY],
    seen: usize,
    median: f32,
}

impl Recent {
    fn push(&mut self, value: f32) {
        self.values[self.seen % MEMORY] = value;
        self.seen += 1;
        self.median = median(self.values[..self.seen.min(MEMORY)].iter().copied());
    }
}

/// The QRS complexes in a cleaned signal whose slope is `slopes`.
pub fn detect(cleaned: &[f32], slopes: &[f32]) -> Vec<Peak> {
    let envelope = envelope(cleaned);
    let peaks = candidates(&envelope, slopes);
    let (mut qrs, mut noise, mut interval) = (Recent::default(), Recent::default(), Recent::default());
    let highest_from = |start: usize| extremes(&envelope[start..envelope.len().min(start + LEARNING_BLOCK)]).1;
    let first = peaks.first().map_or(envelope.len(), |peak| peak.at);
    (first..envelope.len()).step_by(LEARNING_BLOCK).take(MEMORY).for_each(|start| qrs.push(highest_from(start)));

    let mut beats: Vec<usize> = Vec::new();
    let mut next = 0;
    while let Some(peak) = peaks.get(next) {
        let threshold = noise.median + THRESHOLD_SHARE * (qrs.median - noise.median);
        let last = beats.last().map(|&index| peaks[index]);
        let waited = peak.at - last.map_or(0, |last| last.at);
        let overdue = interval.seen > 0 && waited as f32 > SEARCH_BACK_INTERVALS * interval.median;
        let missed = beats.last().filter(|_| overdue).and_then(|&last| search_back(&peaks, last, next, threshold));
        let beat = missed.or_else(|| {
            let t_wave =
                last.is_some_and(|last| waited < T_WAVE_REACH && peak.steepest < T_WAVE_SLOPE_SHARE * last.steepest);
            next += 1;
            (peak.height > threshold && !t_wave).then_some(next - 1)
        });
        if let Some(index) = beat {
            if let Some(last) = last {
                interval.push((peaks[index].at - last.at) as f32);
            }
            qrs.push(peaks[index].height);
            beats.push(index);
        } else {
            noise.push(peak.height);
            if waited > LOST {
                qrs.push(highest_from(peak.at));
            }
        }
    }
    beats.into_iter().map(|index| peaks[index]).collect()
}

/// The highest peak between the `last` beat and peak `next` that passes half the threshold.
fn search_back(peaks: &[Peak], last: usize, next: usize, threshold: f32) -> Option<usize> {
    let room_needed = if peaks[next].height > threshold { P_WAVE_REACH } else { 0 };
    (last + 1..next)
        .rev()
        .take_while(|&index| peaks[next].at - peaks[index].at < LOST)
        .filter(|&index| {
            let peak = peaks[index];
            peak.height > threshold / 2.0
                && peak.at - peaks[last].at >= T_WAVE_REACH
                && peaks[next].at - peak.at >= room_needed
        })
        .max_by(|&a, &b| peaks[a].height.total_cmp(&peaks[b].height))
}

/// Band-limit, differentiate, rectify and average.
fn envelope(cleaned: &[f32]) -> Vec<f32> {
    static QRS_BAND: LazyLock<Filter> = LazyLock::new(|| Filter::band(8.0..20.0, 2));
    let slopes = slope(&QRS_BAND.zero_phase(cleaned));
    let padded = window(&slopes, 0, AVERAGING / 2 + 1, slopes.len() + AVERAGING);
    let steepness = |slope: &f32| f64::from(slope.abs());
    let mut sum: f64 = padded[..AVERAGING].iter().map(steepness).sum();
    let slide = |(entering, leaving)| {
        sum += steepness(entering) - steepness(leaving);
        sum as f32
    };
    padded[AVERAGING..].iter().zip(&padded).map(slide).collect()
}

/// The envelope's peaks, less those near a larger one and the baseline shifts.
fn candidates(envelope: &[f32], slopes: &[f32]) -> Vec<Peak> {
    // What is left of a bridged gap after filtering is far below this; a QRS complex is near 1.
    const SILENCE: f32 = 1e-4;
    // Height and place are packed into one integer, which sorts twice as fast, and gathered without a branch.
    let (mut by_height, mut count) = (vec![0; envelope.len() / 2 + 1], 0);
    for (before, &[left, height, right]) in envelope.array_windows().enumerate() {
        by_height[count] = u64::from(height.to_bits()) << 32 | (before + 1) as u64;
        count += usize::from((height > left) & (height >= right) & (height > SILENCE));
    }
    by_height.truncate(count);
    by_height.sort_unstable();
    let mut shadowed = vec![false; envelope.len()];
    let mut peaks = Vec::new();
    for at in by_height.into_iter().rev().map(|packed| packed as u32 as usize) {
        if shadowed[at] {
            continue;
        }
        shadowed[around(at, REFRACTORY - 1, envelope.len())].fill(true);
        let (fall, rise) = extremes(&slopes[around(at, AVERAGING - 1, slopes.len())]);
        let steepest = rise.max(-fall);
        if rise.min(-fall) > BASELINE_SLOPE_SHARE * steepest {
            peaks.push(Peak { at, height: envelope[at], steepest });
        }
    }
    peaks.sort_unstable_by_key(|peak| peak.at);
    peaks
}
