//! A seeded ECG simulator: lead I as a sum of bell-shaped waves, with made-up people who differ as real ones do.

use std::f32::consts::TAU;

use super::{LBDS_RATE_HZ, Recording};
use crate::{Result, random::Random};

/// One wave. Times are in seconds from R at an RR interval of 0.8 s; heights are relative to a usual R.
#[derive(Clone, Copy, Debug)]
struct Wave {
    at_s: f32,
    height: f32,
    rise_s: f32,
    fall_s: f32,
}

/// For P, its second hump, Q, R, S, the J wave, ST and T: the range of its time, its height and its width.
const WAVES: [[(f32, f32); 3]; 8] = [
    [(-0.19, -0.125), (0.04, 0.15), (0.012, 0.022)],
    [(-0.14, -0.105), (-0.02, 0.06), (0.010, 0.016)],
    [(-0.034, -0.020), (-0.22, 0.0), (0.005, 0.009)],
    [(0.0, 0.0), (0.8, 1.2), (0.007, 0.014)],
    [(0.020, 0.040), (-0.75, -0.03), (0.006, 0.015)],
    [(0.045, 0.075), (-0.07, 0.06), (0.008, 0.016)],
    [(0.12, 0.18), (-0.03, 0.08), (0.03, 0.05)],
    [(0.22, 0.30), (0.12, 0.48), (0.028, 0.048)],
];
/// Waves later than this follow the heart rate, as the square root of RR.
const RIGID_UNTIL_S: f32 = 0.08;
/// What an effort of 1 multiplies the RR interval by, and each wave's height.
const EFFORT_RR: f32 = 0.6;
const EFFORT_HEIGHTS: [f32; 8] = [1.0, 1.0, 1.0, 0.76, 1.11, 1.0, 1.0, 1.77];
/// The late waves follow the part of the heart rate that effort explains by this much higher a power.
const EFFORT_EXPONENT: f32 = 0.15;
/// No wave reaches farther from its R.
const REACH_S: f32 = 0.7;

/// A made-up person.
#[derive(Clone, Debug)]
pub struct SimulatedPerson {
    seed: u64,
    waves: [Wave; 8],
    resting_bpm: f32,
}

/// The circumstances of one recording. Amounts are relative to a usual R wave.
#[derive(Clone, Debug)]
pub struct Take {
    pub seed: u64,
    /// The waves are a little different on each day.
    pub day: u64,
    /// How unusual that day is: 1 is an ordinary one, and beyond it the waves also move and widen.
    pub change: f32,
    /// 0 is at rest, and 1 just up the stairs: the heart is quicker, R lower, S deeper, and T taller and earlier.
    pub effort: f32,
    pub seconds: f64,
    pub rate_hz: f64,
    /// `None` is near the person's resting rate, raised by the effort.
    pub heart_rate_bpm: Option<f32>,
    pub noise: f32,
    /// At 50 Hz.
    pub hum: f32,
    pub wander: f32,
    /// How many jolts of an electrode there are.
    pub artefacts: usize,
}

impl Default for Take {
    fn default() -> Self {
        Self {
            seed: 0,
            day: 0,
            change: 1.0,
            effort: 0.0,
            seconds: 12.0,
            rate_hz: LBDS_RATE_HZ,
            heart_rate_bpm: None,
            noise: 0.015,
            hum: 0.02,
            wander: 0.08,
            artefacts: 0,
        }
    }
}

pub struct Simulated {
    pub recording: Recording,
    pub r_peaks: Vec<usize>,
}

/// An ordinary recording of a made-up person.
pub fn recording(person: u64, take: u64) -> Recording {
    SimulatedPerson::new(person)
        .record(&Take { seed: take, ..Take::default() })
        .expect("the default rate is valid")
        .recording
}

