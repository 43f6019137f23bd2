//! Accuracy against the time since enrolment.

use std::ops::Range;

use super::{Setup, published};
use crate::{
    Result,
    engine::thesis::{Settings, Warp},
    lab::{
        metrics::Proportion,
        plan::{Division, Plan},
        report::{Cell, Findings, Table},
        runner::{ChainJob, ChainOutcome, Decider, JudgedProbe, Runner},
    },
};

/// A name, the days since enrolment, and the published accuracy.
type Gap = (&'static str, Range<i64>, Option<[f64; 2]>);

const GAPS: [Gap; 7] = [
    ("Under a week", 1..7, None),
    ("1 to 4 weeks", 7..28, None),
    ("1 to 2 months", 28..91, Some(published::MONTHS_LATER)),
    ("3 to 11 months", 91..365, None),
    ("1 year", 365..700, None),
    ("2 years or more", 700..i64::MAX, Some(published::YEARS_LATER)),
    ("Any later day", 1..i64::MAX, None),
];

pub fn run(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    let (later, random) = (lab.split, lab.data.split(&Plan { split: Division::Random, ..lab.plan.clone() }));
    let variants =
        [(Warp::Untouched, Decider::Votes), (Warp::Normalised, Decider::Votes), (Warp::Normalised, Decider::Template)];
    let jobs = variants.map(|(warp, decider)| {
        [later, &random]
            .map(|split| ChainJob { decider, ..ChainJob::new(Settings { warp, ..lab.settings.clone() }, split) })
    });
    let mut outcomes: Vec<Vec<JudgedProbe>> = Vec::new();
    let mut mistakes = Vec::new();
    runner.run(jobs.as_flattened(), &mut |outcome: ChainOutcome| {
        let job = &jobs.as_flattened()[outcomes.len()];
        if (job.settings.warp, job.decider) == variants[1] && job.split == later {
            mistakes = lab.misses(&outcome);
        }
        outcomes.push(outcome.attempts);
    })?;

    let days_later = |attempt: &JudgedProbe| {
        let enrolled = later.enrolment.iter().find(|case| case.person == attempt.case.person)?;
        Some((attempt.case.date? - enrolled.date?).num_days())
    };
    let note = "Everyone's first day is enrolled, whatever split is chosen. The mistakes listed are those with warp.";
    let columns = [
        "Time since enrolment",
        "Probes",
        "No warp",
        "Warp",
        "Template engine",
        "Published, no warp (full data set)",
        "Published, warp (full data set)",
    ];
    let mut table = Table::new("Accuracy (%) over time", note, &columns);
    let mut add_row = |name, split: usize, counts: &dyn Fn(&JudgedProbe) -> bool, theirs: Option<[f64; 2]>| {
        let accuracy = |attempts: &Vec<JudgedProbe>| {
            attempts.iter().filter(|attempt| counts(attempt)).map(JudgedProbe::is_hit).collect()
        };
        let accuracies: Vec<Proportion> = outcomes.iter().skip(split).step_by(2).map(accuracy).collect();
        if accuracies[0].of > 0 || theirs.is_some() {
            let ours = [Cell::count(accuracies[0].of)].into_iter().chain(accuracies.into_iter().map(Cell::estimate));
            table.push(name, ours.chain([0, 1].map(|index| Cell::published(theirs.map(|pair| pair[index])))).collect());
        }
    };
    for (name, days, theirs) in GAPS {
        add_row(name, 0, &|attempt| days_later(attempt).is_some_and(|gap| days.contains(&gap)), theirs);
    }
    add_row("Random split", 1, &|_| true, Some(published::RANDOM_SPLIT));
    Ok(Findings { tables: vec![table], charts: Vec::new(), mistakes })
}
