//! Guards the template engine's published figures, through the command line, on real recordings.
#![cfg(not(target_arch = "wasm32"))]

#[path = "../src/real_data.rs"]
mod real_data;

use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use beatprint::{Gallery, Recording, SecurityLevel, Template};
use serde_json::Value;

fn beatprint(arguments: &[&OsStr]) -> Vec<u8> {
    let output = Command::new(env!("CARGO_BIN_EXE_beatprint")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn evaluate(what: &Path, options: &[&OsStr]) -> Value {
    let report =
        serde_json::from_slice(&beatprint(&[&["evaluate".as_ref(), what.as_ref()], options].concat())).unwrap();
    println!("{}: {report}", what.display());
    report
}

fn figure(report: &Value, pointer: &str) -> f64 {
    report.pointer(pointer).and_then(Value::as_f64).unwrap_or_else(|| panic!("no {pointer} in {report}"))
}

/// Asserts what every protocol must reach. A set too small to show 0.2% must at least not contradict the level.
fn figures(data: &Path, protocol: &str, options: &[&OsStr], rank1: f64, eer: f64) -> Value {
    let report = evaluate(&data.join(format!("protocols/{protocol}.csv")), options);
    let figure = |pointer: &str| figure(&report, pointer);
    assert!(figure("/rank1") >= rank1 && figure("/eer") <= eer, "{protocol}");
    assert!(figure("/refused") <= 0.02 && figure("/near/strangers") <= 0.25, "{protocol}");
    assert!(figure("/levels/1/fmr_strangers") <= 0.002 || figure("/stranger_attempts") < 1000.0, "{protocol}");
    assert!(figure("/fmr_interval/0") <= 0.001, "{protocol}");
    for condition in ["/live", "/one_person_enrolled", "/muscle_noise", "/lengths/1"] {
        let is_within = figure(&format!("{condition}/fmr_strangers")) <= 0.002;
        assert!(is_within || figure("/stranger_attempts") < 1000.0, "{protocol}{condition}");
        assert!(figure(&format!("{condition}/fmr_interval/0")) <= 0.001, "{protocol}{condition}");
    }
    report
}

#[test]
fn the_shipped_model_on_data_sets_that_it_never_saw() {
    let Some(data) = real_data::folder() else { return };
    for (protocol, rank1, eer) in [("lbds-random", 0.97, 0.02), ("ecgid-random", 0.98, 0.015)] {
        assert!(figure(&figures(&data, protocol, &[], rank1, eer), "/live/median_seconds") <= 5.0, "{protocol}");
    }
    for (protocol, eer, refused) in [("lbds-later-day", 0.035, 0.55), ("ecgid-later-day", 0.02, 0.18)] {
        let report = figures(&data, protocol, &[], 0.95, eer);
        assert!(figure(&report, "/levels/1/frr") <= refused, "{protocol}");
        assert!(figure(&report, "/learning/frr") <= figure(&report, "/learning/frr_without") - 0.05, "{protocol}");
    }
}

#[test]
fn the_levels_hold_for_patients_whom_the_model_was_not_calibrated_on_in_every_shared_condition() {
    let Some(data) = real_data::folder() else { return };
    let report = evaluate(&data.join("ptbxl"), &[]);
    let groups = report.as_array().unwrap();
    let named = |name: &str| groups.iter().find(|group| group["group"] == name).unwrap();
    for (level, promised) in [1e-2, 1e-3, 1e-4].into_iter().enumerate() {
        let measured = figure(named("not calibrated on"), &format!("/levels/{level}/fmr_strangers"));
        assert!(measured > 0.0 && measured < 2.0 * promised, "{measured}");
    }
    for group in groups {
        assert!(
            figure(group, "/levels/1/fmr_strangers") <= 0.002 && figure(group, "/near/strangers") <= 0.25,
            "{group}"
        );
        let most_alone = if figure(group, "/people") < 50.0 { 0.01 } else { 0.002 };
        assert!(figure(group, "/one_person_enrolled/fmr_strangers") <= most_alone, "{group}");
    }
    assert!(figure(named("over 110 a minute"), "/stranger_attempts") > 3000.0);
    // The level is set for the worst group, so the average patient is refused more often than it would need.
    assert!(figure(named("not calibrated on"), "/frr_at_true_1_in_1000") <= 0.35);
    assert!(figure(named("not calibrated on"), "/levels/1/frr") <= 0.5);
    assert!(figure(named("lead II"), "/warned/placement") >= 0.4);
}

#[test]
fn enrolment_warns_of_many_chest_leads_and_of_few_fingers() {
    let Some(data) = real_data::folder() else { return };
    let is_warned_of = |file: PathBuf, options: [&str; 2]| {
        let report = beatprint(&["inspect".as_ref(), file.as_ref(), options[0].as_ref(), options[1].as_ref()]);
        serde_json::from_slice::<Value>(&report).unwrap()["warnings"].to_string().contains("another lead or placement")
    };
    let chests = [100, 101, 105, 108, 119, 203, 207, 228].map(|record| data.join(format!("mitdb/{record}.hea")));
    assert!(chests.into_iter().filter(|file| is_warned_of(file.clone(), ["--channel", "1"])).count() >= 4);
    assert!(figure(&evaluate(&data.join("protocols/lbds-random.csv"), &[]), "/warned/placement") < 0.05);
}

fn verifies(enrolled: &Template, probe: &Recording) -> bool {
    let mut gallery = Gallery::new();
    gallery.enrol("owner", std::slice::from_ref(enrolled)).unwrap();
    gallery.verify("owner", &Template::from_recording(probe).unwrap(), SecurityLevel::default()).unwrap().accepted
}

#[test]
fn a_heart_that_could_be_either_way_up_is_recognised() {
    let Some(data) = real_data::folder() else { return };
    let [a, b] =
        ["a", "b"].map(|name| Recording::read(data.join(format!("reports/polarity_{name}.txt")), Some(360.0)).unwrap());
    assert!(verifies(&Template::from_recording(&a).unwrap(), &b));
    assert!(verifies(&Template::from_recording(&b).unwrap(), &a));
}

#[test]
fn released_template_bytes_verify_their_owner_and_nobody_else_but_one_look_alike_who_scores_lower() {
    let Some(data) = real_data::folder() else { return };
    let templates = |user: usize| -> Vec<Template> {
        let files = fs::read_dir(data.join(format!("lbds/user{user}"))).unwrap();
        files
            .map(|file| {
                Recording::read(file.unwrap().path(), Some(277.0)).and_then(|it| Template::from_recording(&it)).unwrap()
            })
            .collect()
    };
    let people: Vec<Vec<Template>> = (1..=18).map(templates).collect();
    for release in ["release-1", "release-2"] {
        let mut gallery = Gallery::new();
        let stored = Template::from_bytes(&fs::read(data.join(release).join("template.bin")).unwrap()).unwrap();
        gallery.enrol("owner", &[stored]).unwrap();
        let scores =
            |own: &Vec<Template>| own.iter().map(|probe| gallery.scores(probe)[0].1.value()).collect::<Vec<_>>();
        let mut scores: Vec<Vec<f64>> = people.iter().map(scores).collect();
        let lowest_own = scores.remove(2).into_iter().fold(f64::MAX, f64::min);
        assert!(
            lowest_own >= 3.0 && scores.iter().flatten().all(|&score| score < lowest_own),
            "{release}: {lowest_own}"
        );
        assert!(scores.iter().filter(|own| own.iter().any(|&score| score >= 3.0)).count() <= 1, "{release}");
    }
}

#[test]
fn freshly_trained_halves_on_the_heartprint_people_that_they_never_saw() {
    let Some(data) = real_data::folder() else { return };
    let models = tempfile::tempdir().unwrap();
    // A quarter of the shipped model's training, for the sake of time.
    let options = ["--halves-only", "--steps", "800", "--out"].map(OsStr::new);
    beatprint(&[&["train".as_ref(), data.as_ref()], &options[..], &[models.path().as_ref()]].concat());
    let halves = ["--halves".as_ref(), models.path().as_ref()];
    assert!(figure(&figures(&data, "heartprint-next-session", &halves, 0.86, 0.045), "/levels/1/frr") <= 0.4);
    assert!(figure(&figures(&data, "heartprint-after-a-year", &halves, 0.78, 0.1), "/levels/1/frr") <= 0.55);
}
