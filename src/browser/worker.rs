//! A worker's side of the link.

use std::sync::Mutex;

use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use super::jobs::{
    Handler, WorkerState,
    wire::{Reply, Request, misunderstood},
};
use crate::{Result, engine::template::Model};

/// Progress is reported no more often than this.
const PROGRESS_EVERY_MS: f64 = 100.0;

/// Takes the model's file as its first message. Then it answers jobs, one at a time, for as long as it lives.
pub fn serve(handlers: &'static [&[Handler]]) {
    // The trap that follows a panic says only "unreachable".
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        reply(&Reply::Failed(panic.to_string()));
    }));
    let mut state = None;
    let on_message = Closure::<dyn FnMut(_)>::new(move |event: MessageEvent| match &mut state {
        Some(state) => reply(&Reply::Done(answer(event.data(), handlers, state).map(Into::into))),
        None => match Model::install(&js_sys::Uint8Array::new(&event.data()).to_vec()) {
            Ok(()) => {
                state = Some(WorkerState::default());
                reply(&Reply::Ready);
            }
            Err(error) => reply(&Reply::Failed(error.cause().to_owned())),
        },
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
}

fn answer(request: JsValue, handlers: &[&[Handler]], state: &mut WorkerState) -> Result<Vec<u8>> {
    let Request { name, job } = serde_wasm_bindgen::from_value(request).map_err(|_| misunderstood())?;
    let (_, run) = handlers.iter().copied().flatten().find(|handler| handler.0 == name).ok_or_else(misunderstood)?;
    let reported_ms = Mutex::new(0.0);
    run(&job, state, &|share| {
        let now_ms = js_sys::Date::now();
        if let Some(mut last_ms) = reported_ms.lock().ok().filter(|last_ms| now_ms - **last_ms > PROGRESS_EVERY_MS) {
            *last_ms = now_ms;
            reply(&Reply::Progress(share));
        }
    })
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn reply(reply: &Reply) {
    serde_wasm_bindgen::to_value(reply).map_err(JsValue::from).and_then(|value| scope().post_message(&value)).ok();
}
