//! The family of front ends that the model learns from: amplifiers, converters and what sketches do to samples.

use std::{
    f32::consts::{PI, TAU},
    ops::RangeInclusive,
};

use crate::{
    random::Random,
    recording::MIN_RATE_HZ,
    signal::{
        Filter, RATE_HZ,
        front_end::{Average, FrontEnd, Stage, Window},
    },
};

/// What is wrong with a front end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    LowCut,
    HighCut,
    NarrowBand,
    ResonantBand,
    SincBand,
    MovingAverage,
    ExponentialAverage,
    MovingMedian,
    Levelling,
    Difference,
    Clipping,
    Compression,
    DeadBand,
    Rectifying,
    SlopeLimit,
    CoarseSteps,
    HeldSamples,
    SlowRate,
}

/// Front ends take these in turn, so that even a few of them cover every kind. The common kinds come twice.
const FLAWS: [Flaw; 23] = {
    use Flaw::*;
    [
        NarrowBand,
        MovingAverage,
        Clipping,
        HighCut,
        LowCut,
        ExponentialAverage,
        MovingMedian,
        ResonantBand,
        Levelling,
        SlowRate,
        SincBand,
        Compression,
        Difference,
        DeadBand,
        Rectifying,
        SlopeLimit,
        CoarseSteps,
        HeldSamples,
        NarrowBand,
        MovingAverage,
        Clipping,
        HighCut,
        LowCut,
    ]
};
/// One front end in so many has no flaw.
const GOOD_EVERY: usize = 3;
/// The share of flawed front ends that have a second flaw.
const SECOND_FLAW_CHANCE: f32 = 0.3;
const ZERO_PHASE_CHANCE: f32 = 0.25;

/// A random front end, and its flaws. Its number decides the first of them.
pub fn draw(number: usize, random: &mut Random) -> (FrontEnd, Vec<Flaw>) {
    let mut flaws = Vec::new();
    if !number.is_multiple_of(GOOD_EVERY) {
        flaws.push(FLAWS[number % FLAWS.len()]);
        if random.chance(SECOND_FLAW_CHANCE) {
            flaws.push(*random.pick(&FLAWS));
        }
    }
    let mut front_end = good_amplifier(random);
    for flaw in &flaws {
        front_end = flaw.added_to(front_end, random);
    }
    (front_end, flaws)
}

fn good_amplifier(random: &mut Random) -> FrontEnd {
    let high_pass = Filter::high_pass(between(0.05..=0.8, random), 1 + random.below(2));
    let low_pass = Filter::low_pass(between(36.0..=130.0, random), 1 + random.below(3));
    FrontEnd::new(vec![Stage::Filter(high_pass), Stage::Filter(low_pass)])
}

impl Flaw {
    /// Whether it cuts off peaks, which less gain would mend.
    pub fn is_overdrive(self) -> bool {
        matches!(self, Self::Clipping | Self::Compression)
    }

    fn added_to(self, front_end: FrontEnd, random: &mut Random) -> FrontEnd {
        let filtering = if random.chance(ZERO_PHASE_CHANCE) { Stage::ZeroPhase } else { Stage::Filter };
        let low_cut = |random: &mut Random| Filter::high_pass(between(1.0..=12.0, random), 1 + random.below(4));
        let high_cut = |random: &mut Random| Filter::low_pass(between(9.0..=35.0, random), 1 + random.below(5));
        let band_hz = |random: &mut Random| between(1.5..=10.0, random)..between(12.0..=38.0, random);
        let once_or_twice = |stage: Stage, random: &mut Random| {
            let once = front_end.clone().then(stage.clone());
            if random.chance(0.25) { once.then(stage) } else { once }
        };
        let stage = match self {
            Self::LowCut => filtering(low_cut(random)),
            Self::HighCut => filtering(high_cut(random)),
            Self::NarrowBand => return front_end.then(filtering(low_cut(random))).then(filtering(high_cut(random))),
            Self::ResonantBand => filtering(Filter::resonant(band_hz(random), between(0.5..=1.6, random))),
            Self::SincBand => Stage::Convolve(windowed_sinc(band_hz(random), samples(0.06..=0.4, random))),
            Self::MovingAverage => {
                return once_or_twice(Stage::Smooth(Average::Mean, window(0.012..=0.065, random)), random);
            }
            Self::ExponentialAverage => {
                return once_or_twice(Stage::Filter(Filter::low_pass(between(2.0..=25.0, random), 1)), random);
            }
            Self::MovingMedian => Stage::Smooth(Average::Median, window(0.015..=0.055, random)),
            Self::Levelling if random.chance(0.3) => Stage::Level(Average::Median, window(0.06..=0.25, random)),
            Self::Levelling => Stage::Level(Average::Mean, window(0.03..=0.5, random)),
            Self::Difference => {
                let between_the_two = vec![0.0; samples(0.004..=0.04, random) - 1];
                Stage::Convolve([&[1.0], between_the_two.as_slice(), &[-1.0]].concat())
            }
            Self::Clipping => {
                let above = random.uniform(0.35, 0.95);
                let below = if random.chance(0.5) { above } else { between(0.15..=2.0, random) as f32 };
                Stage::Clip { above, below }
            }
            Self::Compression => Stage::Compress { limit: between(0.25..=1.0, random) as f32 },
            Self::DeadBand => Stage::DeadBand { reach: between(0.03..=0.2, random) as f32 },
            Self::Rectifying => Stage::Rectify { power: if random.chance(0.5) { 1 } else { 2 } },
            Self::SlopeLimit => Stage::LimitSlope { step: between(0.05..=0.25, random) as f32 },
            Self::CoarseSteps => Stage::Quantise { step: between(0.08..=0.5, random) as f32 },
            Self::HeldSamples => Stage::Hold { samples: samples(0.01..=0.028, random) },
            Self::SlowRate => return FrontEnd { rate_hz: between(MIN_RATE_HZ..=100.0, random), ..front_end },
        };
        front_end.then(stage)
    }
}

/// The taps of a band-pass under a Hann window, `reach` of them to each side of the middle one.
fn windowed_sinc(pass_hz: std::ops::Range<f64>, reach: usize) -> Vec<f32> {
    let [low, high] = [pass_hz.start, pass_hz.end].map(|hz| TAU * (hz / RATE_HZ) as f32);
    let tap = |index: usize| {
        let offset = index as f32 - reach as f32;
        let ideal = if index == reach { high - low } else { ((high * offset).sin() - (low * offset).sin()) / offset };
        ideal * (1.0 + (PI * offset / reach as f32).cos())
    };
    (0..=2 * reach).map(tap).collect()
}

/// Evenly on a logarithmic scale.
fn between(range: RangeInclusive<f64>, random: &mut Random) -> f64 {
    range.start() * (range.end() / range.start()).powf(random.uniform(0.0, 1.0).into())
}

fn samples(length_s: RangeInclusive<f64>, random: &mut Random) -> usize {
    (between(length_s, random) * RATE_HZ).round() as usize
}

fn window(length_s: RangeInclusive<f64>, random: &mut Random) -> Window {
    Window { samples: samples(length_s, random), is_centred: random.chance(0.5) }
}
