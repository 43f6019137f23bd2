//! A report as Markdown, CSV or JSON.

use std::fmt;

use super::{Cell, Report, Table};

/// Keeps a spreadsheet from running a name as a formula.
pub fn spreadsheet_text(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text.to_owned() }
}

impl Report {
    /// Everything, with the seeds and settings that repeat it.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// One figure a line, and then one mistake a line.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut csv = csv::Writer::from_writer(Vec::new());
        let mut write = |words: [&str; 3], cell: &Cell| {
            let value = cell.value.map_or_else(|| spreadsheet_text(&cell.text), |value| value.to_string());
            let interval = cell.interval.map(|interval| interval.map(|end| end.to_string())).unwrap_or_default();
            csv.write_record(words.map(spreadsheet_text).into_iter().chain([value]).chain(interval)).ok();
        };
        for table in &self.findings.tables {
            for row in &table.rows {
                let filled = table.columns[1..].iter().zip(&row.cells).filter(|(_, cell)| !cell.text.is_empty());
                filled.for_each(|(column, cell)| write([&table.title, &row.name, column], cell));
            }
        }
        for mistake in &self.findings.mistakes {
            write(["Mistakes", &mistake.record, &mistake.person], &Cell::word(&mistake.outcome));
        }
        [b"table,row,column,value,low,high\n".to_vec(), csv.into_inner().unwrap_or_default()].concat()
    }

    /// What the experiment was run on, with this word for recordings.
    pub(super) fn data_and_split(&self, recordings: &str) -> String {
        let (data, plan) = (&self.data, &self.plan);
        let simulated = if data.simulated { "simulated " } else { "" };
        format!(
            "{} {recordings} of {} {simulated}people. Split: {}, seed {}; {} enrolled and {} probes.",
            data.records, data.people, plan.split, plan.seed, data.enrolments, data.probes
        )
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# {}\n\n{} Chain: {}.", self.experiment, self.data_and_split("records"), self.settings)?;
        self.findings.tables.iter().try_for_each(|table| write!(f, "\n{table}"))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |cell: &Cell| {
            cell.interval_text().map_or(cell.text.clone(), |interval| format!("{} {interval}", cell.text))
        };
        let body =
            self.rows.iter().map(|row| [row.name.clone()].into_iter().chain(row.cells.iter().map(shown)).collect());
        let mut lines: Vec<Vec<String>> = [self.columns.clone()].into_iter().chain(body).collect();
        let widest =
            |column: usize| lines.iter().filter_map(|line| line.get(column)).map(|text| text.chars().count()).max();
        let widths: Vec<usize> = (0..self.columns.len()).filter_map(widest).collect();
        lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());

        writeln!(f, "## {}\n", self.title)?;
        for line in lines {
            line.iter().zip(&widths).try_for_each(|(text, &width)| write!(f, "| {text:width$} "))?;
            writeln!(f, "|")?;
        }
        if self.note.is_empty() { Ok(()) } else { writeln!(f, "\n{}", self.note) }
    }
}
