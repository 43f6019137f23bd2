//! The door, as the screens hold it.

use futures::channel::{mpsc::unbounded, oneshot};
use gloo_timers::callback::Interval;
use leptos::{prelude::*, task::spawn_local};

use super::{
    driver::Driver,
    listen::Scorer,
    order::{Inbox, Input, Order, Responder},
    player::Playback,
    state::ShownState,
};
use crate::{
    Error, ErrorKind, Result,
    access::door::Event,
    browser::jobs::recordings::Prepared,
    ui::{engine::EngineChoice, guard::Vault, sensor::Sensor},
};

const TICK_MS: u32 = 1000;

#[derive(Clone, Copy)]
pub struct DoorHandle {
    pub state: RwSignal<ShownState, LocalStorage>,
    /// The name claimed; empty to identify.
    pub claim: RwSignal<String>,
    /// Set while the attempt on show is a recording that is played as a touch.
    pub playback: RwSignal<Option<Playback>>,
    inbox: StoredValue<Inbox, LocalStorage>,
    waiting_attempts: StoredValue<usize>,
    vault: Vault,
    sensor: Sensor,
}

impl DoorHandle {
    /// Starts the one door of the app.
    pub fn provide() {
        let (vault, sensor, state) = (Vault::expect(), Sensor::expect(), RwSignal::new_local(ShownState::Idle));
        let (inbox, orders) = unbounded();
        let (inbox, waiting_attempts) = (StoredValue::new_local(inbox), StoredValue::new(0));
        let playback = RwSignal::new(None);
        let scorer = Scorer { vault, sensor, engine: EngineChoice::expect(), state, playback, inbox, waiting_attempts };
        spawn_local(Driver::new(scorer).run(orders));
        let door = Self { state, claim: RwSignal::default(), playback, inbox, waiting_attempts, vault, sensor };
        door.send(Order::Plain(Event::Start));
        Interval::new(TICK_MS, move || door.send(Order::Tick { touch: untrack(|| sensor.touch()) })).forget();
        Effect::new(move |before: Option<Option<u32>>| {
            before.flatten().inspect(|&lifted| door.send(Order::Tick { touch: Some(lifted) }));
            sensor.touch()
        });
        provide_context(door);
    }

    /// The door, which shuts again when the calling screen is left.
    pub fn for_screen() -> Self {
        let door: Self = expect_context();
        on_cleanup(move || {
            door.claim.try_set(String::new());
            door.reset();
        });
        door
    }

    /// An attempt has begun, and has nothing to show yet.
    pub fn is_busy(self) -> bool {
        matches!(*self.state.read(), ShownState::Working)
    }

    pub fn reset(self) {
        self.playback.try_set(None);
        self.sensor.cancel();
        self.send(Order::Plain(Event::Cancel));
    }

    pub fn refuse(self, error: Error) {
        self.playback.set(None);
        self.sensor.cancel();
        self.send(Order::Refuse(error));
    }

    /// Judges a file or a simulated recording.
    pub fn test(self, probe: Prepared) {
        self.begin(Input::Whole(probe.into()));
    }

    /// Plays a file or a simulated recording in real time, as if it came from the sensor. It is still a test.
    pub fn play(self, probe: Prepared) {
        self.begin(Input::Played(probe.into()));
    }

    /// Plays the rest with no waiting.
    pub fn skip(self) {
        self.playback.write().iter_mut().for_each(|playback| playback.is_skipped = true);
    }

    /// Listens to the sensor until the evidence suffices.
    pub fn listen(self) {
        self.begin(Input::Sensor);
    }

    pub async fn enter_pin(self, pin: String) -> Result<()> {
        self.ask(|answer| Order::Pin(pin, answer)).await
    }

    /// Ends any attempt, and waits for a name and a recovery code.
    pub fn ask_for_code(self) {
        self.playback.set(None);
        self.send(Order::AskCode);
        self.sensor.cancel();
    }

    pub async fn enter_code(self, name: String, code: String) -> Result<()> {
        let id = self.vault.named(&name).map(|person| person.id.clone()).unwrap_or_default();
        self.ask(|answer| Order::Code { id, code, answer }).await
    }

    pub fn record_again(self) {
        self.send(Order::Plain(Event::RecordAgain));
    }

    pub async fn save_note(self, note: String) -> Result<()> {
        self.ask(|answer| Order::SaveNote(note, answer)).await
    }

    /// Keeps the note open, or the keypad there, for somebody who is typing.
    pub fn stay_open(self) {
        self.send(Order::Plain(Event::InUse));
    }

    fn begin(self, input: Input) {
        let name = self.claim.get_untracked();
        let claim = self.vault.named(name.trim()).map(|person| person.id.clone());
        if claim.is_none() && !name.trim().is_empty() {
            return self.refuse(Error::new(ErrorKind::Invalid, "nobody has that name", "check its spelling"));
        }
        self.sensor.cancel();
        self.state.set(ShownState::Working);
        *self.waiting_attempts.write_value() += 1;
        self.send(Order::Begin { claim, input });
    }

    async fn ask(self, order: impl FnOnce(Responder) -> Order) -> Result<()> {
        let (answer, answered) = oneshot::channel();
        self.send(order(answer));
        answered.await.unwrap_or(Ok(()))
    }

    fn send(self, order: Order) {
        self.inbox.try_with_value(|inbox| inbox.unbounded_send(order).ok());
    }
}
