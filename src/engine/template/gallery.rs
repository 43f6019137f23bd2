//! The enrolled people, and decisions about a probe.

use std::{borrow::Cow, collections::HashMap};

use serde::{Deserialize, Serialize};

use super::{
    Model, Score, SecurityLevel, Template,
    crowd::{LARGEST_CROWD, built_in_pressure, closeness, pressure},
    decision::{Comparison, Decision},
    entry::Entry,
};
use crate::{Error, ErrorKind, Result};

/// A recording disagrees with a person's others if 1 stranger in 20 would be as like them.
const AGREEMENT: f64 = 1.3;
/// What the best score has above this is taken from the lower ones. In a large gallery, where some score is always
/// high, the bar is the score that 1 stranger in 10 would reach against anybody.
const PLAIN_MATCH: f64 = 2.5;
/// With nobody else enrolled, nothing shows how alike this sensor's noise makes people. A probe's score then falls
/// by this times its share of noise, which is 0.1 at most.
const DOUBT_ALONE: f64 = 2.5;

/// What speaks against an enrolment.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Review {
    /// The positions of the templates that are unlike the others.
    pub disagreeing: Vec<usize>,
    /// Someone else, already enrolled, whom these templates match.
    pub resembles: Option<(String, Score)>,
}

/// The enrolled people. One is enough, and enrolling trains nothing.
///
/// A score is judged against the others enrolled, so enrol each person under one name only.
#[derive(Clone, Debug)]
pub struct Gallery {
    /// The first [`LARGEST_CROWD`] join the built-in crowd.
    entries: Vec<Entry>,
    positions: HashMap<String, usize>,
    model: Model,
}

impl Default for Gallery {
    fn default() -> Self {
        Self::new()
    }
}

impl Gallery {
    /// A gallery with nobody in it.
    pub fn new() -> Self {
        Self::for_model(Model::shipped())
    }

    #[doc(hidden)]
    pub fn for_model(model: &Model) -> Self {
        Self { entries: Vec::new(), positions: HashMap::new(), model: model.clone() }
    }

    /// Enrols a person, in place of any earlier enrolment under that name. Templates from several days work best.
    ///
    /// # Errors
    /// There is no template, or one is damaged.
    pub fn enrol(&mut self, person: &str, templates: &[Template]) -> Result<()> {
        if templates.is_empty() || !templates.iter().all(Template::is_whole) {
            let cause = "there is no usable template to enrol";
            return Err(Error::new(ErrorKind::Invalid, cause, "add a recording").about(person));
        }
        self.remove(person);
        self.positions.insert(person.to_owned(), self.len());
        let readings = templates.iter().map(|template| template.vectors(&self.model)).collect();
        let mut entry = Entry::new(person, readings, &self.model.crowd);
        entry.pressure += match self.entries.get(..LARGEST_CROWD) {
            Some(crowd) => crowd.iter().map(|other| other.pressure_on(&entry)).sum(),
            None => self.press(&entry, 1.0),
        };
        self.entries.push(entry);
        Ok(())
    }

    /// Forgets a person, and says whether they were enrolled.
    pub fn remove(&mut self, person: &str) -> bool {
        let Some(position) = self.positions.remove(person) else { return false };
        let entry = self.entries.swap_remove(position);
        if position < LARGEST_CROWD {
            self.press(&entry, -1.0);
            if self.len() >= LARGEST_CROWD {
                // The one who took the place joins the crowd, and presses on everybody but themselves.
                let joiner = self.entries[position].clone();
                self.press(&joiner, 1.0);
                self.entries[position] = joiner;
            }
        }
        if let Some(moved) = self.entries.get(position) {
            self.positions.insert(moved.name.clone(), position);
        }
        true
    }

    /// Adds a newcomer's pressure to everybody, or with a `sign` of -1 takes it away. Returns theirs on the newcomer.
    fn press(&mut self, newcomer: &Entry, sign: f64) -> f64 {
        let mut total = 0.0;
        for entry in &mut self.entries {
            let mutual = entry.pressure_on(newcomer);
            entry.pressure += sign * mutual;
            total += mutual;
        }
        total
    }

