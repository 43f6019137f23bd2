//! What the door would do with a recording, were it a touch. Asking counts for nothing and opens nothing.

use super::{
    evidence::Evidence,
    person::Person,
    ruling::{Likeness, Ruling},
    secret::Ask,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forecast {
    Open,
    AskPin,
    Shut,
    /// It would stay shut, but would ask somebody who is near for their PIN if they had one.
    ShutWithoutPin,
    /// It would stay shut, since the recording is a stored one.
    Replay,
}

impl Forecast {
    /// `people` holds at least those whom the evidence names. Waits are left aside, since they pass.
    pub fn of(evidence: &Evidence, people: &[&Person], is_wary: bool) -> Self {
        if people.iter().any(|person| person.is_replayed_by(&evidence.fingerprint)) {
            return Self::Replay;
        }
        let pin_of = |person: &Person| -> Option<Ask> { person.pin.as_ref().map(|pin| pin.ask) };
        let ruling_for = |person: &&Person| Ruling::of(evidence.likeness(&person.id), pin_of(person), is_wary);
        let lacks_only_a_pin =
            |person: &&Person| person.pin.is_none() && evidence.likeness(&person.id) == Likeness::Near;
        match people.iter().map(ruling_for).max() {
            Some(Ruling::Open) => Self::Open,
            Some(Ruling::AskPin) => Self::AskPin,
            _ if people.iter().any(lacks_only_a_pin) => Self::ShutWithoutPin,
            _ => Self::Shut,
        }
    }

    /// The words that follow "the door would".
    pub fn action(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::AskPin => "ask for the PIN",
            Self::Shut | Self::ShutWithoutPin | Self::Replay => "stay shut",
        }
    }
}
