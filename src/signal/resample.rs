//! Changing a signal's sampling rate by any ratio, with a windowed sinc.

use std::{f32::consts::PI, sync::LazyLock};

use super::vector::{four_dots, window};
use crate::parallel;

/// Zero crossings of the kernel on each side.
const LOBES: usize = 4;
/// The kernel is tabulated at this many points between zero crossings.
const STEPS: usize = 128;
/// A long signal is shared among threads in pieces of this many samples.
const PIECE: usize = 1 << 14;

/// One side of a Lanczos kernel.
static KERNEL: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let sinc = |x: f32| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    (0..LOBES * STEPS).map(|i| i as f32 / STEPS as f32).map(|x| sinc(x) * sinc(x / LOBES as f32)).collect()
});

/// The finite `signal`, sampled at `from_hz`, as it would have been sampled at `to_hz` from the same first instant.
pub fn resample(signal: &[f32], from_hz: f64, to_hz: f64) -> Vec<f32> {
    if from_hz == to_hz || signal.is_empty() {
        return signal.to_vec();
    }
    let step = from_hz / to_hz;
    let widening = step.max(1.0);
    let reach = (LOBES as f64 * widening).ceil() as usize;
    let taps = 2 * reach;
    // A power of two, so that finding the phase takes no division.
    let phase_bits = ((STEPS as f64 / widening) as usize).next_power_of_two().ilog2();
    let phases = 1usize << phase_bits;
    let mut bank = vec![0.0; phases * taps];
    for (phase, weights) in bank.chunks_exact_mut(taps).enumerate() {
        fill_weights(weights, phase as f64 / phases as f64, widening);
    }

    // Positions are in fixed point, and start half a phase on so that cutting them rounds.
    let stride = (step * 2f64.powi(32)).round() as u64;
    let position = |index: usize| (1u64 << (31 - phase_bits)) + index as u64 * stride;
    let mut resampled = vec![0.0; (signal.len() as f64 / step).round() as usize];
    parallel::fill(&mut resampled, PIECE, |first, piece| {
        let [from, to] = [first, first + piece.len().next_multiple_of(4)].map(|index| (position(index) >> 32) as usize);
        let padded = window(signal, from, reach - 1, to - from + taps);
        let bank = PolyphaseBank { weights: &bank, phase_bits, stride };
        let start = position(first) - ((from as u64) << 32);
        // The usual lengths are spelt out so that their loops are unrolled.
        match taps {
            8 => bank.apply(8, &padded, start, piece),
            12 => bank.apply(12, &padded, start, piece),
            16 => bank.apply(16, &padded, start, piece),
            _ => bank.apply(taps, &padded, start, piece),
        }
    });
    resampled
}

/// The weights for each phase, one after another.
struct PolyphaseBank<'a> {
    weights: &'a [f32],
    phase_bits: u32,
    stride: u64,
}

impl PolyphaseBank<'_> {
    #[inline(always)]
    fn apply(&self, taps: usize, padded: &[f32], mut position: u64, resampled: &mut [f32]) {
        let mut next = || {
            let (start, phase) =
                ((position >> 32) as usize, (position & u64::from(u32::MAX)) >> (32 - self.phase_bits));
            position += self.stride;
            (&padded[start..][..taps], &self.weights[phase as usize * taps..][..taps])
        };
        let (blocks, rest) = resampled.as_chunks_mut();
        for block in blocks {
            *block = four_dots([next(), next(), next(), next()]);
        }
        if !rest.is_empty() {
            rest.copy_from_slice(&four_dots([next(), next(), next(), next()])[..rest.len()]);
        }
    }
}

/// The weights, summing to 1, of the samples around a point `fraction` of a sample past the last of the first half.
fn fill_weights(weights: &mut [f32], fraction: f64, widening: f64) {
    let (kernel, steps_per_tap) = (&*KERNEL, STEPS as f64 / widening);
    let mut offset = 1.0 - (weights.len() / 2) as f64 - fraction;
    for weight in weights.iter_mut() {
        *weight = kernel.get((offset.abs() * steps_per_tap + 0.5) as u32 as usize).copied().unwrap_or(0.0);
        offset += 1.0;
    }
    let total: f32 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tone(hz: f64, rate_hz: f64) -> Vec<f32> {
        (0..(2.0 * rate_hz) as usize).map(|i| (std::f64::consts::TAU * hz * i as f64 / rate_hz).sin() as f32).collect()
    }

    #[test]
    fn a_tone_keeps_its_amplitude_and_timing_from_any_rate() {
        let expected = tone(20.0, 277.0);
        for rate_hz in [100.0, 130.0, 250.0, 512.5, 1000.0, 44_100.0] {
            let resampled = resample(&tone(20.0, rate_hz), rate_hz, 277.0);
            assert_eq!(resampled.len(), expected.len());
            let worst = (20..530).map(|i| (resampled[i] - expected[i]).abs()).fold(0.0, f32::max);
            assert!(worst < 0.02, "{rate_hz} Hz is off by {worst}");
        }
    }

    #[test]
    fn a_long_signal_has_no_seams() {
        let tone =
            |rate_hz: f64| (0..(200.0 * rate_hz) as u32).map(move |i| (60.0 * f64::from(i) / rate_hz).sin() as f32);
        let resampled = resample(&tone(360.5).collect::<Vec<_>>(), 360.5, 277.0);
        assert!(resampled.len() > 3 * PIECE);
        assert!(
            resampled.iter().zip(tone(277.0)).skip(20).take(3 * PIECE).all(|(ours, truth)| (ours - truth).abs() < 0.01)
        );
    }

    #[test]
    fn what_would_alias_into_the_ecg_band_is_removed() {
        let resampled = resample(&tone(250.0, 1000.0), 1000.0, 277.0);
        assert!(resampled[20..530].iter().all(|value| value.abs() < 0.01));
    }
}
