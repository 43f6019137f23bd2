//! Correcting for line length.
//!
//! A sketch that prints faster than the wire carries takes its next sample when the last line has made room.
//! So `1000` lasts a fifth longer than `999`, and a sample's time is the count of bytes before it.

use std::collections::VecDeque;

use super::{SampleState, SerialReading};

/// The even spacing, in bytes: that of `512\r\n`, so that the usual line passes unchanged.
pub const STEP_BYTES: f64 = 5.0;
/// A cubic goes through this many samples.
const POINTS: usize = 4;

#[derive(Debug, Default)]
pub struct Grid {
    /// The latest samples and their times in bytes.
    points: VecDeque<(f64, SampleState)>,
    bytes: f64,
    next: f64,
}

impl Grid {
    /// Takes an unevenly spaced sample and emits the evenly spaced ones that it completes.
    pub fn push(&mut self, reading: SerialReading, mut emit: impl FnMut(SampleState)) {
        self.points.push_back((self.bytes, reading.sample));
        self.bytes += reading.bytes as f64;
        if self.points.len() < POINTS {
            return;
        }
        while self.next < self.points[2].0 {
            emit(self.cubic(self.next).map_or(self.points[1].1, SampleState::Value));
            self.next += STEP_BYTES;
        }
        self.points.pop_front();
    }

    /// Lagrange's polynomial, unless a point is missing.
    fn cubic(&self, at: f64) -> Option<f32> {
        let term = |&(own, sample): &(f64, SampleState)| {
            let others = self.points.iter().map(|point| point.0).filter(|&other| other != own);
            let weight: f64 = others.map(|other| (at - other) / (own - other)).product();
            Some(weight * f64::from(sample.value()?))
        };
        self.points.iter().map(term).sum::<Option<f64>>().map(|value| value as f32)
    }
}
