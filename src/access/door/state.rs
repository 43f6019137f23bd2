//! What the door remembers between events. None of it is stored: a reload leaves the door shut.

use crate::{
    Error,
    access::{AuditEntry, By, Evidence, Lesson, MINUTE_MS, Moment, Source, waits::Target},
};

/// A live verdict or an open note goes away after this long, and a request for a PIN after this long at most.
pub const SHOWN_MS: i64 = MINUTE_MS;
/// The keypad leaves with the visitor, so that the next one does not type a PIN for somebody else's heartbeat.
pub const AFTER_LIFT_MS: i64 = 15_000;
const EACH_KEY_MS: i64 = 4000;

/// All that a screen may show. It names nobody until the door has opened.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum DoorStage {
    #[default]
    Idle,
    Listening,
    AskingPin,
    AskingCode,
    Accepted {
        id: String,
        by: By,
    },
    Rejected {
        replay: bool,
        /// Set if this failure started a wait.
        wait: Option<Error>,
    },
    /// After an opening by code, its person is giving a fresh touch.
    Recording,
    Recorded,
    /// There is no verdict.
    Refused(Error),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Attempt {
    pub number: u64,
    pub source: Source,
    pub claim: Option<String>,
    /// Whether it is the administrator's test, against which nothing is counted.
    pub is_spared_waits: bool,
    /// Whether it is a file that meets the rules for a touch, and still opens nothing.
    pub is_played_file: bool,
    /// Whether it has been counted as a failure, which it is until it succeeds.
    pub charged: bool,
    /// The number of the miss that a live touch is until it opens.
    pub miss: Option<u64>,
    /// Whether the door was wary before that miss was counted.
    pub is_wary: bool,
    /// What the log says if that miss made it so.
    pub made_wary: Option<AuditEntry>,
    pub evidence: Option<Evidence>,
    /// For how long the keypad stays, from when it came.
    pub keypad_ms: i64,
    /// The ids of those whose PIN would open, the best first.
    pub candidates: Vec<String>,
    /// What the log says for as long as no PIN has been tried.
    pub provisional: Option<AuditEntry>,
    /// Leave to learn a fresh touch, which an opening by code gives.
    pub offer: Option<Lesson>,
}

impl Attempt {
    /// The administrator's test. A live touch opens the lock, and so never is one.
    pub fn test(source: Source, claim: Option<String>, is_played: bool) -> Self {
        let is_spared_waits = source != Source::Live;
        let is_played_file = is_played && source == Source::File;
        Self { source, claim, is_spared_waits, is_played_file, ..Self::default() }
    }

    /// What a heart that fails is counted against. The demo never has to wait.
    pub fn heart_target(&self, id: Option<&str>) -> Option<Target> {
        match self.source {
            _ if self.is_spared_waits => None,
            Source::Live => Some(Target::Live(id.map(str::to_owned))),
            Source::File => Some(Target::File(id.map(str::to_owned))),
            Source::Simulated => None,
        }
    }

    pub fn target(&self) -> Option<Target> {
        self.heart_target(self.claim.as_deref())
    }

    /// What a wrong guess at this person's PIN is counted against.
    pub fn pin_target(&self, id: &str) -> Option<Target> {
        match self.claim {
            _ if self.is_spared_waits => None,
            _ if self.matches(id) => Some(Target::MatchedPin(id.to_owned())),
            Some(_) => Some(Target::Pin(id.to_owned())),
            None => Some(Target::UnnamedPin(id.to_owned())),
        }
    }

    pub fn matches(&self, id: &str) -> bool {
        self.evidence.as_ref().is_some_and(|evidence| evidence.matched() == Some(id))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Door {
    pub(super) stage: DoorStage,
    pub(super) attempt: Attempt,
    /// When the stage began or was last in use.
    pub(super) shown_at: Moment,
    pub(super) last_event_at: Moment,
}

impl Door {
    pub fn stage(&self) -> &DoorStage {
        &self.stage
    }

    /// The id of the person whose note is open.
    pub fn open_note(&self, now: Moment) -> Option<&str> {
        match &self.stage {
            DoorStage::Accepted { id, .. } if self.attempt.source != Source::File && !self.has_lapsed(now) => Some(id),
            _ => None,
        }
    }

    /// The door after the store could not be read or written. When in doubt, it is shut.
    #[must_use]
    pub fn refusing(self, error: Error) -> Self {
        Self { stage: DoorStage::Refused(error), ..self }
    }

    pub(super) fn keep_keypad_for_fingers(&mut self, now: Moment) {
        self.attempt.keypad_ms = self.attempt.keypad_ms.max(now.since(self.shown_at) + AFTER_LIFT_MS);
    }

    pub(super) fn keep_keypad_for_key(&mut self) {
        self.attempt.keypad_ms += EACH_KEY_MS;
    }

    /// A test that opened nothing may stay on the screen.
    pub(super) fn has_lapsed(&self, now: Moment) -> bool {
        let lapses = match self.stage {
            DoorStage::AskingPin => return now.since(self.shown_at) >= self.attempt.keypad_ms.min(SHOWN_MS),
            DoorStage::Accepted { .. } => self.attempt.source != Source::File,
            DoorStage::Rejected { .. } => self.attempt.source == Source::Live,
            DoorStage::AskingCode | DoorStage::Recording | DoorStage::Recorded => true,
            DoorStage::Idle | DoorStage::Listening | DoorStage::Refused(_) => false,
        };
        lapses && now.since(self.shown_at) >= SHOWN_MS
    }
}
