//! Recordings and where they come from: files, a serial line and the simulator.

mod labels;
mod origin;
pub mod read;
pub mod serial;
pub mod simulator;

use std::{ops::Range, sync::Arc};

use serde::{Deserialize, Serialize};

use self::origin::FileOrigin;
use crate::{Error, ErrorKind, Result};

/// Below this rate a QRS complex is too coarsely sampled to recognise.
pub const MIN_RATE_HZ: f64 = 80.0;
pub const MAX_RATE_HZ: f64 = 100_000.0;
/// The rate of the dissertation's sensor, of LBDS files and of the project's firmware.
pub const LBDS_RATE_HZ: f64 = 277.0;

/// What to say of a rate that works, but worse than it could. A sketch with `delay(10)` has one.
pub fn slow_rate_advice(rate_hz: f64) -> Option<String> {
    const SLOW_UNDER_HZ: f64 = 100.0;
    (rate_hz < SLOW_UNDER_HZ).then(|| {
        format!("{rate_hz:.0} Hz is slow, and makes both kinds of mistake more often; a faster sketch works better")
    })
}

/// One ECG lead, evenly sampled, in any unit.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Recording {
    samples: Vec<f32>,
    rate_hz: f64,
    /// Only of a recording that has just been read from a file; it is not stored.
    #[serde(skip)]
    origin: Option<Arc<FileOrigin>>,
}

#[derive(Deserialize)]
struct Unchecked {
    samples: Vec<f32>,
    rate_hz: f64,
}

impl TryFrom<Unchecked> for Recording {
    type Error = Error;

    fn try_from(stored: Unchecked) -> Result<Self> {
        Self::new(stored.samples, stored.rate_hz)
    }
}

impl Recording {
    /// Wraps samples taken at `rate_hz`. A sample that is not finite marks a gap: it was lost, or
    /// the leads were off.
    ///
    /// # Errors
    /// The rate is below 80 Hz or above 100 kHz.
    pub fn new(samples: Vec<f32>, rate_hz: f64) -> Result<Self> {
        if !(MIN_RATE_HZ..=MAX_RATE_HZ).contains(&rate_hz) {
            return Err(Error::new(
                ErrorKind::Invalid,
                format!("a sampling rate of {rate_hz} Hz is outside {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz"),
                "check the rate, or record again within that range",
            ));
        }
        Ok(Self { samples, rate_hz, origin: None })
    }

    fn read_from(self, channels: Vec<String>, channel: usize) -> Self {
        Self { origin: Some(Arc::new(FileOrigin { channels, channel })), ..self }
    }

    /// The name of the channel that was taken, if the recording was read from a file.
    pub fn channel(&self) -> Option<&str> {
        self.origin.as_ref().map(|origin| origin.channels[origin.channel].as_str())
    }

    /// The quality gate's refusal, in words that fit where the recording came from.
    pub(crate) fn explain(&self, refusal: Error) -> Error {
        match &self.origin {
            Some(origin) => origin.explain(&refusal, self.rate_hz),
            None => refusal,
        }
    }

    /// A simulated recording of 12 s, for trying things out. The same two numbers give the same recording.
    pub fn simulated(person: u64, take: u64) -> Self {
        simulator::recording(person, take)
    }

    /// The samples, gaps included.
    pub fn samples(&self) -> &[f32] {
        &self.samples
    }

    /// Samples a second.
    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// The length in seconds.
    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / self.rate_hz
    }

    /// The part between two times in seconds, cut off at the recording's ends.
    #[must_use]
    pub fn excerpt(&self, seconds: Range<f64>) -> Self {
        let index = |second: f64| ((second * self.rate_hz).round() as usize).min(self.samples.len());
        let end = index(seconds.end);
        let samples = self.samples[index(seconds.start).min(end)..end].to_vec();
        Self { samples, rate_hz: self.rate_hz, origin: self.origin.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refuses_rates_that_cannot_hold_an_ecg() {
        for rate_hz in [0.0, 79.0, -277.0, 1e9, f64::NAN] {
            assert_eq!(Recording::new(vec![0.0], rate_hz).unwrap_err().kind(), ErrorKind::Invalid);
        }
        assert!(serde_json::from_str::<Recording>(r#"{"samples":[1],"rate_hz":0}"#).is_err());
    }

    #[test]
    fn an_excerpt_stops_at_the_ends() {
        let recording = Recording::new((0..300).map(|i| i as f32).collect(), 100.0).unwrap();
        assert_eq!(recording.excerpt(2.98..9.0).samples(), [298.0, 299.0]);
        assert_eq!(recording.excerpt(-1.0..0.02).samples(), [0.0, 1.0]);
        assert!(recording.excerpt(5.0..6.0).samples().is_empty());
    }
}
