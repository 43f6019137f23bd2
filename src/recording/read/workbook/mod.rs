//! Excel's `.xlsx`. Each sheet becomes text, so a workbook is understood exactly as its CSV would be.
//!
//! This stands on `zip` and `quick-xml`, and with them measures 139 kB of gzipped wasm. Reading cells with `calamine`
//! 0.40 measures 303 kB.

mod cells;
mod xml;

use std::collections::BTreeMap;

use self::{
    cells::Shared,
    xml::{Xml, damaged},
};
use super::{
    ChannelSignal, Channels, Reading,
    archive::{Archive, WORKBOOK_PART, is_workbook},
    check_unpacked,
    choice::ChannelChoice,
    text, unreadable,
};
use crate::Result;

/// The container of `.xls`, and of an `.xlsx` that has a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
const MAX_SHEETS: usize = 64;
/// A sheet's text may be this many times as long as its XML and the shared strings, plus the spare.
const MOST_SPREAD: usize = 4;
const SPARE_BYTES: usize = 1 << 16;
/// Beside a longer sheet, one with less text than this holds notes.
const NOTES_BYTES: usize = 2000;

pub struct Worksheet {
    pub name: String,
    /// Tab-separated.
    pub text: String,
}

/// The sheets that are not hidden, in order; `None` if the bytes are no workbook.
pub fn sheets(bytes: &[u8]) -> Result<Option<Vec<Worksheet>>> {
    let other_format = || {
        let cause = "it is a workbook of another kind (.xls, .xlsb or .ods), or has a password";
        unreadable(cause, "save it as .xlsx without a password, or as CSV")
    };
    if bytes.starts_with(COMPOUND_FILE) {
        return Err(other_format());
    } else if !is_workbook(bytes) {
        return Ok(None);
    }
    let mut archive = Archive::open(bytes)?;
    check_unpacked(archive.unpacked_bytes())?;
    let mut positions: BTreeMap<String, usize> = archive.names().map(str::to_lowercase).zip(0..).collect();
    // A part is given only once, however many sheets claim it.
    let mut part = |name: &str| -> Result<Option<String>> {
        let Some(position) = positions.remove(&name.to_lowercase()) else { return Ok(None) };
        let bytes = archive.load(position)?;
        let text = String::from_utf8(bytes)
            .or_else(|other| text::decode(other.as_bytes()).map(|text| text.text.into()).ok_or(()));
        text.map(Some).map_err(|()| damaged())
    };

    let listing = part(WORKBOOK_PART)?.ok_or_else(other_format)?;
    let targets = targets(&part("xl/_rels/workbook.xml.rels")?.ok_or_else(damaged)?)?;
    let mut of_kind = |kind: &str, usual: &str| {
        let path = targets.values().find(|target| target.kind.ends_with(kind)).map_or(usual, |target| &target.path);
        part(path).map(Option::unwrap_or_default)
    };
    let (mut shared, strings) = (Shared::default(), of_kind("/sharedStrings", "xl/sharedStrings.xml")?);
    shared.read_strings(&strings)?;
    shared.read_styles(&of_kind("/styles", "xl/styles.xml")?)?;

    let (mut xml, mut sheets) = (Xml::new(&listing), Vec::new());
    let mut allowance = MOST_SPREAD.saturating_mul(strings.len()).saturating_add(SPARE_BYTES);
    while let Some(tag) = xml.next_tag()?.filter(|_| sheets.len() < MAX_SHEETS) {
        if tag.name() == "workbookPr" {
            shared.counts_from_1904 = matches!(tag.attribute("date1904").as_deref(), Some("1" | "true"));
        } else if tag.name() == "sheet" && tag.attribute("state").is_none_or(|state| state == "visible") {
            let target = tag.attribute("id").and_then(|id| targets.get(&*id)).ok_or_else(damaged)?;
            let cells = part(&target.path)?.ok_or_else(damaged)?;
            allowance = allowance.saturating_add(MOST_SPREAD.saturating_mul(cells.len()));
            let text = shared.text_of(&cells, allowance.min(super::MAX_FILE_BYTES as usize))?;
            allowance -= text.len();
            sheets.push(Worksheet { name: format!("{:.31}", tag.attribute("name").unwrap_or_default()), text });
        }
    }
    Ok(Some(sheets))
}

struct RelationshipTarget {
    kind: String,
    path: String,
}

/// Where the workbook's parts are, by the ids that it knows them by.
fn targets(relationships: &str) -> Result<BTreeMap<String, RelationshipTarget>> {
    let (mut xml, mut targets) = (Xml::new(relationships), BTreeMap::new());
    while let Some(tag) = xml.next_tag()? {
        if let [Some(id), Some(kind), Some(path)] = ["Id", "Type", "Target"].map(|name| tag.attribute(name)) {
            let path =
                path.strip_prefix('/').map_or_else(|| format!("xl/{}", path.trim_start_matches("./")), str::to_owned);
            targets.insert(id.into(), RelationshipTarget { kind: kind.into(), path });
        }
    }
    Ok(targets)
}

/// The columns of all sheets are the workbook's channels. `None` if no sheet holds a table of numbers.
pub(super) fn read(sheets: &[Worksheet], choice: &ChannelChoice) -> Result<Option<Reading>> {
    let has_long = sheets.iter().any(|sheet| sheet.text.len() >= NOTES_BYTES);
    let (notes, tables): (Vec<&Worksheet>, Vec<&Worksheet>) =
        sheets.iter().partition(|sheet| has_long && sheet.text.len() < NOTES_BYTES);
    let noted_hz = notes.iter().find_map(|sheet| text::noted_hz(&sheet.text));

    let texts: Vec<_> = tables.iter().map(|sheet| text::tidy(sheet.text.as_str().into())).collect::<Result<_>>()?;
    let mut found: Vec<_> = texts.iter().map(text::Tidy::channels).collect();
    if found.iter().flatten().flatten().count() > 1 {
        for (sheet, channels) in tables.iter().zip(&mut found) {
            let names = channels.iter_mut().flatten().flat_map(|channels| &mut channels.names);
            names.for_each(|name| *name = format!("{}: {name}", sheet.name));
        }
    }
    let Some(Channels { names, mut load }) = Channels::joined(found.into_iter())? else { return Ok(None) };
    let load = |channel| load(channel).map(|signal| ChannelSignal { rate_hz: signal.rate_hz.or(noted_hz), ..signal });
    choice.take(Channels::new(names, load)).map(Some)
}
