//! PTB-XL, the clinical data set.

use std::{
    collections::{BTreeMap, btree_map::Entry},
    fs,
    ops::RangeInclusive,
    path::Path,
};

use beatprint::{Error, ErrorKind, Recording, Result};
use serde::Deserialize;

use crate::files::{failed, rows};

const RATE_HZ: f64 = 100.0;
/// PTB-XL keeps each person in one of its folds.
pub const TRAINING_FOLDS: RangeInclusive<u8> = 1..=6;
pub const CALIBRATION_FOLD: u8 = 7;

/// A name, and which records belong.
pub type ClinicalGroup = (&'static str, fn(&Clinical) -> bool);

/// The groups that the model is calibrated and reported on.
pub const LABELLED_GROUPS: [ClinicalGroup; 11] = [
    ("labelled normal", |record| record.is_labelled(&["NORM"])),
    ("women", |record| record.about.sex == "F"),
    ("men", |record| record.about.sex == "M"),
    ("under 40", |record| record.about.age.is_some_and(|age| age < 40.0)),
    ("40 to 59", |record| record.about.age.is_some_and(|age| (40.0..60.0).contains(&age))),
    ("60 to 74", |record| record.about.age.is_some_and(|age| (60.0..75.0).contains(&age))),
    ("75 and over", |record| record.about.age.is_some_and(|age| age >= 75.0)),
    ("fibrillation or flutter", |record| record.is_labelled(&["AFIB", "AFLT"])),
    ("extra beats", |record| record.is_labelled(&["PVC", "PAC", "BIGU", "TRIGU"])),
    ("left bundle-branch block", |record| record.is_labelled(&["CLBBB"])),
    ("right bundle-branch block", |record| record.is_labelled(&["CRBBB"])),
];

/// A line of PTB-XL's `index.csv`.
#[derive(Deserialize)]
pub struct About {
    shard: usize,
    row: usize,
    pub subject: String,
    /// Year first, so that it sorts.
    pub date: String,
    pub age: Option<f32>,
    pub sex: String,
    pub fold: u8,
    /// The cardiologists', between spaces.
    pub labels: String,
}

/// A record of PTB-XL.
pub struct Clinical {
    /// Its place among those that were read.
    pub number: u64,
    pub about: About,
    /// I and II.
    pub leads: [Recording; 2],
}

impl Clinical {
    pub fn is_labelled(&self, any_of: &[&str]) -> bool {
        self.about.labels.split(' ').any(|label| any_of.contains(&label))
    }
}

/// The records of each person in the folds that are `wanted`, the earliest first. A folder beside this one whose
/// name ends in `-more` is read with it.
pub fn patients(folder: &Path, wanted: impl Fn(u8) -> bool) -> Result<Vec<Vec<Clinical>>> {
    let more = folder.with_file_name(format!("{}-more", folder.file_name().unwrap_or_default().display()));
    let mut records = read(folder, &wanted)?;
    if more.is_dir() {
        records.extend(read(&more, &wanted)?);
    }
    let mut people: BTreeMap<String, Vec<Clinical>> = BTreeMap::new();
    for ((about, leads), number) in records.into_iter().zip(0..) {
        people.entry(about.subject.clone()).or_default().push(Clinical { number, about, leads });
    }
    people.values_mut().for_each(|records| records.sort_by(|a, b| a.about.date.cmp(&b.about.date)));
    Ok(people.into_values().collect())
}

fn read(folder: &Path, wanted: &impl Fn(u8) -> bool) -> Result<Vec<(About, [Recording; 2])>> {
    let index = folder.join("index.csv");
    let malformed = |cause: String| {
        Error::new(ErrorKind::Unreadable, cause, "make the folder again with `beatprint prepare`")
            .about(index.display())
    };
    let mut shards: BTreeMap<usize, [Vec<Recording>; 2]> = BTreeMap::new();
    let mut records = Vec::new();
    for line in csv::Reader::from_reader(fs::File::open(&index).map_err(failed(&index))?).deserialize() {
        let about: About = line.map_err(|error| malformed(error.to_string()))?;
        if !wanted(about.fold) {
            continue;
        }
        let lead = |name: &str| rows(&folder.join(format!("{name}-{}.npy", about.shard)), RATE_HZ);
        let shard = match shards.entry(about.shard) {
            Entry::Occupied(read) => read.into_mut(),
            Entry::Vacant(unread) => unread.insert([lead("I")?, lead("II")?]),
        };
        let [Some(one), Some(two)] = shard.each_ref().map(|lead| lead.get(about.row).cloned()) else {
            return Err(malformed(format!("shard {} has no row {}", about.shard, about.row)));
        };
        records.push((about, [one, two]));
    }
    Ok(records)
}
