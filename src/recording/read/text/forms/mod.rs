//! Text that is no plain table. Each form is recognised, and written again as one.

mod esp_log;
mod json;
mod labelled;
mod labview;
pub mod wrapped;

use self::json::Table;
use crate::Result;

/// `None` if the text has none of these forms. The table may still be [`wrapped`].
pub fn as_table(text: &str) -> Result<Option<Table>> {
    let other = || labview::as_table(text).or_else(|| esp_log::as_table(text)).or_else(|| labelled::as_table(text));
    Ok(json::as_table(text)?.or_else(|| other().map(|text| Table { text, ..Table::default() })))
}
