//! The door's state machine on the page: what feeds it, what carries out its effects, and what Unlock and the kiosk
//! both show of it. The rules themselves are in `access::door`.

mod driver;
mod fresh_touch;
mod handle;
mod hands_free;
mod keypad;
mod listen;
mod order;
mod player;
mod recovery;
mod state;
mod words;

pub use self::{
    handle::DoorHandle,
    hands_free::hands_free,
    keypad::{CodePad, PinPad},
    player::Playback,
    recovery::{CantGetIn, RecordingProgress, Recovery, after_code, may_need_code},
    state::{Admission, Opened, ShownState, Verdict},
    words::{Words, misses_before, words},
};
