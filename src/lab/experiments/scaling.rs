//! Accuracy against the number of people, and against the seconds of signal.

use std::collections::BTreeMap;

use super::{Setup, published};
use crate::{
    Result,
    lab::{
        metrics::Proportion,
        report::{Cell, Chart, Drawing, Findings, Series, Table},
        runner::{ChainJob, Runner},
        split::Split,
    },
    signal::vector::{mean, median},
};

const SECONDS: [f64; 9] = [2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 15.0, 20.0];

pub fn with_people(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    let (mut people, mut random) = (lab.split.people(), lab.random());
    let everyone = people.len();
    let step = [2, 5, 10].into_iter().find(|step| everyone <= 12 * step).unwrap_or(everyone.div_ceil(100) * 10);
    let mut splits = Vec::new();
    for size in (step..everyone).step_by(step) {
        for _ in 0..lab.plan.draws {
            random.shuffle(&mut people);
            splits.push(lab.split.among(&people[..size]));
        }
    }
    splits.push(lab.split.clone());
    splits.retain(|split: &Split| !split.probes.is_empty());
    let jobs: Vec<ChainJob> = splits.iter().map(|split| ChainJob::new(lab.settings.clone(), split)).collect();
    let mut by_size = BTreeMap::<usize, Proportion>::new();
    for (split, accuracy) in splits.iter().zip(runner.accuracies(&jobs)?) {
        *by_size.entry(split.people().len()).or_default() += accuracy;
    }
    Ok(scaling_findings(&by_size, everyone, lab.plan.draws))
}

fn scaling_findings(by_size: &BTreeMap<usize, Proportion>, everyone: usize, draws: usize) -> Findings {
    let measured: Vec<[f32; 2]> = by_size.iter().map(|(&size, accuracy)| point(size as f32, *accuracy)).collect();
    let farther = if everyone < 200 { [200, 300] } else { [2 * everyone, 3 * everyone] };
    let trend = TrendLine::through(&measured);

    let note = format!(
        "Each size pools {draws} random groups of people. The extrapolation is a least-squares line against the \
         logarithm of their number, and says little far from the sizes measured. Beyond {} people the published figures are extrapolated too.",
        published::PEOPLE
    );
    let mut table = Table::new(
        "Accuracy (%) by the number of people",
        &note,
        &["People", "Measured", "Extrapolated", published::COLUMN],
    );
    let mut sizes: Vec<usize> =
        by_size.keys().copied().chain(farther).chain(published::SCALING.map(|figure| figure.0)).collect();
    sizes.sort();
    sizes.dedup();
    for size in sizes {
        let ours = by_size.get(&size).map_or_else(Cell::default, |accuracy| Cell::percent(accuracy.value()));
        let guessed = trend.filter(|_| size > everyone).map_or(f64::NAN, |line| line.at(size as f32).into());
        let theirs = published::SCALING.iter().find(|figure| figure.0 == size).map(|figure| figure.1);
        table.push(size, vec![ours, Cell::number(guessed, 1), Cell::published(theirs)]);
    }

    let mut summary = span_summary(&measured, "people");
    let mut series = vec![Series::measured("Measured", measured)];
    if let Some(line) = trend {
        summary += &format!(" The extrapolation gives {:.1}% at {}.", line.at(farther[1] as f32), farther[1]);
        let sizes = (0..=20).map(|step| everyone as f32 + (farther[1] - everyone) as f32 * step as f32 / 20.0);
        series.push(Series::reference("Extrapolated", sizes.map(|size| [size, line.at(size)]).collect()));
    }
    series.push(Series::reference(
        published::COLUMN,
        published::SCALING.map(|(size, percent)| [size as f32, percent as f32]).to_vec(),
    ));
    let chart = Chart::new("Scaling", summary, ["People enrolled", "Accuracy (%)"], Drawing::Lines(series));
    Findings { tables: vec![table], charts: vec![chart], mistakes: Vec::new() }
}

pub fn with_length(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    let kept = lab.split.probes.iter().filter_map(|case| lab.data.records[case.record].kept.as_ref().ok());
    let whole = f64::from(median(kept.map(|kept| kept.trace.seconds() as f32)));
    let lengths = SECONDS.into_iter().filter(|&seconds| seconds < whole - 0.5).map(Some).chain([None]);
    let jobs: Vec<ChainJob> = lengths.map(|seconds| ChainJob { seconds, ..lab.job(lab.settings.clone()) }).collect();
    let (mut rows, mut points) = (Vec::new(), Vec::new());
    runner.run(&jobs, &mut |outcome| {
        let (seconds, accuracy) = (jobs[rows.len()].seconds, outcome.trials.rank1());
        let name = seconds.map_or_else(|| format!("whole (median {whole:.1})"), |seconds| seconds.to_string());
        rows.push((name, vec![Cell::estimate(accuracy), super::classifiers::equal_error(&outcome.trials.curve())]));
        points.extend((accuracy.of > 0).then(|| point(seconds.unwrap_or(whole) as f32, accuracy)));
    })?;

    let note = "Enrolment uses whole recordings. Each probe is cut short after the quality gate, the filter and the \
                detector; its warp and repair see only the beats that are left.";
    let mut table = Table::new("Accuracy by the length of the probe", note, &["Seconds", "Accuracy (%)", "EER (%)"]);
    rows.into_iter().for_each(|(name, cells)| table.push(name, cells));
    let summary = span_summary(&points, "seconds");
    let drawing = Drawing::Lines(vec![Series::measured("Measured", points)]);
    let chart = Chart::new("Recording length", summary, ["Seconds of signal", "Accuracy (%)"], drawing);
    Ok(Findings { tables: vec![table], charts: vec![chart], mistakes: Vec::new() })
}

fn point(x: f32, accuracy: Proportion) -> [f32; 2] {
    [x, 100.0 * accuracy.hits as f32 / accuracy.of.max(1) as f32]
}

fn span_summary(points: &[[f32; 2]], unit: &str) -> String {
    let ends = [points.first(), points.last()].map(|point| point.copied().unwrap_or_default());
    let [first, last] = ends.map(|[x, percent]| format!("{percent:.1}% at {x:.0} {unit}"));
    format!("Accuracy goes from {first} to {last}.")
}

/// Accuracy in percent, losing as much with each doubling of the people. It never rises: more cannot be easier.
#[derive(Clone, Copy)]
struct TrendLine {
    centre: [f32; 2],
    slope: f32,
}

impl TrendLine {
    fn through(points: &[[f32; 2]]) -> Option<Self> {
        let points: Vec<[f32; 2]> = points.iter().map(|&[people, percent]| [people.ln(), percent]).collect();
        let centre = [0, 1].map(|axis| mean(&points.iter().map(|point| point[axis]).collect::<Vec<_>>()));
        let moment =
            |axis: usize| points.iter().map(|point| (point[0] - centre[0]) * (point[axis] - centre[axis])).sum::<f32>();
        (points.len() > 1).then(|| Self { centre, slope: (moment(1) / moment(0)).min(0.0) })
    }

    fn at(self, people: f32) -> f32 {
        (self.centre[1] + self.slope * (people.ln() - self.centre[0])).clamp(0.0, 100.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_extrapolation_continues_the_loss_a_doubling_and_stays_a_percentage() {
        let line = TrendLine::through(&[[10.0, 99.0], [20.0, 97.0], [40.0, 95.0]]).unwrap();
        assert!((line.at(160.0) - 91.0).abs() < 1e-3);
        assert_eq!(line.at(1e30), 0.0);
        assert!(TrendLine::through(&[[10.0, 99.0]]).is_none());
    }
}
