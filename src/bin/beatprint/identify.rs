//! `beatprint identify`.

use std::path::PathBuf;

use beatprint::{
    __private::lab::{identification::identify, protocol::Protocol},
    Result,
};

use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Prints probe,closest,score,answer. The answer is `match` at the default security level, \
    `likely` if under 1 stranger in 10 would come as close to anybody enrolled, and otherwise `nobody`.")]
pub struct Arguments {
    /// A CSV file of path,subject,role,rate,date
    protocol: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let protocol = Protocol::open(&arguments.protocol)?;
    let identifications = identify(&protocol.rows, &|row| protocol.recording(row))?;
    output::left_out(&identifications.refusals);
    protocol.notes().iter().for_each(output::note);
    output::print(identifications.to_csv())
}
