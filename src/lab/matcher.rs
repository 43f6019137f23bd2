//! Either engine behind one face, for the `score` command and the Lab.

use std::collections::BTreeMap;

use crate::{
    Result,
    engine::{
        template::{Gallery, SecurityLevel, Template},
        thesis::{Engine, Settings},
    },
    learn::Progress,
    signal::beats::Beats,
};

/// Enrolled people, sorted by name, and a way to score a probe against them. It never learns whose the probe is.
#[derive(Clone, Copy)]
pub enum Matcher<'a> {
    Template(&'a Gallery),
    /// The dissertation's engine as published: a majority of the beats is enough.
    Votes(&'a Engine),
    /// The dissertation's engine as it guards a door. Its majority may be a stranger's best match, so the template
    /// engine must accept the same person.
    CheckedVotes(&'a Engine, &'a Gallery),
}

/// What was made of a probe, by person, at the default security level.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verdicts {
    pub scores: Vec<f32>,
    /// Whether a 1:1 attempt would succeed.
    pub accepted: Vec<bool>,
    /// Whom a 1:N attempt would name.
    pub named: Option<usize>,
}

impl Matcher<'_> {
    /// The template engine ignores `beats`, and plain votes ignore `template`.
    pub fn judge(self, beats: &Beats, template: &Template) -> Verdicts {
        match self {
            Self::Template(gallery) => by_template(gallery, template),
            Self::Votes(engine) => by_votes(engine, beats),
            Self::CheckedVotes(engine, gallery) => {
                let (mut votes, check) = (by_votes(engine, beats), by_template(gallery, template));
                votes.accepted.iter_mut().zip(check.accepted).for_each(|(accepted, confirmed)| *accepted &= confirmed);
                Verdicts { named: votes.named.filter(|_| votes.named == check.named), ..votes }
            }
        }
    }
}

/// The real decisions, under each name and under none.
pub fn by_template(gallery: &Gallery, template: &Template) -> Verdicts {
    let (comparison, level) = (gallery.compare(template), SecurityLevel::default());
    let mut decisions: Vec<_> = comparison.verify_each(level).collect();
    decisions.sort_by(|a, b| a.closest.cmp(&b.closest));
    let identified = comparison.decide(None, level).ok().filter(|decision| decision.accepted);
    Verdicts {
        scores: decisions.iter().map(|decision| decision.score.value() as f32).collect(),
        accepted: decisions.iter().map(|decision| decision.accepted).collect(),
        named: identified.and_then(|named| decisions.iter().position(|decision| decision.closest == named.closest)),
    }
}

fn by_votes(engine: &Engine, beats: &Beats) -> Verdicts {
    let votes = engine.votes(beats);
    Verdicts {
        scores: votes.iter().map(|vote| vote.score).collect(),
        accepted: votes.iter().map(|vote| vote.is_majority()).collect(),
        named: votes.iter().position(|vote| vote.is_majority()),
    }
}

/// One recording of an enrolment.
pub struct EnrolledRecording<'a> {
    pub person: &'a str,
    pub beats: &'a Beats,
    pub template: &'a Template,
}

/// The people of an enrolment, in the order that a [`Matcher`] scores them.
pub fn people<'a>(enrolment: &[EnrolledRecording<'a>]) -> Vec<&'a str> {
    let mut people: Vec<&str> = enrolment.iter().map(|enrolled| enrolled.person).collect();
    people.sort();
    people.dedup();
    people
}

pub fn gallery(enrolment: &[EnrolledRecording]) -> Result<Gallery> {
    let mut by_person = BTreeMap::<&str, Vec<Template>>::new();
    enrolment.iter().for_each(|enrolled| by_person.entry(enrolled.person).or_default().push(enrolled.template.clone()));
    let mut gallery = Gallery::new();
    by_person.iter().try_for_each(|(person, templates)| gallery.enrol(person, templates))?;
    Ok(gallery)
}

pub fn engine(enrolment: &[EnrolledRecording], settings: &Settings, progress: &Progress) -> Result<Engine> {
    let beats: Vec<_> = enrolment.iter().map(|enrolled| (enrolled.person, enrolled.beats)).collect();
    Engine::train(&beats, settings, progress)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Recording, engine::thesis::prepare, signal::analyse};

    #[test]
    fn a_strangers_majority_of_votes_opens_nothing_once_the_template_engine_checks_it() {
        let settings = Settings::default();
        let features = |person, take| {
            let analysis = analyse(&Recording::simulated(person, take)).unwrap();
            (prepare(&analysis, &settings).unwrap(), Template::from_analysis(&analysis).unwrap())
        };
        let recorded = [("b", features(2, 0)), ("a", features(1, 0)), ("b", features(2, 1)), ("a", features(1, 1))];
        let enrolment =
            recorded.each_ref().map(|(person, (beats, template))| EnrolledRecording { person, beats, template });
        assert_eq!(people(&enrolment), ["a", "b"]);
        let (gallery, engine) = (gallery(&enrolment).unwrap(), engine(&enrolment, &settings, &|_| {}).unwrap());
        let opens = |(beats, template): (Beats, Template)| {
            [Matcher::Template(&gallery), Matcher::Votes(&engine), Matcher::CheckedVotes(&engine, &gallery)]
                .map(|matcher| matcher.judge(&beats, &template))
                .map(|verdicts| (verdicts.accepted.iter().position(|&accepted| accepted), verdicts.named))
        };
        assert_eq!(opens(features(2, 5)), [(Some(1), Some(1)); 3]);
        let [by_template, by_votes, checked] = opens(features(1000, 0));
        assert!(by_votes.0.is_some() && by_votes.1.is_some());
        assert_eq!([by_template, checked], [(None, None); 2]);
    }
}
