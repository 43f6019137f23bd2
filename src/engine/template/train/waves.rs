//! Smooth changes to the waves of a beat: those between two days, and the larger ones between two people.

use crate::{
    engine::template::{
        beat::{LENGTH, R_INDEX, Waveform, read_at},
        features::stretched,
    },
    learn::exp,
    random::Random,
    signal::vector::{add_scaled, extremes},
};

/// A smooth change to part of a beat, with its standard deviations.
struct Variation {
    shape: Waveform,
    between_days: f32,
    between_people: f32,
}

impl Variation {
    /// The shape is over time, in samples after R.
    fn new(shape: fn(f32) -> f32, between_days: f32, between_people: f32) -> Self {
        Self { shape: tabulate(shape), between_days, between_people }
    }
}

/// A bell of height 1.
pub fn bump(t: f32, centre: f32, width: f32) -> f32 {
    (-0.5 * ((t - centre) / width).powi(2)).exp()
}

/// A smooth step from 0 to 1.
pub fn rise(t: f32, centre: f32, width: f32) -> f32 {
    1.0 / (1.0 + ((centre - t) / width).exp())
}

/// To the logarithm of the gain.
fn gain_variations() -> [Variation; 8] {
    [
        Variation::new(|t| 1.0 - rise(t, -18.0, 2.0), 0.14, 0.18), // P
        Variation::new(|t| bump(t, -9.0, 3.5), 0.092, 0.14),       // Q
        Variation::new(|t| bump(t, 0.0, 4.0), 0.057, 0.14),        // R
        Variation::new(|t| bump(t, 8.0, 4.0), 0.11, 0.18),         // S
        Variation::new(|t| bump(t, 16.0, 5.0), 0.092, 0.14),       // the J point
        Variation::new(|t| rise(t, 22.0, 4.0), 0.15, 0.18),        // all of T
        Variation::new(|t| bump(t, 45.0, 14.0), 0.092, 0.11),      // the start of T
        Variation::new(|t| bump(t, 80.0, 14.0), 0.069, 0.072),     // the end of T
    ]
}

/// In samples.
fn shift_variations() -> [Variation; 8] {
    let pr_interval = Variation::new(|t| 1.0 - rise(t, -22.0, 3.0), 1.1, 2.2);
    let qrs_width = Variation::new(|t| (t / 12.0).clamp(-1.0, 1.0) * bump(t, 0.0, 30.0), 0.14, 0.42);
    let qt_interval = Variation::new(|t| ((t - 15.0) / 50.0).clamp(0.0, 1.3), 2.3, 2.2);
    let t_lean = Variation::new(|t| bump(t, 45.0, 16.0), 0.8, 1.1);
    let s_time = Variation::new(|t| bump(t, 7.0, 4.0), 0.11, 0.3);
    let q_time = Variation::new(|t| bump(t, -7.0, 4.0), 0.11, 0.3);
    let p_width = Variation::new(|t| bump(t, -45.0, 10.0) * (t + 45.0) / 10.0, 0.34, 0.6);
    let alignment = Variation::new(|_| 1.0, 0.23, 0.0);
    [pr_interval, qrs_width, qt_interval, t_lean, s_time, q_time, p_width, alignment]
}

/// The parts that a blend mixes separately: P, QRS and T.
const WAVES: [fn(f32) -> f32; 3] =
    [|t| 1.0 - rise(t, -18.0, 2.0), |t| rise(t, -18.0, 2.0) - rise(t, 22.0, 4.0), |t| rise(t, 22.0, 4.0)];

pub fn tabulate(shape: impl Fn(f32) -> f32) -> Waveform {
    std::array::from_fn(|index| shape(index as f32 - R_INDEX as f32))
}

/// At rest a beat lengthens as this power of RR.
const QT_EXPONENT: f32 = 0.45;

/// The beat at another RR interval.
pub fn at_rate(beat: &Waveform, from_s: f32, to_s: f32) -> Waveform {
    let stretch = (from_s / to_s).powf(QT_EXPONENT);
    let mut times = tabulate(|t| stretched(t, stretch));
    read_at(beat, &mut times);
    times
}

/// A made-up chest lead, as no real one is among the training data: a small or inverted P wave, a deep S wave, and a
/// T wave of either sign that may be tall.
pub fn on_the_chest(beat: &Waveform, random: &mut Random) -> Waveform {
    let (_, height) = extremes(beat);
    let p_gain = random.uniform(-0.8, 0.8);
    let qrs_gain = random.uniform(0.1, 1.0);
    let t_gain = random.uniform(-1.0, 2.5);
    let s_depth = random.uniform(0.6, 1.6) * height;
    let s_time = random.uniform(6.0, 10.0);
    let s_width = random.uniform(3.0, 6.0);

    let [p_wave, qrs_complex, t_wave] = WAVES;
    let gain = tabulate(|t| p_gain * p_wave(t) + qrs_gain * qrs_complex(t) + t_gain * t_wave(t));
    let s_wave = tabulate(|t| bump(t, s_time, s_width));
    std::array::from_fn(|index| gain[index] * beat[index] - s_depth * s_wave[index])
}

/// A change to each sample of a beat.
#[derive(Clone, Copy)]
pub struct BeatWarp {
    log_gain: Waveform,
    /// In samples.
    shift: Waveform,
}

impl BeatWarp {
    const NONE: Self = Self { log_gain: [0.0; LENGTH], shift: [0.0; LENGTH] };

    /// `stretch` is as for [`stretched`].
    pub fn apply(&self, beat: &Waveform, stretch: f32) -> Waveform {
        let mut times = tabulate(|t| t);
        for (time, shift) in times.iter_mut().zip(&self.shift) {
            *time = stretched(*time + shift, stretch);
        }
        let mut warped = times;
        read_at(beat, &mut warped);
        for (value, &log_gain) in warped.iter_mut().zip(&self.log_gain) {
            *value *= exp(log_gain);
        }
        warped
    }
}

/// The ways in which waves vary, tabulated once.
pub struct Waves {
    gains: [Variation; 8],
    shifts: [Variation; 8],
    parts: [Waveform; 3],
}

impl Waves {
    pub fn new() -> Self {
        Self { gains: gain_variations(), shifts: shift_variations(), parts: WAVES.map(tabulate) }
    }

    /// What makes a new person of a recorded one.
    pub fn person(&self, random: &mut Random) -> BeatWarp {
        self.varied(BeatWarp::NONE, |variation| variation.between_people, random)
    }

    /// That person on a day that is `scale` times as unusual as most.
    pub fn day(&self, person: BeatWarp, scale: f32, random: &mut Random) -> BeatWarp {
        self.varied(person, |variation| scale * variation.between_days, random)
    }

    fn varied(&self, mut warp: BeatWarp, spread: impl Fn(&Variation) -> f32, random: &mut Random) -> BeatWarp {
        for variation in &self.gains {
            add_scaled(&mut warp.log_gain, spread(variation) * random.normal(), &variation.shape);
        }
        for variation in &self.shifts {
            add_scaled(&mut warp.shift, spread(variation) * random.normal(), &variation.shape);
        }
        warp
    }

    /// For each sample, the share that a blend takes from its second beat.
    pub fn blend(&self, random: &mut Random) -> Waveform {
        let mut shares = [0.0; LENGTH];
        for part in &self.parts {
            add_scaled(&mut shares, random.uniform(0.0, 1.0), part);
        }
        shares
    }
}
