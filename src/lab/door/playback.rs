//! A protocol played at one door.

use super::{
    calendar::{Calendar, midnight_ms},
    household::{Household, Visit},
    touch::RecordedTouch,
};
use crate::{
    Error, ErrorKind, Result,
    access::By,
    engine::template::Model,
    lab::{
        protocol::{ProtocolRow, Role},
        scoring::ReadRow,
    },
    parallel,
};

/// Recordings are read this many at a time, which bounds the memory.
const BATCH: usize = 256;

pub struct PlayedProtocol<'a> {
    visits: Vec<(&'a ProtocolRow, Visit)>,
    /// The recordings that could not be read or enrolled, and why.
    pub refusals: Vec<(&'a ProtocolRow, Error)>,
}

impl PlayedProtocol<'_> {
    /// `probe,opened_for,by,seconds`, with a row for every probe.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut csv = csv::Writer::from_writer(b"probe,opened_for,by,seconds\n".to_vec());
        for (row, Visit { opened, seconds, .. }) in &self.visits {
            let (person, by) = match opened {
                Some((person, By::Heart)) => (person.as_str(), "heart"),
                Some((person, By::HeartAndPin)) => (person.as_str(), "pin"),
                Some((person, By::Code)) => (person.as_str(), "code"),
                None => ("", ""),
            };
            csv.write_record([&row.path, person, by, &format!("{seconds:.1}")]).expect("writing to memory cannot fail");
        }
        csv.into_inner().unwrap_or_default()
    }
}

/// Enrols the enrolment rows, then plays the probes in their order. A probe's subject is only whose PIN it knows,
/// and with `recovery_codes` whose codes.
pub fn play<'a>(rows: &'a [ProtocolRow], source: &ReadRow, recovery_codes: bool) -> Result<PlayedProtocol<'a>> {
    let (enrolments, probes): (Vec<&ProtocolRow>, Vec<&ProtocolRow>) =
        rows.iter().partition(|row| row.role == Role::Enrol);
    let read = |rows: &[&ProtocolRow]| {
        parallel::map(rows, |row| {
            let touch = RecordedTouch::new(Model::shipped(), &source(row)?);
            // Nearly every touch needs this look, and here it is made in parallel.
            touch.look(touch.seconds()).ok();
            Ok(touch)
        })
    };
    let mut household = Household::new(Model::shipped(), true).with_codes(recovery_codes);
    let mut visits = Vec::new();
    let mut refusals = Vec::new();
    for (&row, touch) in enrolments.chunks(BATCH).flat_map(|rows| rows.iter().zip(read(rows))) {
        let enrol = |touch| household.enrol(&row.subject, &touch, row.date.map_or(0, midnight_ms));
        let enrolled = touch.map(enrol).and_then(|enrolled| enrolled.map_err(|error| error.about(&row.path)));
        refusals.extend(enrolled.err().map(|error| (row, error)));
    }
    if household.is_empty() {
        let none = || Error::new(ErrorKind::Invalid, "there is no enrolment", "add one");
        return Err(refusals
            .into_iter()
            .next()
            .map_or_else(none, |(_, error)| error)
            .about("nobody could be enrolled"));
    }

    let mut calendar = Calendar::after(enrolments.iter().map(|row| row.date));
    for (&row, touch) in probes.chunks(BATCH).flat_map(|rows| rows.iter().zip(read(rows))) {
        let now = calendar.next(row.date);
        let visit = touch.as_ref().map_err(Error::clone).and_then(|touch| household.visit(touch, &row.subject, now));
        let mut visit = visit.map_err(|error| refusals.push((row, error))).unwrap_or_default();
        if visit.opened.is_none() {
            visit.opened = household.use_code(&row.subject, touch.as_ref().ok(), now)?;
        }
        visits.push((row, visit));
    }
    Ok(PlayedProtocol { visits, refusals })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{lab::protocol::parse, recording::simulator};

    /// Each probe's row without its seconds, and how many recordings were refused. A path is `heart/take`.
    fn played(rows: &str, recovery_codes: bool) -> (Vec<String>, usize) {
        let rows = parse(format!("path,subject,role\n1/0,a,enrol\n2/0,b,enrol\n{rows}").as_bytes()).unwrap().rows;
        let source = |row: &ProtocolRow| {
            let (person, take) = row.path.split_once('/').ok_or(Error::new(ErrorKind::Unreadable, "missing", ""))?;
            Ok(simulator::recording(person.parse().unwrap(), take.parse().unwrap()))
        };
        let playback = play(&rows, &source, recovery_codes).unwrap();
        let csv = String::from_utf8(playback.to_csv()).unwrap();
        (csv.lines().map(|line| line.rsplit_once(',').unwrap().0.to_owned()).collect(), playback.refusals.len())
    }

    #[test]
    fn members_get_in_and_strangers_replays_and_unreadable_files_do_not() {
        let probes = "1/1,,probe\n2/1,a,probe\n1/1,a,probe\n1/0,a,probe\n3/1,,probe\nlost,a,probe\n";
        let (lines, refused) = played(probes, false);
        assert_eq!(lines, ["probe,opened_for,by", "1/1,a,heart", "2/1,b,heart", "1/1,,", "1/0,,", "3/1,,", "lost,,"]);
        assert_eq!(refused, 1);
    }

    #[test]
    fn a_member_whose_heart_has_changed_uses_a_code_once_and_codes_never_run_out() {
        let probes = format!("3/1,a,probe\n3/2,a,probe\n4/1,,probe\n4/2,c,probe\n{}", "lost,b,probe\n".repeat(7));
        let (lines, _) = played(&probes, true);
        assert_eq!(lines[1..5], ["3/1,a,code", "3/2,a,heart", "4/1,,", "4/2,,"]);
        assert_eq!(lines[5..], ["lost,b,code"; 7]);
    }
}
