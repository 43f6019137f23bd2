//! A data set in memory: about 8 kB for each ten seconds of recording.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::{
    plan::{Division, Plan},
    protocol::{ProtocolRow, Role},
    rates::SamplingRates,
    split::{Case, Split},
};
use crate::{
    Error, ErrorKind, Recording, Result,
    engine::template::Template,
    intake::gathered,
    random::Random,
    signal::{RATE_HZ, analyse, beats::Trace, vector::extremes},
};

/// So many recordings are also kept whole, to time the first stages on.
const SPECIMENS: usize = 10;
/// So many keep their signal for the door, which looks at parts of it. For all, a large set would take too much memory.
pub const SIGNALS_KEPT: usize = 4000;

pub struct Record {
    /// The path within the data set.
    pub name: String,
    /// Empty if the path names nobody.
    pub person: String,
    pub date: Option<NaiveDate>,
    /// What was chosen or inferred in reading it.
    pub remarks: Vec<String>,
    /// A refused record stays in the data set, and counts against its person.
    pub kept: Result<Kept>,
}

/// What both engines need of a recording.
pub struct Kept {
    pub trace: Trace,
    pub template: Template,
    /// The stretch that was used, in the first few records.
    pub specimen: Option<Recording>,
    pub signal: Option<PackedSignal>,
}

/// The unfiltered signal at the working rate, in 16 bits.
pub struct PackedSignal(Vec<i16>);

impl PackedSignal {
    fn new(samples: &[f32]) -> Self {
        let (low, high) = extremes(samples);
        Self(samples.iter().map(|sample| ((sample - low) / (high - low) * f32::from(i16::MAX)) as i16).collect())
    }

    pub fn recording(&self) -> Result<Recording> {
        Recording::new(self.0.iter().copied().map(f32::from).collect(), RATE_HZ)
    }
}

impl Kept {
    /// `earlier` is how many records of the data set are known to have been kept before this one.
    pub fn of(recording: &Recording, earlier: usize) -> Result<Self> {
        let analysis = analyse(recording)?;
        let (trace, template) = (Trace::new(&analysis), Template::from_analysis(&analysis)?);
        let signal = (earlier < SIGNALS_KEPT).then(|| PackedSignal::new(&analysis.samples));
        let specimen = (earlier < SPECIMENS).then(|| recording.excerpt(analysis.stretch_s));
        Ok(Self { trace, template, signal, specimen })
    }
}

#[derive(Default)]
pub struct DataSet {
    pub records: Vec<Record>,
    pub protocol: Option<Vec<ProtocolRow>>,
    /// What was taken for granted in reading the protocol.
    pub assumptions: Vec<String>,
    pub rates: SamplingRates,
    pub simulated: bool,
    /// Files that are plainly no recordings.
    pub skipped: usize,
    /// The records that were not refused.
    pub(super) kept: usize,
}

/// What was loaded, and how it is split.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Overview {
    pub simulated: bool,
    pub people: usize,
    pub records: usize,
    /// Calendar days with a recording.
    pub days: usize,
    /// People recorded on more than one day.
    pub returning: usize,
    pub skipped: usize,
    pub refusals: Vec<Error>,
    /// The protocol's paths that are not in the data set.
    pub missing: Vec<String>,
    pub enrolments: usize,
    pub probes: usize,
    pub warnings: Vec<String>,
}

impl Overview {
    /// How many files were refused for stating no sampling rate.
    pub fn without_rate(&self) -> usize {
        self.refusals.iter().filter(|error| error.kind() == ErrorKind::RateUnknown).count()
    }
}

impl DataSet {
    pub fn add(&mut self, mut record: Record) {
        if let Ok(kept) = &mut record.kept {
            self.kept += 1;
            kept.specimen.take_if(|_| self.kept > SPECIMENS);
            kept.signal.take_if(|_| self.kept > SIGNALS_KEPT);
        }
        self.records.push(record);
    }

