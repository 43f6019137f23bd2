//! Readers for ECG files, told apart by content.

mod archive;
mod arrays;
mod atc;
pub(super) mod channel;
mod choice;
#[cfg(not(target_arch = "wasm32"))]
mod disk;
mod drop;
mod edf;
mod foreign;
mod gzip;
mod mat;
mod names;
mod npy;
mod numbers;
mod plan;
pub(super) mod rates;
mod rivals;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod text;
mod timing;
mod wfdb;
pub(crate) mod workbook;

use std::borrow::Cow;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use self::choice::ChannelChoice;
#[cfg(not(target_arch = "wasm32"))]
pub use self::disk::{load, open};
pub use self::{
    drop::read_group,
    names::{file_name, folders, person_of},
    npy::npy_rows,
    plan::{SortedDrop, sort_drop},
};
use super::Recording;
use crate::{Error, ErrorKind, Result};

/// A day at 1,000 Hz is 86 million.
const MAX_SAMPLES: usize = 100_000_000;
const MAX_FILE_BYTES: u64 = 1 << 30;
/// More lines than this beside each other are not the leads of one recording.
const MAX_CHANNELS: usize = 64;

/// What the user said of a file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Options {
    /// Used where the file states no rate.
    pub rate_hz: Option<f64>,
    /// A channel's name, or its number from 0.
    pub channel: Option<String>,
}

/// One channel of one file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reading {
    pub recording: Recording,
    pub channels: Vec<String>,
    /// The position in `channels` of the one that was read.
    pub channel: usize,
    /// The day of recording, from the file or from an LBDS name.
    pub date: Option<NaiveDate>,
    /// What was inferred, dropped or reordered, a line each.
    pub notes: Vec<String>,
}

/// How clear a heartbeat a recording holds, from 0 to 1; `None` if it holds none that could be used.
pub type Judge = fn(&Recording) -> Option<f32>;

/// What a format's reader found: the channels' names, and a way to get each.
struct Channels<'a> {
    names: Vec<String>,
    load: Box<dyn FnMut(usize) -> Result<ChannelSignal> + 'a>,
}

impl<'a> Channels<'a> {
    fn new(names: Vec<String>, load: impl FnMut(usize) -> Result<ChannelSignal> + 'a) -> Self {
        Self { names, load: Box::new(load) }
    }

    /// The channels of all the parts of a file. A part that is refused counts only if no other has a channel.
    fn joined(parts: impl Iterator<Item = Result<Option<Self>>>) -> Result<Option<Self>> {
        let (mut found, mut refusal) = (Vec::new(), None);
        for part in parts {
            match part {
                Ok(channels) => found.extend(channels),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        if found.is_empty() {
            return refusal.map_or(Ok(None), Err);
        }
        let (mut names, mut places) = (Vec::new(), Vec::new());
        for (part, channels) in found.iter_mut().enumerate() {
            places.extend((0..channels.names.len()).map(|channel| (part, channel)));
            names.append(&mut channels.names);
        }
        Ok(Some(Self::new(names, move |at| {
            let (part, channel) = places[at];
            (found[part].load)(channel)
        })))
    }
}

/// One channel, and what the file states of it.
struct ChannelSignal {
    samples: Vec<f32>,
    rate_hz: Option<f64>,
    date: Option<NaiveDate>,
    notes: Vec<String>,
    /// In words, the rates between which the file leaves a choice.
    rival_rates: Vec<String>,
}

impl ChannelSignal {
    fn new(samples: Vec<f32>, rate_hz: Option<f64>) -> Self {
        Self { samples, rate_hz, date: None, notes: Vec::new(), rival_rates: Vec::new() }
    }
}

/// Gives the bytes of the file with this name beside the one being read, if there is one.
type Beside<'a, 'f> = dyn FnMut(&str) -> Result<Option<Cow<'a, [u8]>>> + 'f;

fn unreadable(cause: impl Into<String>, remedy: &str) -> Error {
    Error::new(ErrorKind::Unreadable, cause, remedy)
}

fn cut_short(claimed: u128, held: usize) -> Error {
    let cause = format!("the file is cut short: its header claims {claimed} bytes of data and it holds {held}");
    unreadable(cause, "copy or export it again")
}

fn check_samples(count: usize) -> Result<()> {
    let too_many = || {
        let cause = format!("it has more than {MAX_SAMPLES} samples");
        Error::new(ErrorKind::TooLarge, cause, "export a shorter part")
    };
    (count <= MAX_SAMPLES).then_some(()).ok_or_else(too_many)
}

/// Refuses a file that is too large, before it is loaded.
pub fn check_size(path: &str, bytes: u64) -> Result<()> {
    let too_large = || Error::new(ErrorKind::TooLarge, "it is larger than 1 GiB", "export a shorter part").about(path);
    (bytes <= MAX_FILE_BYTES).then_some(()).ok_or_else(too_large)
}

/// Refuses a compressed file by the size that it claims, before it is unpacked.
fn check_unpacked(bytes: u64) -> Result<()> {
    let too_large = || Error::new(ErrorKind::TooLarge, "it unpacks to more than 1 GiB", "export a shorter part");
    (bytes <= MAX_FILE_BYTES).then_some(()).ok_or_else(too_large)
}

fn unknown_format(path: &str) -> Error {
    let cause = "it is in no known ECG format and holds no table of numbers";
    unreadable(cause, "export the ECG as CSV, EDF, WFDB or .npy").about(path)
}

/// `None` if nothing in the file looks like a recording.
fn read(path: &str, bytes: &[u8], options: &Options, judge: Judge, beside: &mut Beside) -> Result<Option<Reading>> {
    let unpacked = gzip::unpack(bytes).map_err(|error| error.about(path))?;
    let inner = names::without_gzip(path);
    let choice = ChannelChoice {
        asked: options.channel.as_deref(),
        rate_hz: options.rate_hz.or_else(|| names::rate_hz(inner)),
        named_hz: names::rate_hz(inner),
        date: names::date(inner),
        judge,
    };
    read_format(inner, unpacked.as_deref().unwrap_or(bytes), &choice, beside).map_err(|error| error.about(path))
}

fn read_format(path: &str, bytes: &[u8], choice: &ChannelChoice, beside: &mut Beside) -> Result<Option<Reading>> {
    if bytes.is_empty() {
        Err(unreadable("the file is empty", "save or copy it again"))
    } else if bytes.starts_with(npy::MAGIC) {
        choice.take(npy::channels(bytes)?).map(Some)
    } else if bytes.starts_with(atc::MAGIC) {
        choice.take(atc::channels(bytes)?).map(Some)
    } else if edf::is_edf(bytes) {
        choice.take(edf::channels(bytes)?).map(Some)
    } else if let Some(sheets) = workbook::sheets(bytes)? {
        workbook::read(&sheets, choice)
    } else if archive::is_zip(bytes) {
        npy::read_archive(bytes, choice).map(Some)
    } else if let Some(reading) = wfdb::read(path, bytes, choice, beside)? {
        Ok(Some(reading))
    } else if let Some(reading) = mat::read(path, bytes, choice, beside)? {
        Ok(Some(reading))
    } else if let Some(refusal) = foreign::refusal(path, bytes) {
        Err(refusal)
    } else if let Some(reading) = text::read(bytes, choice)? {
        Ok(Some(reading))
    } else {
        wfdb::refusal(path).map_or(Ok(None), Err)
    }
}
