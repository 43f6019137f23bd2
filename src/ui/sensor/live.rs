//! The worker's glances at the live signal, as signals.

use leptos::{prelude::*, task::spawn_local};

use crate::{
    browser::jobs::recordings::GlanceAt,
    recording::serial::{Decoder, SampleStream},
    signal::live::{Fault, Follower, Glance, WINDOW_S},
    ui::link::Link,
};

#[derive(Clone, Copy)]
pub struct Live {
    link: Link,
    follower: StoredValue<Follower>,
    /// One glance is asked for at a time, so a busy worker gets no backlog.
    is_asking: StoredValue<bool>,
    /// The latest glance, and the stream's position when it was taken.
    pub glance: RwSignal<(Glance, f64)>,
    pub beats: RwSignal<usize>,
    pub faults: RwSignal<Option<Vec<Fault>>>,
}

impl Live {
    pub fn new(link: Link) -> Self {
        Self {
            link,
            follower: StoredValue::default(),
            is_asking: StoredValue::new(false),
            glance: RwSignal::default(),
            beats: RwSignal::new(0),
            faults: RwSignal::new(None),
        }
    }

    /// Takes a glance if one is due. Samples set the pace, so no timer runs while there are none.
    pub fn follow(self, decoder: &Decoder, stream: SampleStream) {
        if self.is_asking.get_value() {
            return;
        }
        let now_s = decoder.position_s();
        let Some(lost) = self.follower.write_value().begin_glance(now_s, stream.lost) else { return };
        let touched =
            decoder.recent(WINDOW_S).filter(|recent| recent.samples().iter().any(|sample| sample.is_finite()));
        self.is_asking.set_value(true);
        spawn_local(async move {
            let glance = match touched {
                Some(recent) => self.link.run(GlanceAt { recent, lost }).await.unwrap_or_default(),
                None => Glance::default(),
            };
            self.follower.write_value().take_in(&glance, stream.touch);
            self.is_asking.set_value(false);
            self.show(glance, now_s);
        });
    }

    /// The samples have stopped.
    pub fn forget(self) {
        self.follower.set_value(Follower::default());
        self.show(Glance::default(), 0.0);
    }

    fn show(self, glance: Glance, taken_s: f64) {
        let (beats, faults) = self.follower.with_value(|follower| (follower.beats(), follower.faults()));
        self.beats.maybe_update(|shown| std::mem::replace(shown, beats) != beats);
        if *self.faults.read_untracked() != faults {
            self.faults.set(faults);
        }
        if !(glance.trace.is_empty() && self.glance.read_untracked().0.trace.is_empty()) {
            self.glance.set((glance, taken_s));
        }
    }
}
