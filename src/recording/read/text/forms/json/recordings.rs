//! Whether the items of a list are recordings of their own, or the packets and channels of one.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::recording::read::{MAX_CHANNELS, channel, rates, rivals::FEWEST_SAMPLES, text::cell::clock_s};

/// An item that lasts this long, or has this many samples at an unknown rate, could be enrolled alone.
const SHORTEST_S: f64 = 5.0;
const FEWEST_IN_RECORDING: usize = 1000;
/// The text under one of these says which signal its object belongs to.
const NAMING_KEYS: [&str; 7] = ["name", "label", "lead", "channel", "type", "sensor", "signal"];
/// Fewer single samples under one name are a packet.
const FEWEST_IN_GROUP: usize = 400;
const MOST_KEYS_TRIED: usize = 8;
/// An item with more samples is taken for a packet only if its times and its stated rate show it to be one.
const LONGEST_PACKET: usize = 2048;
const PACKET_NUMBERS: [&str; 5] = ["seq", "sequence", "packet", "chunk", "block"];

/// What one item holds.
pub struct Extent<'a> {
    pub samples: usize,
    pub rate_hz: Option<f64>,
    /// Its first time.
    pub start: Option<&'a Value>,
}

pub fn name_of(item: &Value) -> Option<&str> {
    NAMING_KEYS.iter().find_map(|key| item.get(key)?.as_str())
}

fn names_channel(name: &str) -> bool {
    channel::is_telling(name) || rates::names_time(name)
}

/// Whether a value holds enough numbers to be a signal.
fn is_large(value: &Value) -> bool {
    fn reaches(value: &Value, wanted: &mut usize) -> bool {
        match value {
            Value::Array(items) => items.iter().any(|item| reaches(item, wanted)),
            Value::Object(fields) => fields.values().any(|field| reaches(field, wanted)),
            _ => {
                *wanted -= 1;
                *wanted == 0
            }
        }
    }
    reaches(value, &mut { FEWEST_SAMPLES })
}

/// The items of one person or sensor.
pub struct ItemGroup<'a> {
    /// Only a sensor's is kept.
    pub name: Option<&'a str>,
    pub items: Vec<&'a Value>,
}

/// `None` unless a key says that the items are of several people or sensors.
pub fn by_source<'a>(items: &[&'a Value]) -> Option<Vec<ItemGroup<'a>>> {
    let may_tell = |(key, value): &(&String, &Value)| match value.as_str() {
        // Such a name is in the path of its values already, which keeps them apart.
        Some(name) if names_channel(name) => !NAMING_KEYS.contains(&key.as_str()) && channel::is_sensor(name),
        // A bare `id` is most often a packet's.
        _ => channel::names_source(key) && !key.eq_ignore_ascii_case("id") && !is_large(value),
    };
    let fields = items.get(items.len() / 2)?.as_object()?;
    fields.iter().filter(may_tell).take(MOST_KEYS_TRIED).find_map(|(key, _)| grouped(items, key))
}

fn grouped<'a>(items: &[&'a Value], key: &str) -> Option<Vec<ItemGroup<'a>>> {
    let (mut groups, mut places) = (Vec::new(), BTreeMap::new());
    for &item in items {
        let source = item.get(key).filter(|source| !source.is_null());
        let place = *places.entry(source.map(Value::to_string)).or_insert_with(|| {
            let name = source.and_then(Value::as_str).filter(|name| channel::is_sensor(name));
            groups.push(ItemGroup { name, items: Vec::new() });
            groups.len() - 1
        });
        groups[place].items.push(item);
    }
    let is_packet = |item: &Value| item.as_object().is_some_and(|fields| fields.values().any(Value::is_array));
    let is_recording = |group: &&ItemGroup| match group.items[..] {
        [only] => is_large(only) && channel::names_person(key),
        _ => group.items.len() >= FEWEST_IN_GROUP || is_packet(group.items[0]),
    };
    let in_recordings: usize = groups.iter().filter(is_recording).map(|group| group.items.len()).sum();
    (places.keys().flatten().count() > 1 && in_recordings * 2 > items.len()).then_some(groups)
}

