//! Signals that are written inside one cell, as Withings and Fitbit export them, or a packet to a cell.

use super::{
    cell::{Decimal, is_missing},
    lines::lines,
    preamble,
};
use crate::recording::read::{ChannelSignal, Channels, channel, check_samples, numbers::to_samples, rates, timing};

/// A list this long is a recording. Shorter ones, row after row, are the packets of one.
const FEWEST_IN_SIGNAL: usize = 257;
pub const FEWEST_IN_PACKET: usize = 16;
/// The first list must come within this many lines, and within this many cells of its line.
const FIRST_LINES: usize = 40;
const MAX_CELLS: usize = 256;

/// A table in some of whose cells are lists of numbers.
pub struct Lists<'a> {
    text: &'a str,
    delimiter: u8,
}

/// The cells of a line, where a delimiter inside quotes or brackets divides nothing.
fn cells(line: &str, delimiter: u8) -> impl Iterator<Item = &str> {
    let (mut quoted, mut bracketed, mut at_start) = (false, false, true);
    let divides = move |letter: char| {
        quoted ^= letter == '"';
        bracketed = letter == '[' && at_start || bracketed && letter != ']';
        let divides = !quoted && !bracketed && letter == char::from(delimiter);
        at_start = divides || at_start && letter == ' ';
        divides
    };
    line.split(divides).take(MAX_CELLS).map(|cell| cell.trim().trim_matches('"').trim())
}

fn items(cell: &str) -> impl Iterator<Item = &str> + Clone {
    let list = cell.trim_matches(['[', ']', '{', '}', ' ']);
    let start = &list[..list.floor_char_boundary(200)];
    let by_commas = start.contains(", ") || !start.contains(' ');
    let mark = [';', '|'].into_iter().find(|&mark| start.contains(mark)).unwrap_or(if by_commas { ',' } else { ' ' });
    list.split(mark)
        .map(|item| item.trim_matches([' ', '\t', '\'']))
        .filter(move |item| mark != ' ' || !item.is_empty())
}

fn is_list(cell: &str, fewest: usize) -> bool {
    let is_number = |item: &&str| [b'.', b','].iter().any(|&mark| Decimal::Mark(mark).parse(item).is_some());
    let first = items(cell).take(fewest);
    first.clone().filter(|item| is_missing(item) || is_number(item)).count() == fewest
        && items(cell).skip(fewest / 2).any(|item| is_number(&item))
}

fn values(cell: &str) -> impl Iterator<Item = f64> + Clone {
    let decimal = Decimal::of(&items(cell).take(FEWEST_IN_SIGNAL).collect::<Vec<_>>());
    items(cell).map(move |item| decimal.parse(item).unwrap_or(f64::NAN))
}

/// Puts each list on one line, if they are wrapped inside their quotes as NumPy prints them.
pub fn unwrapped(text: &str) -> Option<String> {
    lines(text).take(FIRST_LINES).find(|line| line.rsplit_once("\"[").is_some_and(|(_, list)| !list.contains(']')))?;
    let parts = text.split_inclusive('"');
    Some(
        parts
            .map(|part| if part.starts_with('[') { part.replace(['\n', '\r'], " ") } else { part.to_owned() })
            .collect(),
    )
}

/// One list, and what its row says of it.
struct Listed<'a> {
    name: &'a str,
    cell: &'a str,
    row: usize,
    rate_hz: Option<f64>,
    date: Option<chrono::NaiveDate>,
}

impl<'a> Lists<'a> {
    /// `None` unless an early line has a cell of at least `fewest` numbers.
    fn find(text: &'a str, fewest: usize) -> Option<Self> {
        let has_list = |line: &str, delimiter: u8| {
            // A bare run of numbers is a list only in a long cell beside others; alone it is a row.
            let is_marked = |cell: &str| cell.starts_with('[') || cell.as_bytes().contains(&delimiter);
            match cells(line, delimiter).filter(|cell| !cell.is_empty()).nth(1) {
                None if fewest < FEWEST_IN_SIGNAL => false,
                second => cells(line, delimiter).any(|cell| {
                    (is_marked(cell) || second.is_some() && fewest == FEWEST_IN_SIGNAL) && is_list(cell, fewest)
                }),
            }
        };
        let long = || lines(text).take(FIRST_LINES).filter(|line| line.len() >= 2 * fewest && !line.starts_with('#'));
        let width = |delimiter: u8| {
            let line = long().find(|line| has_list(line, delimiter))?;
            Some((cells(line, delimiter).count(), delimiter))
        };
        b"\t;,".iter().filter_map(|&delimiter| width(delimiter)).max().map(|(_, delimiter)| Self { text, delimiter })
    }

