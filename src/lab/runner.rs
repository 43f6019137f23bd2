//! Runs one chain after another on a data set, reusing what they have in common and reporting progress.

use std::{
    borrow::Cow,
    ops::Range,
    sync::{
        OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
};

use super::{
    dataset::DataSet,
    evaluator::Attempts,
    matcher::{self, EnrolledRecording, Matcher, Verdicts},
    metrics::{Proportion, Trials, first_place},
    split::{Case, Split},
};
use crate::{
    Result,
    engine::thesis::{Engine, Settings, prepare_trace},
    learn::{Progress, classify},
    parallel,
    repair::{Repair, RepairMethod},
    signal::beats::Beats,
};

/// Which [`Matcher`] decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decider {
    Votes,
    CheckedVotes,
    Template,
}

/// One enrolment, and its probes.
#[derive(Clone)]
pub struct ChainJob<'a> {
    pub settings: Settings,
    pub split: &'a Split<'a>,
    pub decider: Decider,
    /// How much of each probe the classifier hears.
    pub seconds: Option<f64>,
}

impl<'a> ChainJob<'a> {
    pub fn new(settings: Settings, split: &'a Split<'a>) -> Self {
        Self { settings, split, decider: Decider::Votes, seconds: None }
    }

    fn trains_like(&self, other: &Self) -> bool {
        self.settings == other.settings && self.split.enrolment == other.split.enrolment
    }
}

pub struct ChainOutcome<'a> {
    /// Those who could be enrolled, then those whose every enrolment recording was refused.
    pub people: Vec<&'a str>,
    /// As the dissertation counts, with the others enrolled as impostors.
    pub trials: Trials,
    pub counted: Attempts<'a>,
    pub attempts: Vec<JudgedProbe<'a>>,
}

/// One probe. People are given by their position in [`ChainOutcome::people`].
pub struct JudgedProbe<'a> {
    pub case: Case<'a>,
    /// `None` for a stranger.
    pub truth: Option<usize>,
    pub refused: bool,
    pub first_place: Option<usize>,
    /// Whom identification let in.
    pub named: Option<usize>,
}

impl JudgedProbe<'_> {
    pub fn is_hit(&self) -> bool {
        self.truth.is_some() && self.first_place == self.truth
    }
}

impl<'a> ChainOutcome<'a> {
    fn record(&mut self, case: Case<'a>, verdicts: Option<Verdicts>) {
        self.counted.count(&self.people, case.person, verdicts.as_ref());
        let (truth, refused) = (self.people.iter().position(|person| *person == case.person), verdicts.is_none());
        let Verdicts { scores, named, .. } = verdicts.unwrap_or_default();
        self.attempts.push(JudgedProbe { case, truth, refused, first_place: first_place(&scores), named });
        self.trials.push(truth, Some(scores));
    }
}

pub struct Runner<'a> {
    data: &'a DataSet,
    progress: &'a Progress<'a>,
    /// The part of the whole experiment that the next [`Self::run`] is.
    pub span: Range<f32>,
    /// The settings that the two lists below belong to. They have an entry for each record.
    prepared_for: Settings,
    beats: Vec<OnceLock<Option<Beats>>>,
    reconstructions: Vec<OnceLock<Beats>>,
}

impl<'a> Runner<'a> {
    pub fn new(data: &'a DataSet, progress: &'a Progress<'a>) -> Self {
        let count = data.records.len();
        let (beats, reconstructions) = (vec![OnceLock::new(); count], vec![OnceLock::new(); count]);
        Self { data, progress, span: 0.0..1.0, prepared_for: Settings::default(), beats, reconstructions }
    }

    pub fn accuracies(&mut self, jobs: &[ChainJob]) -> Result<Vec<Proportion>> {
        let mut accuracies = Vec::new();
        self.run(jobs, &mut |outcome| accuracies.push(outcome.trials.rank1()))?;
        Ok(accuracies)
    }