/// Whether an object's values are recordings, each under its name or number.
pub fn are_keyed(fields: &serde_json::Map<String, Value>) -> bool {
    let mut members = fields.values().filter(|value| is_large(value)).map(Value::as_object);
    let Some(Some(first)) = members.next() else { return false };
    let is_alike = members.next().flatten().is_some_and(|second| second.keys().eq(first.keys()));
    is_alike && !fields.iter().any(|(key, value)| is_large(value) && names_channel(key))
}

/// Whether the items are long, and nothing shows that each begins where the one before it ended.
pub fn are_whole<'a>(items: &[&'a Value], extent: impl Fn(&'a Value) -> Extent<'a>) -> bool {
    let large: Vec<&Value> = items.iter().copied().filter(|item| is_large(item)).collect();
    if large.len() < 2 || are_channels(&large) {
        return false;
    }
    let extents: Vec<Extent> = large.iter().map(|item| extent(item)).collect();
    let is_long = |extent: &&Extent| match extent.rate_hz {
        Some(rate_hz) => extent.samples as f64 >= SHORTEST_S * rate_hz,
        None => extent.samples >= FEWEST_IN_RECORDING,
    };
    let following = extents.windows(2).filter(|pair| follows(&pair[0], &pair[1])).count();
    let is_numbered =
        extents[0].samples <= LONGEST_PACKET && PACKET_NUMBERS.iter().any(|key| large[0].get(key).is_some());
    // Of many packets a few may be lost, but between few recordings one break is enough.
    let runs_on = following * 10 >= (extents.len() - 1) * 9 || is_numbered;
    extents.iter().filter(is_long).count() * 2 >= extents.len() && !runs_on
}

fn are_channels(items: &[&Value]) -> bool {
    let length = |item: &Value| item.as_array().map(Vec::len);
    let is_matrix = items.iter().all(|item| {
        length(item).is_some() && length(item) == length(items[0]) && !item[0].is_object() && !item[0].is_array()
    });
    let mut names: Vec<&str> = items.iter().filter_map(|item| name_of(item)).collect();
    names.sort_unstable();
    names.dedup();
    items.len() <= MAX_CHANNELS && (is_matrix || names.len() == items.len() && names.into_iter().any(names_channel))
}

/// Whether the time from one item to the next is what the first one's samples take.
fn follows(first: &Extent, next: &Extent) -> bool {
    let Some((step, unit_s)) = first.start.zip(next.start).and_then(|(from, to)| step(from, to)) else { return false };
    let period = step / first.samples as f64;
    let Some(unit_s) = unit_s.or_else(|| rates::likely_unit_s(period)) else { return false };
    match first.rate_hz {
        Some(rate_hz) => first.rate_hz == next.rate_hz && (step * unit_s - first.samples as f64 / rate_hz).abs() <= 1.0,
        None => first.samples <= LONGEST_PACKET && rates::likely_unit_s(period * unit_s) == Some(1.0),
    }
}

/// From one time to another, and the unit of that in seconds if the times show it.
fn step(from: &Value, to: &Value) -> Option<(f64, Option<f64>)> {
    if let (Some(from), Some(to)) = (from.as_str(), to.as_str()) {
        let day = .."2024-03-05".len();
        let is_one_day = from.as_bytes().get(2) == Some(&b':') || from.get(day) == to.get(day);
        return is_one_day.then_some((clock_s(to)? - clock_s(from)?, Some(1.0)));
    }
    let (from, to) = (from.as_f64()?, to.as_f64()?);
    // Seconds since 1970 have had ten digits since 2001.
    let unit_s = [1.0, 1e-3, 1e-6, 1e-9].into_iter().find(|unit_s| (1e9..4e9).contains(&(from * unit_s)));
    Some((to - from, unit_s))
}
