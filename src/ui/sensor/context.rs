//! The sensor as signals, shared by every page.

use std::rc::Rc;

use futures::channel::mpsc::Sender;
use gloo_timers::future::TimeoutFuture;
use leptos::{prelude::*, task::spawn_local};

use super::live::Live;
use crate::{
    ErrorKind, Recording, Result,
    access::Source,
    browser::{
        jobs::recordings::{Analyse, Prepare},
        serial::{Device, DeviceState},
    },
    engine::template::caution::Caution,
    recording::serial::{Decoder, SampleStream},
    signal::Analysis,
    ui::{link::Link, parts::Action},
};

const PULSE_EVERY_MS: u32 = 1000;

/// What the last few seconds of contact hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pulse {
    Unknown,
    Found { heart_rate_bpm: f32, quality: f32 },
    Noisy,
    Absent,
}

#[derive(Clone, Copy)]
pub struct Sensor {
    device: StoredValue<Rc<Device>, LocalStorage>,
    link: Link,
    pub(super) live: Live,
    /// Notifies after each chunk, even when the state itself is the same.
    pub(super) state: RwSignal<DeviceState>,
    pub(super) stream: Memo<Option<SampleStream>>,
    pub(super) pulse: RwSignal<Pulse>,
    /// Wakes the running capture; dropping it cancels that capture.
    pub(super) capture_waker: RwSignal<Option<Sender<()>>>,
    /// Setting up a board goes on when its page is left.
    pub(super) setting_up: Action,
    ready: Memo<bool>,
    touch: Memo<Option<u32>>,
}

impl Sensor {
    /// Starts the sensor for the whole app.
    pub fn provide(link: Link) -> Self {
        let state = RwSignal::new(DeviceState::Idle(None));
        let capture_waker = RwSignal::new(None::<Sender<()>>);
        let device = Device::start(move |next| {
            state.set(next);
            // A full channel means that the capture is about to wake anyway.
            capture_waker.update_untracked(|waker| waker.as_mut().map(|waker| waker.try_send(())));
        });
        let stream = Memo::new(move |_| state.read().stream());
        let sensor = Self {
            device: StoredValue::new_local(device),
            link,
            live: Live::new(link),
            state,
            stream,
            pulse: RwSignal::new(Pulse::Unknown),
            capture_waker,
            setting_up: Action::default(),
            ready: Memo::new(move |_| stream.get().is_some()),
            touch: Memo::new(move |_| stream.get()?.touch),
        };
        provide_context(sensor);
        spawn_local(sensor.follow_pulse());
        Effect::new(move || {
            let stream = state.read().stream();
            let follow = |stream| sensor.with_decoder(|decoder| sensor.live.follow(decoder, stream));
            if stream.and_then(follow).is_none() {
                sensor.live.forget();
            }
        });
        sensor
    }

    pub fn expect() -> Self {
        expect_context()
    }

    /// Whether samples arrive at a known rate. The leads may be off.
    pub fn is_ready(self) -> bool {
        self.ready.get()
    }

    pub fn is_capturing(self) -> bool {
        self.capture_waker.read().is_some()
    }

    /// The number of the touch that is going on, for hands-free use.
    pub fn touch(self) -> Option<u32> {
        self.touch.get()
    }

    /// How many heartbeats have been seen in the touch that is going on.
    pub fn beats_in_touch(self) -> usize {
        self.live.beats.get()
    }

    /// Returns false for a sketch without a lock pin.
    pub async fn pulse_lock(self) -> Result<bool> {
        self.device().pulse_lock().await
    }

    pub(super) fn device(self) -> Rc<Device> {
        self.device.get_value()
    }

    pub(super) fn with_decoder<T>(self, action: impl FnOnce(&mut Decoder) -> T) -> Option<T> {
        self.device().with_decoder(action)
    }

    pub(super) async fn analyse(self, recording: Recording) -> Result<Analysis> {
        self.link.run(Analyse(recording)).await
    }

    pub(super) async fn cautions(self, recording: Recording) -> Result<Vec<Caution>> {
        let prepared = self.link.run(Prepare { label: String::new(), source: Source::Live, recording }).await?;
        Ok(prepared.cautions)
    }

    async fn follow_pulse(self) {
        loop {
            TimeoutFuture::new(PULSE_EVERY_MS).await;
            let pulse = match self.with_decoder(|decoder| decoder.pulse_window()).flatten() {
                Some(window) => Pulse::of(self.analyse(window).await),
                None => Pulse::Unknown,
            };
            if pulse != Pulse::Unknown {
                self.with_decoder(|decoder| decoder.set_heartbeat(matches!(pulse, Pulse::Found { .. })));
            }
            self.pulse.maybe_update(|shown| std::mem::replace(shown, pulse) != pulse);
        }
    }
}

impl Pulse {
    fn of(analysis: Result<Analysis>) -> Self {
        match analysis.map_err(|refusal| refusal.kind()) {
            Ok(analysis) => Self::Found { heart_rate_bpm: analysis.heart_rate_bpm(), quality: analysis.quality },
            Err(ErrorKind::Noisy) => Self::Noisy,
            Err(ErrorKind::NoHeartbeat | ErrorKind::Saturated | ErrorKind::LeadsOff) => Self::Absent,
            Err(_) => Self::Unknown,
        }
    }
}