    /// How many people are enrolled.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether nobody is enrolled.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether a person is enrolled.
    pub fn contains(&self, person: &str) -> bool {
        self.positions.contains_key(person)
    }

    /// The probe's score against each enrolled person, in no set order.
    pub fn scores(&self, probe: &Template) -> Vec<(&str, Score)> {
        let mut scores = if probe.is_whole() { self.likeness(probe) } else { vec![f64::MIN; self.len()] };
        // A probe that is plainly one person's is the less likely to be another's.
        let best = scores.iter().copied().fold(f64::MIN, f64::max);
        let plain = PLAIN_MATCH.max((10.0 * self.len() as f64).log10());
        scores.iter_mut().for_each(|score| *score -= (best - score.max(plain)).max(0.0));
        self.entries.iter().zip(scores).map(|(entry, score)| (entry.name.as_str(), Score::new(score))).collect()
    }

    #[doc(hidden)]
    pub fn compare(&self, probe: &Template) -> Comparison<'_> {
        Comparison(self.scores(probe))
    }

    /// The value of a whole probe's score against each entry, before they compete.
    fn likeness(&self, probe: &Template) -> Vec<f64> {
        let readings = probe.vectors(&self.model);
        let distances: Vec<f32> = self.entries.iter().map(|entry| entry.log_distance(&readings)).collect();
        let crowd: Vec<f64> = distances.iter().copied().take(LARGEST_CROWD).map(pressure).collect();
        let on_probe = built_in_pressure(&self.model.crowd, &readings) + crowd.iter().sum::<f64>();
        let doubt = if self.len() == 1 { DOUBT_ALONE * f64::from(readings[0].noise()) } else { 0.0 };
        let score = |(position, entry): (usize, &Entry)| {
            let own = crowd.get(position);
            let pressures = [on_probe - own.unwrap_or(&0.0), entry.pressure];
            let closeness = closeness(distances[position], pressures, crowd.len() - usize::from(own.is_some()));
            self.model.calibration.score(closeness).value() - doubt
        };
        self.entries.iter().enumerate().map(score).collect()
    }

    /// Decides whether the probe is the person claimed.
    ///
    /// # Errors
    /// That person is not enrolled.
    pub fn verify(&self, person: &str, probe: &Template, level: SecurityLevel) -> Result<Decision> {
        self.compare(probe).decide(Some(person), level)
    }

    /// Decides who the probe is, if anybody. The level holds for the whole attempt, however many are enrolled.
    ///
    /// # Errors
    /// Nobody is enrolled.
    pub fn identify(&self, probe: &Template, level: SecurityLevel) -> Result<Decision> {
        self.compare(probe).decide(None, level)
    }

    /// Checks that a person's templates agree with each other and match nobody else.
    #[doc(hidden)]
    pub fn review(&self, person: &str, templates: &[Template]) -> Review {
        if let Some(damaged) = templates.iter().position(|template| !template.is_whole()) {
            return Review { disagreeing: vec![damaged], resembles: None };
        }
        let alone = |template: &Template| {
            let mut alone = Self::for_model(&self.model);
            alone.enrol(person, std::slice::from_ref(template)).map(|()| alone)
        };
        let alone: Vec<Self> = templates.iter().flat_map(alone).collect();
        let agrees = |index: usize| {
            let others = alone.iter().enumerate().filter(|&(other, _)| other != index);
            let mut scores = others.map(|(_, other)| other.likeness(&templates[index])[0]);
            templates.len() == 1 || scores.any(|score| score >= AGREEMENT)
        };
        // The person's own earlier enrolment would crowd out the likeness to anybody else.
        let mut others = Cow::Borrowed(self);
        if self.contains(person) {
            others.to_mut().remove(person);
        }
        let threshold = SecurityLevel::default().threshold(1);
        let resembles = templates
            .iter()
            .flat_map(|template| others.scores(template))
            .filter(|&(_, score)| score >= threshold)
            .max_by(|a, b| a.1.value().total_cmp(&b.1.value()));
        Review {
            disagreeing: (0..templates.len()).filter(|&index| !agrees(index)).collect(),
            resembles: resembles.map(|(other, score)| (other.to_owned(), score)),
        }
    }
}
