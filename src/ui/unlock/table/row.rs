//! One file's row, and the details that it opens.

use std::rc::Rc;

use leptos::prelude::*;

use super::run::TriedFile;
use crate::{
    Answer,
    access::Forecast,
    lab::tryout::{Grade, Owner, SheetLine},
    ui::{
        door::DoorHandle,
        parts::sentence,
        source::{describe, nearest_folder_and_name},
        unlock::{
            closest::{closest_people, enrolled_notice, forecast_line, score_line},
            headline::{Headline, who},
            play_button::PlayButton,
        },
    },
};

#[component]
pub fn FileRow(door: DoorHandle, row: Rc<TriedFile>) -> impl IntoView {
    let is_open = RwSignal::new(false);
    let file = nearest_folder_and_name(&row.line.path).to_owned();
    let cells = match &row.details {
        Some((_, named)) => {
            let headline = Headline::naming(named);
            let name = match named.answer {
                Answer::Nobody => format!("Nobody close enough (closest: {})", named.best().name),
                _ => who(named),
            };
            let why = match named.forecast {
                Forecast::ShutWithoutPin => " (no PIN)",
                Forecast::Replay => " (replay)",
                _ => "",
            };
            view! {
                <td class="who" data-tone=headline.tone><span aria-hidden="true">{headline.sign}</span> {name}</td>
                <td data-label="Strangers as close">{named.overall.share_of_strangers()}</td>
                <td data-label="The door would">{named.forecast.action()} <span class="muted">{why}</span></td>
            }
            .into_any()
        }
        None => view! { <td colspan="3" class="problem">"It could not be used"</td> }.into_any(),
    };
    let (tone, grade) = grade_words(&row.line);
    let row = StoredValue::new_local(row);
    view! {
        <tr class="file">
            <th scope="row">
                <button type="button" aria-expanded=move || is_open.get().to_string() on:click=move |_| is_open.update(|open| *open = !*open)>
                    {file}
                </button>
            </th>
            {cells}
            <td class="grade" data-tone=tone>{grade}</td>
        </tr>
        {move || is_open.get().then(|| view! { <tr class="details"><td colspan="5">{details(door, &row.get_value())}</td></tr> })}
    }
}

/// The grade's tone, and its words.
fn grade_words(line: &SheetLine) -> (&'static str, String) {
    let grade = line.grade();
    let tone = match grade {
        Grade::Right | Grade::StrangerUnnamed => "good",
        Grade::Wrong | Grade::WrongPersonFirst | Grade::Refused | Grade::StrangerNamed => "bad",
        Grade::FirstButUnnamed | Grade::Enrolled | Grade::Ungraded => "unnamed",
    };
    match (grade, &line.owner) {
        (Grade::Wrong | Grade::WrongPersonFirst, Owner::Member(name)) => {
            (tone, format!("{}: it is {name}", grade.words()))
        }
        _ => (tone, grade.words().to_owned()),
    }
}

fn details(door: DoorHandle, row: &TriedFile) -> AnyView {
    let Some((probe, named)) = &row.details else {
        return view! { <p>{row.line.reply.as_ref().err().map(sentence)}</p> }.into_any();
    };
    view! {
        <div class="stack">
            {enrolled_notice(named)}
            {forecast_line(named, None)}
            <div class="score">{score_line(named)} <p class="muted">{describe(probe)}</p></div>
            {closest_people(named.clone(), probe.beat.clone())}
            <PlayButton door probe=probe.clone() />
        </div>
    }
    .into_any()
}
