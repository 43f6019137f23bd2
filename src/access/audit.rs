//! The record of attempts.

use chrono::{DateTime, SecondsFormat};
use serde::{Deserialize, Serialize};

use super::source::Source;
use crate::SecurityLevel;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    Accepted,
    Rejected,
    Replay,
    PoorSignal,
    LockedOut,
    WrongPin,
    WrongPassphrase,
    PinNotGiven,
    /// The sensor or the browser failed.
    Fault,
    /// The machine slept, or the page stood still. It is no failure.
    Interrupted,
    /// No attempt, but the moment at which the door became wary.
    Wary,
    WrongCode,
    /// No attempt: the administrator had the lock pin pulsed.
    LockTested,
}

impl Outcome {
    pub fn words(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Rejected => "rejected",
            Self::Replay => "replay",
            Self::PoorSignal => "poor signal",
            Self::LockedOut => "locked out",
            Self::WrongPin => "wrong PIN",
            Self::WrongPassphrase => "wrong passphrase",
            Self::PinNotGiven => "PIN not given",
            Self::Fault => "fault",
            Self::Interrupted => "interrupted",
            Self::Wary => "became wary",
            Self::WrongCode => "wrong code",
            Self::LockTested => "lock tested",
        }
    }

    pub(super) fn is_opening(self) -> bool {
        matches!(self, Self::Accepted | Self::LockTested)
    }
}

/// How an opening happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum By {
    Heart,
    HeartAndPin,
    /// A recovery code, with no heartbeat.
    Code,
}

impl By {
    pub fn words(self) -> &'static str {
        match self {
            Self::Heart => "heart",
            Self::HeartAndPin => "heart and PIN",
            Self::Code => "code",
        }
    }
}

/// Why the door asked for a PIN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PinReason {
    OnlyNear,
    Wary,
    Always,
}

/// The score that a heartbeat had, and the one that it needed to match.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scored {
    pub score: f32,
    pub threshold: f32,
}

/// What is kept of an opening for its person's history. It is not exported.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Particulars {
    /// The person's, since a name can change.
    pub id: String,
    pub level: SecurityLevel,
    pub gave_name: bool,
    /// `None` for a code.
    pub scored: Option<Scored>,
    pub pin_reason: Option<PinReason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AuditEntry {
    pub at_ms: i64,
    /// The name claimed or recognised; empty for nobody.
    pub person: String,
    /// `None` for a passphrase.
    pub source: Option<Source>,
    pub outcome: Outcome,
    /// `None` unless it was accepted, and in entries of format 1.
    pub by: Option<By>,
    /// Whether the heartbeat was added to the person's recordings.
    pub learned: bool,
    /// What a fault was, or why the door became wary.
    pub cause: String,
    /// `None` unless it was accepted, and in entries of formats 1 to 3.
    pub particulars: Option<Particulars>,
}

impl AuditEntry {
    pub fn new(at_ms: i64, outcome: Outcome) -> Self {
        Self {
            at_ms,
            person: String::new(),
            source: None,
            outcome,
            by: None,
            learned: false,
            cause: String::new(),
            particulars: None,
        }
    }
}

/// The log for a spreadsheet, in which no name can act as a formula.
pub fn audit_csv(entries: &[AuditEntry]) -> Vec<u8> {
    // The byte-order mark makes Excel read UTF-8, and quotes hold a name together where semicolons separate.
    let start = "\u{feff}time,person,source,outcome,by,learned,cause\n".as_bytes().to_vec();
    let mut csv = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Always).from_writer(start);
    for AuditEntry { at_ms, person, source, outcome, by, learned, cause, .. } in entries {
        let time =
            DateTime::from_timestamp_millis(*at_ms).unwrap_or_default().to_rfc3339_opts(SecondsFormat::Secs, true);
        let source = source.map_or("", Source::word);
        let by = by.map_or("", By::words);
        let learned = if *learned { "learned" } else { "" };
        let row = [time.as_str(), &as_text(person), source, outcome.words(), by, learned, &as_text(cause)];
        csv.write_record(row).expect("writing to memory cannot fail");
    }
    csv.into_inner().unwrap_or_default()
}

fn as_text(text: &str) -> String {
    let is_plain = text.is_empty() || text.starts_with(char::is_alphabetic);
    if is_plain { text.to_owned() } else { format!("'{text}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_in_a_spreadsheet() {
        let entry = |name: &str| AuditEntry {
            person: name.into(),
            source: Some(Source::Live),
            by: Some(By::HeartAndPin),
            learned: true,
            ..AuditEntry::new(0, Outcome::Accepted)
        };
        let csv = String::from_utf8(audit_csv(&["=1+1", "@x", "-2", "007", "a,\"b\""].map(entry))).unwrap();
        let mut reader = csv::Reader::from_reader(csv.as_bytes());
        let names: Vec<String> = reader.records().map(|row| row.unwrap()[1].to_owned()).collect();
        assert_eq!(names, ["'=1+1", "'@x", "'-2", "'007", "a,\"b\""]);
        assert!(csv.contains("\"1970-01-01T00:00:00Z\",\"'=1+1\",\"live\",\"accepted\",\"heart and PIN\",\"learned\""));
    }
}
