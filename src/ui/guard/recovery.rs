//! What is wrong with the store or the worker, and the administrator's ways on from a lost store.

use leptos::prelude::*;

use super::{admin::IfLost, tabs::Touched, vault::Vault};
use crate::{
    Result,
    access::Standing,
    ui::parts::{Action, Confirm, sentence},
};

impl Vault {
    /// Goes on with the marked settings and whoever is still stored.
    async fn start_afresh(self) -> Result<()> {
        self.finish(self.begin_as_admin(IfLost::Recover).await?, Touched::Everybody).await
    }
}

#[component]
pub fn Faults() -> impl IntoView {
    let (vault, action) = (Vault::expect(), Action::default());
    let is_marked = move || matches!(*vault.standing.read(), Some(Standing::Marked(..)));
    let of_store = move || {
        vault.fault.get().map(|fault| view! {
            <div class="notice problem stack" role="alert">
                <p>{sentence(&fault)}</p>
                <Show when=is_marked>
                    <div class="row">
                        <a class="button" href="#/settings">"Restore a backup"</a>
                        <Confirm
                            label="Start afresh"
                            question="Go on without a backup? The passphrase and settings stay; whoever was lost must enrol again."
                            on_yes=move |()| action.run(vault.start_afresh())
                        />
                    </div>
                    {action.outcome()}
                </Show>
            </div>
        })
    };
    let of_worker = move || {
        vault
            .roster
            .worker_fault
            .get()
            .map(|fault| view! { <p class="notice problem" role="alert">{sentence(&fault)}</p> })
    };
    view! { {of_store} {of_worker} }
}
