//! The charts of an outcome's scores.

use crate::{
    lab::{
        metrics::Curve,
        report::{Cell, Chart, Drawing, Series},
        runner::ChainOutcome,
    },
    signal::vector::extremes,
};

/// A curve is thinned to about this many points.
const POINTS: usize = 400;
const BINS: usize = 25;
/// A confusion matrix is cut to this many people, the most confused.
const PEOPLE: usize = 120;

/// ROC and DET curves, gathered one outcome at a time.
#[derive(Default)]
pub struct Tradeoffs {
    roc: Vec<Series>,
    det: Vec<Series>,
    areas: Vec<String>,
    equal_errors: Vec<String>,
}

impl Tradeoffs {
    pub fn add(&mut self, name: &str, curve: &Curve) {
        if curve.eer().is_nan() {
            return;
        }
        let corners = curve.corners();
        let thinned = corners.iter().step_by(corners.len().div_ceil(POINTS)).chain(corners.last()).rev();
        let errors: Vec<[f32; 2]> = thinned.map(|rates| [100.0 * rates.fmr as f32, 100.0 * rates.frr as f32]).collect();
        self.roc.push(Series::measured(name, errors.iter().map(|&[far, frr]| [far, 100.0 - frr]).collect()));
        // No error has no place on a logarithmic axis, so it is drawn as half of one.
        let least = [curve.impostor(), curve.genuine()].map(|scores| 50.0 / scores.len() as f32);
        self.det.push(Series::measured(
            name,
            errors.iter().map(|[far, frr]| [far.max(least[0]), frr.max(least[1])]).collect(),
        ));
        self.areas.push(format!("{name} {:.4}", curve.auc()));
        self.equal_errors.push(format!("{name} {}%", Cell::percent(curve.eer()).text));
    }

    pub fn charts(self) -> Vec<Chart> {
        if self.roc.is_empty() {
            return Vec::new();
        }
        let areas = format!("Area under the curve: {}.", self.areas.join(", "));
        let equal_errors = format!("Equal error rate: {}.", self.equal_errors.join(", "));
        vec![
            Chart::new("ROC", areas, ["False accepts (%)", "Genuine accepts (%)"], Drawing::Lines(self.roc)),
            Chart::new("DET", equal_errors, ["False accepts (%)", "False rejects (%)"], Drawing::LogLines(self.det)),
        ]
    }
}

pub fn scores(title: &str, unit: &str, curve: &Curve) -> Chart {
    let refused = curve.genuine().partition_point(|score| score.is_infinite());
    let kinds = [("Genuine", &curve.genuine()[refused..]), ("Impostor", curve.impostor())];
    let ends: Vec<f32> =
        kinds.iter().flat_map(|(_, scores)| [scores.first(), scores.last()]).flatten().copied().collect();
    let (low, high) = if ends.is_empty() { (0.0, 1.0) } else { extremes(&ends) };
    let width = (high - low).max(1e-3) / BINS as f32;
    let series = kinds.map(|(name, scores)| {
        let mut counts = [0usize; BINS];
        scores.iter().for_each(|score| counts[(((score - low) / width) as usize).min(BINS - 1)] += 1);
        let bar =
            |bin: usize| [low + (bin as f32 + 0.5) * width, 100.0 * counts[bin] as f32 / scores.len().max(1) as f32];
        Series::measured(name, (0..BINS).map(bar).collect())
    });
    let [genuine, impostor] = kinds.map(|(_, scores)| {
        format!("{} with a median of {:.2}", scores.len(), scores.get(scores.len() / 2).unwrap_or(&0.0))
    });
    let summary = format!("Genuine scores: {genuine}. Impostor scores: {impostor}.");
    Chart::new(title, summary, [unit, "Attempts (%)"], Drawing::Histogram(series.to_vec()))
}

/// Each row shows where one person's probes went, in percent.
pub fn confusion(title: &str, outcome: &ChainOutcome) -> Chart {
    let confusion = outcome.trials.confusion();
    let (mut probed, mut confused) = (vec![0; outcome.people.len()], vec![0; outcome.people.len()]);
    for (truth, named, count) in confusion.cells() {
        probed[truth] += count;
        if named != Some(truth) {
            named.into_iter().chain([truth]).for_each(|person| confused[person] += count);
        }
    }
    let mut shown: Vec<usize> = (0..probed.len()).filter(|&person| probed[person] + confused[person] > 0).collect();
    shown.sort_by_key(|&person| usize::MAX - confused[person]);
    let part =
        if shown.len() > PEOPLE { format!(" The {PEOPLE} most confused people are shown.") } else { String::new() };
    shown.truncate(PEOPLE);
    // Shorter names first, so that "user2" comes before "user10".
    shown.sort_by_key(|&person| (outcome.people[person].len(), person));

    let mut values = vec![0.0; shown.len() * shown.len()];
    for (truth, named, count) in confusion.cells() {
        let place = |person| shown.iter().position(|&other| other == person);
        if let Some((row, column)) = place(truth).zip(named.and_then(place)) {
            values[row * shown.len() + column] = 100.0 * count as f32 / probed[truth] as f32;
        }
    }
    let names: Vec<String> = shown.iter().map(|&person| outcome.people[person].to_owned()).collect();
    let accuracy = confusion.accuracy();
    let summary = format!("{} of {} probes went to the right person.{part}", accuracy.hits, accuracy.of);
    Chart::new(title, summary, ["Taken for", "Person"], Drawing::Grid { columns: names.clone(), rows: names, values })
}
