//! The columns' names, wherever above the table they stand.

use super::{cell::is_missing, column::ColumnRole, layout::Layout, lines::Separator};
use crate::recording::read::{channel, timing};

/// Besides volts and times.
const UNITS: &str = "no_units a.u. au adu adc counts ticks % g mg bpm mmhg kpa kohms ohms local_flux deg °c";
/// Shimmer says in a row of its own whether each column is calibrated.
const FORMATS: [&str; 3] = ["cal", "uncal", "raw"];
/// A row of names may have this many rows of units and formats below it.
const MOST_ROWS_BELOW: usize = 2;

/// Each column's name, which may be empty.
pub fn headings(layout: &Layout) -> Vec<String> {
    let (lines, width) = (&layout.preamble, layout.columns.len());
    // Above a log's one value, or its labelled ones, stands the sketch's greeting, which names no column.
    let is_greeting = |names: &Vec<String>| {
        let is_title = width == layout.stamps + 1 && !names.last().is_some_and(|name| channel::is_plain_name(name));
        layout.stamps > 0 && (is_title || layout.columns.iter().any(|column| !column.label.is_empty()))
    };
    let in_rows = heading_rows(layout).filter(|names| !is_greeting(names));
    let from_cells = || layout.columns.iter().map(|column| column.label.trim_start_matches('>').to_owned()).collect();
    let is_told = in_rows.iter().flatten().any(|name| channel::is_telling(name));
    match titled_row(layout).filter(|_| !is_told || !has_plain_heading(layout)) {
        Some(titled) => onto_last_columns(layout, titled, Vec::new()),
        None => {
            let mut names: Vec<String> = in_rows.unwrap_or_else(from_cells);
            // Above a single column may stand a title or a person's name, which is not kept.
            if width == 1 && !names.iter().all(|name| channel::is_plain_name(name)) {
                names.clear();
            }
            names.into_iter().map(|name| explained(name, lines)).collect()
        }
    }
}

/// Whether the line just above the table is no setting such as `Range=`.
fn has_plain_heading(layout: &Layout) -> bool {
    layout.preamble.last().is_some_and(|line| !line.contains(['=', ':']))
}

pub fn unpadded(line: &str) -> &str {
    line.trim_matches([' ', '\t', ',', ';', '"', '#', '%'])
}

/// Lists of channels leave out the times, which come first.
pub fn onto_last_columns(layout: &Layout, listed: Vec<String>, mut names: Vec<String>) -> Vec<String> {
    names.resize(layout.filled_width, String::new());
    for (name, own) in names.iter_mut().rev().zip(listed.iter().rev()) {
        *name = format!("{own} {name}").trim().to_owned();
    }
    names
}

/// A row such as LabChart's `ChannelTitle=` or BioSPPy's `# Labels:=`.
fn titled_row(layout: &Layout) -> Option<Vec<String>> {
    let signals = layout.columns.iter().filter(|column| column.role == ColumnRole::Signal).count();
    layout.preamble.iter().find_map(|line| {
        let line = unpadded(line);
        let (title, rest) = line.split_at(line.find(['=', ':', '\t', ';', ','])?);
        let rest = rest.trim_start_matches(['=', ':', '"']).trim_start_matches([' ', '\t', ';', ',']);
        let split = |separator: Separator| separator.cells(rest).map(str::to_owned).collect::<Vec<_>>();
        let fits = |names: &Vec<String>| {
            (signals.max(1)..=layout.filled_width).contains(&names.len()) && rest.contains(char::is_alphabetic)
        };
        let separators = [layout.separator, Separator::Mark(b'\t'), Separator::Mark(b','), Separator::Spaces];
        // Without a colon or an equals sign, a title in the last row is the first column's name.
        let is_title = line[title.len()..].starts_with(['=', ':'])
            || layout.preamble.last().map(|last| unpadded(last)) != Some(line);
        separators.into_iter().take_while(|_| is_title && channel::lists_names(title)).map(split).find(fits)
    })
}

/// `CH2` together with what a line such as `Channel 2: ECG` says of it.
fn explained(name: String, lines: &[&str]) -> String {
    let plain = |text: &str| text.to_lowercase().replace("channel", "ch").replace([' ', '_'], "");
    let key = plain(&name);
    let meaning = |line: &&str| {
        let (title, meaning) = unpadded(line).split_once([':', '='])?;
        (channel::is_telling(meaning) && plain(title) == key).then(|| format!("{} {name}", unpadded(meaning)))
    };
    let is_explained = !key.is_empty() && !channel::is_telling(&name);
    lines.iter().take_while(|_| is_explained).find_map(meaning).unwrap_or(name)
}

pub fn is_unit(cell: &str) -> bool {
    let unit = cell.trim_matches(['(', ')', '[', ']', '*']);
    let last_word = unit.rsplit(' ').next().unwrap_or(unit);
    unit.contains(":ss")
        || unit.len() <= 7 && unit.ends_with('V')
        || unit.to_lowercase().ends_with("volts")
        || UNITS.split(' ').any(|known| known.eq_ignore_ascii_case(unit))
        || !channel::is_telling(unit) && (unit.contains('/') || timing::unit_s(last_word).is_some())
}

/// The row of names above the table, joined to a row of units if there is one below it.
pub fn heading_rows(layout: &Layout) -> Option<Vec<String>> {
    let row = |line: &&str| {
        let mut names: Vec<String> = Vec::new();
        for cell in layout.separator.cells(line.trim_start_matches(['#', '%', ' '])).take(4 * layout.columns.len()) {
            match names.last_mut() {
                Some(name) if layout.separator == Separator::Spaces && cell.starts_with(['(', '[']) => *name += cell,
                _ => names.push(cell.to_owned()),
            }
        }
        let fits =
            names.len() >= layout.numeric_width() && names.iter().skip(layout.columns.len()).all(String::is_empty);
        fits.then_some(names)
    };
    // A title that a spreadsheet padded with separators names no columns.
    let names_all = |names: &Vec<String>| !names[layout.numeric_width() - 1].is_empty();
    let is_count =
        |cell: &str| cell.is_empty() || cell.strip_suffix(" samples").is_some_and(|n| n.parse::<u64>().is_ok());
    let above = layout.preamble.iter().rev().skip_while(|line| layout.separator.cells(line).all(is_count));
    let mut rows = above.take(1 + MOST_ROWS_BELOW).map_while(row);

    let (mut names, mut units) = (rows.next()?, Vec::new());
    for higher in rows.take_while(names_all) {
        let is_format = |cell: &String| cell.is_empty() || FORMATS.iter().any(|word| word.eq_ignore_ascii_case(cell));
        let is_told = higher.iter().any(|name| channel::is_telling(name));
        let is_minor = |cell: &String| is_missing(cell) || cell.len() <= 3 || is_told || higher.iter().all(is_format);
        let may_be_unit = |cell: &String| is_unit(cell) || is_minor(cell) && !channel::is_telling(cell);
        if units.is_empty() && names.iter().any(|cell| is_unit(cell)) && names.iter().all(may_be_unit) {
            units = std::mem::replace(&mut names, higher);
        } else if is_told && names.iter().all(is_format) {
            names = higher;
        } else {
            break;
        }
    }
    let units = units.into_iter().chain(std::iter::repeat(String::new()));
    let joined = names.iter().zip(units).map(|(name, unit)| format!("{name} {unit}").trim().to_owned());
    names_all(&names).then(|| joined.collect())
}
