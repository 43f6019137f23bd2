//! The scores of a few simulated hearts. A native test and a browser test both hold theirs against one file, and so
//! against each other.

use std::collections::BTreeMap;

use crate::Recording;

pub const FILE: &str = "tests/wasm/scores.json";
/// Processors round sums differently, and a stored template has fewer digits than a fresh one.
const TOLERANCE: f64 = 0.005;

pub const MEMBERS: [Heart; 2] = [Heart { name: "Ann", person: 1, take: 0 }, Heart { name: "Bob", person: 2, take: 0 }];
pub const PROBES: [Heart; 2] =
    [Heart { name: "Bob", person: 2, take: 1 }, Heart { name: "a stranger", person: 3, take: 1 }];

#[derive(Clone, Copy)]
pub struct Heart {
    pub name: &'static str,
    person: u64,
    take: u64,
}

impl Heart {
    pub fn recording(self) -> Recording {
        Recording::simulated(self.person, self.take)
    }
}

#[derive(Default)]
pub struct ReferenceScores(BTreeMap<String, f64>);

impl ReferenceScores {
    pub fn note_claim(&mut self, probe: Heart, member: Heart, score: f64) {
        self.note(format!("{} as {}", probe.name, member.name), score);
    }

    pub fn note_live(&mut self, probe: Heart, score: f64) {
        self.note(format!("{}, live and with no name", probe.name), score);
    }

    pub fn note_votes(&mut self, probe: Heart, member: Heart, share: f32) {
        self.note(format!("{} as {}, by the dissertation's votes", probe.name, member.name), share.into());
    }

    fn note(&mut self, attempt: String, score: f64) {
        self.0.insert(attempt, (score * 1e4).round() / 1e4);
    }

    pub fn assert_as_in(&self, file: &[u8]) {
        let listed: BTreeMap<String, f64> = serde_json::from_slice(file).unwrap();
        let are_same_attempts = self.0.keys().eq(listed.keys());
        let are_close = self.0.values().zip(listed.values()).all(|(found, listed)| (found - listed).abs() <= TOLERANCE);
        assert!(
            are_same_attempts && are_close,
            "these are not the scores of {FILE}. If the model or the signal chain was changed on purpose, put the \
             native test's there:\n{}",
            serde_json::to_string_pretty(&self.0).unwrap()
        );
    }
}

#[cfg(not(target_arch = "wasm32"))]
#[test]
fn the_library_gives_the_listed_scores() {
    use crate::{
        Gallery, Listener, SecurityLevel, Template,
        engine::thesis::{self, Engine, Settings},
        signal::analyse,
    };

    let level = SecurityLevel::default();
    let settings = Settings::default();
    let template_of = |heart: Heart| Template::from_recording(&heart.recording()).unwrap();
    let beats_of = |heart: Heart| thesis::prepare(&analyse(&heart.recording()).unwrap(), &settings).unwrap();

    let mut gallery = Gallery::new();
    for member in MEMBERS {
        gallery.enrol(member.name, &[template_of(member)]).unwrap();
    }
    let beats = MEMBERS.map(beats_of);
    let enrolment: Vec<_> = MEMBERS.iter().map(|member| member.name).zip(&beats).collect();
    let engine = Engine::train(&enrolment, &settings, &|_| {}).unwrap();

    let mut scores = ReferenceScores::default();
    for heart in PROBES {
        for member in MEMBERS {
            let decision = gallery.verify(member.name, &template_of(heart), level).unwrap();
            assert_eq!(decision.accepted, heart.person == member.person);
            scores.note_claim(heart, member, decision.score.value());
        }
        let live = Listener::identify(level).hear(&gallery, &heart.recording(), true).unwrap().unwrap();
        scores.note_live(heart, live.score.value());
        scores.note_votes(heart, MEMBERS[0], engine.votes(&beats_of(heart))[0].score);
    }
    scores.assert_as_in(&std::fs::read(FILE).unwrap());
}
