//! Values that are told apart by their labels and not by their place, as in lines of `ECG: 343` and `BPM: 73`.

use std::collections::BTreeMap;

use crate::recording::read::{
    MAX_CHANNELS,
    text::{
        cell::Parts,
        lines::{is_comment, is_leads_off, lines, sample, split_stamp},
    },
};

/// A label that is rarer than this beside the commonest is a message, not a channel.
const RAREST: usize = 25;

/// One line of a log.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    /// A time of day, or milliseconds.
    pub time: Option<&'a str>,
    /// Who wrote it.
    pub tag: &'a str,
    pub message: &'a str,
}

/// For lines that each hold one value, under several labels.
pub fn as_table(text: &str) -> Option<String> {
    let sampled = sample(text);
    let mut labels: Vec<&str> = sampled
        .iter()
        .filter_map(|line| Some(Parts::of(split_stamp(line).1.trim_matches([' ', '"']))?.label))
        .collect();
    labels.sort_unstable();
    let common = labels.chunk_by(PartialEq::eq).filter(|same| same.len() > 2 && same.len() * RAREST > labels.len());
    (labels.len() * 10 > sampled.len() * 8 && common.count() > 1).then_some(())?;
    let entry = |(time, message)| Entry { time, tag: "", message };
    let comments: String =
        lines(text).filter(|line| is_comment(line)).take(RAREST).flat_map(|line| [line, "\n"]).collect();
    Some(comments + &table(lines(text).filter(|line| !is_comment(line)).map(split_stamp).map(entry))?)
}

/// A column for each common label. A row ends where a label comes again.
pub fn table<'a>(entries: impl Iterator<Item = Entry<'a>> + Clone) -> Option<String> {
    // Each label's count, and when it was first seen.
    let mut seen = BTreeMap::<_, (usize, usize)>::new();
    for ((key, _), at) in entries.clone().flat_map(values).zip(0..) {
        seen.entry(key).or_insert((0, at)).0 += 1;
    }
    let most = seen.values().map(|(count, _)| *count).max()?;
    let mut keys: Vec<_> = seen.into_iter().filter(|(_, (count, _))| count * RAREST > most).collect();
    keys.sort_by_key(|(_, (_, first))| *first);
    let keys: Vec<Key> = keys.into_iter().map(|(key, _)| key).take(MAX_CHANNELS).collect();

    let time = entries.clone().find_map(|entry| entry.time);
    let time = time.map(|first| if first.contains(':') { "time" } else { "time (ms)" });
    let names = keys.iter().map(|&(tag, label, _)| [label, tag, "signal"].into_iter().find(|name| !name.is_empty()));
    let mut table = time.into_iter().chain(names.flatten()).collect::<Vec<_>>().join("\t");
    let (mut row, mut row_time) = (vec![""; keys.len()], None);
    let mut end_row = |row: &mut Vec<&str>, time: Option<&str>| {
        if row.iter().any(|cell| !cell.is_empty()) {
            table += "\n";
            table += &time.into_iter().chain(row.iter().copied()).collect::<Vec<_>>().join("\t");
            row.fill("");
        }
    };
    for entry in entries {
        if entry.time.is_none() && is_leads_off(entry.message) {
            end_row(&mut row, None);
            row.fill("nan");
        }
        for (column, value) in
            values(entry).filter_map(|(key, value)| Some((keys.iter().position(|own| *own == key)?, value)))
        {
            if !row[column].is_empty() {
                end_row(&mut row, row_time.take());
            }
            (row[column], row_time) = (value, row_time.or(entry.time));
        }
    }
    end_row(&mut row, row_time);
    Some(table)
}

/// A tag, a label, and the place in the line.
type Key<'a> = (&'a str, &'a str, usize);

/// Each number of a message, with the words before it.
fn values(Entry { tag, message, .. }: Entry<'_>) -> impl Iterator<Item = (Key<'_>, &str)> {
    // Between digits a comma may be a decimal mark, unless the line is a bare list.
    let is_list = message.matches(',').count() > 1 || message.contains(", ") || !tag.is_empty();
    let is_gap = move |letter: char| letter.is_whitespace() || ":=;>\"".contains(letter) || letter == ',' && is_list;
    let numbers = message.split(is_gap).filter_map(|word| Some(Parts::of(word)?.digits));
    numbers.take(MAX_CHANNELS).enumerate().scan(0, move |from, (place, number)| {
        let start = number.as_ptr().addr() - message.as_ptr().addr();
        let label = message[std::mem::replace(from, start + number.len())..start].trim_matches(is_gap);
        Some(((tag, label, place), number))
    })
}
