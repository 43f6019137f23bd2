//! From a probe and the enrolled to scores: a distance, what makes strangers likely at that distance, and the
//! calibration that turns both into a false-match rate.

use super::{
    calibration::Trial,
    model::Model,
    score::Score,
    stored::Encoded,
    vector::{DIMENSIONS, Vector, best_cosine, vector_of},
};
use crate::signal::vector::{add_scaled, dot, mean, to_unit_length};

/// Added to every distance, so that identical vectors are not infinitely close.
const LEAST_DISTANCE: f32 = 0.025;
/// A little under the mean distance between strangers, so that an ordinary household changes nothing.
const USUAL_DISTANCE: f32 = 0.8;
/// Hearts grow alike above this rate.
const RESTING_BPM: f32 = 80.0;
/// The gap between two heart rates is the logarithm of their ratio. Up to this it is a day's ordinary change.
const ORDINARY_RATE_GAP: f32 = 0.3;
/// The largest that was calibrated on.
const WIDEST_RATE_GAP: f32 = 0.7;

/// What is compared of one recording, or of the mean of a person's.
#[derive(Clone, Debug)]
pub struct Embedding {
    /// The vector and, if it is in doubt which way up the beat is, the vector of the other way up.
    readings: Vec<Vector>,
    /// The distance that noise and too few beats are expected to put between it and its true self.
    noise: f32,
    /// See [`Cohort::commonness`](super::cohort::Cohort::commonness).
    commonness: f32,
    /// See [`blur`](super::blur).
    blur: f32,
    /// The logarithm of the heart rate, as a share of [`RESTING_BPM`].
    pace: f32,
}

impl Embedding {
    pub fn new(encoded: &Encoded, noise: f32, rr_s: f32) -> Self {
        let readings = encoded.codes.iter().map(vector_of).collect();
        Self {
            readings,
            noise,
            commonness: encoded.commonness,
            blur: encoded.blur,
            pace: (60.0 / rr_s / RESTING_BPM).ln(),
        }
    }

    /// The cosine distance, but no less than their mean noise: a noisy or short recording cannot show that it is very
    /// close.
    fn distance(&self, other: &Self) -> f32 {
        let cosine_distance = 1.0 - best_cosine(&self.readings, &other.readings);
        let mean_noise = self.noise.midpoint(other.noise);
        cosine_distance.max(mean_noise) + LEAST_DISTANCE
    }

    /// The reading that is the same way up as `guide`.
    fn reading_like(&self, guide: &Vector) -> &Vector {
        let readings = self.readings.iter();
        readings.max_by(|a, b| dot(*a, guide).total_cmp(&dot(*b, guide))).expect("there are one or two")
    }

    /// The mean of some recordings, of which there is at least one.
    fn centre_of(recordings: &[Self]) -> Self {
        // A recording with one reading is sure which way is up, and then so is the centre.
        let surest = recordings.iter().min_by_key(|recording| recording.readings.len());
        let guides = surest.map_or(&[][..], |recording| &recording.readings);
        let mean_of = |part: fn(&Self) -> f32| mean(&recordings.iter().map(part).collect::<Vec<_>>());
        Self {
            readings: guides.iter().map(|guide| mean_reading(recordings, guide)).collect(),
            // Noise averages out.
            noise: mean_of(|recording| recording.noise) / recordings.len() as f32,
            commonness: mean_of(|recording| recording.commonness),
            blur: mean_of(|recording| recording.blur),
            pace: mean_of(|recording| recording.pace),
        }
    }
}

/// The mean of the recordings' vectors, each the same way up as `guide`.
fn mean_reading(recordings: &[Embedding], guide: &Vector) -> Vector {
    let mut total = [0.0; DIMENSIONS];
    for recording in recordings {
        add_scaled(&mut total, 1.0, recording.reading_like(guide));
    }
    to_unit_length(&mut total);
    total
}

/// What a probe is compared with: one person's recordings, of which there is at least one.
#[derive(Clone, Debug)]
pub struct Reference {
    centre: Embedding,
    recordings: Vec<Embedding>,
}

