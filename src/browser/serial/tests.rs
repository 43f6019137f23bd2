use std::{cell::RefCell, rc::Rc};

use gloo_timers::future::TimeoutFuture;
use serde_json::{Value, json};
use wasm_bindgen_test::wasm_bindgen_test;

use super::{Device, DeviceState, refusal};
use crate::{
    Error, Recording,
    browser::{
        preferences,
        testing::{board, eventually, script, until},
    },
    recording::serial::{Contact, Decoder, SampleStream, Sketch, Status},
};

const CAPTURE_S: f64 = 4.0;

/// A device and its latest report. Dropping it lets go of the port, as closing the page would.
struct Page {
    device: Rc<Device>,
    state: Rc<RefCell<DeviceState>>,
}

impl Page {
    async fn first_visit(board_settings: Value) -> Self {
        preferences::erase();
        script::set_user_gesture(true);
        board::install(board_settings).await;
        Self::load()
    }

    fn load() -> Self {
        let state = Rc::new(RefCell::new(DeviceState::Idle(None)));
        let reported = state.clone();
        Self { device: Device::start(move |next| *reported.borrow_mut() = next), state }
    }

    async fn connected(board_settings: Value) -> Self {
        let page = Self::first_visit(board_settings).await;
        page.device.connect().await;
        page.stream().await;
        page
    }

    async fn stream(&self) -> SampleStream {
        eventually("samples", || self.state.borrow().stream()).await
    }

    async fn stream_has(&self, what: &str, is_so: impl Fn(SampleStream) -> bool) {
        until(what, || self.state.borrow().stream().is_some_and(&is_so)).await;
    }

    async fn says(&self, problem: Error) {
        until(problem.cause(), || self.state.borrow().problem().as_ref() == Some(&problem)).await;
    }

    /// Plays a touch, and checks that what is captured is a stretch of it, sample for sample.
    async fn assert_that_a_touch_arrives_whole(&self) {
        let sent = ten_bit_heart();
        self.device.with_decoder(|decoder| decoder.start_capture(CAPTURE_S)).unwrap();
        board::play(&sent);
        let whole_take = || self.device.with_decoder(Decoder::take).unwrap().unwrap().filter(|take| take.ended);
        let captured = eventually("the capture's end", whole_take).await.recording;
        assert_eq!(captured.rate_hz(), 277.0);
        assert_eq!(captured.seconds(), CAPTURE_S);
        assert!(sent.windows(captured.samples().len()).any(|stretch| stretch == captured.samples()));
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        self.device.disconnect();
    }
}

fn ten_bit_heart() -> Vec<f32> {
    let recording = Recording::simulated(1, 0);
    let (low, high) = crate::signal::vector::extremes(recording.samples());
    recording.samples().iter().map(|sample| (200.0 + 600.0 * (sample - low) / (high - low)).round()).collect()
}

#[wasm_bindgen_test]
async fn a_touch_arrives_whole_after_junk_three_seconds_of_silence_and_lines_split_at_every_byte() {
    let page = Page::connected(json!({ "bootMs": 3000, "chunkBytes": 1 })).await;
    page.assert_that_a_touch_arrives_whole().await;
    let stream = page.stream().await;
    assert_eq!(stream.sketch, Sketch::Beatprint);
    assert_eq!(stream.lost, 0);
}

#[wasm_bindgen_test]
async fn each_recoverable_error_is_a_counted_gap_and_reading_goes_on() {
    let page = Page::connected(json!({})).await;
    for name in ["BufferOverrunError", "BreakError", "FramingError", "ParityError"] {
        let lost_before = page.stream().await.lost;
        board::fail(name, 20);
        page.stream_has(name, |stream| stream.lost >= lost_before + 20).await;
    }
    page.assert_that_a_touch_arrives_whole().await;
    assert_eq!(board::history().bauds, [115_200]);
}

#[wasm_bindgen_test]
async fn any_other_error_reopens_the_port() {
    let page = Page::connected(json!({})).await;
    board::fail("UnknownError", 0);
    page.says(refusal::failing()).await;
    page.stream().await;
    assert_eq!(board::history().bauds, [115_200, 115_200]);
}

#[wasm_bindgen_test]
async fn an_unplugged_board_gets_no_pulse_and_comes_back_without_a_prompt() {
    let page = Page::connected(json!({})).await;
    board::unplug();
    let problem = eventually("the unplugging", || page.state.borrow().problem()).await;
    assert!(problem.cause().starts_with("the sensor is unplugged"), "{problem}");
    assert_eq!(page.device.pulse_lock().await, Err(problem));

    board::plug();
    page.stream().await;
    assert_eq!(page.device.pulse_lock().await, Ok(true));
    assert_eq!(board::history().written, "U");
    assert_eq!(board::history().prompts, 1);
}

#[wasm_bindgen_test]
async fn another_sketch_is_found_at_its_own_baud_rate_and_is_sent_nothing() {
    let page = Page::connected(json!({ "sketch": "sparkfun" })).await;
    assert_eq!(board::history().bauds, [115_200, 9600]);
    assert_eq!(page.device.pulse_lock().await, Ok(false));
    assert_eq!(board::history().written, "");

    page.device.disconnect();
    until("the port's closing", || !board::history().open).await;
    let next_visit = Page::load();
    TimeoutFuture::new(100).await;
    assert!(!board::history().open, "a port that was let go of is opened unasked");
    next_visit.device.connect().await;
    until("the port's opening", || board::history().open).await;
    assert_eq!(board::history().bauds, [115_200, 9600, 9600], "the rate is remembered");
}

#[wasm_bindgen_test]
async fn a_port_that_a_policy_grants_is_opened_unasked_with_the_signals_that_its_board_needs() {
    for link in ["native", "esp32", "no-signals"] {
        let page = Page::first_visit(json!({ "policy": true, "link": link })).await;
        page.stream().await;
        assert_eq!(board::history().prompts, 0, "{link}");
        assert_eq!(board::history().bauds, [115_200], "{link}");
    }
}

#[wasm_bindgen_test]
async fn a_refused_or_dismissed_chooser_a_busy_port_bad_contact_and_a_wrong_baud_rate_are_told_apart() {
    let page = Page::first_visit(json!({ "dismiss": true })).await;
    script::set_user_gesture(false);
    page.device.connect().await;
    page.says(refusal::not_listed("Must be handling a user gesture.")).await;

    script::set_user_gesture(true);
    page.device.connect().await;
    page.says(refusal::dismissed()).await;

    board::set(json!({ "dismiss": false, "busy": true }));
    page.device.connect().await;
    page.says(refusal::busy()).await;

    board::set(json!({ "busy": false }));
    page.stream_has("leads off", |stream| stream.contact == Contact::LeadsOff).await;
    board::hold(1023);
    page.stream_has("saturation", |stream| stream.contact == Contact::Saturated).await;

    page.device.choose_baud(Some(9600));
    page.says(Status::Garbled.problem().unwrap()).await;
}

#[wasm_bindgen_test]
fn a_browser_without_web_serial_is_named_as_such() {
    script::remove_web_serial();
    let page = Page::load();
    let DeviceState::Unsupported(problem) = page.state.borrow().clone() else { panic!("a port is looked for") };
    assert_eq!(problem.cause(), "this browser has no Web Serial");
}
