//! The administrator: the passphrase, and what needs it.

use futures::channel::oneshot;
use leptos::prelude::*;

use super::vault::Vault;
use crate::{
    Error, ErrorKind, Result,
    access::{Policy, Secret, Session, Standing, check_passphrase},
    browser::{
        now,
        store::{Change, crypto},
    },
};

fn needs_passphrase() -> Error {
    Error::new(ErrorKind::Denied, "this needs the administrator", "enter the passphrase")
}

impl Vault {
    pub fn has_passphrase(self) -> bool {
        self.policy().is_some_and(|policy| policy.passphrase.is_some())
    }

    /// Whether what is private may be shown.
    pub fn is_admin(self) -> bool {
        self.policy().is_some_and(|policy| self.admits(&policy))
    }

    /// Whether only the kiosk's screen may be shown. The administrator sees past it.
    pub fn is_kiosk(self) -> bool {
        self.policy().is_some_and(|policy| policy.kiosk && !self.admits(&policy))
    }

    fn admits(self, policy: &Policy) -> bool {
        Session::admits(self.session.read().as_ref(), policy, now())
    }

    /// Only a change of what has been proved is news to the page.
    fn use_session(self, proved: Option<Secret>) {
        let next = proved.map(|proved| Session { proved, used_at: now() });
        let live = |session: Option<Session>| session.filter(|s| !s.is_over(now())).map(|session| session.proved);
        self.session.maybe_update(|session| live(std::mem::replace(session, next.clone())) != live(next));
    }

    pub fn is_asking_passphrase(self) -> bool {
        !self.asking.read().is_empty()
    }

    pub fn sign_out(self) {
        self.session.set(None);
    }

    pub(super) fn end_lapsed_session(self) {
        self.session.maybe_update(|session| session.take_if(|session| session.is_over(now())).is_some());
    }

    /// Asks for the passphrase if it is needed.
    pub async fn require_admin(self) -> Result<()> {
        if untrack(|| self.has_passphrase() && !self.is_admin()) {
            let (proved, answer) = oneshot::channel();
            self.asking.write().push(proved);
            answer.await.map_err(|_| needs_passphrase())?;
        }
        Ok(())
    }

    /// For what only the administrator may do outside the store.
    pub async fn confirm_admin(self) -> Result<()> {
        self.begin_as_admin().await.map(drop)
    }

    /// Begins a change that only the administrator may make. The stored policy decides, not the one on show.
    pub(super) async fn begin_as_admin(self) -> Result<Change> {
        let (change, standing) = self.begin_in_any_standing().await?;
        standing.sound()?;
        Ok(change)
    }

    /// The same, for a change that leaves the store sound even if it has lost its policy.
    pub(super) async fn begin_recovery(self) -> Result<Change> {
        let (mut change, standing) = self.begin_in_any_standing().await?;
        if let Standing::Marked(policy, _) = standing {
            change.put_policy(&policy).await?;
        }
        Ok(change)
    }

    pub(super) async fn begin_in_any_standing(self) -> Result<(Change, Standing)> {
        self.require_admin().await?;
        let change = self.begin().await?;
        let standing = change.standing().await;
        let policy = standing.known()?;
        if !untrack(|| self.admits(policy)) {
            return Err(needs_passphrase());
        }
        self.use_session(policy.passphrase.clone());
        Ok((change, standing))
    }

    /// An entry that is too short to be a passphrase is not counted.
    pub(super) async fn sign_in(self, passphrase: &str) -> Result<()> {
        check_passphrase(passphrase)?;
        let mut change = self.begin().await?;
        let Some(secret) = change.standing().await.known()?.passphrase.clone() else { return Ok(()) };
        // Only the administrator can replace a damaged ledger, so it must not keep them out.
        let stored = change.ledger().await;
        let mut ledger = stored.clone().unwrap_or_default();
        let verdict = ledger.try_passphrase(crypto::is_secret(&secret, passphrase).await?, now());
        if stored.is_ok() {
            change.put_ledger(&ledger).await?;
        }
        // On a full disk the attempt cannot be counted; the right passphrase is still needed to make room.
        let counted = self.finish(change, Some(Vec::new())).await;
        if verdict.is_err() {
            return counted.and(verdict);
        }
        self.use_session(Some(secret));
        Ok(())
    }

    pub async fn change_policy(self, edit: impl FnOnce(&mut Policy)) -> Result<()> {
        let (mut change, standing) = self.begin_in_any_standing().await?;
        let mut policy = standing.sound()?.clone();
        edit(&mut policy);
        // Nobody could be kept from leaving a kiosk that has no passphrase.
        policy.kiosk &= policy.passphrase.is_some();
        change.put_policy(&policy).await?;
        self.finish(change, Some(Vec::new())).await?;
        self.use_session(policy.passphrase.filter(|_| !policy.kiosk));
        Ok(())
    }

    pub async fn set_passphrase(self, passphrase: &str) -> Result<()> {
        check_passphrase(passphrase)?;
        let secret = crypto::hash_secret(passphrase).await?;
        self.change_policy(|policy| policy.passphrase = Some(secret)).await
    }

    pub async fn clear_lockouts(self) -> Result<()> {
        let mut change = self.begin_as_admin().await?;
        let mut ledger = change.ledger().await.unwrap_or_default();
        ledger.clear_lockouts();
        change.put_ledger(&ledger).await?;
        self.finish(change, Some(Vec::new())).await
    }

    /// With neither the settings nor the mark readable, nobody can prove anything, and erasing is the only way on.
    pub async fn erase_everything(self) -> Result<()> {
        let mut change = self.begin().await?;
        if change.standing().await.known().is_ok() {
            drop(change);
            change = self.begin_in_any_standing().await?.0;
        }
        change.erase();
        self.finish(change, None).await
    }
}
