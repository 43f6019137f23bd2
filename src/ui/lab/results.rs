//! An experiment's report.

use std::sync::Arc;

use leptos::{html::H2, prelude::*};

use super::state::Lab;
use crate::{
    browser::{
        download::download,
        jobs::lab::Finished,
        plot::{Axis, Figure, Layer, Mark, Plot},
    },
    lab::report::{Cell, Chart, Drawing, Mistake, Row, Series, Table},
    learn::Choice,
};

/// The exports hold them all.
const MISTAKES_SHOWN: usize = 200;
const INKS: [usize; 5] = [2, 1, 3, 4, 5];

pub fn results(lab: Lab, finished: Arc<Finished>) -> impl IntoView {
    let heading = NodeRef::<H2>::new();
    heading.on_load(|heading| {
        request_animation_frame(move || {
            heading.scroll_into_view();
            heading.focus().ok();
        })
    });
    let report = &finished.report;
    let save = |extension: &'static str, mime: &'static str, bytes: fn(&Finished) -> &[u8]| {
        let (finished, name) = (finished.clone(), format!("beatprint-{}.{extension}", report.experiment.key()));
        let label = format!("Export {}", extension.to_uppercase());
        view! { <button type="button" on:click=move |_| download(&name, mime, bytes(&finished))>{label}</button> }
    };
    let findings = report.findings.clone().in_app_terms();
    // The tables that a heat map repeats follow the plots.
    let (details, leading): (Vec<Table>, Vec<Table>) = findings
        .tables
        .into_iter()
        .partition(|table| table.note.is_empty() && findings.charts.iter().any(|chart| chart.title == table.title));
    view! {
        <section class="card stack results">
            <h2 node_ref=heading tabindex="-1">{format!("Result: {}", report.experiment)}</h2>
            <p class="muted">{report.conditions_in_app_terms()}</p>
            <div class="row">
                {save("csv", "text/csv", |finished| &finished.csv)}
                {save("json", "application/json", |finished| finished.json.as_bytes())}
            </div>
            {leading.into_iter().map(table).collect_view()}
            <div class="charts">{findings.charts.into_iter().map(chart).collect_view()}</div>
            {(!details.is_empty()).then(|| view! {
                <details><summary>"The heat maps as tables"</summary>{details.into_iter().map(table).collect_view()}</details>
            })}
            {(!findings.mistakes.is_empty()).then(|| mistakes(lab, findings.mistakes))}
        </section>
    }
}

fn table(Table { title, note, columns, rows }: Table) -> impl IntoView {
    let has_intervals = rows.iter().flat_map(|row| &row.cells).any(|cell| cell.interval.is_some());
    let note = if has_intervals { format!("{note} In brackets is the 95% confidence interval.") } else { note };
    let cell = |cell: Cell| {
        let interval = cell.interval_text().map(|interval| view! { " "<small class="muted">{interval}</small> });
        view! { <td>{if cell.text.is_empty() { "–".to_owned() } else { cell.text }}{interval}</td> }
    };
    let row = move |Row { name, cells }: Row| view! { <tr><th scope="row">{name}</th>{cells.into_iter().map(cell).collect_view()}</tr> };
    view! {
        <div class="figures">
            <h3>{title.clone()}</h3>
            <div class="scroll" tabindex="0" role="region" aria-label=title>
                <table>
                    <thead><tr>{columns.into_iter().map(|name| view! { <th scope="col">{name}</th> }).collect_view()}</tr></thead>
                    <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
                </table>
            </div>
            {(!note.is_empty()).then(|| view! { <p class="muted">{note}</p> })}
        </div>
    }
}

fn chart(Chart { title, summary, x_label, y_label, drawing }: Chart) -> impl IntoView {
    let (mut x, mut y) = (Axis::new(&x_label), Axis::new(&y_label));
    let (series, measured) = match drawing {
        Drawing::Grid { columns, rows, values } => {
            let height = (130 + 18 * rows.len() as u32).clamp(220, 560);
            let figure = Figure::heat_map(title, summary, [&x_label, &y_label], columns, rows, values);
            return view! { <Plot figure height export=true /> };
        }
        Drawing::Lines(series) => (series, Mark::Bold),
        Drawing::Histogram(series) => (series, Mark::Bars),
        Drawing::LogLines(series) => {
            (x, y) = (x.log(), y.log());
            (series, Mark::Bold)
        }
    };
    let layer = |(series, ink): (Series, usize)| {
        Layer::new(series.name, if series.measured { measured } else { Mark::Dashed }, series.points).ink(ink)
    };
    let figure = series.into_iter().zip(INKS).map(layer).fold(Figure::new(title, summary, x, y), Figure::with);
    view! { <Plot figure height=300 export=true /> }
}

fn mistakes(lab: Lab, mistakes: Vec<Mistake>) -> impl IntoView {
    let item = move |Mistake { record, person, outcome }: Mistake| {
        let (name, busy) = (record.clone(), move || lab.activity.read().is_some());
        view! {
            <li>
                <button type="button" disabled=busy on:click=move |_| lab.open(name.clone())>{record}</button>
                <span>{format!("{person}: {outcome}")}</span>
            </li>
        }
    };
    let more = (mistakes.len() > MISTAKES_SHOWN)
        .then(|| format!(" The first {MISTAKES_SHOWN} are shown; the exports have all."));
    view! {
        <div class="figures">
            <h3>{format!("Errors ({})", mistakes.len())}</h3>
            <p class="muted">"Click one to open its recording in Signal."{more}</p>
            <ul class="mistakes">{mistakes.into_iter().take(MISTAKES_SHOWN).map(item).collect_view()}</ul>
        </div>
    }
}