    /// Every record that has a person, in the order of their names. A protocol's subjects and dates replace those from the names.
    pub fn cases(&self) -> Vec<Case<'_>> {
        let mut cases: Vec<Case> = (0..self.records.len()).map(|record| self.case(record)).collect();
        self.listed().into_iter().filter_map(|(_, case)| case).for_each(|case| cases[case.record] = case);
        cases.retain(|case| !case.person.is_empty());
        cases.sort_by_key(|case| &self.records[case.record].name);
        cases
    }

    fn case(&self, record: usize) -> Case<'_> {
        Case { record, person: &self.records[record].person, date: self.records[record].date }
    }

    /// The protocol's rows, each with its record if that is here.
    fn listed(&self) -> Vec<(&ProtocolRow, Option<Case<'_>>)> {
        let Some(rows) = &self.protocol else { return Vec::new() };
        let index = PathIndex::new(self.records.iter().map(|record| record.name.as_str()));
        let long_names: BTreeMap<String, usize> = self
            .records
            .iter()
            .zip(0..)
            .filter_map(|(record, position)| Some((long_lbds_name(record)?, position)))
            .collect();
        let locate = |row: &ProtocolRow| {
            let path = row.location();
            index.find(&path).or_else(|| long_names.get(endings(&path).last()?).copied())
        };
        let list = |row| (row, locate(row).map(|record| self.case(record).described_by(row)));
        rows.iter().map(list).collect()
    }

    pub fn split(&self, plan: &Plan) -> Split<'_> {
        match plan.split {
            Division::Random => Split::at_random(&self.cases(), &mut Random::new(plan.seed as u64)),
            Division::Date => Split::by_date(&self.cases(), plan.gap_days),
            Division::File => {
                let listed = self.listed();
                let of =
                    |role| listed.iter().filter(|(row, _)| row.role == role).filter_map(|(_, case)| *case).collect();
                Split { enrolment: of(Role::Enrol), probes: of(Role::Probe) }
            }
        }
    }

    pub fn overview(&self, plan: &Plan) -> Overview {
        let (cases, split) = (self.cases(), self.split(plan));
        let mut days = BTreeMap::<&str, BTreeSet<NaiveDate>>::new();
        cases.iter().for_each(|case| days.entry(case.person).or_default().extend(case.date));
        Overview {
            simulated: self.simulated,
            people: days.len(),
            records: cases.len(),
            days: days.values().flatten().collect::<BTreeSet<_>>().len(),
            returning: days.values().filter(|days| days.len() > 1).count(),
            skipped: self.skipped,
            refusals: self.records.iter().filter_map(|record| record.kept.as_ref().err()).cloned().collect(),
            missing: self.listed().iter().filter(|(_, case)| case.is_none()).map(|(row, _)| row.path.clone()).collect(),
            enrolments: split.enrolment.len(),
            probes: split.probes.len(),
            warnings: self.warnings(&cases, &split, plan),
        }
    }

    fn warnings(&self, cases: &[Case], split: &Split, plan: &Plan) -> Vec<String> {
        let mut warnings =
            Vec::from_iter(self.check(split, plan).err().map(|error| format!("No experiment can run: {error}.")));
        if cases.len() < self.records.len() {
            let unowned = self.records.len() - cases.len();
            warnings.push(format!("Files left out because neither their name nor a folder gives a person: {unowned}."));
        }
        let (same_day, probes) = (split.same_day_probes(), split.probes.len());
        if same_day > 0 {
            warnings.push(format!(
                "{same_day} of {probes} probes share a day with their person's enrolment, which flatters the result. \
                 Split by date for a later day's figures."
            ));
        }
        match (cases.iter().filter(|case| case.date.is_none()).count(), plan.split) {
            (0, _) => {}
            (undated, Division::Date) => warnings.push(format!("Records left out for want of a date: {undated}.")),
            (undated, _) => {
                warnings.push(format!("Records with no date, which may share a day with others: {undated}."))
            }
        }
        let remarks =
            self.records.iter().flat_map(|record| record.remarks.iter().map(|it| (&*record.name, it.as_str())));
        let notes = self.assumptions.iter().cloned().chain(gathered(remarks));
        warnings.extend(notes.map(|note| format!("Note: {note}.")));
        warnings
    }

    /// Refuses a split that no experiment could use.
    pub fn check(&self, split: &Split, plan: &Plan) -> Result<()> {
        let (cause, remedy) = match plan.split {
            Division::File if self.protocol.is_none() => {
                ("there is no protocol file", "add one, or choose another split")
            }
            _ if split.people().len() >= 2 && !split.probes.is_empty() => return Ok(()),
            Division::File => {
                ("too few of the protocol's files are here", "load its data set, or choose another split")
            }
            Division::Date => ("there are not two people and a later day", "shorten the gap, or choose another split"),
            Division::Random => {
                ("there are not two people and a second recording", "load a sub-folder for each person")
            }
        };
        Err(Error::new(ErrorKind::Invalid, cause, remedy))
    }
}

