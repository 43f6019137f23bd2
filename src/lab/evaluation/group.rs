//! Error rates where the enrolled person and the stranger share a condition, such as a fast heart or an age.
//!
//! People in one condition are more alike than people at large, so a level that holds on average may not hold here.

use serde_json::{Value, json};

use super::{
    households::{HOUSEHOLD, HouseholdGallery, Households, Presented},
    summary::{at_default_level, in_full, warned},
};
use crate::{
    Result, Template,
    engine::template::Model,
    lab::{matcher::by_template, metrics::Proportion},
};

/// One person's recordings in the condition. `None` stands for one that the quality gate refused.
pub struct GroupMember<'a> {
    pub name: &'a str,
    pub first: Option<Template>,
    pub of_later_days: Vec<Option<Template>>,
}

/// Everybody is enrolled from their first recording. All of a person's recordings are tried as a stranger's, and
/// those of later days as their own.
pub fn figures(name: &str, members: &[GroupMember]) -> Result<Value> {
    let firsts: Vec<Presented> = members.iter().map(|member| (member.name, member.first.clone())).collect();
    let probes: Vec<(&str, &Option<Template>, bool)> = members
        .iter()
        .flat_map(|member| {
            let later = member.of_later_days.iter().map(|template| (member.name, template, false));
            later.chain([(member.name, &member.first, true)])
        })
        .collect();
    let in_households_of = |size| {
        let households = Households::new(Model::shipped(), &firsts, size)?;
        Result::Ok(households.try_each(&probes, |home: &HouseholdGallery, &(person, template, is_enrolment)| {
            let verdicts = || template.as_ref().map(|template| by_template(&home.gallery, template));
            (!is_enrolment || !home.members.contains(&person)).then(|| (person, verdicts()))
        }))
    };
    let refused: Proportion = probes.iter().map(|(_, template, _)| template.is_none()).collect();
    let mut figures = in_full(&in_households_of(HOUSEHOLD)?);
    figures["group"] = json!(name);
    figures["people"] = json!(members.len());
    let usable = probes.iter().filter_map(|(_, template, _)| template.as_ref());
    figures["warned"] = warned(&Vec::from_iter(usable.map(Template::cautions)));
    figures["refused"] = json!(refused.value());
    figures["one_person_enrolled"] = at_default_level(&in_households_of(1)?);
    Ok(figures)
}
