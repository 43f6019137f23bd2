//! Telling the app's other tabs what has changed in the store.

use leptos::prelude::*;
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{BroadcastChannel, MessageEvent};

/// The people whom a change touched.
#[derive(Clone)]
pub enum Touched {
    Nobody,
    These(Vec<String>),
    Everybody,
}

/// A message is a list of ids, or nothing for everybody. A tab of an earlier release may be listening.
#[derive(Clone, Copy)]
pub struct Tabs(StoredValue<Option<BroadcastChannel>, LocalStorage>);

impl Tabs {
    pub fn join(name: &str) -> Self {
        Self(StoredValue::new_local(BroadcastChannel::new(name).ok()))
    }

    pub fn tell(self, touched: &Touched) {
        let ids = match touched {
            Touched::Nobody => Some(&[][..]),
            Touched::These(ids) => Some(&ids[..]),
            Touched::Everybody => None,
        };
        let news = serde_wasm_bindgen::to_value(&ids).unwrap_or_default();
        self.0.with_value(|tabs| tabs.as_ref().map(|tabs| tabs.post_message(&news)));
    }

    pub fn listen(self, on_change: impl Fn(Touched) + 'static) {
        let on_news = Closure::<dyn Fn(_)>::new(move |event: MessageEvent| {
            on_change(match serde_wasm_bindgen::from_value::<Vec<String>>(event.data()) {
                Ok(ids) if ids.is_empty() => Touched::Nobody,
                Ok(ids) => Touched::These(ids),
                Err(_) => Touched::Everybody,
            });
        });
        let on_news = on_news.into_js_value();
        self.0.with_value(|tabs| tabs.as_ref().map(|tabs| tabs.set_onmessage(Some(on_news.unchecked_ref()))));
    }
}
