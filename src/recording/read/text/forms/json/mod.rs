//! JSON and JSON Lines: lists of numbers, of samples, or of packets.
//!
//! Every value joins the *series* of its path of keys. The ECG's series and those as long become the table's columns.
//! A document of several recordings gives a table for each.

mod recordings;

use std::{borrow::Cow, collections::BTreeMap};

use serde_json::{Deserializer, Value};

use self::recordings::{Extent, ItemGroup};
use crate::{
    Error, ErrorKind, Result,
    recording::read::{
        MAX_CHANNELS, channel, rates,
        rivals::{self, FEWEST_SAMPLES},
        text::table::{Remarks, TextTable, check_growth},
        unreadable,
    },
};

/// Parsed, a file takes some thirty times its size.
const MAX_BYTES: usize = 64 << 20;
const MAX_SERIES: usize = 4096;
const LONGEST_PATH: usize = 200;
/// Recordings are looked for down to this many keys, and within this many others.
const DEEPEST_LIST: usize = 8;
const DEEPEST_RECORDING: usize = 3;
const MOST_INHERITED: usize = 8;

/// Each value as a cell, with the number of the packet that it came in.
type JsonSeries<'a> = Vec<(usize, JsonCell<'a>)>;

#[derive(Clone, Copy, PartialEq)]
struct JsonCell<'a>(&'a Value);

#[derive(Default)]
struct FoundSeries<'a> {
    /// With the order in which each was first seen.
    series: BTreeMap<String, (usize, JsonSeries<'a>)>,
    packets: usize,
    /// The recordings within this one, whose values are not among its series.
    inner: Vec<FoundSeries<'a>>,
    /// How many times over it may still be split into recordings.
    splits_left: usize,
    /// The rate that the nearest object around states.
    outer_hz: Option<f64>,
}

