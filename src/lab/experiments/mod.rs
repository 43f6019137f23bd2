//! The dissertation's experiments, and two that it lacks: strangers, and the door.

mod benchmark;
mod charts;
mod classifiers;
mod door;
mod published;
mod repairs;
mod scaling;
mod search;
mod stability;
mod strangers;
mod timing;

pub use benchmark::benchmark;

use super::{
    catalogue::Experiment,
    dataset::DataSet,
    plan::{Division, Plan},
    report::{Mistake, Report},
    runner::{ChainJob, ChainOutcome, JudgedProbe, Runner},
    split::Split,
};
use crate::{
    Result,
    engine::thesis::{Settings, parameters::Parameters},
    learn::Progress,
    random::Random,
};

/// Seconds since any fixed moment.
pub type Stopwatch<'a> = dyn Fn() -> f64 + 'a;

impl Experiment {
    pub fn run(
        self,
        data: &DataSet,
        settings: &Settings,
        plan: &Plan,
        clock: &Stopwatch,
        progress: &Progress,
    ) -> Result<Report> {
        settings.validate()?;
        plan.check()?;
        let by_date = Plan { split: Division::Date, gap_days: 1, ..plan.clone() };
        let is_door_without_dates = self == Self::Door && plan.split == Division::Random;
        let needs_later_day = self == Self::Stability || is_door_without_dates;
        let plan = if needs_later_day { &by_date } else { plan };
        let split = data.split(plan);
        data.check(&split, plan)?;
        let (lab, runner) = (&Setup { data, settings, plan, split: &split }, &mut Runner::new(data, progress));
        let findings = match self {
            Self::Evaluate => classifiers::evaluate(lab, runner),
            Self::Repairs => repairs::by_classifier(lab, runner),
            Self::RepairGrids => repairs::grids(lab, runner),
            Self::Warp => repairs::warps(lab, runner),
            Self::Classifiers => classifiers::compare(lab, runner),
            Self::Search => search::run(lab, runner),
            Self::Scaling => scaling::with_people(lab, runner),
            Self::Stability => stability::run(lab, runner),
            Self::Length => scaling::with_length(lab, runner),
            Self::Timing => timing::run(lab, runner, clock, progress),
            Self::Strangers => strangers::run(lab, runner),
            Self::Door => door::run(lab, progress),
        }?;
        Ok(Report {
            experiment: self,
            settings: settings.clone(),
            plan: plan.clone(),
            data: data.overview(plan),
            findings,
        })
    }
}

/// In words, from the time that a share of the work has taken.
pub fn time_left(elapsed_s: f64, done: f32) -> String {
    match elapsed_s * f64::from((1.0 - done) / done) {
        _ if elapsed_s < 1.0 || done <= 0.0 => "estimating the time left".to_owned(),
        seconds @ ..90.0 => format!("about {:.0} s left", seconds.max(1.0)),
        seconds => format!("about {:.0} min left", seconds / 60.0),
    }
}

/// What every experiment starts from.
struct Setup<'a> {
    data: &'a DataSet,
    settings: &'a Settings,
    plan: &'a Plan,
    split: &'a Split<'a>,
}

impl<'a> Setup<'a> {
    fn job(&self, settings: Settings) -> ChainJob<'a> {
        ChainJob::new(settings, self.split)
    }

    fn random(&self) -> Random {
        Random::new(self.plan.seed as u64).fork()
    }

    fn mistake(&self, attempt: &JudgedProbe, outcome: String) -> Mistake {
        let record = self.data.records[attempt.case.record].name.clone();
        Mistake { record, person: attempt.case.person.to_owned(), outcome }
    }

    /// The enrolled people's probes that did not have them in first place.
    fn misses(&self, outcome: &ChainOutcome) -> Vec<Mistake> {
        let missed = outcome.attempts.iter().filter(|attempt| attempt.truth.is_some() && !attempt.is_hit());
        let describe = |attempt: &JudgedProbe| match attempt.first_place {
            Some(other) => format!("taken for {}", outcome.people[other]),
            None if attempt.refused => "refused".to_owned(),
            None => "a tie".to_owned(),
        };
        missed.map(|attempt| self.mistake(attempt, describe(attempt))).collect()
    }
}

#[cfg(test)]
mod tests;
