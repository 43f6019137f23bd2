//! What the page sends to the door's driver.

use futures::channel::{mpsc::UnboundedSender, oneshot};

use crate::{
    Error, Result,
    access::door::Event,
    browser::jobs::{matching::Finding, recordings::Prepared},
    engine::thesis::Vote,
};

pub type Inbox = UnboundedSender<Order>;
pub type Answer = oneshot::Sender<Result<()>>;

pub enum Order {
    Plain(Event),
    /// Without a probe, the sensor is listened to.
    Begin {
        claim: Option<String>,
        probe: Option<Box<Prepared>>,
    },
    Judged {
        attempt: u64,
        finding: Box<Finding>,
        vote: Option<Vote>,
    },
    /// The attempt was heard from the touch with this number, which goes on.
    HeardFrom {
        touch: Option<u32>,
    },
    /// Sent about once a second, and when the fingers lift. It bears the touch that has lasted until now.
    Tick {
        touch: Option<u32>,
    },
    Pin(String, Answer),
    SaveNote(String, Answer),
    Refuse(Error),
}
