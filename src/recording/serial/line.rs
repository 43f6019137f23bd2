//! Cutting bytes into lines, and what one line says.

use std::mem::take;

/// Twice the longest line of any known sketch.
const LONGEST_LINE: usize = 80;
const HEADER: &[u8] = b"# beatprint ";

/// A message that the leads are off names the electrodes and a fault. These are beginnings of words.
const ELECTRODES: &str =
    "lead electrod elektrod électrod eletrod elettrod електрод электрод pad finger contact kontakt";
const FAULTS: &str = "disconn unconn detach loose remov lost fail fault check attach adjust desconec déconnect deconnect \
                      scolleg getrennt відключ отключ";
/// And these are whole words.
const SHORT_FAULTS: &str = "off no not connect place put touch ab lose kein keine nicht sin не нет";
/// With one of these words, a line is a setting or a row of column names.
const NO_FAULT: &str = "false ok enabled disabled time timestamp value";

/// How a sketch spells a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SampleForm {
    /// `17,512` or `17,!`
    Numbered,
    /// `ECG value :  2.50 V`
    Volts,
    /// `512`, or `!` or words to that effect
    Bare,
    /// `ECG: 512` or `S512`. The number changes when another label is taken for the signal's.
    Labelled(u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line {
    /// `# beatprint 1 rate=277 bits=10 rev=2`
    Header {
        version: u32,
        rate_hz: f64,
        /// Of the sketch. The first did not state one.
        revision: u16,
        /// For how long the board will now hold its samples back, as it does while the lock is open.
        pause_ms: u16,
    },
    /// The value is NaN while the leads are off.
    Sample {
        form: SampleForm,
        sequence: Option<u8>,
        value: f32,
    },
    Blank,
    /// Values that are labelled as something other than the signal.
    Aside,
    /// Readable, but not a sample.
    Text,
    Junk,
}

const LEADS_OFF: Line = Line::Sample { form: SampleForm::Bare, sequence: None, value: f32::NAN };

impl Line {
    pub fn parse(bytes: &[u8]) -> Self {
        // The junk of a reset runs straight into the first header.
        if let Some(header) = header(bytes) {
            return header;
        }
        let printable = |text: &&str| text.bytes().all(|byte| byte.is_ascii_graphic() || b" \t".contains(&byte));
        match str::from_utf8(bytes.trim_ascii()).ok().filter(printable) {
            Some("") => Self::Blank,
            Some(text) => sample(text).unwrap_or_else(|| if says_leads_off(text) { LEADS_OFF } else { Self::Text }),
            None if str::from_utf8(bytes).is_ok_and(says_leads_off) => LEADS_OFF,
            None => Self::Junk,
        }
    }
}

fn header(bytes: &[u8]) -> Option<Line> {
    let start = bytes.windows(HEADER.len()).position(|window| window == HEADER)? + HEADER.len();
    let fields: Vec<&str> = str::from_utf8(&bytes[start..]).ok()?.split_ascii_whitespace().collect();
    let field = |name: &str| fields.iter().find_map(|field| field.strip_prefix(name));
    // A header cut short could state a wrong rate, so the field after it must be there too.
    field("bits=")?.parse::<u8>().ok()?;
    let pause_ms = field("pause=").and_then(|text| text.parse().ok()).unwrap_or(0);
    let revision = field("rev=").and_then(|text| text.parse().ok()).unwrap_or(1);
    Some(Line::Header {
        version: fields.first()?.parse().ok()?,
        rate_hz: field("rate=")?.parse().ok()?,
        revision,
        pause_ms,
    })
}

/// Whether this is what a sketch prints while its electrodes are not touched: `!`, or words such as `Leads off`.
pub fn says_leads_off(text: &str) -> bool {
    let text = text.trim();
    if text.len() > LONGEST_LINE || !text.contains(char::is_alphabetic) {
        return !text.is_empty() && text.bytes().all(|byte| byte == b'!');
    }
    // The pins' states may follow in brackets.
    let text = text.split(" (").next().unwrap_or(text).to_lowercase();
    let is_joined_list = text.split([',', ';']).skip(1).any(|next| !next.starts_with(' ')) || text.contains('\t');
    let has_value = text.split([':', '=', ',']).skip(1).any(|next| next.contains(|c: char| c.is_ascii_digit()));
    let words = || text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    let has_word = |list: &str| words().any(|word| list.split(' ').any(|listed| listed == word));
    let has_stem = |list: &str| words().any(|word| list.split(' ').any(|stem| word.starts_with(stem)));
    let squeezed: String = words().collect();
    let says_so = has_stem(ELECTRODES) && (has_word(SHORT_FAULTS) || has_stem(FAULTS) || squeezed.ends_with("off"))
        || ["lo", "lod", "loff", "nosignal", "noecg", "nocontact"].contains(&&*squeezed);
    says_so && !is_joined_list && !has_value && !has_word(NO_FAULT) && !text.ends_with(" no")
}

fn sample(text: &str) -> Option<Line> {
    let (form, sequence, value) = if let Some(rest) = text.strip_prefix("ECG value") {
        (SampleForm::Volts, None, rest.trim_start().strip_prefix(':')?.strip_suffix('V')?)
    } else if let Some((sequence, value)) = text.split_once(',') {
        (SampleForm::Numbered, Some(sequence.parse().ok()?), value)
    } else {
        (SampleForm::Bare, None, text)
    };
    let value = match value.trim() {
        words if says_leads_off(words) => f32::NAN,
        number => number.parse().ok().filter(|value: &f32| value.is_finite())?,
    };
    Some(Line::Sample { form, sequence, value })
}

/// Joins chunks that end anywhere into lines, in bounded memory.
#[derive(Debug, Default)]
pub struct Splitter {
    partial: Vec<u8>,
    /// The present line has lost its beginning.
    broken: bool,
}

impl Splitter {
    /// Calls `each` with every line that `bytes` completes, and that line's bytes.
    pub fn push(&mut self, bytes: &[u8], mut each: impl FnMut(Line, &[u8])) {
        for &byte in bytes {
            self.partial.push(byte);
            if byte == b'\n' {
                let line = Line::parse(&self.partial);
                let spoilt = take(&mut self.broken) && !matches!(line, Line::Header { .. });
                each(if spoilt { Line::Junk } else { line }, &self.partial);
                self.partial.clear();
            } else if self.partial.len() == LONGEST_LINE {
                // The later half stays, since a header may have begun in it.
                each(Line::Junk, self.partial.drain(..LONGEST_LINE / 2).as_slice());
                self.broken = true;
            }
        }
    }

    /// Bytes were lost: the halves on either side must not be read as one number.
    pub fn interrupt(&mut self) {
        self.partial.clear();
        self.broken = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_for_leads_off_are_a_missing_sample_and_other_words_are_not() {
        let missing = |text: &str| match Line::parse(text.as_bytes()) {
            Line::Sample { sequence, value, .. } if value.is_nan() => Some(sequence),
            _ => None,
        };
        let said = "!|!!!|Leads off!|LEADS_OFF|LeadOff|Lead 1 off|LO+|Leads off, check the pads|Status: lead off\
                    |Electrodes disconnected|Leads not connected|No contact|Elektroden ab|Електроди відключені";
        for text in said.split('|') {
            assert_eq!(missing(text), Some(None), "{text}");
        }
        assert_eq!(missing("17,leads off\r\n"), Some(Some(17)));
        let others = "Starting|Leads on|Leads connected|Leads off: 0|Lead off detection enabled|ecg,lead_off|Lead I\
                      |Sensor not found|Lead offset|512";
        for text in others.split('|') {
            assert_eq!(missing(text), None, "{text}");
        }
    }
}
