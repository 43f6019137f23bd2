//! The `.info` file that PhysioBank's ATM puts beside an export for MATLAB. Only it has the rate and the leads.

use crate::recording::read::{ChannelSignal, Channels, text};

/// What the export has for a missing sample.
const MISSING: f32 = -32_768.0;

pub fn described<'a>(Channels { names, mut load }: Channels<'a>, info: &[u8]) -> Channels<'a> {
    let info = text::decode(info).map(|decoded| decoded.text).unwrap_or_default();
    let rate_hz = text::noted_hz(&info);
    let rows = info.lines().skip_while(|line| !line.starts_with("Row")).skip(1);
    let leads: Vec<String> = rows.map_while(lead).collect();
    Channels::new(if leads.len() == names.len() { leads } else { names }, move |channel| {
        let mut signal = load(channel)?;
        signal.samples.iter_mut().filter(|sample| **sample == MISSING).for_each(|sample| *sample = f32::NAN);
        Ok(ChannelSignal { rate_hz: signal.rate_hz.or(rate_hz), ..signal })
    })
}

/// The name in a row of number, name, gain, base and unit.
fn lead(row: &str) -> Option<String> {
    let cells: Vec<&str> = row.split_whitespace().collect();
    cells.first()?.parse::<u16>().ok()?;
    Some(cells.get(1..cells.len().checked_sub(3)?)?.join(" "))
}
