//! The work that the project's speed targets name. The command line and the worker both run it.

use std::hint::black_box;

use ndarray::Array2;

use super::{
    Setup, Stopwatch,
    timing::{specimens, stages, time},
};
use crate::{
    Result,
    engine::{
        template::{Gallery, SecurityLevel, Template},
        thesis::{self, Settings},
    },
    lab::{
        dataset::DataSet,
        matcher::{self, EnrolledRecording, Matcher},
        plan::Plan,
        report::{Cell, Table},
        runner::Runner,
    },
    learn::classify::{Classifier, Examples, Method},
    random::Random,
    signal::analyse,
};

/// The beats, features and people of an MLP epoch: about ECG-ID's enrolment.
const EPOCH_SHAPE: [usize; 3] = [4400, 30, 90];
const EPOCHS: usize = 5;

/// Times the default settings on `data`, or on simulated people if it is empty.
pub fn benchmark(mut data: DataSet, clock: &Stopwatch) -> Result<Table> {
    if data.records.is_empty() {
        (1..=18).for_each(|person| data.simulate(person));
    }
    let (settings, plan) = (&Settings::default(), &Plan::default());
    let split = data.split(plan);
    data.check(&split, plan)?;
    let lab = Setup { data: &data, settings, plan, split: &split };
    let mut runner = Runner::new(&data, &|_| {});
    runner.prepare(&lab.job(settings.clone()), &|_| {});
    let enrolment = runner.enrolment(&split);
    let (engine, gallery) = (matcher::engine(&enrolment, settings, &|_| {})?, matcher::gallery(&enrolment)?);

    let mut table = Table::new("Benchmark", "", &["Work", "Milliseconds"]);
    stages(&lab, clock, &|_| {})?.rows.into_iter().for_each(|row| table.push(row.name, row.cells[..1].to_vec()));
    let recordings = specimens(&data);
    let mut add = |name: &str, work: &dyn Fn(usize) -> Result<bool>| {
        table.push(name, vec![time(clock, recordings.len(), &|index| drop(black_box(work(index))))]);
    };
    let identify = |gallery: &Gallery, index: usize| {
        Ok(gallery.identify(&Template::from_recording(recordings[index])?, SecurityLevel::default())?.accepted)
    };
    add("Samples to decision: template engine", &|index| identify(&gallery, index));
    add("Samples to decision: dissertation's engine", &|index| {
        let analysis = analyse(recordings[index])?;
        let (beats, template) = (thesis::prepare(&analysis, settings)?, Template::from_analysis(&analysis)?);
        Ok(Matcher::CheckedVotes(&engine, &gallery).judge(&beats, &template).named.is_some())
    });
    for people in [10, 10_000] {
        let crowd = crowd(&enrolment, people)?;
        add(&format!("Samples to decision among {people}"), &|index| identify(&crowd, index));
    }
    table.push("MLP epoch", vec![mlp_epoch(clock)]);
    Ok(table)
}

/// The enrolment's templates over and over, under new names. The time does not depend on their values.
fn crowd(enrolment: &[EnrolledRecording], people: usize) -> Result<Gallery> {
    let mut gallery = Gallery::new();
    for (person, enrolled) in enrolment.iter().cycle().take(people).enumerate() {
        gallery.enrol(&person.to_string(), std::slice::from_ref(enrolled.template))?;
    }
    Ok(gallery)
}

fn mlp_epoch(clock: &Stopwatch) -> Cell {
    let ([beats, width, classes], mut random) = (EPOCH_SHAPE, Random::new(0));
    let features = Array2::from_shape_fn((beats, width), |_| random.normal());
    let labels: Vec<usize> = (0..beats).map(|beat| beat % classes).collect();
    let mut classifier = Classifier { method: Method::Mlp, ..Classifier::default() };
    classifier.mlp.epochs = EPOCHS;
    let examples = Examples { features: features.view(), labels: &labels, classes };
    let training = time(clock, 1, &|_| drop(black_box(classifier.fit(examples, &mut Random::new(0), &|_| {}))));
    Cell::number(training.value.unwrap_or(f64::NAN) / EPOCHS as f64, 3)
}
