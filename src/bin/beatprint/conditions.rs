//! The shipped model on PTB-XL, one condition at a time.

use std::path::Path;

use beatprint::{
    __private::{
        lab::evaluation::group::{self, Member},
        parallel,
        random::Random,
        signal::{analyse, with_muscle_noise},
    },
    Recording, Result, Template,
};
use serde_json::Value;

use crate::clinic::{self, CALIBRATION_FOLD, Clinical};

/// What is made of a record, to enrol it and to probe with it.
#[derive(Clone, Copy)]
enum Version {
    Whole,
    Noisy,
    FirstSeconds(f64),
    LeadTwo,
}

/// A name, and which records belong, given their heart rate in beats a minute.
type Group = (&'static str, fn(&Clinical, f32) -> bool);

/// The only group with people whom the model was calibrated on.
const EVERYBODY: Group = ("everybody", |_, _| true);
const GROUPS: [Group; 15] = [
    ("not calibrated on", |_, _| true),
    ("labelled normal", |record, _| record.is_labelled(&["NORM"])),
    ("women", |record, _| record.about.sex == "F"),
    ("men", |record, _| record.about.sex == "M"),
    ("under 40", |record, _| record.about.age.is_some_and(|age| age < 40.0)),
    ("40 to 59", |record, _| record.about.age.is_some_and(|age| (40.0..60.0).contains(&age))),
    ("60 to 74", |record, _| record.about.age.is_some_and(|age| (60.0..75.0).contains(&age))),
    ("75 and over", |record, _| record.about.age.is_some_and(|age| age >= 75.0)),
    ("over 100 a minute", |_, bpm| bpm > 100.0),
    ("over 110 a minute", |_, bpm| bpm > 110.0),
    ("under 55 a minute", |_, bpm| bpm < 55.0),
    ("fibrillation or flutter", |record, _| record.is_labelled(&["AFIB", "AFLT"])),
    ("extra beats", |record, _| record.is_labelled(&["PVC", "PAC", "BIGU", "TRIGU"])),
    ("left bundle-branch block", |record, _| record.is_labelled(&["CLBBB"])),
    ("right bundle-branch block", |record, _| record.is_labelled(&["CRBBB"])),
];
const VERSIONS: [(&str, Version); 4] = [
    ("muscle noise", Version::Noisy),
    ("4 seconds", Version::FirstSeconds(4.0)),
    ("5 seconds", Version::FirstSeconds(5.0)),
    ("lead II", Version::LeadTwo),
];

/// A record, and unless the quality gate refuses it, its template and heart rate.
type Read<'a> = (&'a Clinical, Option<(Template, f32)>);

pub fn report(folder: &Path) -> Result<Value> {
    let people = clinic::patients(folder, |fold| fold >= CALIBRATION_FOLD)?;
    let (seen, unseen): (Vec<_>, Vec<_>) = people.iter().partition(|own| own[0].about.fold == CALIBRATION_FOLD);
    let whole = read(&unseen, Version::Whole);
    let mut report = vec![figures(EVERYBODY, &[whole.clone(), read(&seen, Version::Whole)].concat())];
    report.extend(GROUPS.map(|group| figures(group, &whole)));
    report.extend(VERSIONS.map(|(name, version)| figures((name, |_, _| true), &read(&unseen, version))));
    report.into_iter().collect()
}

fn read<'a>(people: &[&'a Vec<Clinical>], version: Version) -> Vec<Vec<Read<'a>>> {
    let read = |record: &'a Clinical| {
        let analysis = version.of(record).and_then(|recording| analyse(&recording)).ok();
        (record, analysis.and_then(|it| Some((Template::from_analysis(&it).ok()?, it.heart_rate_bpm()))))
    };
    parallel::map(people, |records| records.iter().map(read).collect())
}

impl Version {
    fn of(self, record: &Clinical) -> Result<Recording> {
        let [one, two] = &record.leads;
        match self {
            Self::Whole => Ok(one.clone()),
            Self::Noisy => with_muscle_noise(one, &mut Random::new(record.number)),
            Self::FirstSeconds(seconds) => Ok(one.excerpt(0.0..seconds)),
            Self::LeadTwo => Ok(two.clone()),
        }
    }
}

fn figures((name, belongs): Group, people: &[Vec<Read>]) -> Result<Value> {
    let template = |(_, read): &Read| read.as_ref().map(|(template, _)| template.clone());
    let members = people.iter().filter_map(|records| {
        // A refused record has no heart rate, and so is in no group that asks for one.
        let mut own =
            records.iter().filter(|(record, read)| belongs(record, read.as_ref().map_or(f32::NAN, |it| it.1)));
        let first = own.next()?;
        let of_later_days = own.filter(|(record, _)| record.about.date > first.0.about.date).map(template).collect();
        Some(Member { name: &first.0.about.subject, first: template(first), of_later_days })
    });
    group::figures(name, &members.collect::<Vec<_>>())
}
