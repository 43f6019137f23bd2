//! Training pairs: one person on two days.
//!
//! Most were really recorded on two days. For the rest a day's change is made up: the waves are rescaled and
//! shifted, the heart rate changes, and a real person's change is added. Larger changes that both days share, a
//! turn of the heart's axis, and blends of two recordings make new people.

use std::ops::Range;

use super::{
    corpus::{Subject, TrainingRecording},
    effort::{ANY_EFFORT, Effort, HARD_EFFORT, RESTING_RR_S},
    pools::{DayStart, Pool, Pools, Setting},
    sensor::{Noise, PassBand},
    waves::{BeatWarp, Waves, at_rate, on_the_chest},
};
use crate::{
    engine::template::{
        beat::Waveform,
        features::{Features, INPUTS, STANDARD_RR_S, features},
    },
    random::Random,
    signal::vector::{add_scaled, dot, median, to_unit_length},
};

/// How many of a batch's pairs come from each pool.
const PAIRS_BY_POOL: [(Pool, usize); 5] = [
    (Pool::FingerVisits, 72),
    (Pool::ClinicVisits, 190),
    (Pool::ClinicalHalves, 40),
    (Pool::HandHeldHalves, 150),
    (Pool::UnusualHalves, 60),
];
pub const PAIRS: usize = {
    let [(_, a), (_, b), (_, c), (_, d), (_, e)] = PAIRS_BY_POOL;
    a + b + c + d + e
};

/// Standard deviations of a day's change: the logarithm of RR, the share of a real person's change, the share of
/// the difference between two other people, and the high-pass corner.
const RR_CHANGE: f32 = 0.12;
const REAL_CHANGE: f32 = 0.5;
const SHAPE_CHANGE: f32 = 0.23;
const CONTACT_CHANGE_HZ: f32 = 0.3;
/// The spread of the logarithm of how eventful a day is.
const EVENTFULNESS: f32 = 0.4;
/// A real second day has changed already, so this share of the made-up change is enough.
const SHARE_ON_A_REAL_DAY: f32 = 0.5;
const POSSIBLE_RR_S: Range<f32> = 0.36..1.6;
/// From day to day, a beat lengthens as a power of RR that lies in this range.
const DAY_EXPONENT: Range<f32> = 0.3..0.55;

/// The shares of pairs whose second day comes after effort, and whose both days do. Without the latter, two fast
/// hearts would never have to be told apart.
const EFFORT_ONCE: f32 = 0.25;
const EFFORT_TWICE: f32 = 0.1;
/// How much of a heart's answer to effort is its own, and how much the day's. Their squares add up to 1.
const OWN_ANSWER: f32 = 0.8;
const DAYS_ANSWER: f32 = 0.6;

/// The angle from lead I: from near lead II to lead III.
const OTHER_LEADS_RAD: Range<f32> = 0.95..2.1;
const CHEST_CHANCE: f32 = 0.35;

/// The effort behind one pair.
struct Exertion {
    on_day: [bool; 2],
    /// The share of the resting RR interval that is left.
    rr_share: f32,
    /// Draws how this heart answers to effort. Each day takes a copy, and so the same draws.
    own_answer: Random,
}

impl Exertion {
    fn random(random: &mut Random) -> Self {
        let draw = random.uniform(0.0, 1.0);
        let own_answer = random.fork();
        if draw < EFFORT_TWICE {
            return Self { on_day: [true, true], rr_share: random.within(HARD_EFFORT), own_answer };
        }
        let on_second_day = draw > 1.0 - EFFORT_ONCE;
        Self { on_day: [false, on_second_day], rr_share: random.within(ANY_EFFORT), own_answer }
    }
}

pub struct Sampler<'a> {
    pools: Pools<'a>,
    /// Each hand-held recording's beat at the standard heart rate.
    standard_beats: Vec<Waveform>,
    real_changes: Vec<Waveform>,
    waves: Waves,
    effort: Effort,
    noise: Noise,
}

impl<'a> Sampler<'a> {
    pub fn new(pools: Pools<'a>, random: &mut Random) -> Self {
        Self {
            standard_beats: pools.hand_held.iter().copied().map(standard_beat).collect(),
            real_changes: real_changes(&pools.finger_visitors),
            pools,
            waves: Waves::new(),
            effort: Effort::new(),
            noise: Noise::new(random),
        }
    }

