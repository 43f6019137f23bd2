//! Findings in the words that the rest of the app uses: FMR, stranger and owner.
//!
//! Reports themselves keep the dissertation's FAR, impostor and genuine, since programs read their exports.

use super::{Chart, Drawing, Findings, Report, Table};
use crate::lab::catalogue::Experiment;

/// Whole labels of columns, axes and histograms.
const LABELS: [(&str, &str); 10] = [
    ("1:N, strangers let in (%)", "Identifying: strangers let in (%)"),
    ("1:N, enrolled named rightly (%)", "Identifying: members named rightly (%)"),
    ("1:N, enrolled named wrongly (%)", "Identifying: members named wrongly (%)"),
    ("1:1, strangers' FAR (%)", "Verifying: FMR (%)"),
    ("1:1, FRR (%)", "Verifying: FRR (%)"),
    ("False accepts (%)", "FMR (%)"),
    ("False rejects (%)", "FRR (%)"),
    ("Genuine accepts (%)", "Owners accepted (%)"),
    ("Genuine", "Owners"),
    ("Impostor", "Strangers"),
];

/// Parts of notes and summaries.
const PHRASES: [(&str, &str); 5] = [
    (
        "In brackets: 95% intervals. FAR and FRR are for 1:1 attempts, accepted on a majority of the beats.",
        "FMR is the share of strangers' attempts that are accepted, and FRR the share of owners' that are refused. \
         Both are for verifying, accepted on a majority of the beats, with each person a stranger to every other.",
    ),
    ("a stranger's once and genuine twice", "a stranger's once and an owner's twice"),
    (
        "so most do worse.",
        "so most do worse. If no stranger got in, that chance is the highest that so few tries leave possible: a \
         small data set gives a high one.",
    ),
    ("Genuine scores:", "Owners' scores:"),
    ("Impostor scores:", "Strangers' scores:"),
];

/// The one table whose row "FAR (%)" is not the dissertation's own rate, set beside its figure.
const METRICS_TABLE: &str = "Metrics";

impl Report {
    /// What was run on what, for the screen.
    pub fn conditions_in_app_terms(&self) -> String {
        let data = self.data_and_split("recordings");
        // The door always uses the template engine, which has nothing to set.
        if self.experiment == Experiment::Door { data } else { format!("{data} Chain: {}.", self.settings) }
    }
}

impl Findings {
    /// For the screen.
    #[must_use]
    pub fn in_app_terms(mut self) -> Self {
        self.tables.iter_mut().for_each(reword_table);
        self.charts.iter_mut().for_each(reword_chart);
        self
    }
}

fn reword_table(table: &mut Table) {
    table.columns.iter_mut().for_each(relabel);
    rephrase(&mut table.note);
    if table.title == METRICS_TABLE
        && let Some(row) = table.rows.iter_mut().find(|row| row.name == "FAR (%)")
    {
        row.name = "FMR (%)".to_owned();
    }
}

/// A heat map's rows and columns may be people's names, and stay as they are.
fn reword_chart(chart: &mut Chart) {
    relabel(&mut chart.x_label);
    relabel(&mut chart.y_label);
    if let Drawing::Histogram(all_series) = &mut chart.drawing {
        rephrase(&mut chart.summary);
        for series in all_series {
            relabel(&mut series.name);
        }
    }
}

fn relabel(label: &mut String) {
    if let Some((_, shown)) = LABELS.iter().find(|(exported, _)| *exported == label.as_str()) {
        (*shown).clone_into(label);
    }
}

fn rephrase(text: &mut String) {
    for (exported, shown) in PHRASES {
        *text = text.replace(exported, shown);
    }
}
