//! One opening of a port: recognises the sketch and keeps its samples.

use std::mem::take;

use super::{
    Line, SampleForm, SampleState, SampleStream, SerialReading, Sketch, SoFar, Status,
    contact::BLOCK_S,
    labelled::Labels,
    line::Splitter,
    measured::Measured,
    numbered::Numbered,
    tape::{Capture, FASTEST_HZ, Tape},
};
use crate::{Error, ErrorKind, Recording, Result, recording::MIN_RATE_HZ};

const WIRE_FORMAT_VERSION: u32 = 1;
/// That of `beatprint.ino`.
pub(super) const SKETCH_REVISION: u16 = 3;
/// Junk can look like a number, but not this many times in a row.
const CONVINCING_LINES: usize = 8;
/// A board that restarts when its port is opened is silent for up to 3 s; one that runs on sends a header within 2.
const START_UP_S: f64 = 4.0;
/// Well above the second between a hidden tab's bursts.
const SILENCE_S: f64 = 2.5;
/// A page that was frozen has not been listening, so a tick counts for at most this long.
const LONGEST_TICK_S: f64 = 1.0;
/// The least and the most signal from which a heart rate is told.
const PULSE_WINDOW_S: (f64, f64) = (4.0, 6.0);

#[derive(Debug)]
enum SampleClock {
    Numbered(Numbered),
    Measured(Box<Measured>),
}

/// Times are seconds since the port was opened.
#[derive(Debug)]
pub struct Decoder {
    baud: u32,
    /// As the latest header gave it.
    revision: u16,
    splitter: Splitter,
    labels: Labels,
    streak: (SampleForm, usize),
    source: Option<SampleClock>,
    /// The readings of the chunk in hand, and the bytes of blank lines since the last.
    readings: Vec<SerialReading>,
    blank_bytes: usize,
    tape: Tape,
    now_s: f64,
    /// How long the page has listened without a sample, less any pause that the board announced.
    waited_s: f64,
    /// When something other than a sample last came, and what it suggests.
    trouble: Option<(f64, Status)>,
}

impl Decoder {
    pub fn new(baud: u32) -> Self {
        Self {
            baud,
            revision: 0,
            splitter: Splitter::default(),
            labels: Labels::default(),
            streak: (SampleForm::Bare, 0),
            source: None,
            readings: Vec::new(),
            blank_bytes: 0,
            tape: Tape::default(),
            now_s: 0.0,
            waited_s: 0.0,
            trouble: None,
        }
    }

    /// Takes a chunk, which may end anywhere.
    pub fn push(&mut self, bytes: &[u8], now_s: f64) {
        self.advance(now_s);
        let mut splitter = take(&mut self.splitter);
        splitter.push(bytes, |line, bytes| self.read(line, bytes));
        self.splitter = splitter;
        let readings = take(&mut self.readings);
        match &mut self.source {
            Some(_) if readings.is_empty() => {}
            Some(SampleClock::Numbered(source)) => source.admit(&readings, self.now_s, &mut self.tape),
            Some(SampleClock::Measured(source)) => source.admit(&readings, self.now_s, &mut self.tape),
            None => {}
        }
        self.drop_dead_capture();
    }

    /// The port reported an overrun, a break, or a framing or parity error: an unknown number of bytes is lost.
    pub fn fault(&mut self, now_s: f64) {
        self.tick(now_s);
        self.splitter.interrupt();
        self.trouble = Some((self.now_s, Status::Garbled));
        match &mut self.source {
            Some(SampleClock::Numbered(source)) => source.interrupt(),
            Some(SampleClock::Measured(source)) => source.interrupt(&mut self.tape),
            None => {}
        }
    }

    /// Lets time pass; call it a few times a second.
    pub fn tick(&mut self, now_s: f64) {
        self.advance(now_s);
        self.drop_dead_capture();
    }

    pub fn status(&self) -> Status {
        if self.waited_s > if self.source.is_some() { SILENCE_S } else { START_UP_S } {
            let recent = self.trouble.clone().filter(|(at_s, _)| self.now_s - at_s < SILENCE_S);
            return recent.map_or(Status::Silent, |(_, status)| status);
        }
        let (sketch, rate_hz) = match &self.source {
            Some(SampleClock::Numbered(source)) => (Sketch::Beatprint, Some(source.rate_hz)),
            Some(SampleClock::Measured(source)) => (source.sketch(), source.rate_hz()),
            None => return Status::Starting,
        };
        let Tape { lost, hands, .. } = &self.tape;
        match rate_hz {
            Some(rate_hz) if (MIN_RATE_HZ..=FASTEST_HZ).contains(&rate_hz) => {
                let is_outdated = sketch == Sketch::Beatprint && self.revision < SKETCH_REVISION;
                Status::Streaming(SampleStream {
                    sketch,
                    is_outdated,
                    rate_hz,
                    lost: *lost,
                    contact: hands.contact,
                    touch: hands.touch(),
                })
            }
            Some(rate_hz) => Status::RateUnusable(rate_hz),
            None => Status::Measuring,
        }
    }

    /// The last few seconds, once the rate is known.
    pub fn recent(&self, seconds: f64) -> Option<Recording> {
        self.tape.recent(seconds)
    }

