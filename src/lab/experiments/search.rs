//! The dissertation's grids of classifier parameters, and two small ones for the classifiers that it lacks.
//! Candidates are compared on enrolment records alone, held out
//! whole; only each classifier's winner ever meets the probes.

use super::{Setup, published};
use crate::{
    Error, ErrorKind, Result,
    engine::thesis::Settings,
    lab::{
        metrics::Proportion,
        report::{Cell, Findings, Table},
        runner::{ChainJob, Runner},
    },
    learn::classify::Method,
    signal::vector::argmax,
};

const FOLDS: usize = 3;
const COMPONENTS: [usize; 5] = [20, 30, 40, 50, 60];
const SHAPES: &[&str] = &["256", "128", "256-128", "256-64", "128-64", "256-128-64", "256-128-32"];

/// Each parameter's key and values.
fn axes(method: Method) -> &'static [(&'static str, &'static [&'static str])] {
    match method {
        Method::Lda => &[],
        Method::Svm => &[("kernel", &["linear", "polynomial", "rbf", "sigmoid"]), ("c", &["0.5", "1", "1.5"])],
        Method::Knn => &[("k", &["3", "5", "8", "10"]), ("weights", &["uniform", "distance"])],
        Method::Tree => {
            &[("criterion", &["gini", "entropy"]), ("depth", &["3", "5", "8", "10"]), ("split", &["2", "3", "4"])]
        }
        Method::Mlp => &[
            ("layers", SHAPES),
            ("activation", &["logistic", "tanh", "relu"]),
            ("solver", &["lbfgs", "sgd", "adam"]),
            ("l2", &["0.0001", "0.001"]),
        ],
        Method::Forest => &[("trees", &["10", "50"])],
        Method::Logistic => &[("penalty", &["1", "10"])],
    }
}

struct Variant {
    /// Its parameters, as the command line takes them.
    name: String,
    settings: Settings,
}

/// Every combination of the method's axes, or for the MLP the present one and a seeded draw of the others.
fn variants(lab: &Setup, method: Method) -> Result<Vec<Variant>> {
    let present = lab.settings.with(lab.settings.repair.method, method);
    let mut variants = vec![Variant { name: String::new(), settings: present.clone() }];
    for (key, values) in axes(method) {
        for variant in std::mem::take(&mut variants) {
            for value in *values {
                let mut settings = variant.settings.clone();
                settings.set(key, value)?;
                variants.push(Variant { name: format!("{} {key}={value}", variant.name).trim().to_owned(), settings });
            }
        }
    }
    match method {
        Method::Lda => variants[0].name = "no parameters".to_owned(),
        Method::Mlp => {
            lab.random().shuffle(&mut variants);
            if let Some(position) = variants.iter().position(|variant| variant.settings == present) {
                variants.swap(0, position);
            }
            variants.truncate(lab.plan.mlp_variants);
        }
        _ => {}
    }
    Ok(variants)
}

pub fn run(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    let folds = lab.split.folds(FOLDS, &mut lab.random());
    if folds.is_empty() {
        let cause = "nobody is enrolled with two recordings, so none can be held out for validation";
        return Err(Error::new(ErrorKind::Invalid, cause, "load more recordings, or choose another split"));
    }
    let (mut grids, mut jobs) = (Vec::new(), Vec::new());
    for method in Method::ALL {
        let variants = variants(lab, method)?;
        for variant in &variants {
            for components in COMPONENTS {
                jobs.extend(
                    folds.iter().map(|fold| ChainJob::new(Settings { components, ..variant.settings.clone() }, fold)),
                );
            }
        }
        grids.extend((!variants.is_empty()).then_some((method, variants)));
    }
    runner.span = 0.0..0.9;
    let accuracies = runner.accuracies(&jobs)?;
    let mut pooled = accuracies.chunks(folds.len()).map(|folds| folds.iter().copied().sum::<Proportion>());

    let (mut findings, mut winners, mut finals) = (Findings::default(), Vec::new(), Vec::new());
    for (method, variants) in &grids {
        let validated: Vec<Proportion> = pooled.by_ref().take(variants.len() * COMPONENTS.len()).collect();
        let table = grid_table(*method, variants, &validated);
        findings.charts.push(table.heat_map("Components"));
        findings.tables.push(table);
        let best = argmax(validated.iter().map(|accuracy| accuracy.value() as f32));
        let (variant, components) = (&variants[best / COMPONENTS.len()], COMPONENTS[best % COMPONENTS.len()]);
        winners
            .push((*method, vec![Cell::word(&variant.name), Cell::count(components), Cell::estimate(validated[best])]));
        finals.push(lab.job(Settings { components, ..variant.settings.clone() }));
    }

    runner.span = 0.9..1.0;
    let note = format!(
        "Chosen by {}-fold validation on the enrolment, split by record; then tried once on the probes.",
        folds.len()
    );
    let columns = ["Classifier", "Best parameters", "Components", "Validation (%)", "Probes (%)", published::COLUMN];
    let mut table = Table::new("The best of each grid", &note, &columns);
    for ((method, mut cells), accuracy) in winners.into_iter().zip(runner.accuracies(&finals)?) {
        cells.extend([Cell::estimate(accuracy), Cell::published(published::classifier(method))]);
        table.push(method, cells);
    }
    findings.tables.insert(0, table);
    Ok(findings)
}

fn grid_table(method: Method, variants: &[Variant], validated: &[Proportion]) -> Table {
    let mut table = Table::new(&format!("Validation accuracy (%), {method}"), "", &["Parameters"]);
    table.columns.extend(COMPONENTS.map(|components| format!("PCA {components}")));
    for (variant, accuracies) in variants.iter().zip(validated.chunks(COMPONENTS.len())) {
        table.push(&variant.name, accuracies.iter().map(|accuracy| Cell::percent(accuracy.value())).collect());
    }
    table
}
