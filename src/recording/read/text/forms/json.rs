//! JSON and JSON Lines: lists of numbers, of samples, or of packets.
//!
//! Every value joins the *series* of its path of keys. The ECG's series and those as long become the table's columns.

use std::{borrow::Cow, collections::BTreeMap};

use serde_json::{Deserializer, Value};

use crate::{
    Error, ErrorKind, Result,
    recording::read::{
        MAX_CHANNELS, channel, rates,
        rivals::{self, FEWEST_SAMPLES},
        unreadable,
    },
};

/// Parsed, a file takes some thirty times its size.
const MAX_BYTES: usize = 64 << 20;
const MAX_SERIES: usize = 4096;
const LONGEST_PATH: usize = 200;
/// The text under one of these says which signal its object belongs to.
const NAMING_KEYS: [&str; 7] = ["name", "label", "lead", "channel", "type", "sensor", "signal"];

/// Each value as a cell, with the number of the packet that it came in.
type Series<'a> = Vec<(usize, Cell<'a>)>;

#[derive(Clone, Copy, PartialEq)]
struct Cell<'a>(&'a Value);

#[derive(Default)]
struct Found<'a> {
    /// With the order in which each was first seen.
    series: BTreeMap<String, (usize, Series<'a>)>,
    packets: usize,
}

#[derive(Default)]
pub struct Table {
    pub text: String,
    /// The rates between which the document does not decide.
    pub rival_rates: Vec<String>,
}

pub fn as_table(text: &str) -> Result<Option<Table>> {
    let Some(documents) = parse(without_remarks(text.trim_start()).trim_start())? else { return Ok(None) };
    let mut found = Found::default();
    match &documents[..] {
        [only] => found.walk(only, "", None),
        several => found.walk_list(several, "", None),
    }
    // With no long list of numbers it is a data set's notes, and gives no table.
    Ok(Some(found.table().unwrap_or_default()))
}

/// JSON that was pasted from a chat or a README comes in a code fence, or under comments.
fn without_remarks(text: &str) -> Cow<'_, str> {
    let is_remark = |line: &str| ["```", "//"].iter().any(|mark| line.trim_start().starts_with(mark));
    if text.len() > MAX_BYTES || !(is_remark(text) || text.starts_with(['[', '{']) && text.lines().any(is_remark)) {
        return text.into();
    }
    text.lines().map(|line| if is_remark(line) { "" } else { line }).collect::<Vec<_>>().join("\n").into()
}

/// `None` for other text that merely starts with a bracket.
fn parse(text: &str) -> Result<Option<Vec<Value>>> {
    let has_keys = text
        .trim_start_matches(['[', ' ', '\t', '\r', '\n'])
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with('"'));
    if !has_keys && !text.starts_with('[') || text.len() > MAX_BYTES {
        let too_large = Error::new(ErrorKind::TooLarge, "the JSON is larger than 64 MiB", "export a shorter part");
        return if has_keys { Err(too_large) } else { Ok(None) };
    }
    // Python writes these for a missing number.
    let text = ["NaN", "-Infinity", "Infinity"].into_iter().fold(Cow::Borrowed(text), |text, word| {
        if text.contains(word) { text.replace(word, "null").into() } else { text }
    });
    let mut documents = Vec::new();
    for document in Deserializer::from_str(&text).into_iter() {
        match document {
            Ok(document) => documents.push(document),
            // A log may end in the middle of a line.
            Err(error) if error.is_eof() && !documents.is_empty() => break,
            Err(error) if has_keys => {
                return Err(unreadable(format!("the JSON is damaged: {error}"), "export it again"));
            }
            Err(_) => return Ok(None),
        }
    }
    Ok(Some(documents))
}

/// `timeStamp` as `time Stamp`, so that its words can be seen.
fn joined(path: &str, key: &str) -> String {
    let mut path = format!("{path}/");
    for letter in key.chars().take(LONGEST_PATH.saturating_sub(path.len())) {
        path.extend((letter.is_uppercase() && path.ends_with(char::is_lowercase)).then_some(' '));
        path.push(if letter.is_alphanumeric() { letter } else { ' ' });
    }
    path
}

