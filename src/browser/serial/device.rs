//! The one task that opens, reads, closes and reopens the port.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
};

use futures::{
    FutureExt, StreamExt,
    channel::{
        mpsc::{UnboundedReceiver, UnboundedSender, unbounded},
        oneshot,
    },
    future::{Either, select},
};
use gloo_timers::future::TimeoutFuture;
use wasm_bindgen_futures::spawn_local;

use super::{
    clock::clock_s,
    port::{self, Connection, Port, PortEvent},
    preferences::Preferences,
    refusal, upload,
};
use crate::{
    Error, Result,
    bootloader::Amplifier,
    recording::serial::{BaudSearch, Decoder, SampleStream, Sketch, Status},
};

/// A port that is absent or fails is tried again after a wait that doubles from the first to the longest.
const FIRST_WAIT_S: f64 = 0.5;
const LONGEST_WAIT_S: f64 = 8.0;
/// After this long without samples the port is reopened. That frees an adapter that hangs, and restarts an Uno R3,
/// a Nano or a Mega; the other boards run on.
const REOPEN_AFTER_S: f64 = 15.0;
const UNLOCK: &[u8] = b"U";

#[derive(Clone, Debug, PartialEq)]
pub enum DeviceState {
    Unsupported(Error),
    /// No port is wanted, perhaps because choosing one failed.
    Idle(Option<Error>),
    /// The port is absent, busy or failing, and is tried again and again.
    Waiting(Error),
    /// The sketch is being put on the board, and this share of it is done. At 1 it is being tried.
    SettingUp(f64),
    Open {
        baud: u32,
        status: Status,
    },
}

impl DeviceState {
    pub fn stream(&self) -> Option<SampleStream> {
        match self {
            Self::Open { status, .. } => status.stream(),
            _ => None,
        }
    }

    pub fn problem(&self) -> Option<Error> {
        match self {
            Self::Unsupported(problem) | Self::Waiting(problem) => Some(problem.clone()),
            Self::Idle(problem) => problem.clone(),
            Self::SettingUp(_) => None,
            Self::Open { status, .. } => status.problem(),
        }
    }
}

/// Why a port was closed.
enum Ending {
    /// The user asked for something else.
    Ordered,
    Lost(Error),
    Junk,
    NoSamples,
}

/// What wakes the task.
#[derive(PartialEq)]
enum DeviceOrder {
    /// Close the port and start over: the preferences have changed, or a write has failed.
    Reopen,
    /// A port was plugged in, so stop waiting.
    Look,
}

type Orders = UnboundedReceiver<DeviceOrder>;

pub struct Device {
    preferences: Cell<Preferences>,
    orders: UnboundedSender<DeviceOrder>,
    /// Chosen since the page loaded: of two boards of one model, this is the one meant.
    chosen: RefCell<Option<Port>>,
    open: RefCell<Option<(Port, Decoder)>>,
    /// Asks the task to close the port and keep off it. It is sent what will give the port back when dropped.
    borrower: RefCell<Option<oneshot::Sender<oneshot::Sender<()>>>>,
    report: Box<dyn Fn(DeviceState)>,
}

impl Device {
    /// Connects to the known port, if there is one. `report` is called after each chunk and each change.
    pub fn start(report: impl Fn(DeviceState) + 'static) -> Rc<Self> {
        let (orders, received) = unbounded();
        let preferences = Cell::new(Preferences::load());
        let (chosen, open, borrower) = Default::default();
        let device = Rc::new(Self { preferences, orders, chosen, open, borrower, report: Box::new(report) });
        if port::is_supported() {
            let orders = device.orders.clone();
            port::on_plug(move || _ = orders.unbounded_send(DeviceOrder::Look));
            spawn_local(device.clone().run(received));
        } else {
            (device.report)(DeviceState::Unsupported(refusal::unsupported()));
        }
        device
    }

    /// Asks the user for a port.
    pub async fn connect(&self) {
        match Port::choose().await {
            Ok(port) => {
                let model = Some(port.model());
                self.chosen.replace(Some(port));
                self.order(Preferences { model, released: false, ..self.preferences.get() });
            }
            Err(problem) => (self.report)(DeviceState::Idle(Some(problem))),
        }
    }