    /// The features of everybody's first day, then of their second.
    pub fn batch(&self, random: &mut Random) -> Vec<Features> {
        // One amplifier for the whole batch, so that telling sensors apart earns nothing.
        let pass_band = PassBand::random(random);
        let mut batch = vec![[0.0; INPUTS]; 2 * PAIRS];
        let pool_of_each = PAIRS_BY_POOL.into_iter().flat_map(|(pool, pairs)| std::iter::repeat_n(pool, pairs));
        for (pair, pool) in pool_of_each.enumerate() {
            let starts = self.pools.two_days(pool, &self.waves, random);
            let person = self.waves.person(random);
            let exertion = Exertion::random(random);
            for (day, start) in starts.iter().enumerate() {
                let (mut beat, mut rr_s) = self.on_some_day(start, person, random);
                if exertion.on_day[day] && rr_s > RESTING_RR_S {
                    (beat, rr_s) = self.exerted(&beat, rr_s, &exertion, random);
                }
                batch[day * PAIRS + pair] = self.recorded(beat, rr_s, &pass_band, random);
            }
        }
        batch
    }

    /// Somebody's lead I on some sensor or, if `elsewhere`, another limb lead or a made-up chest lead.
    pub fn placed(&self, elsewhere: bool, random: &mut Random) -> Features {
        let is_on_chest = elsewhere && random.chance(CHEST_CHANCE);
        let is_other_limb_lead = elsewhere && !is_on_chest;
        let any_setting = *random.pick(&[Setting::Clinic, Setting::HandHeld, Setting::FingerSensor]);
        // Only the clinic recorded the second lead that a turn needs.
        let setting = if is_other_limb_lead { Setting::Clinic } else { any_setting };
        let recording = self.pools.any_recording(setting, random);
        let turn_rad = if is_other_limb_lead { random.within(OTHER_LEADS_RAD) } else { 0.0 };

        let mut start = DayStart { beat: recording.whole.turned(turn_rad), rr_s: recording.rr_s, is_real_day: true };
        if is_on_chest {
            start.beat = on_the_chest(&start.beat, random);
        }
        let person = self.waves.person(random);
        let (beat, rr_s) = self.on_some_day(&start, person, random);
        let pass_band = PassBand::random(random);
        self.recorded(beat, rr_s, &pass_band, random)
    }

    /// The beat with a day's change, and that day's RR interval.
    fn on_some_day(&self, start: &DayStart, person: BeatWarp, random: &mut Random) -> (Waveform, f32) {
        let mut eventfulness = (EVENTFULNESS * random.normal()).exp();
        if start.is_real_day {
            eventfulness *= SHARE_ON_A_REAL_DAY;
        }
        let rr_change = (RR_CHANGE * random.normal()).exp();
        let rr_s = (start.rr_s * rr_change).clamp(POSSIBLE_RR_S.start, POSSIBLE_RR_S.end);
        let stretch = (start.rr_s / rr_s).powf(random.within(DAY_EXPONENT));
        let mut beat = self.waves.day(person, eventfulness, random).apply(&start.beat, stretch);

        // A little of the difference between two other people.
        let share = SHAPE_CHANGE * eventfulness * random.normal();
        let one = random.pick(&self.standard_beats);
        let other = random.pick(&self.standard_beats);
        add_scaled(&mut beat, share, one);
        add_scaled(&mut beat, -share, other);
        if !start.is_real_day {
            let share = REAL_CHANGE * random.normal();
            let change = random.pick(&self.real_changes);
            add_scaled(&mut beat, share, change);
        }
        (beat, rr_s)
    }

    fn exerted(&self, beat: &Waveform, rr_s: f32, exertion: &Exertion, random: &mut Random) -> (Waveform, f32) {
        let rr_share = exertion.rr_share * random.uniform(0.9, 1.1);
        let mut own_answer = exertion.own_answer.clone();
        let answer = || OWN_ANSWER * own_answer.normal() + DAYS_ANSWER * random.normal();
        self.effort.apply(beat, rr_s, rr_share, answer)
    }

    fn recorded(&self, mut beat: Waveform, rr_s: f32, pass_band: &PassBand, random: &mut Random) -> Features {
        pass_band.record(&mut beat, CONTACT_CHANGE_HZ * random.normal());
        to_unit_length(&mut beat);
        self.noise.add(&mut beat, random);
        features(&beat, rr_s)
    }
}

fn standard_beat(recording: &TrainingRecording) -> Waveform {
    at_rate(&recording.lead_one(), recording.rr_s, STANDARD_RR_S)
}

/// The differences between each person's visits. The largest are cut down: some are another person under one name.
fn real_changes(people: &[&Subject]) -> Vec<Waveform> {
    let mut changes = Vec::new();
    for visits in people.iter().map(|person| &person.visits) {
        for (index, visit) in visits.iter().enumerate() {
            for other in visits[..index].iter().chain(&visits[index + 1..]) {
                let mut change = standard_beat(&visit[0]);
                add_scaled(&mut change, -1.0, &standard_beat(&other[other.len() - 1]));
                changes.push(change);
            }
        }
    }
    let length = |change: &Waveform| dot(change, change).sqrt();
    let longest = 1.5 * median(changes.iter().map(length));
    for change in &mut changes {
        let scale = (longest / length(change)).min(1.0);
        *change = change.map(|value| value * scale);
    }
    changes
}
