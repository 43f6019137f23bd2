//! `beatprint peaks`.

use beatprint::{__private::signal, Result};

pub use crate::inspect::Arguments;
use crate::output;

pub fn run(arguments: Arguments) -> Result<()> {
    let reading = arguments.read()?;
    reading.remarks().iter().for_each(output::note);
    let peaks = signal::r_peaks(&reading.recording);
    output::print(peaks.iter().map(|at| format!("{at}\n")).collect::<String>())
}
