//! The compiled sketch.

use ihex::Record;

use crate::{Error, ErrorKind, Result};

/// The ATmega328P's flash is written a page at a time.
pub const PAGE_BYTES: usize = 128;
/// The larger of the two bootloaders begins here.
const ROOM_BYTES: usize = 0x7800;
const ERASED: u8 = 0xff;

/// The ECG board that an image is compiled for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amplifier {
    Ad8232,
    EHealth,
}

impl Amplifier {
    pub const ALL: [Self; 2] = [Self::Ad8232, Self::EHealth];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ad8232 => "AD8232",
            Self::EHealth => "e-Health",
        }
    }

    /// Where `scripts/firmware` puts its image in the site.
    pub fn image_path(self) -> &'static str {
        match self {
            Self::Ad8232 => "firmware/ad8232.hex",
            Self::EHealth => "firmware/ehealth.hex",
        }
    }
}

/// Whole pages from address 0, which end below the bootloader.
#[derive(Debug)]
pub struct Image(Vec<u8>);

impl Image {
    /// Reads Intel HEX.
    pub fn parse(text: &str) -> Result<Self> {
        let refusal = || {
            let cause = "this copy of the site has no sound image of the sketch";
            Error::new(ErrorKind::Unreadable, cause, "flash it with the Arduino IDE, as the sensor guide says")
        };
        let mut bytes = Vec::new();
        // The crate cuts lines at byte positions, which is safe for ASCII alone.
        for record in ihex::Reader::new(if text.is_ascii() { text } else { "" }) {
            match record {
                Ok(Record::Data { offset, value }) if usize::from(offset) + value.len() <= ROOM_BYTES => {
                    let range = usize::from(offset)..usize::from(offset) + value.len();
                    bytes.resize(bytes.len().max(range.end.next_multiple_of(PAGE_BYTES)), ERASED);
                    bytes[range].copy_from_slice(&value);
                }
                Ok(Record::EndOfFile) if !bytes.is_empty() => return Ok(Self(bytes)),
                _ => break,
            }
        }
        Err(refusal())
    }

    /// Each page, after its address in 16-bit words.
    pub fn pages(&self) -> impl ExactSizeIterator<Item = (u16, &[u8])> {
        self.0.chunks(PAGE_BYTES).enumerate().map(|(index, page)| ((index * PAGE_BYTES / 2) as u16, page))
    }
}
