//! Rows of several sensors, leads or people in one table, where a column says whose each row is.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    Result,
    recording::{
        read::{
            channel,
            text::{
                cell::{Parts, clock_s, is_missing},
                column::{Column, ColumnRole},
                headings::heading_rows,
                layout::Layout,
                lines::{Separator, is_comment, is_leads_off, is_wordy, lines, sample},
                table::{Remarks, TextTable, check_growth},
            },
        },
        serial::says_leads_off,
    },
};

const COLUMNS_JUDGED: usize = 32;
const LONGEST_LABEL: usize = 80;
/// Among the sampled rows.
const MOST_LABELS: usize = 32;
/// Unless its name says so, a column of numbers tells streams apart only if they are this few and this small. Others
/// may be a sequence number, or a coarse signal.
const MOST_UNNAMED_NUMBERS: usize = 6;
const UNNAMED_NUMBERS: std::ops::RangeInclusive<f64> = 0.0..=16.0;
/// A short stream that has fewer rows than one for so many of the longest holds messages.
const RAREST: usize = 25;
const FEWEST_CHANGES: usize = 4;
/// A shorter run of rows under one label is a packet, and no recording.
const FEWEST_ROWS_IN_BLOCK: usize = 400;
const FEWEST_ROWS: usize = 3;
/// A table may be split by person, and then by sensor.
const MOST_SPLITS: usize = 3;

/// The column that tells the streams apart.
struct StreamColumn {
    index: usize,
    /// Its name, if the labels are numbers and so say nothing themselves.
    prefix: String,
    /// Whether the streams follow each other, and do not take turns.
    is_in_blocks: bool,
}

/// A table for each stream, or the table itself if it holds just one.
pub fn split(table: TextTable) -> Result<Vec<TextTable>> {
    let (mut done, mut written, original_bytes) = (Vec::new(), 0, table.text.len());
    let mut waiting = vec![(table, MOST_SPLITS)];
    while let Some((table, splits_left)) = waiting.pop() {
        match if splits_left > 0 { split_once(&table)? } else { None } {
            Some(parts) => {
                written += parts.iter().map(|part| part.text.len()).sum::<usize>();
                check_growth(written, original_bytes)?;
                waiting.extend(parts.into_iter().rev().map(|part| (part, splits_left - 1)));
            }
            None => done.push(table),
        }
    }
    Ok(done)
}

fn split_once(table: &TextTable) -> Result<Option<Vec<TextTable<'static>>>> {
    let Ok(Some(layout)) = Layout::of(&table.text) else { return Ok(None) };
    let sampled = Sampled::of(&table.text, &layout);
    for source in (0..layout.columns.len().min(COLUMNS_JUDGED)).filter_map(|index| sampled.source(index)) {
        let streams = streams(&table.text, &layout, &source)?;
        let longest = streams.iter().map(|stream| stream.rows).max().unwrap_or(0);
        if streams.len() < 2 || source.is_in_blocks && longest < FEWEST_ROWS_IN_BLOCK {
            continue;
        }
        let part = |Stream { label, text, .. }| {
            let words = [&*table.remarks.label, &*source.prefix, label];
            let label = words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
            TextTable { text: text.into(), remarks: Remarks { label, ..table.remarks.clone() } }
        };
        let is_signal = |stream: &Stream| {
            stream.rows * RAREST > longest || stream.rows >= FEWEST_ROWS_IN_BLOCK || channel::names_lead(stream.label)
        };
        return Ok(Some(streams.into_iter().filter(is_signal).map(part).collect()));
    }
    Ok(None)
}

/// The cells of rows from all over the table.
struct Sampled<'a> {
    rows: Vec<Vec<&'a str>>,
    /// Empty if the table has no row of names.
    names: Vec<String>,
    columns: &'a [Column<'a>],
}

impl<'a> Sampled<'a> {
    fn of(text: &'a str, layout: &'a Layout<'a>) -> Self {
        let is_below = |line: &&str| !layout.preamble.iter().any(|above| above.as_ptr() == line.as_ptr());
        let cells = |line| layout.separator.cells(line).take(COLUMNS_JUDGED).collect();
        let rows = sample(text).into_iter().filter(is_below).map(cells).collect();
        // Rows of another width may stand between the names and the first of the usual rows.
        let top_row = || {
            let line = layout.preamble.iter().rfind(|line| is_wordy(line))?;
            Some(layout.separator.cells(line).take(COLUMNS_JUDGED).map(str::to_owned).collect())
        };
        let names = heading_rows(layout).or_else(|| top_row().filter(|names: &Vec<String>| names.len() > 1));
        Self { rows, names: names.unwrap_or_default(), columns: &layout.columns }
    }

