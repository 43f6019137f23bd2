//! How often a probe is given the right name, with everybody enrolled and no name claimed.

use serde_json::{Value, json};

use super::households::Presented;
use crate::{Gallery, SecurityLevel, Template, lab::metrics::Proportion};

/// It adds up over several galleries.
#[derive(Default)]
pub struct NamingTally {
    probes: Vec<NamingOutcome>,
    /// For each probe, and for each recording of the enrolment, whether it got a name with its own person left out.
    probes_as_strangers: Vec<bool>,
    enrolment_as_strangers: Vec<bool>,
}

/// The default is that of a probe that the quality gate refused.
#[derive(Default)]
struct NamingOutcome {
    is_owner_first: bool,
    is_named: bool,
}

impl NamingTally {
    pub fn add(&mut self, everybody: &Gallery, enrolment: &[Presented], probes: &[Presented]) {
        let of_members = probes.iter().filter(|(person, _)| everybody.contains(person));
        self.probes.extend(
            of_members.map(|(person, probe)| {
                probe.as_ref().map(|probe| outcome(everybody, person, probe)).unwrap_or_default()
            }),
        );
        let is_named_as_stranger = |(person, template): &Presented| {
            let mut others = everybody.clone();
            others.remove(person);
            Some(outcome(&others, person, template.as_ref()?).is_named)
        };
        self.probes_as_strangers.extend(probes.iter().filter_map(is_named_as_stranger));
        self.enrolment_as_strangers.extend(enrolment.iter().filter_map(is_named_as_stranger));
    }

    /// Shares from 0 to 1.
    pub fn summary(&self) -> Value {
        let of_probes = |is_counted: fn(&NamingOutcome) -> bool| share(self.probes.iter().map(is_counted));
        let all_as_strangers = self.probes_as_strangers.iter().chain(&self.enrolment_as_strangers);
        json!({
            "first": of_probes(|probe| probe.is_owner_first),
            "named_rightly": of_probes(|probe| probe.is_named && probe.is_owner_first),
            "another_member_named": of_probes(|probe| probe.is_named && !probe.is_owner_first),
            "strangers_named": share(self.probes_as_strangers.iter().copied()),
            "strangers_named_of_all_recordings": share(all_as_strangers.copied()),
        })
    }
}

fn outcome(gallery: &Gallery, owner: &str, probe: &Template) -> NamingOutcome {
    let Ok(ranking) = gallery.rank(probe, SecurityLevel::default()) else { return NamingOutcome::default() };
    NamingOutcome { is_owner_first: ranking.people[0].0 == owner, is_named: ranking.person().is_some() }
}

fn share(counted: impl Iterator<Item = bool>) -> Value {
    json!(counted.collect::<Proportion>().value())
}
