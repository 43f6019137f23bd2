//! The part of a template that outlives a model, and a template's bytes.
//!
//! The bytes are postcard: the model's version, then a [`Packed`], or after a version of the first release its
//! [`SerdeTemplate`].

use serde::{Deserialize, Serialize};

use super::{
    beat::{LENGTH, R_INDEX},
    features::STANDARD_RR_S,
    vector::Code,
};
use crate::signal::{
    samples_in,
    vector::{argmax, dot},
};

/// A recording with this much noise matches nothing, so more need not be told apart.
pub const MOST_NOISE: f32 = 0.5;
/// Nor does one with this much blur.
pub const MOST_BLUR: f32 = 4.0;
const FIRST_RELEASE: &str = "1-";
/// A beat's values are multiples of this, so that 16 bits hold them exactly.
const STEP: f32 = 1.0 / 32_768.0;

/// All that any model needs of a recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "SerdeTemplate", into = "SerdeTemplate")]
pub struct Heartbeat {
    /// The mean beat, at unit length.
    pub beat: Vec<f32>,
    pub rr_s: f32,
    /// The cosine distance that noise and too few beats are expected to put between its vector and the true one.
    pub noise: f32,
}

impl Heartbeat {
    pub fn new(beat: &[f32], rr_s: f32, noise: f32) -> Self {
        Self { beat: beat.iter().map(|value| (value / STEP).round() * STEP).collect(), rr_s, noise }
    }

    /// Whether it could have come from a recording, as a stored one may not.
    pub fn is_whole(&self) -> bool {
        self.beat.len() == LENGTH
            && (dot(&self.beat, &self.beat) - 1.0).abs() < 1e-3
            && (0.1..10.0).contains(&self.rr_s)
            && (0.0..=MOST_NOISE).contains(&self.noise)
    }
}

/// What one model makes of a heartbeat.
#[derive(Clone, Debug)]
pub struct Encoded {
    /// The vector, and a second if it is in doubt which way up the beat is.
    pub codes: Vec<Code>,
    /// Kept because it takes as long to find as the vector does.
    pub commonness: f32,
    /// See [`blur`](super::blur).
    pub blur: f32,
}

impl Encoded {
    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (commonness, bytes) = bytes.split_first_chunk()?;
        let (blur, bytes) = bytes.split_first_chunk()?;
        let commonness = f32::from_le_bytes(*commonness);
        let blur = f32::from_le_bytes(*blur);
        let (codes, rest) = bytes.as_chunks();
        let are_possible = (0.0..10.0).contains(&commonness) && (0.0..=MOST_BLUR).contains(&blur);
        let has_whole_codes = (1..=2).contains(&codes.len()) && rest.is_empty();
        (are_possible && has_whole_codes).then(|| Self { codes: codes.to_vec(), commonness, blur })
    }

    fn to_bytes(&self) -> Vec<u8> {
        [&self.commonness.to_le_bytes(), &self.blur.to_le_bytes(), self.codes.as_flattened()].concat()
    }
}

/// A template to serde, in the first release's shape so that what was stored then still loads.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Template")]
struct SerdeTemplate {
    vector: SerdeVector,
    beat: Vec<f32>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Vector")]
struct SerdeVector {
    /// The RR interval alone. The first release kept its vector here, and no interval.
    values: Vec<f32>,
    noise: [f32; 2],
}

impl From<Heartbeat> for SerdeTemplate {
    fn from(Heartbeat { beat, rr_s, noise }: Heartbeat) -> Self {
        Self { vector: SerdeVector { values: vec![rr_s], noise: [noise; 2] }, beat }
    }
}

impl From<SerdeTemplate> for Heartbeat {
    fn from(SerdeTemplate { vector, beat }: SerdeTemplate) -> Self {
        let rr_s = if let [rr_s] = vector.values[..] { rr_s } else { likely_rr_s(&beat) };
        Self::new(&beat, rr_s, vector.noise[0])
    }
}

/// In Heartprint the RR interval is about in proportion to the time from R to the peak of T.
fn likely_rr_s(beat: &[f32]) -> f32 {
    const EARLIEST_T: usize = samples_in(190);
    const STANDARD_T: usize = samples_in(245);
    const LATEST_T: usize = samples_in(310);
    // A damaged beat may be too short to slice.
    let t_wave = beat.iter().copied().take(R_INDEX + LATEST_T).skip(R_INDEX + EARLIEST_T);
    let t_peak = EARLIEST_T + argmax(t_wave);
    STANDARD_RR_S * t_peak as f32 / STANDARD_T as f32
}

#[derive(Serialize, Deserialize)]
struct Packed<'a> {
    rr_s: f32,
    noise: f32,
    /// Little-endian 16-bit multiples of [`STEP`].
    #[serde(with = "serde_bytes")]
    beat: &'a [u8],
    /// Only the model that the version names can use it: the commonness and the blur, little-endian, then each code.
    #[serde(with = "serde_bytes")]
    encoded: &'a [u8],
}

