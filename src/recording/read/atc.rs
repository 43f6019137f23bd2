//! AliveCor's `.atc`, which Kardia devices record: a signature, then blocks that each end in a checksum.

use chrono::NaiveDate;

use super::{ChannelSignal, Channels, check_samples, cut_short, unreadable};
use crate::Result;

pub const MAGIC: &[u8] = b"ALIVE\0\0\0";
const VERSION_BYTES: usize = 4;
const SIXTEEN_BITS: u8 = 1;
/// The last letter of a block named `ecg…` gives its lead.
const LEAD_LETTERS: &[u8; 12] = b" 23456789abc";
const LEADS: [&str; 12] = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];

struct Block<'a> {
    name: &'a [u8; 4],
    data: &'a [u8],
    checksum: u32,
}

impl<'a> Block<'a> {
    /// The block at the start of `bytes`, and what follows it.
    fn split(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (name, rest) = bytes.split_first_chunk()?;
        let (&length, rest) = rest.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u32::from_le_bytes(length) as usize)?;
        let (&checksum, rest) = rest.split_first_chunk()?;
        Some((Self { name, data, checksum: u32::from_le_bytes(checksum) }, rest))
    }

    fn checked(&self) -> Result<&'a [u8]> {
        let length = (self.data.len() as u32).to_le_bytes();
        let bytes = self.name.iter().chain(&length).chain(self.data);
        let sum = bytes.fold(0u32, |sum, &byte| sum.wrapping_add(byte.into()));
        let damaged = || unreadable("the ATC file is damaged: a checksum is wrong", "copy or export it again");
        (sum == self.checksum).then_some(self.data).ok_or_else(damaged)
    }
}

pub fn channels(bytes: &[u8]) -> Result<Channels<'_>> {
    let (mut format, mut date, mut leads) = (None, None, [const { None }; LEADS.len()]);
    let mut rest = bytes.get(MAGIC.len() + VERSION_BYTES..).unwrap_or_default();
    while let Some((block, after)) = Block::split(rest) {
        match block.name {
            b"fmt " => format = Some(block.checked()?),
            b"info" => date = day(block.data),
            [b'e', b'c', b'g', letter] => {
                if let Some(lead) = LEAD_LETTERS.iter().position(|known| known == letter) {
                    leads[lead] = Some(block);
                }
            }
            _ => {}
        }
        rest = after;
    }
    if let [b'e', b'c', b'g', _, a, b, c, d, held @ ..] = rest {
        return Err(cut_short(u128::from(u32::from_le_bytes([*a, *b, *c, *d])) + 4, held.len()));
    }
    let rate_hz = match format {
        Some(&[SIXTEEN_BITS, low, high, ..]) => f64::from(u16::from_le_bytes([low, high])),
        Some(_) => return Err(unreadable("the ATC file's samples are not of 16 bits", "export it as EDF or CSV")),
        None => return Err(unreadable("the ATC file is cut short or has no format block", "copy or export it again")),
    };
    let named = LEADS.iter().zip(leads).filter_map(|(name, block)| Some((format!("Lead {name}"), block?)));
    let (names, blocks): (Vec<_>, Vec<Block>) = named.unzip();
    Ok(Channels::new(names, move |channel| {
        let pairs = blocks[channel].checked()?.as_chunks().0;
        check_samples(pairs.len())?;
        let samples = pairs.iter().map(|&pair| f32::from(i16::from_le_bytes(pair))).collect();
        Ok(ChannelSignal { date, ..ChannelSignal::new(samples, Some(rate_hz)) })
    }))
}

/// The info block starts with the time of recording. The rest of it names the phone, and is not read.
fn day(info: &[u8]) -> Option<NaiveDate> {
    str::from_utf8(info.get(.."2024-03-05".len())?).ok()?.parse().ok()
}
