//! PhysioNet's WFDB records: a text header, and signal files beside it.
//!
//! A `.mat` signal needs no reader of its own here, as its header gives it as format 16 after a byte offset.

use std::borrow::Cow;

use chrono::{Datelike, NaiveDate};

use super::{
    Beside, ChannelSignal, Channels, Reading, channel, check_samples,
    choice::ChannelChoice,
    cut_short,
    names::{file_name, is_header, is_usual_signal, split_extension},
    numbers::{Encoding, Kind},
    text, unreadable,
};
use crate::{Error, Result};

const MAX_HEADER_BYTES: usize = 1 << 20;
const MAT_5_HEADER_BYTES: u64 = 128;
/// The rate that the format prescribes for a header that gives none.
const DEFAULT_RATE_HZ: f64 = 250.0;
/// The file name of a signal that is listed but not stored.
const NO_FILE: &str = "~";

struct RecordHeader {
    rate_hz: f64,
    frames: Option<u64>,
    signals: Vec<SignalLine>,
    date: Option<NaiveDate>,
}

/// One signal's line.
struct SignalLine {
    file: String,
    format: u32,
    per_frame: usize,
    /// How many of its frames come before the record's first.
    skew: u64,
    byte_offset: u64,
    negative_gain: bool,
    name: String,
}

/// Reads a record from its header or a signal file; `None` if the file is neither.
pub fn read(path: &str, bytes: &[u8], choice: &ChannelChoice, beside: &mut Beside) -> Result<Option<Reading>> {
    let own = file_name(path);
    let header = match RecordHeader::parse(bytes) {
        // A table of whole numbers can look like a header, but names no files.
        Some(header) if is_header(path) || header.signals.iter().all(SignalLine::has_extension) => header,
        _ if is_header(path) => return Err(unusable(bytes)),
        // A signal has no mark of its own: only its header says what it is.
        _ => {
            let Some(text) = beside(&header_name(path))? else { return Ok(None) };
            match RecordHeader::parse(&text) {
                Some(header) if header.files(path).any(|file| file.eq_ignore_ascii_case(own)) => header,
                None if split_extension(path).1 == "dat" => return Err(unusable(&text).about(header_name(path))),
                _ => return Ok(None),
            }
        }
    };
    let names = header.signals.iter().map(|signal| signal.name.clone()).collect();
    let mut held: Option<(&str, Cow<[u8]>)> = None;
    let load = |channel: usize| {
        let signal = &header.signals[channel];
        let file = match held.take() {
            Some((name, file)) if name == signal.file => file,
            _ => header.load(path, signal, beside)?,
        };
        header.decode(channel, &held.insert((&signal.file, file)).1)
    };
    choice.take(Channels::new(names, load)).map(Some)
}

/// The names that a header's signal files may have.
pub fn signal_files(path: &str, header: &[u8]) -> Vec<String> {
    RecordHeader::parse(header).map_or(Vec::new(), |header| header.files(path).collect())
}

/// Why a file that is named as a signal file is could not be read.
pub fn refusal(path: &str) -> Option<Error> {
    let cause = format!("its WFDB header {} is missing, or does not name it", header_name(path));
    is_usual_signal(path).then(|| unreadable(cause, "add both files together"))
}

fn header_name(path: &str) -> String {
    format!("{}.hea", split_extension(file_name(path)).0)
}

/// Why a header gives no signals.
fn unusable(header: &[u8]) -> Error {
    let text = text_of(header).unwrap_or_default();
    let mut names = entries(&text).filter_map(|line| line.split_whitespace().next());
    let has_segments = |record: &str| record.rsplit_once('/').is_some_and(|(_, count)| count.parse::<u32>().is_ok());
    if !names.next().is_some_and(has_segments) {
        return unreadable("its WFDB header is damaged or lists no signals", "download it again");
    }
    let example = names.find(|&name| name != NO_FILE && !name.ends_with("_layout"));
    let example = example.map_or(String::new(), |name| format!(", such as {name:.60}.hea"));
    unreadable("it is a multi-segment WFDB header, which is not read", &format!("use one segment's header{example}"))
}

