//! Repairs that train an autoencoder on the recording's own beats.

use super::{Repair, RepairMethod, Repaired, ReplacedWindow, squared_errors};
use crate::{
    random::Random,
    signal::beats::{BEAT_SAMPLES, Beats},
};

impl Repair {
    /// What a network trained on these beats makes of them. It learns what they share long before their artefacts.
    pub(super) fn reconstruct(&self, beats: &Beats, random: &mut Random) -> Beats {
        let rows = beats.rows();
        let adversary = (self.method == RepairMethod::Adversarial).then_some(self.adversary);
        Beats::from_samples(self.autoencoder.train(&rows, adversary, random, &|_| {}).predict(&rows))
    }

    /// Replaces the window around each badly reconstructed sample by the mean of the beats not flagged there.
    pub(super) fn mend_windows(&self, beats: &Beats, reconstructed: &Beats) -> Repaired {
        let rows = beats.rows();
        let errors: Vec<Vec<f32>> =
            beats.iter().zip(reconstructed.iter()).map(|(beat, fit)| squared_errors(beat, fit).collect()).collect();
        let (mut limits, mut reference) = (Vec::new(), Vec::new());
        for position in 0..BEAT_SAMPLES {
            let limit = quantile(&mut errors.iter().map(|errors| errors[position]).collect::<Vec<_>>(), self.quantile);
            let trusted = (0..rows.len()).filter(|&beat| errors[beat][position] <= limit);
            reference.push(trusted.clone().map(|beat| rows[beat][position]).sum::<f32>() / trusted.count() as f32);
            limits.push(limit);
        }

        let (mut mended, mut repaired) = (beats.clone(), Repaired::untouched(beats));
        for (index, beat) in mended.iter_mut().enumerate() {
            for position in (0..BEAT_SAMPLES).filter(|&position| errors[index][position] > limits[position]) {
                let span =
                    position.saturating_sub(self.window / 2)..BEAT_SAMPLES.min(position + self.window.div_ceil(2));
                beat[span.clone()].copy_from_slice(&reference[span.clone()]);
                repaired.mark(index, span);
            }
        }
        Repaired { beats: mended, ..repaired }
    }
}

/// Interpolates between the two nearest of `values`, which it sorts.
fn quantile(values: &mut [f32], share: f32) -> f32 {
    values.sort_unstable_by(f32::total_cmp);
    let place = share * (values.len() - 1) as f32;
    let (below, above) = (values[place as usize], values[place.ceil() as usize]);
    below + (above - below) * place.fract()
}

pub fn replace_whole(reconstructed: Beats) -> Repaired {
    let windows = (0..reconstructed.len()).map(|beat| ReplacedWindow { beat, samples: 0..BEAT_SAMPLES }).collect();
    Repaired { beats: reconstructed, windows, discarded: Vec::new() }
}
