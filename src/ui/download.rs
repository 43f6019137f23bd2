//! The progress of code that is fetched when it is first needed.

use leptos::prelude::*;

use crate::browser::link::on_download;

#[component]
pub fn DownloadProgress() -> impl IntoView {
    let share = RwSignal::new(None);
    on_download(move |arrived| _ = share.try_set(arrived));
    view! {
        <Show when=move || share.read().is_some()>
            <label class="download">"Loading more of Beatprint… " <progress value=move || share.get().unwrap_or_default() /></label>
        </Show>
    }
}
