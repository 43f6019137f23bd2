//! What a sensor adds to a beat: its own filters, and noise.

use std::f32::consts::TAU;

use crate::{
    engine::template::beat::LENGTH,
    random::Random,
    signal::{
        Filter, RATE_HZ,
        vector::{add_scaled, dot, subtract_mean},
    },
};

/// The share of a difference that a first-order filter closes in one sample.
fn step_share(corner_hz: f32) -> f32 {
    1.0 - (-TAU * corner_hz / RATE_HZ as f32).exp()
}

/// An amplifier's pass band.
pub struct PassBand {
    high_pass_hz: f32,
    /// The weight that smoothing gives each neighbour of a sample.
    smoothing: f32,
}

impl PassBand {
    pub fn random(random: &mut Random) -> Self {
        // From 0.2 to 3.2 Hz, evenly on a logarithmic scale.
        let high_pass_hz = if random.chance(0.75) { 0.2 * 16f32.powf(random.uniform(0.0, 1.0)) } else { 0.0 };
        let smoothing = if random.chance(0.5) { random.uniform(0.0, 0.25) } else { 0.0 };
        Self { high_pass_hz, smoothing }
    }

    /// Passes a beat through the amplifier. Skin and electrode move its corner by `contact_hz` from touch to touch.
    pub fn record(&self, beat: &mut [f32], contact_hz: f32) {
        let share = step_share(self.high_pass_hz + contact_hz);
        let last = beat.len() - 1;
        // What the high-pass filter takes away: it follows the signal slowly.
        let mut level = 0.0;
        let mut before = beat[0];
        for index in 0..=last {
            let value = beat[index];
            let after = beat[(index + 1).min(last)];
            let smoothed = value + self.smoothing * (before + after - 2.0 * value);
            beat[index] = smoothed - level;
            level += share * beat[index];
            before = value;
        }
    }
}

/// Long stretches of noise, each of unit length over one beat.
pub struct Noise {
    muscle: Vec<f32>,
    drift: Vec<f32>,
}

impl Noise {
    const USUAL_MUSCLE: f32 = 0.028;
    const USUAL_DRIFT: f32 = 0.03;

    pub fn new(random: &mut Random) -> Self {
        Self { muscle: noise_below(RATE_HZ as f32, random), drift: noise_below(1.0, random) }
    }

    /// Adds a little of each kind to a beat of unit length, and now and then much more.
    pub fn add(&self, beat: &mut [f32], random: &mut Random) {
        for (noise, usual) in [(&self.muscle, Self::USUAL_MUSCLE), (&self.drift, Self::USUAL_DRIFT)] {
            // An exponential distribution.
            let amount = -usual * random.uniform(1e-6, 1.0).ln();
            let start = random.below(noise.len() - LENGTH);
            add_scaled(beat, amount, &noise[start..]);
        }
    }
}

/// White noise through a low-pass filter, and then cleaned as a recording is.
fn noise_below(corner_hz: f32, random: &mut Random) -> Vec<f32> {
    const BEATS: usize = 1000;
    let mut raw = vec![0.0; BEATS * LENGTH];
    let mut level = 0.0;
    for sample in &mut raw {
        level += step_share(corner_hz) * (random.normal() - level);
        *sample = level;
    }
    let mut noise = Filter::cleaning().zero_phase(&raw);
    subtract_mean(&mut noise);
    let scale = (BEATS as f32 / dot(&noise, &noise)).sqrt();
    noise.iter().map(|value| value * scale).collect()
}
