//! The shipped model on PTB-XL, one condition at a time.

use std::{ops::Range, path::Path};

use beatprint::{
    __private::{
        lab::evaluation::group::{self, GroupMember},
        parallel,
        random::Random,
        signal::{analyse, at_the_lowest_rate, with_muscle_noise},
    },
    Recording, Result, Template,
};
use serde_json::Value;

use crate::clinic::{self, CALIBRATION_FOLD, Clinical, LABELLED_GROUPS};

/// What is made of a record, to enrol it and to probe with it.
#[derive(Clone, Copy)]
enum Version {
    Whole,
    Noisy,
    FirstSeconds(f64),
    Slow,
    LeadTwo,
}

/// In beats a minute. A refused record has no heart rate, and so is in none of these.
const HEART_RATES: [(&str, Range<f32>); 3] = [
    ("over 100 a minute", 100.0..f32::INFINITY),
    ("over 110 a minute", 110.0..f32::INFINITY),
    ("under 55 a minute", 0.0..55.0),
];
const VERSIONS: [(&str, Version); 5] = [
    ("muscle noise", Version::Noisy),
    ("4 seconds", Version::FirstSeconds(4.0)),
    ("5 seconds", Version::FirstSeconds(5.0)),
    ("sampled at 80 Hz", Version::Slow),
    ("lead II", Version::LeadTwo),
];

/// A record, and unless the quality gate refuses it, its template and heart rate.
type Read<'a> = (&'a Clinical, Option<(Template, f32)>);

pub fn report(folder: &Path) -> Result<Value> {
    let people = clinic::patients(folder, |fold| fold >= CALIBRATION_FOLD)?;
    let (seen, unseen): (Vec<_>, Vec<_>) = people.iter().partition(|own| own[0].about.fold == CALIBRATION_FOLD);
    let whole = read(&unseen, Version::Whole);
    // Only the first group has people whom the model was calibrated on.
    let mut report = vec![
        figures("everybody", &[whole.clone(), read(&seen, Version::Whole)].concat(), |_| true),
        figures("not calibrated on", &whole, |_| true),
    ];
    report.extend(LABELLED_GROUPS.map(|(name, belongs)| figures(name, &whole, |(record, _)| belongs(record))));
    report.extend(HEART_RATES.map(|(name, rates)| {
        figures(name, &whole, |(_, read)| read.as_ref().is_some_and(|(_, bpm)| rates.contains(bpm)))
    }));
    report.extend(VERSIONS.map(|(name, version)| figures(name, &read(&unseen, version), |_| true)));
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
            Self::Slow => at_the_lowest_rate(one),
            Self::LeadTwo => Ok(two.clone()),
        }
    }
}

fn figures(name: &str, people: &[Vec<Read>], belongs: impl Fn(&Read) -> bool) -> Result<Value> {
    let template = |(_, read): &Read| read.as_ref().map(|(template, _)| template.clone());
    let members = people.iter().filter_map(|records| {
        let mut own = records.iter().filter(|read| belongs(read));
        let first = own.next()?;
        let of_later_days = own.filter(|(record, _)| record.about.date > first.0.about.date).map(template).collect();
        Some(GroupMember { name: &first.0.about.subject, first: template(first), of_later_days })
    });
    group::figures(name, &members.collect::<Vec<_>>())
}
