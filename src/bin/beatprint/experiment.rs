//! `beatprint experiment`.

use std::{
    io::{self, IsTerminal},
    path::PathBuf,
    sync::atomic::{AtomicU32, Ordering},
    time::Instant,
};

use beatprint::{
    __private::{
        engine::thesis::parameters::Parameters,
        lab::{
            catalogue::Experiment,
            dataset::{DataSet, Record},
            experiments::time_left,
            plan::{Division, Plan},
            protocol::Protocol,
        },
        parallel,
    },
    Result,
};

use crate::{
    folder::{BATCH, read_folder},
    output,
    score::{Chain, keys, parameter_help},
};

#[derive(clap::Args)]
#[command(after_help = parameter_help(&Plan::default().describe()))]
#[command(group(clap::ArgGroup::new("source").args(["data", "protocol", "simulate"]).required(true).multiple(true)))]
pub struct Arguments {
    #[arg(value_parser = keys(Experiment::OPTIONS))]
    experiment: String,
    /// LBDS, ECG-ID or any folder with a sub-folder a person; or a zip of one
    data: Option<PathBuf>,
    /// Split as this file says; without DATA, load the files that it lists
    #[arg(long, value_name = "FILE")]
    protocol: Option<PathBuf>,
    /// Use so many simulated people
    #[arg(long, value_name = "PEOPLE", conflicts_with_all = ["data", "protocol"], value_parser = clap::value_parser!(u16).range(2..=5000))]
    simulate: Option<u16>,
    /// The sampling rate of files that state none
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    #[arg(long, value_parser = ["markdown", "csv", "json"], default_value = "markdown")]
    format: String,
    #[command(flatten)]
    chain: Chain,
}

pub fn run(mut arguments: Arguments) -> Result<()> {
    let split = if arguments.protocol.is_some() { Division::File } else { Division::Random };
    let mut plan = Plan { split, ..Plan::default() };
    let fields = plan.describe();
    for (key, value) in arguments.chain.set.extract_if(.., |(key, _)| fields.iter().any(|field| field.key == key)) {
        plan.set(&key, &value)?;
    }
    let settings = arguments.chain.settings()?;
    let experiment = Experiment::from_key(&arguments.experiment).expect("the parser knows the keys");

    let data = arguments.load()?;
    let overview = data.overview(&plan);
    overview.refusals.iter().for_each(|error| eprintln!("beatprint: refused {error}"));
    overview.missing.iter().for_each(|path| eprintln!("beatprint: missing {}", path.escape_debug()));

    let (start, shown) = (Instant::now(), AtomicU32::new(0));
    let (clock, watched) = (|| start.elapsed().as_secs_f64(), io::stderr().is_terminal());
    let report = experiment.run(&data, &settings, &plan, &clock, &|done| {
        let percent = (100.0 * done) as u32;
        if watched && shown.fetch_max(percent, Ordering::Relaxed) < percent {
            eprint!("\r{percent}%, {:30}", time_left(clock(), done));
        }
    });
    if watched {
        eprint!("\r{:40}\r", "");
    }
    let report = report?;
    report.data.warnings.iter().for_each(|warning| eprintln!("beatprint: {warning}"));
    output::print(match arguments.format.as_str() {
        "csv" => report.to_csv(),
        "json" => report.to_json().into(),
        _ => report.to_string().into(),
    })
}

impl Arguments {
    fn load(&self) -> Result<DataSet> {
        let mut data = DataSet::default();
        let mut protocol = self.protocol.as_deref().map(Protocol::open).transpose()?;
        if let Some(protocol) = &mut protocol {
            protocol.rows.iter_mut().for_each(|row| row.rate_hz = row.rate_hz.or(self.rate));
            data.rates.adopt(&protocol.rows);
            data.assumptions = protocol.notes();
        }
        data.rates.fallback_hz = self.rate;
        match (&self.data, &protocol) {
            (Some(root), _) => read_folder(root, &mut data)?,
            (None, Some(protocol)) => read_listed(protocol, &mut data),
            (None, None) => (1..=self.simulate.unwrap_or(0)).for_each(|person| data.simulate(person.into())),
        }
        data.protocol = protocol.map(|protocol| protocol.rows);
        Ok(data)
    }
}

fn read_listed(protocol: &Protocol, data: &mut DataSet) {
    let mut rows: Vec<_> = protocol.rows.iter().filter(|row| protocol.locate(row).exists()).collect();
    rows.sort_by_key(|row| row.location());
    rows.dedup_by_key(|row| row.location());
    for rows in rows.chunks(BATCH) {
        let records = parallel::map(rows, |row| Record::new(&row.location(), protocol.reading(row)));
        records.into_iter().for_each(|record| data.add(record));
    }
}
