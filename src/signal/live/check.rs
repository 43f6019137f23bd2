//! The sensor check: what is wrong with a signal, in plain words, and what to try.

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::{
    ErrorKind,
    signal::{
        clipping::{converter_step, is_clipped, settled},
        heartbeats::Heartbeats,
        mend::Mended,
        quality, samples_in,
        vector::{dot, extremes, median},
    },
};

/// Hum is reported from this size, peak to peak, beside the heartbeat's.
const HUM_SHARE: f32 = 0.5;
/// With this much, hum alone is blamed when no heartbeat is found.
const DROWNING_HUM_SHARE: f32 = 5.0;
/// Holds whole cycles of either mains frequency, and is short enough for a board's clock to be 2% off.
const HUM_BLOCK_S: f64 = 0.3;
/// A heartbeat lower than this, in steps of the converter, loses its small waves.
const WEAK_STEPS: f32 = 16.0;
/// The share of samples that may be missing without a word.
const MISSING_SHARE: f32 = 0.005;
/// A swing of this many heartbeats' height is a jolt of an electrode.
const JOLT_HEIGHTS: f32 = 3.0;
/// Muscle noise is of a higher mean frequency than this, and a moving electrode's of a lower.
const MUSCLE_HZ: f32 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fault {
    LostSamples,
    Clipping,
    LooseContact,
    Weak,
    Hum,
    MuscleNoise,
    NoQrs,
    /// Only the model can tell this one.
    Filter,
}

impl Fault {
    pub const ALL: [Self; 8] = [
        Self::LostSamples,
        Self::Clipping,
        Self::LooseContact,
        Self::Weak,
        Self::Hum,
        Self::MuscleNoise,
        Self::NoQrs,
        Self::Filter,
    ];

    /// Its name, what is wrong, and what to try.
    pub fn words(self) -> [&'static str; 3] {
        match self {
            Self::LostSamples => [
                "Lost samples",
                "Part of the signal does not reach the computer.",
                "Try another USB cable or socket, without a hub.",
            ],
            Self::Clipping => [
                "Clipping",
                "The signal hits the end of the sensor's range, which cuts off its peaks. The PIN will be asked more \
                 often.",
                "Press more lightly and touch the third electrode too. If it stays, use less gain, and check the \
                 module's supply.",
            ],
            Self::LooseContact => [
                "Loose contact",
                "The signal jumps or breaks off.",
                "Rest your hands and keep the fingers still. If it stays, look for a loose lead.",
            ],
            Self::Weak => [
                "Weak signal",
                "There is too little signal to show the heartbeat's shape.",
                "Use a finger of each hand and moisten dry skin. If it stays, check the module's output wire.",
            ],
            Self::Hum => [
                "Mains hum",
                "The leads pick up the mains. Hum is filtered out, but much of it can drown the heartbeat.",
                "Unplug the laptop's charger, keep away from power cables, and touch the third electrode.",
            ],
            Self::MuscleNoise => [
                "Muscle noise",
                "Fast noise hides the heartbeat.",
                "Relax your arms, rest them on something and press lightly.",
            ],
            Self::NoQrs => [
                "Not an ECG",
                "The signal repeats, but without the sharp spike of a heartbeat.",
                "Connect an ECG module; an optical pulse sensor cannot serve.",
            ],
            Self::Filter => [
                "Narrow filter",
                "A filter or smoothing seems to take away detail that tells people apart. The PIN will be asked more \
                 often.",
                "Use a board that passes 0.5-40 Hz, and a sketch that prints raw samples, at 200 Hz or more.",
            ],
        }
    }
}

/// A few seconds of one touch, and what was made of them.
pub struct CheckedTouch<'a> {
    pub recorded: &'a [f32],
    pub rate_hz: f64,
    /// How many samples never arrived.
    pub lost: usize,
    pub mended: &'a Mended,
    pub found: &'a Heartbeats,
    pub is_heart: bool,
}

pub fn faults(touch: &CheckedTouch) -> Vec<Fault> {
    let CheckedTouch { recorded, rate_hz, lost, mended, found, is_heart } = *touch;
    if mended.constant.is_some() {
        let is_saturated = quality::contact_fault(mended).is_some_and(|fault| fault.kind() == ErrorKind::Saturated);
        return vec![if is_saturated { Fault::Clipping } else { Fault::Weak }];
    }
    let swings: Vec<f32> =
        found.filtered.chunks(samples_in(1000)).map(extremes).map(|(low, high)| high - low).collect();
    let height = if is_heart { found.evidence.height } else { median(swings.iter().copied()) };
    let settled = settled(recorded, rate_hz);
    let step = converter_step(recorded);
    let allowed_missing = (MISSING_SHARE * recorded.len() as f32) as usize;
    let leads_off = settled.iter().filter(|sample| !sample.is_finite()).count().saturating_sub(lost);

    let hum_share = hum(&mended.samples, rate_hz) / height;
    let hum = hum_share > HUM_SHARE;
    let weak = height < WEAK_STEPS * step * mended.scale;
    let no_qrs = quality::repeats_without_qrs(&found.evidence).is_some() && !hum;
    let is_usable = match quality::judge(&found.evidence, found.rr_s) {
        Ok(_) => true,
        Err(refusal) => is_heart && refusal.kind() == ErrorKind::TooShort,
    };
    let is_noisy = !is_usable && !weak && !no_qrs && hum_share < DROWNING_HUM_SHARE;
    let is_fast = found.evidence.mean_hz > MUSCLE_HZ;
    let jolts = !weak && swings.iter().skip(1).any(|&swing| swing > JOLT_HEIGHTS * height);
    let is_present = |fault: &Fault| match fault {
        Fault::LostSamples => lost > allowed_missing,
        Fault::Clipping => is_clipped(recorded, rate_hz),
        Fault::LooseContact => leads_off > allowed_missing || jolts || is_noisy && !is_fast,
        Fault::Weak => weak,
        Fault::Hum => hum,
        Fault::MuscleNoise => is_noisy && is_fast,
        Fault::NoQrs => no_qrs,
        Fault::Filter => false,
    };
    Fault::ALL.into_iter().filter(is_present).collect()
}

/// The usual size of the mains' wave, peak to peak.
fn hum(samples: &[f32], rate_hz: f64) -> f32 {
    let length = (HUM_BLOCK_S * rate_hz).round() as usize;
    let size_at = |hz: f64| {
        let wave = (0..length).map(|at| Complex64::cis(TAU * hz * at as f64 / rate_hz));
        let (cosine, sine): (Vec<f32>, Vec<f32>) = wave.map(|point| (point.re as f32, point.im as f32)).unzip();
        median(
            samples
                .chunks_exact(length)
                .map(|block| 4.0 * dot(block, &cosine).hypot(dot(block, &sine)) / length as f32),
        )
    };
    size_at(50.0).max(size_at(60.0))
}
