use super::*;
use crate::signal::beats::{BEAT_SAMPLES, R_INDEX};

const SPOILED: usize = 4;
const ARTEFACT: Range<usize> = 80..92;

fn clean_beat() -> Vec<f32> {
    let wave = |index: usize, centre: usize, width: f32| (-(index.abs_diff(centre) as f32 / width).powi(2)).exp();
    let beat = |index| 1.4 * wave(index, R_INDEX, 3.0) - 0.5 * wave(index, 48, 3.0) + 0.3 * wave(index, 105, 12.0);
    (0..BEAT_SAMPLES).map(beat).collect()
}

/// Twelve slightly noisy beats, one of them with a jolt.
fn spoiled_beats() -> Beats {
    let mut random = Random::new(1);
    let mut beats = Beats::from_samples(clean_beat().repeat(12).iter().map(|x| x + 0.01 * random.normal()).collect());
    beats.iter_mut().nth(SPOILED).unwrap()[ARTEFACT].iter_mut().for_each(|x| *x += 0.6);
    beats
}

fn repaired(repair: &Repair) -> Repaired {
    repair.apply(&spoiled_beats(), &mut Random::new(2))
}

fn by(method: RepairMethod) -> Repair {
    Repair { method, ..Repair::default() }
}

fn distance_from_clean(beat: &[f32]) -> f32 {
    squared_errors(beat, &clean_beat()).sum::<f32>().sqrt()
}

#[test]
fn each_repair_brings_a_spoiled_beat_closer_to_the_clean_one() {
    let before = distance_from_clean(spoiled_beats().rows()[SPOILED]);
    let formula = Repair { rule: Rule::Formula, ..Repair::default() };
    let neural = [RepairMethod::Window, RepairMethod::Reconstruction, RepairMethod::Adversarial].map(by);
    for repair in neural.iter().chain([&Repair::default(), &formula]) {
        let Repaired { beats, windows, .. } = repaired(repair);
        let after = distance_from_clean(beats.rows()[SPOILED]);
        assert!(after < 0.7 * before, "{}: from {before} to {after}", repair.method);
        assert!(windows.iter().any(|window| window.beat == SPOILED && window.samples.contains(&85)));
    }
}

#[test]
fn windowed_repairs_change_only_what_they_mark() {
    for method in [RepairMethod::Statistical, RepairMethod::Window] {
        let Repaired { beats, windows, .. } = repaired(&by(method));
        for (index, (after, before)) in beats.iter().zip(spoiled_beats().iter()).enumerate() {
            for position in 0..BEAT_SAMPLES {
                let marked = windows.iter().any(|window| window.beat == index && window.samples.contains(&position));
                assert_eq!(after[position] != before[position], marked, "{method}: beat {index} at {position}");
            }
        }
    }
}

#[test]
fn more_gain_flags_more_under_the_program_and_less_under_the_formula() {
    let flagged = |rule, gain| -> usize {
        repaired(&Repair { rule, gain, ..Repair::default() }).windows.iter().map(|window| window.samples.len()).sum()
    };
    assert!(flagged(Rule::Program, 20.0) > flagged(Rule::Program, 0.5));
    assert!(flagged(Rule::Formula, 0.05) > flagged(Rule::Formula, 5.0));
    assert_eq!(flagged(Rule::Formula, 5.0), 15, "the three windows that the jolt touches");
}

#[test]
fn discarding_drops_the_spoiled_beat_alone() {
    let Repaired { beats, discarded, .. } = repaired(&by(RepairMethod::Discard));
    assert_eq!((beats.len(), discarded), (11, vec![SPOILED]));
    assert!(beats.iter().all(|beat| distance_from_clean(beat) < 0.2));
}

#[test]
fn the_discriminator_has_a_say() {
    assert_ne!(repaired(&by(RepairMethod::Adversarial)).beats, repaired(&by(RepairMethod::Reconstruction)).beats);
}

#[test]
fn two_beats_are_left_alone() {
    let beats = Beats::from_samples(spoiled_beats().rows()[SPOILED..][..2].concat());
    assert!(RepairMethod::ALL.iter().all(|&method| by(method).apply(&beats, &mut Random::new(1)).beats == beats));
}