    /// The seconds of signal so far, gaps included: a clock that moves with the end of `recent`.
    pub fn position_s(&self) -> f64 {
        self.tape.position_s
    }

    /// The latest stretch of unbroken contact, if it is long enough to tell a heart rate.
    pub fn pulse_window(&self) -> Option<Recording> {
        let contact_s = self.tape.hands.good_blocks as f64 * BLOCK_S;
        (contact_s >= PULSE_WINDOW_S.0).then(|| self.recent(contact_s.min(PULSE_WINDOW_S.1)))?
    }

    /// Says whether the pulse window held a heartbeat, which is all that shows a touch without lead-off pins.
    pub fn set_heartbeat(&mut self, found: bool) {
        self.tape.hands.heartbeat = found;
    }

    /// Begins a capture at the next good contact, in place of any other.
    pub fn start_capture(&mut self, max_s: f64) {
        self.tape.capture = Some(Capture::new(max_s));
        self.drop_dead_capture();
    }

    pub fn stop_capture(&mut self) {
        self.tape.capture = None;
    }

    /// The capture so far, twice for each second of signal and when it has ended.
    ///
    /// # Errors
    /// The samples stopped coming since it began.
    pub fn take(&mut self) -> Result<Option<SoFar>> {
        if self.tape.capture.is_some() {
            return Ok(self.tape.take());
        }
        let stopped = || Error::new(ErrorKind::Device, "the sensor stopped during the capture", "try again");
        Err(self.status().problem().unwrap_or_else(stopped))
    }

    fn advance(&mut self, now_s: f64) {
        let now_s = now_s.max(self.now_s);
        self.waited_s += (now_s - self.now_s).min(LONGEST_TICK_S);
        self.now_s = now_s;
    }

    fn drop_dead_capture(&mut self) {
        if self.status().stream().is_none() {
            self.stop_capture();
        }
    }

    fn read(&mut self, mut line: Line, bytes: &[u8]) {
        if line == Line::Text && !matches!(self.form(), Some(SampleForm::Numbered | SampleForm::Volts)) {
            line = self.labels.read(bytes);
        }
        // A sketch that labels its samples does not label the words for leads that are off.
        if let Line::Sample { form: form @ SampleForm::Bare, value, .. } = &mut line
            && value.is_nan()
            && let Some(own @ (SampleForm::Volts | SampleForm::Labelled(_))) = self.form()
        {
            *form = own;
        }
        self.recognise(line);
        let (sequence, sample) = match line {
            Line::Blank | Line::Header { version: WIRE_FORMAT_VERSION, .. } => return self.pass_over(bytes),
            Line::Sample { form, sequence, value } if Some(form) == self.form() => {
                self.waited_s = 0.0;
                (sequence, if value.is_nan() { SampleState::LeadsOff } else { SampleState::Value(value) })
            }
            Line::Aside | Line::Sample { form: SampleForm::Labelled(_), .. } => {
                self.note_foreign(bytes);
                return self.pass_over(bytes);
            }
            Line::Junk => {
                self.trouble = Some((self.now_s, Status::Garbled));
                (None, SampleState::Lost)
            }
            _ => {
                self.note_foreign(bytes);
                (None, SampleState::Lost)
            }
        };
        self.readings.push(SerialReading { sequence, sample, bytes: bytes.len() + take(&mut self.blank_bytes) });
    }

    /// A line that takes time on the wire, but is in the place of no sample.
    fn pass_over(&mut self, line: &[u8]) {
        self.blank_bytes = (self.blank_bytes + line.len()).min(u8::MAX.into());
    }

    fn note_foreign(&mut self, line: &[u8]) {
        self.trouble = Some((self.now_s, Status::Foreign(String::from_utf8_lossy(line).trim().into())));
    }

    fn recognise(&mut self, line: Line) {
        match line {
            Line::Header { version: WIRE_FORMAT_VERSION, rate_hz, revision, pause_ms } => {
                self.revision = revision;
                if !matches!(&self.source, Some(SampleClock::Numbered(source)) if source.rate_hz == rate_hz) {
                    self.begin(SampleClock::Numbered(Numbered::new(rate_hz)));
                }
                if pause_ms > 0 {
                    self.waited_s = -f64::from(pause_ms) / 1000.0;
                }
            }
            Line::Sample { form, .. } => {
                self.streak = (form, if self.streak.0 == form { self.streak.1.saturating_add(1) } else { 1 });
                // Numbered lines mean nothing until a header gives their rate.
                if self.streak.1 == CONVINCING_LINES && form != SampleForm::Numbered && self.form() != Some(form) {
                    self.begin(SampleClock::Measured(Box::new(Measured::new(form, self.baud))));
                }
            }
            Line::Blank | Line::Aside => {}
            Line::Header { .. } | Line::Text | Line::Junk => self.streak.1 = 0,
        }
    }

    fn begin(&mut self, source: SampleClock) {
        (self.source, self.tape, self.waited_s, self.streak.1) = (Some(source), Tape::default(), 0.0, 0);
        self.readings.clear();
    }

    fn form(&self) -> Option<SampleForm> {
        self.source.as_ref().map(|source| match source {
            SampleClock::Numbered(_) => SampleForm::Numbered,
            SampleClock::Measured(source) => source.form,
        })
    }
}
