//! Reading files whose sampling rate comes from elsewhere.

use std::collections::BTreeMap;

use super::protocol::ProtocolRow;
use crate::{
    ErrorKind, Result,
    intake::read_group,
    recording::read::{Options, Reading, file_name},
};

/// Files that are read together, each with its path.
pub type FileGroup = Vec<(String, Vec<u8>)>;

/// Gives a rate to files that state none.
#[derive(Default)]
pub struct SamplingRates {
    /// From a protocol.
    by_file_name: BTreeMap<String, f64>,
    /// From the user.
    pub fallback_hz: Option<f64>,
}

impl SamplingRates {
    pub fn adopt(&mut self, rows: &[ProtocolRow]) {
        let stated = |row: &ProtocolRow| Some((file_name(&row.location()).to_owned(), row.rate_hz?));
        self.by_file_name = rows.iter().filter_map(stated).collect();
    }

    /// Calls `each` with every recording in the group, and returns how many files were skipped.
    pub fn read(&self, group: &FileGroup, each: &mut dyn FnMut(&str, Result<Reading>)) -> usize {
        // An archive is read once for each rate that its files need, since one rate is given for a whole reading.
        let mut wanting = BTreeMap::<u64, Vec<String>>::new();
        let skipped = read_group(group, &Options::default(), &mut |name, reading| {
            let unknown = reading.as_ref().is_err_and(|error| error.kind() == ErrorKind::RateUnknown);
            match self.by_file_name.get(file_name(name)).copied().or(self.fallback_hz).filter(|_| unknown) {
                Some(rate_hz) => wanting.entry(rate_hz.to_bits()).or_default().push(name.to_owned()),
                None => each(name, reading),
            }
        });
        for (rate_bits, mut names) in wanting {
            names.sort();
            read_group(
                group,
                &Options { rate_hz: Some(f64::from_bits(rate_bits)), channel: None },
                &mut |name, reading| {
                    if names.binary_search_by(|other| other.as_str().cmp(name)).is_ok() {
                        each(name, reading);
                    }
                },
            );
        }
        skipped
    }
}
