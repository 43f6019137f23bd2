//! The door's state machine, driven by recordings in place of visitors.

mod calendar;
mod codes;
mod findings;
mod household;
mod patience;
mod playback;
mod threats;
mod touch;
mod trial;
mod year;

pub use self::{
    playback::play,
    touch::{RecordedTouch, Visitor},
    trial::{HouseholdDraws, Tally},
};