impl Packed<'_> {
    fn heartbeat(&self) -> Heartbeat {
        let (pairs, _) = self.beat.as_chunks();
        let beat = pairs.iter().map(|&pair| f32::from(i16::from_le_bytes(pair)) * STEP).collect();
        Heartbeat { beat, rr_s: self.rr_s, noise: self.noise }
    }
}

pub fn write(version: &str, heartbeat: &Heartbeat, encoded: Option<&Encoded>) -> Vec<u8> {
    let beat: Vec<u8> = heartbeat.beat.iter().flat_map(|value| ((value / STEP) as i16).to_le_bytes()).collect();
    let encoded = encoded.map(Encoded::to_bytes).unwrap_or_default();
    let packed = Packed { rr_s: heartbeat.rr_s, noise: heartbeat.noise, beat: &beat, encoded: &encoded };
    postcard::to_allocvec(&(version, packed)).unwrap_or_default()
}

/// The heartbeat, and its encoding if the model of this `version` made that. `None` if the bytes are damaged.
pub fn read(version: &str, bytes: &[u8]) -> Option<(Heartbeat, Option<Encoded>)> {
    let (made_by, rest) = postcard::take_from_bytes::<&str>(bytes).ok()?;
    if made_by.starts_with(FIRST_RELEASE) {
        let heartbeat: Heartbeat = postcard::from_bytes(rest).ok()?;
        return heartbeat.is_whole().then_some((heartbeat, None));
    }
    let packed: Packed = postcard::from_bytes(rest).ok()?;
    let heartbeat = packed.heartbeat();
    let has_our_encoding = made_by == version && !packed.encoded.is_empty();
    let encoded = if has_our_encoding { Some(Encoded::from_bytes(packed.encoded)?) } else { None };
    heartbeat.is_whole().then_some((heartbeat, encoded))
}

#[cfg(test)]
mod tests {
    use super::{super::vector::DIMENSIONS, *};

    #[test]
    fn each_value_that_no_recording_could_give_is_damage() {
        let is_read = |length: usize, rr_s, noise, codes: usize, [commonness, blur]: [f32; 2]| {
            let heartbeat = Heartbeat::new(&vec![(length as f32).sqrt().recip(); length], rr_s, noise);
            let encoded = Encoded { codes: vec![[1; DIMENSIONS]; codes], commonness, blur };
            read("v", &write("v", &heartbeat, Some(&encoded))).is_some()
        };
        assert!(is_read(LENGTH, 0.8, 0.1, 2, [0.0, 0.3]));
        let damaged = [
            is_read(64, 0.8, 0.1, 1, [0.0; 2]),
            is_read(LENGTH, f32::NAN, 0.1, 1, [0.0; 2]),
            is_read(LENGTH, 0.8, -0.1, 1, [0.0; 2]),
            is_read(LENGTH, 0.8, 0.1, 0, [0.0; 2]),
            is_read(LENGTH, 0.8, 0.1, 3, [0.0; 2]),
            // These would raise scores.
            is_read(LENGTH, 0.8, 0.1, 1, [-5.0, 0.0]),
            is_read(LENGTH, 0.8, 0.1, 1, [0.0, -5.0]),
            is_read(LENGTH, 0.8, 0.1, 1, [0.0, f32::NAN]),
        ];
        assert_eq!(damaged, [false; 8]);
    }
}
