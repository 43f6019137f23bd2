//! The large words of Unlock: the door's own, or for a file who it is.

use crate::{
    Answer,
    access::Source,
    ui::{
        door::{Admission, ShownState, Verdict, Words, words},
        naming::Named,
    },
};

#[derive(Clone, PartialEq)]
pub struct Headline {
    pub tone: &'static str,
    pub sign: &'static str,
    pub title: String,
    pub detail: String,
}

impl Headline {
    pub fn of(state: &ShownState, is_played: bool, is_admin: bool) -> Self {
        let Words { tone, sign, title, detail } = words(state);
        let doors = Self { tone, sign, title: title.to_owned(), detail };
        match state {
            ShownState::Listening { .. } if is_played => {
                Self { detail: "The recording is played as a touch.".into(), ..doors }
            }
            ShownState::AskingPin if is_played => Self { detail: "The heartbeat alone is not enough.".into(), ..doors },
            ShownState::Decided(verdict) if is_admin => naming_question(verdict, is_played).map_or(doors, Self::naming),
            ShownState::Decided(verdict) if is_accepted_file(verdict) => {
                Self { detail: "The heartbeat matches. Names and scores are for the administrator.".into(), ..doors }
            }
            _ => doors,
        }
    }

    pub fn naming(named: &Named) -> Self {
        let (tone, sign, detail) = match named.answer {
            Answer::Match => ("good", "✓", format!("It reaches the security level of {}.", named.level)),
            Answer::Likely => ("likely", "≈", "Close enough to name, but short of the security level.".into()),
            Answer::Nobody => ("unnamed", "?", "It may be a stranger, or a member on an unusual day.".into()),
        };
        Self { tone, sign, title: who(named), detail }
    }
}

pub fn who(named: &Named) -> String {
    match named.answer {
        Answer::Match => format!("This is {}", named.best().name),
        Answer::Likely => format!("Most likely {}", named.best().name),
        Answer::Nobody => "Nobody is close enough to name".into(),
    }
}

/// The answer, if the question was "who is this?". A name given, or a touch played, asks what the door says instead.
pub fn naming_question(verdict: &Verdict, is_played: bool) -> Option<&Named> {
    let is_file = verdict.judged.finding.probe.source == Source::File;
    verdict.judged.named.as_deref().filter(|_| is_file && !is_played && verdict.claimed.is_none())
}

fn is_accepted_file(verdict: &Verdict) -> bool {
    matches!(verdict.admission, Admission::Accepted { .. }) && verdict.judged.finding.probe.source == Source::File
}
