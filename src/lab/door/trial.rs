//! Many households, drawn from one data set, each visited by its members and then by strangers.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

use super::{
    calendar::{Calendar, midnight_ms},
    household::Household,
    touch::Touch,
};
use crate::{
    Result,
    access::{By, DAY_MS},
    engine::template::Model,
    lab::metrics::Proportion,
    learn::Progress,
    parallel,
    random::Random,
};

/// In a large data set, each household meets a sample of the others' recordings.
const MOST_STRANGERS: usize = 250;

/// A recording, and whose it is.
pub struct Visitor<'a, 'model> {
    pub person: &'a str,
    pub date: Option<NaiveDate>,
    /// `None` if it could not be used. It then counts against a member, and is no stranger's try.
    pub touch: Option<Touch<'model>>,
}

/// The people are divided into households of `size`, `draws` times over. Those left over are only strangers.
#[derive(Clone, Copy)]
pub struct Plan {
    pub size: usize,
    pub draws: usize,
    pub learning: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Openings {
    pub in_all: Proportion,
    pub by_heart: Proportion,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub households: usize,
    /// Members' first touches after enrolment, their second, and so on.
    pub by_visit: Vec<Openings>,
    /// Members' touches that opened under another member's name.
    pub mistaken: Proportion,
    pub heart_seconds: Vec<f32>,
    pub strangers: Proportion,
    pub strangers_with_pin: Proportion,
    /// Pairs of a stranger and a household in which any of the stranger's recordings got in without a PIN.
    pub lucky_strangers: Proportion,
}

impl Tally {
    pub fn add(
        &mut self,
        model: &Model,
        [enrolments, probes]: [&[Visitor]; 2],
        Plan { size, draws, learning }: Plan,
        random: &mut Random,
        progress: &Progress,
    ) -> Result<()> {
        let mut people = Vec::from_iter(enrolments.iter().map(|visitor| visitor.person).collect::<BTreeSet<_>>());
        let mut households: Vec<(Vec<&str>, Random)> = Vec::new();
        for _ in 0..draws {
            random.shuffle(&mut people);
            households.extend(people.chunks_exact(size).map(|members| (members.to_vec(), random.fork())));
        }
        for (index, batch) in households.chunks(4).enumerate() {
            let run = |(members, random): &(Vec<&str>, Random)| {
                Self::of(Household::new(model, learning), members, [enrolments, probes], random.clone())
            };
            parallel::map(batch, run).into_iter().try_for_each(|tally| tally.map(|tally| self.merge(tally)))?;
            progress((4 * index + batch.len()) as f32 / households.len() as f32);
        }
        Ok(())
    }

    pub fn members(&self) -> Openings {
        let sum = |part: fn(&Openings) -> Proportion| self.by_visit.iter().map(part).sum();
        Openings { in_all: sum(|openings| openings.in_all), by_heart: sum(|openings| openings.by_heart) }
    }

    fn of(
        mut household: Household,
        members: &[&str],
        [enrolments, probes]: [&[Visitor]; 2],
        mut random: Random,
    ) -> Result<Self> {
        let mut tally = Self { households: 1, ..Self::default() };
        let is_member = |visitor: &&Visitor| members.contains(&visitor.person);
        for Visitor { person, date, touch } in enrolments.iter().filter(is_member) {
            // A refused enrolment leaves its person outside, which the visits then count.
            touch.as_ref().map(|touch| household.enrol(person, touch, date.map_or(0, midnight_ms)).ok());
        }
        let mut calendar = Calendar::after(enrolments.iter().filter(is_member).map(|visitor| visitor.date));
        let (mut own, mut strangers): (Vec<&Visitor>, Vec<&Visitor>) = probes.iter().partition(is_member);
        own.sort_by_key(|visitor| visitor.date);
        let mut visits = BTreeMap::<&str, usize>::new();
        for Visitor { person, date, touch } in own {
            let now = calendar.next(*date);
            let visit =
                touch.as_ref().map(|touch| household.visit(touch, person, now)).transpose()?.unwrap_or_default();
            let by = visit.opened.as_ref().filter(|(id, _)| id == person).map(|(_, by)| *by);
            let openings = tally.visit(*visits.entry(person).and_modify(|count| *count += 1).or_default());
            openings.in_all.count(by.is_some());
            openings.by_heart.count(by == Some(By::Heart));
            tally.mistaken.count(visit.opened.is_some() && by.is_none());
            tally.heart_seconds.extend((by == Some(By::Heart)).then_some(visit.seconds as f32));
        }

        // Strangers come last, when most has been learned, and when no wait is left to keep them out.
        let now = calendar.next(None).later(2 * DAY_MS);
        random.shuffle(&mut strangers);
        let mut got_in = BTreeMap::<&str, bool>::new();
        for Visitor { person, touch, .. } in strangers.into_iter().take(MOST_STRANGERS) {
            let Some(touch) = touch else { continue };
            let opens = |knows| household.try_visit(touch, knows, now).opened.is_some();
            let without_pin = opens("");
            tally.strangers.count(without_pin);
            tally.strangers_with_pin.count(opens(members[random.below(members.len())]));
            *got_in.entry(person).or_default() |= without_pin;
        }
        tally.lucky_strangers = got_in.into_values().collect();
        Ok(tally)
    }

    fn visit(&mut self, index: usize) -> &mut Openings {
        self.by_visit.resize(self.by_visit.len().max(index + 1), Openings::default());
        &mut self.by_visit[index]
    }

    fn merge(&mut self, other: Self) {
        for (index, theirs) in other.by_visit.into_iter().enumerate() {
            let ours = self.visit(index);
            ours.in_all += theirs.in_all;
            ours.by_heart += theirs.by_heart;
        }
        self.households += other.households;
        self.mistaken += other.mistaken;
        self.heart_seconds.extend(other.heart_seconds);
        self.strangers += other.strangers;
        self.strangers_with_pin += other.strangers_with_pin;
        self.lucky_strangers += other.lucky_strangers;
    }
}
