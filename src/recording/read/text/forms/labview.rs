//! LabVIEW's measurement files, `.lvm`. A header may stand above every block, and the column of times may be empty.

use crate::recording::{
    MIN_RATE_HZ,
    read::text::{cell::Decimal, lines::lines},
};

pub fn as_table(text: &str) -> Option<String> {
    lines(text).next().filter(|first| first.trim_start_matches('"').starts_with("LabVIEW Measurement"))?;
    let after = |key: &str| lines(text).find_map(|line| line.trim_start_matches('"').strip_prefix(key));
    let heading = after("X_Value")?;
    let separator = heading.trim_start_matches('"').chars().next()?;
    let interval = after("Delta_X").and_then(|rest| rest.split(separator).nth(1)).map(|cell| cell.trim_matches('"'));
    // Without a clock LabVIEW writes an interval of 1.
    let rate_hz =
        interval.and_then(|cell| Decimal::of(&[cell]).parse(cell)).map(|seconds| (100.0 / seconds).round() / 100.0);
    let stated =
        rate_hz.filter(|&rate_hz| rate_hz > MIN_RATE_HZ / 10.0).map(|hz| format!("# sampling rate: {hz} Hz\n"));
    let time = if stated.is_some() { "time (s)" } else { "time" };
    let mut table = format!("{}{time}{}\n", stated.unwrap_or_default(), heading.trim_start_matches('"'));
    let is_row = |line: &&str| {
        line.trim_start_matches([separator, ' ', '"']).starts_with(|c: char| "+-.".contains(c) || c.is_ascii_digit())
    };
    lines(text).filter(is_row).for_each(|row| table.extend([row, "\n"]));
    Some(table)
}
