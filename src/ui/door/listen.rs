//! Getting an attempt's recording scored, and telling the door.

use leptos::{prelude::*, task::spawn_local};

use super::{
    order::{Inbox, Input, Order},
    player::{Playback, Player},
    state::{Judged, ShownState},
};
use crate::{
    Recording, Result, SecurityLevel,
    access::{Hearing, Source, door::Event},
    browser::jobs::{
        matching::{Decide, Finding, Hear, Listened},
        recordings::{Prepare, Prepared},
    },
    engine::template::thresholds::MAX_SECONDS,
    ui::{
        engine::EngineChoice,
        guard::Vault,
        naming::Named,
        sensor::{RunningCapture, Sensor, SoFar},
    },
};

const LIVE_LABEL: &str = "Live capture";

#[derive(Clone, Copy)]
pub struct Scorer {
    pub vault: Vault,
    pub sensor: Sensor,
    pub engine: EngineChoice,
    pub state: RwSignal<ShownState, LocalStorage>,
    pub playback: RwSignal<Option<Playback>>,
    pub inbox: StoredValue<Inbox, LocalStorage>,
    /// How many attempts have been ordered and not yet taken from the inbox.
    pub waiting_attempts: StoredValue<usize>,
}

impl Scorer {
    /// Once a newer attempt waits, the screen is its, and the end of an older one is not shown.
    pub fn show(self, state: ShownState) {
        if self.waiting_attempts.get_value() == 0 {
            self.state.set(state);
        }
    }

    pub async fn listen(self, attempt: u64, claim: Option<String>, level: SecurityLevel, input: Input) {
        self.playback.maybe_update(|before| before.take().is_some());
        let hearing = Hearing::new(claim.as_deref(), level);
        let heard = match input {
            Input::Sensor => self.hear_sensor(attempt, hearing).await,
            Input::Played(probe) => self.hear_played(attempt, claim, hearing, *probe).await,
            Input::Whole(probe) => self.decide(attempt, Decide { probe: *probe, claim, level }).await,
        };
        if let Err(error) = heard {
            self.send(Order::Plain(Event::Failed { attempt, error }));
        }
    }

    async fn decide(self, attempt: u64, job: Decide) -> Result<()> {
        let claim = job.claim.clone();
        let finding = self.vault.link().run(job).await?;
        self.tell(attempt, claim, finding).await
    }

    async fn hear_sensor(self, attempt: u64, mut hearing: Hearing) -> Result<()> {
        let mut capture = self.sensor.capture(MAX_SECONDS)?;
        self.show(ShownState::Listening { seconds: 0.0, advice: None });
        loop {
            let take = capture.next().await?;
            if let Some(finding) = self.hear(attempt, &mut hearing, LIVE_LABEL, Source::Live, &take).await? {
                self.send(Order::HeardFrom { touch: untrack(|| self.sensor.touch()) });
                let closest = finding.decision.closest.clone();
                self.tell(attempt, None, finding).await?;
                spawn_local(self.follow_touch(capture, take, closest));
                return Ok(());
            }
        }
    }

    async fn hear_played(
        self,
        attempt: u64,
        claim: Option<String>,
        mut hearing: Hearing,
        probe: Prepared,
    ) -> Result<()> {
        let mut player = Player::start(&probe, self.vault.link(), self.playback);
        self.show(ShownState::Listening { seconds: 0.0, advice: None });
        loop {
            let take = player.next().await;
            if let Some(finding) = self.hear(attempt, &mut hearing, &probe.label, probe.source, &take).await? {
                player.note_look(finding.probe.whole_s, finding.decision.score);
                return self.tell(attempt, claim, finding).await;
            }
            if let Some(look) = hearing.latest_look() {
                player.note_look(look.seconds, look.decision.score);
            }
        }
    }

    /// Takes the looks that have come due, and gives the finding once there is one.
    async fn hear(
        self,
        attempt: u64,
        hearing: &mut Hearing,
        label: &str,
        source: Source,
        take: &SoFar,
    ) -> Result<Option<Finding>> {
        let so_far = take.recording.clone();
        let job = Hear { hearing: hearing.clone(), label: label.to_owned(), source, so_far, ended: take.ended };
        match self.vault.link().run(job).await? {
            Listened::Listening(next, advice) => {
                *hearing = *next;
                self.send(Order::Plain(Event::Heard { attempt, scored: hearing.has_scored() }));
                // Nobody can act on advice about a recording.
                let advice = advice.filter(|_| source == Source::Live);
                self.show(ShownState::Listening { seconds: take.recording.seconds(), advice });
                Ok(None)
            }
            Listened::Decided(finding) => Ok(Some(*finding)),
        }
    }

    /// `claim` matters only to a test.
    async fn tell(self, attempt: u64, claim: Option<String>, finding: Finding) -> Result<()> {
        // The other engine may be long in training, and giving up meanwhile must count.
        self.send(Order::Plain(Event::Heard { attempt, scored: true }));
        let vote = self.engine.vote(&finding).await?;
        let mut named = None;
        if finding.probe.source != Source::Live && untrack(|| self.vault.is_admin()) {
            named = Some(Named::find(self.vault, self.engine, &finding.probe, claim).await?.into());
        }
        self.send(Order::Judged { attempt, judged: Box::new(Judged { finding, vote, named }) });
        Ok(())
    }

    /// Listens on until the hands lift, for the replay check.
    async fn follow_touch(self, mut capture: RunningCapture, mut take: SoFar, closest: String) {
        while !take.ended {
            let Ok(longer) = capture.next().await else { break };
            take = longer;
        }
        drop(capture);
        if let Ok(whole) = self.prepare(take.recording).await {
            self.send(Order::Plain(Event::Lifted { closest, touch: whole.fingerprint }));
        }
    }

    pub async fn prepare(self, recording: Recording) -> Result<Prepared> {
        self.vault.link().run(Prepare { label: String::new(), source: Source::Live, recording }).await
    }

    pub fn send(self, order: Order) {
        self.inbox.read_value().unbounded_send(order).ok();
    }
}