impl<'a> Case<'a> {
    fn described_by(self, row: &'a ProtocolRow) -> Self {
        let person = if row.subject.trim().is_empty() { self.person } else { &row.subject };
        Self { person, date: row.date.or(self.date), ..self }
    }
}

/// The early part of LBDS has shorter names than the same files have in the full set and its protocol.
fn long_lbds_name(record: &Record) -> Option<String> {
    let numbers =
        endings(&record.name).last()?.strip_suffix(".npy")?.split('_').skip(1).map(|number| number.parse().ok());
    let [hour, minute, second] = match numbers.collect::<Option<Vec<u32>>>()?[..] {
        [_, _, hour, minute] | [hour, minute, _, _, _] => [hour, minute, 0],
        [hour, minute, second, _, _, _] => [hour, minute, second],
        _ => return None,
    };
    let day = record.date?.to_string().replace('-', "_");
    Some(format!("{}_{day}_{hour:02}_{minute:02}_{second:02}.npy", record.person))
}

/// Finds a path among others that may start from another folder.
struct PathIndex<'a> {
    /// Each ending of each path, in whole components; `None` where several share it.
    endings: BTreeMap<&'a str, Option<usize>>,
    whole: BTreeSet<&'a str>,
}

fn endings(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |rest| Some(rest.split_once('/')?.1))
}

impl<'a> PathIndex<'a> {
    fn new(paths: impl Iterator<Item = &'a str>) -> Self {
        let mut index = Self { endings: BTreeMap::new(), whole: BTreeSet::new() };
        for (position, path) in paths.enumerate() {
            index.whole.insert(path);
            for ending in endings(path) {
                index.endings.entry(ending).and_modify(|shared| *shared = None).or_insert(Some(position));
            }
        }
        index
    }

    /// The one path with the longest ending in common. Where both have a folder, the file name alone is too little:
    /// many people have a `rec_1`.
    fn find(&self, path: &str) -> Option<usize> {
        let telling = |ending: &&str| ending.contains('/') || *ending == path || self.whole.contains(ending);
        *endings(path).filter(telling).find_map(|ending| self.endings.get(ending))?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_match_by_their_endings_and_never_across_people() {
        let index =
            PathIndex::new(["drop/a/rec_1.hea", "drop/b/rec_1.hea", "drop/b/rec_2.hea", "flat.npy"].into_iter());
        assert_eq!(index.find("../set/b/rec_1.hea"), Some(1));
        assert_eq!(index.find("rec_2.hea"), Some(2));
        assert_eq!(index.find("user1/flat.npy"), Some(3));
        assert_eq!([index.find("a/rec_2.hea"), index.find("rec_1.hea")], [None, None]);
    }
}
