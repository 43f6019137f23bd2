//! People divided into households, each of which everybody tries.

use std::collections::BTreeMap;

use crate::{
    Gallery, Result, Template,
    engine::template::Model,
    lab::{
        evaluator::Attempts,
        matcher::{Verdicts, by_template},
    },
    parallel,
    random::Random,
};

/// The size of a household in every published figure.
pub const HOUSEHOLD: usize = 5;

/// Whose a recording is, and its template unless the quality gate refused it.
pub type Presented<'a> = (&'a str, Option<Template>);

pub struct HouseholdGallery<'a> {
    /// Those in the gallery, sorted by name, then those whose every recording was refused.
    pub members: Vec<&'a str>,
    pub gallery: Gallery,
}

pub struct Households<'a>(pub Vec<HouseholdGallery<'a>>);

impl<'a> Households<'a> {
    /// Divides the people at random, but alike each time. The last household may be smaller.
    pub fn new(model: &Model, enrolment: &[Presented<'a>], size: usize) -> Result<Self> {
        let mut people = BTreeMap::<&str, Vec<Template>>::new();
        enrolment.iter().for_each(|(person, template)| people.entry(person).or_default().extend(template.clone()));
        let mut people = Vec::from_iter(people);
        Random::new(0).shuffle(&mut people);
        let household = |people: &mut [(&'a str, Vec<Template>)]| {
            people.sort_by_key(|(person, templates)| (templates.is_empty(), *person));
            let mut gallery = Gallery::for_model(model);
            let mut usable = people.iter().filter(|(_, templates)| !templates.is_empty());
            usable.try_for_each(|(person, templates)| gallery.enrol(person, templates))?;
            Ok(HouseholdGallery { members: people.iter().map(|(person, _)| *person).collect(), gallery })
        };
        people.chunks_mut(size).map(household).collect::<Result<_>>().map(Self)
    }

    /// One look at each probe.
    pub fn try_all(&self, probes: &[Presented<'a>]) -> Attempts<'a> {
        self.try_each(probes, |home, (person, probe)| {
            Some((person, probe.as_ref().map(|it| by_template(&home.gallery, it))))
        })
    }

    /// `attempt` says whose a probe is and how it fares at a household, or `None` if it is not tried there.
    pub fn try_each<P: Sync>(
        &self,
        probes: &[P],
        attempt: impl Fn(&HouseholdGallery, &P) -> Option<(&'a str, Option<Verdicts>)> + Sync,
    ) -> Attempts<'a> {
        let try_some = |homes: &&[HouseholdGallery<'a>]| {
            let mut attempts = Attempts::default();
            for home in *homes {
                let tried = probes.iter().filter_map(|probe| attempt(home, probe));
                tried.for_each(|(visitor, verdicts)| attempts.count(&home.members, visitor, verdicts.as_ref()));
            }
            attempts
        };
        let mut all = Attempts::default();
        parallel::map(&self.0.chunks(32).collect::<Vec<_>>(), try_some).into_iter().for_each(|some| all.merge(some));
        all
    }
}
