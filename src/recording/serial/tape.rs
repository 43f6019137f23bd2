//! The latest samples, and the capture that is being made of them. Both are bounded.

use std::collections::VecDeque;

use super::{
    Contact, SampleState,
    contact::{BLOCK_S, Hands, LIFT_BLOCKS},
};
use crate::{Error, ErrorKind, Recording, Result};

/// How much is kept for the trace and the heart rate. A longer gap is shortened to this, too.
const KEPT_S: f64 = 10.0;
/// The fastest sketch that is accepted.
pub const FASTEST_HZ: f64 = 10_000.0;
const LONGEST_CAPTURE_S: f64 = 60.0;
/// A capture is handed over each time it has grown by this much.
const HAND_OVER_S: f64 = 0.5;
/// A lift before this much signal was a brush against the electrodes, and the capture waits again.
const BRUSH_S: f64 = 1.0;
/// A lift this close to the end of a capture of set length still leaves enough.
const SPARE_S: f64 = 1.0;

/// A capture so far.
#[derive(Clone, Debug)]
pub struct SoFar {
    pub recording: Recording,
    /// It reached its length, or the hands were lifted.
    pub ended: bool,
}

impl SoFar {
    /// The recording, if contact was kept for about as long as was asked.
    pub fn lasting(self, seconds: f64) -> Result<Recording> {
        if self.recording.seconds() < seconds - SPARE_S {
            let cause = format!("contact was lost after {:.0} s", self.recording.seconds());
            return Err(Error::new(
                ErrorKind::TooShort,
                cause,
                "record again and keep touching until the countdown ends",
            ));
        }
        Ok(self.recording)
    }
}

#[derive(Debug, Default)]
pub struct Tape {
    rate_hz: f64,
    kept: VecDeque<f32>,
    block: Vec<SampleState>,
    pub hands: Hands,
    pub lost: u64,
    pub position_s: f64,
    pub capture: Option<Capture>,
}

impl Tape {
    /// A better measurement relabels the samples already kept.
    pub fn set_rate(&mut self, rate_hz: f64) {
        self.rate_hz = rate_hz.clamp(0.0, FASTEST_HZ);
    }

    pub fn push(&mut self, sample: SampleState) {
        self.lost += u64::from(sample == SampleState::Lost);
        if self.rate_hz > 0.0 {
            self.position_s += self.rate_hz.recip();
        }
        self.kept.push_back(sample.value().unwrap_or(f32::NAN));
        while self.kept.len() > self.count(KEPT_S) {
            self.kept.pop_front();
        }
        self.block.push(sample);
        if self.block.len() >= self.count(BLOCK_S) {
            let contact = self.hands.judge(&self.block);
            if let Some(capture) = &mut self.capture {
                capture.extend(&self.block, contact, self.rate_hz);
            }
            self.block.clear();
        }
    }

    /// Records a gap.
    pub fn lose(&mut self, seconds: f64) {
        self.fill(SampleState::Lost, seconds);
        self.lost = self.lost.saturating_add(self.count(seconds).saturating_sub(self.count(KEPT_S)) as u64);
    }

    /// Records a stretch without values.
    pub fn fill(&mut self, sample: SampleState, seconds: f64) {
        (0..self.count(seconds.min(KEPT_S))).for_each(|_| self.push(sample));
    }

    pub fn recent(&self, seconds: f64) -> Option<Recording> {
        let start = self.kept.len().saturating_sub(self.count(seconds));
        Recording::new(self.kept.range(start..).copied().collect(), self.rate_hz).ok()
    }

    /// The capture so far, if it has grown enough since the last call or has ended.
    pub fn take(&mut self) -> Option<SoFar> {
        // Half a block of slack, since a block is a whole number of samples.
        let enough = self.count(HAND_OVER_S - BLOCK_S / 2.0);
        let capture = self.capture.as_mut()?;
        if !capture.ended && capture.samples.len() < capture.handed_over + enough {
            return None;
        }
        capture.handed_over = capture.samples.len();
        Some(SoFar { recording: Recording::new(capture.samples.clone(), self.rate_hz).ok()?, ended: capture.ended })
    }

    fn count(&self, seconds: f64) -> usize {
        (seconds * self.rate_hz).round() as usize
    }
}

/// Runs from the first good contact until it is long enough or the hands are lifted.
#[derive(Debug, Default)]
pub struct Capture {
    max_s: f64,
    samples: Vec<f32>,
    /// The length at the end of the last block of good contact, and the bad blocks since.
    good_length: usize,
    bad_blocks: usize,
    handed_over: usize,
    ended: bool,
}

impl Capture {
    pub fn new(max_s: f64) -> Self {
        Self { max_s: max_s.min(LONGEST_CAPTURE_S), ..Self::default() }
    }

    fn extend(&mut self, block: &[SampleState], contact: Contact, rate_hz: f64) {
        if self.ended || (self.samples.is_empty() && contact != Contact::Good) {
            return;
        }
        self.samples.extend(block.iter().map(|sample| sample.value().unwrap_or(f32::NAN)));
        match contact {
            Contact::Good => (self.good_length, self.bad_blocks) = (self.samples.len(), 0),
            Contact::LeadsOff | Contact::Saturated => self.bad_blocks += 1,
            Contact::Unknown => {}
        }
        let full = (self.max_s * rate_hz).ceil() as usize;
        if self.samples.len() >= full {
            self.end_at(full);
        } else if self.bad_blocks >= LIFT_BLOCKS && self.good_length as f64 >= BRUSH_S * rate_hz {
            self.end_at(self.good_length);
        } else if self.bad_blocks >= LIFT_BLOCKS {
            *self = Self::new(self.max_s);
        }
    }

    fn end_at(&mut self, length: usize) {
        self.samples.truncate(length);
        self.ended = true;
    }
}
