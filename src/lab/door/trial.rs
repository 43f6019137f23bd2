//! Many households, drawn from one data set, each visited by its members and then by strangers.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    calendar::{Calendar, midnight_ms},
    household::{Household, Visit},
    threats::Threats,
    touch::Visitor,
    year::{Day, MOST_TRIES, Played, Try},
};
use crate::{
    Result,
    access::{By, DAY_MS, Moment},
    engine::template::Model,
    lab::metrics::Proportion,
    learn::Progress,
    parallel,
    random::Random,
};

/// In a large data set, each household meets a sample of the others' recordings.
const MOST_STRANGERS: usize = 250;

/// The people are divided into households of `size`, `draws` times over. Those left over are only strangers.
#[derive(Clone, Copy)]
pub struct HouseholdDraws {
    pub size: usize,
    pub draws: usize,
    pub learning: bool,
    /// Whether each door is also besieged, and visited by guests.
    pub threats: bool,
    /// Whether a member whom heart and PIN do not let in uses a recovery code.
    pub recovery_codes: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Openings {
    pub in_all: Proportion,
    pub by_heart: Proportion,
    pub by_code: Proportion,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub households: usize,
    pub has_codes: bool,
    /// Members' first touches after enrolment, their second, and so on.
    pub by_visit: Vec<Openings>,
    /// Members' touches that opened under another member's name.
    pub mistaken: Proportion,
    pub heart_seconds: Vec<f32>,
    pub first_touch_seconds: Vec<f32>,
    pub days: Vec<Day>,
    pub threats: Threats,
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
        plan: HouseholdDraws,
        random: &mut Random,
        progress: &Progress,
    ) -> Result<()> {
        self.has_codes = plan.recovery_codes;
        let mut people = Vec::from_iter(enrolments.iter().map(|visitor| visitor.person).collect::<BTreeSet<_>>());
        let mut households: Vec<(Vec<&str>, Random)> = Vec::new();
        for _ in 0..plan.draws {
            random.shuffle(&mut people);
            households.extend(people.chunks_exact(plan.size).map(|members| (members.to_vec(), random.fork())));
        }
        for (index, batch) in households.chunks(4).enumerate() {
            let run = |(members, random): &(Vec<&str>, Random)| {
                Self::of(model, plan, members, [enrolments, probes], random.clone())
            };
            parallel::map(batch, run).into_iter().try_for_each(|tally| tally.map(|tally| self.merge(tally)))?;
            progress((4 * index + batch.len()) as f32 / households.len() as f32);
        }
        Ok(())
    }

    pub fn members(&self) -> Openings {
        let sum = |part: fn(&Openings) -> Proportion| self.by_visit.iter().map(part).sum();
        Openings { in_all: sum(|it| it.in_all), by_heart: sum(|it| it.by_heart), by_code: sum(|it| it.by_code) }
    }

    fn of(
        model: &Model,
        plan: HouseholdDraws,
        members: &[&str],
        sides: [&[Visitor]; 2],
        mut random: Random,
    ) -> Result<Self> {
        let mut household = Household::new(model, plan.learning).with_codes(plan.recovery_codes);
        let mut tally = Self { households: 1, ..Self::default() };
        let [all_enrolments, all_probes] = sides;
        let is_member = |visitor: &&Visitor| members.contains(&visitor.person);
        let (enrolments, others): (Vec<_>, Vec<_>) = all_enrolments.iter().partition(is_member);
        let (mut own, mut strangers): (Vec<_>, Vec<_>) = all_probes.iter().partition(is_member);
        for Visitor { person, date, touch } in &enrolments {
            // A refused enrolment leaves its person outside, which the visits then count.
            if let Some(touch) = touch {
                household.enrol(person, touch, date.map_or(0, midnight_ms)).ok();
            }
        }
        let calendar = || Calendar::after(enrolments.iter().map(|visitor| visitor.date));
        own.sort_by_key(|visitor| visitor.date);
        random.shuffle(&mut strangers);
        if plan.threats {
            let mut outsiders = [strangers.as_slice(), &others].concat();
            random.fork().shuffle(&mut outsiders);
            tally.threats = Threats::of(&household, &own, &outsiders, calendar().next(None))?;
        }
        let mut calendar = calendar();
        tally.receive_members(&mut household, &own, &mut calendar)?;

        // Strangers come last, when most has been learned, and when no wait or miss is left to keep them out.
        let now = calendar.next(None).later(8 * DAY_MS);
        let mut got_in = BTreeMap::<&str, bool>::new();
        for Visitor { person, touch, .. } in strangers.into_iter().take(MOST_STRANGERS) {
            let Some(touch) = touch else { continue };
            let opens = |knows| household.try_visit(touch, knows, now).opened.is_some();
            let without_pin = opens("");
            tally.strangers.count(without_pin);
            tally.strangers_with_pin.count(opens(*random.pick(members)));
            *got_in.entry(person).or_default() |= without_pin;
        }
        tally.lucky_strangers = got_in.into_values().collect();
        Ok(tally)
    }

