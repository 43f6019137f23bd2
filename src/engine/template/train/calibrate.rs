//! Fitting the calibration to groups of strangers.

use super::strangers::StrangerGroup;
use crate::{
    engine::template::calibration::{Calibration, KNOTS, TERMS},
    learn::{exp, minimise},
    signal::vector::dot,
};

/// The share of strangers at which the terms' weights make the groups alike. Rarer ones are too few to fit on.
const FITTED_RATE: f32 = 0.005;
/// The width, in closeness, over which the loss's corner is rounded.
const ROUNDING: f32 = 0.04;
/// In the fit, a group counts by its trials up to this many, and no more than so many are used.
const FULL_WEIGHT_TRIALS: usize = 20_000;
const MOST_TRIALS: usize = 100_000;
/// Fewer people have too few pairs to show a rate of 1 in 1,000. They count for the weights alone.
const FEWEST_PEOPLE: usize = 50;
/// From this score on, quantiles are read off a line.
const TAIL_FROM: f64 = 2.0;

/// From the groups of each source of recordings. `None` if no group is large enough.
pub fn fit(sources: &[&[StrangerGroup]]) -> Option<Calibration> {
    let calibration = Calibration { weights: weights(sources), ..Calibration::default() };
    let mut worst: Option<[f32; KNOTS.len()]> = None;
    for group in sources.iter().copied().flatten() {
        if group.people < FEWEST_PEOPLE || group.trials.is_empty() {
            continue;
        }
        let reached = reached(&calibration, group);
        let so_far = worst.unwrap_or(reached);
        worst = Some(std::array::from_fn(|knot| so_far[knot].max(reached[knot])));
    }
    let reached = worst?;
    let rises = reached.is_sorted_by(|a, b| a < b);
    rises.then_some(Calibration { reached, ..calibration })
}

/// The closeness that the rare strangers of a group reach: the mean of that at 1 in 100 and that at 1 in 1,000.
pub fn reached_by_the_rare(calibration: &Calibration, group: &StrangerGroup) -> f32 {
    let reached = reached(calibration, group);
    let at = |score: f64| reached[KNOTS.partition_point(|&knot| knot < score)];
    at(2.0).midpoint(at(3.0))
}

/// One trial, as the regression sees it.
struct Observation {
    weight: f64,
    closeness: f32,
    terms: [f32; TERMS],
    source: usize,
}

/// Quantile regression (Koenker and Bassett, 1978) of the strangers' log distance on the terms.
///
/// Each source has a level of its own. Otherwise a term would be blamed for a source that merely has more of it.
fn weights(sources: &[&[StrangerGroup]]) -> [f32; TERMS] {
    let observations = observations(sources);
    let weights_then_levels = [vec![0.0; TERMS], vec![1.0; sources.len()]].concat();
    let mut loss = |parameters: &[f32], gradient: &mut [f32]| quantile_loss(&observations, parameters, gradient);
    let fitted = minimise(weights_then_levels, 60, 1e-3, &mut loss, &|_| {});
    std::array::from_fn(|term| fitted[term])
}

fn observations(sources: &[&[StrangerGroup]]) -> Vec<Observation> {
    let mut observations = Vec::new();
    for (source, groups) in sources.iter().enumerate() {
        for StrangerGroup { trials, .. } in *groups {
            let step = trials.len().div_ceil(MOST_TRIALS).max(1);
            let weight = step as f64 / trials.len().max(FULL_WEIGHT_TRIALS) as f64 / f64::from(FITTED_RATE);
            for trial in trials.iter().step_by(step) {
                observations.push(Observation { weight, closeness: -trial.distance.ln(), terms: trial.terms, source });
            }
        }
    }
    observations
}

