//! A template: what is kept of one recording.

use serde::{Deserialize, Serialize};

use super::{
    beat::MeanBeat,
    blur::{self, BlurReading},
    caution::{Caution, FAST_BPM},
    features::{features, turn_over},
    model::{Model, model_version},
    scoring::Embedding,
    stored::{self, Encoded, Heartbeat, MOST_BLUR, MOST_NOISE},
    vector::{code_of, vector_of},
};
use crate::{
    Error, ErrorKind, Recording, Result,
    signal::{self, Analysis, vector::dot},
};

/// A usual beat is upright by 1. Under this it is read both ways up.
const SURELY_UPRIGHT: f32 = 0.5;
/// This over their number is added to the noise, since a few beats can agree by chance and miss a whole breath.
const FEW_BEATS: f32 = 0.15;

/// What is compared: one recording's heartbeat, reduced to a vector. It is biometric data.
///
/// Serde carries only the heartbeat, whose vector a [`Gallery`](crate::Gallery) then makes again each time.
/// [`to_bytes`](Self::to_bytes) keeps both, in less room.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Template {
    heartbeat: Heartbeat,
    #[serde(skip)]
    encoded: Option<Encoded>,
    /// Whether the recording's samples sat at a rail. No score depends on it, and it is not stored.
    #[serde(skip)]
    at_rail: bool,
}

impl PartialEq for Template {
    fn eq(&self, other: &Self) -> bool {
        self.heartbeat == other.heartbeat
    }
}

impl Template {
    /// Makes the template of a recording, or of its best 30 s. Swapped electrodes change nothing.
    ///
    /// # Errors
    /// The recording is too short, too noisy or holds no heartbeat. The error says what to do.
    pub fn from_recording(recording: &Recording) -> Result<Self> {
        Self::from_analysis(&signal::analyse(recording)?)
    }

    #[doc(hidden)]
    pub fn from_analysis(analysis: &Analysis) -> Result<Self> {
        Ok(Self::for_model(Model::shipped(), analysis))
    }

    #[doc(hidden)]
    pub fn for_model(model: &Model, analysis: &Analysis) -> Self {
        Self { at_rail: analysis.clipped, ..Self::from_beat(model, &MeanBeat::of(analysis)) }
    }

    pub(super) fn from_beat(model: &Model, mean: &MeanBeat) -> Self {
        let mut heartbeat = Heartbeat::new(&mean.beat, mean.rr_s, 0.0);
        let encoded = encode(model, &heartbeat);
        // The mean of half the beats differs from the mean of all by as much as that does from the truth.
        let mut of_half = features(&mean.of_half, mean.rr_s);
        if model.encoder.uprightness(&features(&heartbeat.beat, mean.rr_s)) < 0.0 {
            turn_over(&mut of_half);
        }
        let to_half = 1.0 - dot(&vector_of(&encoded.codes[0]), &model.encoder.encode(&of_half));
        let for_few_beats = FEW_BEATS / mean.beats as f32;
        heartbeat.noise = (to_half.max(0.0) + for_few_beats).min(MOST_NOISE);
        Self { heartbeat, encoded: Some(encoded), at_rail: false }
    }

    /// What whoever enrols this should know.
    #[doc(hidden)]
    pub fn cautions(&self) -> Vec<Caution> {
        self.cautions_by(Model::shipped())
    }

    #[doc(hidden)]
    pub fn cautions_by(&self, model: &Model) -> Vec<Caution> {
        let Heartbeat { beat, rr_s, .. } = &self.heartbeat;
        let causes = read_blur(model, &self.heartbeat).causes(&model.gauge.limits, self.at_rail);
        let is_unlike = model.encoder.unlikeness_to_lead_one(features(beat, *rr_s)) > model.placement_limit;
        // A blurred beat is unlike lead I wherever the electrodes are.
        let is_misplaced = is_unlike && !causes.filter && !causes.clipping;
        let found = [
            (is_misplaced, Caution::Placement),
            (60.0 / rr_s > FAST_BPM, Caution::FastHeart),
            (causes.filter, Caution::Filter),
            (causes.clipping, Caution::Clipping),
        ];
        found.into_iter().filter_map(|(applies, caution)| applies.then_some(caution)).collect()
    }

    /// The mean beat at the working rate, with R at [`R_INDEX`](super::R_INDEX).
    #[doc(hidden)]
    pub fn beat(&self) -> &[f32] {
        &self.heartbeat.beat
    }

    /// The template as about 550 bytes to store. They hold the mean beat, so a later model can read them too.
    pub fn to_bytes(&self) -> Vec<u8> {
        stored::write(model_version(), &self.heartbeat, self.encoded.as_ref())
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote, in this release or an earlier one.
    ///
    /// # Errors
    /// The bytes are damaged.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let damaged =
            || Error::new(ErrorKind::Unreadable, "the template is damaged", "make it again from its recording");
        let (heartbeat, encoded) = stored::read(model_version(), bytes).ok_or_else(damaged)?;
        let encoded = encoded.unwrap_or_else(|| encode(Model::shipped(), &heartbeat));
        Ok(Self { heartbeat, encoded: Some(encoded), at_rail: false })
    }

    /// The template must be whole.
    pub(super) fn embedding(&self, model: &Model) -> Embedding {
        let Heartbeat { noise, rr_s, .. } = self.heartbeat;
        match &self.encoded {
            Some(encoded) => Embedding::new(encoded, noise, rr_s),
            None => Embedding::new(&encode(model, &self.heartbeat), noise, rr_s),
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.heartbeat.is_whole()
    }
}

fn read_blur(model: &Model, Heartbeat { beat, rr_s, .. }: &Heartbeat) -> BlurReading {
    model.gauge.read(&blur::inputs(&model.encoder, features(beat, *rr_s), &blur::spectrum(beat)))
}

fn encode(model: &Model, heartbeat: &Heartbeat) -> Encoded {
    let Model { encoder, cohort, .. } = model;
    let mut features = encoder.turned_upright(features(&heartbeat.beat, heartbeat.rr_s));
    let mut codes = vec![code_of(&encoder.encode(&features))];
    if encoder.uprightness(&features) < SURELY_UPRIGHT {
        turn_over(&mut features);
        codes.push(code_of(&encoder.encode(&features)));
    }
    let vectors: Vec<_> = codes.iter().map(vector_of).collect();
    let blur = read_blur(model, heartbeat).blur.clamp(0.0, MOST_BLUR);
    Encoded { codes, commonness: cohort.commonness(&vectors), blur }
}
