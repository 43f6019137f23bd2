//! A recording that is played as a touch: its trace, the door's looks at it, and a drawn lock.

use leptos::prelude::*;

use crate::{
    browser::plot::Plot,
    ui::{
        door::{DoorHandle, Playback, ShownState},
        guard::Vault,
        sensor::glance_figure,
    },
};

#[component]
pub fn PlayedTouch(door: DoorHandle) -> impl IntoView {
    let vault = Vault::expect();
    let figure = Signal::derive(move || match &*door.playback.read() {
        Some(Playback { glance, glanced_s, position_s, .. }) => glance_figure(glance, (position_s - glanced_s) as f32),
        None => glance_figure(&Default::default(), 0.0),
    });
    let looks =
        Memo::new(move |_| door.playback.read().as_ref().map(|playback| playback.looks.clone()).unwrap_or_default());
    let played = move || door.playback.read().as_ref().map_or(0.0, |playback| playback.position_s / playback.length_s);
    let is_running =
        Memo::new(move |_| matches!(*door.state.read(), ShownState::Working | ShownState::Listening { .. }));
    let is_open = Memo::new(move |_| door.state.read().opened().is_some());

    let look_list = move || {
        let items = looks.get().into_iter().map(|(seconds, score)| {
            let score = vault.is_admin().then(|| format!(": {:.1}", score.value()));
            view! { <li class="badge">{format!("{} s", (seconds * 2.0).round() / 2.0)} {score}</li> }
        });
        items.collect_view()
    };
    view! {
        <div class="played">
            <Plot figure height=140 bare=true />
            <svg class="lock" class:open=is_open viewBox="0 0 48 64" role="img" aria-label=move || if is_open.get() { "A drawn lock, open" } else { "A drawn lock, shut" }>
                <path class="shackle" d="M13 32V21a11 11 0 0 1 22 0v19" />
                <rect x="5" y="31" width="38" height="30" rx="6" />
                <path class="keyhole" d="M10 47h8l3-8 5 15 3-7h9" />
            </svg>
            <div class="row looks">
                <span class="muted">{move || if looks.read().is_empty() { "The door first looks after 4 s." } else { "The door’s looks:" }}</span>
                <ol aria-label="Looks">{look_list}</ol>
            </div>
            <Show when=move || is_running.get()>
                <div class="row">
                    <progress aria-label="Played so far" value=played max="1" />
                    <button type="button" on:click=move |_| door.skip()>"Skip"</button>
                </div>
            </Show>
        </div>
    }
}
