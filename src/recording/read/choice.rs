//! Taking one of a file's channels: by its name if that tells, and otherwise by what it holds.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::{ChannelSignal, Channels, Judge, Reading, channel, timing};
use crate::{
    Error, ErrorKind, Recording, Result,
    recording::{MIN_RATE_HZ, slow_rate_advice},
};

/// Each try reads the file again, so their number is bounded.
const MOST_TRIED: usize = 32;
/// A later channel must beat an earlier one by this much quality, so that one device's files give the same lead.
const CLEARLY_BETTER: f32 = 0.3;
/// So many channels are a clinical set of leads, whose first is lead I. A chest lead is always clearer.
const CLINICAL_SETS: [usize; 3] = [8, 12, 15];

pub struct ChannelChoice<'a> {
    pub asked: Option<&'a str>,
    /// These two serve where the file does not state them.
    pub rate_hz: Option<f64>,
    pub date: Option<NaiveDate>,
    /// The rate that the file's name implies.
    pub named_hz: Option<f64>,
    pub judge: Judge,
}

impl ChannelChoice<'_> {
    /// If no candidate holds a heartbeat the first is taken, and the quality gate says later what is wrong with it.
    pub fn take(&self, Channels { names, mut load }: Channels) -> Result<Reading> {
        let names = distinct(names);
        let candidates = channel::candidates(&names, self.asked)?;
        let mut read = |channel| self.complete(load(channel)?, &names, channel);
        let mut best = read(candidates[0]);
        if candidates.len() == 1 || best.as_ref().is_err_and(|error| error.kind() == ErrorKind::RateUnknown) {
            return best;
        }
        let merit = |outcome: &Result<Reading>| match outcome {
            Ok(reading) => (self.judge)(&reading.recording).unwrap_or(-1.0),
            Err(_) => -2.0,
        };
        let first_merit = merit(&best);
        if first_merit >= 0.0 && CLINICAL_SETS.contains(&names.len()) {
            return best;
        }
        let mut to_beat = first_merit + CLEARLY_BETTER;
        for &channel in candidates.iter().take(MOST_TRIED).skip(1) {
            if to_beat >= 1.0 {
                break;
            }
            let next = read(channel);
            let next_merit = merit(&next);
            if next_merit > to_beat {
                (best, to_beat) = (next, next_merit + CLEARLY_BETTER);
            }
        }
        best
    }

    fn complete(&self, signal: ChannelSignal, names: &[String], channel: usize) -> Result<Reading> {
        let unknown = || {
            let remedy = "give the rate at which it was recorded (--rate on the command line)";
            let why = match signal.rival_rates.join(" and ") {
                none if none.is_empty() => "the file does not state it".to_owned(),
                rivals => format!("the file holds {rivals}"),
            };
            Error::new(ErrorKind::RateUnknown, format!("the sampling rate is unknown: {why}"), remedy)
        };
        if let Some(own_hz) = signal.rate_hz.filter(|own_hz| (0.0..MIN_RATE_HZ).contains(own_hz)) {
            return Err(too_slow(own_hz));
        }
        let rate_hz = signal.rate_hz.or(self.rate_hz).ok_or_else(unknown)?;
        let mut notes = signal.notes;
        notes.extend(match (signal.rate_hz, self.rate_hz) {
            (None, Some(_)) if self.rate_hz == self.named_hz => {
                Some(format!("took the rate of {rate_hz} Hz from its LBDS name"))
            }
            (Some(_), Some(told_hz)) if !timing::agree(rate_hz, told_hz) && self.named_hz.is_none() => {
                Some(format!("used its own rate of {rate_hz} Hz, not the {told_hz} Hz given"))
            }
            _ => None,
        });
        notes.extend(slow_rate_advice(rate_hz));
        let recording = Recording::new(signal.samples, rate_hz)?.read_from(names.to_vec(), channel);
        Ok(Reading { recording, channels: names.to_vec(), channel, date: signal.date.or(self.date), notes })
    }
}

/// No rate that is given can mend this, so none is asked for.
fn too_slow(own_hz: f64) -> Error {
    let shown_hz = if own_hz < 1.0 { own_hz } else { own_hz.round().min(MIN_RATE_HZ - 1.0) };
    let cause =
        format!("its own rate of {shown_hz} Hz is too slow: a heartbeat's shape needs {MIN_RATE_HZ} Hz or more");
    let remedy = "record it again faster; in a sketch, shorten the delay to 4 ms and use 115200 baud";
    Error::new(ErrorKind::Invalid, cause, remedy)
}

/// Numbers a name that comes again, so that each channel can be asked for.
fn distinct(names: Vec<String>) -> Vec<String> {
    let mut seen = BTreeMap::<String, usize>::new();
    let numbered = |(index, name): (usize, String)| match *seen.entry(name.clone()).and_modify(|n| *n += 1).or_insert(1)
    {
        _ if name.is_empty() => channel::numbered(index),
        1 => name,
        count => format!("{name} ({count})"),
    };
    names.into_iter().enumerate().map(numbered).collect()
}
