//! Reading the wanted columns of every row.

use super::{
    cell::{is_missing, is_remark, is_unstamped},
    layout::Layout,
    lines::{is_comment, is_leads_off, is_wordy, lines, split_stamps},
};
use crate::{
    Error, Result,
    recording::read::{check_samples, unreadable},
};

/// Up to one line in this many may be something other than a row: a sketch's message, junk, a footer.
const ROWS_TO_A_STRAY_LINE: usize = 20;
const SPARE_STRAY_LINES: usize = 20;
const QUOTED_BYTES: usize = 40;

/// The columns that are read.
pub struct Wanted {
    pub values: usize,
    /// Times or sequence numbers, which show where rows were lost.
    pub order: Option<usize>,
    /// Leads-off lines are shorter and so come faster: they must not count towards a measured rate.
    pub timed_on_arrival: bool,
}

#[derive(Default)]
pub struct RowValues {
    /// NaN where one is missing.
    pub values: Vec<f64>,
    pub order: Vec<f64>,
    /// Lines among the rows that were left out.
    pub strays: usize,
}

pub fn read(text: &str, layout: &Layout, wanted: &Wanted) -> Result<RowValues> {
    let mut rows = RowValues::default();
    let (mut strays, mut first_stray, mut spoilt) = (0, None, 0);
    let mut after_words = false;
    for line in lines(text).skip(layout.first_line) {
        let follows_words = std::mem::take(&mut after_words);
        if let Some((value, order)) = row(line, layout, wanted) {
            // Only now is it known that spoilt lines were not a footer.
            rows.values.extend(std::iter::repeat_n(f64::NAN, std::mem::take(&mut spoilt)).chain([value]));
            rows.order.extend(order);
            check_samples(rows.values.len())?;
        } else if is_comment(line) {
            after_words = follows_words;
        } else if is_leads_off(line) || follows_words && is_wordy(line) {
            // In whatever language, words line after line stand in for samples.
            after_words = true;
            spoilt += usize::from(wanted.order.is_none());
        } else {
            after_words = is_wordy(line);
            strays += 1;
            first_stray.get_or_insert(line);
            let is_message = line.starts_with(|first: char| first.is_ascii_alphabetic());
            spoilt += usize::from(wanted.order.is_none() && !is_message);
        }
    }
    match first_stray {
        Some(line) if strays > rows.values.len() / ROWS_TO_A_STRAY_LINE + SPARE_STRAY_LINES => {
            Err(not_rows(text, line, strays))
        }
        _ => Ok(RowValues { strays, ..rows }),
    }
}

/// A row's value and its place in the order.
fn row(line: &str, layout: &Layout, wanted: &Wanted) -> Option<(f64, Option<f64>)> {
    let is_sparse = wanted.order.is_some_and(|index| layout.columns[index].is_sparse);
    let (mut value, mut order) = (None, is_sparse.then_some(f64::NAN));
    for (index, cell) in layout.separator.cells(line).enumerate() {
        if index == wanted.values {
            value = layout.columns[index]
                .number(cell)
                .or_else(|| (is_missing(cell) && !is_comment(line)).then_some(f64::NAN));
        } else if Some(index) == wanted.order {
            if !(is_sparse && is_unstamped(cell)) {
                order = Some(layout.columns[index].number(cell)?);
            }
        } else if layout
            .columns
            .get(index)
            .map_or(!cell.is_empty() && !is_remark(cell), |column| column.is_contradicted(cell))
        {
            return None;
        }
    }
    let leads_off = value.is_none_or(f64::is_nan) && is_leads_off(line);
    let value = if leads_off { (!wanted.timed_on_arrival).then_some(f64::NAN) } else { value }?;
    (order.is_some() == wanted.order.is_some()).then_some((value, order))
}

fn not_rows(text: &str, first: &str, count: usize) -> Error {
    let before = &text[..first.as_ptr().addr() - text.as_ptr().addr()];
    let number = 1 + before.matches('\n').count().max(before.matches('\r').count());
    let message = split_stamps(first).1;
    let quoted = &message[..message.floor_char_boundary(QUOTED_BYTES)];
    let cause = format!("{count} lines are unlike the other rows, first line {number}: \"{quoted}\"");
    unreadable(cause, "write every row in the same way")
}
