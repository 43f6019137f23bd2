//! A protocol on disk, which knows where its recordings are.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::{Parsed, ProtocolRow, parse};
use crate::{
    Error, ErrorKind, Recording, Result, intake,
    recording::read::{self, Options, Reading},
};

pub struct Protocol {
    pub rows: Vec<ProtocolRow>,
    folder: PathBuf,
    assumptions: Vec<String>,
    /// What was said of each file as it was read.
    remarks: Mutex<BTreeMap<String, Vec<String>>>,
}

impl Protocol {
    pub fn open(path: &Path) -> Result<Self> {
        std::fs::metadata(path).map_err(|error| {
            let cause = format!("the protocol could not be read ({error})");
            Error::new(ErrorKind::Unreadable, cause, "check its path").about(path.display())
        })?;
        let Parsed { rows, assumptions } = parse(&read::load(path)?).map_err(|error| error.about(path.display()))?;
        Ok(Self { rows, folder: path.parent().unwrap_or(path).to_owned(), assumptions, remarks: Mutex::default() })
    }

    /// Where a row's file is.
    pub fn locate(&self, row: &ProtocolRow) -> PathBuf {
        self.folder.join(row.location())
    }

    pub fn reading(&self, row: &ProtocolRow) -> Result<Reading> {
        let reading = intake::open(&self.locate(row), &Options { rate_hz: row.rate_hz, channel: None })?;
        self.remarks().insert(row.path.clone(), reading.remarks());
        Ok(reading)
    }

    pub fn recording(&self, row: &ProtocolRow) -> Result<Recording> {
        Ok(self.reading(row)?.recording)
    }

    /// What was chosen for the user so far: how the protocol was understood, and each file read.
    pub fn notes(&self) -> Vec<String> {
        let remarks = self.remarks();
        let remarks = remarks.iter().flat_map(|(path, own)| own.iter().map(|remark| (path.as_str(), remark.as_str())));
        self.assumptions.iter().cloned().chain(intake::gathered(remarks)).collect()
    }

    fn remarks(&self) -> MutexGuard<'_, BTreeMap<String, Vec<String>>> {
        self.remarks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
