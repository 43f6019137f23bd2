//! Finding a protocol's table in whatever a spreadsheet saved.

use csv::StringRecord;

use super::malformed;
use crate::{
    Result,
    recording::read::{text, workbook},
};

const DELIMITERS: &[u8] = b",;\t|";
/// The row of column names may have this many titles and notes above it.
const MOST_ROWS_ABOVE: usize = 50;
const REQUIRED: [&str; 3] = ["path", "subject", "role"];
const OPTIONAL: [&str; 2] = ["rate", "date"];

/// A row's cells without their padding; those of a column that is left out are empty.
pub struct RowCells {
    pub line: u64,
    pub path: String,
    pub subject: String,
    pub role: String,
    pub rate: String,
    pub date: String,
}

pub struct ProtocolTable {
    pub rows: Vec<RowCells>,
    /// The code page that was guessed, if the file is not Unicode.
    pub guess: Option<&'static str>,
}

impl ProtocolTable {
    pub fn read(file: &[u8]) -> Result<Self> {
        let not_text = || malformed("the protocol is neither text nor a workbook", "save it as CSV or .xlsx");
        let (texts, guess) = match workbook::sheets(file)? {
            Some(sheets) => (sheets.into_iter().map(|sheet| sheet.text).collect(), None),
            None => {
                text::decode(file).map(|decoded| (vec![decoded.text.into()], decoded.guess)).ok_or_else(not_text)?
            }
        };
        let mut fewest_missing = REQUIRED.to_vec();
        for (text, &delimiter) in texts.iter().flat_map(|text| DELIMITERS.iter().map(move |mark| (text, mark))) {
            // After a space, a quote would not be taken for one.
            let mark = char::from(delimiter);
            let text =
                text.replace("\r\n", "\n").replace('\r', "\n").replace(&format!("{mark} \""), &format!("{mark}\""));
            let mut records = records(&text, delimiter);
            while let Some(header) = records.next().filter(|record| line(record) <= MOST_ROWS_ABOVE as u64) {
                let missing: Vec<_> = REQUIRED.into_iter().filter(|name| position(&header, name).is_none()).collect();
                if missing.is_empty() {
                    return Ok(Self { rows: rows(&header, records)?, guess });
                } else if missing.len() < fewest_missing.len() {
                    fewest_missing = missing;
                }
            }
        }
        let cause = format!("the protocol has no column \"{}\"", fewest_missing[0]);
        Err(malformed(cause, "start it with the line path,subject,role,rate,date"))
    }
}

/// Whether a file has a protocol's column names, and so is no recording.
pub fn is_protocol(file: &[u8]) -> bool {
    const START_BYTES: usize = 2048;
    let has_names = |text: &str| {
        let start = &text[..text.floor_char_boundary(START_BYTES)];
        let is_header = |record: StringRecord| REQUIRED.iter().all(|name| position(&record, name).is_some());
        start.to_lowercase().contains("subject") && DELIMITERS.iter().any(|&mark| records(start, mark).any(is_header))
    };
    match workbook::sheets(file) {
        Ok(Some(sheets)) => sheets.iter().any(|sheet| has_names(&sheet.text)),
        _ => text::decode(&file[..file.len().min(START_BYTES)]).is_some_and(|start| has_names(&start.text)),
    }
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    // Text in memory can fail neither to be read nor to be UTF-8.
    let records = builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    records.into_records().map_while(Result::ok).map(|mut record| {
        // The reader places a record where the empty lines above it begin.
        if let Some(mut place) = record.position().cloned() {
            let empty = text.bytes().skip(place.byte() as usize).take_while(|&byte| byte == b'\n').count();
            place.set_line(place.line() + empty as u64);
            record.set_position(Some(place));
        }
        record
    })
}

fn line(record: &StringRecord) -> u64 {
    record.position().map_or(0, csv::Position::line)
}

fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|letter: char| {
        letter.is_whitespace() || "\u{feff}\u{200b}\u{200e}\u{200f}\0\x1a".contains(letter)
    })
}

/// A unit may follow a column's name, as in `Rate (Hz)`.
fn is_titled(cell: &str, name: &str) -> bool {
    let title = trimmed(cell.split(['(', '[']).next().unwrap_or(cell)).trim_matches(['#', '"', '\'', ' ']);
    title.eq_ignore_ascii_case(name) || name == "rate" && title.eq_ignore_ascii_case("rate_hz")
}

fn position(header: &StringRecord, name: &str) -> Option<usize> {
    header.iter().position(|title| is_titled(title, name))
}

fn rows(header: &StringRecord, records: impl Iterator<Item = StringRecord>) -> Result<Vec<RowCells>> {
    let [path, subject, role] = REQUIRED.map(|name| position(header, name));
    let [rate, date] = OPTIONAL.map(|name| position(header, name));
    let mut rows = Vec::new();
    for record in records {
        let cell = |column: Option<usize>| trimmed(column.and_then(|at| record.get(at)).unwrap_or_default()).to_owned();
        let plain = |column| text::simplified(cell(column).replace(['\u{a0}', '\u{202f}'], " ").into()).into_owned();
        let cells = RowCells {
            line: line(&record),
            path: cell(path),
            subject: cell(subject).replace(['\u{a0}', '\u{202f}'], " "),
            role: plain(role),
            rate: plain(rate),
            date: plain(date),
        };
        if cells.path.contains('\n') || cells.subject.contains('\n') && cells.role.is_empty() {
            return Err(
                malformed("a quote is not closed", "close it, or remove it").about(format_args!("line {}", cells.line))
            );
        }
        let is_remark = cells.role.is_empty() && record.get(0).is_some_and(|first| trimmed(first).starts_with('#'));
        let is_blank = [&cells.path, &cells.subject, &cells.role].iter().all(|cell| cell.is_empty());
        // Protocols that were joined end to end repeat their column names.
        if !(is_remark || is_titled(&cells.role, "role") || is_blank) {
            rows.push(cells);
        }
    }
    Ok(rows)
}
