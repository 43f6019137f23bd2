//! Jobs on the enrolled people's templates.

use std::{cell::RefCell, collections::HashMap, ops::Range};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{Handler, Job, WorkerState, handler, recordings::Prepared};
use crate::{
    Decision, Error, ErrorKind, Recording, Result, Score, SecurityLevel, Template,
    access::{Candidate, Evidence, Hearing, Member, NEAR, Person, Recogniser, Source},
    engine::template::{
        Review,
        live::{Heard, Look},
    },
    learn::Progress,
    recording::simulator::{self, Take},
    signal::{
        analyse,
        vector::{add_scaled, to_unit_length},
    },
};

pub const HANDLERS: &[Handler] =
    &[handler::<Enrol>(), handler::<Check>(), handler::<Decide>(), handler::<Hear>(), handler::<OffDay>()];

/// The people of one kind, and each person's mean beat to draw.
#[derive(Default)]
pub struct Enrolled {
    recogniser: Recogniser,
    beats: HashMap<String, Vec<f32>>,
}

impl Enrolled {
    fn finding(
        &self,
        decision: Decision,
        nearest: Vec<(String, Score)>,
        template: &Template,
        probe: Prepared,
    ) -> Finding {
        let (near, probe_beat) = (self.recogniser.candidates(nearest, template), template.beat().to_vec());
        let enrolled_beat = self.beats.get(&decision.closest).cloned().unwrap_or_default();
        Finding { decision, near, probe, probe_beat, enrolled_beat }
    }
}

/// A decision, and what it was made on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    pub decision: Decision,
    pub near: Vec<Candidate>,
    pub probe: Prepared,
    pub probe_beat: Vec<f32>,
    pub enrolled_beat: Vec<f32>,
}

impl Finding {
    pub fn evidence(&self) -> Evidence {
        let Prepared { source, fingerprint, heart_rate_bpm, .. } = &self.probe;
        let (decision, near, fingerprint) = (self.decision.clone(), self.near.clone(), fingerprint.clone());
        Evidence { source: *source, decision, near, fingerprint, heart_rate_bpm: *heart_rate_bpm }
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
        let people = &state.enrolled[usize::from(self.probe.source == Source::Simulated)];
        let template = Template::from_bytes(&self.probe.template)?;
        let (comparison, claim) = (people.recogniser.gallery().compare(&template), self.claim.as_deref());
        Ok(people.finding(comparison.decide(claim, self.level)?, comparison.nearest(claim), &template, self.probe))
    }
}

/// One step of a live attempt, which only ever meets the real people.
#[derive(Serialize, Deserialize)]
pub struct Hear {
    pub hearing: Hearing,
    pub so_far: Recording,
    pub ended: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Listened {
    Listening(Box<Hearing>, Option<Error>),
    Decided(Box<Finding>),
}

impl Job for Hear {
    const NAME: &'static str = "hear";
    type Output = Listened;

    fn run(mut self, state: &mut WorkerState, _: &Progress) -> Result<Listened> {
        let (people, latest) = (&state.enrolled[0], RefCell::new(None));
        let template_of = |seconds| {
            let analysis = analyse(&self.so_far.excerpt(0.0..seconds))?;
            Template::from_analysis(&latest.borrow_mut().insert((seconds, analysis)).1)
        };
        Ok(match self.hearing.hear(&people.recogniser, self.so_far.seconds(), self.ended, template_of)? {
            Heard::Listening { advice } => Listened::Listening(Box::new(self.hearing), advice),
            Heard::Decided(Look { decision, nearest, template, seconds, .. }) => {
                let heard = self.so_far.excerpt(0.0..seconds);
                let probe = match latest.take().filter(|(analysed_s, _)| *analysed_s == seconds) {
                    Some((_, analysis)) => Prepared::of("Live capture", Source::Live, &heard, analysis, &template),
                    // The signal was spoilt after an earlier job's look.
                    None => Prepared::new("Live capture", Source::Live, &heard)?,
                };
                Listened::Decided(Box::new(people.finding(decision, nearest, &template, probe)))
            }
        })
    }
}

/// For the demo: an enrolled simulated person, on a day just unusual enough to leave the engine unsure.
#[derive(Serialize, Deserialize)]
pub struct OffDay {
    pub id: String,
    pub heart: u64,
    pub take: u64,
}

impl Job for OffDay {
    const NAME: &'static str = "off day";
    type Output = Prepared;

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<Prepared> {
        /// Near, and under the laxest level's threshold.
        const UNSURE: Range<f64> = NEAR + 0.1..1.9;
        const GREATEST_CHANGE: f32 = 32.0;
        const HALVINGS: usize = 8;
        const DAYS: u64 = 6;
        let record = |day, change| {
            let take = Take { seed: self.take, day, change, ..Take::default() };
            let recording = simulator::Person::new(self.heart).record(&take)?.recording;
            Prepared::new(&format!("Simulated heart {}, on an off day", self.heart), Source::Simulated, &recording)
        };
        let score = |probe: &Prepared| -> Result<f64> {
            let template = Template::from_bytes(&probe.template)?;
            Ok(state.enrolled[1]
                .recogniser
                .gallery()
                .verify(&self.id, &template, SecurityLevel::default())?
                .score
                .value())
        };
        for day in (0..DAYS).map(|later| self.take.wrapping_add(later)) {
            let mut change = 0.0..GREATEST_CHANGE;
            for _ in 0..HALVINGS {
                let middle = change.start.midpoint(change.end);
                let Ok(probe) = record(day, middle) else {
                    change.end = middle;
                    continue;
                };
                match score(&probe)? {
                    score if UNSURE.contains(&score) => return Ok(probe),
                    score if score < UNSURE.start => change.end = middle,
                    _ => change.start = middle,
                }
            }
        }
        Err(Error::new(ErrorKind::Invalid, "no simulated day left the engine unsure", "try again"))
    }
}
