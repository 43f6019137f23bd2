//! Both engines against people who are not enrolled.

use super::{Setup, charts, classifiers::equal_error};
use crate::{
    Result,
    engine::template::SecurityLevel,
    lab::{
        evaluator::Attempts,
        metrics::Curve,
        report::{Cell, Findings, Table},
        runner::{ChainJob, Decider, Runner},
        split::Split,
    },
};

/// Each of this many groups of people is in turn left out of the enrolment.
const GROUPS: usize = 3;
const DECIDERS: [(Decider, &str); 3] = [
    (Decider::Votes, "Dissertation's engine"),
    (Decider::CheckedVotes, "The same with the stranger check"),
    (Decider::Template, "Template engine"),
];

pub fn run(lab: &Setup, runner: &mut Runner) -> Result<Findings> {
    let mut people = lab.split.people();
    lab.random().shuffle(&mut people);
    let without = |group: usize| {
        let kept: Vec<&str> =
            (0..people.len()).filter(|index| index % GROUPS != group).map(|index| people[index]).collect();
        Split { probes: lab.split.probes.clone(), ..lab.split.among(&kept) }
    };
    let splits: Vec<Split> = (0..GROUPS.min(people.len())).map(without).collect();
    let jobs_of =
        |split| DECIDERS.map(|(decider, _)| ChainJob { decider, ..ChainJob::new(lab.settings.clone(), split) });
    let jobs: Vec<ChainJob> = splits.iter().flat_map(jobs_of).collect();

    let (mut tallies, mut findings, mut done) = (DECIDERS.map(|_| Attempts::default()), Findings::default(), 0);
    runner.run(&jobs, &mut |outcome| {
        if jobs[done].decider == Decider::Template {
            for attempt in outcome.attempts.iter().filter(|attempt| attempt.truth.is_none()) {
                let let_in =
                    |person: usize| format!("a stranger, let in by the template engine as {}", outcome.people[person]);
                findings.mistakes.extend(attempt.named.map(|person| lab.mistake(attempt, let_in(person))));
            }
        }
        tallies[done % DECIDERS.len()].merge(outcome.counted);
        done += 1;
    })?;

    let note = format!(
        "Each third of the people is in turn left out of the enrolment, so a probe is a stranger's once and genuine \
         twice. The dissertation's engine accepts on a majority \
         of the beats; the template engine's level is {}. The open-set EER and the plots set enrolled people's own \
         scores against each stranger's best. The template engine's figures hold only for people whom its model was \
         not trained on.",
        SecurityLevel::default()
    );
    let columns = [
        "Engine",
        "1:N, strangers let in (%)",
        "1:N, enrolled named rightly (%)",
        "1:N, enrolled named wrongly (%)",
        "1:1, strangers' FAR (%)",
        "1:1, FRR (%)",
        "Open-set EER (%)",
    ];
    let (mut table, mut tradeoffs) =
        (Table::new("Both engines against strangers", &note, &columns), charts::Tradeoffs::default());
    for ((decider, name), tally) in DECIDERS.into_iter().zip(tallies) {
        let curve = Curve::new(tally.genuine_scores, tally.best_stranger_scores);
        let mut cells = [tally.strangers_named, tally.named_rightly, tally.named_wrongly].map(Cell::estimate).to_vec();
        cells.push(Cell::percent(tally.false_matches.rate().value()).within(tally.false_matches.interval()));
        cells.push(Cell::estimate(tally.false_rejects));
        // The check changes decisions, not scores.
        if decider == Decider::CheckedVotes {
            cells.push(Cell::default());
        } else {
            let unit = if decider == Decider::Votes { "Share of the beats' votes" } else { "Score (3 is 1 in 1,000)" };
            cells.push(equal_error(&curve));
            tradeoffs.add(name, &curve);
            findings.charts.push(charts::scores(&format!("Scores, {}", name.to_lowercase()), unit, &curve));
        }
        table.push(name, cells);
    }
    findings.charts.extend(tradeoffs.charts());
    Ok(Findings { tables: vec![table], ..findings })
}
