//! What the commands print.

use std::io::{self, Write};

use beatprint::{__private::lab::protocol::ProtocolRow, Error, ErrorKind, Result};
use clap::error::ErrorKind as Usage;

/// Writes a command's result to standard output. A reader that stops early, as `head` does, is no error.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    match io::stdout().lock().write_all(text.as_ref()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(
            ErrorKind::Storage,
            format!("the result could not be written ({error})"),
            "check where standard output goes",
        )),
        _ => Ok(()),
    }
}

/// Tells of a choice that was made for the user, on standard error so that the result stays as it is.
pub fn note(text: impl std::fmt::Display) {
    eprintln!("beatprint: {}", text.to_string().replace(char::is_control, " "));
}

/// Tells of a protocol's recordings that could not be used.
pub fn left_out(refusals: &[(&ProtocolRow, Error)]) {
    for (row, error) in refusals {
        eprintln!("beatprint: left out {}: {error}", row.role);
    }
}

/// Prints help that was asked for, and turns any other complaint about the arguments into a one-line refusal.
pub fn usage(complaint: &clap::Error) -> Result<()> {
    let text = complaint.to_string();
    let cause = match complaint.kind() {
        Usage::DisplayHelp | Usage::DisplayVersion => return print(text),
        Usage::DisplayHelpOnMissingArgumentOrSubcommand => "no command was given".to_owned(),
        _ => {
            let first_paragraph = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            first_paragraph.split_whitespace().collect::<Vec<_>>().join(" ")
        }
    };
    Err(Error::new(ErrorKind::Invalid, cause, "see `beatprint --help`"))
}
