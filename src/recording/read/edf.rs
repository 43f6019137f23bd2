//! EDF and EDF+, and the 24-bit BDF. The header's fields about the patient are never read.

use std::iter::repeat_n;

use super::{
    ChannelSignal, Channels, check_samples, cut_short,
    numbers::{Encoding, Kind},
    timing, unreadable,
};
use crate::Result;

/// The size of the fixed header, and of each signal's.
const BLOCK: usize = 256;

fn text(bytes: &[u8], start: usize, width: usize) -> &str {
    bytes.get(start..start + width).and_then(|field| str::from_utf8(field).ok()).unwrap_or_default().trim()
}

pub fn is_edf(bytes: &[u8]) -> bool {
    (bytes.starts_with(b"0       ") || bytes.starts_with(b"\xffBIOSEMI"))
        && text(bytes, 184, 8).parse::<usize>().is_ok_and(|length| length > BLOCK && length % BLOCK == 0)
}

pub fn channels(bytes: &[u8]) -> Result<Channels<'_>> {
    let damaged = || unreadable("its EDF header is damaged or cut short", "export it again");
    let count: usize = text(bytes, 252, 4).parse().map_err(|_| damaged())?;
    let data = bytes.get(BLOCK * (count + 1)..).ok_or_else(damaged)?;
    // Each field is given for every signal in turn; `before` is the width of the fields ahead of it.
    let field =
        move |before: usize, width: usize, signal: usize| text(bytes, BLOCK + before * count + width * signal, width);
    let length = |signal: usize| field(216, 8, signal).parse::<u64>().map_err(|_| damaged());
    let lengths: Vec<u64> = (0..count).map(length).collect::<Result<_>>()?;
    let encoding = Encoding::little_endian(Kind::Signed, if bytes[0] == b'0' { 2 } else { 3 });
    let offset = move |lengths: &[u64]| lengths.iter().sum::<u64>() * encoding.width as u64;

    let record_bytes = Some(offset(&lengths)).filter(|&size| size > 0).ok_or_else(damaged)?;
    let record_s: f64 = text(bytes, 244, 8).replace(',', ".").parse().map_err(|_| damaged())?;
    // A recorder that was stopped early leaves -1 or 0.
    let stated = text(bytes, 236, 8).parse().ok().filter(|&records| records > 0);
    let records = stated.unwrap_or((data.len() as u64 / record_bytes).max(1));
    let claimed = u128::from(records) * u128::from(record_bytes);
    if claimed > data.len() as u128 {
        return Err(cut_short(claimed, data.len()));
    }

    let (notes, signals): (Vec<_>, Vec<_>) = (0..count).partition(|&i| field(0, 16, i).ends_with("DF Annotations"));
    let names = signals.iter().map(|&signal| field(0, 16, signal).to_owned()).collect();
    Ok(Channels::new(names, move |channel| {
        let signal = signals[channel];
        check_samples((records * lengths[signal]) as usize)?;
        let limit = |before: usize| field(before, 8, signal).replace(',', ".").parse::<f64>().unwrap_or_default();
        // A physical minimum above the maximum is how EDF states a negative gain.
        let sign = if limit(104) > limit(112) { -1.0 } else { 1.0 };

        let part = |signal: usize| offset(&lengths[..signal]) as usize..offset(&lengths[..=signal]) as usize;
        let (own, rate_hz) = (part(signal), lengths[signal] as f64 / record_s);
        let records = data[..claimed as usize].chunks_exact(record_bytes as usize);
        let values = records.clone().flat_map(|record| record[own.clone()].chunks_exact(encoding.width));
        let mut samples = Vec::with_capacity(records.len() * lengths[signal] as usize);
        samples.extend(values.map(|value| sign * encoding.decode(value) as f32));
        if let Some(notes) = notes.first().map(|&notes| part(notes)).filter(|_| text(bytes, 192, 5).ends_with("+D")) {
            // A discontinuous recording may pause after any record.
            let starts_s = records.map(|record| start_s(&record[notes.clone()]).unwrap_or(f64::NAN));
            let pauses =
                starts_s.clone().zip(starts_s.skip(1)).map(|(start_s, next_s)| (next_s - start_s - record_s) * rate_hz);
            let within = (lengths[signal] as usize).saturating_sub(1);
            timing::open_gaps(
                &mut samples,
                pauses.flat_map(|pause| repeat_n(0, within).chain([pause.round() as usize])),
            )?;
        }
        Ok(ChannelSignal::new(samples, Some(rate_hz)))
    }))
}

/// When an EDF+ record starts: its first annotation.
fn start_s(notes: &[u8]) -> Option<f64> {
    str::from_utf8(notes.split(|&byte| byte == 0x14).next()?).ok()?.parse().ok()
}