    fn receive_members(&mut self, household: &mut Household, own: &[&Visitor], calendar: &mut Calendar) -> Result<()> {
        let mut visits_made = BTreeMap::<&str, usize>::new();
        let mut days = BTreeMap::<_, Day>::new();
        for (place, visitor @ Visitor { person, date, touch }) in own.iter().enumerate() {
            let now = calendar.next(*date);
            let mut visit = household.receive(visitor, now)?;
            let mut played = Played { outcome: visit.opened.as_ref().map(|(_, by)| *by), before_code: None };
            if visit.opened.is_none() && household.has_codes {
                played.before_code = Some(next_tries(household, visitor, &own[place + 1..], now));
                visit.opened = household.use_code(person, touch.as_ref(), now)?;
            }
            let earlier_visits = visits_made.entry(person).or_default();
            self.count_visit(person, &visit, *earlier_visits);
            *earlier_visits += 1;
            let day = days.entry((person, date)).or_default();
            if visit.was_scored {
                day.push(played);
            }
        }
        self.days.extend(days.into_values());
        Ok(())
    }

    fn count_visit(&mut self, member: &str, visit: &Visit, earlier_visits: usize) {
        let own_opening = visit.opened.as_ref().filter(|(id, _)| id == member);
        let by = own_opening.map(|(_, by)| *by);
        let openings = self.visit(earlier_visits);
        openings.in_all.count(by.is_some());
        openings.by_heart.count(by == Some(By::Heart));
        openings.by_code.count(by == Some(By::Code));
        self.mistaken.count(visit.opened.is_some() && own_opening.is_none());
        if by == Some(By::Heart) {
            self.heart_seconds.push(visit.seconds as f32);
        }
        if earlier_visits == 0 {
            self.first_touch_seconds.push(visit.seconds as f32);
        }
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
            ours.by_code += theirs.by_code;
        }
        self.households += other.households;
        self.mistaken += other.mistaken;
        self.heart_seconds.extend(other.heart_seconds);
        self.first_touch_seconds.extend(other.first_touch_seconds);
        self.days.extend(other.days);
        self.threats.merge(other.threats);
        self.strangers += other.strangers;
        self.strangers_with_pin += other.strangers_with_pin;
        self.lucky_strangers += other.lucky_strangers;
    }
}

/// How a visitor's next scored touches of the same day would fare at the door as it is now.
fn next_tries(household: &Household, visitor: &Visitor, later: &[&Visitor], now: Moment) -> Vec<Try> {
    let same_day = later.iter().filter(|next| next.person == visitor.person && next.date == visitor.date);
    let visits = same_day.filter_map(|next| Some(household.try_visit(next.touch.as_ref()?, next.person, now)));
    visits.filter(|visit| visit.was_scored).take(MOST_TRIES - 1).map(|visit| visit.opened.map(|(_, by)| by)).collect()
}
