//! Opening the store, and staying in step with it without anybody's help.

use gloo_timers::future::TimeoutFuture;
use leptos::{prelude::*, task::spawn_local};

use super::{tabs::Touched, vault::Vault};
use crate::{
    Result,
    access::{AuditEntry, Outcome},
    browser::now_ms,
};

/// How often the session's end is looked for, and a store that has failed is tried again.
const WATCH_EVERY_MS: u32 = 1000;
const EXPIRY_EVERY_TURNS: u64 = 60;

impl Vault {
    pub fn provide() -> Self {
        let vault = Self::new();
        vault.tabs.listen(move |touched| spawn_local(vault.refresh(touched)));
        vault.link().on_failure(move |error| {
            let cause = error.cause().to_owned();
            spawn_local(async move { _ = vault.log_fault(cause).await });
        });
        spawn_local(vault.watch());
        provide_context(vault);
        vault
    }

    async fn watch(self) {
        self.refresh(Touched::Everybody).await;
        let mut is_rebuilt = self.rebuild_templates().await;
        self.loaded.set(true);
        for turn in 0u64.. {
            if turn % EXPIRY_EVERY_TURNS == 0 {
                // It is tried again, and meanwhile an expired heartbeat counts for nothing.
                self.drop_expired().await.ok();
            }
            TimeoutFuture::new(WATCH_EVERY_MS).await;
            self.session.end_if_lapsed();
            if self.fault.read_untracked().is_some() {
                self.refresh(Touched::Nobody).await;
            }
            if self.is_door_barred.get_untracked() {
                self.try_to_unbar().await.ok();
            }
            if !is_rebuilt && self.roster.worker_fault.read_untracked().is_none() {
                is_rebuilt = self.rebuild_templates().await;
            }
        }
    }

    /// A worker that fails on and on is logged once.
    async fn log_fault(self, cause: String) -> Result<()> {
        let change = self.begin().await?;
        let mut ledger = change.ledger().await?;
        if ledger.audit().last().is_some_and(|last| last.cause == cause) {
            return Ok(());
        }
        ledger.log(AuditEntry { cause, ..AuditEntry::new(now_ms(), Outcome::Fault) });
        self.finish_with_ledger(change, &ledger).await
    }
}