impl Reference {
    pub fn new(recordings: Vec<Embedding>) -> Self {
        Self { centre: Embedding::centre_of(&recordings), recordings }
    }

    /// The centre is steadier and the nearest recording knows the day's posture, so both count.
    pub fn trial(&self, probe: &Embedding) -> Trial {
        let (nearest, to_nearest) = self.nearest(probe);
        let to_centre = self.centre.distance(probe);

        let commonness = probe.commonness + self.centre.commonness;
        let both_fast = probe.pace.min(nearest.pace).max(0.0);
        let rate_gap = (probe.pace - nearest.pace).abs();
        let unusual_rate_gap = rate_gap.clamp(ORDINARY_RATE_GAP, WIDEST_RATE_GAP) - ORDINARY_RATE_GAP;
        let many_recordings = (self.recordings.len() as f32).ln();

        let enrolled_blur = nearest.blur.midpoint(self.centre.blur);
        Trial {
            distance: (to_nearest * to_centre).sqrt(),
            terms: [commonness, both_fast, unusual_rate_gap, many_recordings],
            blur: probe.blur.midpoint(enrolled_blur),
        }
    }

    /// The recording that is nearest to the probe, and its distance.
    fn nearest(&self, probe: &Embedding) -> (&Embedding, f32) {
        let distances = self.recordings.iter().map(|recording| (recording, recording.distance(probe)));
        distances.min_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or((&self.centre, f32::MAX))
    }
}

/// A probe's score against each enrolled person.
///
/// A sensor or a family can make everybody alike, and two things show it. If the others enrolled all lie nearer to
/// the probe than is usual, a person's distance is stretched by as much. If the beats are blurred, each score asks for
/// more. Both may have one cause, so they are not added: the lower score counts. Neither ever raises one.
pub fn scores(model: &Model, enrolled: &[Reference], probe: &Embedding) -> Vec<Score> {
    let trials: Vec<Trial> = enrolled.iter().map(|person| person.trial(probe)).collect();
    let total_distance: f64 = trials.iter().map(|trial| f64::from(trial.distance)).sum();
    let mut scores = Vec::with_capacity(trials.len());
    for trial in &trials {
        let total_to_others = (total_distance - f64::from(trial.distance)) as f32;
        // The usual distance takes this person's own place in the mean.
        let mean_to_others = (total_to_others + USUAL_DISTANCE) / trials.len() as f32;
        let in_household = score_in_household(model, trial, mean_to_others);
        scores.push(match score_on_blurred_sensor(model, trial) {
            Some(on_sensor) if on_sensor < in_household => on_sensor,
            _ => in_household,
        });
    }
    scores
}

fn score_in_household(model: &Model, trial: &Trial, mean_distance_to_others: f32) -> Score {
    let stretch = (USUAL_DISTANCE / mean_distance_to_others).max(1.0);
    model.calibration.score(&Trial { distance: trial.distance * stretch, ..*trial })
}

/// `None` if the beats are not blurred.
fn score_on_blurred_sensor(model: &Model, trial: &Trial) -> Option<Score> {
    let allowance = model.gauge.limits.allowance(trial.blur);
    (allowance != 0.0).then(|| model.calibration.with_allowance(allowance).score(trial))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_two_fast_hearts_count_as_fast_and_only_a_wide_gap_in_rate_counts_up_to_its_limit() {
        let encoded = Encoded { codes: vec![[1; DIMENSIONS]], commonness: 0.0, blur: 0.0 };
        let at = |bpm: f32| Embedding::new(&encoded, 0.0, 60.0 / bpm);
        let table = [
            (60.0, 70.0, [0.0, 0.0]),
            (120.0, 130.0, [0.405, 0.0]),
            (75.0, 125.0, [0.0, 0.211]),
            (180.0, 50.0, [0.0, 0.4]),
        ];
        for (enrolled_bpm, probe_bpm, [fast, gap]) in table {
            let terms = Reference::new(vec![at(enrolled_bpm)]).trial(&at(probe_bpm)).terms;
            assert!((terms[1] - fast).abs() < 1e-3 && (terms[2] - gap).abs() < 1e-3, "{terms:?}");
        }
    }
}
