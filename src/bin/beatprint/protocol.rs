//! `beatprint protocol`.

use std::path::{Path, PathBuf};

use beatprint::{
    __private::{
        lab::{
            protocol::is_protocol,
            rates::SamplingRates,
            split::{Case, Split},
        },
        random::Random,
        recording::read::{Reading, person_of},
    },
    Error, ErrorKind, Result,
};
use chrono::NaiveDate;

use crate::{folder::Folder, output};

#[derive(clap::Args)]
pub struct Arguments {
    /// A data set as it is downloaded, unpacked. Paths begin with this, so give it as seen from the protocol's folder
    folder: PathBuf,
    /// Enrol each person's first day, or 70% of their recordings
    #[arg(long)]
    split: Division,
    /// By date, the least number of days from the first to a probe [default: 1]
    #[arg(long, value_name = "DAYS", value_parser = clap::value_parser!(u32).range(1..))]
    gap: Option<u32>,
    /// Decides the random split
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The sampling rate of files that state none
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Division {
    Date,
    Random,
}

struct ProtocolEntry<'a> {
    path: &'a Path,
    person: String,
    rate_hz: f64,
    date: Option<NaiveDate>,
}

fn invalid(cause: &str, remedy: &str) -> Error {
    Error::new(ErrorKind::Invalid, cause, remedy)
}

pub fn run(arguments: Arguments) -> Result<()> {
    if arguments.gap.is_some() && arguments.split == Division::Random {
        return Err(invalid("--gap has no effect on a random split", "use --split date"));
    }
    let folder = Folder::open(&arguments.folder)?;
    let entries = arguments.entries(&folder).map_err(|error| error.about(arguments.folder.display()))?;
    let cases = entries.iter().zip(0..).map(|(entry, record)| Case { record, person: &entry.person, date: entry.date });
    let cases: Vec<Case> = cases.collect();
    let split = match arguments.split {
        Division::Date => Split::by_date(&cases, arguments.gap.unwrap_or(1) as usize),
        Division::Random => Split::at_random(&cases, &mut Random::new(arguments.seed)),
    };
    if split.probes.is_empty() {
        let remedy = "shorten the gap, or choose a random split of people who have several recordings";
        return Err(invalid("no recording is left for a probe", remedy).about(arguments.folder.display()));
    }
    let roles = [(&split.enrolment, "enrol"), (&split.probes, "probe")];
    let mut rows: Vec<_> = roles.iter().flat_map(|(cases, role)| cases.iter().map(move |case| (case, role))).collect();
    // The door plays probes in the order of the file.
    rows.sort_by_key(|(case, role)| (case.person, *role, case.date, case.record));
    let mut csv = csv::Writer::from_writer(b"path,subject,role,rate,date\n".to_vec());
    for (case, role) in rows {
        let ProtocolEntry { path, person, rate_hz, date } = &entries[case.record];
        let row = (path.to_string_lossy(), person, role, rate_hz.to_string(), date);
        csv.serialize(row).expect("writing to memory cannot fail");
    }
    output::print(csv.into_inner().unwrap_or_default())
}

impl Arguments {
    /// The files that can be listed. Each of the others is named, with the reason.
    fn entries<'a>(&self, folder: &'a Folder) -> Result<Vec<ProtocolEntry<'a>>> {
        let (mut rates, mut entries, mut refusals) = (SamplingRates::default(), Vec::new(), Vec::new());
        rates.fallback_hz = self.rate;
        let mut add = |name: &str, reading: Result<Reading>| match reading.and_then(|it| self.entry(folder, name, &it))
        {
            Ok(entry) => entries.push(entry),
            Err(refusal) => refusals.push(refusal),
        };
        for (name, group) in folder.groups() {
            match group {
                Ok(group) if group.iter().any(|(_, bytes)| is_protocol(bytes)) => {}
                Ok(group) => _ = rates.read(&group, &mut add),
                Err(refusal) => add(name, Err(refusal)),
            }
        }
        if entries.is_empty() {
            return Err(refusals.pop().unwrap_or_else(|| invalid("it holds no recording", "check the path")));
        }
        refusals.iter().for_each(|refusal| output::note(format_args!("left out {refusal}")));
        entries.sort_by_key(|entry| entry.path);
        Ok(entries)
    }

    fn entry<'a>(&self, folder: &'a Folder, name: &str, reading: &Reading) -> Result<ProtocolEntry<'a>> {
        let refusal = |cause, remedy| invalid(cause, remedy).about(name);
        let path =
            folder.path_of(name).ok_or_else(|| refusal("a protocol cannot reach into an archive", "unpack it"))?;
        let person = person_of(name).ok_or_else(|| refusal("it names nobody", "give each person a sub-folder"))?;
        if self.split == Division::Date && reading.date.is_none() {
            return Err(refusal("it has no date", "put one in its name, or use --split random"));
        }
        Ok(ProtocolEntry { path, person, rate_hz: reading.recording.rate_hz(), date: reading.date })
    }
}
