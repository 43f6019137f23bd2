use super::{parameters::Parameters, *};
use crate::{
    learn::{classify, reduce::Reducer},
    recording::simulator::{self, SimulatedPerson, Take},
    repair::RepairMethod,
    signal::{Analysis, analyse, vector::dot},
};

const NAMES: [&str; 4] = ["ada", "bo", "cy", "di"];

fn winner<'a>(engine: &'a Engine, beats: &Beats) -> Option<&'a str> {
    engine.votes(beats).iter().position(Vote::is_majority).map(|person| engine.people()[person].as_str())
}

fn analysis(person: usize, take: u64) -> Analysis {
    analyse(&simulator::recording(person as u64, take)).unwrap()
}

fn trained(people: usize, settings: &Settings) -> Engine {
    let takes = (0..people).rev().flat_map(|person| [(person, 0), (person, 1), (person, 2)]);
    let beats: Vec<_> =
        takes.map(|(person, take)| (NAMES[person], prepare(&analysis(person, take), settings).unwrap())).collect();
    Engine::train(&beats.iter().map(|(name, beats)| (*name, beats)).collect::<Vec<_>>(), settings, &|_| {}).unwrap()
}

fn changed(changes: &[(&str, &str)]) -> Settings {
    let mut settings = Settings::default();
    changes.iter().for_each(|(key, value)| settings.set(key, value).unwrap());
    settings
}

#[test]
fn every_reducer_classifier_and_preset_recognises_simulated_people() {
    let reducers = Reducer::ALL.map(|reducer| Settings { reducer, ..Settings::default() });
    let classifiers = classify::Method::ALL.map(|method| Settings::default().with(RepairMethod::Statistical, method));
    for settings in reducers.iter().chain(&classifiers).chain(&Preset::ALL.map(Preset::settings)) {
        let engine = trained(NAMES.len(), settings);
        assert_eq!(engine.people(), NAMES);
        for (person, name) in NAMES.into_iter().enumerate() {
            let beats = prepare(&analysis(person, 9), settings).unwrap();
            assert_eq!(winner(&engine, &beats), Some(name), "{settings}");
        }
    }
}

/// The warp is linear in RR while a T wave follows about its square root, so for some people it overshoots.
#[test]
fn the_warp_brings_most_peoples_beats_at_60_and_110_bpm_closer() {
    let distance = |person: u64, settings: &Settings| {
        let [slow, fast] = [60.0, 110.0].map(|bpm| {
            let take = Take { heart_rate_bpm: Some(bpm), ..Take::default() };
            prepare(&analyse(&SimulatedPerson::new(person).record(&take).unwrap().recording).unwrap(), settings)
                .unwrap()
                .mean()
        });
        dot(&slow, &slow) + dot(&fast, &fast) - 2.0 * dot(&slow, &fast)
    };
    let distances = |warp| (0..20).map(|person| distance(person, &changed(&[("warp", warp)]))).collect::<Vec<f32>>();
    let (warped, untouched) = (distances("normalised"), distances("untouched"));
    assert!(warped.iter().sum::<f32>() < 0.95 * untouched.iter().sum::<f32>(), "{warped:?} against {untouched:?}");
    assert!(warped.iter().zip(untouched).filter(|(warped, untouched)| *warped < untouched).count() > 10);
}

#[test]
fn the_denormaliser_draws_a_rate_for_each_recording_and_repeats_it() {
    let settings = changed(&[("warp", "denormalised")]);
    let rate = |take| settings.target_bpm(&crate::signal::beats::Trace::new(&analysis(0, take))).unwrap();
    let rates: Vec<f32> = (0..12).map(rate).collect();
    let (low, high) = crate::signal::vector::extremes(&rates);
    assert!(low >= 60.0 && high <= 120.0 && high - low > 25.0, "{rates:?}");
    assert_eq!(rate(3), rates[3]);
}

#[test]
fn evidence_breaks_a_tie_and_never_overturns_a_lead() {
    let settings = changed(&[("classifier", "knn")]);
    let engine = trained(3, &settings);
    let [ada, bo] = [0, 1].map(|person| prepare(&analysis(person, 9), &settings).unwrap());
    let mixed = |of_ada: usize, of_bo: usize| {
        Beats::from_samples([&ada.rows()[..of_ada], &bo.rows()[..of_bo]].concat().concat())
    };

    let tied = engine.votes(&mixed(3, 3));
    assert!(tied[0].beats == tied[1].beats && tied[0].score != tied[1].score);
    assert_eq!(winner(&engine, &mixed(3, 3)), None);
    let led = engine.votes(&mixed(3, 4));
    assert!(led[1].score > led[0].score && led[0].score > led[2].score && led[1].is_majority());
}

#[test]
fn one_person_is_enough_and_none_is_refused() {
    let beats = prepare(&analysis(1, 0), &Settings::default()).unwrap();
    assert_eq!(trained(1, &Settings::default()).votes(&beats)[0].beats, beats.len());
    assert!(Engine::train(&[], &Settings::default(), &|_| {}).is_err());
}

#[test]
fn the_stages_end_where_prepare_does() {
    let (analysis, settings) = (analysis(0, 0), Settings::default());
    let Stages { filtered, cut, warped, mut repaired, windows, .. } = stages(&analysis, &settings).unwrap();
    let (low, high) = crate::signal::vector::extremes(&filtered);
    assert!((high - low - 2.0).abs() < 1e-3);
    assert!(cut.len() == warped.len() && cut != warped && !windows.is_empty());
    repaired.standardise();
    assert_eq!(repaired, prepare(&analysis, &settings).unwrap());
}

#[test]
fn a_bad_value_is_named_and_changes_nothing() {
    let mut settings = Settings::default();
    let bad = [
        ("gain", "NaN"),
        ("window", "0"),
        ("k", "-1"),
        ("layers", "9999"),
        ("layers", ""),
        ("kernel", "cubic"),
        ("hue", "1"),
    ];
    for (key, value) in bad {
        assert!(settings.set(key, value).unwrap_err().cause().contains(key));
    }
    assert_eq!(settings, Settings::default());
    settings.repair.window = 0;
    assert!(prepare(&analysis(0, 0), &settings).is_err());
}

#[test]
fn every_parameter_reads_back_what_it_shows() {
    let original = changed(&[("classifier", "mlp"), ("layers", "64, 32"), ("gain", "0,5"), ("components", "17")]);
    assert_eq!((&original.classifier.mlp.layers[..], original.repair.gain), (&[64, 32][..], 0.5));
    let mut copy = changed(&[("classifier", "mlp")]);
    assert_eq!(copy.components, 30);
    original.describe().iter().for_each(|field| copy.set(field.key, &field.value).unwrap());
    assert_eq!(copy, original);
}

#[test]
fn settings_stored_before_the_forest_and_logistic_regression_still_load() {
    let settings = changed(&[("classifier", "tree"), ("depth", "7")]);
    let mut stored = serde_json::to_value(&settings).unwrap();
    for newer in ["forest", "logistic"] {
        stored["classifier"].as_object_mut().unwrap().remove(newer).unwrap();
    }
    assert_eq!(serde_json::from_value::<Settings>(stored).unwrap(), settings);
}
