//! What the sensor took away, judged from a mean beat alone. `train/blur.rs` fits it.
//!
//! A narrow filter, smoothing or clipping removes detail that tells people apart, and what is left looks like a close
//! match. *Blur* is how much nearer strangers then come than on a good sensor, as a logarithm of their distance.

use std::f32::consts::FRAC_PI_2;

use serde::{Deserialize, Serialize};

use super::{
    beat::LENGTH,
    encoder::{COMPONENTS, Encoder},
    features::Features,
};
use crate::learn::{Activation, Network};

/// The spectrum has so many single bins of 1.1 Hz, and then so many pairs of bins, which end where the cleaning filter does.
const NARROW_BANDS: usize = 16;
const WIDE_BANDS: usize = 12;
const BANDS: usize = NARROW_BANDS + WIDE_BANDS;
pub const INPUTS: usize = COMPONENTS + BANDS;
pub const HIDDEN: [usize; 2] = [96, 64];
/// The fields of a [`BlurReading`], in their order.
pub const OUTPUTS: usize = 3;

/// A blur just past doubt is allowed for in part, and this many times as fast as it grows, so that no score jumps.
const RAMP: f32 = 3.0;

/// The logarithm of a beat's power in each band.
pub type BandPowers = [f32; BANDS];

/// What the network makes of one beat.
#[derive(Clone, Copy, Debug)]
pub struct BlurReading {
    pub blur: f32,
    /// The log odds that a filter or smoothing is a cause, and that clipping is.
    pub filtered: f32,
    pub clipped: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Causes {
    pub filter: bool,
    pub clipping: bool,
}

impl BlurReading {
    /// Log odds of 50 to 1.
    const SURE: f32 = 3.9;

    /// A heart's own shape hardly ever reads as this many times the blur that is warned of.
    const HEAVY: f32 = 1.5;

    /// What to warn of. `at_rail` says that the samples themselves were seen to be clipped.
    ///
    /// Without that, a beat that only looks mildly clipped is let pass: some R waves have a shoulder. One that is
    /// heavily blurred is put down to a filter, since a moving median flattens peaks too.
    pub fn causes(&self, limits: &Limits, at_rail: bool) -> Causes {
        let is_blurred = self.blur > limits.warning;
        let is_heavily_blurred = self.blur > Self::HEAVY * limits.warning;
        let is_surely_clipped = is_blurred && self.clipped > Self::SURE;
        let clipping = at_rail || is_surely_clipped;
        let is_filtered = if clipping {
            // Clipping already explains the blur, so a second cause must be beyond doubt.
            self.filtered > Self::SURE
        } else {
            self.filtered > self.clipped || is_heavily_blurred
        };
        Causes { filter: is_blurred && is_filtered, clipping }
    }
}

/// How far the network's readings can be trusted, from people whom it never saw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// Some hearts look a little blurred on a good sensor, so up to this reading nothing is allowed for.
    pub doubt: f32,
    /// Above this reading, enrolment warns.
    pub warning: f32,
}

impl Limits {
    /// How much closer a probe must come, for a blur that was read. It is never negative.
    pub fn allowance(&self, blur: f32) -> f32 {
        (RAMP * (blur - self.doubt)).min(blur).max(0.0)
    }
}

#[derive(Clone, Debug)]
pub struct Gauge {
    pub network: Network,
    pub limits: Limits,
}

impl Gauge {
    /// With every weight zero, it reads no blur.
    pub fn blank() -> Self {
        Self { network: Network::blank(INPUTS, &HIDDEN, OUTPUTS, Activation::Gelu), limits: Limits::default() }
    }

    pub fn read(&self, inputs: &[f32; INPUTS]) -> BlurReading {
        let outputs = self.network.predict_one(inputs);
        BlurReading { blur: outputs[0], filtered: outputs[1], clipped: outputs[2] }
    }
}

/// What the network sees: the beat as the encoder does, and its spectrum, in which a lost band is plain.
pub fn inputs(encoder: &Encoder, features: Features, spectrum: &BandPowers) -> [f32; INPUTS] {
    let mut inputs = [0.0; INPUTS];
    inputs[..COMPONENTS].copy_from_slice(&encoder.components(&encoder.turned_upright(features)));
    inputs[COMPONENTS..].copy_from_slice(spectrum);
    inputs
}

/// Of a mean beat at unit length.
pub fn spectrum(beat: &[f32]) -> BandPowers {
    /// The beat is faded in and out over so many samples, or its cut ends would fill the bands that were lost.
    const FADE: usize = 25;
    const LEAST_POWER: f32 = 1e-4;
    /// Brings the bands to about the size of the network's other inputs.
    const SCALE: f32 = 0.4;
    let mut faded = [0.0; 256];
    faded[..LENGTH].copy_from_slice(beat);
    for at in 0..FADE {
        let weight = (FRAC_PI_2 * (at as f32 + 0.5) / FADE as f32).sin().powi(2);
        faded[at] *= weight;
        faded[LENGTH - 1 - at] *= weight;
    }
    let bins = &microfft::real::rfft_256(&mut faded)[1..];
    std::array::from_fn(|band| {
        let power = if band < NARROW_BANDS {
            bins[band].norm_sqr()
        } else {
            let first_bin = NARROW_BANDS + 2 * (band - NARROW_BANDS);
            bins[first_bin].norm_sqr().midpoint(bins[first_bin + 1].norm_sqr())
        };
        SCALE * (power + LEAST_POWER).ln()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cause_is_named_only_for_a_clear_blur_or_samples_at_a_rail() {
        let limits = Limits { doubt: 0.3, warning: 0.6 };
        let table = [
            ([0.5, 9.0, 9.0], false, [false, false]),
            ([0.0, 9.0, -9.0], true, [false, true]),
            ([0.7, 1.0, -2.0], false, [true, false]),
            ([0.7, -2.0, 1.0], false, [false, false]),
            ([1.2, -2.0, 1.0], false, [true, false]),
            ([1.2, -2.0, 5.0], false, [false, true]),
            ([1.2, 1.0, -2.0], true, [false, true]),
            ([1.2, 5.0, -2.0], true, [true, true]),
        ];
        for ([blur, filtered, clipped], at_rail, [filter, clipping]) in table {
            let reading = BlurReading { blur, filtered, clipped };
            assert_eq!(reading.causes(&limits, at_rail), Causes { filter, clipping }, "{reading:?}, {at_rail}");
        }
    }

    #[test]
    fn a_doubtful_blur_costs_nothing_and_a_clear_one_all_of_itself() {
        let limits = Limits { doubt: 0.25, warning: 0.5 };
        let allowances = [-1.0, 0.25, 0.3125, 1.0].map(|blur| limits.allowance(blur));
        assert_eq!(allowances, [0.0, 0.0, 0.1875, 1.0]);
    }
}
