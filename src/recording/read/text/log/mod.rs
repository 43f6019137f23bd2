//! Logs of a serial port. What a terminal or a script put around each line is peeled off, and the lines are split
//! into streams by their labels. Each stream is then a table. A plain table comes through unchanged.

mod cuts;
mod labelled;
mod marks;
mod sources;
mod stamps;

use std::borrow::Cow;

pub use self::sources::split as split_by_column;
use super::table::TextTable;
use crate::Result;

/// A terminal's stamp may stand before the one that a board's logger wrote.
const MOST_STAMPS: usize = 2;

pub fn streams(text: Cow<str>) -> Result<Vec<TextTable>> {
    let mut text = marks::removed(text)?;
    for _ in 0..MOST_STAMPS {
        let Some(peeled) = stamps::set_apart(&text)? else { break };
        text = peeled.into();
    }
    cuts::check(&text)?;
    Ok(labelled::split(&text)?.unwrap_or_else(|| vec![TextTable::new(text)]))
}
