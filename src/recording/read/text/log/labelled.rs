//! Values that are told apart by their labels and not by their place, as in `ECG: 343`, `B73` or `t=4 ecg=[1, 2]`.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    Result,
    recording::{
        labels::{LabelledField, fields},
        read::{
            MAX_CHANNELS, channel, rates,
            text::{
                cell::clock_s,
                column::ColumnRole,
                headings::heading_rows,
                layout::{Layout, MAX_PREAMBLE_LINES},
                lines::{is_comment, is_leads_off, lines, push_stamped, sample, split_stamps},
                preamble,
                table::{Remarks, TextTable, check_growth},
            },
            timing,
        },
    },
};

/// A label that is rarer than this beside the commonest is a message. The table reader leaves out that many itself.
const RAREST: usize = 25;
const FEWEST_VALUES: usize = 50;
/// A word without a colon is a label only if it begins this many lines.
const FEWEST_LINES: usize = 8;
const LONGEST_LABEL: usize = 120;
const MOST_LABELS: usize = 1 << 14;
const MOST_CLOCKS: usize = 2;

/// What names a stream. The same label in lines that begin differently may be another sensor's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct StreamKey<'a> {
    first_label: &'a str,
    label: &'a str,
}

struct LogEntry<'a> {
    line: &'a str,
    fields: Vec<(StreamKey<'a>, LabelledField<'a>)>,
}

/// A table for each common label. `None` if the text has none, or the table reader understands them as they are.
pub fn split(text: &str) -> Result<Option<Vec<TextTable<'static>>>> {
    let sampled = sample(text);
    // Titles and settings have labels too, but stand at the top.
    let judged = &sampled[if sampled.len() >= 4 * FEWEST_LINES { sampled.len() / 2 } else { 0 }..];
    if !(has_labels(judged) || are_framed(judged)) || is_table(text, judged) {
        return Ok(None);
    }
    let clocks = clocks(&sampled);
    let keys = common_keys(text, &clocks);
    if keys.is_empty() {
        return Ok(None);
    }
    let Streams { texts, above, left_out, .. } = Streams::of(text, &keys, &clocks)?;
    let remarks = Remarks {
        stated_hz: preamble::stated_hz(&above),
        notes: Vec::from_iter(
            (left_out > 0).then(|| format!("left out lines with other labels, or none ({left_out})")),
        ),
        ..Remarks::default()
    };
    let table = |(text, label): (String, String)| TextTable {
        text: text.into(),
        remarks: Remarks { label, ..remarks.clone() },
    };
    Ok(Some(texts.into_iter().zip(names(&keys)).map(table).collect()))
}

fn first_labelled(line: &str) -> Option<LabelledField<'_>> {
    fields(split_stamps(line).1).take(2).find(|field| !field.label.is_empty())
}

fn has_labels(judged: &[&str]) -> bool {
    let mut labelled: Vec<LabelledField> = judged.iter().filter_map(|line| first_labelled(line)).collect();
    labelled.sort_unstable_by_key(|field| field.label);
    let is_label = |same: &&[LabelledField]| same.len() >= FEWEST_LINES || same[0].is_marked;
    let count: usize = labelled.chunk_by(|a, b| a.label == b.label).filter(is_label).map(<[LabelledField]>::len).sum();
    count * RAREST > judged.len()
}

/// Whether a sign stands where a label would, as in `$512;` and `<512>`.
fn are_framed(judged: &[&str]) -> bool {
    judged.iter().filter(|line| split_stamps(line).1.starts_with(['$', '<', '*', '@'])).count() * 2 > judged.len()
}

/// Whether the words in the lines are cells of a table, or the labels of its columns.
fn is_table(text: &str, judged: &[&str]) -> bool {
    let Ok(Some(layout)) = Layout::of(text) else { return false };
    let mut signals = layout.columns.iter().filter(|column| column.role == ColumnRole::Signal).peekable();
    if signals.peek().is_none() {
        return false;
    }
    let most = |test: &dyn Fn(&str) -> bool| judged.iter().filter(|line| !test(line)).count() * RAREST <= judged.len();
    let is_unmarked = |line: &str| first_labelled(line).is_none_or(|field| !field.is_marked);
    let starts_with_number =
        |line: &str| fields(split_stamps(line).1).next().is_some_and(|field| field.label.is_empty());
    let has_names = heading_rows(&layout).is_some_and(|names| names.len() > layout.stamps + 1);
    let labelled_columns = layout.columns[layout.stamps.min(layout.columns.len())..]
        .iter()
        .filter(|column| !column.label.is_empty())
        .count();
    // In `heart: raw=5, hr=72` the table reader sees only the second value.
    let has_column_each =
        |line: &str| fields(split_stamps(line).1).filter(|field| field.is_marked).count() <= labelled_columns;
    let are_columns = has_names && layout.stamps == 0
        || most(&has_column_each) && (most(&starts_with_number) || signals.all(|column| !column.label.is_empty()));
    has_names && most(&is_unmarked) || are_columns && most(&|line| layout.is_row(line))
}

