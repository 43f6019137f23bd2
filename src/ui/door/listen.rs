//! Getting an attempt's recording scored, and telling the door.

use leptos::{prelude::*, task::spawn_local};

use super::{
    order::{Inbox, Order},
    state::State,
};
use crate::{
    Recording, Result, SecurityLevel,
    access::{Hearing, Source, door::Event},
    browser::jobs::{
        matching::{Decide, Finding, Hear, Listened},
        recordings::{Prepare, Prepared},
    },
    engine::template::live::MAX_SECONDS,
    ui::{
        engine::EngineChoice,
        guard::Vault,
        sensor::{Capture, Sensor, Take},
    },
};

#[derive(Clone, Copy)]
pub struct Scorer {
    pub vault: Vault,
    pub sensor: Sensor,
    pub engine: EngineChoice,
    pub state: RwSignal<State, LocalStorage>,
    pub inbox: StoredValue<Inbox, LocalStorage>,
    /// How many attempts have been ordered and not yet taken from the inbox.
    pub waiting_attempts: StoredValue<usize>,
}

impl Scorer {
    /// Once a newer attempt waits, the screen is its, and the end of an older one is not shown.
    pub fn show(self, state: State) {
        if self.waiting_attempts.get_value() == 0 {
            self.state.set(state);
        }
    }

    /// Scores the probe, or without one the sensor's signal.
    pub async fn listen(self, attempt: u64, claim: Option<String>, level: SecurityLevel, probe: Option<Prepared>) {
        let heard = match probe {
            Some(probe) => {
                async { self.tell(attempt, self.vault.link().run(Decide { probe, claim, level }).await?).await }.await
            }
            None => self.hear(attempt, claim, level).await,
        };
        if let Err(error) = heard {
            self.send(Order::Plain(Event::Failed { attempt, error }));
        }
    }

    async fn hear(self, attempt: u64, claim: Option<String>, level: SecurityLevel) -> Result<()> {
        let mut capture = self.sensor.capture(MAX_SECONDS)?;
        let mut hearing = Hearing::new(claim.as_deref(), level);
        self.show(State::Listening { seconds: 0.0, advice: None });
        loop {
            let Take { recording, ended } = capture.next().await?;
            let job = Hear { hearing, so_far: recording.clone(), ended };
            match self.vault.link().run(job).await? {
                Listened::Listening(next, advice) => {
                    hearing = *next;
                    self.send(Order::Plain(Event::Heard { attempt, scored: hearing.has_scored() }));
                    self.show(State::Listening { seconds: recording.seconds(), advice });
                }
                Listened::Decided(finding) => {
                    self.send(Order::HeardFrom { touch: untrack(|| self.sensor.touch()) });
                    let closest = finding.decision.closest.clone();
                    self.tell(attempt, *finding).await?;
                    spawn_local(self.follow_touch(capture, Take { recording, ended }, closest));
                    return Ok(());
                }
            }
        }
    }

    async fn tell(self, attempt: u64, mut finding: Finding) -> Result<()> {
        // The other engine may be long in training, and giving up meanwhile must count.
        self.send(Order::Plain(Event::Heard { attempt, scored: true }));
        let vote = self.engine.vote(&finding).await?;
        finding.decision.accepted &= vote.is_none_or(|vote| vote.is_majority());
        self.send(Order::Judged { attempt, finding: finding.into(), vote });
        Ok(())
    }

    /// Listens on until the hands lift, for the replay check.
    async fn follow_touch(self, mut capture: Capture, mut take: Take, closest: String) {
        while !take.ended {
            let Ok(longer) = capture.next().await else { break };
            take = longer;
        }
        drop(capture);
        if let Ok(whole) = self.prepare(take.recording).await {
            self.send(Order::Plain(Event::Lifted { closest, touch: whole.fingerprint }));
        }
    }

    async fn prepare(self, recording: Recording) -> Result<Prepared> {
        self.vault.link().run(Prepare { label: String::new(), source: Source::Live, recording }).await
    }

    fn send(self, order: Order) {
        self.inbox.read_value().unbounded_send(order).ok();
    }
}
