//! `beatprint door`.

use std::path::PathBuf;

use beatprint::{
    __private::{
        engine::template::Model,
        lab::{
            door::{self, HouseholdDraws, RecordedTouch, Tally, Visitor},
            protocol::{Protocol, ProtocolRow, Role},
        },
        random::Random,
    },
    Error, ErrorKind, Result,
};

use crate::{output, train::load_halves};

/// How many times the people are divided into households.
const DRAWS: usize = 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// A CSV file of path,subject,role,rate,date; a probe's subject is whose PIN that visitor knows
    protocol: PathBuf,
    /// Print the rates of many households of this size in place of each probe's outcome; needs every probe's subject
    #[arg(long, value_name = "SIZE", value_parser = clap::value_parser!(u16).range(1..))]
    households: Option<u16>,
    /// Use the two models that `train` left in this folder, each on the people that it never saw
    #[arg(long, value_name = "FOLDER", requires = "households")]
    halves: Option<PathBuf>,
    /// Give everybody recovery codes: a member whom heart and PIN do not let in uses one, and is recorded again
    #[arg(long)]
    recovery_codes: bool,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let protocol = Protocol::open(&arguments.protocol)?;
    let Some(size) = arguments.households.map(usize::from) else {
        let playback = door::play(&protocol.rows, &|row| protocol.recording(row), arguments.recovery_codes)?;
        playback.refusals.iter().for_each(|(row, error)| eprintln!("beatprint: could not use {}: {error}", row.role));
        protocol.notes().iter().for_each(output::note);
        return output::print(playback.to_csv());
    };
    let plan =
        HouseholdDraws { size, draws: DRAWS, learning: true, threats: true, recovery_codes: arguments.recovery_codes };
    let mut tally = Tally::default();
    match arguments.halves {
        None => try_households(&mut tally, &protocol, plan, Model::shipped(), |_| true)?,
        Some(folder) => {
            for half in load_halves(&folder)? {
                try_households(&mut tally, &protocol, plan, &half.model, |row| half.unseen.contains(&row.subject))?;
            }
        }
    }
    tally.findings(size)?.tables.iter().try_for_each(|table| output::print(format!("{table}\n")))
}

fn try_households(
    tally: &mut Tally,
    protocol: &Protocol,
    plan: HouseholdDraws,
    model: &Model,
    takes_part: impl Fn(&ProtocolRow) -> bool,
) -> Result<()> {
    if let Some(row) = protocol.rows.iter().find(|row| row.subject.is_empty()) {
        let unnamed = Error::new(ErrorKind::Invalid, "this probe has no subject", "name it, or leave out --households");
        return Err(unnamed.about(&row.path));
    }
    let visitors = |role| -> Result<Vec<Visitor>> {
        let rows = protocol.rows.iter().filter(|row| row.role == role && takes_part(row));
        rows.map(|row| {
            let touch = Some(RecordedTouch::new(model, &protocol.recording(row)?));
            Ok(Visitor { person: &row.subject, date: row.date, touch })
        })
        .collect()
    };
    tally.add(model, [&visitors(Role::Enrol)?, &visitors(Role::Probe)?], plan, &mut Random::new(0), &|_| {})
}