    pub fn of_signals(text: &'a str) -> Option<Self> {
        Self::find(text, FEWEST_IN_SIGNAL)
    }

    /// Whether the text has recordings or packets in its cells.
    pub fn are_in(text: &'a str) -> bool {
        Self::of_signals(text).or_else(|| Self::find(text, FEWEST_IN_PACKET)).is_some()
    }

    /// Packets as a table with a sample in each row, where only a packet's first row has its other cells.
    pub fn unpacked(text: &'a str) -> Option<String> {
        let Self { delimiter, .. } = Self::find(text, FEWEST_IN_PACKET)?;
        let list_in = |line| cells(line, delimiter).position(|cell| is_list(cell, FEWEST_IN_PACKET));
        let column = lines(text).find_map(list_in)?;
        let mut table = String::new();
        for line in lines(text) {
            let row: Vec<&str> = cells(line, delimiter).collect();
            let samples = row.get(column).filter(|cell| is_list(cell, 1)).map(|cell| items(cell));
            let Some(samples) = samples else {
                table += &(row.join("\t") + "\n");
                continue;
            };
            let (mut before, mut after) = (row[..column].to_vec(), row[column + 1..].to_vec());
            for sample in samples {
                before.iter().for_each(|cell| table.extend([cell, "\t"]));
                table += sample;
                after.iter().for_each(|cell| table.extend(["\t", cell]));
                table.push('\n');
                before.iter_mut().chain(&mut after).for_each(|cell| *cell = "");
                // Every sample gets all the row's separators, which a wide row could multiply without bound.
                (table.len() / 8 <= text.len()).then_some(())?;
            }
        }
        Some(table)
    }

    /// Each list is a channel, so an export of several recordings has one for each.
    pub fn channels(&self, noted_hz: Option<f64>) -> Channels<'a> {
        let (mut found, mut heading, mut above, mut rows) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for line in lines(self.text) {
            let row: Vec<&str> = cells(line, self.delimiter).collect();
            let listed: Vec<usize> = (0..row.len()).filter(|&at| is_list(row[at], FEWEST_IN_SIGNAL)).collect();
            if listed.is_empty() {
                if rows == 0 && above.len() < FIRST_LINES {
                    above.push(line);
                    // A row of units may lie below the names.
                    let names =
                        |cells: &[&str]| cells.iter().filter(|cell| cell.starts_with(char::is_alphabetic)).count();
                    heading = if names(&row) >= names(&heading) { row } else { heading };
                }
                continue;
            }
            rows += 1;
            let beside = || heading.iter().zip(&row);
            let rate_hz =
                beside().filter(|(name, _)| rates::names_rate(name)).find_map(|(_, cell)| preamble::hertz(cell));
            let date = beside().find(|(name, _)| name.eq_ignore_ascii_case("date"));
            let date = date.and_then(|(_, cell)| cell.get(.."2024-03-05".len())?.parse().ok());
            for at in listed {
                let is_name = |name: &&str| name.len() < 80 && name.starts_with(char::is_alphabetic);
                let label = row.first().copied().filter(|_| row.len() == 2).filter(is_name);
                let title = heading.get(at).copied().filter(|name| heading.len() > 1 || channel::is_plain_name(name));
                let name = title.filter(is_name).or(label).unwrap_or_default();
                found.push(Listed { name, cell: row[at], row: rows, rate_hz, date });
            }
        }
        let (times, signals): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|list| timing::runs_one_way(values(list.cell)));
        let stated_hz = preamble::stated_hz(&above).or(noted_hz);
        Channels::new(signals.iter().map(|list| list.name.to_owned()).collect(), move |channel| {
            let Listed { cell, row, rate_hz, date, .. } = signals[channel];
            check_samples(items(cell).count())?;
            let mut signal =
                ChannelSignal { date, ..ChannelSignal::new(to_samples(values(cell)), rate_hz.or(stated_hz)) };
            let own_times = times.iter().filter(|list| items(list.cell).count() == signal.samples.len());
            if let Some(list) = own_times.min_by_key(|list| list.row.abs_diff(row)) {
                timing::apply(&mut signal, values(list.cell).collect(), timing::TimeAxis::named(list.name))?;
            }
            Ok(signal)
        })
    }
}
