//! Jobs on the enrolled people's templates.

use std::{cell::RefCell, collections::HashMap};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{Handler, Job, WorkerState, handler, recordings::Prepared};
use crate::{
    Decision, Error, Gallery, Recording, Result, Score, SecurityLevel, Template,
    access::{Candidate, Evidence, Hearing, Member, Person, Recogniser, Source},
    engine::{
        template::{
            Review,
            live::{Heard, Look},
        },
        thesis::Vote,
    },
    learn::Progress,
    signal::{
        analyse,
        vector::{add_scaled, to_unit_length},
    },
};

pub const HANDLERS: &[Handler] = &[handler::<Enrol>(), handler::<Check>(), handler::<Decide>(), handler::<Hear>()];

/// The people of one kind, and each person's mean beat to draw.
#[derive(Default)]
pub struct EnrolledPeople {
    recogniser: Recogniser,
    beats: HashMap<String, Vec<f32>>,
}

impl EnrolledPeople {
    pub(super) fn gallery(&self) -> &Gallery {
        self.recogniser.gallery()
    }

    pub(super) fn beat_of(&self, id: &str) -> Vec<f32> {
        self.beats.get(id).cloned().unwrap_or_default()
    }

    fn finding(
        &self,
        decision: Decision,
        nearest: Vec<(String, Score)>,
        template: &Template,
        probe: Prepared,
    ) -> Finding {
        Finding {
            near: self.recogniser.candidates(nearest, template),
            enrolled: self.gallery().len(),
            enrolled_beat: self.beat_of(&decision.closest),
            decision,
            probe,
        }
    }
}

/// A decision, and what it was made on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    pub decision: Decision,
    pub near: Vec<Candidate>,
    /// How many people of the probe's kind are enrolled.
    pub enrolled: usize,
    pub probe: Prepared,
    pub enrolled_beat: Vec<f32>,
}

impl Finding {
    pub fn evidence(&self, vote: Option<Vote>) -> Evidence {
        Evidence {
            source: self.probe.source,
            decision: self.decision.clone(),
            vote,
            near: self.near.clone(),
            fingerprint: self.probe.fingerprint.clone(),
            heart_rate_bpm: self.probe.heart_rate_bpm,
        }
    }
}

/// A person as the engine knows them. Without templates they are not enrolled.
#[derive(Serialize, Deserialize)]
pub struct Enrolment {
    pub id: String,
    pub simulated: bool,
    pub member: Member<ByteBuf>,
}

impl Enrolment {
    pub fn of(id: &str, person: Option<&Person>) -> Self {
        let member = Member::of(person, |sample| sample.template.clone().into());
        Self { id: id.to_owned(), simulated: person.is_some_and(|person| person.simulated.is_some()), member }
    }

    fn usable(&self) -> Member {
        let (Member { templates, on_probation, .. }, read) = (&self.member, |bytes| Template::from_bytes(bytes).ok());
        Member {
            templates: templates.iter().filter_map(|bytes| read(bytes)).collect(),
            on_probation: on_probation.iter().filter_map(|(at_ms, bytes)| Some((*at_ms, read(bytes)?))).collect(),
            is_asked_when_unsure: self.member.is_asked_when_unsure,
        }
    }
}

/// Brings the galleries up to date for these people.
#[derive(Serialize, Deserialize)]
pub struct Enrol(pub Vec<Enrolment>);

impl Job for Enrol {
    const NAME: &'static str = "enrol";
    type Output = ();

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<()> {
        for person in self.0 {
            for people in &mut state.enrolled {
                people.recogniser.remove(&person.id);
                people.beats.remove(&person.id);
            }
            let (people, member) = (&mut state.enrolled[usize::from(person.simulated)], person.usable());
            let Some(first) = member.templates.first() else { continue };
            let mut beat = vec![0.0; first.beat().len()];
            member.templates.iter().for_each(|template| add_scaled(&mut beat, 1.0, template.beat()));
            to_unit_length(&mut beat);
            people.recogniser.enrol(&person.id, member)?;
            people.beats.insert(person.id, beat);
        }
        Ok(())
    }
}

/// What speaks against an enrolment.
#[derive(Serialize, Deserialize)]
pub struct Check(pub Enrolment);

impl Job for Check {
    const NAME: &'static str = "check";
    type Output = Review;

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<Review> {
        Ok(state.enrolled[usize::from(self.0.simulated)]
            .recogniser
            .gallery()
            .review(&self.0.id, &self.0.usable().templates))
    }
}

/// One look at a whole recording: verification if there is a claim, and otherwise identification.
#[derive(Serialize, Deserialize)]
pub struct Decide {
    pub probe: Prepared,
    pub claim: Option<String>,
    pub level: SecurityLevel,
}

impl Job for Decide {
    const NAME: &'static str = "decide";
    type Output = Finding;

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<Finding> {
        let people = state.enrolled_for(self.probe.source);
        let template = Template::from_bytes(&self.probe.template)?;
        let (comparison, claim) = (people.recogniser.gallery().compare(&template), self.claim.as_deref());
        Ok(people.finding(comparison.decide(claim, self.level)?, comparison.nearest(claim), &template, self.probe))
    }
}

/// One step of a touch: a live one, or a recording that is played as one.
#[derive(Serialize, Deserialize)]
pub struct Hear {
    pub hearing: Hearing,
    pub label: String,
    pub source: Source,
    pub so_far: Recording,
    pub ended: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Listened {
    Listening(Box<Hearing>, Option<Error>),
    Decided(Box<Finding>),
}

impl Hear {
    /// All of a touch in one step.
    pub(super) fn whole(probe: Prepared, hearing: Hearing) -> Self {
        Self { hearing, label: probe.label, source: probe.source, so_far: probe.recording, ended: true }
    }

    /// What the touch ends on, if it has ended and could be scored.
    pub(super) fn finding(self, state: &WorkerState) -> Option<Finding> {
        match self.listen(state).ok()? {
            Listened::Decided(finding) => Some(*finding),
            Listened::Listening(..) => None,
        }
    }

    fn listen(mut self, state: &WorkerState) -> Result<Listened> {
        let people = state.enrolled_for(self.source);
        let latest = RefCell::new(None);
        let template_of = |seconds| {
            let analysis = analyse(&self.so_far.excerpt(0.0..seconds))?;
            Template::from_analysis(&latest.borrow_mut().insert((seconds, analysis)).1)
        };
        Ok(match self.hearing.hear(&people.recogniser, self.so_far.seconds(), self.ended, template_of)? {
            Heard::Listening { advice } => Listened::Listening(Box::new(self.hearing), advice),
            Heard::Decided(Look { decision, nearest, template, seconds, .. }) => {
                let heard = self.so_far.excerpt(0.0..seconds);
                let probe = match latest.take().filter(|(analysed_s, _)| *analysed_s == seconds) {
                    Some((_, analysis)) => Prepared::of(&self.label, self.source, &heard, analysis, &template),
                    // The signal was spoilt after an earlier job's look.
                    None => Prepared::new(&self.label, self.source, &heard)?,
                };
                Listened::Decided(Box::new(people.finding(decision, nearest, &template, probe)))
            }
        })
    }
}

impl Job for Hear {
    const NAME: &'static str = "hear";
    type Output = Listened;

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<Listened> {
        self.listen(state)
    }
}
