//! Serial bytes to evenly spaced samples, whichever sketch sends them.
//!
//! Bytes become lines, lines become samples on a steady clock with NaN for each that is missing, and the
//! samples go on a tape of bounded length. Nothing here reads a clock: callers pass the time in.

mod backlog;
mod baud;
mod contact;
mod decoder;
mod grid;
mod labelled;
mod line;
mod measured;
mod meter;
mod numbered;
mod pause;
pub mod save;
mod status;
mod tape;
#[cfg(test)]
mod tests;

pub use baud::{BAUDS, BaudSearch};
pub use contact::Contact;
pub use decoder::Decoder;
pub use line::{Line, SampleForm, says_leads_off};
pub use status::{SampleStream, Sketch, Status};
pub use tape::SoFar;

/// What is known of one sampling instant.
#[derive(Clone, Copy, Debug, PartialEq)]
enum SampleState {
    Value(f32),
    LeadsOff,
    Lost,
}

impl SampleState {
    fn value(self) -> Option<f32> {
        match self {
            Self::Value(value) => Some(value),
            Self::LeadsOff | Self::Lost => None,
        }
    }
}

/// One line of the recognised sketch.
#[derive(Clone, Copy, Debug)]
struct SerialReading {
    sequence: Option<u8>,
    sample: SampleState,
    /// Its length on the wire.
    bytes: usize,
}
