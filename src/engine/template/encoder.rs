//! From a beat's features to its vector, and to whether it is of lead I.

use super::{
    features::{Features, INPUTS, SIGNED, turn_over},
    vector::DIMENSIONS,
};
use crate::{
    learn::{Activation, Network, add_product},
    signal::vector::{add_scaled, dot, to_unit_length},
};

/// The networks see this many principal components of the features.
pub const COMPONENTS: usize = 80;
pub const HIDDEN: [usize; 2] = [256, 256];
pub const PLACEMENT_HIDDEN: [usize; 1] = [64];

#[derive(Clone, Debug)]
pub struct Encoder {
    /// Its product with the signed features is how upright a beat is: 1 for a usual one, -1 for that turned over.
    pub upright: Vec<f32>,
    /// The mean of the features.
    pub centre: Vec<f32>,
    /// For each feature, its weight in each component.
    pub basis: Vec<f32>,
    pub identity: Network,
    /// Its one output rises as a beat is less like lead I.
    pub placement: Network,
}

impl Encoder {
    /// With every weight zero.
    pub fn blank() -> Self {
        Self {
            upright: vec![0.0; SIGNED],
            centre: vec![0.0; INPUTS],
            basis: vec![0.0; INPUTS * COMPONENTS],
            identity: Network::blank(COMPONENTS, &HIDDEN, DIMENSIONS, Activation::Gelu).with_residuals(),
            placement: Network::blank(COMPONENTS, &PLACEMENT_HIDDEN, 1, Activation::Gelu),
        }
    }

    pub fn uprightness(&self, features: &Features) -> f32 {
        dot(&features[..SIGNED], &self.upright)
    }

    pub fn turned_upright(&self, mut features: Features) -> Features {
        if self.uprightness(&features) < 0.0 {
            turn_over(&mut features);
        }
        features
    }

    pub fn components(&self, features: &Features) -> [f32; COMPONENTS] {
        let mut centred = *features;
        add_scaled(&mut centred, -1.0, &self.centre);
        let mut components = [0.0; COMPONENTS];
        add_product(&mut components, &centred, &self.basis);
        components
    }

    /// At unit length.
    pub fn encode(&self, features: &Features) -> Vec<f32> {
        let mut vector = self.identity.predict_one(&self.components(features));
        to_unit_length(&mut vector);
        vector
    }

    pub fn unlikeness_to_lead_one(&self, features: Features) -> f32 {
        let components = self.components(&self.turned_upright(features));
        self.placement.predict_one(&components)[0]
    }

    /// All the weights, in groups whose members are of like size.
    pub fn groups(&mut self) -> Vec<&mut [f32]> {
        let mut groups = vec![self.upright.as_mut_slice(), &mut self.centre, &mut self.basis];
        groups.extend(self.identity.groups());
        groups.extend(self.placement.groups());
        groups
    }
}
