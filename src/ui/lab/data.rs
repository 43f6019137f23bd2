//! Choosing a data set and its split, and seeing what is in it.

use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::{form::PlanForm, state::Lab};
use crate::{
    browser::files::picked_one,
    lab::dataset::Overview,
    ui::{
        drop::{DropZone, RateQuestion},
        parts::PublicHearts,
        sentence,
    },
};

#[component]
pub fn DataCard(lab: Lab) -> impl IntoView {
    let pick = move |event: leptos::ev::Event| {
        let input: HtmlInputElement = event_target(&event);
        if let Some(file) = picked_one(input.files()) {
            lab.choose_protocol(Some(file));
        }
        input.set_value("");
    };
    let picker = NodeRef::<leptos::html::Input>::new();
    let protocol = move || {
        match lab.protocol.read().as_ref() {
        Some((name, _)) => view! {
            <span>"Protocol: "{name.clone()}</span>
            <button type="button" on:click=move |_| lab.choose_protocol(None)>"Remove protocol"</button>
        }
        .into_any(),
        None => view! {
            <button type="button" on:click=move |_| { picker.get().inspect(|input| input.click()); }>"Add a protocol file"</button>
        }
        .into_any(),
    }
    };
    let unanswered = Memo::new(move |_| {
        let count = lab.overview.read().as_ref().map_or(0, Overview::without_rate);
        (count > 0 && lab.rate_hz.get().is_none()).then_some(count)
    });
    let on_answer = Callback::new(move |rate_hz| lab.answer_rate(rate_hz));
    view! {
        <section class="card stack">
            <h2>"Data set"</h2>
            <DropZone
                label="Drop LBDS, ECG-ID or any folder with a sub-folder for each person"
                on_files=Callback::new(move |files| lab.take(files))
            />
            <div class="row">
                <button type="button" on:click=move |_| lab.simulate()>"Use simulated people"</button>
                {protocol}
                <input node_ref=picker type="file" name="protocol" accept=".csv,.tsv,.txt,.xlsx,text/csv" hidden on:change=pick />
            </div>
            <Show when=move || lab.overview.read().is_none()><PublicHearts /></Show>
            {move || unanswered.get().map(|count| view! { <RateQuestion count on_answer /> })}
            {move || lab.overview.read().as_ref().map(contents)}
            <Show when=move || lab.overview.read().is_some()><PlanForm plan=lab.plan /></Show>
            <div class="stack" role="status">{move || lab.overview.read().as_ref().map(warnings)}</div>
        </section>
    }
}

fn contents(overview: &Overview) -> impl IntoView + use<> {
    let counts = [
        (if overview.simulated { "Simulated people" } else { "People" }, overview.people),
        ("Recordings", overview.records),
        ("Days", overview.days),
        ("People with a second day", overview.returning),
        ("Refused", overview.refusals.len()),
        ("Stray files skipped", overview.skipped),
        ("Enrolment recordings", overview.enrolments),
        ("Probes", overview.probes),
    ];
    let count = |(name, count)| view! { <div><dt>{name}</dt><dd>{count}</dd></div> };
    view! {
        <dl class="counts">{counts.map(count).collect_view()}</dl>
        {list("Refused files, which count as errors", overview.refusals.iter().map(sentence).collect())}
        {list("Files of the protocol that are missing", overview.missing.clone())}
    }
}

/// One text node, since there may be thousands of lines.
fn list(title: &'static str, lines: Vec<String>) -> impl IntoView {
    (!lines.is_empty()).then(|| {
        view! {
            <details>
                <summary>{format!("{title} ({})", lines.len())}</summary>
                <pre tabindex="0" role="region" aria-label=title>{lines.join("\n")}</pre>
            </details>
        }
    })
}

fn warnings(overview: &Overview) -> impl IntoView + use<> {
    overview.warnings.clone().into_iter().map(|warning| view! { <p class="notice">{warning}</p> }).collect_view()
}
