use super::*;
use crate::{
    Recording,
    random::Random,
    recording::simulator::{Simulated, SimulatedPerson, Take},
    signal::{RATE_HZ, vector::extremes},
};

/// A simulated person as a 10-bit converter gives them.
fn converted(person: u64, take: Take) -> (Vec<f32>, Vec<usize>) {
    let Simulated { recording, r_peaks } =
        SimulatedPerson::new(person).record(&Take { seconds: WINDOW_S, ..take }).unwrap();
    let (low, high) = extremes(recording.samples());
    (recording.samples().iter().map(|value| (350.0 + 300.0 * (value - low) / (high - low)).round()).collect(), r_peaks)
}

fn glance(samples: &[f32], lost: usize) -> Glance {
    Glance::at(&Recording::new(samples.to_vec(), RATE_HZ).unwrap(), lost)
}

#[test]
fn the_trace_is_free_of_hum_and_its_marks_are_on_the_beats() {
    for person in 0..10 {
        let (clean, r_peaks) = converted(person, Take { hum: 0.0, ..Take::default() });
        let hum = |at: usize| 200.0 * (std::f64::consts::TAU * 50.0 * at as f64 / RATE_HZ).sin() as f32;
        let humming: Vec<f32> = clean.iter().enumerate().map(|(at, value)| (value + hum(at)).round()).collect();
        let (clean, humming) = (glance(&clean, 0), glance(&humming, 0));
        assert!(clean.trace.iter().zip(&humming.trace).all(|(a, b)| (a - b).abs() < 0.1), "person {person}");
        for true_s in r_peaks.iter().map(|&at| (at as f64 / RATE_HZ - WINDOW_S) as f32) {
            let is_marked = humming.beats_s.iter().any(|beat_s| (beat_s - true_s).abs() < 0.03);
            assert!(is_marked || !(-5.0..-0.3).contains(&true_s), "person {person} at {true_s} s");
        }
        assert_eq!((clean.faults, humming.faults), (Some(vec![]), Some(vec![Fault::Hum])), "person {person}");
    }
}

#[test]
fn the_check_names_each_fault_and_no_other() {
    for person in 0..10 {
        let good = converted(person, Take { hum: 0.0, ..Take::default() }).0;
        let mut random = Random::new(person);
        let mut spoiled = |spoil: &dyn Fn(usize, f32, f32) -> f32| -> Vec<f32> {
            good.iter().enumerate().map(|(at, &value)| spoil(at, value, random.normal()).round()).collect()
        };
        let with_gaps = spoiled(&|at, value, _| if at % 700 > 680 { f32::NAN } else { value });
        let cases = [
            (with_gaps.clone(), 57, Fault::LostSamples),
            (with_gaps, 0, Fault::LooseContact),
            (
                spoiled(&|at, value, _| value + if (1200..1260).contains(&at) { 1500.0 } else { 0.0 }),
                0,
                Fault::LooseContact,
            ),
            (spoiled(&|_, value, _| value.min(540.0)), 0, Fault::Clipping),
            (spoiled(&|_, _, _| 1023.0), 0, Fault::Clipping),
            (spoiled(&|_, value, noise| 500.0 + value / 30.0 + 0.3 * noise), 0, Fault::Weak),
            (spoiled(&|_, _, _| 512.0), 0, Fault::Weak),
            (spoiled(&|_, value, noise| value + 150.0 * noise), 0, Fault::MuscleNoise),
            (spoiled(&|at, _, noise| (at % 250) as f32 + noise), 0, Fault::NoQrs),
        ];
        for (index, (samples, lost, fault)) in cases.into_iter().enumerate() {
            assert_eq!(glance(&samples, lost).faults, Some(vec![fault]), "person {person}, case {index}");
        }
    }
}

#[test]
fn each_beat_of_a_touch_is_counted_once() {
    let (touching, r_peaks) = converted(1, Take::default());
    let lifted = vec![f32::NAN; 500];
    let stream = [&lifted[..], &touching, &lifted, &touching].concat();
    let (mut follower, mut seen) = (Follower::default(), Vec::new());
    for end in (10..=stream.len()).step_by(10) {
        let (number, into) = ((end - 1) / (500 + touching.len()), (end - 1) % (500 + touching.len()));
        if let Some(lost) = follower.begin_glance(end as f64 / RATE_HZ, 0) {
            let window = &stream[end.saturating_sub(touching.len())..end];
            follower.take_in(&glance(window, lost), (into > 500 + 140).then_some(number as u32));
        }
        seen.push((follower.beats(), follower.faults()));
    }
    let (first, second) = seen.split_at(seen.len() / 2 + 20);
    for touch in [first, second] {
        let most = touch.iter().map(|(beats, _)| *beats).max().unwrap();
        assert!((r_peaks.len() - 2..=r_peaks.len()).contains(&most), "{most} of {}", r_peaks.len());
    }
    assert_eq!((second[0].0, second.last().unwrap().1.clone()), (0, Some(vec![])));
}

#[test]
fn a_fault_is_shown_only_while_it_lasts() {
    let mut follower = Follower::default();
    let mut shown_after = |tenths: std::ops::Range<u32>, faults: &[Fault]| {
        for tenth in tenths {
            follower.begin_glance(f64::from(tenth) / 10.0, 0).unwrap();
            follower.take_in(&Glance { faults: Some(faults.to_vec()), ..Glance::default() }, None);
        }
        follower.faults()
    };
    assert_eq!(shown_after(0..5, &[Fault::Hum]), None);
    assert_eq!(shown_after(5..20, &[]), Some(vec![]));
    assert_eq!(shown_after(20..35, &[Fault::Hum]), Some(vec![Fault::Hum]));
    assert_eq!(shown_after(35..40, &[]), Some(vec![Fault::Hum]));
    assert_eq!(shown_after(40..50, &[]), Some(vec![]));
    // A board that starts again starts its clock again.
    assert_eq!(shown_after(0..2, &[]), None);
}

#[test]
fn only_samples_lost_in_the_window_count() {
    let mut follower = Follower::default();
    let lost =
        [(0.0, 7), (0.01, 7), (1.0, 47), (8.5, 47), (9.5, 50)].map(|(at_s, lost)| follower.begin_glance(at_s, lost));
    assert_eq!(lost, [Some(0), None, Some(40), Some(40), Some(3)]);
}

#[test]
fn no_window_causes_a_panic() {
    let mut random = Random::new(3);
    let good = converted(2, Take::default()).0;
    for _ in 0..300 {
        let mut samples = good[..random.below(good.len()) >> random.below(8)].to_vec();
        for _ in 0..random.below(4).min(samples.len()) {
            let (start, value) = (random.below(samples.len()), [f32::NAN, f32::MAX, 0.0, 1023.0][random.below(4)]);
            samples[start..].iter_mut().take(1 << random.below(12)).for_each(|sample| *sample = value);
        }
        let recording = Recording::new(samples, [100.0, 277.0, 1e4][random.below(3)]).unwrap();
        assert!(Glance::at(&recording, random.below(99)).trace.len() as f64 <= SHOWN_S * RATE_HZ);
    }
}
