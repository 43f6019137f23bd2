//! For the demo: an enrolled simulated person, on a day just unusual enough to leave the door unsure.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Handler, Job, WorkerState, handler, matching::Hear, recordings::Prepared};
use crate::{
    Error, ErrorKind, Result, SecurityLevel,
    access::{Hearing, NEAR, Source},
    learn::Progress,
    recording::simulator::{self, Take},
};

pub const HANDLERS: &[Handler] = &[handler::<OffDay>()];

/// Near, and under the laxest level's threshold.
const UNSURE: Range<f64> = NEAR + 0.1..1.9;
const GREATEST_CHANGE: f32 = 32.0;
const HALVINGS: usize = 8;
const DAYS_TRIED: u64 = 6;

#[derive(Serialize, Deserialize)]
pub struct OffDay {
    pub id: String,
    pub heart: u64,
    pub take: u64,
    pub level: SecurityLevel,
}

impl OffDay {
    /// The recording, and the score on which its touch would end. `None` if it is too poor to score.
    fn record(&self, state: &WorkerState, day: u64, change: f32) -> Option<(Prepared, f64)> {
        let take = Take { seed: self.take, day, change, ..Take::default() };
        let recording = simulator::SimulatedPerson::new(self.heart).record(&take).ok()?.recording;
        let label = format!("Simulated heart {}, on an off day", self.heart);
        let probe = Prepared::new(&label, Source::Simulated, &recording).ok()?;
        let finding = Hear::whole(probe.clone(), Hearing::new(Some(&self.id), self.level)).finding(state)?;
        Some((probe, finding.decision.score.value()))
    }
}

impl Job for OffDay {
    const NAME: &'static str = "off day";
    type Output = Prepared;

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<Prepared> {
        for day in (0..DAYS_TRIED).map(|later| self.take.wrapping_add(later)) {
            let mut change = 0.0..GREATEST_CHANGE;
            for _ in 0..HALVINGS {
                let middle = change.start.midpoint(change.end);
                match self.record(state, day, middle) {
                    Some((probe, score)) if UNSURE.contains(&score) => return Ok(probe),
                    Some((_, score)) if score >= UNSURE.end => change.start = middle,
                    _ => change.end = middle,
                }
            }
        }
        Err(Error::new(ErrorKind::Invalid, "no simulated day left the engine unsure", "try again"))
    }
}
