//! What the door reads from the store, and what an opening may change in it.

use super::{
    people::{load, sample_of},
    tabs::Touched,
    vault::Vault,
};
use crate::{
    Error, Result,
    access::{Ledger, Lesson, Policy},
    browser::{jobs::recordings::Prepared, store::Change},
};

impl Vault {
    /// Refuses unless the settings and the log are whole.
    pub async fn begin_at_door(self) -> Result<(Change, Policy, Ledger)> {
        let change = self.begin().await?;
        let policy = change.standing().await.sound()?.clone();
        let unreadable = |error: Error| Error::new(error.kind(), error.cause(), "clear the lockouts in Settings");
        let ledger = change.ledger().await.map_err(unreadable).inspect_err(|_| self.bar_door(true))?;
        Ok((change, policy, ledger))
    }

    /// Sees whether the log can be read and written again.
    pub(super) async fn try_to_unbar(self) -> Result<()> {
        let (change, _, ledger) = self.begin_at_door().await?;
        self.finish_with_ledger(change, &ledger).await
    }

    pub async fn note(self, id: &str) -> Result<String> {
        Ok(load(&self.begin().await?, id).await?.1.note)
    }

    pub async fn save_note(self, id: &str, note: String) -> Result<()> {
        self.edit(self.begin().await?, id, |_, private| {
            private.note = note;
            Ok(())
        })
        .await
    }

    /// Stores the recording and the log's word of it together.
    pub async fn teach(self, lesson: &Lesson, heard: Prepared) -> Result<()> {
        let (mut change, _, mut ledger) = self.begin_at_door().await?;
        let (mut person, mut private) = load(&change, &lesson.id).await?;
        lesson.teach((&mut person, &mut private), &mut ledger, sample_of(heard))?;
        change.put_person(&person, &private).await?;
        change.put_ledger(&ledger).await?;
        self.finish(change, Touched::These(vec![person.id])).await
    }
}
