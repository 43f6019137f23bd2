//! Reading a lasting signal from a view that comes and goes.

use leptos::{
    prelude::*,
    reactive::graph::{Subscriber, ToAnySubscriber},
};

/// A value that lets go of its sources when its view ends.
///
/// Leptos keeps every past reader on a signal's list, which cost a kiosk about a kilobyte at each touch.
pub fn scoped<T: Send + Sync + 'static>(read: impl Fn() -> T + Send + Sync + 'static) -> Memo<T> {
    let memo = ArcMemo::new_with_compare(move |_| read(), |_, _| true);
    let ending = memo.clone();
    on_cleanup(move || ending.clear_sources(&ending.to_any_subscriber()));
    memo.into()
}
