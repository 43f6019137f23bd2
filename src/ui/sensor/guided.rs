//! One enrolment recording: touch, countdown, check.

use futures::future::{AbortHandle, abortable};
use leptos::{prelude::*, task::spawn_local};

use super::{Sensor, readings::contact};
use crate::{Error, Recording, Result, ui::sentence};

const SECONDS: f64 = 10.0;

#[derive(Clone, Debug, PartialEq)]
enum Step {
    Ready,
    AwaitingTouch,
    Recording,
    Done,
    Refused(Error),
}

/// Calls `on_done` with each capture that passes the quality gate.
#[component]
pub fn GuidedCapture(#[prop(into)] on_done: Callback<Recording>) -> impl IntoView {
    let sensor = Sensor::expect();
    let (step, recorded_s) = (RwSignal::new(Step::Ready), RwSignal::new(0.0));
    let is_running = Memo::new(move |_| matches!(*step.read(), Step::AwaitingTouch | Step::Recording));
    let task = StoredValue::new(None::<AbortHandle>);
    let stop = move || _ = task.try_with_value(|task| task.as_ref().map(AbortHandle::abort));
    on_cleanup(stop);

    let toggle = move |_| {
        stop();
        if is_running.get_untracked() {
            return step.set(Step::Ready);
        }
        step.set(Step::AwaitingTouch);
        recorded_s.set(0.0);
        let (recording, handle) = abortable(record(sensor, move |seconds| {
            step.set(Step::Recording);
            recorded_s.set(seconds);
        }));
        task.set_value(Some(handle));
        spawn_local(async move {
            match recording.await {
                Ok(Ok(recording)) => {
                    step.set(Step::Done);
                    on_done.run(recording);
                }
                Ok(Err(refusal)) => step.set(Step::Refused(refusal)),
                Err(_aborted) => {}
            }
        });
    };
    let instruction = Memo::new(move |_| instruction(&step.read(), sensor.is_ready()));
    let quality = move || sensor.stream.get().map(|stream| contact(stream, sensor.pulse.get()));
    view! {
        <div class="guided">
            <button
                type="button"
                class:primary=move || !is_running.get()
                disabled=move || !sensor.is_ready() && !is_running.get()
                on:click=toggle
            >
                {move || if is_running.get() { "Cancel" } else { "Record" }}
            </button>
            <p role="status" class:problem=move || matches!(*step.read(), Step::Refused(_))>{instruction}</p>
            <Show when=move || is_running.get()>
                <div class="guided-countdown">
                    <span role="timer">{move || format!("{:.0} s", (SECONDS - recorded_s.get()).max(0.0).ceil())}</span>
                    <progress aria-label="Recorded" max=SECONDS value=recorded_s />
                    <span>"Contact: " {quality}</span>
                </div>
            </Show>
        </div>
    }
}

async fn record(sensor: Sensor, on_progress: impl Fn(f64)) -> Result<Recording> {
    let mut capture = sensor.capture(SECONDS)?;
    let recording = loop {
        let take = capture.next().await?;
        on_progress(take.recording.seconds());
        if take.ended {
            break take.lasting(SECONDS)?;
        }
    };
    sensor.analyse(recording.clone()).await.map(|_| recording)
}

fn instruction(step: &Step, is_ready: bool) -> String {
    match step {
        Step::Refused(refusal) => sentence(refusal),
        Step::Ready if is_ready => format!("A recording takes {SECONDS} seconds."),
        Step::Ready => "Connect the sensor to record.".into(),
        Step::AwaitingTouch => "Touch the electrodes.".into(),
        Step::Recording => "Hold still and breathe normally.".into(),
        Step::Done => "Recorded. You can let go.".into(),
    }
}
