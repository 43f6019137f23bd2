//! What the decoder makes of the line, and how to say it.

use std::fmt;

use super::{Contact, tape::FASTEST_HZ};
use crate::{Error, ErrorKind, recording::MIN_RATE_HZ};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sketch {
    Beatprint,
    SparkFun,
    EHealth,
    Plain,
}

impl fmt::Display for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Beatprint => "Beatprint sketch",
            Self::SparkFun => "SparkFun AD8232 example",
            Self::EHealth => "e-Health example",
            Self::Plain => "Plain numbers",
        })
    }
}

/// Samples that arrive at a usable rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleStream {
    pub sketch: Sketch,
    /// It is the project's sketch, of an earlier revision.
    pub is_outdated: bool,
    /// Stated by the project's sketch, measured for the others.
    pub rate_hz: f64,
    /// Samples lost since the port was opened.
    pub lost: u64,
    pub contact: Contact,
    /// The number of the touch that is going on.
    pub touch: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    /// The board may be restarting, or its next header is still to come.
    Starting,
    Measuring,
    Streaming(SampleStream),
    Silent,
    /// Bytes arrive that are not text.
    Garbled,
    /// Text arrives that is not samples, such as this line.
    Foreign(String),
    RateUnusable(f64),
}

impl Status {
    pub fn stream(&self) -> Option<SampleStream> {
        match self {
            Self::Streaming(stream) => Some(*stream),
            _ => None,
        }
    }

    /// Whether the board would be better for the project's present sketch, if that can be told yet.
    pub fn needs_sketch(&self) -> Option<bool> {
        match self {
            Self::Starting | Self::Measuring => None,
            Self::Streaming(stream) => Some(stream.sketch != Sketch::Beatprint || stream.is_outdated),
            Self::Silent | Self::Garbled | Self::Foreign(_) | Self::RateUnusable(_) => Some(true),
        }
    }

    /// What keeps samples from arriving, if waiting will not mend it.
    pub fn problem(&self) -> Option<Error> {
        const FLASH: &str = "flash the Beatprint sketch from the sensor guide";
        let (cause, remedy) = match self {
            Self::Starting | Self::Measuring | Self::Streaming(_) => return None,
            Self::Silent => (
                "the sensor is silent".into(),
                "press the board's reset button, and check that this is its port and that a sketch is flashed",
            ),
            Self::Garbled => (
                "the baud rate looks wrong: only junk arrives".into(),
                "choose the rate that the sketch gives to Serial.begin",
            ),
            Self::Foreign(line) => (format!("the sketch sends “{line}”, which is in no known format"), FLASH),
            Self::RateUnusable(rate_hz) => {
                (format!("the sketch samples at {rate_hz:.0} Hz, outside {MIN_RATE_HZ} to {FASTEST_HZ} Hz"), FLASH)
            }
        };
        Some(Error::new(ErrorKind::Device, cause, remedy))
    }
}
