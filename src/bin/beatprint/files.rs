//! Reading data sets from disk.

use std::{fs, io, path::Path};

use beatprint::{__private::recording::read::npy_rows, Error, ErrorKind, Recording, Result};

pub fn failed(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::new(ErrorKind::Storage, error.to_string(), "check the path").about(path.display())
}

/// An array with a recording a row.
pub fn rows(path: &Path, rate_hz: f64) -> Result<Vec<Recording>> {
    let rows = npy_rows(&fs::read(path).map_err(failed(path))?).map_err(|error| error.about(path.display()))?;
    rows.into_iter().map(|samples| Recording::new(samples, rate_hz)).collect()
}
