//! The door's state in a few words.

use super::state::{Admission, ShownState, Verdict};
use crate::{ErrorKind, ui::parts::sentence};

#[derive(Clone, PartialEq)]
pub struct Words {
    pub tone: &'static str,
    /// Says what the tone does, without colour.
    pub sign: &'static str,
    pub title: &'static str,
    pub detail: String,
}

pub fn misses_before(misses: u32) -> String {
    format!("{misses} touches were turned away since the last opening.")
}

pub fn words(state: &ShownState) -> Words {
    let (tone, sign, title, detail) = match state {
        ShownState::Idle => ("idle", "♡", "Locked", "Waiting for a heartbeat.".to_owned()),
        ShownState::Working => ("idle", "…", "Checking", String::new()),
        ShownState::Listening { advice: Some(advice), .. } => ("idle", "♡", "Listening", sentence(advice)),
        ShownState::Listening { .. } => ("idle", "♡", "Listening", "Touch the electrodes and hold still.".into()),
        ShownState::AskingPin => {
            ("warn", "#", "PIN needed", "Type your PIN only if those were your own fingers.".into())
        }
        ShownState::Refused(error) if error.kind() == ErrorKind::Denied => ("bad", "✕", "Locked out", sentence(error)),
        ShownState::Refused(error) => ("warn", "!", "No verdict", sentence(error)),
        ShownState::AskingCode => {
            ("warn", "#", "Recovery code", "Choose your name, and type a code from your sheet.".into())
        }
        ShownState::Recovered { name, .. } => ("good", "✓", "Accepted", format!("This is {name}, by a recovery code.")),
        ShownState::Recording { advice: Some(advice), .. } if advice.kind() == ErrorKind::TooShort => {
            ("idle", "♡", "Recording", "Keep your fingers on until the bar is full.".into())
        }
        ShownState::Recording { advice: Some(advice), .. } => ("idle", "♡", "Recording", sentence(advice)),
        ShownState::Recording { name, .. } => {
            ("idle", "♡", "Recording", format!("Touch the electrodes and hold still, {name}."))
        }
        ShownState::Recorded(Ok(())) => ("good", "✓", "Recorded", "This heartbeat counts from now on.".into()),
        ShownState::Recorded(Err(error)) => ("warn", "!", "Not recorded", sentence(error)),
        ShownState::Decided(Verdict { admission, claimed, .. }) => match (admission, claimed) {
            (Admission::Accepted { name, .. }, _) => ("good", "✓", "Accepted", format!("This is {name}.")),
            (Admission::Rejected { replay: true, .. }, _) => {
                ("bad", "✕", "Rejected", "This is a replay of an earlier recording.".into())
            }
            (_, Some(name)) => ("bad", "✕", "Rejected", format!("The heartbeat does not match {name}.")),
            (_, None) => ("bad", "✕", "Rejected", "The heartbeat matches nobody who is enrolled.".into()),
        },
    };
    Words { tone, sign, title, detail }
}
