//! The settings that bear on security, and what holds when the store has lost them.

use serde::{Deserialize, Serialize};

use super::{misses::MISSES_A_WEEK, secret::Secret};
use crate::{Error, ErrorKind, Result, SecurityLevel};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Policy {
    pub level: SecurityLevel,
    /// Whether the heartbeats that open the door may be added to a person's recordings.
    pub learning: bool,
    pub kiosk: bool,
    pub passphrase: Option<Secret>,
    /// The misses in a week that make the door wary. With `None` it never is.
    #[serde(default = "usual_weekly_misses")]
    pub weekly_misses: Option<u16>,
}

/// Also for a mark that was written before there was such a limit.
fn usual_weekly_misses() -> Option<u16> {
    Some(MISSES_A_WEEK)
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            level: SecurityLevel::default(),
            learning: true,
            kiosk: false,
            passphrase: None,
            weekly_misses: usual_weekly_misses(),
        }
    }
}

/// How an install stands, going by the policy in its store and by the mark: a copy that is kept outside the store
/// for as long as there is a passphrase. Browsers replace a corrupt store with an empty one, and say nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Standing {
    Sound(Policy),
    /// The store has no usable policy, so nothing opens. The mark still says who the administrator is.
    Marked(Policy, Error),
    /// Nothing opens, and nobody can prove to be the administrator.
    Unreadable(Error),
}

impl Standing {
    pub fn of(stored: Result<Option<Policy>>, mark: Result<Option<Policy>>) -> Self {
        let lost = || {
            let cause = "the browser has lost the stored people and settings, so nothing opens";
            Error::new(ErrorKind::Storage, cause, "the administrator must restore a backup or start afresh")
        };
        match (stored, mark) {
            (Ok(Some(policy)), _) => Self::Sound(policy),
            (Ok(None), Ok(None)) => Self::Sound(Policy::default()),
            (Ok(None), Ok(Some(mark))) => Self::Marked(mark, lost()),
            (Ok(None), Err(_)) => Self::Unreadable(lost()),
            (Err(fault), Ok(Some(mark))) => Self::Marked(mark, fault),
            (Err(fault), _) => Self::Unreadable(fault),
        }
    }

    /// The policy under which the door opens and things are changed.
    pub fn sound(&self) -> Result<&Policy> {
        match self {
            Self::Sound(policy) => Ok(policy),
            Self::Marked(_, fault) | Self::Unreadable(fault) => Err(fault.clone()),
        }
    }

    /// The policy that says who the administrator is.
    pub fn known(&self) -> Result<&Policy> {
        match self {
            Self::Sound(policy) | Self::Marked(policy, _) => Ok(policy),
            Self::Unreadable(fault) => Err(fault.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_stored_policy_or_a_wholly_new_install_opens_anything() {
        let guarded =
            Policy { passphrase: Some(Secret { rounds: 1, salt: vec![], hash: vec![] }), ..Policy::default() };
        let readings = || [Ok(Some(guarded.clone())), Ok(None), Err(Error::new(ErrorKind::Storage, "damaged", "none"))];
        let table = |test: fn(&Standing) -> bool| {
            readings().map(|stored| readings().map(|mark| test(&Standing::of(stored.clone(), mark))))
        };
        assert_eq!(table(|standing| standing.sound().is_ok()), [[true; 3], [false, true, false], [false; 3]]);
        let knows_passphrase = |standing: &Standing| standing.known().is_ok_and(|policy| policy.passphrase.is_some());
        assert_eq!(table(knows_passphrase), [[true; 3], [true, false, false], [true, false, false]]);
    }
}
