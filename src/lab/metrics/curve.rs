//! The trade between false matches and false rejections, over every threshold.

/// The error rates when scores at or above some threshold are accepted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ErrorRates {
    pub fmr: f64,
    pub frr: f64,
}

#[derive(Clone, Debug)]
pub struct Curve {
    genuine: Vec<f32>,
    impostor: Vec<f32>,
}

impl Curve {
    /// A refused genuine attempt has a score of minus infinity.
    pub fn new(mut genuine: Vec<f32>, mut impostor: Vec<f32>) -> Self {
        genuine.sort_unstable_by(f32::total_cmp);
        impostor.sort_unstable_by(f32::total_cmp);
        Self { genuine, impostor }
    }

    /// In rising order.
    pub fn genuine(&self) -> &[f32] {
        &self.genuine
    }

    /// In rising order.
    pub fn impostor(&self) -> &[f32] {
        &self.impostor
    }

    pub fn rates(&self, threshold: f32) -> ErrorRates {
        let below = |scores: &[f32]| scores.partition_point(|&score| score < threshold);
        ErrorRates {
            fmr: (self.impostor.len() - below(&self.impostor)) as f64 / self.impostor.len() as f64,
            frr: below(&self.genuine) as f64 / self.genuine.len() as f64,
        }
    }

    /// The curve's corners, from accepting everyone to accepting nobody: at each genuine score, and just above it.
    pub fn corners(&self) -> Vec<ErrorRates> {
        let mut thresholds: Vec<f32> = self.genuine.clone();
        thresholds.dedup();
        let inner = thresholds.into_iter().flat_map(|score| [score, score.next_up()]);
        let all = [f32::NEG_INFINITY].into_iter().chain(inner).chain([f32::INFINITY]);
        let mut corners: Vec<ErrorRates> = all.map(|threshold| self.rates(threshold)).collect();
        corners.dedup();
        corners
    }

    /// The equal error rate: the lowest that the worse of the two rates gets. Not a number without both kinds.
    pub fn eer(&self) -> f64 {
        if self.genuine.is_empty() || self.impostor.is_empty() {
            return f64::NAN;
        }
        self.corners().iter().map(|rates| rates.fmr.max(rates.frr)).fold(1.0, f64::min)
    }

    /// The area under the ROC curve.
    pub fn auc(&self) -> f64 {
        let strip = |pair: &[ErrorRates]| (pair[0].fmr - pair[1].fmr) * (1.0 - pair[0].frr.midpoint(pair[1].frr));
        self.corners().windows(2).map(strip).sum()
    }

    /// The fewest false rejections that keep false matches within `fmr`.
    pub fn frr_at_fmr(&self, fmr: f64) -> f64 {
        self.corners().iter().find(|rates| rates.fmr <= fmr).map_or(f64::NAN, |rates| rates.frr)
    }
}
