//! The project's sketch: it states its rate, and its sequence numbers say what was lost.

use std::mem::take;

use super::{SerialReading, backlog::Backlog, tape::Tape};

/// Sequence numbers wrap after this many samples.
const LAP: f64 = 256.0;
/// Lateness that no break in the numbers has explained by then lost nothing.
const PATIENCE_S: f64 = 1.5;

#[derive(Debug)]
pub struct Numbered {
    pub rate_hz: f64,
    expected: Option<u8>,
    interrupted: bool,
    backlog: Backlog,
}

impl Numbered {
    pub fn new(rate_hz: f64) -> Self {
        Self { rate_hz, expected: None, interrupted: false, backlog: Backlog::default() }
    }

    pub fn admit(&mut self, readings: &[SerialReading], now_s: f64, tape: &mut Tape) {
        tape.set_rate(self.rate_hz);
        let numbered = || readings.iter().filter_map(|reading| Some((reading.sequence?, reading.sample)));
        let mut count = numbered().count() as f64;
        for (sequence, sample) in numbered() {
            let skipped = f64::from(sequence.wrapping_sub(self.expected.unwrap_or(sequence)));
            if take(&mut self.interrupted) || skipped > 0.0 {
                // The numbers give the loss only up to whole laps; the clock gives those.
                let unexplained = self.backlog.owed_after((count + skipped) / self.rate_hz, now_s) * self.rate_hz;
                let lost = skipped + LAP * (unexplained / LAP).round().max(0.0);
                tape.lose(lost / self.rate_hz);
                count += lost;
            }
            tape.push(sample);
            self.expected = Some(sequence.wrapping_add(1));
        }
        if count > 0.0 && self.backlog.arrive(count / self.rate_hz, now_s).is_some_and(|late_s| late_s > PATIENCE_S) {
            self.backlog.write_off();
        }
    }

    pub fn interrupt(&mut self) {
        self.interrupted = true;
    }
}
