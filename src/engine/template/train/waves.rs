//! Smooth changes to the waves of a beat: those between two days, and the larger ones between two people.

use crate::{
    engine::template::{
        beat::{Curve, LENGTH, R_INDEX, read_at},
        features::stretched,
    },
    learn::exp,
    random::Random,
    signal::vector::{add_scaled, extremes},
};

/// A smooth change to part of a beat: its shape over time in samples after R, its standard deviation between
/// days, and between people.
type Change = (fn(f32) -> f32, f32, f32);

pub fn bump(t: f32, centre: f32, width: f32) -> f32 {
    (-0.5 * ((t - centre) / width).powi(2)).exp()
}

pub fn rise(t: f32, centre: f32, width: f32) -> f32 {
    1.0 / (1.0 + ((centre - t) / width).exp())
}

/// Changes to the logarithm of the gain: P, Q, R, S, J, all of T, its start, its end.
const GAINS: [Change; 8] = [
    (|t| 1.0 - rise(t, -18.0, 2.0), 0.14, 0.18),
    (|t| bump(t, -9.0, 3.5), 0.092, 0.14),
    (|t| bump(t, 0.0, 4.0), 0.057, 0.14),
    (|t| bump(t, 8.0, 4.0), 0.11, 0.18),
    (|t| bump(t, 16.0, 5.0), 0.092, 0.14),
    (|t| rise(t, 22.0, 4.0), 0.15, 0.18),
    (|t| bump(t, 45.0, 14.0), 0.092, 0.11),
    (|t| bump(t, 80.0, 14.0), 0.069, 0.072),
];
/// Shifts in samples: PR, QRS width, QT, T's lean, S, Q, P's width, alignment.
const SHIFTS: [Change; 8] = [
    (|t| 1.0 - rise(t, -22.0, 3.0), 1.1, 2.2),
    (|t| (t / 12.0).clamp(-1.0, 1.0) * bump(t, 0.0, 30.0), 0.14, 0.42),
    (|t| ((t - 15.0) / 50.0).clamp(0.0, 1.3), 2.3, 2.2),
    (|t| bump(t, 45.0, 16.0), 0.8, 1.1),
    (|t| bump(t, 7.0, 4.0), 0.11, 0.3),
    (|t| bump(t, -7.0, 4.0), 0.11, 0.3),
    (|t| bump(t, -45.0, 10.0) * (t + 45.0) / 10.0, 0.34, 0.6),
    (|_| 1.0, 0.23, 0.0),
];
/// The parts that a blend mixes separately: P, QRS and T.
const WAVES: [fn(f32) -> f32; 3] =
    [|t| 1.0 - rise(t, -18.0, 2.0), |t| rise(t, -18.0, 2.0) - rise(t, 22.0, 4.0), |t| rise(t, 22.0, 4.0)];

pub fn tabulate(shape: impl Fn(f32) -> f32) -> Curve {
    std::array::from_fn(|index| shape(index as f32 - R_INDEX as f32))
}

/// At rest a beat lengthens as this power of RR.
const QT_EXPONENT: f32 = 0.45;

/// The beat at another RR interval.
pub fn at_rate(beat: &Curve, from_s: f32, to_s: f32) -> Curve {
    let stretch = (from_s / to_s).powf(QT_EXPONENT);
    let mut times = tabulate(|t| stretched(t, stretch));
    read_at(beat, &mut times);
    times
}

/// A made-up chest lead, as no real one is among the training data: a small or inverted P wave, a deep S wave, and a
/// T wave of either sign that may be tall.
pub fn on_the_chest(beat: &Curve, random: &mut Random) -> Curve {
    let height = extremes(beat).1;
    let gains = [random.uniform(-0.8, 0.8), random.uniform(0.1, 1.0), random.uniform(-1.0, 2.5)];
    let (depth, at, width) = (random.uniform(0.6, 1.6), random.uniform(6.0, 10.0), random.uniform(3.0, 6.0));
    let (gain, s_wave) = (
        tabulate(|t| WAVES.iter().zip(gains).map(|(wave, gain)| gain * wave(t)).sum()),
        tabulate(|t| bump(t, at, width)),
    );
    std::array::from_fn(|index| gain[index] * beat[index] - depth * height * s_wave[index])
}

/// For each sample, the logarithm of its gain and its shift.
#[derive(Clone, Copy)]
pub struct Warp([Curve; 2]);

impl Warp {
    /// `stretch` is as for [`stretched`].
    pub fn apply(&self, beat: &Curve, stretch: f32) -> Curve {
        let [gain, shift] = &self.0;
        let mut warped = tabulate(|t| t);
        warped.iter_mut().zip(shift).for_each(|(t, shift)| *t = stretched(*t + shift, stretch));
        read_at(beat, &mut warped);
        warped.iter_mut().zip(gain).for_each(|(value, &gain)| *value *= exp(gain));
        warped
    }
}

/// The changes, tabulated.
pub struct Waves {
    /// Gains, then shifts, each with its standard deviations between days and between people.
    changes: [[(Curve, [f32; 2]); 8]; 2],
    parts: [Curve; 3],
}

impl Waves {
    pub fn new() -> Self {
        let changes = [GAINS, SHIFTS].map(|kind| kind.map(|(shape, days, people)| (tabulate(shape), [days, people])));
        Self { changes, parts: WAVES.map(tabulate) }
    }

    /// What makes a new person of a recorded one.
    pub fn person(&self, random: &mut Random) -> Warp {
        self.add(Warp([[0.0; LENGTH]; 2]), |[_, people]| people, random)
    }

    /// That person on a day that is `scale` times as unusual as most.
    pub fn day(&self, person: Warp, scale: f32, random: &mut Random) -> Warp {
        self.add(person, |[days, _]| scale * days, random)
    }

    fn add(&self, mut warp: Warp, spread: impl Fn([f32; 2]) -> f32, random: &mut Random) -> Warp {
        for (total, changes) in warp.0.iter_mut().zip(&self.changes) {
            changes.iter().for_each(|(curve, spreads)| add_scaled(total, spread(*spreads) * random.normal(), curve));
        }
        warp
    }

    /// For each sample, the share that a blend takes from its second beat.
    pub fn blend(&self, random: &mut Random) -> Curve {
        let mut shares = [0.0; LENGTH];
        self.parts.iter().for_each(|part| add_scaled(&mut shares, random.uniform(0.0, 1.0), part));
        shares
    }
}