fn text_of(header: &[u8]) -> Option<Cow<'_, str>> {
    let text = || text::decode(header).map_or_else(|| String::from_utf8_lossy(header), |decoded| decoded.text);
    (header.len() <= MAX_HEADER_BYTES).then(text)
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.trim_start_matches('\u{feff}').split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty())
}

fn entries(text: &str) -> impl Iterator<Item = &str> {
    lines(text).filter(|line| !line.starts_with('#'))
}

/// The format puts the day first.
fn day(text: &str) -> Option<NaiveDate> {
    let text = text.split_whitespace().next()?.replace(['.', '-'], "/");
    let parsed = |form| NaiveDate::parse_from_str(&text, form).ok().filter(|day| day.year() >= 1000);
    ["%d/%m/%Y", "%Y/%m/%d"].into_iter().find_map(parsed)
}

impl SignalLine {
    fn parse(line: &str, index: usize) -> Option<Self> {
        let fields: Vec<&str> = line.split_whitespace().collect();
        // As in `212x2:3+512`.
        let (file, format) = (*fields.first()?, *fields.get(1)?);
        let leading = |field: &str| field.split(['x', ':', '+']).next()?.parse::<u64>().ok();
        let after = |mark: char| format.split_once(mark).map_or(Some(0), |(_, rest)| leading(rest));
        let name = fields.get(8..).filter(|words| !words.is_empty()).map(|words| words.join(" "));
        Some(Self {
            file: file_name(file).into(),
            format: leading(format)?.try_into().ok()?,
            per_frame: u16::try_from(after('x')?).ok()?.max(1).into(),
            skew: after(':')?,
            byte_offset: after('+')?,
            negative_gain: fields.get(2).is_some_and(|gain| gain.starts_with('-')),
            name: name.unwrap_or_else(|| channel::numbered(index)),
        })
    }

    fn has_extension(&self) -> bool {
        let extension = split_extension(&self.file).1;
        extension.starts_with(char::is_alphabetic) && extension.chars().all(char::is_alphanumeric)
    }
}

