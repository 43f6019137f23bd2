//! Text and CSV: tables, serial logs and device exports.
//!
//! The `csv` crate needs the dialect beforehand and cannot tell a title or a decimal comma from data, which is
//! all of the work here.

mod cell;
mod column;
mod devices;
mod east_asian;
mod encoding;
mod fields;
mod forms;
mod headings;
mod layout;
mod lines;
mod lists;
mod log;
mod preamble;
mod rows;
mod table;

use std::borrow::Cow;

pub use self::{
    cell::is_missing,
    encoding::{decode, simplified},
    preamble::hertz,
};
use self::{
    column::ColumnRole,
    devices::ExportingDevice,
    fields::Fields,
    layout::Layout,
    lines::{Separator, is_comment, is_leads_off, lines},
    lists::Lists,
    rows::{RowValues, Wanted},
    table::{Remarks, TextTable},
};
use super::{
    ChannelSignal, Channels, MAX_CHANNELS, Reading, channel, choice::ChannelChoice, numbers::to_samples, timing,
};
use crate::{Error, ErrorKind, Result};

/// A line with this many cells, among few others, is a whole signal written along it.
const FEWEST_CELLS_ALONG: usize = 257;

/// `None` if the bytes are no table of numbers.
pub(super) fn read(bytes: &[u8], choice: &ChannelChoice) -> Result<Option<Reading>> {
    let Some(decoded) = decode(bytes) else { return Ok(None) };
    tidy(decoded.text)?.channels()?.map(|channels| choice.take(channels)).transpose()
}

/// The rate that a sheet of notes states.
pub(super) fn noted_hz(text: &str) -> Option<f64> {
    preamble::stated_hz(&lines(text).collect::<Vec<_>>())
}

/// A text's streams, as tables with plain digits, in each of which a signal runs down a column or lies in one cell.
pub(super) struct Tidy<'a> {
    tables: Vec<TextTable<'a>>,
}

pub(super) fn tidy(text: Cow<str>) -> Result<Tidy> {
    let text = simplified(text);
    let streams = match forms::as_tables(&text)? {
        Some(tables) => tables,
        None => log::streams(lists::unwrapped(&text).map_or(text, Cow::Owned))?,
    };
    let mut tables = Vec::new();
    for stream in streams {
        tables.extend(log::split_by_column(stream)?.into_iter().map(down_columns));
    }
    Ok(Tidy { tables })
}

/// Writes signals that run along the lines down a column.
fn down_columns(mut table: TextTable) -> TextTable {
    let text = &*table.text;
    let has_signals_in_cells = Lists::of_signals(text).is_some();
    if has_signals_in_cells && !forms::wrapped::are_lists(text) {
        return table;
    }
    if let Some(column) = forms::wrapped::as_table(text) {
        table.remarks.notes.push("took the numbers along its lines as one signal".to_owned());
        table.text = column.into();
    } else if !has_signals_in_cells && let Some(columns) = transposed(text).or_else(|| Lists::unpacked(text)) {
        table.text = columns.into();
    }
    table
}

impl Tidy<'_> {
    /// `None` if the text is no table of numbers.
    pub fn channels(&self) -> Result<Option<Channels<'_>>> {
        Channels::joined(self.tables.iter().map(|table| Ok(channels(table)?.map(|found| labelled(found, table)))))
    }
}

fn channels<'a>(TextTable { text, remarks }: &'a TextTable) -> Result<Option<Channels<'a>>> {
    if let Some(lists) = Lists::of_signals(text) {
        return Ok(Some(lists.channels(remarks.stated_hz)));
    }
    match Layout::of(text)? {
        Some(layout) if layout.columns.iter().any(|column| column.role != ColumnRole::Text) => {
            Ok(Some(columns(text, layout, remarks)))
        }
        _ if lines(text).filter(|line| is_leads_off(line)).count() * 2 > lines(text).count() => {
            let cause = "it holds no samples, only lines that say the leads were off";
            Err(Error::new(ErrorKind::LeadsOff, cause, "use another recording"))
        }
        _ => Ok(None),
    }
}

/// Names a stream's channels after its label.
fn labelled<'a>(mut channels: Channels<'a>, table: &TextTable) -> Channels<'a> {
    let label = &table.remarks.label;
    let is_alone = channels.names.len() == 1;
    for name in channels.names.iter_mut().filter(|_| !label.is_empty()) {
        let is_unnamed = name.is_empty() || is_alone && *name == channel::numbered(0);
        *name = if is_unnamed { label.clone() } else { format!("{label} {name}") };
    }
    channels
}

/// Signals that were written a line each, as a table with a column each.
fn transposed(text: &str) -> Option<String> {
    let all: Vec<&str> = lines(text).take(2 * MAX_CHANNELS).collect();
    let longest =
        all.iter().filter(|line| all.len() < 2 * MAX_CHANNELS && !is_comment(line)).max_by_key(|line| line.len())?;
    let separator = Separator::of(&[&longest[..longest.floor_char_boundary(4096)]]);
    let is_signal = |line: &&str| !is_comment(line) && separator.cells(line).nth(FEWEST_CELLS_ALONG - 1).is_some();
    let mut table = all[..all.iter().position(is_signal)?].join("\n");
    let mut signals: Vec<_> = all.into_iter().filter(is_signal).map(|line| separator.cells(line)).collect();
    loop {
        table.push('\n');
        for signal in &mut signals {
            let Some(cell) = signal.next() else { return Some(table) };
            table.extend([cell, "\t"]);
        }
    }
}

fn columns<'a>(text: &'a str, layout: Layout<'a>, remarks: &'a Remarks) -> Channels<'a> {
    let device = ExportingDevice::of(text, &layout);
    let fields = Fields::of(&layout, device.headings(&layout));
    let (signals, names): (Vec<usize>, Vec<String>) = fields.signals().into_iter().unzip();
    let announced_hz = preamble::announced_hz(text);
    let stated_hz = announced_hz
        .or(remarks.stated_hz)
        .or_else(|| device.rate_hz(&layout))
        .or_else(|| preamble::stated_hz(&layout.preamble))
        .or_else(|| fields.rate_hz());
    let counter = fields.counter();
    // The project's firmware numbers its samples, which is more exact than a monitor's stamps.
    let time = fields.time().filter(|_| announced_hz.is_none() || counter.is_none());
    let axis = time.map(|index| fields.axis(index));
    let is_clock = time.is_some_and(|index| layout.columns[index].role == ColumnRole::Clock);

    Channels::new(names, move |channel| {
        let wanted = Wanted { values: signals[channel], order: time.or(counter), timed_on_arrival: is_clock };
        let RowValues { mut values, mut order, strays } = rows::read(text, &layout, &wanted)?;
        if order.is_empty() {
            device.trim(&layout, &mut values);
        }
        let mut signal = ChannelSignal::new(to_samples(values.into_iter()), stated_hz);
        signal.rival_rates.clone_from(&remarks.rival_rates);
        signal.notes.clone_from(&remarks.notes);
        signal.notes.extend((strays > 0).then(|| format!("left out lines that are unlike the rows ({strays})")));
        if is_clock {
            timing::unwrap_clock(&mut order);
        }
        match axis {
            Some(axis) => timing::apply(&mut signal, order, axis)?,
            None => timing::mark_skipped(&order, &mut signal.samples)?,
        }
        Ok(signal)
    })
}
