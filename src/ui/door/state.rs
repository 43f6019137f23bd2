//! What a screen shows of the door.

use std::rc::Rc;

use crate::{Error, Result, access::By, browser::jobs::matching::Finding, engine::thesis::Vote, ui::naming::Named};

#[derive(Clone, Default)]
pub enum ShownState {
    #[default]
    Idle,
    Working,
    Listening {
        seconds: f64,
        advice: Option<Error>,
    },
    /// It holds no finding, since nobody is named before the PIN is right.
    AskingPin,
    Refused(Error),
    Decided(Verdict),
    AskingCode,
    /// A recovery code has opened.
    Recovered {
        name: String,
        opened: Opened,
    },
    /// That person is being recorded again. The advice is why the try before was not kept.
    Recording {
        name: String,
        seconds: f64,
        advice: Option<Error>,
    },
    Recorded(Result<()>),
}

impl ShownState {
    pub fn opened(&self) -> Option<&Opened> {
        match self {
            Self::Decided(Verdict { admission: Admission::Accepted { opened, .. }, .. })
            | Self::Recovered { opened, .. } => Some(opened),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct Verdict {
    pub admission: Admission,
    pub judged: Rc<Judged>,
    /// The name of the person claimed.
    pub claimed: Option<String>,
}

/// What the engines made of an attempt.
pub struct Judged {
    pub finding: Finding,
    pub vote: Option<Vote>,
    /// Only for the administrator's tests.
    pub named: Option<Rc<Named>>,
}

#[derive(Clone)]
pub enum Admission {
    Accepted { id: String, name: String, by: By, opened: Opened },
    Rejected { replay: bool, wait: Option<Error> },
}

/// What came of an opening's effects.
#[derive(Clone, Default)]
pub struct Opened {
    pub note: Option<Result<String>>,
    /// False for a sketch that has no lock pin.
    pub pulse: Option<Result<bool>>,
    pub learned: bool,
    pub is_on_probation: bool,
    /// Since the opening before, if they are worth a word.
    pub misses: Option<u32>,
    /// These two are told only after a code.
    pub codes_left: usize,
    pub offers_recording: bool,
}