fn leaf(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

impl<'a> Found<'a> {
    fn walk(&mut self, value: &'a Value, path: &str, packet: Option<usize>) {
        match value {
            Value::Array(items) => self.walk_list(items, path, packet),
            Value::Object(fields) => {
                let name = NAMING_KEYS.iter().find_map(|key| fields.get(*key)?.as_str());
                let path = name.map_or_else(|| path.to_owned(), |name| joined(path, name));
                fields.iter().for_each(|(key, field)| self.walk(field, &joined(&path, key), packet));
            }
            _ => match (self.series.len(), self.series.get_mut(path)) {
                (_, Some((_, series))) => series.push((packet.unwrap_or(0), Cell(value))),
                (count @ ..MAX_SERIES, None) => {
                    _ = self.series.insert(path.to_owned(), (count, vec![(packet.unwrap_or(0), Cell(value))]))
                }
                _ => {}
            },
        }
    }

    fn walk_list(&mut self, items: &'a [Value], path: &str, packet: Option<usize>) {
        let is_few = |items: &[Value]| items.len() <= MAX_CHANNELS;
        for (index, item) in items.iter().enumerate() {
            let is_nested = item.is_array() || item.is_object();
            self.packets += usize::from(is_nested);
            let own = packet.or(is_nested.then_some(self.packets));
            match item {
                // A row with a value for each channel, and a few channels with a list each.
                Value::Array(row) if is_few(row) => {
                    row.iter()
                        .zip(0..)
                        .for_each(|(value, at)| self.walk(value, &joined(path, &channel::numbered(at)), own));
                }
                Value::Array(_) if is_few(items) && packet.is_none() => {
                    self.walk(item, &joined(path, &channel::numbered(index)), None)
                }
                _ => self.walk(item, path, own),
            }
        }
    }

    fn table(&self) -> Option<Table> {
        let is_numeric = |series: &Series| 2 * series.iter().filter(|(_, cell)| cell.is_word()).count() < series.len();
        let mut all: Vec<_> = self.series.iter().filter(|(_, (_, series))| is_numeric(series)).collect();
        all.sort_by_key(|(_, (first, _))| *first);
        let all: Vec<(&str, &Series)> = all.into_iter().map(|(path, (_, series))| (path.as_str(), series)).collect();
        let signals =
            all.iter().rev().filter(|(path, series)| series.len() >= FEWEST_SAMPLES && !rates::names_time(leaf(path)));
        let &(main_path, main) = signals
            .max_by_key(|(path, series)| (!channel::is_other_sensor(path), channel::is_ecg(path), series.len()))?;
        let packets: Vec<_> = main.chunk_by(|a, b| a.0 == b.0).collect();
        let columns: Vec<_> = all.iter().filter(|(_, series)| series.len() == main.len()).take(MAX_CHANNELS).collect();
        // Times are matched by packet, since a few packets may lack theirs, and others hold no ECG.
        let stamps = all.iter().find(|(path, series)| {
            let is_one_a_packet = || packets.len() > 1 && series.is_sorted_by(|a, b| a.0 < b.0);
            let stamped = || packets.iter().filter(|rows| in_packet(series, rows[0].0).is_some()).count();
            let is_time = rates::names_time(leaf(path)) && series.len() != main.len();
            is_time && series.len() * 2 > packets.len() && is_one_a_packet() && stamped() * 10 >= packets.len() * 9
        });

        let stated = stated_hz(&all, main_path);
        let mut table = rivals::only(&stated).map(|hz| format!("# sampling rate: {hz} Hz\n")).unwrap_or_default();
        table += &stamps
            .into_iter()
            .chain(columns.iter().copied())
            .map(|(path, _)| heading(path))
            .collect::<Vec<_>>()
            .join("\t");
        let starts = packets.iter().flat_map(|rows| (0..rows.len()).map(|row| (row == 0).then_some(rows[0].0)));
        for (row, start) in starts.enumerate() {
            let stamp = stamps.map(|(_, stamps)| {
                start.and_then(|packet| in_packet(stamps, packet)).map(Cell::text).unwrap_or_default()
            });
            table += "\n";
            table += &stamp
                .into_iter()
                .chain(columns.iter().map(|(_, series)| series[row].1.text()))
                .collect::<Vec<_>>()
                .join("\t");
        }
        Some(Table { text: table, rival_rates: rivals::described(&stated) })
    }
}

/// A time keeps only its own name, or the table's reader would take `ecg/time` for an ECG.
fn heading(path: &str) -> String {
    match path.replace('/', " ").trim() {
        _ if rates::names_time(leaf(path)) => format!("time {}", leaf(path)),
        "" => "signal".to_owned(),
        name => name.to_owned(),
    }
}

/// The rates or intervals that stand nearest to the signal.
fn stated_hz<'a>(all: &[(&'a str, &Series)], signal: &str) -> Vec<rivals::Named<'a>> {
    let stated = |&(path, series): &(&'a str, &Series)| {
        let value = series[0].1.text().parse().ok().filter(|_| series.iter().all(|cell| cell.1 == series[0].1))?;
        let rate_hz = match leaf(path) {
            name if rates::names_rate(name) => value,
            name => rates::names_interval(name).then(|| rates::of_interval(value, None))??,
        };
        let shared = path.split('/').zip(signal.split('/')).take_while(|(a, b)| a == b).count();
        (!channel::is_other_sensor(path.strip_suffix(leaf(path))?)).then_some(((leaf(path), rate_hz), shared))
    };
    rivals::nearest(all.iter().filter_map(stated))
}

/// The value that came in a packet, if any did.
fn in_packet<'a>(series: &Series<'a>, packet: usize) -> Option<Cell<'a>> {
    series.binary_search_by_key(&packet, |(own, _)| *own).ok().map(|at| series[at].1)
}

impl Cell<'_> {
    fn is_word(self) -> bool {
        self.0.as_str().is_some_and(|text| !text.starts_with(|first: char| first.is_ascii_digit() || first == '-'))
    }

    fn text(self) -> String {
        match self.0 {
            // Such as `n/a` among numbers, which must keep its place.
            _ if self.is_word() => Value::Null.to_string(),
            Value::String(text) => text.replace(char::is_control, " "),
            Value::Bool(flag) => u8::from(*flag).to_string(),
            other => other.to_string(),
        }
    }
}
