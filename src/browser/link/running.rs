//! One worker, from its download to its end.

use std::cell::{Cell, OnceCell};

use futures::{
    StreamExt,
    channel::mpsc::{UnboundedReceiver, unbounded},
    future::{Either, select},
};
use gloo_timers::future::TimeoutFuture;
use js_sys::Reflect;
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::Worker;

use crate::{
    Error, ErrorKind, Result,
    browser::jobs::{
        Module,
        wire::{Reply, Request},
    },
};

/// A download that brings nothing for this long has stalled.
const STALLED_AFTER_S: u32 = 30;

type DownloadListener = Box<dyn Fn(Option<f32>)>;

thread_local! {
    static IS_DOWNLOADING: Cell<bool> = const { Cell::new(false) };
    static ON_DOWNLOAD: OnceCell<DownloadListener> = const { OnceCell::new() };
}

pub fn is_downloading() -> bool {
    IS_DOWNLOADING.get()
}

/// The first listener hears the share that has arrived of any worker's module, while one is on its way.
pub fn on_download(listener: impl Fn(Option<f32>) + 'static) {
    ON_DOWNLOAD.with(|only| _ = only.set(Box::new(listener)));
}

fn report_download(share: Option<f32>) {
    IS_DOWNLOADING.set(share.is_some());
    ON_DOWNLOAD.with(|listener| _ = listener.get().map(|listener| listener(share)));
}

/// Shows a download until it is dropped, however that ends.
struct Downloading;

impl Drop for Downloading {
    fn drop(&mut self) {
        report_download(None);
    }
}

/// Dropping it ends the worker.
pub struct Running {
    worker: Worker,
    replies: UnboundedReceiver<Reply>,
    _listener: Closure<dyn Fn(JsValue)>,
}

impl Running {
    /// Waits until the worker takes requests; it would miss any before then.
    pub async fn start(module: Module) -> Result<Self> {
        let mut running = Self::create(module).map_err(|error| will_not_start(&message_of(&error)))?;
        let _shown = Downloading;
        report_download(Some(0.0));
        loop {
            match select(running.replies.next(), TimeoutFuture::new(STALLED_AFTER_S * 1000)).await {
                Either::Left((Some(Reply::Ready), _)) => return Ok(running),
                Either::Left((Some(Reply::Loading(share)), _)) => report_download(Some(share)),
                Either::Left((Some(Reply::Failed(why)), _)) => return Err(will_not_start(&why)),
                _ => return Err(will_not_start(&format!("nothing arrived for {STALLED_AFTER_S} s"))),
            }
        }
    }

    fn create(module: Module) -> Result<Self, JsValue> {
        let worker = Worker::new(match module {
            Module::Core => "worker_loader.js",
            Module::Toolbox => "worker_loader.js?toolbox",
        })?;
        let (heard, replies) = unbounded();
        // Whatever is no reply, such as an error event, is a failure.
        let listener = Closure::<dyn Fn(_)>::new(move |event: JsValue| {
            let reply = serde_wasm_bindgen::from_value(Reflect::get(&event, &"data".into()).unwrap_or_default());
            heard.unbounded_send(reply.unwrap_or_else(|_| Reply::Failed(message_of(&event)))).ok();
        });
        worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
        worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
        Ok(Self { worker, replies, _listener: listener })
    }

    pub fn post(&self, request: &Request) -> Result<()> {
        let message = serde_wasm_bindgen::to_value(request).map_err(JsValue::from);
        message.and_then(|message| self.worker.post_message(&message)).map_err(|error| crashed(&message_of(&error)))
    }

    /// The next reply. An error means that the worker is of no more use.
    pub async fn reply(&mut self) -> Result<Reply> {
        match self.replies.next().await {
            Some(Reply::Failed(why)) => Err(crashed(&why)),
            reply => reply.ok_or_else(|| crashed("it fell silent")),
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

/// Of an exception or an error event. The event for a script that did not download has none.
fn message_of(error: &JsValue) -> String {
    let message = Reflect::get(error, &"message".into()).ok().and_then(|message| message.as_string());
    message.unwrap_or_else(|| "the browser gave no reason".to_owned())
}

fn will_not_start(why: &str) -> Error {
    let cause = format!("the background worker could not be downloaded or started ({why})");
    Error::new(ErrorKind::Device, cause, "check the connection to the server, and try again")
}

fn crashed(why: &str) -> Error {
    // A panic gives its own message first, so a bare trap is an allocation that failed.
    let why = if why.contains("RuntimeError: unreachable") { "it probably ran out of memory" } else { why };
    Error::new(
        ErrorKind::Device,
        format!("the background worker crashed ({why})"),
        "it restarts by itself, so try again",
    )
}
