//! The public data sets that the model is trained, calibrated and reported on.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use beatprint::{
    __private::{
        engine::template::train::{Corpus, Stranger, Subject, SurveyRecordings, TrainingRecording},
        parallel,
        random::Random,
    },
    Recording, Result,
};

use crate::{
    clinic::{CALIBRATION_FOLD, Clinical, LABELLED_GROUPS, TRAINING_FOLDS, patients},
    files::{failed, rows},
};

const HEARTPRINT_RATE_HZ: f64 = 250.0;
const CINC_RATE_HZ: f64 = 300.0;
/// A pacemaker's beat and flutter waves say little of the person.
const NOT_TRAINED_ON: [&str; 2] = ["PACE", "AFLT"];
/// Fast hearts and bundle-branch blocks.
const UNUSUAL: [&str; 6] = ["STACH", "SVTAC", "PSVT", "CLBBB", "ILBBB", "CRBBB"];
/// One patient in so many shows the gauge of blur their lead II as well.
const LEAD_TWO_EVERY: usize = 2;

pub fn load(data: &Path) -> Result<Corpus> {
    let patients = patients(&data.join("ptbxl"), |fold| TRAINING_FOLDS.contains(&fold) || fold == CALIBRATION_FOLD)?;
    let (strangers, patients): (Vec<_>, Vec<_>) =
        patients.into_iter().partition(|records| records[0].about.fold == CALIBRATION_FOLD);
    let patient = |records: &Vec<Clinical>| {
        let usable_beats = |record: &Clinical| {
            let usable = !record.is_labelled(&NOT_TRAINED_ON);
            usable.then(|| TrainingRecording::of_two_leads(&record.leads[0], &record.leads[1]))?
        };
        let days = records.chunk_by(|a, b| a.about.date == b.about.date);
        let mut person =
            Subject::new(&records[0].about.subject, days.map(|day| day.iter().filter_map(usable_beats).collect()))?;
        person.is_unusual = records[0].is_labelled(&UNUSUAL);
        Some(person)
    };
    let stranger = |records: &Vec<Clinical>| {
        let groups = |record: &Clinical| {
            LABELLED_GROUPS.iter().filter(|(_, belongs)| belongs(record)).map(|(name, _)| *name).collect()
        };
        let recordings = records.iter().map(|record| (&record.leads[0], groups(record)));
        Stranger::new(recordings, &mut Random::new(records[0].number))
    };
    let (people, people_as_strangers, fingers) = people(&data.join("heartprint"))?.into_iter().collect();
    let hand_held = hand_held(&data.join("cinc2017"))?;
    // The quality gate leaves out the noisy ones.
    let singles = parallel::map(&hand_held, TrainingRecording::new).into_iter().flatten().collect();
    let lead_one = patients.iter().map(|records| records[0].leads[0].clone());
    let lead_two = patients.iter().step_by(LEAD_TWO_EVERY).map(|records| records[0].leads[1].clone());
    let others = hand_held.into_iter().chain(lead_one).chain(lead_two).collect();
    Ok(Corpus {
        people,
        people_as_strangers,
        patients: parallel::map(&patients, patient).into_iter().flatten().collect(),
        singles,
        strangers: parallel::map(&strangers, stranger),
        labelled_groups: LABELLED_GROUPS.map(|(name, _)| name).to_vec(),
        recordings: SurveyRecordings { fingers, others },
    })
}

/// The names and paths in a folder, sorted so that training does not depend on the file system.
fn entries(folder: &Path) -> Result<BTreeMap<String, PathBuf>> {
    let named = |entry: fs::DirEntry| (entry.file_name().to_string_lossy().into_owned(), entry.path());
    fs::read_dir(folder).and_then(|entries| entries.map(|entry| entry.map(named)).collect()).map_err(failed(folder))
}

/// A folder a person, whose files are named after their visit: `S1_…`, `S2_…`.
fn people(folder: &Path) -> Result<Vec<(Subject, Stranger, Vec<Recording>)>> {
    let (mut people, mut random) = (Vec::new(), Random::new(0));
    for (name, own) in entries(folder)?.iter().filter(|(_, path)| path.is_dir()) {
        let mut visits: BTreeMap<String, Vec<Recording>> = BTreeMap::new();
        for (file, path) in entries(own)? {
            let visit = file.split('_').next().unwrap_or_default().to_owned();
            visits.entry(visit).or_default().push(Recording::read(path, Some(HEARTPRINT_RATE_HZ))?);
        }
        let person =
            Subject::new(name, visits.values().map(|visit| visit.iter().filter_map(TrainingRecording::new).collect()));
        let Some(person) = person else { continue };
        let recordings: Vec<Recording> = visits.into_values().flatten().collect();
        let stranger = Stranger::new(recordings.iter().map(|recording| (recording, Vec::new())), &mut random);
        people.push((person, stranger, recordings));
    }
    Ok(people)
}

fn hand_held(folder: &Path) -> Result<Vec<Recording>> {
    let mut recordings = Vec::new();
    for path in entries(folder)?.values() {
        recordings.extend(rows(path, CINC_RATE_HZ)?);
    }
    Ok(recordings)
}
