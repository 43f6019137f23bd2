use std::{sync::Mutex, time::Instant};

use super::*;
use crate::{
    Error, ErrorKind,
    lab::{dataset::Record, protocol, report::Findings},
    repair::{Repair, RepairMethod},
};

fn simulated(people: usize) -> DataSet {
    let mut data = DataSet::default();
    (1..=people).for_each(|person| data.simulate(person));
    data
}

/// Networks cut to a few epochs.
fn quick() -> Settings {
    let mut settings = Settings::default();
    (settings.repair.autoencoder.epochs, settings.classifier.mlp.epochs) = (2, 2);
    settings
}

fn run(experiment: Experiment, data: &DataSet, plan: &Plan) -> Report {
    let start = Instant::now();
    experiment.run(data, &quick(), plan, &|| start.elapsed().as_secs_f64(), &|_| {}).unwrap()
}

fn figure(findings: &Findings, row: &str, column: usize) -> f64 {
    findings.tables[0].rows.iter().find(|found| found.name == row).unwrap().cells[column].value.unwrap()
}

/// The dissertation's own terms are left only for its one-against-the-rest rates, which stand beside its figures.
fn assert_app_terms(mut shown: Findings) {
    shown.tables.retain(|table| table.columns[0] != "One against the rest");
    let text = serde_json::to_string(&shown).unwrap();
    let published_rate = format!("FAR {}", super::published::MLP[2]);
    let text = text.replace("One-against-the-rest FAR", "").replace(&published_rate, "");
    for term in ["FAR", "mpostor", "enuine", "alse accept", "alse reject", "1:1", "1:N"] {
        assert!(!text.contains(term), "{term} in {text}");
    }
}

#[test]
fn every_experiment_fills_its_tables_and_reports_its_progress() {
    let (data, start) = (simulated(3), Instant::now());
    let plan = Plan { split: Division::Date, mlp_variants: 1, ..Plan::default() };
    for experiment in Experiment::ALL {
        let shares = Mutex::new(Vec::new());
        let progress = |share| shares.lock().unwrap().push(share);
        let report = experiment.run(&data, &quick(), &plan, &|| start.elapsed().as_secs_f64(), &progress).unwrap();
        let (least, most) = crate::signal::vector::extremes(&shares.lock().unwrap());
        assert!((0.0..0.5).contains(&least) && (0.95..1.01).contains(&most), "{experiment}: {least} to {most}");
        assert!(!report.findings.tables.is_empty());
        for table in &report.findings.tables {
            for row in &table.rows {
                assert_eq!(row.cells.len() + 1, table.columns.len(), "{}", table.title);
                assert!(row.cells.iter().any(|cell| cell.value.is_some()), "{}: {}", table.title, row.name);
            }
        }
        assert_eq!(serde_json::from_str::<Report>(&report.to_json()).unwrap(), report);
        let names_the_chain = report.conditions_in_app_terms().contains("Chain:");
        assert_eq!(names_the_chain, experiment != Experiment::Door, "{experiment}");
        assert_app_terms(report.findings.in_app_terms());
    }
}

#[test]
fn a_refused_probe_is_an_error_and_a_name_stays_text_in_a_spreadsheet() {
    let mut data = simulated(3);
    assert_eq!(figure(&run(Experiment::Evaluate, &data, &Plan::default()).findings, "Accuracy (%)", 0), 100.0);
    let kept = Err(Error::new(ErrorKind::Noisy, "noise", "hold still"));
    data.add(Record {
        remarks: Vec::new(),
        name: "=cmd()".into(),
        person: "simulated-01".into(),
        date: chrono::NaiveDate::from_ymd_opt(2030, 1, 1),
        kept,
    });

    let report = run(Experiment::Evaluate, &data, &Plan { split: Division::Date, ..Plan::default() });
    assert!((figure(&report.findings, "Accuracy (%)", 0) - 100.0 * 21.0 / 22.0).abs() < 1e-9);
    assert_eq!(report.data.refusals.len(), 1);
    let csv = report.to_csv();
    assert!(csv::Reader::from_reader(&csv[..]).records().all(|record| record.is_ok()));
    assert!(String::from_utf8(csv).unwrap().ends_with("Mistakes,'=cmd(),simulated-01,refused,,\n"));
}

#[test]
fn a_classifier_lets_strangers_in_and_the_check_keeps_them_out() {
    let findings = run(Experiment::Strangers, &simulated(6), &Plan::default()).findings;
    assert!(figure(&findings, "Dissertation's engine", 0) > 80.0);
    assert!(figure(&findings, "The same with the stranger check", 0) < 20.0);
    assert!(figure(&findings, "Template engine", 1) > 70.0);
}

#[test]
fn the_grid_search_validates_without_the_probes() {
    let (mut data, plan) = (simulated(2), Plan { split: Division::Date, mlp_variants: 0, ..Plan::default() });
    let honest = run(Experiment::Search, &data, &plan).findings;
    let first_day = data.records[0].date;
    for record in data.records.iter_mut().filter(|record| record.date != first_day) {
        record.person = if record.person == "simulated-01" { "simulated-02" } else { "simulated-01" }.to_owned();
    }
    let swapped = run(Experiment::Search, &data, &plan).findings;
    assert_eq!(honest.tables[1..], swapped.tables[1..]);
    assert_eq!([figure(&honest, "LDA", 3), figure(&swapped, "LDA", 3)], [100.0, 0.0]);
}

#[test]
fn reusing_beats_between_jobs_changes_no_score() {
    let data = simulated(2);
    let split = data.split(&Plan::default());
    let job = |method, window| {
        let repair = Repair { method, window, ..quick().repair };
        ChainJob::new(Settings { repair, ..quick().with(method, crate::learn::classify::Method::Knn) }, &split)
    };
    let jobs =
        [(RepairMethod::Window, 3), (RepairMethod::Window, 9), (RepairMethod::Adversarial, 9), (RepairMethod::None, 9)];
    let scores = |jobs: &[ChainJob]| {
        let mut scores = Vec::new();
        Runner::new(&data, &|_| {}).run(jobs, &mut |outcome| scores.extend(outcome.trials.curve().impostor())).unwrap();
        scores
    };
    let jobs = jobs.map(|(method, window)| job(method, window));
    let together: Vec<f32> = scores(&jobs);
    assert_eq!(together, jobs.chunks(1).flat_map(scores).collect::<Vec<_>>());
}

#[test]
fn a_protocol_decides_the_split_and_its_missing_files_are_named() {
    let (mut data, plan) = (simulated(2), Plan { split: Division::File, ..Plan::default() });
    assert!(data.overview(&plan).warnings[0].contains("there is no protocol file"));
    let csv = "path,subject,role\nsimulated-01/00,a,enrol\n../set/simulated-02/00,b,enrol\nsimulated-01/01,a,probe\nlost/01,b,probe\n";
    data.protocol = Some(protocol::parse(csv.as_bytes()).unwrap().rows);
    let overview = data.overview(&plan);
    assert_eq!((overview.enrolments, overview.probes, overview.missing), (2, 1, vec!["lost/01".to_owned()]));
    assert!(overview.warnings[0].starts_with("1 of 1 probes share a day"));
}

#[test]
fn the_time_left_follows_the_pace_so_far() {
    assert_eq!([time_left(10.0, 0.25), time_left(60.0, 0.1)], ["about 30 s left", "about 9 min left"]);
    assert_eq!(time_left(5.0, 0.0), "estimating the time left");
}
