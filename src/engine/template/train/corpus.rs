//! Recordings reduced to the mean beats that training needs.

use std::ops::Range;

use crate::{
    Recording,
    engine::template::{
        beat::{R_INDEX, Waveform, cut, places, weighted_mean, weights},
        features::pq_level,
    },
    random::Random,
    signal::{
        Analysis, Filter, RATE_HZ, analyse, resample,
        vector::{dot, extremes, slope, to_unit_length},
    },
};

/// A mean beat with its PQ segment at zero, so that gains act on the waves alone.
pub struct Leads {
    /// Lead I, at unit length.
    along: Waveform,
    /// The lead at right angles to it, where lead II was recorded too.
    across: Option<Box<Waveform>>,
}

impl Leads {
    /// The mean of a run of beats. Lead I decides how much each counts.
    fn mean_of(along: &[Vec<f32>], across: Option<&[Vec<f32>]>, run: Range<usize>) -> Self {
        let weights = weights(&along[run.clone()]);
        let levelled_mean = |beats: &[Vec<f32>]| -> Waveform {
            let beat = weighted_mean(&beats[run.clone()], &weights);
            let level = pq_level(&beat);
            std::array::from_fn(|index| beat[index] - level)
        };
        let mut along = levelled_mean(along);
        let length = to_unit_length(&mut along);
        let across = across.map(|beats| levelled_mean(beats).map(|value| value / length));
        Self { along, across: across.map(Box::new) }
    }

    /// Lead I as it would be with the heart's axis turned by an angle, if that is known.
    pub fn turned(&self, radians: f32) -> Waveform {
        let Some(across) = &self.across else { return self.along };
        let (sin, cos) = radians.sin_cos();
        let mut beat: Waveform = std::array::from_fn(|index| cos * self.along[index] + sin * across[index]);
        to_unit_length(&mut beat);
        beat
    }
}

/// One recording.
pub struct TrainingRecording {
    pub(super) rr_s: f32,
    pub(super) whole: Leads,
    /// For each half: the mean of its beats and, if there are many, of a short run. The halves share no noise.
    pub(super) halves: [Vec<Leads>; 2],
    /// Whether the halves are long and alike enough to stand for two recordings of one person.
    pub(super) is_steady: bool,
}

impl TrainingRecording {
    const SHORT_RUN: usize = 4;
    const STEADY_BEATS: usize = 6;
    const STEADY_RR_S: Range<f32> = 0.33..1.7;
    const STEADY_AGREEMENT: f32 = 0.88;

    /// From lead I alone, which the signal chain turns upright. `None` if the quality gate refuses it.
    pub fn new(recording: &Recording) -> Option<Self> {
        let analysis = analyse(recording).ok()?;
        Some(Self::of(&analysis, &analysis.filtered, None))
    }

    /// From leads I and II of a clinical record, which are the right way up as they are.
    pub fn of_two_leads(one: &Recording, two: &Recording) -> Option<Self> {
        let analysis = analyse(one).ok()?;
        let [along, two] = [one, two].map(|lead| {
            let stretch = lead.excerpt(analysis.stretch_s.clone());
            Filter::cleaning().zero_phase(&resample(stretch.samples(), lead.rate_hz(), RATE_HZ))
        });
        // Lead II lies 60 degrees from lead I.
        let across: Vec<f32> = along.iter().zip(two).map(|(one, two)| (2.0 * two - one) / 3f32.sqrt()).collect();
        Some(Self::of(&analysis, &along, Some(&across)))
    }

    fn of(analysis: &Analysis, along: &[f32], across: Option<&[f32]>) -> Self {
        let places = places(analysis);
        let along = cut(along, &places);
        let across = across.map(|across| cut(across, &places));
        let mean_of = |run: Range<usize>| Leads::mean_of(&along, across.as_deref(), run);

        let count = places.len();
        let halves = [0..count / 2, count / 2..count].map(|half| {
            let mut means = vec![mean_of(half.clone())];
            if half.len() > Self::SHORT_RUN + 2 {
                means.push(mean_of(half.start..half.start + Self::SHORT_RUN));
            }
            means
        });
        let agreement = dot(&halves[0][0].along, &halves[1][0].along);
        let is_steady = count >= Self::STEADY_BEATS
            && Self::STEADY_RR_S.contains(&analysis.rr_s)
            && agreement > Self::STEADY_AGREEMENT;
        Self { rr_s: analysis.rr_s, whole: mean_of(0..count), halves, is_steady }
    }

    /// The mean beat of the whole recording, as it was recorded.
    pub(super) fn lead_one(&self) -> Waveform {
        self.whole.turned(0.0)
    }

    /// Turns a single lead over if its QRS complex then fits `other` clearly better.
    fn agree_with(&mut self, other: &Waveform) {
        const REACH: usize = 25;
        const LARGEST_LAG: usize = 12;
        const CLEARLY: f32 = 1.15;
        let own_slopes = slope(&self.whole.along);
        let other_slopes = slope(other);
        let near_r = &own_slopes[R_INDEX - REACH - LARGEST_LAG..R_INDEX + REACH + LARGEST_LAG];
        let other_qrs = &other_slopes[R_INDEX - REACH..R_INDEX + REACH];
        let fit_at_each_lag: Vec<f32> = near_r.windows(other_qrs.len()).map(|qrs| dot(qrs, other_qrs)).collect();
        let (worst, best) = extremes(&fit_at_each_lag);

        let is_single_lead = self.whole.across.is_none();
        let fits_better_turned_over = -worst > CLEARLY * best;
        if is_single_lead && fits_better_turned_over {
            for leads in self.halves.iter_mut().flatten().chain([&mut self.whole]) {
                leads.along = leads.along.map(|value| -value);
            }
        }
    }
}

/// Someone recorded at one visit or more.
pub struct Subject {
    pub name: String,
    /// Whether they belong to a small group whose beats are much alike, and so must be met more often.
    pub is_unusual: bool,
    /// None is empty, and the first is the earliest.
    pub(super) visits: Vec<Vec<TrainingRecording>>,
}

impl Subject {
    /// `None` if there is no recording.
    pub fn new(name: &str, visits: impl IntoIterator<Item = Vec<TrainingRecording>>) -> Option<Self> {
        let mut visits: Vec<_> = visits.into_iter().filter(|recordings| !recordings.is_empty()).collect();
        let first = visits.first()?[0].whole.along;
        for recording in visits.iter_mut().flatten() {
            recording.agree_with(&first);
        }
        Some(Self { name: name.to_owned(), is_unusual: false, visits })
    }

    pub(super) fn first_recording(&self) -> &TrainingRecording {
        &self.visits[0][0]
    }

    /// Each visit is as likely, however many recordings it has.
    pub(super) fn any_recording(&self, random: &mut Random) -> &TrainingRecording {
        let visit = random.pick(&self.visits);
        random.pick(visit)
    }
}
