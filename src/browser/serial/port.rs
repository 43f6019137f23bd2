//! The Web Serial calls.

use futures::{
    StreamExt,
    future::{Either, select},
};
use gloo_timers::future::{IntervalStream, TimeoutFuture};
use js_sys::{Array, Function, Object, Promise, Reflect, Uint8Array};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use wasm_bindgen_futures::JsFuture;
use web_sys::{ReadableStreamDefaultReader, Serial, SerialOptions, SerialPort};

use super::{model::UsbModel, refusal};
use crate::Result;

/// Eleven seconds of a full wire at 115200 baud; the default holds a fiftieth of a second.
const BUFFER_BYTES: u32 = 128 * 1024;
const TICK_MS: u32 = 250;
/// At a wrong baud rate one error follows another, and the page must get a turn between them.
const AFTER_FAULT_MS: u32 = 10;
/// The errors that spoil some bytes and leave the port as good as it was.
const LINE_FAULTS: [&str; 4] = ["BufferOverrunError", "BreakError", "FramingError", "ParityError"];
/// A call to a wedged driver may never return, and must not take the sensor's one task with it.
const LONGEST_CALL_MS: u32 = 5000;

fn property(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

fn text_of(error: &JsValue, name: &str) -> String {
    property(error, name).as_string().unwrap_or_default()
}

/// The outcome of a call, if it comes in time.
async fn in_time<T>(call: impl Future<Output = T> + Unpin) -> Option<T> {
    match select(call, TimeoutFuture::new(LONGEST_CALL_MS)).await {
        Either::Left((outcome, _)) => Some(outcome),
        Either::Right(_) => None,
    }
}

fn serial() -> Option<Serial> {
    Some(web_sys::window()?.navigator().serial()).filter(|serial| serial.is_object())
}

pub fn is_supported() -> bool {
    serial().is_some()
}

/// Calls `action` whenever a port that the page may use is plugged in.
pub fn on_plug(action: impl Fn() + 'static) {
    if let Some(serial) = serial() {
        let listener = Closure::<dyn Fn()>::new(action).into_js_value();
        let _ = serial.add_event_listener_with_callback("connect", listener.unchecked_ref());
    }
}

#[derive(Clone, PartialEq)]
pub struct Port(SerialPort);

impl Port {
    /// Shows the browser's chooser, which it allows only just after a click or a key press.
    pub async fn choose() -> Result<Self> {
        let chosen = JsFuture::from(serial().ok_or_else(refusal::unsupported)?.request_port()).await;
        chosen.map(|port| Self(port.unchecked_into())).map_err(|error| match text_of(&error, "name").as_str() {
            "NotFoundError" => refusal::dismissed(),
            _ => refusal::not_listed(&text_of(&error, "message")),
        })
    }

    /// The ports that are plugged in and that a user or a policy has granted.
    pub async fn granted() -> Vec<Self> {
        let Some(serial) = serial() else { return Vec::new() };
        let Some(Ok(ports)) = in_time(JsFuture::from(serial.get_ports())).await else { return Vec::new() };
        ports.unchecked_into::<Array>().iter().map(|port| Self(port.unchecked_into())).collect()
    }

    pub fn model(&self) -> UsbModel {
        let info = self.0.get_info();
        UsbModel(info.get_usb_vendor_id(), info.get_usb_product_id())
    }

    pub async fn open(&self, baud: u32) -> Result<Connection> {
        let options = SerialOptions::new(baud);
        options.set_buffer_size(BUFFER_BYTES);
        match in_time(JsFuture::from(self.0.open(&options))).await {
            Some(Ok(_)) => {}
            Some(Err(error)) if text_of(&error, "name") != "InvalidStateError" => return Err(refusal::busy()),
            // An opening that came too late, or a closing that failed, has left the port open.
            _ => {
                self.close().await;
                return Err(refusal::failing());
            }
        }
        self.set_signals(true).await;
        Ok(Connection { port: self.clone(), reader: None, read: None, ticks: IntervalStream::new(TICK_MS) })
    }

    /// A board with its own USB sends nothing until DTR and RTS are up. They go up in one call, since an ESP32 is
    /// held in reset by RTS alone, and sent to its bootloader by DTR alone after that.
    pub async fn set_signals(&self, are_up: bool) {
        let signals = Object::new();
        for name in ["dataTerminalReady", "requestToSend"] {
            let _ = Reflect::set(&signals, &name.into(), &are_up.into());
        }
        // An adapter that has no such lines refuses, and does not need them.
        if let Ok(set) = property(&self.0, "setSignals").unchecked_into::<Function>().call1(&self.0, &signals) {
            in_time(JsFuture::from(set.unchecked_into::<Promise>())).await;
        }
    }

    pub async fn write(&self, bytes: &[u8]) -> Result<()> {
        let stream = Some(self.0.writable()).filter(|stream| stream.is_object());
        let writer = stream.and_then(|stream| stream.get_writer().ok()).ok_or_else(refusal::unwritten)?;
        let written = JsFuture::from(writer.write_with_chunk(&Uint8Array::from(bytes)));
        // Released before waiting, so that closing the port never finds the stream locked.
        writer.release_lock();
        in_time(written).await.and_then(Result::ok).map(drop).ok_or_else(refusal::unwritten)
    }

    async fn close(&self) {
        in_time(JsFuture::from(self.0.close())).await;
    }
}

pub enum PortEvent {
    Bytes(Vec<u8>),
    /// An overrun, a break, or a framing or parity error. Reading goes on.
    Fault,
    Tick,
    Unplugged,
    /// Any other error. Only opening the port again can mend it.
    Failed,
}

/// An open port.
pub struct Connection {
    port: Port,
    reader: Option<ReadableStreamDefaultReader>,
    /// A read outlives the ticks that come while it waits.
    read: Option<JsFuture>,
    ticks: IntervalStream,
}

impl Connection {
    pub async fn next(&mut self) -> PortEvent {
        if self.reader.is_none() {
            // After a recoverable error the port has a new stream; after a fatal one it has none.
            let stream = Some(self.port.0.readable()).filter(|stream| stream.is_object());
            self.reader = stream.map(|stream| stream.get_reader().unchecked_into());
        }
        let Some(reader) = &self.reader else { return PortEvent::Unplugged };
        let read = self.read.get_or_insert_with(|| reader.read().into());
        let Either::Right((outcome, _)) = select(self.ticks.next(), read).await else { return PortEvent::Tick };
        self.read = None;
        match outcome {
            Ok(chunk) if property(&chunk, "done").is_truthy() => PortEvent::Failed,
            Ok(chunk) => PortEvent::Bytes(Uint8Array::new(&property(&chunk, "value")).to_vec()),
            Err(error) if text_of(&error, "name") == "NetworkError" => PortEvent::Unplugged,
            Err(error) if !LINE_FAULTS.contains(&text_of(&error, "name").as_str()) => PortEvent::Failed,
            Err(_) => {
                self.reader.take().inspect(|reader| reader.release_lock());
                TimeoutFuture::new(AFTER_FAULT_MS).await;
                PortEvent::Fault
            }
        }
    }

    /// Each step fails on an unplugged port, and the next is needed all the same.
    pub async fn close(self) {
        if let Some(reader) = self.reader {
            in_time(JsFuture::from(reader.cancel())).await;
            reader.release_lock();
        }
        self.port.close().await;
    }
}
