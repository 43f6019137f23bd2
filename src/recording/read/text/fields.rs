//! Which columns are the signals, the time and the sequence number, by their roles and names together.

use super::{
    column::{Column, ColumnRole},
    layout::Layout,
};
use crate::recording::read::{channel, rates, timing};
use crate::recording::{MAX_RATE_HZ, MIN_RATE_HZ};

/// A column that changes less often in the sample, like a count of beats, is a time only if its name says so.
const FEWEST_TICKS: usize = 24;

pub struct Fields<'a> {
    columns: &'a [Column<'a>],
    /// Empty where a column has no name, and `None` where it is known to be no signal.
    names: Vec<Option<String>>,
}

impl<'a> Fields<'a> {
    pub fn of(layout: &'a Layout, mut names: Vec<Option<String>>) -> Self {
        names.resize(layout.columns.len(), Some(String::new()));
        Self { columns: &layout.columns, names }
    }

    /// The position and name of each column that could be the ECG.
    pub fn signals(&self) -> Vec<(usize, String)> {
        let any_varies = self.columns.iter().any(|column| column.role == ColumnRole::Signal);
        let offered = self.columns.iter().zip(&self.names).enumerate().filter_map(|(index, (column, name))| {
            let name = name.as_ref().filter(|name| !channel::is_bookkeeping(name))?;
            // A flat or empty ECG is still the ECG: the quality gate says what is wrong with it.
            let is_offered = match column.role {
                ColumnRole::Signal => true,
                ColumnRole::Level => !any_varies || channel::is_ecg(name),
                ColumnRole::Text => column.is_empty && channel::is_ecg(name),
                ColumnRole::Clock | ColumnRole::Time | ColumnRole::Counter => false,
            };
            is_offered.then_some((index, name))
        });
        let named = |(at, (index, name)): (usize, (usize, &String))| {
            (index, if name.is_empty() { channel::numbered(at) } else { name.clone() })
        };
        offered.enumerate().map(named).collect()
    }

    pub fn counter(&self) -> Option<usize> {
        self.columns.iter().position(|column| column.role == ColumnRole::Counter)
    }

    /// The best time: a sensor's own is better than a logger's, and either is better than row numbers.
    pub fn time(&self) -> Option<usize> {
        let name = |index: usize| self.names[index].as_deref().unwrap_or_default();
        let is_time = |&index: &usize| {
            let (column, name) = (&self.columns[index], name(index));
            // Skin conductance creeps one way, and is in µS.
            let has_unit = self.unit_s(index).is_some() && !channel::is_other_sensor(name);
            let is_named = has_unit || channel::is_bookkeeping(name);
            let is_likely = (column.changes >= FEWEST_TICKS || column.is_sparse && !column.counts)
                && !channel::is_sensor(name)
                && !rates::names_rate(name);
            match column.role {
                ColumnRole::Time | ColumnRole::Clock => column.changes > 0 && (is_named || is_likely),
                // So many rows are out of order that only the name shows what it is.
                ColumnRole::Signal => column.is_distinct && channel::is_time(name),
                _ => false,
            }
        };
        (0..self.columns.len()).filter(is_time).max_by_key(|&index| {
            let (column, has_unit) = (&self.columns[index], self.unit_s(index).is_some());
            let fineness = if column.is_sparse { 0 } else { column.changes / FEWEST_TICKS };
            let is_own = channel::is_sensors_clock(name(index));
            (!column.counts || has_unit, is_own, fineness, column.role == ColumnRole::Time, has_unit)
        })
    }

    /// The rate, where a column repeats it in every row.
    pub fn rate_hz(&self) -> Option<f64> {
        let named =
            self.columns.iter().zip(&self.names).filter(|(_, name)| name.as_deref().is_some_and(rates::names_rate));
        named.filter_map(|(column, _)| column.constant).find(|rate_hz| (MIN_RATE_HZ..=MAX_RATE_HZ).contains(rate_hz))
    }

    pub fn axis(&self, index: usize) -> timing::TimeAxis {
        timing::TimeAxis {
            unit_s: self.unit_s(index),
            is_named: self.names[index].as_deref().is_some_and(rates::names_time),
        }
    }

    fn unit_s(&self, index: usize) -> Option<f64> {
        match &self.columns[index] {
            column if column.role == ColumnRole::Clock => Some(1.0),
            column => timing::unit_s(column.unit).or_else(|| timing::unit_s(self.names[index].as_ref()?)),
        }
    }
}
