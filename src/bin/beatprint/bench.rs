//! `beatprint bench`.

use std::{path::PathBuf, time::Instant};

use beatprint::{
    __private::lab::{dataset::DataSet, experiments::benchmark},
    Result,
};

use crate::{folder::read_folder, output};

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of recordings that state their rate, such as LBDS; without it, simulated people
    data: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let mut data = DataSet::default();
    arguments.data.iter().try_for_each(|root| read_folder(root, &mut data))?;
    let start = Instant::now();
    output::print(benchmark(data, &|| start.elapsed().as_secs_f64())?.to_string())
}
