//! The line of JSON in which OpenSignals describes its devices.

use std::collections::BTreeMap;

use serde::Deserialize;

pub fn rate_hz(lines: &[&str]) -> Option<f64> {
    devices(lines)?.first()?.rate_hz
}

/// Each column's name, or `None` if it is no sensor's.
pub fn headings(lines: &[&str]) -> Option<Vec<Option<String>>> {
    Some(devices(lines)?.iter().flat_map(DeviceHeader::headings).collect())
}

#[derive(Deserialize)]
struct DeviceHeader {
    column: Vec<String>,
    sensor: Vec<String>,
    #[serde(default)]
    position: usize,
    #[serde(rename = "sampling rate")]
    rate_hz: Option<f64>,
}

impl DeviceHeader {
    /// The sensors are on the last columns; a sequence number and digital pins come before.
    fn headings(&self) -> impl Iterator<Item = Option<String>> {
        let first_sensor = self.column.len().saturating_sub(self.sensor.len());
        let sensor = move |index: usize| self.sensor.get(index.checked_sub(first_sensor)?);
        self.column.iter().enumerate().map(move |(index, column)| Some(format!("{} {column}", sensor(index)?)))
    }
}

fn devices(lines: &[&str]) -> Option<Vec<DeviceHeader>> {
    let parse = |line: &&str| serde_json::from_str::<BTreeMap<String, DeviceHeader>>(line.strip_prefix('#')?).ok();
    let mut devices: Vec<DeviceHeader> = lines.iter().find_map(parse)?.into_values().collect();
    devices.sort_by_key(|device| device.position);
    Some(devices)
}
