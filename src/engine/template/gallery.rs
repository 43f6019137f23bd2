//! The enrolled people, and decisions about a probe.

use std::{borrow::Cow, collections::HashMap};

use serde::{Deserialize, Serialize};

use super::{
    Model, Ranking, Score, SecurityLevel, Template,
    decision::{Comparison, Decision, not_enrolled},
    scoring::{self, Reference},
};
use crate::{Error, ErrorKind, Result};

/// A recording disagrees with a person's others if 1 stranger in 20 would be as like them.
const AGREEMENT: f64 = 1.3;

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
/// A probe that is like everybody enrolled scores lower, so enrol each person under one name only.
#[derive(Clone, Debug)]
pub struct Gallery {
    /// In the order of the references.
    names: Vec<String>,
    references: Vec<Reference>,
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
        Self { names: Vec::new(), references: Vec::new(), positions: HashMap::new(), model: model.clone() }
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
        self.names.push(person.to_owned());
        let embeddings = templates.iter().map(|template| template.embedding(&self.model)).collect();
        self.references.push(Reference::new(embeddings));
        Ok(())
    }

    /// Refuses an attempt that has nobody to be compared with, before anyone is asked to touch.
    #[doc(hidden)]
    pub fn check_claim(&self, claim: Option<&str>) -> Result<()> {
        let has_somebody = match claim {
            Some(person) => self.contains(person),
            None => !self.is_empty(),
        };
        if has_somebody { Ok(()) } else { Err(not_enrolled(claim)) }
    }

    /// Forgets a person, and says whether they were enrolled.
    pub fn remove(&mut self, person: &str) -> bool {
        let Some(position) = self.positions.remove(person) else { return false };
        self.names.swap_remove(position);
        self.references.swap_remove(position);
        if let Some(moved) = self.names.get(position) {
            self.positions.insert(moved.clone(), position);
        }
        true
    }

    /// How many people are enrolled.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether nobody is enrolled.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Whether a person is enrolled.
    pub fn contains(&self, person: &str) -> bool {
        self.positions.contains_key(person)
    }

    /// The probe's score against each enrolled person, in no set order.
    pub fn scores(&self, probe: &Template) -> Vec<(&str, Score)> {
        let scores = if probe.is_whole() {
            scoring::scores(&self.model, &self.references, &probe.embedding(&self.model))
        } else {
            vec![Score::new(f64::MIN); self.len()]
        };
        self.names.iter().map(String::as_str).zip(scores).collect()
    }

    #[doc(hidden)]
    pub fn compare(&self, probe: &Template) -> Comparison<'_> {
        Comparison(self.scores(probe))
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

    /// Says who the probe is or most likely is, and lists everybody from the closest on. To open something, use
    /// [`identify`](Self::identify).
    ///
    /// ```
    /// use beatprint::{Answer, Gallery, Recording, SecurityLevel, Template};
    ///
    /// let template = |person, take| Template::from_recording(&Recording::simulated(person, take));
    /// let mut gallery = Gallery::new();
    /// gallery.enrol("first", &[template(1, 0)?])?;
    /// gallery.enrol("second", &[template(2, 0)?])?;
    ///
    /// let ranking = gallery.rank(&template(2, 1)?, SecurityLevel::default())?;
    /// assert_eq!((ranking.answer, ranking.person()), (Answer::Match, Some("second")));
    /// assert_eq!(ranking.people[1].0, "first");
    /// # Ok::<(), beatprint::Error>(())
    /// ```
    ///
    /// # Errors
    /// Nobody is enrolled.
    pub fn rank(&self, probe: &Template, level: SecurityLevel) -> Result<Ranking> {
        self.compare(probe).rank(level, self.len())
    }

    /// Checks that a person's templates agree with each other and match nobody else.
    #[doc(hidden)]
    pub fn review(&self, person: &str, templates: &[Template]) -> Review {
        if let Some(damaged) = templates.iter().position(|template| !template.is_whole()) {
            return Review { disagreeing: vec![damaged], resembles: None };
        }
        Review { disagreeing: self.disagreeing(templates), resembles: self.resembled(person, templates) }
    }

    /// The positions of the templates that agree with none of the others. They must all be whole.
    fn disagreeing(&self, templates: &[Template]) -> Vec<usize> {
        if templates.len() == 1 {
            return Vec::new();
        }
        let embeddings: Vec<_> = templates.iter().map(|template| template.embedding(&self.model)).collect();
        let each_alone: Vec<_> = embeddings.iter().map(|embedding| [Reference::new(vec![embedding.clone()])]).collect();
        let agree = |one: usize, other: usize| {
            let scores = scoring::scores(&self.model, &each_alone[other], &embeddings[one]);
            scores[0].value() >= AGREEMENT
        };
        let mut disagreeing = Vec::new();
        for one in 0..templates.len() {
            let mut others = (0..templates.len()).filter(|&other| other != one);
            if !others.any(|other| agree(one, other)) {
                disagreeing.push(one);
            }
        }
        disagreeing
    }

    /// The other person whom these templates match best, if they match anybody.
    fn resembled(&self, person: &str, templates: &[Template]) -> Option<(String, Score)> {
        // The person's own earlier enrolment would lower the scores against everybody else.
        let mut others = Cow::Borrowed(self);
        if self.contains(person) {
            others.to_mut().remove(person);
        }
        let threshold = SecurityLevel::default().threshold(1);
        let scores = templates.iter().flat_map(|template| others.scores(template));
        let matches = scores.filter(|&(_, score)| score >= threshold);
        let (other, score) = matches.max_by(|(_, a), (_, b)| a.value().total_cmp(&b.value()))?;
        Some((other.to_owned(), score))
    }
}
