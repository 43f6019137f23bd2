//! Whether the sketch runs as it should once it is written.
//!
//! The image counts on a 16 MHz clock, of which a signature says nothing. On a slower board everything is slower by
//! the same share, the baud rate included, while the header goes on stating the rate that was meant.

use std::mem::take;

use super::wire::Wire;
use crate::{Error, ErrorKind, Result, recording::serial::Line};

const SKETCH_BAUD: u32 = 115_200;
/// Where the sketch is heard at its own speed, at a half, at a quarter and at double.
const BAUDS: [u32; 4] = [SKETCH_BAUD, SKETCH_BAUD / 2, SKETCH_BAUD / 4, SKETCH_BAUD * 2];
/// A bootloader hands over within 3 s, and the sketch begins with a header.
const HEADER_WITHIN_S: f64 = 5.0;
const MEASURING_S: f64 = 2.0;
/// A page that is held up can spoil one measurement.
const MEASUREMENTS: usize = 3;
/// A clock that is further off than this spoils the serial line too.
const SPEED_TOLERANCE: f64 = 0.05;
/// The speeds of the known boards are a factor of two apart, so a rough measure tells which it is.
const LIKENESS_TOLERANCE: f64 = 0.15;
const LONGEST_READ_MS: u32 = 250;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SketchHealth {
    Works,
    NoHeader,
    WrongRate { measured_hz: f64, stated_hz: f64 },
}

impl SketchHealth {
    /// What is wrong, on which board that is likely, and the way out.
    pub fn problem(self) -> Option<Error> {
        let (cause, remedy) = match self {
            Self::Works => return None,
            Self::NoHeader => (
                "the sketch was written, but no header comes from it, so this is probably a board with another \
                 clock, or a clone with another chip, such as the LGT8F328P"
                    .to_owned(),
                "read the name on the chip, and flash it with the Arduino IDE and its own board package: lgt8fx \
                 for an LGT8F328P, or MiniCore for an ATmega",
            ),
            Self::WrongRate { measured_hz, stated_hz } => {
                let (likely, remedy) = explain_speed(measured_hz / stated_hz);
                let fault = format!("it gives {measured_hz:.0} samples a second instead of {stated_hz:.0}");
                (format!("the sketch was written, but {fault}, so {likely}"), remedy)
            }
        };
        Some(Error::new(ErrorKind::Device, cause, remedy))
    }
}

/// Takes the measured rate as a share of the stated one, and gives the likely cause and its remedy.
fn explain_speed(speed: f64) -> (&'static str, &'static str) {
    let is_like = |known| is_near(speed, known, LIKENESS_TOLERANCE);
    if is_like(0.5) {
        return (
            "this is probably an 8 MHz board, such as a 3.3 V Pro Mini",
            "flash it with the Arduino IDE, choosing “Arduino Pro or Pro Mini” and the 8 MHz processor",
        );
    }
    // It starts at 4 MHz, and runs at up to 32.
    if is_like(0.25) || is_like(2.0) {
        return (
            "this is probably an LGT8F328P, a clone that calls itself an ATmega328P",
            "flash it with the Arduino IDE and the lgt8fx board package",
        );
    }
    (
        "samples are being lost, or this board's clock is not 16 MHz",
        "try again with another cable; if it recurs, flash it with the Arduino IDE, choosing the board's own clock",
    )
}

fn is_near(value: f64, wanted: f64, tolerance: f64) -> bool {
    (value / wanted - 1.0).abs() <= tolerance
}

/// Restarts the board, waits for the sketch's header, and times its samples. Nothing is sent.
pub async fn try_sketch(wire: &mut impl Wire) -> Result<SketchHealth> {
    for baud in BAUDS {
        match wire.restart(baud).await {
            Ok(()) => {}
            // Not every adapter offers every rate.
            Err(_) if baud != SKETCH_BAUD => continue,
            Err(error) => return Err(cut_off(error)),
        }
        let mut lines = Lines { wire: &mut *wire, partial: Vec::new() };
        if let Some(stated_hz) = lines.wait_for_header().await? {
            return lines.judge_rate(stated_hz).await;
        }
    }
    Ok(SketchHealth::NoHeader)
}

fn cut_off(_: Error) -> Error {
    let cause = "the sketch was written, but the board was unplugged or its port failed before it could be checked";
    Error::new(ErrorKind::Device, cause, "plug it in and try again")
}

/// What the sketch sends, a line at a time.
struct Lines<'a, W> {
    wire: &'a mut W,
    partial: Vec<u8>,
}

impl<W: Wire> Lines<'_, W> {
    /// The lines that the next chunk completes.
    async fn read(&mut self) -> Result<Vec<Line>> {
        let mut lines = Vec::new();
        for byte in self.wire.receive(1, LONGEST_READ_MS).await.map_err(cut_off)? {
            self.partial.push(byte);
            if byte == b'\n' {
                lines.push(Line::parse(&take(&mut self.partial)));
            }
        }
        Ok(lines)
    }

    /// The rate that it states.
    async fn wait_for_header(&mut self) -> Result<Option<f64>> {
        let end_s = self.wire.now_s() + HEADER_WITHIN_S;
        while self.wire.now_s() < end_s {
            for line in self.read().await? {
                if let Line::Header { rate_hz, .. } = line {
                    return Ok(Some(rate_hz));
                }
            }
        }
        Ok(None)
    }

    async fn judge_rate(&mut self, stated_hz: f64) -> Result<SketchHealth> {
        let mut rates_hz = [0.0; MEASUREMENTS];
        for rate_hz in &mut rates_hz {
            *rate_hz = rate_of(&self.time_samples().await?, stated_hz);
            if is_near(*rate_hz, stated_hz, SPEED_TOLERANCE) {
                return Ok(SketchHealth::Works);
            }
        }
        rates_hz.sort_unstable_by(f64::total_cmp);
        Ok(SketchHealth::WrongRate { measured_hz: rates_hz[MEASUREMENTS / 2], stated_hz })
    }

    async fn time_samples(&mut self) -> Result<Vec<SampleCount>> {
        let end_s = self.wire.now_s() + MEASURING_S;
        let mut counts = Vec::new();
        let mut samples = 0.0;
        while self.wire.now_s() < end_s {
            samples += self.read().await?.iter().filter(|line| matches!(line, Line::Sample { .. })).count() as f64;
            counts.push(SampleCount { at_s: self.wire.now_s(), samples });
        }
        Ok(counts)
    }
}

/// How many samples had come by a moment.
struct SampleCount {
    at_s: f64,
    samples: f64,
}

/// The rate between the start and the end. A chunk can be late but never early, so at each the promptest counts.
fn rate_of(counts: &[SampleCount], stated_hz: f64) -> f64 {
    let lateness_s = |count: &SampleCount| count.at_s - count.samples / stated_hz;
    let by_lateness = |a: &&SampleCount, b: &&SampleCount| lateness_s(a).total_cmp(&lateness_s(b));
    let third = counts.len().div_ceil(3);
    let first = counts.iter().take(third).min_by(by_lateness);
    let last = counts.iter().rev().take(third).min_by(by_lateness);
    match first.zip(last) {
        Some((first, last)) if last.at_s > first.at_s => (last.samples - first.samples) / (last.at_s - first.at_s),
        _ => 0.0,
    }
}
