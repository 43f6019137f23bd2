//! Devices whose tables need more than the plain reader knows, a file each.

mod biopac;
mod heartprint;
mod opensignals;
pub mod watch;

use super::{column::ColumnRole, headings, layout::Layout};

#[derive(Clone, Copy)]
pub enum ExportingDevice {
    AppleWatch { rate_hz: f64 },
    Biopac { channels: usize },
    Heartprint,
    OpenSignals,
    Plain,
}

impl ExportingDevice {
    pub fn of(text: &str, layout: &Layout) -> Self {
        let above = &layout.preamble;
        if let Some(rate_hz) = watch::rate_hz(above) {
            Self::AppleWatch { rate_hz }
        } else if opensignals::headings(above).is_some() {
            Self::OpenSignals
        } else if let Some(channels) = biopac::channel_count(above) {
            Self::Biopac { channels }
        } else if layout.numeric_width() == 1 && heartprint::has_trailer(text) {
            Self::Heartprint
        } else {
            Self::Plain
        }
    }

    pub fn rate_hz(self, layout: &Layout) -> Option<f64> {
        match self {
            Self::AppleWatch { rate_hz } => Some(rate_hz),
            Self::OpenSignals => opensignals::rate_hz(&layout.preamble),
            _ => None,
        }
    }

    /// Each column's name: empty if it has none, and `None` if it is known to be no signal.
    pub fn headings(self, layout: &Layout) -> Vec<Option<String>> {
        let own = match self {
            Self::AppleWatch { .. } => {
                let first = layout.columns.iter().position(|column| column.role != ColumnRole::Text);
                Some((0..layout.columns.len()).map(|at| (Some(at) == first).then(|| "Lead I".to_owned())).collect())
            }
            Self::OpenSignals => {
                opensignals::headings(&layout.preamble).filter(|all| all.len() >= layout.numeric_width())
            }
            Self::Biopac { channels } => {
                biopac::headings(layout, channels).map(|all| all.into_iter().map(Some).collect())
            }
            Self::Heartprint | Self::Plain => None,
        };
        own.unwrap_or_else(|| headings::headings(layout).into_iter().map(Some).collect())
    }

    /// Drops what is no sample from a column that has no times.
    pub fn trim(self, layout: &Layout, values: &mut Vec<f64>) {
        let starts_with_count = match (self, &values[..]) {
            (Self::Heartprint, _) => return heartprint::drop_trailer(values),
            (_, [first, samples @ ..]) if *first == samples.len() as f64 => !layout.preamble.is_empty(),
            (Self::Biopac { .. }, values) => biopac::starts_with_count(values),
            _ => false,
        };
        values.drain(..usize::from(starts_with_count));
    }
}
