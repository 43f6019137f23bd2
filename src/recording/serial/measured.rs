//! Sketches that state no rate and number no lines: the clock has to tell both.

use std::mem::{replace, take};

use super::{
    SampleForm, SampleState, SerialReading, Sketch,
    backlog::Backlog,
    grid::{Grid, STEP_BYTES},
    meter::Meter,
    pause::Pause,
    tape::Tape,
};
use crate::recording::MIN_RATE_HZ;

const SPARKFUN_BAUD: u32 = 9600;
/// A start bit, eight data bits and a stop bit.
const BITS_A_BYTE: f64 = 10.0;
/// The wire counts as full within this share of its capacity; an Uno's 115200 baud is itself 2% fast.
const FULL_WIRE_TOLERANCE: f64 = 0.04;
const MEASURE_EVERY_S: f64 = 0.5;
/// Late lines wait this long, and at most in this number, for the rest of their burst.
const PATIENCE_S: f64 = 0.5;
const MOST_HELD: usize = 1 << 16;
/// A loss of unknown length is booked as a gap too long to be bridged.
const UNKNOWN_GAP_S: f64 = 0.1;
/// The usual line length is a running mean over about this many lines.
const LENGTH_MEMORY: f64 = 256.0;

/// What sets the time between samples.
#[derive(Clone, Copy, Debug)]
enum Pace {
    Sketch { lines_hz: f64 },
    Wire { bytes_hz: f64 },
}

#[derive(Debug)]
pub struct Measured {
    pub form: SampleForm,
    baud: u32,
    lines: Meter,
    bytes: Meter,
    pace: Option<Pace>,
    measured_s: f64,
    /// Whether a stall came after the last measurement.
    stalled: bool,
    leads_off: bool,
    pause: Option<Pause>,
    line_bytes: f64,
    backlog: Backlog,
    held: Vec<SerialReading>,
    grid: Grid,
}

impl Measured {
    pub fn new(form: SampleForm, baud: u32) -> Self {
        Self {
            form,
            baud,
            lines: Meter::default(),
            bytes: Meter::default(),
            pace: None,
            measured_s: 0.0,
            stalled: false,
            leads_off: false,
            pause: None,
            line_bytes: STEP_BYTES,
            backlog: Backlog::default(),
            held: Vec::new(),
            grid: Grid::default(),
        }
    }

    /// Samples a second, once measured.
    pub fn rate_hz(&self) -> Option<f64> {
        self.pace.map(|pace| match pace {
            Pace::Sketch { lines_hz } => lines_hz,
            Pace::Wire { bytes_hz } => bytes_hz / self.line_bytes,
        })
    }

    pub fn sketch(&self) -> Sketch {
        match (self.form, self.pace) {
            (SampleForm::Volts, _) => Sketch::EHealth,
            (_, Some(Pace::Wire { .. })) if self.baud == SPARKFUN_BAUD => Sketch::SparkFun,
            _ => Sketch::Plain,
        }
    }

    pub fn admit(&mut self, readings: &[SerialReading], now_s: f64, tape: &mut Tape) {
        readings.iter().for_each(|reading| self.observe(reading));
        let bytes = readings.iter().map(|reading| reading.bytes).sum();
        let signal_s = match self.pace {
            Some(Pace::Sketch { lines_hz }) => readings.len() as f64 / lines_hz,
            Some(Pace::Wire { bytes_hz }) => bytes as f64 / bytes_hz,
            None => readings.len() as f64 / MIN_RATE_HZ,
        };
        self.allow_for_sleep(readings, signal_s, now_s, tape);
        self.lines.count(readings.len(), now_s);
        self.bytes.count(bytes, now_s);
        if self.pace.is_none() {
            return self.measure(now_s, tape);
        }
        self.held.extend(readings);
        match self.backlog.arrive(signal_s, now_s) {
            Some(late_s) if late_s < PATIENCE_S && self.held.len() < MOST_HELD => return,
            Some(_) => self.book_stall(tape),
            None => self.measure(now_s, tape),
        }
        self.release(tape);
    }

    pub fn interrupt(&mut self, tape: &mut Tape) {
        if self.pace.is_some() {
            self.release(tape);
            self.book_gap(UNKNOWN_GAP_S, tape);
        }
    }

    fn observe(&mut self, reading: &SerialReading) {
        match reading.sample {
            SampleState::Value(_) => {
                self.line_bytes += (reading.bytes as f64 - self.line_bytes) / LENGTH_MEMORY;
                // A sketch's loop is quicker while it has nothing to convert.
                if take(&mut self.leads_off) && matches!(self.pace, Some(Pace::Sketch { .. })) {
                    self.restart_meters();
                }
            }
            SampleState::LeadsOff => self.leads_off = true,
            SampleState::Lost => {}
        }
    }

    /// Time that the sketch slept through with the leads off is neither a loss nor a change of rate.
    fn allow_for_sleep(&mut self, readings: &[SerialReading], signal_s: f64, now_s: f64, tape: &mut Tape) {
        let has_slept = if readings.iter().any(|reading| reading.sample.value().is_some()) {
            self.pause.take().is_some_and(|pause| pause.has_slept)
        } else if self.leads_off {
            let asleep_s = self.pause.get_or_insert(Pause::new(now_s)).sleep_before(signal_s, now_s);
            asleep_s.inspect(|&asleep_s| tape.fill(SampleState::LeadsOff, asleep_s)).is_some()
        } else {
            false
        };
        if has_slept {
            self.backlog = Backlog::default();
            self.restart_meters();
        }
    }

    fn measure(&mut self, now_s: f64, tape: &mut Tape) {
        if self.pace.is_some() && now_s - self.measured_s < MEASURE_EVERY_S {
            return;
        }
        let Some((lines_hz, bytes_hz)) = self.lines.rate().zip(self.bytes.rate()) else { return };
        let wire_is_full = (bytes_hz * BITS_A_BYTE / f64::from(self.baud) - 1.0).abs() < FULL_WIRE_TOLERANCE;
        // Lines of volts are all of one length and need no correction.
        let (pace, rate_hz) = if wire_is_full && self.form == SampleForm::Bare {
            (Pace::Wire { bytes_hz }, bytes_hz / STEP_BYTES)
        } else {
            (Pace::Sketch { lines_hz }, lines_hz)
        };
        (self.pace, self.measured_s, self.stalled) = (Some(pace), now_s, false);
        tape.set_rate(rate_hz);
    }

    fn book_stall(&mut self, tape: &mut Tape) {
        let missing_s = self.backlog.write_off();
        self.book_gap(missing_s, tape);
        // Stall after stall means that the rate itself has fallen.
        if replace(&mut self.stalled, true) {
            *self = Self::new(self.form, self.baud);
        }
    }

    fn book_gap(&mut self, seconds: f64, tape: &mut Tape) {
        tape.lose(seconds);
        self.grid = Grid::default();
        self.restart_meters();
    }

    fn restart_meters(&mut self) {
        (self.lines, self.bytes) = Default::default();
    }

    fn release(&mut self, tape: &mut Tape) {
        for reading in take(&mut self.held) {
            match self.pace {
                Some(Pace::Wire { .. }) => self.grid.push(reading, |sample| tape.push(sample)),
                _ => tape.push(reading.sample),
            }
        }
    }
}