impl RecordHeader {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let text = text_of(bytes)?;
        let mut entries = entries(&text);
        let record: Vec<&str> = entries.next()?.split_whitespace().take(6).collect();
        let count = record.get(1)?.parse::<u16>().ok().filter(|&count| count > 0 && !record[0].contains('/'))?;
        // As in `3.6e+02/1000(0)`, where a counter's rate and start follow.
        let rate_hz = |field: &&str| field.split(['/', '(']).next()?.parse().ok();
        let noted = |line: &str| day(line.strip_prefix('#')?.trim_start().strip_prefix("ECG date:")?);
        Some(Self {
            signals: (0..count.into()).map(|index| SignalLine::parse(entries.next()?, index)).collect::<Option<_>>()?,
            rate_hz: record.get(2).map_or(Some(DEFAULT_RATE_HZ), rate_hz)?,
            frames: record.get(3).and_then(|frames| frames.parse().ok()).filter(|&frames| frames > 0),
            date: record.get(5).and_then(|base| day(base)).or_else(|| lines(&text).find_map(noted)),
        })
    }

    /// The name of a record's only signal file, if both halves were renamed since the header was written.
    fn renamed(&self, path: &str) -> Option<String> {
        let (stem, file) = (split_extension(file_name(path)).0, &self.signals[0].file);
        let ending = &file[split_extension(file).0.len()..];
        self.signals.iter().all(|signal| signal.file == *file).then(|| format!("{stem}{ending}"))
    }

    fn files(&self, path: &str) -> impl Iterator<Item = String> {
        self.signals.iter().map(|signal| signal.file.clone()).chain(self.renamed(path))
    }

    fn load<'a>(&self, path: &str, signal: &SignalLine, beside: &mut Beside<'a, '_>) -> Result<Cow<'a, [u8]>> {
        if signal.file == NO_FILE {
            let cause = "it is the layout header of a multi-segment WFDB record, and has no samples";
            return Err(unreadable(cause, "use one segment's header"));
        }
        let file = match (beside(&signal.file)?, self.renamed(path)) {
            (None, Some(renamed)) => beside(&renamed)?,
            (found, _) => found,
        };
        let cause = format!("its WFDB signal file {} is missing", signal.file);
        file.ok_or_else(|| unreadable(cause, "add both files together"))
    }

    fn decode(&self, channel: usize, file: &[u8]) -> Result<ChannelSignal> {
        let signal = &self.signals[channel];
        if file.starts_with(b"MATLAB") && signal.byte_offset < MAT_5_HEADER_BYTES {
            let cause = format!("{} was saved again in a layout that its header does not describe", signal.file);
            return Err(unreadable(cause, "use the original file, or this one without the header"));
        }
        // The signals of one file share its offset, which a header may give only once.
        let in_file = |other: &&SignalLine| other.file == signal.file;
        let byte_offset = self.signals.iter().filter(in_file).map(|other| other.byte_offset).max().unwrap_or(0);
        let data = &file[byte_offset.min(file.len() as u64) as usize..];

        let slots = |signals: &[SignalLine]| signals.iter().filter(in_file).map(|other| other.per_frame).sum();
        let (first, frame): (usize, usize) = (slots(&self.signals[..channel]), slots(&self.signals));
        let bits = sample_bits(signal.format)?;
        let held = data.len() as u64 * 8 / (frame as u64 * u64::from(bits));
        let frames = self.frames.unwrap_or(held.max(1));
        if frames > held {
            let claimed = (u128::from(frames) * frame as u128 * u128::from(bits)).div_ceil(8);
            return Err(cut_short(claimed, data.len()).about(&signal.file));
        }
        let count = frames as usize * signal.per_frame;
        check_samples(count)?;
        let skew = signal.skew.min(held) as usize;
        let stored = count.min((held as usize - skew) * signal.per_frame);

        // The least value of a format marks a sample as invalid.
        let (invalid, sign) = (-1 << (bits - 1), if signal.negative_gain { -1.0 } else { 1.0 });
        let to_sample = |value: i32| if value == invalid { f32::NAN } else { sign } * value as f32;
        let mut samples: Vec<f32> = if (signal.format, signal.per_frame) == (16, 1) {
            // The two commonest layouts are several times quicker on their own.
            let frames = data.as_chunks().0[skew * frame..].chunks_exact(frame).take(stored);
            frames.map(|frame| to_sample(i16::from_le_bytes(frame[first]).into())).collect()
        } else if (signal.format, signal.per_frame, frame) == (212, 1, 2) {
            let frames = data.as_chunks::<3>().0[skew..][..stored].iter();
            frames.map(|frame| to_sample(unpacked_212(frame[2 * first], frame[1] >> (4 * first)))).collect()
        } else {
            let slot = |index: usize| (skew + index / signal.per_frame) * frame + first + index % signal.per_frame;
            (0..stored).map(|index| to_sample(sample(signal.format, data, slot(index)))).collect()
        };
        // A skewed signal may end before the record does.
        samples.resize(count, f32::NAN);
        Ok(ChannelSignal {
            date: self.date,
            ..ChannelSignal::new(samples, Some(self.rate_hz * signal.per_frame as f64))
        })
    }
}

fn sample_bits(format: u32) -> Result<u32> {
    match format {
        16 | 24 | 32 => Ok(format),
        61 | 160 => Ok(16),
        80 => Ok(8),
        212 => Ok(12),
        _ => Err(unreadable(format!("WFDB format {format} is not supported"), "convert it to format 16 or 212")),
    }
}

fn unpacked_212(low: u8, high: u8) -> i32 {
    (i32::from(high) << 8 | i32::from(low)) << 20 >> 20
}

#[inline]
fn sample(format: u32, data: &[u8], slot: usize) -> i32 {
    let pair = || [data[2 * slot], data[2 * slot + 1]];
    match format {
        16 => i16::from_le_bytes(pair()).into(),
        61 => i16::from_be_bytes(pair()).into(),
        160 => i32::from(u16::from_le_bytes(pair())) - 32768,
        80 => i32::from(data[slot]) - 128,
        212 => {
            // Two samples in three bytes; the middle one holds the high halves of both.
            let (start, second) = (slot / 2 * 3, slot % 2);
            unpacked_212(data[start + 2 * second], data[start + 1] >> (4 * second))
        }
        _ => {
            let width = format as usize / 8;
            Encoding::little_endian(Kind::Signed, width).decode(&data[width * slot..]) as i32
        }
    }
}
