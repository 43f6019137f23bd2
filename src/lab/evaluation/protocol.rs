//! Every figure of one protocol.

use serde_json::{Value, json};

use super::{
    households::{HOUSEHOLD, HouseholdGallery, Households, Presented},
    naming::NamingTally,
    summary::{at_default_level, in_full, warned},
};
use crate::{
    Recording, Result, SecurityLevel, Template,
    engine::template::{
        Model,
        caution::Caution,
        live::{Heard, Looks},
    },
    lab::{
        door::{self, RecordedTouch, Visitor},
        evaluator::Attempts,
        matcher::{Verdicts, by_template},
        metrics::Proportion,
        protocol::{ProtocolRow, Role},
    },
    parallel,
    random::Random,
    signal::{analyse, at_the_lowest_rate, vector::median, with_muscle_noise},
};

const LENGTHS_S: [f64; 4] = [4.0, 5.0, 7.0, 10.0];
/// How many times the people are divided into households for the door's figures.
const DOOR_DRAWS: usize = 2;
type Degrade = fn(&Recording) -> Result<Recording>;
const WORSE: [(&str, Degrade); 2] = [("muscle_noise", noisy), ("at_80_hz", at_the_lowest_rate)];

/// It adds up over several models.
#[derive(Default)]
pub struct Evaluation<'a> {
    /// Of every recording, unless the quality gate refused it.
    cautions: Vec<Option<Vec<Caution>>>,
    in_households: Attempts<'a>,
    alone: Attempts<'a>,
    /// With everybody in one gallery. A probe is a stranger's once its own person is taken out.
    together: Attempts<'a>,
    naming: NamingTally,
    /// In households and together, on a probe's first seconds.
    by_length: [[Attempts<'a>; 2]; LENGTHS_S.len()],
    /// In each of the [`WORSE`] ways, both the enrolment and the probe.
    worse: [Attempts<'a>; WORSE.len()],
    /// A genuine attempt's score here is minus the seconds that it took, or minus infinity if it failed.
    live: Attempts<'a>,
    /// The real door, learning and not.
    doors: [door::Tally; 2],
}

impl<'a> Evaluation<'a> {
    /// Adds the trials of these rows, none of whose people the model may have been trained on.
    pub fn add(&mut self, model: &Model, rows: &[(&'a ProtocolRow, &Recording)]) -> Result<()> {
        let [enrolment, probes] = [Role::Enrol, Role::Probe].map(|role| {
            let visitor = |&(row, recording): &(&'a ProtocolRow, &Recording)| Visitor {
                person: &row.subject,
                date: row.date,
                touch: Some(RecordedTouch::new(model, recording)),
            };
            rows.iter().filter(|(row, _)| row.role == role).map(visitor).collect::<Vec<_>>()
        });
        let [enrolled, whole] = [&enrolment, &probes].map(|side| presented(side, |touch| first(touch, f64::INFINITY)));
        let cautions = |(_, template): &Presented| template.as_ref().map(|template| template.cautions_by(model));
        self.cautions.extend(enrolled.iter().chain(&whole).map(cautions));
        let [households, alone, together] = [HOUSEHOLD, 1, usize::MAX].map(|n| Households::new(model, &enrolled, n));
        let (households, together) = (households?, together?);

        self.in_households.merge(households.try_all(&whole));
        self.alone.merge(alone?.try_all(&whole));
        self.together.merge(together.try_all(&whole));
        for everybody in &together.0 {
            self.try_as_strangers(everybody, &whole);
            self.naming.add(&everybody.gallery, &enrolled, &whole);
        }
        for (seconds, [in_households, all]) in LENGTHS_S.into_iter().zip(&mut self.by_length) {
            let short = presented(&probes, |touch| first(touch, seconds));
            in_households.merge(households.try_all(&short));
            all.merge(together.try_all(&short));
        }
        for ((_, degrade), attempts) in WORSE.iter().zip(&mut self.worse) {
            let read = |touch: &RecordedTouch| Ok(Template::for_model(model, &analyse(&degrade(&touch.recording)?)?));
            let [enrolled, probes] = [&enrolment, &probes].map(|side| presented(side, read));
            attempts.merge(Households::new(model, &enrolled, HOUSEHOLD)?.try_all(&probes));
        }
        let touches: Vec<_> = whole.iter().zip(&probes).map(|((person, _), visitor)| (*person, visitor)).collect();
        self.live.merge(households.try_each(&touches, |home, (person, visitor)| Some((person, live(home, visitor)))));
        for (tally, learning) in self.doors.iter_mut().zip([true, false]) {
            let plan = door::HouseholdDraws {
                size: HOUSEHOLD,
                draws: DOOR_DRAWS,
                learning,
                threats: false,
                recovery_codes: false,
            };
            tally.add(model, [&enrolment, &probes], plan, &mut Random::new(0), &|_| {})?;
        }
        Ok(())
    }

    fn try_as_strangers(&mut self, everybody: &HouseholdGallery<'a>, probes: &[Presented<'a>]) {
        for (place, &person) in everybody.members.iter().enumerate() {
            let (mut others, mut gallery) = (everybody.members.clone(), everybody.gallery.clone());
            gallery.remove(others.remove(place));
            let own = probes.iter().filter(|(whose, _)| *whose == person).filter_map(|(_, probe)| probe.as_ref());
            own.for_each(|probe| self.together.count(&others, person, Some(&by_template(&gallery, probe))));
        }
    }

    /// Rates are shares from 0 to 1, at the default level unless one is named.
    pub fn summary(&self) -> Value {
        let mut summary = in_full(&self.in_households);
        summary["refused"] = json!(self.cautions.iter().map(Option::is_none).collect::<Proportion>().value());
        summary["warned"] = warned(&Vec::from_iter(self.cautions.iter().flatten().cloned()));
        summary["rank1"] = json!(self.together.rank1.value());
        summary["naming"] = self.naming.summary();
        summary["one_person_enrolled"] = at_default_level(&self.alone);
        summary["identification"] = json!({
            "named_rightly": self.together.named_rightly.value(),
            "strangers_named": self.together.strangers_named.value(),
        });
        let length = |(seconds, [in_households, together]): (f64, &[Attempts; 2])| {
            let mut figures = at_default_level(in_households);
            (figures["seconds"], figures["rank1"]) = (json!(seconds), json!(together.rank1.value()));
            figures
        };
        summary["lengths"] = LENGTHS_S.into_iter().zip(&self.by_length).map(length).collect();
        WORSE.iter().zip(&self.worse).for_each(|((name, _), attempts)| summary[name] = at_default_level(attempts));
        summary["live"] = at_default_level(&self.live);
        summary["live"]["median_seconds"] = json!(median(self.live.genuine_scores.iter().map(|score| -score)));
        let [with, without] = self.doors.each_ref().map(|door| 1.0 - door.members().by_heart.value());
        summary["learning"] =
            json!({ "frr": with, "frr_without": without, "fmr_strangers": self.doors[0].strangers.value() });
        summary
    }
}

fn presented<'a>(
    visitors: &[Visitor<'a, '_>],
    read: impl Fn(&RecordedTouch) -> Result<Template> + Sync,
) -> Vec<Presented<'a>> {
    parallel::map(visitors, |visitor| (visitor.person, visitor.touch.as_ref().and_then(|touch| read(touch).ok())))
}

fn first(touch: &RecordedTouch, seconds: f64) -> Result<Template> {
    touch.look(seconds.min(touch.recording.seconds())).map(|look| look.template.clone())
}

fn noisy(recording: &Recording) -> Result<Recording> {
    // Seeded by the recording, so that no two share their noise.
    let seed = recording.samples().iter().fold(0, |seed: u64, x| seed.rotate_left(5) ^ u64::from(x.to_bits()));
    with_muscle_noise(recording, &mut Random::new(seed))
}

/// A live attempt, with all its looks, under each member's name.
fn live(home: &HouseholdGallery, visitor: &Visitor) -> Option<Verdicts> {
    let touch = visitor.touch.as_ref()?;
    let seconds_to_accept = |claim: &&str| {
        let mut looks = Looks::new(Some((*claim).to_owned()), SecurityLevel::default());
        match looks.take_due(&home.gallery, touch.seconds(), true, |seconds| first(touch, seconds)).ok()? {
            Heard::Decided(look) if look.decision.accepted => Some(look.seconds as f32),
            _ => Some(f32::INFINITY),
        }
    };
    let seconds: Vec<f32> = home.members[..home.gallery.len()].iter().map(seconds_to_accept).collect::<Option<_>>()?;
    let (scores, accepted) = seconds.into_iter().map(|seconds| (-seconds, seconds.is_finite())).unzip();
    Some(Verdicts { scores, accepted, named: None })
}
