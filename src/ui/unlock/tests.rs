//! The verdict and its keypad, mounted over the real door, store and worker.

use std::{cell::Cell, sync::Arc};

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use wasm_bindgen_test::wasm_bindgen_test;
use web_sys::HtmlInputElement;

use super::verdict::VerdictPanel;
use crate::{
    access::{Ask, PIN_DIGITS},
    browser::{
        jobs::recordings::{Prepared, Simulate},
        preferences,
        testing::{page::Mounted, script, until, workers},
    },
    ui::{
        door::DoorHandle,
        engine::EngineChoice,
        guard::{Addition, NewPin, Vault},
        sensor::Sensor,
    },
};

const MARKUP_NAME: &str = "<img src=x> Ann";
const ANN: u64 = 1;
const BOB: u64 = 2;
const STRANGER: u64 = 3;
const BOBS_PIN: &str = "2468";

/// What the app's frame provides. Like the app's, it lasts as long as the page, and so serves every test.
#[derive(Clone, Copy)]
struct Household {
    vault: Vault,
    door: DoorHandle,
    owner: StoredValue<Owner>,
}

impl Household {
    async fn shared() -> Self {
        thread_local!(static SHARED: Cell<Option<Household>> = const { Cell::new(None) });
        if let Some(household) = SHARED.get() {
            return household;
        }
        workers::install();
        script::remove_web_serial();
        preferences::erase();
        std::mem::forget(Mounted::new(|| SHARED.set(Some(Self::provide()))));
        let household = SHARED.get().unwrap();
        until("the store", || household.vault.loaded.get_untracked()).await;
        household.enrol(MARKUP_NAME, ANN, None).await;
        household.enrol("Bob", BOB, Some(NewPin { digits: BOBS_PIN.into(), ask: Ask::Always })).await;
        household
    }

    fn provide() -> Self {
        let vault = Vault::provide();
        Sensor::provide(vault.link());
        EngineChoice::provide(vault);
        DoorHandle::provide();
        Self { vault, door: expect_context(), owner: StoredValue::new(Owner::current().unwrap()) }
    }

    /// Each is a new take, so that none is a replay.
    async fn record(self, person: u64) -> Prepared {
        thread_local!(static TAKES: Cell<u64> = const { Cell::new(0) });
        let take = TAKES.replace(TAKES.get() + 1);
        self.vault.link().run(Simulate { person, take, fidgeting: false }).await.unwrap()
    }

    async fn enrol(self, name: &str, person: u64, pin: Option<NewPin>) {
        let recordings = vec![Arc::new(self.record(person).await)];
        self.vault.enrol(vec![Addition { name: name.into(), simulated: Some(person), recordings, pin }]).await.unwrap();
    }

    async fn locked_panel(self) -> Mounted {
        let door = self.door;
        door.reset();
        let component = move || view! { <VerdictPanel door judged_file=RwSignal::new(None) /> };
        let panel = self.owner.get_value().with(|| Mounted::new(component));
        panel.sees("Waiting for a heartbeat.").await;
        panel
    }

    async fn attempt(self, person: u64, claim: &str) {
        self.door.claim.set(claim.into());
        self.door.test(self.record(person).await);
    }
}

async fn assert_verdict(panel: &Mounted, title: &str, tone: &str) {
    panel.wait_for(&format!(".verdict[role='status'][aria-busy='false'][data-tone='{tone}']")).await;
    assert_eq!(panel.find(".verdict h2").unwrap().text_content().unwrap(), title);
}

async fn keypad_for_bob() -> (Mounted, HtmlInputElement) {
    let household = Household::shared().await;
    let panel = household.locked_panel().await;
    household.attempt(BOB, "").await;
    assert_verdict(&panel, "PIN needed", "warn").await;
    let field = panel.wait_for("input[aria-label='PIN']").await.unchecked_into();
    (panel, field)
}

fn press_digits(panel: &Mounted, digits: &str) {
    for digit in digits.chars() {
        panel.press(&digit.to_string());
    }
}

#[wasm_bindgen_test]
async fn a_member_is_accepted_under_a_name_that_stays_text_and_can_lock_again() {
    let household = Household::shared().await;
    let panel = household.locked_panel().await;
    household.attempt(ANN, "").await;
    assert_verdict(&panel, "Accepted", "good").await;
    panel.sees(&format!("This is {MARKUP_NAME}.")).await;
    panel.sees("Test with a simulated heart").await;
    panel.wait_for("textarea").await;
    assert!(panel.find("img").is_none());

    panel.press("Lock now");
    assert_verdict(&panel, "Locked", "idle").await;
    assert!(panel.find("textarea").is_none() && !panel.text().contains("Ann"));
}

#[wasm_bindgen_test]
async fn a_stranger_is_rejected_and_gets_neither_note_nor_keypad() {
    let household = Household::shared().await;
    let panel = household.locked_panel().await;
    household.attempt(STRANGER, MARKUP_NAME).await;
    assert_verdict(&panel, "Rejected", "bad").await;
    panel.sees(&format!("The heartbeat does not match {MARKUP_NAME}.")).await;
    assert!(panel.find("textarea, .pin-pad").is_none());
}

#[wasm_bindgen_test]
async fn an_unknown_name_gives_no_verdict() {
    let household = Household::shared().await;
    let panel = household.locked_panel().await;
    household.attempt(ANN, "Nobody").await;
    assert_verdict(&panel, "No verdict", "warn").await;
    panel.sees("Nobody has that name; check its spelling.").await;
}

#[wasm_bindgen_test]
async fn the_keypad_adds_and_deletes_digits_up_to_the_longest_pin_and_takes_the_keyboard() {
    let (panel, field) = keypad_for_bob().await;
    press_digits(&panel, "1234567890");
    panel.press("Delete a digit");
    until("nine digits", || field.value() == "123456789").await;
    press_digits(&panel, "0000000");
    until("more digits", || field.value().len() > 9).await;
    assert_eq!(field.value().len(), *PIN_DIGITS.end());

    let has_focus = || document().active_element().as_ref() == Some(field.as_ref());
    assert!(has_focus());
    field.blur().unwrap();
    script::key_down("Tab");
    assert!(!has_focus());
    script::key_down("7");
    assert!(has_focus());
}

#[wasm_bindgen_test]
async fn nobody_is_named_before_the_right_pin_and_a_wrong_one_is_wiped() {
    let (panel, field) = keypad_for_bob().await;
    press_digits(&panel, "1357");
    panel.press("Open");
    panel.sees("The PIN is wrong; try again.").await;
    assert_eq!(field.value(), "");
    assert!(!panel.text().contains("Bob") && panel.find("textarea").is_none());

    script::fill(&field, &format!(" {BOBS_PIN} "));
    panel.press("Open");
    assert_verdict(&panel, "Accepted", "good").await;
    panel.sees("This is Bob.").await;
    panel.sees("Opened by heart and PIN.").await;
    assert!(panel.find(".pin-pad").is_none());
}
