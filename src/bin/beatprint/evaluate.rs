//! `beatprint evaluate`.

use std::path::PathBuf;

use beatprint::{
    __private::{
        engine::template::Model,
        lab::{evaluation::Evaluation, protocol::Protocol},
    },
    Result,
};

use crate::{conditions, output, train::load_halves};

#[derive(clap::Args)]
pub struct Arguments {
    /// A CSV file of path,subject,role,rate,date, with every probe's subject; or PTB-XL's folder, for rates by
    /// condition
    protocol: PathBuf,
    /// Use the two models that `train` left in this folder, each on the people that it never saw
    #[arg(long, value_name = "FOLDER")]
    halves: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    if arguments.protocol.join("index.csv").is_file() {
        return output::print(format!("{:#}\n", conditions::report(&arguments.protocol)?));
    }
    let protocol = Protocol::open(&arguments.protocol)?;
    let recordings = protocol.rows.iter().map(|row| protocol.recording(row)).collect::<Result<Vec<_>>>()?;
    let rows: Vec<_> = protocol.rows.iter().zip(&recordings).collect();
    let mut evaluation = Evaluation::default();
    match arguments.halves {
        None => evaluation.add(Model::shipped(), &rows)?,
        Some(folder) => {
            for half in load_halves(&folder)? {
                let unseen: Vec<_> =
                    rows.iter().copied().filter(|(row, _)| half.unseen.contains(&row.subject)).collect();
                evaluation.add(&half.model, &unseen)?;
            }
        }
    }
    protocol.notes().iter().for_each(output::note);
    output::print(format!("{:#}\n", evaluation.summary()))
}
