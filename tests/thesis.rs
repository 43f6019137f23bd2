//! The `protocol`, `score` and `experiment` commands, and the dissertation's engine on real recordings.
#![cfg(not(target_arch = "wasm32"))]

#[path = "../src/real_data.rs"]
mod real_data;

use std::{
    fs,
    path::Path,
    process::{Command, Output},
};

use beatprint::__private::{
    engine::thesis::Settings,
    lab::{
        catalogue::Experiment,
        dataset::{DataSet, Record},
        plan::{Division, Plan},
        protocol::Protocol,
    },
    parallel,
    recording::simulator,
};
use tempfile::TempDir;

const ENROLMENT: &str = "path,subject,role,rate,date\n\
    a/0.txt,a,enrol,277,\na/1.txt,a,enrol,277,\nb/0.txt,b,enrol,277,\nb/1.txt,b,enrol,277,\n";

/// Three recordings each of simulated people a, b and c, with no rate in them.
fn people() -> TempDir {
    let folder = TempDir::new().unwrap();
    for (seed, person) in (1..).zip(["a", "b", "c"]) {
        fs::create_dir(folder.path().join(person)).unwrap();
        for take in 0..3 {
            let lines: Vec<String> = simulator::recording(seed, take).samples().iter().map(f32::to_string).collect();
            fs::write(folder.path().join(format!("{person}/{take}.txt")), lines.join("\n")).unwrap();
        }
    }
    folder
}

