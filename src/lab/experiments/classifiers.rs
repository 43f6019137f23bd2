//! Every metric, for one classifier or for them all.

use super::{Setup, charts, published};
use crate::{
    Result,
    lab::{
        metrics::{Curve, wilson},
        report::{Cell, Findings, Table},
        runner::{ChainJob, ChainOutcome, Runner},
    },
    learn::classify::Method,
};

const METRICS: [&str; 11] = [
    "Accuracy (%)",
    published::COLUMN,
    "EER (%)",
    "FAR (%)",
    "FRR (%)",
    "Area under ROC",
    "Precision (%)",
    "Recall (%)",
    "F1 (%)",
    "One-against-the-rest FAR (%)",
    "One-against-the-rest FRR (%)",
];

pub fn evaluate(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    measure(lab, runner, &[lab.settings.classifier.method])
}

pub fn compare(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    measure(lab, runner, &Method::ALL)
}

fn measure(lab: &Setup, runner: &mut Runner, methods: &[Method]) -> Result<Findings> {
    let jobs: Vec<ChainJob> =
        methods.iter().map(|&method| lab.job(lab.settings.with(lab.settings.repair.method, method))).collect();
    let (mut findings, mut tradeoffs, mut columns) = (Findings::default(), charts::Tradeoffs::default(), Vec::new());
    runner.run(&jobs, &mut |outcome| {
        let (method, curve) = (methods[columns.len()], outcome.trials.curve());
        columns.push(metrics(method, &outcome, &curve));
        tradeoffs.add(&method.to_string(), &curve);
        if method == lab.settings.classifier.method {
            findings.charts.push(charts::confusion(&format!("Confusion matrix, {method}"), &outcome));
            findings.charts.push(charts::scores(&format!("Scores, {method}"), "Share of the beats' votes", &curve));
            findings.mistakes = lab.misses(&outcome);
        }
    })?;
    findings.charts.extend(tradeoffs.charts());

    let [precision, f1, far, frr] = published::MLP;
    let note = format!(
        "In brackets: 95% intervals. FAR and FRR are for 1:1 attempts, accepted on a majority of the beats. The \
         one-against-the-rest rates come from closed-set classification, averaged over people, as the dissertation's \
         do. Its MLP on the full data set: precision {precision}, F1 {f1}, FAR {far} and FRR {frr}."
    );
    let mut table = Table::new("Metrics", &note, &["Metric"]);
    table.columns.extend(methods.iter().map(Method::to_string));
    for (index, metric) in METRICS.into_iter().enumerate() {
        table.push(metric, columns.iter().map(|column| column[index].clone()).collect());
    }
    Ok(Findings { tables: vec![table], ..findings })
}

fn metrics(method: Method, outcome: &ChainOutcome, curve: &Curve) -> [Cell; METRICS.len()] {
    let averages = outcome.trials.confusion().averages();
    [
        Cell::estimate(outcome.trials.rank1()),
        Cell::published(published::classifier(method)),
        equal_error(curve),
        Cell::estimate([outcome.counted.members_mistaken, outcome.counted.false_matches.rate()].into_iter().sum()),
        Cell::estimate(outcome.counted.false_rejects),
        Cell::number(curve.auc(), 4),
        Cell::percent(averages.precision),
        Cell::percent(averages.recall),
        Cell::percent(averages.f1),
        Cell::percent(averages.far),
        Cell::percent(averages.frr),
    ]
}

/// The interval rests on the genuine attempts, which are by far the fewer.
pub fn equal_error(curve: &Curve) -> Cell {
    Cell::percent(curve.eer()).within(wilson(curve.eer(), curve.genuine().len()))
}
