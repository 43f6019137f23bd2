//! What speaks against an enrolment.

use crate::{
    Result,
    browser::jobs::matching::{Check, Enrolment},
    ui::guard::{Addition, Vault},
};

/// Recordings that disagree with the person's others, and a likeness to somebody who is enrolled.
pub async fn warnings(vault: Vault, addition: &Addition) -> Result<Vec<String>> {
    let (name, known) = (&addition.name, vault.named(&addition.name));
    let mut enrolment = Enrolment::of(known.as_ref().map_or("", |person| &person.id), known.as_deref());
    enrolment.simulated = addition.simulated.is_some();
    enrolment.member.templates.splice(..0, addition.recordings.iter().map(|prepared| prepared.template.clone().into()));
    let review = vault.link().run(Check(enrolment)).await?;

    let unlike = review.disagreeing.iter().filter_map(|&index| addition.recordings.get(index));
    let unlike = unlike.map(|prepared| format!("{} is unlike the other recordings of {name}.", prepared.label));
    let alike = review.resembles.and_then(|(id, score)| {
        let other = vault.person(&id)?;
        Some(format!(
            "{name} matches {}, who is already enrolled: {score}. One person under two names is hard to recognise.",
            other.name
        ))
    });
    Ok(unlike.chain(alike).collect())
}
