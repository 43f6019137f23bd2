//! Why there is no sensor, in words.

use super::model::UsbModel;
use crate::{Error, ErrorKind};

fn device(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
    Error::new(ErrorKind::Device, cause, remedy)
}

fn user_agent_has(word: &str) -> bool {
    web_sys::window().and_then(|window| window.navigator().user_agent().ok()).is_some_and(|agent| agent.contains(word))
}

pub fn unsupported() -> Error {
    // Every browser hides Web Serial from an insecure page, so there the browser is not the one to blame.
    if web_sys::window().is_some_and(|window| !window.is_secure_context()) {
        return device(
            "this page is not secure, so the browser gives it no Web Serial",
            "open it over HTTPS or on localhost",
        );
    }
    let browsers = "Chrome, Edge or Firefox 151 or later on a computer, or Chrome 148 or later on Android 17 or later";
    device(
        "this browser has no Web Serial",
        format!("for a live sensor use {browsers}; files and the demo work here as they are"),
    )
}

pub fn dismissed() -> Error {
    // Chrome hides the version of Android from a page, so both causes are named.
    let remedy = if user_agent_has("Android") {
        "a USB board needs Android 17 or later, and an older phone lists none whatever the cable, so use a computer \
         there; otherwise plug the board in, connect again and pick it from the list"
    } else {
        "plug the board in with a data cable, connect again and pick it from the list"
    };
    Error::new(ErrorKind::Cancelled, "the chooser was dismissed without a port", remedy)
}

pub fn not_listed(reason: &str) -> Error {
    device(format!("the browser refused to list ports ({reason})"), "allow serial ports in this site's settings")
}

/// A page cannot tell a board that is unplugged from one that it is no longer allowed to see.
pub fn absent(model: Option<UsbModel>) -> Error {
    if user_agent_has("Firefox/") {
        let cause = "the sensor is unplugged, or Firefox has forgotten it, as it does at each page load";
        return device(
            cause,
            "plug it in and choose its port again; for a door that restarts by itself, use Chrome or Chromium",
        );
    }
    let mut remedy = String::from("plug it in, and if it does not reconnect by itself, choose its port again");
    if model.is_some_and(UsbModel::lacks_serial_number) {
        remedy += ": a CH340 board has no USB serial number to be remembered by (see the sensor guide)";
    }
    device("the sensor is unplugged, or the browser has forgotten it", remedy)
}

/// The browser gives one and the same error for both causes.
pub fn busy() -> Error {
    let remedy = "close the Serial Monitor or the other tab that uses it; on Linux, join the dialout group";
    device("the port is busy, or this account may not open it", remedy)
}

pub fn failing() -> Error {
    device("the port has stopped working", "it is being opened again; if this lasts, unplug the board and plug it in")
}

pub fn unwritten() -> Error {
    device("the sensor could not be written to", "check its cable")
}
