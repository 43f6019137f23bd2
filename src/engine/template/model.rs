//! The trained model, and its file.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{
    blur::{Gauge, Limits},
    calibration::Calibration,
    cohort::Cohort,
    encoder::Encoder,
    vector::{DIMENSIONS, largest_size, signed_byte, vector_of},
};
use crate::{Error, ErrorKind, Result, learn::Network, signal::vector::dot};

/// The site's two workers fetch one copy of the file, and [install](Model::install) it.
const SHIPPED_FILE: &[u8] = if cfg!(all(target_arch = "wasm32", feature = "fetched-model")) {
    &[]
} else {
    include_bytes!("../../../model/model.bin")
};
static SHIPPED: OnceLock<Model> = OnceLock::new();

/// Names the model. A template of another version is converted as it is read.
pub fn model_version() -> &'static str {
    include_str!("../../../model/version.txt").trim_ascii()
}

/// The version that goes with a model file.
pub fn version_of(model_file: &[u8]) -> String {
    /// Raise this when a change outside the model file alters what a recording's template is.
    const SIGNAL_CHAIN: u32 = 2;
    let mut checksum = flate2::Crc::new();
    checksum.update(model_file);
    format!("{SIGNAL_CHAIN}-{:08x}", checksum.sum())
}

/// Cloning shares the weights.
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) encoder: Arc<Encoder>,
    pub(super) cohort: Arc<Cohort>,
    pub(super) calibration: Calibration,
    pub(super) gauge: Arc<Gauge>,
    /// Above this [unlikeness to lead I](Encoder::unlikeness_to_lead_one), enrolment warns.
    pub(super) placement_limit: f32,
}

/// The file, in postcard.
#[derive(Default, Serialize, Deserialize)]
pub struct ModelFile {
    pub calibration: Calibration,
    pub placement_limit: f32,
    pub usual_cohort_distance: f32,
    /// The members' codes, one after another.
    pub cohort: ByteBuf,
    encoder: Vec<Quantised>,
    gauge: Vec<Quantised>,
    pub blur_limits: Limits,
}

/// A group of weights.
#[derive(Serialize, Deserialize)]
struct Quantised {
    step: f32,
    /// Each weight as a signed multiple of the step.
    multiples: ByteBuf,
}

impl ModelFile {
    /// With no cohort, no calibration and a blank gauge.
    pub fn new(mut encoder: Encoder) -> Self {
        let encoder = encoder.groups().into_iter().map(|group| quantised(group)).collect();
        let mut file = Self { encoder, ..Self::default() };
        file.set_gauge(Gauge::blank().network);
        file
    }

    pub fn set_gauge(&mut self, mut network: Network) {
        self.gauge = network.groups().into_iter().map(|group| quantised(group)).collect();
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(self).unwrap_or_default()
    }

    pub fn model(&self) -> Option<Model> {
        let mut encoder = Encoder::blank();
        restore(encoder.groups(), &self.encoder)?;
        let mut gauge = Gauge { limits: self.blur_limits, ..Gauge::blank() };
        restore(gauge.network.groups(), &self.gauge)?;
        let (codes, _) = self.cohort.as_chunks::<DIMENSIONS>();
        let members = codes.iter().map(vector_of).collect();
        let cohort = Cohort { members, usual_distance: self.usual_cohort_distance }.into();
        Some(Model {
            encoder: encoder.into(),
            cohort,
            calibration: self.calibration,
            gauge: gauge.into(),
            placement_limit: self.placement_limit,
        })
    }
}

/// `None` if what is stored has another shape.
fn restore(groups: Vec<&mut [f32]>, stored: &[Quantised]) -> Option<()> {
    let mut stored = stored.iter();
    for group in groups {
        let Quantised { step, multiples } = stored.next()?;
        if multiples.len() != group.len() {
            return None;
        }
        for (weight, multiple) in group.iter_mut().zip(multiples) {
            *weight = step * f32::from(multiple.cast_signed());
        }
    }
    Some(())
}

/// In a large group the errors cancel, so its step can be coarser than a byte allows, and the download smaller.
fn quantised(group: &[f32]) -> Quantised {
    const LARGE: usize = 1000;
    const STEPS_IN_A_USUAL_WEIGHT: f32 = 16.0;
    let mut step = largest_size(group) / f32::from(i8::MAX);
    if group.len() >= LARGE {
        let usual_weight = (dot(group, group) / group.len() as f32).sqrt();
        step = step.max(usual_weight / STEPS_IN_A_USUAL_WEIGHT);
    }
    let multiples: Vec<u8> = group.iter().map(|weight| signed_byte(weight / step)).collect();
    Quantised { step, multiples: multiples.into() }
}

impl Model {
    /// The model that comes with the program.
    pub fn shipped() -> &'static Self {
        SHIPPED
            .get_or_init(|| Model::from_bytes(SHIPPED_FILE).expect("a test reads it, and a worker installs it first"))
    }

    /// Takes the shipped model from a file that was fetched.
    pub fn install(file: &[u8]) -> Result<()> {
        if version_of(file) != model_version() {
            let cause = "the model's file is damaged, or of another release";
            return Err(Error::new(ErrorKind::Unreadable, cause, "reload the page"));
        }
        let model = Self::from_bytes(file)?;
        SHIPPED.get_or_init(|| model);
        Ok(())
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let file = postcard::from_bytes::<ModelFile>(bytes).ok().filter(|file| !file.cohort.is_empty());
        let refusal = || Error::new(ErrorKind::Unreadable, "this is no model of this version", "train it again");
        file.and_then(|file| file.model()).ok_or_else(refusal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shipped_model_is_whole_small_and_named_by_its_version() {
        assert!(SHIPPED_FILE.len() <= 500_000 && Model::install(SHIPPED_FILE).is_ok());
        assert_eq!(model_version(), version_of(SHIPPED_FILE));
        assert!(Model::from_bytes(&SHIPPED_FILE[..SHIPPED_FILE.len() - 2]).is_err());
        let mut garbled = SHIPPED_FILE.to_vec();
        garbled[1000] ^= 1;
        assert!(Model::install(&garbled).is_err());
    }
}
