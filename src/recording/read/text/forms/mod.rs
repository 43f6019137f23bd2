//! Text that is no plain table. Each form is recognised, and written again as one.

mod json;
mod labview;
pub mod wrapped;

use super::table::TextTable;
use crate::Result;

/// A table for each recording; `None` if the text has none of these forms. A table may still be [`wrapped`].
pub fn as_tables(text: &str) -> Result<Option<Vec<TextTable<'static>>>> {
    Ok(json::as_tables(text)?.or_else(|| Some(vec![TextTable::new(labview::as_table(text)?)])))
}
