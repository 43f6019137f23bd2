//! The first visit: an enrolment, a match, a near match and a stranger, each played as a touch, all simulated.

use leptos::prelude::*;

use crate::{
    Result,
    access::{Ask, Source},
    browser::jobs::off_day::OffDay,
    ui::{
        door::DoorHandle,
        guard::{Addition, NewPin, Vault},
        parts::{Action, PublicHearts, counted},
        source::{FileSource, Reads, fresh_take},
    },
};

const HEART: u64 = 1;
const NAME: &str = "Simulated person 1";
const PIN: &str = "1234";
const RECORDINGS: usize = 3;
/// None of the hearts that can be enrolled, and not even near the demo's: 1 stranger in 10 would be asked for the PIN.
const STRANGER: u64 = 1002;

async fn enrol(vault: Vault) -> Result<()> {
    let mut recordings = Vec::new();
    for _ in 0..RECORDINGS {
        recordings.push(vault.link().run(fresh_take(HEART, false)).await?.into());
    }
    let pin = Some(NewPin { digits: PIN.into(), ask: Ask::WhenUnsure });
    vault.enrol(vec![Addition { name: NAME.into(), simulated: Some(HEART), recordings, pin }]).await
}

#[component]
pub fn Welcome(source: RwSignal<Source>, #[prop(into)] on_files: Callback<Reads>) -> impl IntoView {
    let (vault, action) = (Vault::expect(), Action::default());
    let start = move |_| {
        source.set(Source::Simulated);
        action.run(enrol(vault));
    };
    view! {
        <section class="card stack welcome">
            <svg viewBox="0 0 600 90" aria-hidden="true">
                <path d="M0 60h70q12-16 24 0h18l7 8 11-62 11 76 7-22h26q22-34 40 0h106q12-16 24 0h18l7 8 11-62 11 76 7-22h26q22-34 40 0H600" />
            </svg>
            <h2>"Your heartbeat is the key"</h2>
            <p>"Beatprint recognises a person from a few seconds of their electrocardiogram, here in the browser. Nobody is enrolled yet."</p>
            <div class="row">
                <button type="button" class="primary" disabled=action.busy on:click=start>"Try it with a simulated person"</button>
                <a class="button" href="#/people">"Enrol from a sensor or files"</a>
            </div>
            {action.outcome()}
            <div class="stack welcome-files"><FileSource label="Or drop a data set, and see who is who" on_ready=on_files /></div>
            <PublicHearts />
        </section>
    }
}

/// The attempts that show what the door does.
#[component]
pub fn Tries(door: DoorHandle) -> impl IntoView {
    let (vault, action) = (Vault::expect(), Action::default());
    let first = Memo::new(move |_| {
        vault.roster.people.read().iter().find_map(|person| Some((person.simulated?, person.clone())))
    });
    let attempt = move |heart: u64| {
        action.run(async move { vault.link().run(fresh_take(heart, false)).await.map(|probe| door.play(probe)) })
    };
    let off_day = move |id: String, heart| {
        let level = untrack(|| vault.policy()).unwrap_or_default().level;
        let job = OffDay { id, heart, take: fresh_take(heart, false).take, level };
        action.run(async move { vault.link().run(job).await.map(|probe| door.play(probe)) })
    };
    let choices = move || {
        match first.get() {
        Some((heart, person)) => {
            let (id, has_pin) = (person.id.clone(), person.is_asked(Ask::WhenUnsure));
            let hint = match has_pin {
                true if person.name == NAME => format!("On an off day the heartbeat is only near, and the PIN settles it. The demo sets it to {PIN}."),
                true => "On an off day the heartbeat is only near, and the PIN settles it.".to_owned(),
                false => "On an off day the heartbeat is only near. A PIN “when unsure”, set on People, would settle it.".to_owned(),
            };
            view! {
                <p><strong>{person.name.clone()}</strong> " is enrolled with " {counted(person.samples.len(), "recording", "recordings")} ". Who touches the sensor now?"</p>
                <div class="row">
                    <button type="button" class="primary" on:click=move |_| attempt(heart)>"The same person"</button>
                    <button type="button" class="primary" on:click=move |_| off_day(id.clone(), heart)>"An off day"</button>
                    <button type="button" class="primary" on:click=move |_| attempt(STRANGER)>"A stranger"</button>
                </div>
                <p class="muted">{hint}</p>
            }
            .into_any()
        }
        None => view! {
            <p>"Simulated hearts are only ever compared with simulated people."</p>
            <div class="row"><button type="button" on:click=move |_| action.run(enrol(vault))>"Enrol a simulated person"</button></div>
        }
        .into_any(),
    }
    };
    view! { <div class="notice stack">{choices} {action.outcome()}</div> }
}