    /// Replaces the sketch of the board in use, or of one that the user chooses, and connects to it if it then works.
    pub async fn set_up(&self, amplifier: Amplifier) -> Result<()> {
        let port = match self.candidates().await.as_slice() {
            [only] if !self.preferences.get().released => only.clone(),
            _ => Port::choose().await?,
        };
        let image = upload::fetch_image(amplifier).await?;
        let (borrower, loan) = oneshot::channel();
        self.borrower.replace(Some(borrower));
        self.chosen.replace(Some(port.clone()));
        self.order(Preferences { model: Some(port.model()), released: false, ..self.preferences.get() });
        let _loan = loan.await.map_err(|_| refusal::failing())?;
        (self.report)(DeviceState::SettingUp(0.0));
        let trial = upload::upload(port, &image, |share| (self.report)(DeviceState::SettingUp(share))).await?;
        let problem = trial.problem();
        // A board of the wrong speed would be found at another baud rate, and its stated rate believed.
        // Letting go of it also frees the port for the Arduino IDE.
        let released = problem.is_some();
        self.remember(Preferences { chosen_baud: None, last_good_baud: None, released, ..self.preferences.get() });
        problem.map_or(Ok(()), Err)
    }

    pub fn disconnect(&self) {
        self.order(Preferences { released: true, ..self.preferences.get() });
    }

    pub fn chosen_baud(&self) -> Option<u32> {
        self.preferences.get().chosen_baud
    }

    /// With `None` the rate is searched for.
    pub fn choose_baud(&self, chosen_baud: Option<u32>) {
        self.order(Preferences { chosen_baud, ..self.preferences.get() });
    }

    /// Calls `action` if the port is open.
    pub fn with_decoder<T>(&self, action: impl FnOnce(&mut Decoder) -> T) -> Option<T> {
        self.open.borrow_mut().as_mut().map(|(_, decoder)| action(decoder))
    }

    /// Pulses the lock pin. Returns false for a sketch that has none, to which nothing is sent.
    pub async fn pulse_lock(&self) -> Result<bool> {
        let open = self.open.borrow().as_ref().map(|(port, decoder)| (port.clone(), decoder.status()));
        let (port, status) = open.ok_or_else(|| refusal::absent(self.preferences.get().model))?;
        if !matches!(status.stream(), Some(SampleStream { sketch: Sketch::Beatprint, .. })) {
            return status.problem().map_or(Ok(false), Err);
        }
        // Closing discards a write that is stuck, which might otherwise open the lock long after the person has left.
        port.write(UNLOCK).await.inspect_err(|_| self.order(self.preferences.get()))?;
        Ok(true)
    }

    fn remember(&self, preferences: Preferences) {
        if self.preferences.replace(preferences) != preferences {
            preferences.store();
        }
    }

    fn order(&self, preferences: Preferences) {
        self.remember(preferences);
        let _ = self.orders.unbounded_send(DeviceOrder::Reopen);
    }

    async fn run(self: Rc<Self>, mut orders: Orders) {
        let (mut wait_s, mut last_tried) = (FIRST_WAIT_S, None::<Port>);
        loop {
            if let Some(borrower) = self.borrower.take() {
                let (loan, returned) = oneshot::channel();
                drop(borrower.send(loan));
                _ = returned.await;
            }
            if self.preferences.get().released {
                (self.report)(DeviceState::Idle(None));
                orders.next().await;
                continue;
            }
            let ports = self.candidates().await;
            let after_last = ports.iter().position(|port| Some(port) == last_tried.as_ref()).map_or(0, |at| at + 1);
            if let Some(port) = ports.get(after_last).or(ports.first()) {
                let began_s = clock_s();
                let problem = self.attend(port, ports.len() > 1, &mut orders).await.err();
                last_tried = Some(port.clone());
                if problem.is_none() || clock_s() - began_s > LONGEST_WAIT_S {
                    wait_s = FIRST_WAIT_S;
                }
                let Some(problem) = problem else { continue };
                (self.report)(DeviceState::Waiting(problem));
            } else if let Some(model) = self.preferences.get().model.or(last_tried.as_ref().map(Port::model)) {
                (self.report)(DeviceState::Waiting(refusal::absent(Some(model))));
            }
            // No event says that a policy has granted a port, so the search goes on even if none was ever chosen.
            wait_s = match select(orders.next(), TimeoutFuture::new((wait_s * 1000.0) as u32)).await {
                Either::Left(_) => FIRST_WAIT_S,
                Either::Right(_) => (2.0 * wait_s).min(LONGEST_WAIT_S),
            };
        }
    }

