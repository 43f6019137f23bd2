//! The Lab's jobs. Its worker holds one data set.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{Handler, Job, Module, WorkerState, handler};
use crate::{
    Error, ErrorKind, Recording, Result,
    engine::thesis::Settings,
    lab::{
        catalogue::Experiment,
        dataset::{DataSet, Overview, Record},
        experiments::benchmark,
        load,
        plan::Plan,
        protocol,
        rates::FileGroup,
        report::Report,
    },
    learn::Progress,
};

pub const HANDLERS: &[Handler] = &[
    handler::<IsProtocol>(),
    handler::<LoadingStep>(),
    handler::<Survey>(),
    handler::<Run>(),
    handler::<Fetch>(),
    handler::<Benchmark>(),
];

/// A [`FileGroup`] as it travels.
pub type SentFiles = Vec<(String, ByteBuf)>;

fn group(files: SentFiles) -> FileGroup {
    files.into_iter().map(|(path, bytes)| (path, bytes.into_vec())).collect()
}

fn seconds() -> f64 {
    js_sys::Date::now() / 1000.0
}

/// A job, since the answer takes the file readers.
#[derive(Serialize, Deserialize)]
pub struct IsProtocol(pub ByteBuf);

impl Job for IsProtocol {
    const NAME: &str = "is protocol";
    const MODULE: Module = Module::Toolbox;
    type Output = bool;

    fn run(self, _: &mut WorkerState, _: &Progress) -> Result<bool> {
        Ok(protocol::is_protocol(&self.0))
    }
}

/// A step in loading a data set.
#[derive(Serialize, Deserialize)]
pub enum LoadingStep {
    /// Forgets everything. The rate is for coming files that state none.
    Restart {
        rate_hz: Option<f64>,
        skipped: usize,
    },
    Protocol(Option<ByteBuf>),
    /// Each group, or its name and why the page could not load it.
    Read(Vec<Result<SentFiles, (String, Error)>>),
    Simulate {
        person: usize,
    },
}

impl Job for LoadingStep {
    const NAME: &str = "lab-change";
    const MODULE: Module = Module::Toolbox;
    type Output = ();

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<()> {
        let data = &mut state.lab;
        match self {
            Self::Restart { rate_hz, skipped } => {
                *data = DataSet::default();
                (data.skipped, data.rates.fallback_hz) = (skipped, rate_hz);
            }
            Self::Protocol(csv) => {
                let parsed = csv.map(|csv| protocol::parse(&csv)).transpose()?;
                let (rows, assumptions) = parsed.map(|parsed| (parsed.rows, parsed.assumptions)).unzip();
                data.assumptions = assumptions.unwrap_or_default();
                data.rates.adopt(rows.as_deref().unwrap_or_default());
                data.protocol = rows;
            }
            Self::Read(groups) => groups.into_iter().for_each(|loaded| match loaded {
                Ok(files) => data.read(&[group(files)]),
                Err((name, error)) => data.add(Record::new(&name, Err(error))),
            }),
            Self::Simulate { person } => data.simulate(person),
        }
        Ok(())
    }
}

#[derive(Serialize, Deserialize)]
pub struct Survey(pub Plan);

impl Job for Survey {
    const NAME: &str = "lab-survey";
    const MODULE: Module = Module::Toolbox;
    type Output = Overview;

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<Overview> {
        Ok(state.lab.overview(&self.0))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Run(pub Experiment, pub Settings, pub Plan);

/// A report, and the same as files.
#[derive(Serialize, Deserialize)]
pub struct Finished {
    pub report: Report,
    pub csv: ByteBuf,
    pub json: String,
}

impl Job for Run {
    const NAME: &str = "lab-run";
    const MODULE: Module = Module::Toolbox;
    type Output = Finished;

    fn run(self, state: &mut WorkerState, progress: &Progress) -> Result<Finished> {
        let report = self.0.run(&state.lab, &self.1, &self.2, &seconds, progress)?;
        Ok(Finished { csv: report.to_csv().into(), json: report.to_json(), report })
    }
}

/// One record whole, from its group; a simulated one has no files.
#[derive(Serialize, Deserialize)]
pub struct Fetch {
    pub name: String,
    pub files: SentFiles,
}

impl Job for Fetch {
    const NAME: &str = "lab-fetch";
    const MODULE: Module = Module::Toolbox;
    type Output = Recording;

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<Recording> {
        let Self { name, files } = self;
        let gone =
            || Error::new(ErrorKind::Unreadable, "it is no longer in the data set", "load that again").about(&name);
        let mut found = load::simulated(&name).filter(|_| files.is_empty()).ok_or_else(gone);
        state.lab.rates.read(&group(files), &mut |other, reading| {
            if other == name {
                found = reading.map(|reading| reading.recording);
            }
        });
        found
    }
}

/// What `beatprint bench` prints, for these single-file recordings. `scripts/bench.mjs` sends it.
#[derive(Serialize, Deserialize)]
struct Benchmark(SentFiles);

impl Job for Benchmark {
    const NAME: &str = "benchmark";
    const MODULE: Module = Module::Toolbox;
    type Output = String;

    fn run(self, _: &mut WorkerState, _: &Progress) -> Result<String> {
        let mut data = DataSet::default();
        self.0.into_iter().for_each(|file| data.read(&[group(vec![file])]));
        Ok(benchmark(data, &seconds)?.to_string())
    }
}
