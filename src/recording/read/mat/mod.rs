//! MATLAB's `.mat`, versions 4 and 5. What MATLAB calls versions 6 and 7 is version 5 too.
//!
//! The `matfile` crate (0.5) reads neither version 4, which PhysioNet uses, nor structures or text. It and `matrw`
//! (0.1) both unpack a compressed variable whole, with no limit.

mod physiobank;
mod version4;
mod version5;

use super::{
    Beside, ChannelSignal, Channels, Reading,
    arrays::{Array, Variables},
    channel, check_samples,
    choice::ChannelChoice,
    names::{file_name, split_extension},
    numbers::{Encoding, to_samples},
    unreadable,
};
use crate::{Error, ErrorKind, Result};

/// With fields and cells. A recording has a handful.
const MAX_VARIABLES: usize = 10_000;
/// Longer text is no channel's name.
const MAX_TEXT_BYTES: usize = 1 << 14;
const LONGEST_NAME: usize = 63;
const HDF5: &[u8] = b"\x89HDF\r\n\x1a\n";

/// `None` if the bytes are no MAT file.
pub fn read(path: &str, bytes: &[u8], choice: &ChannelChoice, beside: &mut Beside) -> Result<Option<Reading>> {
    if bytes.starts_with(b"MATLAB 7.3") || bytes.starts_with(HDF5) {
        let remedy = "load it in MATLAB or Octave and save it again with save('ecg.mat', '-v7')";
        return Err(unreadable("it is a MATLAB 7.3 (HDF5) file, which is not read", remedy));
    }
    let unpacked;
    let variables = if let Some(order) = version5::byte_order(bytes) {
        unpacked = version5::unpack(bytes, order)?;
        version5::variables(&unpacked, order)?
    } else if version4::starts(bytes) {
        version4::variables(bytes)?
    } else if bytes.starts_with(b"MATLAB 5.0 MAT-file") {
        return Err(damaged());
    } else {
        return Ok(None);
    };
    if variables.arrays.iter().all(|(_, array)| array.values().nth(1).is_none()) {
        let remedy = "save the samples as a plain array; tables, timetables and other objects are not read";
        return Err(unreadable("the MAT file holds no array of real numbers", remedy));
    }
    let channels = match labchart(&variables) {
        Some(channels) => channels,
        None => variables.channels()?,
    };
    let channels = match beside(&format!("{}.info", split_extension(file_name(path)).0))? {
        Some(info) => physiobank::described(channels, &info),
        None => channels,
    };
    choice.take(channels).map(Some)
}

/// LabChart puts all channels end to end in `data`, and says where each lies in each block. The longest block is read.
fn labchart<'a>(variables: &Variables<'a>) -> Option<Channels<'a>> {
    let [data, starts, ends, rates] = ["data", "datastart", "dataend", "samplerate"].map(|name| variables.array(name));
    let (data, starts, ends, rates) = (data?, starts?, ends?, rates?);
    let count = Some(starts.shape[0]).filter(|&count| count <= MAX_VARIABLES)?;
    if ends.shape != starts.shape || rates.shape != starts.shape {
        return None;
    }
    let titles = variables.text("titles").unwrap_or_default();
    let names = (0..count).map(|index| titles.get(index).cloned().unwrap_or_else(|| channel::numbered(index)));
    Some(Channels::new(names.collect(), move |channel| {
        let blocks = starts.line(1, channel).zip(ends.line(1, channel)).zip(rates.line(1, channel));
        let spans = blocks.map(|((first, last), rate_hz)| ((first as usize).saturating_sub(1)..last as usize, rate_hz));
        let (span, rate_hz) = spans.max_by_key(|(span, _)| span.len()).ok_or_else(damaged)?;
        check_samples(span.len())?;
        let samples = to_samples(data.values().skip(span.start).take(span.len()));
        Ok(ChannelSignal::new(samples, Some(rate_hz)))
    }))
}

fn damaged() -> Error {
    unreadable("the MAT file is damaged or cut short", "copy or save it again")
}

fn check_variables(count: usize) -> Result<()> {
    let too_many = || {
        let cause = format!("the MAT file holds more than {MAX_VARIABLES} variables");
        Error::new(ErrorKind::TooLarge, cause, "save the ECG and its rate on their own")
    };
    (count <= MAX_VARIABLES).then_some(()).ok_or_else(too_many)
}

fn name_in(bytes: &[u8]) -> String {
    let name = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(&name[..name.len().min(LONGEST_NAME)]).into_owned()
}

/// The matrix at the start of `data`; `None` if that holds too little.
fn matrix(data: &[u8], encoding: Encoding, shape: [usize; 2]) -> Option<Array<'_>> {
    let data = data.get(..shape[0].checked_mul(shape[1])?.checked_mul(encoding.width)?)?;
    Some(Array { data, encoding, element_bytes: encoding.width, shape, column_major: true })
}

/// Adds a matrix of numbers, or of letters with a line in each row.
fn add<'a>(variables: &mut Variables<'a>, name: String, matrix: Array<'a>, is_text: bool) {
    let line = |row| matrix.line(1, row).filter_map(|code| char::from_u32(code as u32)).collect::<String>();
    let trimmed = |line: String| line.trim_matches([' ', '\0']).to_owned();
    match matrix.data.len() {
        0 => {}
        _ if !is_text => variables.arrays.push((name, matrix)),
        ..=MAX_TEXT_BYTES if matrix.shape[0] <= super::MAX_CHANNELS => {
            variables.texts.push((name, (0..matrix.shape[0]).map(line).map(trimmed).collect()));
        }
        _ => {}
    }
}
