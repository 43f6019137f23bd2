//! How long each stage and each training takes on this machine.

use std::hint::black_box;

use super::{Setup, Stopwatch, published};
use crate::{
    Recording, Result,
    engine::template::Template,
    lab::{
        dataset::DataSet,
        matcher,
        report::{Cell, Findings, Table},
        runner::Runner,
    },
    learn::{Progress, classify},
    repair::{Repair, RepairMethod},
    signal::{Analysis, analyse, beats::Trace, vector::median},
};

/// A round repeats a stage for at least this long, since a browser's clock is coarse.
const LEAST_SECONDS: f64 = 0.05;
const ROUNDS: usize = 3;
const PUBLISHED: &str = "Published (full data set, i7-4790)";

pub fn run(lab: &Setup, runner: &mut Runner, clock: &Stopwatch, progress: &Progress) -> Result<Findings> {
    let mut stages = stages(lab, clock, &|done| progress(0.2 * done))?;
    runner.prepare(&lab.job(lab.settings.clone()), &|done| progress(0.2 + 0.1 * done));
    let enrolment = runner.enrolment(lab.split);

    let beats: usize = enrolment.iter().map(|enrolled| enrolled.beats.len()).sum();
    let note = format!("On {beats} beats of {} records, with the reduction.", enrolment.len());
    let mut training = Table::new("Training time (s)", &note, &["Classifier", "Measured", PUBLISHED]);
    for (trained, method) in classify::Method::ALL.into_iter().enumerate() {
        let (settings, start) = (lab.settings.with(lab.settings.repair.method, method), clock());
        let report = |done: f32| progress(0.3 + 0.7 * (trained as f32 + done) / classify::Method::ALL.len() as f32);
        let engine = matcher::engine(&enrolment, &settings, &report)?;
        report(1.0);
        training.push(method, vec![Cell::number(clock() - start, 3), Cell::published(published::training(method))]);
        let voting =
            time(clock, enrolment.len().min(10), &|index| drop(black_box(engine.votes(enrolment[index].beats))));
        stages.push(format!("Classify: {method}"), vec![voting, Cell::published(published::classifying(method))]);
    }
    Ok(Findings { tables: vec![stages, training], ..Findings::default() })
}

/// The recordings that were kept whole.
pub fn specimens(data: &DataSet) -> Vec<&Recording> {
    let kept = data.records.iter().filter_map(|record| record.kept.as_ref().ok());
    kept.filter_map(|kept| kept.specimen.as_ref()).filter(|whole| analyse(whole).is_ok()).collect()
}

pub fn stages(lab: &Setup, clock: &Stopwatch, progress: &Progress) -> Result<Table> {
    let recordings = specimens(lab.data);
    let analyses: Vec<Analysis> = recordings.iter().map(|whole| analyse(whole)).collect::<Result<_>>()?;
    let traces: Vec<Trace> = analyses.iter().map(Trace::new).collect();
    let target = Some(lab.settings.normal_bpm);
    let beats: Vec<_> = traces.iter().map(|trace| trace.beats(target)).collect();

    let note = format!("The mean over {} records.", recordings.len());
    let mut table = Table::new("Time a record (ms)", &note, &["Stage", "Measured", PUBLISHED]);
    let mut add = |name: &str, theirs: &str, stage: &dyn Fn(usize)| {
        table.push(name, vec![time(clock, recordings.len(), stage), Cell::word(theirs)]);
    };
    add("Resample, find R peaks, check quality", "", &|index| drop(black_box(analyse(recordings[index]))));
    add("Filter and scale", "1.5 + 0.2", &|index| drop(black_box(Trace::new(&analyses[index]))));
    add("Segment and warp", "7.6 + 0.8", &|index| drop(black_box(traces[index].beats(target))));
    add("Template engine's encoder", "", &|index| drop(black_box(Template::from_analysis(&analyses[index]))));
    for (done, &method) in RepairMethod::ALL.iter().enumerate().skip(1) {
        let repair = Repair { method, ..lab.settings.repair.clone() };
        let stage = |index: usize| drop(black_box(repair.apply(&beats[index], &mut lab.settings.random())));
        add(&format!("Repair: {method}"), published::repairing(method), &stage);
        progress((done + 1) as f32 / RepairMethod::ALL.len() as f32);
    }
    Ok(table)
}

/// The mean milliseconds that `stage` takes on each of `count` items, in the median round.
pub fn time(clock: &Stopwatch, count: usize, stage: &dyn Fn(usize)) -> Cell {
    let round = |_| {
        let (start, mut calls) = (clock(), 0);
        while count > 0 && clock() - start < LEAST_SECONDS {
            (0..count).for_each(stage);
            calls += count;
        }
        (1000.0 * (clock() - start) / calls as f64) as f32
    };
    Cell::number(median((0..ROUNDS).map(round)).into(), 3)
}
