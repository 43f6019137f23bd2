//! Naming each probe of a protocol.

use super::{
    matcher,
    protocol::ProtocolRow,
    scoring::{Intake, ReadRow},
};
use crate::{Error, Ranking, Result, SecurityLevel, parallel};

pub struct Identifications<'a> {
    /// Each probe that was not refused, with its closest person.
    pub probes: Vec<(&'a ProtocolRow, Ranking)>,
    /// The recordings that were left out, and why.
    pub refusals: Vec<(&'a ProtocolRow, Error)>,
}

impl Identifications<'_> {
    /// `probe,closest,score,answer`, with the protocol's own text for the first two.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut csv = csv::Writer::from_writer(b"probe,closest,score,answer\n".to_vec());
        for (row, ranking) in &self.probes {
            let (closest, score) = &ranking.people[0];
            let line = (&row.path, closest, score.value() as f32, ranking.answer.to_string());
            csv.serialize(line).expect("writing to memory cannot fail");
        }
        csv.into_inner().unwrap_or_default()
    }
}

/// Ranks each probe among everybody enrolled, at the default security level.
pub fn identify<'a>(rows: &'a [ProtocolRow], source: &ReadRow) -> Result<Identifications<'a>> {
    let intake = Intake::of(rows, source, None)?;

    let gallery = matcher::gallery(&intake.enrolment())?;
    let probes = parallel::map(&intake.probes, |probe| {
        gallery.compare(&probe.template).rank(SecurityLevel::default(), 1).map(|ranking| (probe.row, ranking))
    });
    Ok(Identifications { probes: probes.into_iter().collect::<Result<_>>()?, refusals: intake.refusals })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ErrorKind, lab::protocol::parse, recording::simulator};

    #[test]
    fn members_are_named_whatever_the_protocol_calls_them_and_a_stranger_is_not() {
        let protocol =
            "path,subject,role\n1/0,a,enrol\n2/0,b,enrol\n1/1,b,probe\n2/1,,probe\n1002/1,a,probe\nlost,a,probe\n";
        let rows = parse(protocol.as_bytes()).unwrap().rows;
        let source = |row: &ProtocolRow| {
            let (person, take) = row.path.split_once('/').ok_or(Error::new(ErrorKind::Unreadable, "missing", ""))?;
            Ok(simulator::recording(person.parse().unwrap(), take.parse().unwrap()))
        };
        let found = identify(&rows, &source).unwrap();
        let csv = String::from_utf8(found.to_csv()).unwrap();
        let lines: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
        assert_eq!(lines[0], ["probe", "closest", "score", "answer"]);
        assert_eq!([lines[1][0], lines[1][1], lines[1][3]], ["1/1", "a", "match"]);
        assert_eq!([lines[2][0], lines[2][1], lines[2][3]], ["2/1", "b", "match"]);
        assert_eq!([lines[3][0], lines[3][3]], ["1002/1", "nobody"]);
        assert_eq!((lines.len(), found.refusals.len()), (4, 1));
    }

    /// How many of these recordings are given a name when their own person is not enrolled.
    #[cfg(not(target_arch = "wasm32"))]
    fn named_as_strangers(intake: &Intake, recordings: &[matcher::EnrolledRecording]) -> usize {
        let everybody = matcher::gallery(&intake.enrolment()).unwrap();
        let is_named = |recording: &&matcher::EnrolledRecording| {
            let mut others = everybody.clone();
            others.remove(recording.person);
            others.rank(recording.template, SecurityLevel::default()).unwrap().person().is_some()
        };
        recordings.iter().filter(is_named).count()
    }

    #[cfg(not(target_arch = "wasm32"))]
    #[test]
    fn on_later_days_most_members_are_named_and_few_wrongly_and_few_strangers() {
        let Some(data) = crate::real_data::folder() else { return };
        let (mut all_named, mut all_recordings) = (0, 0);
        for (name, least_right, least_first) in [("lbds-later-day", 35, 44), ("ecgid-later-day", 72, 80)] {
            let protocol = crate::lab::protocol::Protocol::open(&data.join(format!("protocols/{name}.csv"))).unwrap();
            let source = |row: &ProtocolRow| protocol.recording(row);
            let members = identify(&protocol.rows, &source).unwrap().probes;
            let is_first = |(row, ranking): &&(&ProtocolRow, Ranking)| ranking.people[0].0 == row.subject;
            let is_named = |(_, ranking): &&(&ProtocolRow, Ranking)| ranking.person().is_some();
            let first = members.iter().filter(is_first).count();
            let right = members.iter().filter(is_first).filter(is_named).count();
            let wrong = members.iter().filter(is_named).count() - right;
            println!("{name}: {first} first, {right} named and {wrong} misnamed, of {}", members.len());
            assert!(right >= least_right && first >= least_first && 100 * wrong <= 3 * members.len(), "{name}");

            let intake = Intake::of(&protocol.rows, &source, None).unwrap();
            let later_days = Vec::from_iter(intake.probes.iter().map(|probe| probe.as_enrolled()));
            let first_days = intake.enrolment();
            let [later, earlier] = [&later_days, &first_days].map(|days| named_as_strangers(&intake, days));
            println!("{name}: as strangers, {later} of {} and {earlier} of {}", later_days.len(), first_days.len());
            assert!(100 * later <= 15 * later_days.len(), "{name}");
            all_named += later + earlier;
            all_recordings += later_days.len() + first_days.len();
        }
        // Pooled, since one pair of look-alikes made a fifth of LBDS's recordings.
        assert!(100 * all_named <= 15 * all_recordings);
    }
}
