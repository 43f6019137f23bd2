//! The stand-in for Web Serial that the end-to-end tests use too. `tests/e2e/support/board.mjs` lists its settings.

use serde::Deserialize;
use serde_json::{Value, json};

use super::script;

/// How many times faster than life a touch is played.
const SPEED: u32 = 10;

#[derive(Deserialize)]
pub struct BoardHistory {
    pub open: bool,
    /// The rate of each opening.
    pub bauds: Vec<u32>,
    /// How often the chooser was shown.
    pub prompts: u32,
    pub written: String,
}

/// Puts a new board in place of any other.
pub async fn install(settings: Value) {
    script::install_board(&settings.to_string()).await;
}

pub fn set(settings: Value) {
    call("set", json!([settings]));
}

/// Touches the electrodes, sends samples of 10 bits at 277 Hz, and lets go.
pub fn play(samples: &[f32]) {
    call("play", json!([samples, { "speed": SPEED }]));
}

/// Keeps the input at one value from now on.
pub fn hold(value: u16) {
    call("play", json!([[value], { "end": "hold" }]));
}

/// Raises a read error of this name.
pub fn fail(name: &str, lost_lines: u64) {
    call("fail", json!([name, lost_lines]));
}

pub fn unplug() {
    call("unplug", json!([]));
}

pub fn plug() {
    call("plug", json!([]));
}

pub fn history() -> BoardHistory {
    serde_json::from_str(&call("history", json!([]))).unwrap()
}

fn call(method: &str, arguments: Value) -> String {
    script::call_board(method, &arguments.to_string())
}
