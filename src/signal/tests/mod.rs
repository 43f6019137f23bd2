#[cfg(not(target_arch = "wasm32"))]
mod real;

use super::*;
use crate::{
    ErrorKind, Recording,
    random::Random,
    recording::simulator::{Simulated, SimulatedPerson, Take},
};

fn simulate(person: u64, take: Take) -> Simulated {
    SimulatedPerson::new(person).record(&take).unwrap()
}

fn edited(recording: &Recording, edit: impl FnOnce(&mut Vec<f32>)) -> Recording {
    let mut samples = recording.samples().to_vec();
    edit(&mut samples);
    Recording::new(samples, recording.rate_hz()).unwrap()
}

/// Every true peak away from the ends is found within 8 ms, and nothing else is.
fn assert_on_r(found: &[usize], truth: &Simulated, case: &str) {
    let rate_hz = truth.recording.rate_hz();
    let inside = |at: &&usize| (0.4..truth.recording.seconds() - 0.4).contains(&(**at as f64 / rate_hz));
    let is_near = |at: &usize, others: &[usize]| {
        others.iter().any(|other| other.abs_diff(*at) as f64 <= (0.008 * rate_hz).ceil())
    };
    assert!(truth.r_peaks.iter().filter(inside).all(|at| is_near(at, found)), "{case}: {found:?}, {:?}", truth.r_peaks);
    assert!(
        found.iter().filter(inside).all(|at| is_near(at, &truth.r_peaks)),
        "{case}: {found:?}, {:?}",
        truth.r_peaks
    );
}

#[test]
fn peaks_sit_on_r_at_any_sampling_rate_and_heart_rate() {
    for person in 0..20 {
        for (rate_hz, bpm) in [(100.0, 70.0), (277.0, 42.0), (360.0, 150.0), (1000.0, 90.0)] {
            let truth = simulate(person, Take { rate_hz, heart_rate_bpm: Some(bpm), ..Take::default() });
            assert_on_r(&r_peaks(&truth.recording), &truth, &format!("person {person} at {rate_hz} Hz"));
        }
    }
}

#[test]
fn hum_drop_outs_and_swapped_electrodes_move_no_peak() {
    for person in 0..20 {
        let truth = simulate(person, Take { hum: 1.0, ..Take::default() });
        for sign in [1.0, -1.0] {
            let spoiled = edited(&truth.recording, |samples| {
                samples.iter_mut().for_each(|sample| *sample = 6000.0 + sign * 1500.0 * *sample);
                [0, 9, 21].into_iter().for_each(|at| samples[at] = 0.0);
            });
            assert_on_r(&r_peaks(&spoiled), &truth, &format!("person {person}"));
            assert_eq!(analyse(&spoiled).unwrap().inverted, sign < 0.0);
        }
    }
}

#[test]
fn a_negated_recording_differs_only_in_being_inverted() {
    for person in 0..20 {
        let take = Take { rate_hz: [250.0, 277.0, 500.0][person as usize % 3], hum: 0.5, ..Take::default() };
        let recording = edited(&simulate(person, take).recording, |samples| {
            samples.iter_mut().for_each(|sample| *sample = 6000.0 + 1500.0 * *sample);
            samples[9] = 0.0;
            samples[900..940].fill(f32::NAN);
        });
        let negated = edited(&recording, |samples| samples.iter_mut().for_each(|sample| *sample = -*sample));
        let (upright, mut mirrored) = (analyse(&recording).unwrap(), analyse(&negated).unwrap());
        mirrored.inverted = !mirrored.inverted;
        assert!(upright == mirrored, "person {person}");
    }
}

#[test]
fn a_short_gap_is_bridged_and_no_beat_near_a_long_one_is_used() {
    let Simulated { recording, r_peaks } = simulate(1, Take::default());
    let with_gap =
        |length: usize| analyse(&edited(&recording, |s| s[r_peaks[5] + 50..][..length].fill(f32::NAN))).unwrap();
    let uses_the_beat = |analysis: Analysis| analysis.peaks.iter().any(|at| at.abs_diff(r_peaks[5]) < 5);
    assert_eq!([4, 30].map(with_gap).map(uses_the_beat), [true, false]);
}

