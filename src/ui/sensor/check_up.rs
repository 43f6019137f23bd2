//! "Check my sensor": one recording, and a plain verdict on the sensor that made it.

use leptos::{prelude::*, task::spawn_local};

use super::{GuidedCapture, Sensor, check::finding};
use crate::{
    Recording, Result,
    engine::template::{
        caution::Caution,
        sensor_check::{SensorGrade, SensorReport},
    },
    ui::sentence,
};

#[component]
pub fn CheckUp() -> impl IntoView {
    let sensor = Sensor::expect();
    let outcome = RwSignal::new(None::<Result<SensorReport>>);
    let judge = move |recording: Recording| {
        let shown = sensor.live.faults.get_untracked().unwrap_or_default();
        spawn_local(async move {
            let cautions = sensor.cautions(recording).await;
            outcome.try_set(Some(cautions.map(|cautions| SensorReport::of(&shown, &cautions))));
        });
    };
    let shown = move || match outcome.get()? {
        Ok(verdict) => Some(verdict_view(verdict).into_any()),
        Err(error) => Some(view! { <p class="problem">{sentence(&error)}</p> }.into_any()),
    };
    view! {
        <section class="sensor-check-up" aria-label="Check my sensor">
            <GuidedCapture label="Check my sensor" on_begin=Callback::new(move |()| outcome.set(None)) on_done=judge />
            <div aria-live="polite">{shown}</div>
        </section>
    }
}

fn verdict_view(verdict: SensorReport) -> impl IntoView {
    let [tone, sign, headline, meaning] = match verdict.grade {
        SensorGrade::Good => ["good", "✓", "Your sensor is good", "It keeps the detail that tells people apart."],
        SensorGrade::Disturbed => {
            ["warn", "!", "Your sensor works, but could do better", "Mend what is listed here, and check again."]
        }
        SensorGrade::LosesDetail => [
            "warn",
            "!",
            "Your sensor loses detail",
            "Scores are lowered to keep strangers out. The door still works, so long as everybody has a PIN.",
        ],
    };
    let placement =
        verdict.is_misplaced.then(|| view! { <li><strong>"Placement. "</strong>{Caution::Placement.to_string()}</li> });
    view! {
        <div class="verdict" data-tone=tone>
            <span class="sign" aria-hidden="true">{sign}</span>
            <h3>{headline}</h3>
            <p>{meaning}</p>
        </div>
        <div class="sensor-check"><ul>{verdict.faults.into_iter().map(finding).collect_view()}{placement}</ul></div>
    }
}
