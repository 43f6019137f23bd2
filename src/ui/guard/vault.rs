//! The store as signals, kept in step with other tabs.

use std::sync::Arc;

use leptos::{prelude::*, task::spawn_local};

use super::{
    roster::Roster,
    session::AdminSession,
    tabs::{Tabs, Touched},
};
use crate::{
    Error, Result,
    access::{Ledger, Person, Policy, Standing},
    browser::store::{Change, Store},
    ui::link::Link,
};

const DATABASE: &str = "beatprint";

#[derive(Clone, Copy)]
pub struct Vault {
    store: StoredValue<Store, LocalStorage>,
    pub(super) tabs: Tabs,
    pub roster: Roster,
    pub session: AdminSession,
    /// `None` until it has been read.
    pub standing: RwSignal<Option<Standing>>,
    pub ledger: RwSignal<Ledger>,
    /// What is wrong with the store as a whole.
    pub fault: RwSignal<Option<Error>>,
    /// Set while the log cannot be read or written, and so nothing opens.
    pub is_door_barred: RwSignal<bool>,
    pub loaded: RwSignal<bool>,
    /// How many people's templates have been made again, and of how many.
    pub(super) rebuilt: RwSignal<Option<(usize, usize)>>,
}

impl Vault {
    pub(super) fn new() -> Self {
        Self {
            store: StoredValue::new_local(Store::new(DATABASE)),
            tabs: Tabs::join(DATABASE),
            roster: Roster::new(),
            session: AdminSession::default(),
            standing: RwSignal::default(),
            ledger: RwSignal::default(),
            fault: RwSignal::default(),
            is_door_barred: RwSignal::default(),
            loaded: RwSignal::default(),
            rebuilt: RwSignal::default(),
        }
    }

    /// To the worker that has everybody's templates.
    pub fn link(self) -> Link {
        self.roster.link
    }

    pub fn expect() -> Self {
        expect_context()
    }

    pub fn person(self, id: &str) -> Option<Arc<Person>> {
        self.roster.people.read_untracked().iter().find(|person| person.id == id).cloned()
    }

    pub fn named(self, name: &str) -> Option<Arc<Person>> {
        self.roster.people.read_untracked().iter().find(|person| person.name == name).cloned()
    }

    /// The policy on show, if one is known.
    pub fn policy(self) -> Option<Policy> {
        self.standing.read().as_ref()?.known().ok().cloned()
    }

    pub(super) async fn begin(self) -> Result<Change> {
        let change = self.store.get_value().begin().await;
        // The browser has emptied or broken the store under this page.
        if change.as_ref().map_or(true, |change| change.is_first() && !self.roster.people.read_untracked().is_empty()) {
            self.roster.is_stale.set_value(true);
            spawn_local(self.refresh(Touched::Everybody));
        }
        change
    }

    /// Commits a change, then shows it here and in the other tabs.
    pub async fn finish(self, change: Change, touched: Touched) -> Result<()> {
        change.commit().await?;
        self.tabs.tell(&touched);
        self.refresh(touched).await;
        Ok(())
    }

    /// The same for a change of the ledger alone, which need not be read back.
    pub async fn finish_with_ledger(self, mut change: Change, ledger: &Ledger) -> Result<()> {
        let written = async { change.put_ledger(ledger).await.map(|()| change)?.commit().await }.await;
        self.bar_door(written.is_err());
        written?;
        self.tabs.tell(&Touched::Nobody);
        self.ledger.set(ledger.clone());
        Ok(())
    }

    pub(super) fn bar_door(self, is_barred: bool) {
        self.is_door_barred.maybe_update(|shown| std::mem::replace(shown, is_barred) != is_barred);
    }

    pub(super) async fn refresh(self, touched: Touched) {
        let fault = self.read(touched).await.err();
        self.fault.maybe_update(|shown| std::mem::replace(shown, fault) != *shown);
    }

    async fn read(self, touched: Touched) -> Result<()> {
        let show = |standing| self.standing.maybe_update(|shown| shown.replace(standing) != *shown);
        let store = self.store.get_value();
        // Held to the end, so that an older reading never overwrites a newer one.
        let view = store.begin().await.inspect_err(|fault| {
            self.roster.is_stale.set_value(true);
            show(store.standing_without_database(fault.clone()));
        })?;
        let (standing, ledger) = (view.standing().await, view.ledger().await);
        let marked = standing.sound().and_then(|policy| view.mark(policy));
        show(standing);
        self.ledger.set(ledger.clone().unwrap_or_default());
        self.bar_door(ledger.is_err() || self.is_door_barred.get_untracked());

        self.roster.refresh(&view, touched).await?;
        marked.and(ledger).map(drop)
    }
}