#[test]
fn the_best_stretch_of_a_long_recording_is_used() {
    let mut random = Random::new(0);
    let recording = edited(&simulate(2, Take { seconds: 150.0, ..Take::default() }).recording, |samples| {
        let (early, late) = samples.split_at_mut(125 * 277);
        early[..85 * 277].iter_mut().chain(late).for_each(|sample| *sample += random.normal());
    });
    assert_eq!(analyse(&recording).unwrap().stretch_s, 90.0..120.0);
}

#[test]
fn the_gate_names_each_fault() {
    let good = simulate(3, Take::default()).recording;
    let mut random = Random::new(0);
    let faults = [
        (good.excerpt(0.0..2.0), ErrorKind::TooShort),
        (edited(&good, |samples| samples.fill(512.0)), ErrorKind::NoHeartbeat),
        (edited(&good, |samples| samples.fill_with(|| random.normal())), ErrorKind::NoHeartbeat),
        (edited(&good, |samples| samples.fill(1023.0)), ErrorKind::Saturated),
        (edited(&good, |samples| samples.fill(f32::NAN)), ErrorKind::LeadsOff),
        (Recording::new(good.samples().to_vec(), 1385.0).unwrap(), ErrorKind::Invalid),
        (Recording::new(good.samples().to_vec(), 100.0).unwrap(), ErrorKind::Invalid),
    ];
    for (index, (recording, kind)) in faults.iter().enumerate() {
        assert_eq!(analyse(recording).map(drop).map_err(|error| error.kind()), Err(*kind), "fault {index}");
    }
}

/// A bump of this height and half-width in seconds, this long after R.
type Wave = [f64; 3];
const NARROW: &[Wave] = &[[0.1, 0.03, -0.16], [1.0, 0.014, 0.0], [-0.25, 0.014, 0.03], [0.25, 0.06, 0.26]];
const WIDE: &[Wave] = &[[0.8, 0.026, -0.025], [0.9, 0.026, 0.025], [-0.35, 0.07, 0.26]];
const EXTRA: &[Wave] = &[[-1.8, 0.03, 0.0], [0.7, 0.03, 0.06], [0.6, 0.07, 0.26]];

/// Twelve seconds of a function of time, with a little noise.
fn drawn(signal: impl Fn(f64) -> f64) -> Recording {
    let mut random = Random::new(5);
    let samples = (0..12 * 277).map(|at| signal(f64::from(at) / RATE_HZ) as f32 + 0.01 * random.normal());
    Recording::new(samples.collect(), RATE_HZ).unwrap()
}

