//! Recording a member again, at their own wish, after an opening by code.

use super::{listen::Scorer, order::Order, state::ShownState};
use crate::{
    ErrorKind, Result,
    access::door::{Event, FRESH_TOUCH_S},
    browser::jobs::recordings::Prepared,
    ui::sensor::RunningCapture,
};

impl Scorer {
    pub async fn record(self, attempt: u64, name: String) {
        self.send(match self.record_until_good(&name).await {
            Ok(heard) => Order::Recorded { attempt, heard: heard.into() },
            Err(error) => Order::Plain(Event::Failed { attempt, error }),
        });
    }

    /// A recording that is too poor or too short is taken again, until the door gives up.
    async fn record_until_good(self, name: &str) -> Result<Prepared> {
        let mut advice = None;
        loop {
            let capture = self.sensor.capture(FRESH_TOUCH_S)?;
            let show =
                |seconds| self.show(ShownState::Recording { name: name.to_owned(), seconds, advice: advice.clone() });
            match self.record_once(capture, show).await {
                Err(poor) if !matches!(poor.kind(), ErrorKind::Cancelled | ErrorKind::Device) => advice = Some(poor),
                ended => return ended,
            }
        }
    }

    async fn record_once(self, mut capture: RunningCapture, show_seconds: impl Fn(f64)) -> Result<Prepared> {
        show_seconds(0.0);
        loop {
            let take = capture.next().await?;
            show_seconds(take.recording.seconds());
            if take.ended {
                return self.prepare(take.lasting(FRESH_TOUCH_S)?).await;
            }
        }
    }
}