/// Each line with its fields. A list that is left open at a line's end goes on in the next.
fn entries<'a>(lines: impl Iterator<Item = &'a str>) -> impl Iterator<Item = LogEntry<'a>> {
    let mut open_list: Option<StreamKey> = None;
    lines.map(move |line| {
        let message = if is_comment(line) || is_leads_off(line) { "" } else { split_stamps(line).1 };
        let mut found = fields(message).take_while(|field| field.label.len() <= LONGEST_LABEL).peekable();
        let first_label = found.peek().map_or("", |field| field.label);
        let continued = open_list.take();
        let keyed = |field: LabelledField<'a>| match continued {
            Some(key) if field.label.is_empty() => (key, LabelledField { is_list: true, ..field }),
            _ => (StreamKey { first_label, label: field.label }, field),
        };
        let fields: Vec<_> = found.map(keyed).collect();
        let is_open = message.rfind(']') <= message.rfind('[');
        open_list = fields.last().filter(|(_, field)| field.is_list && is_open).map(|(key, _)| *key);
        LogEntry { line, fields }
    })
}

/// The labels of times and sequence numbers, which go with the values beside them.
fn clocks<'a>(sampled: &[&'a str]) -> BTreeSet<StreamKey<'a>> {
    let mut times = BTreeMap::<StreamKey, Vec<f64>>::new();
    for (key, field) in entries(sampled.iter().copied()).flat_map(|entry| entry.fields) {
        if key.label.is_empty() || rates::names_time(key.label) || channel::is_bookkeeping(key.label) {
            times.entry(key).or_default().extend(field.number().or_else(|| clock_s(field.values)));
        }
    }
    let is_clock = |times: &[f64]| times.len() * RAREST > sampled.len() && timing::runs_one_way(times.iter().copied());
    times.into_iter().filter(|(_, times)| is_clock(times)).map(|(key, _)| key).collect()
}

/// The labels that have enough values to be a signal, in the order in which they first come.
fn common_keys<'a>(text: &'a str, clocks: &BTreeSet<StreamKey>) -> Vec<StreamKey<'a>> {
    let (mut counts, mut keys) = (BTreeMap::<StreamKey, usize>::new(), Vec::new());
    for (key, field) in entries(lines(text)).flat_map(|entry| entry.fields).filter(|(key, _)| !clocks.contains(key)) {
        let values = field.values.split([',', ';', ' ', '\t']).filter(|value| !value.is_empty()).count();
        if let Some(count) = counts.get_mut(&key) {
            *count += values;
        } else if keys.len() < MOST_LABELS {
            counts.insert(key, values);
            keys.push(key);
        }
    }
    let most = counts.values().copied().max().unwrap_or(0);
    keys.retain(|key| counts[key] >= FEWEST_VALUES && (counts[key] * RAREST > most || channel::is_ecg(key.label)));
    keys.truncate(MAX_CHANNELS);
    keys
}

/// Each label in words, after the tag of its line unless all lines have the same.
fn names(keys: &[StreamKey]) -> Vec<String> {
    let is_gap = |letter: char| !letter.is_alphanumeric() && !"_()".contains(letter);
    let parts = |&StreamKey { first_label, label }: &StreamKey<'_>| {
        // Of `ecg: raw=5 hr=72` and of `ecg t=4 v=5`, the tag is `ecg`.
        let tag_end = if label == first_label { label.rfind([':', ']', '>', '=']) } else { first_label.rfind(is_gap) };
        let (tag, own) = first_label.split_at(tag_end.unwrap_or(0));
        let words = |text: &str| text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        (words(tag), words(if label == first_label { own } else { label }))
    };
    let parts: Vec<(String, String)> = keys.iter().map(parts).collect();
    let is_one_tag = parts.iter().all(|(tag, _)| *tag == parts[0].0);
    let name = |(tag, own): &(String, String)| match own.as_str() {
        "" if parts.len() > 1 => "signal".to_owned(),
        _ if is_one_tag || tag.is_empty() => own.clone(),
        _ => format!("{tag} {own}"),
    };
    parts.iter().map(name).collect()
}

