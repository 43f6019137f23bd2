//! The cohort: other people's heartbeats, inside the model, which show how common a shape is.

use super::vector::{Vector, best_cosine};
use crate::signal::vector::mean;

const NEIGHBOURS: usize = 5;
/// Keeps the commonness finite for a heartbeat that is in the cohort itself.
const LEAST_DISTANCE: f32 = 0.01;

#[derive(Debug, Default)]
pub struct Cohort {
    pub members: Vec<Vector>,
    /// The median of [`Self::distance_to_nearest`] among people whom the model never saw.
    pub usual_distance: f32,
}

impl Cohort {
    /// The mean cosine distance from a heartbeat to its few nearest members.
    pub fn distance_to_nearest(&self, readings: &[Vector]) -> f32 {
        let mut nearest = [-1.0; NEIGHBOURS];
        for member in &self.members {
            let cosine = best_cosine(readings, std::slice::from_ref(member));
            // They are kept in order, so the first is the one to give way.
            if cosine > nearest[0] {
                nearest[0] = cosine;
                nearest.sort_unstable_by(f32::total_cmp);
            }
        }
        1.0 - mean(&nearest)
    }

    /// How much nearer than usual the cohort lies, as a logarithm.
    ///
    /// Never negative: a shape that the cohort lacks may yet be common to a whole group, or to a sensor.
    pub fn commonness(&self, readings: &[Vector]) -> f32 {
        let distance = self.distance_to_nearest(readings).max(LEAST_DISTANCE);
        (self.usual_distance / distance).ln().max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::{super::vector::DIMENSIONS, *};

    #[test]
    fn the_nearest_five_tell_how_common_a_shape_is_and_a_rare_one_earns_nothing() {
        let at = |cosine: f32| {
            let mut vector = [0.0; DIMENSIONS];
            vector[..2].copy_from_slice(&[cosine, (1.0 - cosine * cosine).sqrt()]);
            vector
        };
        let cohort = Cohort { members: [0.9, 0.1, 0.7, 0.8, -0.3, 0.6, 0.5, 0.2].map(at).into(), usual_distance: 0.6 };
        assert!((cohort.commonness(&[at(1.0)]) - 2f32.ln()).abs() < 1e-5);
        assert_eq!(cohort.commonness(&[at(-1.0)]), 0.0);
    }
}
