//! Scoring a protocol: each probe against each enrolled person.

use super::{
    matcher::{self, EnrolledRecording, Matcher, Verdicts},
    protocol::{ProtocolRow, Role},
};
use crate::{
    Error, ErrorKind, Recording, Result,
    engine::{
        template::Template,
        thesis::{self, Settings},
    },
    parallel,
    signal::{analyse, beats::Beats},
};

/// Gives a row's recording.
pub type ReadRow<'a> = dyn Fn(&ProtocolRow) -> Result<Recording> + Sync + 'a;

pub struct Scores<'a> {
    /// Those with at least one usable enrolment recording, sorted.
    pub people: Vec<String>,
    /// The probes that were not refused.
    pub probes: Vec<(&'a ProtocolRow, Verdicts)>,
    /// The recordings that were left out, and why.
    pub refusals: Vec<(&'a ProtocolRow, Error)>,
}

impl Scores<'_> {
    /// `probe,subject,score,accepted`, with the protocol's own text for the first two.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut csv = csv::Writer::from_writer(b"probe,subject,score,accepted\n".to_vec());
        for (row, verdicts) in &self.probes {
            for ((person, score), accepted) in self.people.iter().zip(&verdicts.scores).zip(&verdicts.accepted) {
                csv.serialize((&row.path, person, score, accepted)).expect("writing to memory cannot fail");
            }
        }
        csv.into_inner().unwrap_or_default()
    }
}

/// What the engines need of one row's recording.
pub(super) struct RowFeatures<'a> {
    pub row: &'a ProtocolRow,
    /// Empty unless the dissertation's engine is used.
    pub beats: Beats,
    pub template: Template,
}

impl RowFeatures<'_> {
    pub fn as_enrolled(&self) -> EnrolledRecording<'_> {
        EnrolledRecording { person: &self.row.subject, beats: &self.beats, template: &self.template }
    }
}

/// A protocol's recordings, sorted by their role. At least one could be enrolled.
pub(super) struct Intake<'a> {
    enrolled: Vec<RowFeatures<'a>>,
    pub probes: Vec<RowFeatures<'a>>,
    pub refusals: Vec<(&'a ProtocolRow, Error)>,
}

impl<'a> Intake<'a> {
    pub fn of(rows: &'a [ProtocolRow], source: &ReadRow, settings: Option<&Settings>) -> Result<Self> {
        let prepare = |row: &ProtocolRow| -> Result<(Beats, Template)> {
            let recording = source(row)?;
            let features = analyse(&recording).and_then(|analysis| {
                let beats = settings.map(|settings| thesis::prepare(&analysis, settings)).transpose()?;
                Ok((beats.unwrap_or_default(), Template::from_analysis(&analysis)?))
            });
            features.map_err(|error| error.about(&row.path))
        };
        let mut intake = Self { enrolled: Vec::new(), probes: Vec::new(), refusals: Vec::new() };
        for (row, prepared) in rows.iter().zip(parallel::map(rows, prepare)) {
            match (prepared, row.role) {
                (Ok((beats, template)), Role::Enrol) => intake.enrolled.push(RowFeatures { row, beats, template }),
                (Ok((beats, template)), Role::Probe) => intake.probes.push(RowFeatures { row, beats, template }),
                (Err(error), _) => intake.refusals.push((row, error)),
            }
        }
        if intake.enrolled.is_empty() {
            let first = intake.refusals.into_iter().find(|(row, _)| row.role == Role::Enrol);
            let none = || Error::new(ErrorKind::Invalid, "there is no enrolment", "add one");
            return Err(first.map_or_else(none, |(_, error)| error).about("nobody could be enrolled"));
        }
        Ok(intake)
    }

    pub fn enrolment(&self) -> Vec<EnrolledRecording<'_>> {
        self.enrolled.iter().map(RowFeatures::as_enrolled).collect()
    }
}

/// Scores with the dissertation's engine if there are `settings`, and otherwise with the template engine.
pub fn score<'a>(rows: &'a [ProtocolRow], source: &ReadRow, settings: Option<&Settings>) -> Result<Scores<'a>> {
    let intake = Intake::of(rows, source, settings)?;
    let enrolment = intake.enrolment();
    let gallery = matcher::gallery(&enrolment)?;
    let engine = settings.map(|settings| matcher::engine(&enrolment, settings, &|_| {})).transpose()?;
    let matcher = engine.as_ref().map_or(Matcher::Template(&gallery), |engine| Matcher::CheckedVotes(engine, &gallery));
    Ok(Scores {
        people: matcher::people(&enrolment).into_iter().map(str::to_owned).collect(),
        probes: parallel::map(&intake.probes, |probe| (probe.row, matcher.judge(&probe.beats, &probe.template))),
        refusals: intake.refusals,
    })
}
