//! Making the templates of an earlier model again from their recordings.

use std::sync::Arc;

use leptos::prelude::*;

use super::{tabs::Touched, vault::Vault};
use crate::{
    ErrorKind, Result,
    access::{Person, Private},
    browser::jobs::{matching::Enrol, recordings::Prepare},
    engine::template::model_version,
};

/// People are stored this many at a time, each whole or not at all, so an interruption only loses that much work.
const BATCH: usize = 50;

impl Vault {
    /// Says whether there is no need to try again. Until then, people are recognised by their old templates.
    pub(super) async fn rebuild_templates(self) -> bool {
        let is_stale = |person: &&Arc<Person>| person.model != model_version();
        let stale: Vec<String> =
            self.roster.people.read_untracked().iter().filter(is_stale).map(|person| person.id.clone()).collect();
        let mut outcome = Ok(());
        for (index, batch) in stale.chunks(BATCH).enumerate() {
            let show = |done| self.rebuilt.set(Some((index * BATCH + done, stale.len())));
            outcome = self.rebuild(batch, show).await;
            if outcome.is_err() {
                break;
            }
        }
        self.rebuilt.set(None);
        // A full disk is not tried again and again; a worker that has failed comes back.
        !self.roster.is_stale.get_value() && !outcome.is_err_and(|error| error.kind() == ErrorKind::Device)
    }

    async fn rebuild(self, ids: &[String], show: impl Fn(usize)) -> Result<()> {
        // The worker may be slow to arrive, and other tabs must not wait for the store meanwhile.
        self.link().run(Enrol(Vec::new())).await?;
        let mut change = self.begin().await?;
        for (done, id) in ids.iter().enumerate() {
            show(done);
            // Another tab may have been quicker. Somebody whose recordings are damaged keeps their templates.
            let Ok(Some(mut person)) = change.person(id).await else { continue };
            let Ok(private) = change.private(&person).await else { continue };
            if person.model != model_version() {
                self.remake(&mut person, &private).await?;
                change.put_person(&person, &private).await?;
            }
        }
        self.finish(change, Touched::These(ids.to_vec())).await
    }

    async fn remake(self, person: &mut Person, private: &Private) -> Result<()> {
        for (sample, recording) in person.samples.iter_mut().zip(&private.recordings) {
            let job = Prepare { label: String::new(), source: sample.source, recording: recording.clone() };
            match self.link().run(job).await {
                Ok(prepared) => {
                    (sample.template, sample.fingerprint) = (prepared.template, prepared.fingerprint);
                    sample.heart_rate_bpm = Some(prepared.heart_rate_bpm);
                }
                Err(error) if matches!(error.kind(), ErrorKind::Device | ErrorKind::Cancelled) => return Err(error),
                // This release refuses the recording. Its old template is converted whenever it is read.
                Err(_) => {}
            }
        }
        model_version().clone_into(&mut person.model);
        Ok(())
    }
}

/// What the store is busy with.
#[component]
pub fn Opening() -> impl IntoView {
    let vault = Vault::expect();
    let rebuilding = move || {
        vault.rebuilt.get().map(|(done, total)| view! {
            <div class="notice stack" role="status">
                <p>{format!("Updating the stored people for the new model: {done} of {total}. Closing the page loses nothing.")}</p>
                <progress aria-label="People updated" value=done max=total />
            </div>
        })
    };
    view! {
        {rebuilding}
        <Show when=move || !vault.loaded.get() && vault.rebuilt.read().is_none()><p class="muted">"Opening the stored people…"</p></Show>
    }
}
