//! From a file's bytes to its scores, through both workers.

use serde_bytes::ByteBuf;
use wasm_bindgen_test::wasm_bindgen_test;

use super::{Restart, Workers};
use crate::{
    Recording, SecurityLevel,
    access::{Hearing, Member, Source},
    browser::{
        jobs::{
            Job,
            files::{FetchRead, ReadFiles},
            matching::{Decide, Enrol, Enrolment, Hear, Listened},
            recordings::Prepared,
            thesis::{Classify, Teach, Train},
        },
        testing::{project_file, workers},
    },
    engine::thesis::Settings,
    recording::read::Options,
    reference_scores::{self, MEMBERS, PROBES, ReferenceScores},
};

async fn run<J: Job>(workers: &Workers, job: J) -> J::Output {
    workers.run(&job, Box::new(|_| {})).await.unwrap()
}

async fn read_as_file(workers: &Workers, recording: &Recording) -> Prepared {
    let lines: Vec<String> = recording.samples().iter().map(f32::to_string).collect();
    let files = vec![("heart.txt".to_owned(), ByteBuf::from(lines.join("\n")))];
    let options = Options { rate_hz: Some(recording.rate_hz()), channel: None };
    run(workers, ReadFiles { files, options }).await;
    let (mut read, _) = run(workers, FetchRead).await;
    let (_, prepared) = read.remove(0);
    prepared.unwrap()
}

async fn enrol_in_both_engines(workers: &Workers, name: &str, recording: Recording) {
    let template = ByteBuf::from(read_as_file(workers, &recording).await.template);
    let member = Member { templates: vec![template], on_probation: Vec::new(), is_asked_when_unsure: false };
    run(workers, Enrol(vec![Enrolment { id: name.into(), simulated: false, member }])).await;
    let settings = Settings::default();
    run(workers, Teach { id: name.into(), simulated: false, recordings: vec![recording], settings }).await;
}

async fn live_score(workers: &Workers, so_far: Recording) -> f64 {
    let hearing = Hearing::new(None, SecurityLevel::default());
    match run(workers, Hear { hearing, label: String::new(), source: Source::Live, so_far, ended: true }).await {
        Listened::Decided(finding) => finding.decision.score.value(),
        Listened::Listening(_, advice) => panic!("a whole touch was not decided: {advice:?}"),
    }
}

#[wasm_bindgen_test]
async fn the_workers_give_the_native_scores() {
    workers::install();
    let workers = Workers::new(Restart::WhenNeeded);
    for member in MEMBERS {
        enrol_in_both_engines(&workers, member.name, member.recording()).await;
    }
    run(&workers, Train(Settings::default())).await;

    let mut scores = ReferenceScores::default();
    for heart in PROBES {
        let recording = heart.recording();
        let probe = read_as_file(&workers, &recording).await;
        for member in MEMBERS {
            let claim = Some(member.name.to_owned());
            let finding = run(&workers, Decide { probe: probe.clone(), claim, level: SecurityLevel::default() }).await;
            scores.note_claim(heart, member, finding.decision.score.value());
        }
        scores.note_live(heart, live_score(&workers, recording.clone()).await);
        let id = MEMBERS[0].name.to_owned();
        let vote = run(&workers, Classify { id, simulated: false, recording, settings: Settings::default() }).await;
        scores.note_votes(heart, MEMBERS[0], vote.score);
    }
    scores.assert_as_in(&project_file(reference_scores::FILE).await);
}