/// A drawn heart that repeats these beats, each after its interval in seconds, and when each beat comes.
fn drawn_heart(pattern: &[(f64, &'static [Wave])]) -> (Recording, Vec<(f64, &'static [Wave])>) {
    let next = |time_s: &mut f64, &(interval_s, waves): &(f64, &'static [Wave])| {
        *time_s += interval_s;
        Some((*time_s, waves))
    };
    let beats: Vec<_> = pattern.iter().cycle().take(45).scan(0.0, next).collect();
    let beat = |waves: &[Wave], after_s: f64| -> f64 {
        waves.iter().map(|[height, width_s, at_s]| height * (-((after_s - at_s) / width_s).powi(2)).exp()).sum()
    };
    (drawn(|time_s| beats.iter().map(|(at_s, waves)| beat(waves, time_s - at_s)).sum()), beats)
}

#[test]
fn an_unusual_heart_passes_upright_and_gives_only_its_dominant_beats() {
    const FAST: &[Wave] = &[[0.7, 0.014, 0.0], [-0.65, 0.014, 0.03], [0.9, 0.045, 0.17]];
    let hearts = [
        [0.52, 0.95, 0.61, 1.2, 0.45, 0.8, 0.66].map(|interval_s| (interval_s, NARROW)).to_vec(),
        vec![(0.85, WIDE)],
        [0.6, 1.1, 0.75, 0.55, 0.9].map(|interval_s| (interval_s, WIDE)).to_vec(),
        vec![(1.15, NARROW), (0.8, NARROW), (0.45, EXTRA)],
        vec![(1.1, NARROW), (0.5, EXTRA)],
        vec![(0.335, FAST)],
    ];
    for (index, pattern) in hearts.iter().enumerate() {
        let (recording, beats) = drawn_heart(pattern);
        let analysis = analyse(&recording).unwrap_or_else(|error| panic!("heart {index}: {error}"));
        let is_usual = |&at: &usize| {
            beats.iter().any(|&(at_s, waves)| waves != EXTRA && (at as f64 / RATE_HZ - at_s).abs() < 0.04)
        };
        let dominant = analysis.dominant_beats();
        assert!(!analysis.inverted && dominant.len() >= 4 && dominant.iter().all(is_usual), "heart {index}");
        let mean_s = pattern.iter().map(|beat| beat.0).sum::<f64>() / pattern.len() as f64;
        assert!((f64::from(analysis.rr_s) / mean_s - 1.0).abs() < 0.2, "heart {index}: {} s", analysis.rr_s);
    }
}

#[test]
fn what_repeats_without_a_qrs_complex_is_refused_for_that() {
    use std::f64::consts::TAU;
    let bump = |phase: f64, at: f64, width: f64| (-((phase - at) / width).powi(2)).exp();
    let shapes: [(&str, &dyn Fn(f64) -> f64); 7] = [
        ("smooth", &|phase| bump(phase, 0.3, 0.13) + 0.4 * bump(phase, 0.6, 0.15)),
        ("smooth", &|phase| (TAU * phase).sin()),
        ("smooth", &|phase| (phase / 0.2).min((1.0 - phase) / 0.8)),
        ("jumps", &|phase| phase),
        ("jumps", &|phase| f64::from(phase < 0.5)),
        ("jumps", &|phase| f64::from(phase < 0.12)),
        ("oscillates", &|phase| (12.0 * TAU * phase).sin() * (1.0 + 0.2 * (TAU * phase).sin())),
    ];
    for (index, (word, shape)) in shapes.into_iter().enumerate() {
        for cycles_hz in [0.9, 1.2, 1.7] {
            let refusal = analyse(&drawn(|time_s| shape((cycles_hz * time_s).fract()))).map(drop).unwrap_err();
            let says_why = refusal.cause().contains("no QRS complex") && refusal.cause().contains(word);
            assert!(says_why && refusal.kind() == ErrorKind::NoHeartbeat, "shape {index} at {cycles_hz} Hz: {refusal}");
        }
    }
    let breathing = analyse(&drawn(|time_s| 5.0 * (TAU * 0.25 * time_s).sin())).map(drop).unwrap_err();
    assert!(breathing.cause().contains("breathing"), "{breathing}");
}

#[test]
fn no_samples_cause_a_panic() {
    let mut random = Random::new(7);
    let good = simulate(4, Take { seconds: 6.0, ..Take::default() }).recording;
    for _ in 0..400 {
        let mut samples = good.samples()[..random.below(good.samples().len())].to_vec();
        for _ in 0..random.below(6).min(samples.len()) {
            let (start, value) =
                (random.below(samples.len()), [f32::NAN, f32::MAX, f32::MIN, 0.0, 1e-40, 3.0][random.below(6)]);
            samples[start..].iter_mut().take(1 << random.below(11)).for_each(|sample| *sample = value);
        }
        let recording = Recording::new(samples, [100.0, 277.0, 300.0, 1e5][random.below(4)]).unwrap();
        assert!(r_peaks(&recording).iter().all(|&at| at < recording.samples().len()));
        if let Ok(template) = crate::Template::from_recording(&recording) {
            assert_eq!(crate::Template::from_bytes(&template.to_bytes()), Ok(template));
        }
    }
}
