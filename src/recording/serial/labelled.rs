//! Sketches that label their values, as in `ECG: 512` among `BPM: 72`, or `S512` among `B72`.

use std::mem::take;

use super::line::{Line, SampleForm};
use crate::recording::{
    labels::{LabelledField, fields},
    read::{channel, rates},
};

/// The signal's label is chosen anew if it was not among this many values.
const VALUES_JUDGED: usize = 32;

/// Finds which label is the ECG's, and keeps to it.
#[derive(Debug, Default)]
pub struct Labels {
    chosen: Option<String>,
    /// How often one was chosen, so that no two labels' values are taken as one signal.
    choices: u8,
    /// What came under other labels since the chosen one last did.
    others: Vec<(String, f32)>,
}

impl Labels {
    /// The sample in a line of text, or [`Line::Aside`] if it has only other values.
    pub fn read(&mut self, line: &[u8]) -> Line {
        let text = str::from_utf8(line).unwrap_or_default().trim();
        // A letter amid bare digits is a fault of the line.
        let is_labelled =
            |field: &LabelledField| field.is_marked || !text.starts_with(|first: char| first.is_ascii_digit());
        let mut outcome = Line::Text;
        for field in
            fields(text).filter(|field| !field.label.is_empty() && is_labelled(field) && !text.starts_with('#'))
        {
            let Some(value) = field.number().map(|value| value as f32).filter(|value| !value.is_infinite()) else {
                continue;
            };
            if self.chosen.as_deref() == Some(field.label) {
                self.others.clear();
                return Line::Sample { form: SampleForm::Labelled(self.choices), sequence: None, value };
            }
            outcome = Line::Aside;
            self.others.push((field.label.to_owned(), value));
        }
        if self.others.len() >= VALUES_JUDGED {
            self.choose();
        }
        outcome
    }

    /// Takes one that is named as an ECG, or else one whose values change about as often as any.
    fn choose(&mut self) {
        let seen = take(&mut self.others);
        let values = |label: &str| Vec::from_iter(seen.iter().filter(|(own, _)| own == label).map(|(_, value)| *value));
        let changes = |label: &str| values(label).windows(2).filter(|pair| pair[0] != pair[1]).count();
        let labels = || seen.iter().map(|(label, _)| label.as_str()).filter(|label| may_be_signal(label));
        let most_changes = labels().map(changes).max().unwrap_or(0);
        let is_alone = |label: &str| values(label).len() == seen.len();
        let named = labels().filter(|label| channel::is_ecg(label) && values(label).len() > 2);
        let lively = labels().filter(|label| is_alone(label) || changes(label) > (most_changes / 2).max(1));
        // The least name is the same whichever line came first, so a sketch always gives the same lead.
        if let Some(label) = named.min().or_else(|| lively.min()) {
            self.chosen = Some(label.to_owned());
            self.choices = self.choices.wrapping_add(1);
        }
    }
}

fn may_be_signal(label: &str) -> bool {
    let is_time = rates::names_time(label) && !channel::is_ecg(label);
    !is_time && !channel::is_bookkeeping(label) && !channel::is_other_sensor(label)
}
