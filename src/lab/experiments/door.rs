//! The door, as households would use it.

use std::collections::BTreeSet;

use super::Setup;
use crate::{
    Result,
    engine::template::Model,
    lab::{
        dataset::{PackedSignal, SIGNALS_KEPT},
        door::{HouseholdDraws, RecordedTouch, Tally, Visitor},
        plan::Codes,
        report::Findings,
        split::Case,
    },
    learn::Progress,
};

pub fn run(lab: &Setup, progress: &Progress) -> Result<Findings> {
    let (model, sides) = (Model::shipped(), [&lab.split.enrolment, &lab.split.probes]);
    let kept = |case: &Case| lab.data.records[case.record].kept.as_ref().ok();
    let lacking = sides.into_iter().flatten().filter(|case| kept(case).is_some_and(|kept| kept.signal.is_none()));
    let left_out: BTreeSet<&str> = lacking.map(|case| case.person).collect();
    let [enrolments, probes] = sides.map(|cases| {
        let touch =
            |case| Some(RecordedTouch::new(model, &kept(case)?.signal.as_ref().map(PackedSignal::recording)?.ok()?));
        let cases = cases.iter().filter(|case| !left_out.contains(case.person));
        cases.map(|case| Visitor { person: case.person, date: case.date, touch: touch(case) }).collect::<Vec<_>>()
    });
    let (mut tally, size) = (Tally::default(), lab.plan.household.min(lab.split.people().len()));
    progress(0.0);
    tally.add(
        model,
        [&enrolments, &probes],
        HouseholdDraws {
            size,
            draws: lab.plan.draws,
            learning: true,
            threats: true,
            recovery_codes: lab.plan.codes == Codes::Everybody,
        },
        &mut lab.random(),
        progress,
    )?;
    let mut findings = tally.findings(size)?;
    if !left_out.is_empty() {
        findings.tables[0].note +=
            &format!(" Only {SIGNALS_KEPT} recordings are kept for this, so {} people were left out.", left_out.len());
    }
    Ok(findings)
}
