//! What a column holds, judged from a sample of its cells.

use super::cell::{Decimal, Parts, clock_s, is_missing};
use crate::recording::read::{channel, timing};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColumnRole {
    Text,
    Clock,
    /// Numbers that run one way: times, or row numbers.
    Time,
    /// Numbers that count up and wrap.
    Counter,
    /// Numbers with hardly any levels: a flag, or a flat signal.
    Level,
    Signal,
}

#[derive(Debug)]
pub struct Column<'a> {
    pub role: ColumnRole,
    /// What stands before and after each number.
    pub label: &'a str,
    pub unit: &'a str,
    /// How often the value changes in the sample, which tells a fine clock from a coarse one.
    pub changes: usize,
    /// Whether it goes up by one a row.
    pub counts: bool,
    pub is_empty: bool,
    /// Whether it is a time that only one row of each packet has.
    pub is_sparse: bool,
    /// Whether hardly any value comes twice.
    pub is_distinct: bool,
    /// Its value, if that never changes.
    pub constant: Option<f64>,
    decimal: Decimal,
    /// Whether every number is in brackets, which then are no minus.
    is_bracketed: bool,
}

impl<'a> Column<'a> {
    pub fn of(cells: &[&'a str]) -> Self {
        let filled = cells.iter().filter(|cell| !is_missing(cell)).count();
        let parts: Vec<Parts> = cells.iter().filter_map(|cell| Parts::of(cell)).collect();
        let mut around: Vec<_> = parts.iter().map(|parts| (parts.label, parts.unit)).collect();
        around.sort_unstable();
        let (label, unit) =
            around.chunk_by(PartialEq::eq).max_by_key(|same| same.len()).map_or(("", ""), |same| same[0]);
        let decimal = Decimal::of(&parts.iter().map(|parts| parts.digits).collect::<Vec<_>>());
        let mut column = Self {
            role: ColumnRole::Clock,
            label,
            unit,
            changes: 0,
            counts: false,
            is_empty: filled == 0 && !cells.is_empty(),
            is_sparse: false,
            is_distinct: false,
            constant: None,
            decimal,
            is_bracketed: !parts.is_empty() && parts.iter().all(|parts| parts.digits.starts_with('(')),
        };

        let values = |column: &Self| cells.iter().filter_map(|cell| column.number(cell)).collect::<Vec<_>>();
        let mut found = values(&column);
        if found.len() * 2 <= filled {
            column.role = ColumnRole::Signal;
            found = values(&column);
            column.role = if found.len() * 2 <= filled { ColumnRole::Text } else { role_of(&found) };
        }
        column.changes = found.windows(2).filter(|pair| pair[0] != pair[1]).count();
        column.counts = counts(&found);
        column.is_distinct = levels(&found) * 10 > found.len() * 9;
        column.constant = found.first().copied().filter(|_| column.changes == 0);
        column
    }

    /// The column of these times, which were found among many more rows. `None` if they are no times.
    pub fn of_stamps(stamps: &[&'a str]) -> Option<Self> {
        let column = Self::of(stamps);
        let is_time = matches!(column.role, ColumnRole::Time | ColumnRole::Clock) && column.changes > 0
            || column.role == ColumnRole::Signal && column.mostly_rises(stamps);
        is_time.then_some(Self {
            is_sparse: true,
            role: if column.role == ColumnRole::Clock { ColumnRole::Clock } else { ColumnRole::Time },
            ..column
        })
    }

    /// Among a few stamps, one late packet is a large share.
    fn mostly_rises(&self, cells: &[&str]) -> bool {
        let values: Vec<f64> = cells.iter().filter_map(|cell| self.number(cell)).collect();
        let spans = values.windows(8);
        spans.len() > 4 && spans.clone().filter(|span| span[7] > span[0]).count() * 20 >= spans.len() * 19
    }

    /// Whether a word stands in a column of numbers, as in a row of totals.
    pub fn is_contradicted(&self, cell: &str) -> bool {
        self.role != ColumnRole::Text
            && cell.starts_with(char::is_alphabetic)
            && !is_missing(cell)
            && self.number(cell).is_none()
    }

    /// The cell's number, if it is written as this column's are. `BPM: 72` among plain samples is none.
    pub fn number(&self, cell: &str) -> Option<f64> {
        if self.role == ColumnRole::Clock {
            return clock_s(cell);
        }
        let number = self.decimal.parse(cell).or_else(|| {
            let parts = Parts::of(cell).filter(|parts| parts.label == self.label && parts.unit == self.unit)?;
            self.decimal.parse(parts.digits)
        });
        number.map(|number| if self.is_bracketed { number.abs() } else { number })
    }
}

fn levels(values: &[f64]) -> usize {
    let mut levels = values.to_vec();
    levels.sort_unstable_by(f64::total_cmp);
    levels.dedup();
    levels.len()
}

pub fn role_of(values: &[f64]) -> ColumnRole {
    if counts(values) && levels(values) * 3 < values.len() * 2 {
        ColumnRole::Counter
    } else if timing::runs_one_way(values.iter().copied()) {
        ColumnRole::Time
    } else if channel::is_flag(values.iter().copied()) {
        ColumnRole::Level
    } else {
        ColumnRole::Signal
    }
}

fn counts(values: &[f64]) -> bool {
    values.windows(2).filter(|pair| pair[1] - pair[0] == 1.0).count() * 10 > values.len() * 8
}