    /// `None` unless this column tells streams apart, as a note, a flag or a kind of beat does not.
    fn source(&self, index: usize) -> Option<StreamColumn> {
        let cells = self.rows.iter().filter_map(|row| row.get(index).copied());
        let labels: Vec<&str> = cells.filter(|cell| is_label(cell)).collect();
        let distinct: BTreeSet<&str> = labels.iter().copied().collect();
        let is_filled = labels.len() * 10 > self.rows.len() * 9;
        if !is_filled || distinct.len() > MOST_LABELS || distinct.iter().any(|label| is_state(label)) {
            return None;
        }
        let number = Parts::of(labels[0]);
        let own_name = number.map(|parts| parts.label).or(labels[0].split_once('=').map(|(name, _)| name));
        let name = own_name.filter(|name| !name.is_empty()).unwrap_or(self.name(index));
        let is_in_blocks = labels.chunk_by(PartialEq::eq).count() == distinct.len();
        let first_signal = self.signals_beside(index).next();
        let leads_the_values = first_signal.is_some_and(|at| index < at && !channel::names_lead(self.name(at)));

        let is_told = if number.is_some() {
            first_signal.is_some() && (channel::names_person(name) || channel::names_source(name) && is_in_blocks)
        } else {
            let are_titles =
                name.is_empty() && leads_the_values && is_in_blocks && labels[0].contains(char::is_alphabetic);
            let has_lead = distinct.iter().any(|label| channel::names_lead(label));
            channel::names_source(name) || distinct.len() > 1 && (has_lead || are_titles)
        };
        let is_small = |label: &&str| label.parse().is_ok_and(|number| UNNAMED_NUMBERS.contains(&number));
        let may_be = number.is_none()
            || channel::names_source(name)
            || channel::names_kind(name)
            || leads_the_values && distinct.len() <= MOST_UNNAMED_NUMBERS && distinct.iter().all(is_small);
        let is_shown = || self.jumps_where_it_changes(index) || is_in_blocks && self.starts_again(index);
        let prefix = if number.is_some_and(|parts| parts.label.is_empty()) { name } else { "" };
        (is_told || may_be && !channel::is_bookkeeping(name) && is_shown()).then(|| StreamColumn {
            index,
            prefix: prefix.to_owned(),
            is_in_blocks,
        })
    }

    fn name(&self, index: usize) -> &str {
        self.names.get(index).map_or("", String::as_str)
    }

    fn signals_beside(&self, index: usize) -> impl Iterator<Item = usize> {
        (0..self.columns.len().min(COLUMNS_JUDGED))
            .filter(move |&at| at != index && self.columns[at].role == ColumnRole::Signal)
    }

    /// The numbers in column `at`, each with its row's label.
    fn labelled(&self, index: usize, at: usize) -> impl Iterator<Item = (&str, f64)> {
        self.rows.iter().filter_map(move |row| Some((*row.get(index)?, self.columns[at].number(row.get(at)?)?)))
    }

    /// Whether a value goes on from the last one under its own label, and not from the row above it.
    fn jumps_where_it_changes(&self, index: usize) -> bool {
        self.signals_beside(index).any(|at| {
            let (mut last_under, mut above) = (BTreeMap::new(), None);
            let (mut from_above, mut from_own, mut changes) = (0.0, 0.0, 0);
            for (label, value) in self.labelled(index, at) {
                let own = last_under.insert(label, value);
                if let (Some(own), Some((label_above, value_above))) = (own, above.replace((label, value)))
                    && label_above != label
                {
                    from_above += f64::abs(value - value_above);
                    from_own += f64::abs(value - own);
                    changes += 1;
                }
            }
            changes >= FEWEST_CHANGES && from_above > 1.5 * from_own
        })
    }

    /// Whether the times go back where the label changes, and only there.
    fn starts_again(&self, index: usize) -> bool {
        let is_time =
            |&at: &usize| at != index && matches!(self.columns[at].role, ColumnRole::Time | ColumnRole::Clock);
        (0..self.columns.len().min(COLUMNS_JUDGED)).find(is_time).is_some_and(|at| {
            let times: Vec<(&str, f64)> = self.labelled(index, at).collect();
            let mut steps_back = times.windows(2).filter(|pair| pair[1].1 < pair[0].1).peekable();
            steps_back.peek().is_some() && steps_back.all(|pair| pair[0].0 != pair[1].0)
        })
    }
}

fn is_state(label: &str) -> bool {
    says_leads_off(label) || ["false", "off"].iter().any(|state| state.eq_ignore_ascii_case(label))
}

fn is_label(cell: &str) -> bool {
    let is_time = cell.starts_with(|first: char| first.is_ascii_digit()) && clock_s(cell).is_some();
    cell.len() <= LONGEST_LABEL && !is_missing(cell) && !is_time
}

struct Stream<'a> {
    label: &'a str,
    text: String,
    rows: usize,
}

/// Each label's rows under the table's heading, with the label's cell emptied.
fn streams<'a>(text: &'a str, layout: &Layout<'a>, source: &StreamColumn) -> Result<Vec<Stream<'a>>> {
    let label_in = |line: &'a str| layout.separator.cells(line).nth(source.index).filter(|cell| is_label(cell));
    let mut counts = BTreeMap::<&str, usize>::new();
    for label in lines(text).filter(|line| !is_comment(line) && !is_wordy(line)).filter_map(label_in) {
        *counts.entry(label).or_default() += 1;
    }
    counts.retain(|_, rows| *rows >= FEWEST_ROWS);
    if counts.len() < 2 {
        return Ok(Vec::new());
    }

    let empty = if layout.separator == Separator::Spaces { "\"\"" } else { "" };
    let (mut streams, mut places) = (Vec::<Stream>::new(), BTreeMap::new());
    let (mut heading, mut current, mut written) = (String::new(), None, 0);
    for line in lines(text) {
        let label = label_in(line).filter(|_| !is_comment(line));
        match (label.and_then(|label| Some((label, *counts.get(label)?))), current) {
            (Some((label, rows)), _) => {
                let place = *places.entry(label).or_insert_with(|| {
                    written += heading.len();
                    streams.push(Stream { label: label.trim_end_matches(':'), text: heading.clone(), rows });
                    streams.len() - 1
                });
                let start = label.as_ptr().addr() - line.as_ptr().addr();
                streams[place].text.extend([&line[..start], empty, &line[start + label.len()..], "\n"]);
                current = Some(place);
            }
            (None, None) => heading.extend([line, "\n"]),
            // A spoilt line is a gap in the stream in which it stands; a row of a rare label is none.
            (None, Some(place)) if label.is_none() || is_leads_off(line) => streams[place].text.extend([line, "\n"]),
            (None, Some(_)) => {}
        }
        check_growth(written, text.len())?;
    }
    Ok(streams)
}