#[derive(Default)]
struct Streams<'a> {
    /// One for each key.
    texts: Vec<String>,
    /// The lines above the first value.
    above: Vec<&'a str>,
    has_begun: bool,
    left_out: usize,
    /// The cells of the last line that held only times.
    lone_times: Vec<String>,
}

impl<'a> Streams<'a> {
    fn of(text: &'a str, keys: &[StreamKey], clocks: &BTreeSet<StreamKey>) -> Result<Self> {
        let mut streams = Self { texts: vec![String::new(); keys.len()], ..Self::default() };
        let mut last_message = "";
        for LogEntry { line, fields } in entries(lines(text)) {
            let (stamps, message) = split_stamps(line);
            let own_times = fields.iter().filter(|(key, _)| clocks.contains(key)).take(MOST_CLOCKS);
            let own_times: Vec<String> = own_times.map(|(_, field)| time_cell(field)).collect();
            let kept = fields.iter().filter_map(|(key, field)| Some((keys.iter().position(|own| own == key)?, field)));
            let kept: Vec<(usize, &LabelledField)> = kept.collect();
            if !kept.is_empty() {
                streams.has_begun = true;
                let times = if own_times.is_empty() { &streams.lone_times } else { &own_times };
                for (stream, field) in kept {
                    let (place, values) = row(field);
                    let cells = stamps.into_iter().chain(times.iter().map(String::as_str)).chain(place);
                    push_stamped(&mut streams.texts[stream], cells, &values);
                    streams.texts[stream].push('\n');
                    check_growth(streams.texts[stream].len(), text.len())?;
                }
            } else if !fields.is_empty() && own_times.len() == fields.len() {
                streams.lone_times = own_times;
            } else {
                // In whatever language, the same words line after line stand in for samples.
                let is_gap = is_leads_off(line) || fields.is_empty() && message == last_message && !is_comment(line);
                streams.pass_over(line, is_gap, keys);
            }
            last_message = message;
            check_growth(streams.texts.iter().map(String::len).sum(), text.len())?;
        }
        Ok(streams)
    }

    /// Takes a line that holds no stream's values.
    fn pass_over(&mut self, line: &'a str, is_gap: bool, keys: &[StreamKey]) {
        let is_above = !self.has_begun && !is_gap && self.above.len() < MAX_PREAMBLE_LINES;
        if is_above {
            self.above.push(line);
        }
        self.left_out += usize::from(self.has_begun && !is_gap && !is_comment(line));
        for (text, key) in self.texts.iter_mut().zip(keys) {
            if is_gap {
                push_stamped(text, split_stamps(line).0, "!");
                text.push('\n');
            } else if key.label.is_empty() && (is_above || is_comment(line)) {
                // Values without a label may have a row of names.
                text.extend([line, "\n"]);
            }
        }
    }
}

/// A time keeps only the last word of its label, which may be its unit: `ecg t` is no ECG.
fn time_cell(field: &LabelledField) -> String {
    let last_word = field.label.rsplit(|letter: char| !letter.is_alphabetic()).find(|word| !word.is_empty());
    format!("time {}={}", last_word.unwrap_or_default(), field.values.trim_matches('"').replace('\t', " "))
}

/// The values as a table's row, and the count or time that stands apart before them, as in `Sample 12: 512`,
/// `>ecg:1700000000004:512` and `ECG (2): [512, 513]`.
fn row<'a>(field: &LabelledField<'a>) -> (Option<&'a str>, String) {
    let has_clock = field.values.matches(':').nth(1).is_some();
    let apart = field.values.split_once([':', '=', '[']).filter(|_| !has_clock);
    let place = apart.map(|(place, _)| place.trim_end_matches(|letter: char| !letter.is_alphanumeric()));
    let values = apart.map_or(field.values, |(_, values)| values).replace(['[', ']', '(', ')'], "");
    let is_list = if apart.is_some() { field.values.contains(['[', '(']) } else { field.is_list };
    (place, if is_list { format!("[{}]", values.trim()) } else { values })
}