/// The parameters are the terms' weights and then each source's level. The loss's slope by each goes into `gradient`.
fn quantile_loss(observations: &[Observation], parameters: &[f32], gradient: &mut [f32]) -> f32 {
    let (weights, levels) = parameters.split_at(TERMS);
    let mut total = 0.0;
    let mut slopes = vec![0.0; parameters.len()];
    for Observation { weight, closeness, terms, source } in observations {
        let quantile = dot(weights, terms) + levels[*source];
        let over = (closeness - quantile) / ROUNDING;
        // Both are written with the odds of the less likely side, which cannot overflow.
        let odds = exp(-over.abs());
        let share_over = if over > 0.0 { 1.0 } else { odds } / (1.0 + odds);
        let rounded_excess = ROUNDING * (over.max(0.0) + odds.ln_1p());

        total += weight * f64::from(rounded_excess + FITTED_RATE * quantile);
        let slope = weight * f64::from(FITTED_RATE - share_over);
        for (by_weight, &term) in slopes.iter_mut().zip(terms) {
            *by_weight += slope * f64::from(term);
        }
        slopes[TERMS + source] += slope;
    }
    for (gradient, slope) in gradient.iter_mut().zip(slopes) {
        *gradient = slope as f32;
    }
    total as f32
}

/// The closeness that one group reaches at each knot.
///
/// The chance of coming within a small distance is a power of that distance, so the tail is a straight line here. A
/// line through many quantiles is steadier than any one of them, and reaches rates that the group is too small to show.
fn reached(calibration: &Calibration, group: &StrangerGroup) -> [f32; KNOTS.len()] {
    let mut closest_first: Vec<f32> = group.trials.iter().map(|trial| calibration.closeness(trial)).collect();
    closest_first.sort_unstable_by(|a, b| b.total_cmp(a));
    let quantile = |score: f64| {
        let rank = closest_first.len() as f64 * 10f64.powf(-score);
        f64::from(closest_first[rank as usize])
    };

    // The least-squares line through the quantiles at every tenth of a score, on both sides of its middle.
    let middle = TAIL_FROM + 0.6;
    let offsets: Vec<f64> = (-6..=6).map(|tenths| f64::from(tenths) / 10.0).collect();
    let level = offsets.iter().map(|offset| quantile(middle + offset)).sum::<f64>() / offsets.len() as f64;
    let moment: f64 = offsets.iter().map(|offset| offset * quantile(middle + offset)).sum();
    let spread: f64 = offsets.iter().map(|offset| offset * offset).sum();
    let slope = moment / spread;

    KNOTS.map(|score| {
        let closeness = if score <= TAIL_FROM { quantile(score) } else { level + slope * (score - middle) };
        closeness as f32
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::template::calibration::Trial;

    /// One stranger in 10^(2c) reaches closeness c, and more by `nearer`.
    fn group(people: usize, nearer: f32, first_term: f32) -> StrangerGroup {
        let trial = |rank: u16| Trial {
            distance: (0.5 * (f32::from(rank) / 50_000.0).log10() - nearer).exp(),
            terms: [first_term, 0.0, 0.0, 0.0],
            blur: 0.0,
        };
        StrangerGroup { people, trials: (1..=50_000).map(trial).collect() }
    }

    fn rate(calibration: &Calibration, group: &StrangerGroup, score: f64) -> f64 {
        group.trials.iter().filter(|trial| calibration.score(trial).value() >= score).count() as f64 / 50_000.0
    }

    #[test]
    fn a_term_that_explains_a_group_makes_the_rate_true_for_both() {
        let groups = [group(100, 0.0, 0.0), group(100, 0.6, 2.0)];
        let calibration = fit(&[&groups]).unwrap();
        assert!((calibration.weights[0] - 0.3).abs() < 0.01, "{calibration:?}");
        for (group, score) in groups.iter().flat_map(|group| [1.0, 2.0, 3.0].map(|score| (group, score))) {
            assert!((rate(&calibration, group, score).log10() + score).abs() < 0.05, "{score}");
        }
    }

    #[test]
    fn a_term_is_not_blamed_for_a_source_that_has_more_of_it() {
        let [one, other] =
            [(0.0, 0.0), (0.6, 2.0)].map(|(nearer, term)| [0.0, 1.0].map(|more| group(100, nearer, term + more)));
        assert!(fit(&[&one, &other]).unwrap().weights[0].abs() < 0.01);
    }

    #[test]
    fn where_no_term_explains_it_the_worst_large_group_sets_the_level() {
        let groups = [group(100, 0.0, 0.0), group(100, 0.25, 0.0), group(10, 1.0, 0.0)];
        let calibration = fit(&[&groups]).unwrap();
        assert!((rate(&calibration, &groups[1], 3.0) - 1e-3).abs() < 1e-4);
        assert!(rate(&calibration, &groups[0], 3.0) < 4e-4);
        assert!(fit(&[&groups[2..]]).is_none());
    }
}