impl SimulatedPerson {
    pub fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let waves = WAVES.map(|ranges| {
            let [at_s, height, width_s] = ranges.map(|(low, high)| random.uniform(low, high));
            // T rises more slowly than it falls; the others may lean either way.
            let lean = if at_s > 0.2 { random.uniform(1.1, 1.6) } else { random.uniform(0.85, 1.2) };
            Wave { at_s, height, rise_s: width_s * lean, fall_s: width_s / lean }
        });
        Self { seed, waves, resting_bpm: random.uniform(60.0, 85.0) }
    }

    /// A generator of this person's own for a purpose and a number.
    fn random(&self, purpose: u64, number: u64) -> Random {
        Random::new(
            self.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ number.wrapping_mul(0x1_0001).wrapping_add(purpose << 60),
        )
    }

    /// # Errors
    /// The rate is one that no recording may have.
    pub fn record(&self, take: &Take) -> Result<Simulated> {
        Recording::new(Vec::new(), take.rate_hz)?;
        let (mut today, mut random) = (self.random(1, take.day), self.random(2, take.seed ^ take.day << 32));
        let (mut unusual, beyond) = (self.random(3, take.day), (take.change - 1.0).max(0.0));
        let mut waves = self.waves.map(|wave| {
            let [later, wider] = [0.006, 0.015].map(|spread| (spread * beyond * unusual.normal()).exp());
            let height = wave.height * (1.0 + 0.04 * take.change * today.normal());
            Wave { at_s: wave.at_s * later, height, rise_s: wave.rise_s * wider, fall_s: wave.fall_s * wider }
        });
        waves.iter_mut().zip(EFFORT_HEIGHTS).for_each(|(wave, gain)| wave.height *= gain.powf(take.effort));
        let rr_share = EFFORT_RR.powf(take.effort);
        let own_bpm = (self.resting_bpm + 3.0 * random.normal()) / rr_share;
        let rr_s = 60.0 / take.heart_rate_bpm.unwrap_or(own_bpm).clamp(20.0, 250.0);
        let late_stretch = (rr_s / 0.8).sqrt() * rr_share.powf(EFFORT_EXPONENT);
        let mut trace =
            SimulatedTrace { samples: vec![0.0; (take.seconds * take.rate_hz) as usize], rate_hz: take.rate_hz };
        let (breath_hz, breath_phase) = (random.uniform(0.2, 0.3), random.uniform(0.0, TAU));
        let cycle = |hz: f32, at_s: f64| (TAU * (f64::from(hz) * at_s).fract() as f32 + breath_phase).sin();

        let mut r_peaks = Vec::new();
        let mut r_s = f64::from(-random.uniform(0.0, rr_s));
        while r_s < take.seconds + f64::from(REACH_S) {
            let breath = cycle(breath_hz, r_s);
            let stretch = |wave: &Wave| if wave.at_s > RIGID_UNTIL_S { late_stretch } else { 1.0 };
            for (wave, k) in waves.iter().map(|wave| (wave, stretch(wave))) {
                let height = wave.height * (1.0 + 0.03 * breath);
                trace.add(r_s, Wave { at_s: wave.at_s * k, height, rise_s: wave.rise_s * k, fall_s: wave.fall_s * k });
            }
            r_peaks.extend(
                Some((r_s * take.rate_hz).round() as usize).filter(|&at| r_s >= 0.0 && at < trace.samples.len()),
            );
            r_s += f64::from(rr_s * (1.0 + 0.03 * breath + 0.012 * random.normal()));
        }
        for _ in 0..take.artefacts {
            let jolt = Wave { at_s: 0.0, height: random.normal(), rise_s: 0.02, fall_s: random.uniform(0.05, 0.15) };
            trace.add(f64::from(random.uniform(0.0, take.seconds as f32)), jolt);
        }
        for (index, sample) in trace.samples.iter_mut().enumerate() {
            let at_s = index as f64 / take.rate_hz;
            *sample +=
                take.noise * random.normal() + take.hum * cycle(50.0, at_s) + take.wander * cycle(breath_hz, at_s);
        }
        Ok(Simulated { recording: Recording::new(trace.samples, take.rate_hz)?, r_peaks })
    }
}

struct SimulatedTrace {
    samples: Vec<f32>,
    rate_hz: f64,
}

impl SimulatedTrace {
    fn add(&mut self, origin_s: f64, wave: Wave) {
        let centre_s = origin_s + f64::from(wave.at_s);
        let index = |offset_s: f32| ((centre_s + f64::from(offset_s)) * self.rate_hz) as usize;
        for index in index(-5.0 * wave.rise_s)..index(5.0 * wave.fall_s).min(self.samples.len()) {
            let offset_s = (index as f64 / self.rate_hz - centre_s) as f32;
            let widths = offset_s / if offset_s < 0.0 { wave.rise_s } else { wave.fall_s };
            self.samples[index] += wave.height * (-0.5 * widths * widths).exp();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seeds_decide_everything() {
        assert_eq!(recording(1, 2).samples(), recording(1, 2).samples());
        assert_ne!(recording(1, 2).samples(), recording(1, 3).samples());
        assert_ne!(recording(1, 2).samples(), recording(2, 2).samples());
    }

    #[test]
    fn beats_come_at_the_rate_asked_for_and_peak_where_stated() {
        let take = Take { heart_rate_bpm: Some(110.0), seconds: 60.0, rate_hz: 500.0, ..Take::default() };
        let Simulated { recording, r_peaks } = SimulatedPerson::new(4).record(&take).unwrap();
        assert!((108..=112).contains(&r_peaks.len()));
        assert!(r_peaks.iter().all(|&at| recording.samples()[at] > 0.5));
    }

    #[test]
    fn effort_quickens_the_heart_lowers_r_and_raises_t() {
        let [rest, effort] = [0.0, 1.0].map(|effort| {
            let take = Take { effort, noise: 0.0, hum: 0.0, wander: 0.0, seconds: 30.0, ..Take::default() };
            let Simulated { recording, r_peaks } = SimulatedPerson::new(4).record(&take).unwrap();
            let beat = &recording.samples()[r_peaks[1]..][..100];
            [r_peaks.len() as f32, beat[0], beat[30..].iter().copied().fold(0.0, f32::max)]
        });
        for ((rest, effort), ratio) in rest.into_iter().zip(effort).zip([1.67, 0.76, 1.77]) {
            assert!((effort / rest / ratio - 1.0).abs() < 0.15, "{rest} became {effort}");
        }
    }
}
