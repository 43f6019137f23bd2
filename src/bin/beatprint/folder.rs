//! A data set's folder, a batch of files at a time.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use beatprint::{
    __private::{
        lab::{
            dataset::{DataSet, Record},
            rates::FileGroup,
        },
        recording::read,
    },
    Error, ErrorKind, Result,
};

/// Files held in memory at once.
pub const BATCH: usize = 64;

pub struct Folder {
    /// Each file's name in the data set, which starts with the folder's own, and its path.
    files: Vec<(String, PathBuf)>,
    /// The files that are read together.
    groups: Vec<Vec<usize>>,
    skipped: usize,
}

impl Folder {
    pub fn open(root: &Path) -> Result<Self> {
        let mut files = Vec::new();
        let whole = root.canonicalize().map_err(|error| unread(root, &error))?;
        let name = whole.file_name().unwrap_or_default().to_string_lossy();
        // Hidden folders are skipped, but not the one that was asked for.
        list(root, name.trim_start_matches('.').to_owned(), 0, &mut files)?;
        files.sort();
        let sorted = read::sort_drop(&files.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>())?;
        Ok(Self { files, groups: sorted.groups, skipped: sorted.skipped })
    }

    /// Each group's first name, and its files.
    pub fn groups(&self) -> impl Iterator<Item = (&str, Result<FileGroup>)> {
        let load = |&index: &usize| {
            let (name, path) = &self.files[index];
            read::check_size(name, fs::metadata(path).map_err(|error| unread(path, &error))?.len())?;
            Ok((name.clone(), fs::read(path).map_err(|error| unread(path, &error))?))
        };
        self.groups.iter().map(move |group| (self.files[group[0]].0.as_str(), group.iter().map(load).collect()))
    }

    /// `None` for a file inside an archive.
    pub fn path_of(&self, name: &str) -> Option<&Path> {
        self.files.binary_search_by(|(other, _)| other.as_str().cmp(name)).ok().map(|at| self.files[at].1.as_path())
    }
}

pub fn read_folder(root: &Path, data: &mut DataSet) -> Result<()> {
    let (folder, mut batch) = (Folder::open(root)?, Vec::new());
    data.skipped = folder.skipped;
    for (name, group) in folder.groups() {
        match group {
            Ok(group) => batch.push(group),
            Err(error) => data.add(Record::new(name, Err(error))),
        }
        if batch.len() == BATCH {
            data.read(&std::mem::take(&mut batch));
        }
    }
    data.read(&batch);
    Ok(())
}

/// Adds each file at or below `path` with its name in the data set.
fn list(path: &Path, name: String, depth: usize, files: &mut Vec<(String, PathBuf)>) -> Result<()> {
    // Links may form a loop.
    const DEEPEST: usize = 8;
    if !path.is_dir() {
        files.push((name, path.to_owned()));
    } else if depth < DEEPEST {
        for entry in fs::read_dir(path).map_err(|error| unread(path, &error))? {
            let entry = entry.map_err(|error| unread(path, &error))?;
            list(&entry.path(), format!("{name}/{}", entry.file_name().to_string_lossy()), depth + 1, files)?;
        }
    }
    Ok(())
}

fn unread(path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::Unreadable, format!("it cannot be read ({error})"), "check the path").about(path.display())
}