    /// The granted ports that may be the sensor. Once a model was chosen, no other is opened unasked.
    async fn candidates(&self) -> Vec<Port> {
        let mut ports = Port::granted().await;
        if let Some(chosen) = self.chosen.borrow().clone().filter(|chosen| ports.contains(chosen)) {
            return vec![chosen];
        }
        let model = self.preferences.get().model;
        ports.retain(|port| model.is_none_or(|model| port.model() == model));
        ports
    }

    /// Keeps a port open, at whichever baud rate makes sense of it, until an order comes or the port fails.
    /// A port that gives no samples makes way for its rivals.
    async fn attend(&self, port: &Port, has_rivals: bool, orders: &mut Orders) -> Result<()> {
        let mut search = self.search();
        loop {
            let ending = match port.open(search.baud()).await {
                Ok(mut connection) => {
                    self.open.replace(Some((port.clone(), Decoder::new(search.baud()))));
                    let ending = self.listen(port, &mut connection, &mut search, orders).await;
                    self.open.take();
                    // Said before closing, which can take seconds, so that nothing waits on a stream that has ended.
                    (self.report)(match &ending {
                        Ending::Lost(problem) => DeviceState::Waiting(problem.clone()),
                        _ => DeviceState::Open { baud: search.baud(), status: Status::Starting },
                    });
                    connection.close().await;
                    ending
                }
                // Not every adapter offers every rate.
                Err(_) if search.is_guessing() => Ending::Junk,
                Err(problem) => return Err(problem),
            };
            match ending {
                Ending::Ordered => return Ok(()),
                Ending::Lost(problem) => return Err(problem),
                Ending::NoSamples if !search.is_guessing() && has_rivals => return Ok(()),
                Ending::NoSamples if !search.is_guessing() => {}
                Ending::NoSamples | Ending::Junk => search.advance(),
            }
        }
    }

    async fn listen(
        &self,
        port: &Port,
        connection: &mut Connection,
        search: &mut BaudSearch,
        orders: &mut Orders,
    ) -> Ending {
        let (baud, opened_s) = (search.baud(), clock_s());
        let (mut event, mut hopeful_s, mut streamed) = (PortEvent::Tick, 0.0, false);
        loop {
            let now_s = clock_s() - opened_s;
            let status = self.with_decoder(|decoder| decode(decoder, event, now_s, port));
            let status = match status.unwrap_or_else(|| Err(refusal::failing())) {
                Ok(status) => status,
                Err(problem) => return Ending::Lost(problem),
            };
            match status {
                Status::Garbled if !search.is_exhausted() => return Ending::Junk,
                Status::Streaming(_) if !streamed => {
                    self.remember(Preferences { last_good_baud: Some(baud), ..self.preferences.get() });
                    (*search, hopeful_s, streamed) = (self.search(), now_s, true);
                }
                Status::Starting | Status::Measuring | Status::Streaming(_) => hopeful_s = now_s,
                _ if now_s - hopeful_s > REOPEN_AFTER_S => return Ending::NoSamples,
                _ => {}
            }
            (self.report)(DeviceState::Open { baud, status });
            if orders.next().now_or_never() == Some(Some(DeviceOrder::Reopen)) {
                return Ending::Ordered;
            }
            event = connection.next().await;
        }
    }

    fn search(&self) -> BaudSearch {
        let Preferences { chosen_baud, last_good_baud, .. } = self.preferences.get();
        BaudSearch::new(chosen_baud, last_good_baud)
    }
}

/// The decoder's status after an event, unless the port is lost.
fn decode(decoder: &mut Decoder, event: PortEvent, now_s: f64, port: &Port) -> Result<Status> {
    match event {
        PortEvent::Bytes(bytes) => decoder.push(&bytes, now_s),
        PortEvent::Fault => decoder.fault(now_s),
        PortEvent::Tick => decoder.tick(now_s),
        PortEvent::Unplugged => return Err(refusal::absent(Some(port.model()))),
        PortEvent::Failed => return Err(refusal::failing()),
    }
    Ok(decoder.status())
}
