//! Asking for the administrator's passphrase.

use gloo_timers::callback::Timeout;
use leptos::{html::Dialog, prelude::*};

use super::vault::Vault;
use crate::ui::parts::{Action, SecretField};

/// Left alone for this long, it closes: at a kiosk it would stand between the next visitor and the keypad.
const UNATTENDED_MS: u32 = 45_000;

/// Opens whenever something waits for the passphrase.
#[component]
pub fn PassphraseDialog() -> impl IntoView {
    let vault = Vault::expect();
    let (session, dialog) = (vault.session, NodeRef::<Dialog>::new());
    let (typed, action) = (RwSignal::new(String::new()), Action::default());
    Effect::new(move || match dialog.get() {
        Some(dialog) if !session.is_asking() => dialog.close(),
        Some(dialog) if !dialog.open() => drop(dialog.show_modal()),
        _ => {}
    });
    let submit = action.on_submit(move || async move {
        let passphrase = std::mem::take(&mut *typed.write());
        vault.sign_in(&passphrase).await?;
        session.answer(true);
        Ok(())
    });
    let dismiss = move || {
        session.answer(false);
        typed.set(String::new());
        action.clear();
    };
    Effect::new(move |_: Option<Option<Timeout>>| {
        typed.track();
        (session.is_asking() && vault.is_kiosk()).then(|| Timeout::new(UNATTENDED_MS, dismiss))
    });
    view! {
        <dialog node_ref=dialog aria-labelledby="admin-title" on:cancel=move |_: web_sys::Event| dismiss()>
            <form class="stack" on:submit=submit>
                <h2 id="admin-title">"Administrator"</h2>
                <SecretField label="Administrator passphrase" value=typed />
                {action.outcome()}
                <div class="row">
                    <button class="primary" disabled=action.busy>"Continue"</button>
                    <button type="button" on:click=move |_| dismiss()>"Cancel"</button>
                </div>
            </form>
        </dialog>
    }
}