/// A series with its path.
type NamedSeries<'f, 'a> = (&'f str, &'f JsonSeries<'a>);

/// With no long list of numbers it is a data set's notes, and gives no table.
pub fn as_tables(text: &str) -> Result<Option<Vec<TextTable<'static>>>> {
    let Some(documents) = parse(without_remarks(text.trim_start()).trim_start())? else { return Ok(None) };
    let mut found = FoundSeries { splits_left: DEEPEST_RECORDING, ..FoundSeries::default() };
    found.walk_group(&Vec::from_iter(&documents), "");
    let mut tables = Vec::new();
    let mut written = 0;
    found.each_table(&[], &mut |table| {
        written += table.text.len();
        tables.push(table);
        check_growth(written, text.len())
    })?;
    if tables.len() > 1 {
        tables
            .iter_mut()
            .for_each(|table| table.remarks.notes.push("kept its recordings apart, as channels".to_owned()));
    }
    Ok(Some(tables))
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
            // As in a log whose lines begin with a time in brackets.
            Ok(Value::Number(_)) if !has_keys => return Ok(None),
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

impl<'a> FoundSeries<'a> {
    fn walk(&mut self, value: &'a Value, path: &str, packet: Option<usize>) {
        match value {
            Value::Array(items) => self.walk_list(&Vec::from_iter(items), path, packet),
            Value::Object(fields) => {
                let path = recordings::name_of(value).map_or_else(|| path.to_owned(), |name| joined(path, name));
                let may_split = self.may_split(&path, packet);
                let outer_hz = self.outer_hz;
                if may_split {
                    let mut rates = fields.iter().filter(|(key, _)| rates::names_rate(key));
                    self.outer_hz = rates.find_map(|(_, rate)| rate.as_f64()).or(outer_hz);
                }
                let are_recordings = may_split && recordings::are_keyed(fields);
                for (key, field) in fields {
                    if are_recordings && field.is_object() {
                        self.walk_apart(&[field], &joined(&path, key));
                    } else {
                        self.walk(field, &joined(&path, key), packet);
                    }
                }
                self.outer_hz = outer_hz;
            }
            _ => match (self.series.len(), self.series.get_mut(path)) {
                (_, Some((_, series))) => series.push((packet.unwrap_or(0), JsonCell(value))),
                (count @ ..MAX_SERIES, None) => {
                    _ = self.series.insert(path.to_owned(), (count, vec![(packet.unwrap_or(0), JsonCell(value))]))
                }
                _ => {}
            },
        }
    }

    fn may_split(&self, path: &str, packet: Option<usize>) -> bool {
        self.splits_left > 0 && packet.is_none() && path.matches('/').count() < DEEPEST_LIST
    }

    /// Walks the items of one recording.
    fn walk_group(&mut self, items: &[&'a Value], path: &str) {
        match items {
            [only] => self.walk(only, path, None),
            several => self.walk_list(several, path, None),
        }
    }

    fn walk_apart(&mut self, items: &[&'a Value], path: &str) {
        let mut inner = Self { splits_left: self.splits_left - 1, outer_hz: self.outer_hz, ..Self::default() };
        inner.walk_group(items, path);
        self.inner.push(inner);
    }

    fn extent(&self, item: &'a Value) -> Extent<'a> {
        let mut alone = Self::default();
        alone.walk(item, "", None);
        let all = alone.numeric();
        let main = main_signal(&all);
        let own_hz = main.and_then(|(path, _)| rivals::only(&stated_hz(&all, path)));
        let is_start = |path: &str| rates::names_time(leaf(path)) || leaf(path).to_lowercase().starts_with("start");
        Extent {
            samples: main.map_or(0, |(_, series)| series.len()),
            rate_hz: own_hz.or(self.outer_hz),
            start: all.iter().find(|(path, _)| is_start(path)).map(|(_, series)| series[0].1.0),
        }
    }

    fn walk_list(&mut self, items: &[&'a Value], path: &str, packet: Option<usize>) {
        if self.may_split(path, packet) {
            if let Some(groups) = recordings::by_source(items) {
                for ItemGroup { name, items } in groups {
                    self.walk_apart(&items, &name.map_or_else(|| path.to_owned(), |name| joined(path, name)));
                }
                return;
            }
            if recordings::are_whole(items, |item| self.extent(item)) {
                return items.iter().for_each(|item| self.walk_apart(&[item], path));
            }
        }
        for (index, &item) in items.iter().enumerate() {
            let is_nested = item.is_array() || item.is_object();
            self.packets += usize::from(is_nested);
            // A list of one item is only a wrapping, and may hold several recordings.
            let own = packet.or((is_nested && (items.len() > 1 || item.is_array())).then_some(self.packets));
            match item {
                // A row with a value for each channel, and a few channels with a list each.
                Value::Array(row) if row.len() <= MAX_CHANNELS => {
                    row.iter()
                        .zip(0..)
                        .for_each(|(value, at)| self.walk(value, &joined(path, &channel::numbered(at)), own));
                }
                Value::Array(_) if items.len() <= MAX_CHANNELS && packet.is_none() => {
                    self.walk(item, &joined(path, &channel::numbered(index)), None)
                }
                _ => self.walk(item, path, own),
            }
        }
    }

    /// The series that are mostly numbers or times, in the order in which they were first seen.
    fn numeric(&self) -> Vec<NamedSeries<'_, 'a>> {
        let is_numeric =
            |series: &JsonSeries| 2 * series.iter().filter(|(_, cell)| cell.is_word()).count() < series.len();
        let mut all: Vec<_> = self.series.iter().filter(|(_, (_, series))| is_numeric(series)).collect();
        all.sort_by_key(|(_, (first, _))| *first);
        all.into_iter().map(|(path, (_, series))| (path.as_str(), series)).collect()
    }

    /// The rates and times that stand around several recordings are `inherited` by each.
    fn each_table(
        &self,
        inherited: &[NamedSeries<'_, 'a>],
        each: &mut dyn FnMut(TextTable<'static>) -> Result<()>,
    ) -> Result<()> {
        let mut all = self.numeric();
        let samples = main_signal(&all).map_or(0, |(_, series)| series.len());
        all.extend(inherited.iter().filter(|(_, series)| [1, samples].contains(&series.len())));
        let is_shared = |(path, series): &&NamedSeries| match series.len() {
            1 => rates::names_rate(leaf(path)) || rates::names_interval(leaf(path)),
            length => length >= FEWEST_SAMPLES && rates::names_time(leaf(path)),
        };
        let shared: Vec<NamedSeries> = all.iter().filter(is_shared).take(MOST_INHERITED).copied().collect();
        for inner in &self.inner {
            inner.each_table(&shared, each)?;
        }
        Self::table(&all).map_or(Ok(()), each)
    }

    fn table(all: &[NamedSeries]) -> Option<TextTable<'static>> {
        let (main_path, main) = main_signal(all)?;
        let packets: Vec<_> = main.chunk_by(|a, b| a.0 == b.0).collect();
        let columns: Vec<_> = all.iter().filter(|(_, series)| series.len() == main.len()).take(MAX_CHANNELS).collect();
        // Times are matched by packet, since a few packets may lack theirs, and others hold no ECG.
        let stamps = all.iter().find(|(path, series)| {
            let is_one_a_packet = || packets.len() > 1 && series.is_sorted_by(|a, b| a.0 < b.0);
            let stamped = || packets.iter().filter(|rows| in_packet(series, rows[0].0).is_some()).count();
            let is_time = rates::names_time(leaf(path)) && series.len() != main.len();
            is_time && series.len() * 2 > packets.len() && is_one_a_packet() && stamped() * 10 >= packets.len() * 9
        });

        let stated = stated_hz(all, main_path);
        let mut table = stamps
            .into_iter()
            .chain(columns.iter().copied())
            .map(|(path, _)| heading(path))
            .collect::<Vec<_>>()
            .join("\t");
        let starts = packets.iter().flat_map(|rows| (0..rows.len()).map(|row| (row == 0).then_some(rows[0].0)));
        for (row, start) in starts.enumerate() {
            let stamp = stamps.map(|(_, stamps)| {
                start.and_then(|packet| in_packet(stamps, packet)).map(JsonCell::text).unwrap_or_default()
            });
            table += "\n";
            table += &stamp
                .into_iter()
                .chain(columns.iter().map(|(_, series)| series[row].1.text()))
                .collect::<Vec<_>>()
                .join("\t");
        }
        let remarks =
            Remarks { stated_hz: rivals::only(&stated), rival_rates: rivals::described(&stated), ..Remarks::default() };
        Some(TextTable { text: table.into(), remarks })
    }
}

/// The series that is likeliest to be the ECG.
fn main_signal<'f, 'a>(all: &[NamedSeries<'f, 'a>]) -> Option<NamedSeries<'f, 'a>> {
    let is_signal = |(path, series): &&NamedSeries| series.len() >= FEWEST_SAMPLES && !rates::names_time(leaf(path));
    let signals = all.iter().rev().filter(is_signal).copied();
    signals.max_by_key(|(path, series)| (!channel::is_other_sensor(path), channel::is_ecg(path), series.len()))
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
fn stated_hz<'a>(all: &[(&'a str, &JsonSeries)], signal: &str) -> Vec<rivals::NamedRate<'a>> {
    let stated = |&(path, series): &(&'a str, &JsonSeries)| {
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
fn in_packet<'a>(series: &JsonSeries<'a>, packet: usize) -> Option<JsonCell<'a>> {
    series.binary_search_by_key(&packet, |(own, _)| *own).ok().map(|at| series[at].1)
}

impl JsonCell<'_> {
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