    /// Hands over each job's outcome in turn. Jobs that share a repair or an engine should be neighbours.
    pub fn run<'j>(&mut self, jobs: &[ChainJob<'j>], take: &mut dyn FnMut(ChainOutcome<'j>)) -> Result<()> {
        let before = |index: usize| index.checked_sub(1).map(|index| &jobs[index]);
        let costs: Vec<[f32; 3]> = (0..jobs.len()).map(|index| effort(&jobs[index], before(index))).collect();
        let scale = (self.span.end - self.span.start) / costs.as_flattened().iter().sum::<f32>();
        let (mut done, progress, mut engine) = (self.span.start, self.progress, None);
        for (index, job) in jobs.iter().enumerate() {
            let [preparing, training, judging] = costs[index].map(|cost| {
                let start = done;
                done += cost * scale;
                move |share: f32| progress(start + share * cost * scale)
            });
            self.prepare(job, &preparing);
            let enrolment = self.enrolment(job.split);
            engine.take_if(|_| !before(index).is_some_and(|before| job.trains_like(before)));
            if engine.is_none() && job.decider != Decider::Template {
                engine = Some(matcher::engine(&enrolment, &job.settings, &training)?);
            }
            take(self.judge(job, &enrolment, engine.as_ref(), &judging)?);
        }
        Ok(())
    }

    /// Makes the beats of the job's records.
    pub fn prepare(&mut self, job: &ChainJob, progress: &Progress) {
        if !repairs_alike(&job.settings, &self.prepared_for) {
            self.beats.fill(OnceLock::new());
        }
        if !reconstructs_alike(&job.settings, &self.prepared_for) {
            self.reconstructions.fill(OnceLock::new());
        }
        self.prepared_for = job.settings.clone();

        let (cases, done) = ([&job.split.enrolment[..], &job.split.probes].concat(), AtomicUsize::new(0));
        parallel::map(&cases, |case| {
            self.beats[case.record].get_or_init(|| {
                let trace = &self.data.records[case.record].kept.as_ref().ok()?.trace;
                prepare_trace(trace, &job.settings, &self.reconstructions[case.record]).ok()
            });
            progress(done.fetch_add(1, Ordering::Relaxed) as f32 / cases.len() as f32);
        });
    }

    /// The prepared enrolment records that were not refused.
    pub fn enrolment<'s, 'j: 's>(&'s self, split: &Split<'j>) -> Vec<EnrolledRecording<'s>> {
        let enrolled = |case: &Case<'j>| {
            let template = &self.data.records[case.record].kept.as_ref().ok()?.template;
            Some(EnrolledRecording { person: case.person, beats: self.beats[case.record].get()?.as_ref()?, template })
        };
        split.enrolment.iter().filter_map(enrolled).collect()
    }

    fn judge<'j>(
        &self,
        job: &ChainJob<'j>,
        enrolment: &[EnrolledRecording],
        engine: Option<&Engine>,
        progress: &Progress,
    ) -> Result<ChainOutcome<'j>> {
        let gallery = matcher::gallery(if job.decider == Decider::Votes { &[] } else { enrolment })?;
        let matcher = match (job.decider, engine) {
            (Decider::Votes, Some(engine)) => Matcher::Votes(engine),
            (Decider::CheckedVotes, Some(engine)) => Matcher::CheckedVotes(engine, &gallery),
            _ => Matcher::Template(&gallery),
        };
        let (mut people, enrolled) = (job.split.people(), matcher::people(enrolment));
        people.sort_by_key(|person| enrolled.binary_search(person).is_err());
        let mut outcome = ChainOutcome {
            trials: Trials::new(people.len()),
            counted: Attempts::default(),
            people,
            attempts: Vec::new(),
        };
        for cases in job.split.probes.chunks(32) {
            let verdicts = parallel::map(cases, |case| self.verdicts(job, matcher, case.record));
            cases.iter().zip(verdicts).for_each(|(case, verdicts)| outcome.record(*case, verdicts));
            progress(outcome.attempts.len() as f32 / job.split.probes.len() as f32);
        }
        Ok(outcome)
    }

    fn verdicts(&self, job: &ChainJob, matcher: Matcher, record: usize) -> Option<Verdicts> {
        let kept = self.data.records[record].kept.as_ref().ok()?;
        let beats = match job.seconds {
            Some(seconds) => {
                Cow::Owned(prepare_trace(&kept.trace.first(seconds), &job.settings, &OnceLock::new()).ok()?)
            }
            None => Cow::Borrowed(self.beats[record].get()?.as_ref()?),
        };
        Some(matcher.judge(&beats, &kept.template))
    }
}

fn warps_alike(a: &Settings, b: &Settings) -> bool {
    (a.warp, a.normal_bpm, a.seed) == (b.warp, b.normal_bpm, b.seed)
}

fn repairs_alike(a: &Settings, b: &Settings) -> bool {
    warps_alike(a, b) && a.repair == b.repair
}

fn reconstructs_alike(a: &Settings, b: &Settings) -> bool {
    let adversary = |repair: &Repair| (repair.method == RepairMethod::Adversarial).then_some(repair.adversary);
    let (ours, theirs) = (&a.repair, &b.repair);
    warps_alike(a, b)
        && (ours.method.is_neural(), &ours.autoencoder, adversary(ours))
            == (theirs.method.is_neural(), &theirs.autoencoder, adversary(theirs))
}

/// Roughly the milliseconds of preparing, training and judging. Only their proportions matter: they pace the progress.
fn effort(job: &ChainJob, before: Option<&ChainJob>) -> [f32; 3] {
    let ChainJob { settings, split, .. } = job;
    let (enrolled, probes) = (split.enrolment.len() as f32, split.probes.len() as f32);
    let repairing =
        if settings.repair.method.is_neural() { 0.3 * settings.repair.autoencoder.epochs as f32 } else { 0.03 };
    let preparing = match before {
        Some(before) if repairs_alike(settings, &before.settings) => 0.0,
        Some(before) if reconstructs_alike(settings, &before.settings) => 0.1,
        _ => repairing,
    };
    let people = split.people().len() as f32;
    let (training, judging) = match settings.classifier.method {
        classify::Method::Lda => (0.03, 0.03),
        classify::Method::Svm => (0.01 * people, 2e-4 * people * people),
        classify::Method::Knn => (0.02, 1e-3 * enrolled),
        classify::Method::Tree => (0.03 * people, 0.02),
        classify::Method::Forest => (0.003 * people * settings.classifier.forest.trees as f32, 0.1),
        classify::Method::Logistic => (0.04 * people * settings.classifier.logistic.examples_a_class as f32, 0.03),
        classify::Method::Mlp => (0.1 * settings.classifier.mlp.epochs as f32, 0.1),
    };
    let trains = job.decider != Decider::Template && !before.is_some_and(|before| job.trains_like(before));
    let judging = judging + if job.seconds.is_some() { repairing } else { 0.0 };
    [preparing * (enrolled + probes), if trains { 5.0 + training * enrolled } else { 0.0 }, 0.1 + judging * probes]
}
