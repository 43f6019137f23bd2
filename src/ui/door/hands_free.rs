//! A touch starts an attempt, and lifting the hands clears its verdict.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::{
    handle::DoorHandle,
    state::{Opened, ShownState},
};
use crate::{browser::wake_lock::WakeLock, ui::sensor::Sensor};

/// A verdict stays this long after the hands have lifted, so that it can be read.
const LINGER_MS: u32 = 3500;
const LINGER_WITH_ADVICE_MS: u32 = 6000;
const LINGER_WITH_NOTE_MS: u32 = 10_000;
/// Long enough to think over the offer to be recorded again, which must not be left for whoever comes next.
const LINGER_AFTER_CODE_MS: u32 = 20_000;

/// Works the door for as long as the calling screen is shown and `on` holds. The display stays awake meanwhile.
pub fn hands_free(door: DoorHandle, on: Signal<bool>) {
    let sensor = Sensor::expect();
    Effect::new(move || {
        // A broken electrode makes touches of its own, which must not sweep the keypad for a code away.
        let is_engaged = matches!(*door.state.read_untracked(), ShownState::AskingCode | ShownState::Recording { .. });
        if on.get() && sensor.touch().is_some() && !is_engaged {
            untrack(|| door.listen());
        }
    });
    let linger_ms = Memo::new(move |_| linger_ms(&door.state.read()));
    // Held by the screen, so that they end with it.
    let (timer, awake) = (StoredValue::new_local(None::<Timeout>), StoredValue::new_local(None::<WakeLock>));
    Effect::new(move || {
        let due_ms = linger_ms.get().filter(|_| on.get() && sensor.touch().is_none());
        timer.set_value(due_ms.map(|due_ms| Timeout::new(due_ms, move || door.reset())));
    });
    Effect::new(move || awake.set_value(on.get().then(WakeLock::hold)));
}

fn linger_ms(state: &ShownState) -> Option<u32> {
    let has_note = |opened: &Opened| matches!(&opened.note, Some(Ok(note)) if !note.is_empty());
    match (state, state.opened()) {
        (ShownState::Recovered { .. }, _) => Some(LINGER_AFTER_CODE_MS),
        (_, Some(opened)) if has_note(opened) => Some(LINGER_WITH_NOTE_MS),
        (ShownState::Decided(_), None) => Some(LINGER_WITH_ADVICE_MS),
        (ShownState::Decided(_) | ShownState::Refused(_) | ShownState::Recorded(_), _) => Some(LINGER_MS),
        _ => None,
    }
}
