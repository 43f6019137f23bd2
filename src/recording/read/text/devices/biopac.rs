//! BIOPAC's text export. It says how many channels there are, then gives each one's name and unit on lines of their
//! own, and under each column's heading the number of its samples.

use crate::recording::read::text::{
    headings::{heading_rows, is_unit, onto_last_columns, unpadded},
    layout::Layout,
};

/// The number in `2 channels`.
fn count_in(line: &str) -> Option<usize> {
    let (count, word) = unpadded(line).split_once(' ')?;
    count.parse().ok().filter(|_| ["channel", "channels"].iter().any(|known| known.eq_ignore_ascii_case(word)))
}

pub fn channel_count(above: &[&str]) -> Option<usize> {
    above.iter().find_map(|line| count_in(line))
}

pub fn headings(layout: &Layout, count: usize) -> Option<Vec<String>> {
    let is_heading = |line: &str| {
        let is_port = |cell: &str| cell.strip_prefix("CH").is_some_and(|number| number.trim().parse::<u16>().is_ok());
        layout.separator.cells(line).any(is_port)
    };
    let below = layout.preamble.iter().skip_while(|line| count_in(line).is_none()).skip(1);
    let listed: Vec<&str> = below.map(|line| unpadded(line)).take_while(|line| !is_heading(line)).collect();
    let names: Vec<String> = match listed.len() {
        length if length == count.saturating_mul(2) => listed.into_iter().step_by(2).map(str::to_owned).collect(),
        // A channel without a unit leaves an empty line.
        _ => listed.into_iter().filter(|line| !is_unit(line)).map(str::to_owned).collect(),
    };
    let fits = names.len() == count && count <= layout.filled_width;
    fits.then(|| onto_last_columns(layout, names, heading_rows(layout).unwrap_or_default()))
}

/// A part of such a file keeps the count of the whole, which stands far above its samples.
pub fn starts_with_count(values: &[f64]) -> bool {
    let [first, samples @ ..] = values else { return false };
    first.fract() == 0.0 && samples.iter().all(|sample| sample.is_nan() || sample.abs() * 2.0 < *first)
}
