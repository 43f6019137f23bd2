//! What repair and warp are worth.

use super::{Setup, published};
use crate::{
    Result,
    engine::thesis::{Settings, Warp},
    lab::{
        report::{Cell, Findings, Table},
        runner::{ChainJob, Runner},
    },
    learn::{classify, reduce::Reducer},
    repair::{Repair, RepairMethod, Rule},
};

const WINDOWS: [usize; 4] = [3, 5, 10, 15];
const GAINS: [f32; 6] = [0.05, 0.5, 1.0, 5.0, 10.0, 20.0];
const QUANTILES: [f32; 5] = [0.75, 0.8, 0.85, 0.9, 0.95];
const CLASSIFIERS: [classify::Method; 3] = [classify::Method::Lda, classify::Method::Svm, classify::Method::Knn];

pub fn by_classifier(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    let chain = |repair, reducer, classifier| Settings { reducer, ..lab.settings.with(repair, classifier) };
    let mut jobs = Vec::new();
    for repair in RepairMethod::ALL {
        for reducer in [Reducer::Pca, Reducer::None] {
            jobs.extend(CLASSIFIERS.map(|classifier| lab.job(chain(repair, reducer, classifier))));
        }
    }
    let unwarped: Vec<RepairMethod> =
        RepairMethod::ALL.into_iter().filter(|&repair| published::repair_unwarped(repair).is_some()).collect();
    let plain = |&repair: &RepairMethod| Settings {
        warp: Warp::Untouched,
        ..chain(repair, Reducer::Pca, classify::Method::Lda)
    };
    jobs.extend(unwarped.iter().map(|repair| lab.job(plain(repair))));
    let mut accuracies = runner.accuracies(&jobs)?.into_iter();

    let columns = ["Repair", "PCA + LDA", "PCA + SVM", "PCA + KNN", "LDA", "SVM", "KNN"];
    let mut all =
        Table::new("Accuracy (%) by repair and classifier", "The published figures are for PCA + LDA.", &columns);
    for repair in RepairMethod::ALL {
        all.push(repair, accuracies.by_ref().take(columns.len() - 1).map(Cell::estimate).collect());
    }
    let charts = vec![all.heat_map("Classifier")];
    all.columns.insert(2, published::COLUMN.to_owned());
    all.rows
        .iter_mut()
        .zip(RepairMethod::ALL)
        .for_each(|(row, repair)| row.cells.insert(1, Cell::published(published::repair(repair))));

    let mut plain = Table::new("Accuracy (%) without warp", "", &["Repair", "PCA + LDA", published::COLUMN]);
    for (repair, accuracy) in unwarped.into_iter().zip(accuracies) {
        plain.push(repair, vec![Cell::estimate(accuracy), Cell::published(published::repair_unwarped(repair))]);
    }
    Ok(Findings { tables: vec![all, plain], charts, mistakes: Vec::new() })
}

pub fn grids(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    let base = &lab.settings.repair;
    let statistical = |rule| {
        GAINS.map(|gain| (gain, Repair { method: RepairMethod::Statistical, rule, gain, ..base.clone() })).to_vec()
    };
    let neural = |quantile| Repair { method: RepairMethod::Window, quantile, ..base.clone() };
    let best_gain = "Published: the best gain was 5 in the dissertation and 0.5 in a paper.";
    let grids = [
        ("the program's statistical rule", "Gain", statistical(Rule::Program), best_gain),
        ("the formula's statistical rule", "Gain", statistical(Rule::Formula), ""),
        (
            "the autoencoder with window",
            "Quantile",
            QUANTILES.map(|quantile| (quantile, neural(quantile))).to_vec(),
            "",
        ),
    ];
    let job = |repair: &Repair, window| {
        lab.job(Settings { repair: Repair { window, ..repair.clone() }, ..lab.settings.clone() })
    };
    let mut jobs: Vec<ChainJob> = Vec::new();
    for (_, _, repairs, _) in &grids {
        jobs.extend(WINDOWS.iter().flat_map(|&window| repairs.iter().map(move |(_, repair)| job(repair, window))));
    }
    jobs.push(job(&neural(0.8), 20));
    let mut results = Vec::new();
    runner.run(&jobs, &mut |outcome| results.push((outcome.trials.rank1(), outcome.trials.confusion().averages())))?;

    let (mut findings, mut results) = (Findings::default(), results.into_iter());
    for (name, parameter, repairs, note) in grids {
        let mut table = Table::new(&format!("Accuracy (%) with {name}"), note, &["Window"]);
        table.columns.extend(repairs.iter().map(|(value, _)| format!("{parameter} {value}")));
        for window in WINDOWS {
            let cells = results.by_ref().take(repairs.len()).map(|(accuracy, _)| Cell::percent(accuracy.value()));
            table.push(format!("{window} samples"), cells.collect());
        }
        findings.charts.push(table.heat_map(parameter));
        findings.tables.push(table);
    }
    let columns = ["One against the rest", "Measured", "Published (ECG-ID)"];
    let mut table = Table::new("The autoencoder with window 20 and quantile 0.8", "", &columns);
    for (_, averages) in results {
        table.push("FRR (%)", vec![Cell::percent(averages.frr), Cell::published(Some(published::ECG_ID[0]))]);
        table.push("FAR (%)", vec![Cell::percent(averages.far), Cell::published(Some(published::ECG_ID[1]))]);
    }
    findings.tables.push(table);
    Ok(findings)
}

pub fn warps(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    let chosen = lab.settings.repair.method;
    let repairs = [RepairMethod::None, if chosen == RepairMethod::None { RepairMethod::Statistical } else { chosen }];
    let job = |warp, repair| lab.job(Settings { warp, ..lab.settings.with(repair, lab.settings.classifier.method) });
    let accuracies = runner.accuracies(Warp::ALL.map(|warp| repairs.map(|repair| job(warp, repair))).as_flattened())?;

    let columns = [
        "Beats",
        "No repair",
        "Published, no repair (full data set)",
        "Repaired",
        "Published, repaired (full data set)",
    ];
    let mut table = Table::new("Accuracy (%) by timing", &format!("The repair is: {}.", repairs[1]), &columns);
    for (warp, measured) in Warp::ALL.into_iter().zip(accuracies.chunks(2)) {
        let pairs = measured.iter().zip(published::warp(warp));
        table.push(
            warp,
            pairs.flat_map(|(&ours, theirs)| [Cell::estimate(ours), Cell::published(Some(theirs))]).collect(),
        );
    }
    Ok(Findings { tables: vec![table], ..Findings::default() })
}
