//! The door's state machine, driven by recordings in place of visitors.

mod calendar;
mod findings;
mod household;
mod patience;
mod playback;
mod touch;
mod trial;

pub use self::{
    playback::play,
    touch::Touch,
    trial::{Plan, Tally, Visitor},
};
