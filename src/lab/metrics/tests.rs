//! The expected values are from scikit-learn's `metrics` and SciPy's `binomtest`.

use super::*;

fn trials() -> Trials {
    let probes = [
        (0, [0.9, 0.1, 0.0, 0.0]),
        (0, [0.6, 0.3, 0.1, 0.0]),
        (0, [0.2, 0.5, 0.2, 0.1]),
        (1, [0.1, 0.8, 0.1, 0.0]),
        (1, [0.1, 0.3, 0.2, 0.4]),
        (2, [0.0, 0.1, 0.9, 0.0]),
        (2, [0.3, 0.1, 0.6, 0.0]),
        (2, [0.5, 0.1, 0.4, 0.0]),
        (2, [0.2, 0.2, 0.5, 0.1]),
        (1, [0.1, 0.6, 0.3, 0.0]),
    ];
    let mut trials = Trials::new(4);
    probes.into_iter().for_each(|(truth, scores)| trials.push(Some(truth), Some(scores.to_vec())));
    trials
}

fn assert_near(found: &[f64], expected: &[f64]) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6), "{found:?} against {expected:?}");
}

#[test]
fn classification_metrics_match_scikit_learn() {
    let trials = trials();
    assert_eq!(trials.rank1(), Proportion { hits: 7, of: 10 });
    let Averages { precision, recall, f1, far, frr } = trials.confusion().averages();
    assert_near(&[precision, recall, f1, far, frr], &[0.583_333_3, 0.520_833_3, 0.547_619, 0.096_428_6, 0.229_166_7]);
    let cells: Vec<_> =
        trials.confusion().cells().map(|(truth, named, count)| [truth, named.unwrap(), count]).collect();
    assert_eq!(cells, [[0, 0, 2], [0, 1, 1], [1, 1, 2], [1, 3, 1], [2, 0, 1], [2, 2, 3]]);
}

#[test]
fn the_curve_matches_scikit_learn_with_tied_scores() {
    let curve = trials().curve();
    assert_near(&[curve.auc(), curve.eer()], &[0.946_666_7, 0.2]);
    assert_near(&[0.0, 0.07, 0.1, 0.5].map(|fmr| curve.frr_at_fmr(fmr)), &[0.4, 0.3, 0.2, 0.0]);
    assert_eq!(curve.rates(0.3), ErrorRates { fmr: 0.2, frr: 0.1 });
}

#[test]
fn intervals_match_scipy() {
    assert_near(&Proportion { hits: 7, of: 10 }.interval(), &[0.396_778_1, 0.892_208_7]);
    assert_near(&Proportion { hits: 0, of: 50 }.interval(), &[0.0, 0.071_347_6]);
}

#[test]
fn ties_and_refusals_count_against_the_genuine_user_and_strangers_only_as_impostors() {
    let mut trials = Trials::new(2);
    trials.push(Some(0), Some(vec![0.5, 0.5]));
    trials.push(Some(0), None);
    trials.push(Some(1), Some(vec![0.1, 0.9]));
    trials.push(None, Some(vec![0.2, 0.3]));
    assert_eq!(trials.rank1(), Proportion { hits: 1, of: 3 });
    let curve = trials.curve();
    assert_eq!((curve.genuine().len(), curve.impostor().len()), (3, 4));
    assert_near(&[curve.frr_at_fmr(0.25), curve.frr_at_fmr(0.0)], &[1.0 / 3.0, 2.0 / 3.0]);
}