fn beatprint(folder: &Path, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_beatprint")).current_dir(folder).args(arguments.split(' ')).output().unwrap()
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

fn score(folder: &TempDir, protocol: &str, options: &str) -> Output {
    fs::write(folder.path().join("protocol.csv"), protocol).unwrap();
    beatprint(folder.path(), format!("score protocol.csv {options}").trim())
}

#[test]
fn each_engine_accepts_the_right_person_alone_and_no_stranger() {
    let folder = people();
    for options in ["", "--engine thesis", "--engine thesis --classifier knn --repair discard --no-warp"] {
        let output = score(&folder, &format!("{ENROLMENT}b/2.txt,,probe,277,\nc/2.txt,,probe,277,\n"), options);
        let lines: Vec<Vec<&str>> = text(&output.stdout).lines().map(|line| line.split(',').collect()).collect();
        assert_eq!(lines[0], ["probe", "subject", "score", "accepted"]);
        let verdicts: Vec<String> = lines[1..].iter().map(|line| [line[0], line[1], line[3]].join(" ")).collect();
        assert_eq!(verdicts, ["b/2.txt a false", "b/2.txt b true", "c/2.txt a false", "c/2.txt b false"], "{options}");
        assert!(lines[2][2].parse::<f64>().unwrap() > lines[1][2].parse().unwrap());
    }
}

#[test]
fn a_probes_scores_depend_on_neither_its_subject_nor_other_probes() {
    let folder = people();
    for options in ["", "--set warp=denormalised --repair window --set repair-epochs=3"] {
        let alone = score(&folder, &format!("{ENROLMENT}b/2.txt,b,probe,277,\n"), options);
        let among = score(&folder, &format!("{ENROLMENT}c/0.txt,c,probe,277,\nb/2.txt,a,probe,277,\n"), options);
        let (_, rows) = text(&alone.stdout).split_once('\n').unwrap();
        assert!(rows.lines().count() == 2 && text(&among.stdout).ends_with(rows), "{options}");
    }
}

#[test]
fn a_refused_recording_is_named_and_the_rest_goes_on() {
    let folder = people();
    fs::write(folder.path().join("flat.txt"), "512\n".repeat(3000)).unwrap();
    let rows = "flat.txt,z,enrol,277,\ngone.txt,a,probe,277,\na/2.txt,a,probe,277,\n";
    let output = score(&folder, &format!("{ENROLMENT}{rows}"), "--engine thesis");
    assert!(output.status.success());
    assert_eq!(text(&output.stdout).lines().filter(|line| line.starts_with("a/2.txt")).count(), 2);
    assert_eq!(text(&output.stdout).lines().count(), 3);
    assert!(
        text(&output.stderr).contains("an enrolment record: flat.txt") && text(&output.stderr).contains("gone.txt")
    );
}

#[test]
fn refusals_are_one_line_with_their_cause() {
    let folder = people();
    for (output, cause) in [
        (beatprint(folder.path(), "score absent.csv"), "could not be read"),
        (score(&folder, "time,ecg\n0,1\n", ""), "no column \"path\""),
        (score(&folder, "path,subject,role\ngone.txt,a,enrol\n", ""), "nobody could be enrolled"),
        (score(&folder, ENROLMENT, "--engine template --no-warp"), "use --engine thesis"),
        (score(&folder, ENROLMENT, "--set gain=0"), "gain cannot be"),
        (score(&folder, ENROLMENT, "--set kernel=rbf"), "has no effect"),
        (beatprint(folder.path(), "experiment stability . --rate 277"), "a later day"),
    ] {
        let complaint = text(&output.stderr);
        assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{cause}");
        assert!(complaint.lines().count() == 1 && complaint.contains(cause), "{complaint}");
    }
}

#[test]
fn an_experiment_reads_a_folder_and_records_its_seed_and_settings() {
    let output = beatprint(
        people().path(),
        "experiment evaluate . --rate 277 --format json --classifier svm --set split-seed=7",
    );
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!([&report["data"]["people"], &report["data"]["records"], &report["plan"]["seed"]], [3, 9, 7]);
    assert_eq!(report["settings"]["classifier"]["method"], "svm");
    assert_eq!(report["findings"]["tables"][0]["rows"][0]["cells"][0]["value"], 100.0);
}

fn real(data: &Path, protocol: &str) -> DataSet {
    let protocol = Protocol::open(&data.join(format!("protocols/{protocol}.csv"))).unwrap();
    let mut set = DataSet::default();
    parallel::map(&protocol.rows, |row| Record::new(&row.path, protocol.reading(row)))
        .into_iter()
        .for_each(|record| set.add(record));
    set.protocol = Some(protocol.rows);
    set
}

fn rank1(set: &DataSet, changes: &[(&str, &str)]) -> f64 {
    let (mut settings, plan) = (Settings::default(), Plan { split: Division::File, ..Plan::default() });
    changes.iter().for_each(|(key, value)| settings.set(key, value).unwrap());
    let report = Experiment::Evaluate.run(set, &settings, &plan, &|| 0.0, &|_| {}).unwrap();
    report.findings.tables[0].rows[0].cells[0].value.unwrap()
}

/// The peer is the same chain on SciPy, BioSPPy and scikit-learn, whose LDA has no shrinkage. Given this project's R
/// peaks, the peer's own LDA loses 1.9 points.
#[test]
fn the_mean_over_six_protocols_is_within_two_points_of_the_python_peer_and_three_for_plain_lda() {
    let Some(data) = real_data::folder() else { return };
    let protocols = [
        "lbds-random",
        "lbds-later-day",
        "ecgid-random",
        "ecgid-later-day",
        "heartprint-next-session",
        "heartprint-after-a-year",
    ];
    let sets = protocols.map(|protocol| real(&data, protocol));
    let chains =
        [(("shrinkage", "0"), 81.8, 3.0), (("classifier", "svm"), 66.6, 2.0), (("classifier", "knn"), 61.5, 2.0)];
    for (change, peer, slack) in chains {
        let each = parallel::map(&sets, |set| rank1(set, &[change]));
        assert!(each.iter().sum::<f64>() / 6.0 >= peer - slack, "{change:?}: {each:?}");
    }
    // The MLP on all six would take most of a minute.
    let mlp = [&sets[0], &sets[2]].map(|set| rank1(set, &[("classifier", "mlp")]));
    assert!(mlp[0].midpoint(mlp[1]) >= f64::midpoint(92.9, 88.2) - 2.0, "{mlp:?}");
}

#[test]
fn every_repair_beats_none_where_none_does_badly() {
    let Some(data) = real_data::folder() else { return };
    let set = real(&data, "lbds-random");
    let with = |repair| rank1(&set, &[("classifier", "knn"), ("repair", repair)]);
    let unrepaired = with("none");
    for repair in ["statistical", "window", "autoencoder", "adversarial"] {
        let found = with(repair);
        assert!(found >= 90.0 && found >= unrepaired + 4.0, "{repair}: {found} against {unrepaired}");
    }
}

#[test]
fn the_early_part_of_lbds_is_found_in_the_full_sets_protocol() {
    let Some(data) = real_data::folder() else { return };
    let output = beatprint(&data, "experiment evaluate lbds --protocol lbds-full-split.csv --format json");
    let data = &serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["data"];
    assert_eq!([&data["people"], &data["records"], &data["enrolments"], &data["probes"]], [18, 137, 92, 42]);
    assert_eq!(text(&output.stderr).matches("beatprint: missing user").count(), 1809 - 92 - 42);
}

#[test]
fn a_protocol_is_printed_for_a_folder_and_names_what_it_leaves_out() {
    let folder = people();
    fs::write(folder.path().join("a/empty.txt"), "").unwrap();
    let printed = |options: &str| beatprint(folder.path(), &format!("protocol . {options}"));
    let output = printed("--split random --rate 277");
    assert!(text(&output.stderr).contains("left out") && text(&output.stderr).contains("empty.txt"));
    assert_eq!(text(&score(&folder, text(&output.stdout), "").stdout).matches(",true").count(), 3);
    assert_eq!(printed("--split random --rate 277").stdout, output.stdout);
    assert_ne!(printed("--split random --rate 277 --seed 1").stdout, output.stdout);
    for (options, cause) in [("--split date --rate 277", "no date"), ("--split random", "rate is unknown")] {
        assert!(text(&printed(options).stderr).contains(cause) && printed(options).stdout.is_empty(), "{cause}");
    }
}

#[test]
fn the_protocols_by_date_are_the_published_ones() {
    let Some(data) = real_data::folder() else { return };
    let sorted = |text: &str| text.lines().map(str::to_owned).collect::<std::collections::BTreeSet<_>>();
    for (folder, protocol) in [("lbds", "lbds-later-day"), ("ecgiddb", "ecgid-later-day")] {
        let output = beatprint(&data.join("protocols"), &format!("protocol ../{folder} --split date"));
        let published = fs::read_to_string(data.join(format!("protocols/{protocol}.csv"))).unwrap();
        assert_eq!(sorted(text(&output.stdout)), sorted(&published));
    }
}
