//! A recording as a touch of the electrodes. Each look at it is worked out once, however many doors it is tried at.

use std::sync::{Arc, Mutex, PoisonError};

use chrono::NaiveDate;

use crate::{
    Recording, Result, Template,
    access::Fingerprint,
    engine::template::{Model, live::MAX_SECONDS},
    signal::analyse,
};

/// A recording, and whose it is.
pub struct Visitor<'a, 'model> {
    pub person: &'a str,
    pub date: Option<NaiveDate>,
    /// `None` if it could not be used. It then counts against a member, and is no stranger's try.
    pub touch: Option<RecordedTouch<'model>>,
}

/// What the first seconds of a touch hold.
pub struct Excerpt {
    pub template: Template,
    pub fingerprint: Fingerprint,
    pub heart_rate_bpm: f32,
}

pub struct RecordedTouch<'a> {
    model: &'a Model,
    pub recording: Recording,
    looks: Mutex<Vec<(f64, Result<Arc<Excerpt>>)>>,
}

impl<'a> RecordedTouch<'a> {
    /// A capture starts at the first contact.
    pub fn new(model: &'a Model, recording: &Recording) -> Self {
        let untouched = recording.samples().iter().take_while(|sample| !sample.is_finite()).count();
        let recording = recording.excerpt(untouched as f64 / recording.rate_hz()..f64::INFINITY);
        Self { model, recording, looks: Mutex::default() }
    }

    /// As much of it as a door listens to.
    pub fn seconds(&self) -> f64 {
        self.recording.seconds().min(MAX_SECONDS)
    }

    /// All of it, as enrolment takes it.
    pub fn whole(&self) -> Result<Arc<Excerpt>> {
        self.look(self.recording.seconds())
    }

    pub fn look(&self, seconds: f64) -> Result<Arc<Excerpt>> {
        let mut looks = self.looks.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, look)) = looks.iter().find(|(taken_s, _)| *taken_s == seconds) {
            return look.clone();
        }
        let look = analyse(&self.recording.excerpt(0.0..seconds)).map(|analysis| {
            let template = Template::for_model(self.model, &analysis);
            let fingerprint = Fingerprint::of(&analysis);
            Arc::new(Excerpt { template, fingerprint, heart_rate_bpm: analysis.heart_rate_bpm() })
        });
        looks.push((seconds, look.clone()));
        look
    }
}
