//! The log of an ESP32: `I (3004) heart: raw=346`, where the brackets hold the time in milliseconds.

use super::labelled::{Entry, table};
use crate::recording::read::text::lines::{lines, sample, split_stamp};

pub fn as_table(text: &str) -> Option<String> {
    let sampled = sample(text);
    (sampled.iter().filter_map(|line| entry(line)).count() * 2 > sampled.len()).then_some(())?;
    table(lines(text).filter_map(entry))
}

fn entry(line: &str) -> Option<Entry<'_>> {
    // A terminal's colours may stand around it.
    let line = split_stamp(line).1.trim_start_matches([' ', '"']);
    let line = line.strip_prefix('\u{1b}').unwrap_or(line);
    let line = line.strip_prefix("[0").and_then(|rest| Some(rest.split_once('m')?.1)).unwrap_or(line);
    let (time, rest) = line.strip_prefix(['E', 'W', 'I', 'D', 'V'])?.strip_prefix(" (")?.split_once(") ")?;
    let (tag, message) = rest.split_once(':')?;
    let message = message.trim_end_matches("[0m").trim_end_matches('\u{1b}');
    let is_time = time.bytes().all(|byte| byte.is_ascii_digit() || b":.".contains(&byte));
    is_time.then_some(Entry { time: Some(time), tag, message })
}
