//! A table's separator and columns, and where its rows begin.

use super::{
    cell::{Parts, is_missing, is_padding, is_remark, is_unstamped},
    column::{Column, ColumnRole, role_of},
    devices::watch,
    lines::{Separator, is_comment, is_leads_off, is_wordy, lines, sample, split_stamps, stamp_count},
};
use crate::{Result, recording::read::unreadable};

const COMMA: Separator = Separator::Mark(b',');
const FEWEST_ROWS: usize = 3;
const MAX_COLUMNS: usize = 256;
pub const MAX_PREAMBLE_LINES: usize = 1000;
/// So many rows are searched for the times of packets, which a sample of the rows could miss.
const STAMP_SEARCH_ROWS: usize = 4096;

#[derive(Debug)]
pub struct Layout<'a> {
    pub separator: Separator,
    pub columns: Vec<Column<'a>>,
    /// The lines above the first row.
    pub preamble: Vec<&'a str>,
    /// How many lines that is, with those that a sketch printed while its leads were off.
    pub first_line: usize,
    /// How many cells the first row has, up to the last that is filled.
    pub filled_width: usize,
    /// How many of the columns are stamps that stood before each line.
    pub stamps: usize,
}

impl<'a> Layout<'a> {
    /// `None` if the text is no table of numbers.
    pub fn of(text: &'a str) -> Result<Option<Self>> {
        let sampled = sample(text);
        let separator = Separator::of(&sampled);
        let Some(layout) = Self::with(separator, text, &sampled) else { return Ok(None) };
        if separator != COMMA {
            return Ok(Some(layout));
        }
        let is_padded =
            |digits: &str| matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]) && !digits.contains(['.', '-']);
        let is_fraction = |cell| Parts::of(cell).is_some_and(|parts| parts.label.is_empty() && is_padded(parts.digits));
        let after_stamps = || sampled.iter().map(|line| split_stamps(line).1);
        let has_fractions =
            after_stamps().filter(|line| COMMA.cells(line).skip(1).any(is_fraction)).count() * 100 > sampled.len();
        let pairs: Vec<(i64, u64)> = after_stamps().filter_map(whole_pair).collect();
        let one_column =
            if pairs.len() * 2 > sampled.len() { layout.is_one_number(&pairs, has_fractions) } else { Some(false) };
        let joined = (one_column == Some(true)).then(|| Self::with(Separator::None, text, &sampled)).flatten();
        match one_column {
            _ if joined.is_some() => Ok(joined),
            // A spreadsheet has split an Apple Watch's numbers in two: the whole microvolts are enough.
            _ if watch::rate_hz(&layout.preamble).is_some() => Ok(Some(layout)),
            Some(false) if !has_fractions => Ok(Some(layout)),
            _ => Err(unreadable(
                "its commas may separate columns or be decimal commas",
                "add a row of column names, or save it with semicolons or decimal points",
            )),
        }
    }

    fn with(separator: Separator, text: &'a str, sampled: &[&'a str]) -> Option<Self> {
        let rows: Vec<Vec<&str>> =
            sampled.iter().map(|line| separator.cells(line).take(MAX_COLUMNS).collect()).collect();
        let mut widths: Vec<usize> = rows.iter().map(Vec::len).collect();
        widths.sort_unstable();
        let cells = |index: usize| rows.iter().filter_map(|row| row.get(index).copied()).collect::<Vec<_>>();
        let columns: Vec<_> = (0..*widths.get(widths.len() / 2)?).map(|index| Column::of(&cells(index))).collect();
        let mut layout = Self { separator, columns, preamble: Vec::new(), first_line: 0, filled_width: 0, stamps: 0 };
        sampled.iter().filter(|line| layout.is_row(line)).nth(FEWEST_ROWS - 1)?;
        // The first line may name columns that most rows leave off, such as a heart rate given once a beat.
        layout.find_start(text)?;
        if let (Separator::Mark(_), Some(line)) = (separator, layout.preamble.first()) {
            let named = separator.cells(line).take(MAX_COLUMNS).count();
            layout.columns.resize_with(named.max(layout.columns.len()), || Column::of(&[]));
        }
        let is_sparse = |&index: &usize| {
            let stamps = rows.iter().filter(|row| row.get(index).is_some_and(|cell| !is_padding(cell)));
            layout.columns.len() > 1 && stamps.count() * 5 <= rows.len() * 3
        };
        let sparse: Vec<usize> = (0..layout.columns.len()).filter(is_sparse).collect();
        layout.find_stamps(text, &sparse);
        layout.find_start(text)?;
        Some(layout)
    }

    fn find_start(&mut self, text: &'a str) -> Option<()> {
        let (mut above, mut off_since, mut last) = (Vec::new(), None, "");
        for (at, line) in lines(text).enumerate() {
            let message = split_stamps(line).1;
            if is_leads_off(line) {
                off_since.get_or_insert(at);
            } else if self.is_row(line) {
                let cells = self.separator.cells(line).take(MAX_COLUMNS).enumerate();
                let filled = cells.filter(|(_, cell)| !cell.is_empty() && !is_remark(cell)).last();
                self.filled_width = filled.map_or(0, |(index, _)| index + 1).max(self.numeric_width());
                self.stamps = stamp_count(line);
                (self.preamble, self.first_line) = (above, off_since.unwrap_or(at));
                return Some(());
            } else if message == last && is_wordy(line) {
                // Whatever a sketch prints over and over stands in for samples, and is no heading.
                off_since.get_or_insert_with(|| at - usize::from(above.pop().is_some()));
            } else {
                above.push(line);
                off_since = None;
                (above.len() < MAX_PREAMBLE_LINES).then_some(())?;
            }
            last = message;
        }
        None
    }

    /// Looks whether any of these mostly empty columns holds the times of packets. Times that fill the top rows and
    /// then end, such as those of the beats, are a list beside the table and say nothing of its rows.
    fn find_stamps(&mut self, text: &'a str, sparse: &[usize]) {
        let mut stamps = vec![Vec::new(); self.columns.len()];
        let mut last_filled_row = vec![0; self.columns.len()];
        let searched = if sparse.is_empty() { 0 } else { STAMP_SEARCH_ROWS };
        let mut rows = 0;
        for line in lines(text).skip(self.first_line).filter(|line| !is_wordy(line)).take(searched) {
            rows += 1;
            for (index, cell) in self.separator.cells(line).take(stamps.len()).enumerate() {
                stamps[index].extend((!is_unstamped(cell)).then_some(cell));
                if !is_padding(cell) {
                    last_filled_row[index] = rows;
                }
            }
        }
        for &index in sparse {
            let filled: Vec<&str> = stamps[index].iter().copied().filter(|cell| !is_padding(cell)).collect();
            // The first time may be zero.
            let fills_the_top = last_filled_row[index] <= filled.len() + 1;
            if fills_the_top && Column::of_stamps(&filled).is_some() {
                self.columns[index] = Column::of(&[]);
            } else if stamps[index].len() * 5 <= rows * 3
                && let Some(column) = Column::of_stamps(&stamps[index])
            {
                self.columns[index] = column;
            }
        }
    }

    /// How many columns there are up to the last numeric one; at least one.
    pub fn numeric_width(&self) -> usize {
        self.columns.iter().rposition(|column| column.role != ColumnRole::Text).unwrap_or(0) + 1
    }

    /// Whether a line has a number wherever the table has, or says that it is missing.
    pub fn is_row(&self, line: &str) -> bool {
        let mut cells = self.separator.cells(line);
        let mut numeric =
            self.columns.iter().map(|column| (column, cells.next())).filter(|(c, _)| c.role != ColumnRole::Text);
        let fits = numeric.try_fold(false, |any, (column, cell)| {
            let cell = cell.or(column.is_sparse.then_some(""))?;
            let is_value = column.number(cell).is_some() || cell.eq_ignore_ascii_case("nan");
            (is_value || is_missing(cell)).then_some(any || is_value)
        });
        !is_comment(line) && fits == Some(true) && cells.all(|cell| cell.is_empty() || is_remark(cell))
    }

    /// Whether lines like `84,057` hold one number and not two; `None` if nothing tells.
    fn is_one_number(&self, pairs: &[(i64, u64)], has_fractions: bool) -> Option<bool> {
        let wholes: Vec<f64> = pairs.iter().map(|pair| pair.0 as f64).collect();
        let heading = self.preamble.last().map(|line| COMMA.cells(line).filter(|cell| !cell.is_empty()).count());
        match role_of(&wholes) {
            ColumnRole::Time | ColumnRole::Counter => Some(false),
            _ if has_fractions => Some(true),
            ColumnRole::Level if heading != Some(2) => Some(true),
            _ if pairs.iter().all(|pair| pair.1 < 10) && heading != Some(2) => Some(true),
            _ if heading == Some(2) => Some(false),
            // A fraction's digits take every value between one sample and the next; a second lead moves little.
            _ => {
                let (low, high) =
                    pairs.iter().fold((u64::MAX, 0), |(low, high), pair| (low.min(pair.1), high.max(pair.1)));
                let leaps = pairs.windows(2).filter(|two| two[0].1.abs_diff(two[1].1) > (high - low) / 4).count();
                (leaps * 10 < pairs.len()).then_some(false)
            }
        }
    }
}

/// The two halves of a row that could be one number with a decimal comma.
fn whole_pair(line: &str) -> Option<(i64, u64)> {
    let mut cells = COMMA.cells(line).map(Parts::of);
    let (whole, fraction) = (cells.next()??, cells.next()??);
    let adjoin = whole.unit.is_empty() && fraction.label.is_empty() && cells.next().is_none();
    whole.digits.parse().ok().zip(fraction.digits.parse().ok()).filter(|_| adjoin)
}
