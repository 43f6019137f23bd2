//! The door, as a state machine. An [`Event`], what is [`Stored`] and the time go into [`Door::step`]; a new door and
//! its [`Effect`]s come out of [`Step::finish`], once the caller has stored what the step asks.
//!
//! The page, the command line and the Lab drive this same machine.

mod code;
mod dispatch;
mod heart;
mod messages;
mod opening;
mod pin;
mod state;
mod step;
#[cfg(test)]
mod tests;

pub use self::{
    code::FRESH_TOUCH_S,
    messages::{Effect, Event, Stored},
    state::{Door, DoorStage, SHOWN_MS},
    step::Step,
};
