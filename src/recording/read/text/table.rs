//! One stream of a text, on its way to the table reader.

use std::borrow::Cow;

use crate::{Error, ErrorKind, Result};

/// A text that is written again may grow this many times, plus the spare.
const MOST_GROWTH: usize = 16;
const SPARE_BYTES: usize = 1 << 16;

#[derive(Default)]
pub struct TextTable<'a> {
    pub text: Cow<'a, str>,
    pub remarks: Remarks,
}

/// What was learnt in tidying, which the table does not show.
#[derive(Clone, Default)]
pub struct Remarks {
    /// What tells it from the file's other streams; empty if nothing need.
    pub label: String,
    pub stated_hz: Option<f64>,
    /// The rates between which the file does not decide.
    pub rival_rates: Vec<String>,
    pub notes: Vec<String>,
}

impl<'a> TextTable<'a> {
    pub fn new(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), remarks: Remarks::default() }
    }
}

/// What many rows share is written again for each, which a file could multiply without bound.
pub fn check_growth(written_bytes: usize, original_bytes: usize) -> Result<()> {
    if written_bytes.saturating_sub(SPARE_BYTES) / MOST_GROWTH <= original_bytes {
        return Ok(());
    }
    let cause = "too many of its values share each line's time and labels";
    Err(Error::new(ErrorKind::TooLarge, cause, "save the ECG alone, one sample a line"))
}
