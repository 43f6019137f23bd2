//! Many files at once: folders and zip archives, read a recording at a time.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
};

use super::{
    Judge, Options, Reading,
    archive::{Archive, is_data_set},
    names::{self, file_name, is_header, split_extension},
    plan::{SortedDrop, folder_of, record_names, sort_drop},
    read, unknown_format, unreadable, wfdb,
};
use crate::{ErrorKind, Result};

type Each<'a> = dyn FnMut(&str, Result<Reading>) + 'a;

/// Reads one group of a [`SortedDrop`] and calls `each` with every recording's path and outcome.
/// Returns how many of its files, or of those inside an archive, were skipped.
pub fn read_group(files: &[(String, Vec<u8>)], options: &Options, judge: Judge, each: &mut Each) -> usize {
    if let [(path, bytes)] = files
        && is_data_set(path, bytes)
    {
        return read_data_set(path, bytes, options, judge, each).unwrap_or_else(|error| {
            each(path, Err(error.about(path)));
            0
        });
    }
    let paths = files.iter().map(|(path, _)| path.clone()).collect();
    let group: Vec<usize> = (0..files.len()).collect();
    LoadableFiles::new(paths, &mut |index| Ok((&files[index].1).into()), false).read_group(&group, options, judge, each)
}

fn read_data_set(path: &str, bytes: &[u8], options: &Options, judge: Judge, each: &mut Each) -> Result<usize> {
    let mut archive = Archive::open(bytes)?;
    let names: Vec<String> = archive.names().map(str::to_owned).collect();
    let SortedDrop { groups, mut skipped } = sort_drop(&names)?;
    let mut load = |index| archive.load(index).map(Cow::Owned);
    let mut files = LoadableFiles::new(names.iter().map(|name| format!("{path}/{name}")).collect(), &mut load, true);
    for group in groups {
        skipped += files.read_group(&group, options, judge, each);
    }
    if skipped == names.len() {
        return Err(unreadable("the archive holds no recording", "check that it is the data set"));
    }
    Ok(skipped)
}

/// Files that can be loaded by their position, and find each other by name.
struct LoadableFiles<'a, 'l> {
    paths: Vec<String>,
    positions: HashMap<String, usize>,
    load: &'l mut dyn FnMut(usize) -> Result<Cow<'a, [u8]>>,
    /// Nobody chose an archive's files one by one, so one that is no recording is no mistake.
    in_archive: bool,
}

impl<'a, 'l> LoadableFiles<'a, 'l> {
    fn new(paths: Vec<String>, load: &'l mut dyn FnMut(usize) -> Result<Cow<'a, [u8]>>, in_archive: bool) -> Self {
        Self { positions: paths.iter().map(|path| path.to_lowercase()).zip(0..).collect(), paths, load, in_archive }
    }

    fn read_group(&mut self, group: &[usize], options: &Options, judge: Judge, each: &mut Each) -> usize {
        let (headers, others): (Vec<usize>, Vec<usize>) = group.iter().partition(|&&at| is_header(&self.paths[at]));
        let (mut signals, mut records, mut skipped) = (HashSet::new(), HashSet::new(), 0);
        for index in headers.into_iter().chain(others) {
            let path = self.paths[index].clone();
            if signals.contains(&file_name(&path).to_lowercase()) || names::is_description(&path) {
                continue;
            }
            let is_companion = !is_header(&path) && record_names(&path).any(|name| records.contains(name));
            // Annotations may have any extension.
            if is_companion && !names::stands_alone(&path) && !names::is_usual_signal(&path) {
                skipped += 1;
                continue;
            }
            let outcome = (self.load)(index).map_err(|error| error.about(&path)).and_then(|bytes| {
                if is_header(&path) {
                    signals.extend(wfdb::signal_files(&path, &bytes).iter().map(|name| name.to_lowercase()));
                    records.insert(split_extension(&path).0.to_owned());
                }
                self.read(&path, &bytes, options, judge)
            });
            match outcome.transpose() {
                Some(Err(error)) if is_companion && error.kind() != ErrorKind::RateUnknown => skipped += 1,
                Some(Err(error))
                    if self.in_archive && names::is_document(&path) && error.kind() == ErrorKind::Unreadable =>
                {
                    skipped += 1
                }
                Some(outcome) => each(&path, outcome),
                None if is_companion
                    || names::is_document(&path)
                    || self.in_archive && !names::is_binary_recording(&path) =>
                {
                    skipped += 1
                }
                None => each(&path, Err(unknown_format(&path))),
            }
        }
        skipped
    }

    fn read(&mut self, path: &str, bytes: &[u8], options: &Options, judge: Judge) -> Result<Option<Reading>> {
        if is_data_set(path, bytes) {
            return Err(unreadable("it is an archive inside an archive", "unpack the outer one").about(path));
        }
        // A rate given for a whole drop is for the files whose rate is unknown, which an LBDS file's is not.
        let options = Options { rate_hz: names::rate_hz(path).or(options.rate_hz), ..options.clone() };
        let position = |name: &str| self.positions.get(&format!("{}{name}", folder_of(path)).to_lowercase());
        read(path, bytes, &options, judge, &mut |name| position(name).map(|&index| (self.load)(index)).transpose())
    }
}

/// The recording in an archive that must hold just one.
#[cfg(not(target_arch = "wasm32"))]
pub fn only_recording(path: &str, bytes: &[u8], options: &Options, judge: Judge) -> Result<Reading> {
    let (mut count, mut last) = (0, Err(unknown_format(path)));
    read_data_set(path, bytes, options, judge, &mut |_, outcome| (count, last) = (count + 1, outcome))
        .map_err(|error| error.about(path))?;
    if count > 1 {
        return Err(unreadable(format!("the archive holds {count} recordings"), "unpack it and name one").about(path));
    }
    last
}
