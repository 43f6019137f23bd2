//! Protocols: tables that fix who is enrolled with which recordings, and which are probes.

mod dates;
#[cfg(not(target_arch = "wasm32"))]
mod disk;
mod table;
#[cfg(test)]
pub(crate) mod tests;

use std::{collections::BTreeMap, fmt};

use chrono::NaiveDate;

#[cfg(not(target_arch = "wasm32"))]
pub use self::disk::Protocol;
pub use self::table::is_protocol;
use self::table::{ProtocolTable, RowCells};
use crate::{
    Error, ErrorKind, Result,
    recording::read::text::{hertz, is_missing},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Enrol,
    Probe,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ProtocolRow {
    /// As written, without padding: relative to the protocol file.
    pub path: String,
    /// May be empty for a probe.
    pub subject: String,
    pub role: Role,
    pub rate_hz: Option<f64>,
    pub date: Option<NaiveDate>,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Enrol { "an enrolment record" } else { "a probe" })
    }
}

impl ProtocolRow {
    /// The path with forward slashes, as a spreadsheet on Windows may not have written it.
    pub fn location(&self) -> String {
        self.path.trim().replace('\\', "/")
    }
}

#[derive(Debug)]
pub struct Parsed {
    pub rows: Vec<ProtocolRow>,
    /// What the file left open and was taken for granted, for the user to check.
    pub assumptions: Vec<String>,
}

/// Reads the columns `path,subject,role,rate,date`, in any order; the last two may be empty or absent.
pub fn parse(file: &[u8]) -> Result<Parsed> {
    let ProtocolTable { mut rows, guess } = ProtocolTable::read(file)?;
    let footer =
        rows.pop_if(|last| last.role.is_empty() && last.subject.is_empty() && !last.path.contains(['.', '/', '\\']));
    let footer =
        footer.map(|cells| format!("the protocol's last row, \"{:.40}\", has no role and was passed over", cells.path));
    let dates = dates::read(&rows.iter().map(|cells| (cells.line, cells.date.as_str())).collect::<Vec<_>>())?;
    let first_guessed = rows.iter().flat_map(|cells| [&cells.subject, &cells.path]).find(|text| !text.is_ascii());
    let guessed = guess.zip(first_guessed).map(|(page, text)| {
        format!("the protocol is not Unicode and was read as {page}; if \"{text}\" is misspelt, save it as UTF-8")
    });
    let dated = rows.into_iter().zip(dates.days).map(|(cells, date)| {
        let line = cells.line;
        row(cells, date).map_err(|error| error.about(format_args!("line {line}")))
    });
    let rows: Vec<ProtocolRow> = dated.collect::<Result<_>>()?;
    if !rows.iter().any(|row| row.role == Role::Enrol) {
        return Err(malformed("the protocol enrols nobody", "add rows with the role \"enrol\""));
    }
    Ok(Parsed { assumptions: [guessed, dates.note, footer, look_alikes(&rows)].into_iter().flatten().collect(), rows })
}

/// Names that differ only in capitals or spaces are more likely a slip than two people.
fn look_alikes(rows: &[ProtocolRow]) -> Option<String> {
    let mut spellings = BTreeMap::new();
    rows.iter().find_map(|ProtocolRow { subject, .. }| {
        let first = *spellings.entry(subject.to_lowercase().replace(char::is_whitespace, "")).or_insert(subject);
        (first != subject).then(|| format!("\"{first}\" and \"{subject}\" were taken as two people"))
    })
}

fn row(RowCells { path, subject, role, rate, .. }: RowCells, date: Option<NaiveDate>) -> Result<ProtocolRow> {
    let role = match role.to_ascii_lowercase().as_str() {
        "enrol" | "enroll" | "enrolment" | "enrollment" | "enrolled" => Role::Enrol,
        "probe" => Role::Probe,
        other => return Err(malformed(format!("the role is \"{other:.40}\""), "write \"enrol\" or \"probe\"")),
    };
    if path.is_empty() {
        return Err(malformed("the path is empty", "name a recording, relative to the protocol"));
    }
    if role == Role::Enrol && subject.is_empty() {
        return Err(malformed("an enrolment has no subject", "name the person"));
    }
    let no_rate = || malformed(format!("the rate is \"{rate:.40}\""), "write it in hertz, or leave it empty");
    let rate_hz = (!is_missing(&rate)).then(|| hertz(&rate).ok_or_else(no_rate)).transpose()?;
    Ok(ProtocolRow { path, subject, role, rate_hz, date })
}

fn malformed(cause: impl Into<String>, remedy: &str) -> Error {
    Error::new(ErrorKind::Unreadable, cause, remedy)
}
