//! `beatprint inspect`.

use std::path::PathBuf;

use beatprint::{
    __private::{
        intake,
        recording::read::{Options, Reading},
        signal,
    },
    Result, Template,
};
use serde_json::json;

use crate::output;

/// One recording on disk.
#[derive(clap::Args)]
pub struct Arguments {
    /// A .npy, .npz, WFDB, EDF, .mat, .atc, .xlsx, JSON, text or CSV file, or a zip or gzip of one
    file: PathBuf,
    /// The sampling rate, if the file does not state it
    #[arg(long, value_name = "HZ")]
    rate: Option<f64>,
    /// A channel's name, or its number from 0 [default: lead I, the ECG, or the one with a heartbeat]
    #[arg(long)]
    channel: Option<String>,
}

impl Arguments {
    pub fn read(&self) -> Result<Reading> {
        intake::open(&self.file, &Options { rate_hz: self.rate, channel: self.channel.clone() })
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let reading = arguments.read()?;
    let Reading { recording, channels, channel, .. } = &reading;
    let analysis = signal::analyse(recording).map_err(|error| error.about(arguments.file.display()))?;
    let remarks = reading.remarks();
    let rounded = |value: f64| (value * 1e3).round() / 1e3;
    let description = json!({
        "rate": recording.rate_hz(),
        "seconds": rounded(recording.seconds()),
        "heart_rate": rounded(analysis.heart_rate_bpm().into()),
        "beats": analysis.peaks.len(),
        "inverted": analysis.inverted,
        "quality": rounded(analysis.quality.into()),
        "stretch": [rounded(analysis.stretch_s.start), rounded(analysis.stretch_s.end)],
        "channel": channels[*channel],
        "channels": channels,
        "notes": remarks,
        "warnings": Vec::from_iter(Template::from_analysis(&analysis)?.cautions().iter().map(ToString::to_string)),
    });
    remarks.iter().for_each(output::note);
    output::print(format!("{description:#}\n"))
}
