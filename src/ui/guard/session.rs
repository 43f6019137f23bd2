//! What the administrator has proved. It lives in this tab's memory only.

use futures::channel::oneshot;
use leptos::prelude::*;

use crate::{
    access::{Policy, Secret, Session},
    browser::now,
};

#[derive(Clone, Copy, Default)]
pub struct AdminSession {
    proof: RwSignal<Option<Session>>,
    /// Those who wait for the passphrase dialog.
    waiting: RwSignal<Vec<oneshot::Sender<()>>>,
}

impl AdminSession {
    pub(super) fn admits(self, policy: &Policy) -> bool {
        Session::admits(self.proof.read().as_ref(), policy, now())
    }

    /// Only a change of what has been proved is news to the page.
    pub(super) fn renew(self, proved: Option<Secret>) {
        let next = proved.map(|proved| Session { proved, used_at: now() });
        let live = |session: Option<Session>| session.filter(|s| !s.is_over(now())).map(|session| session.proved);
        self.proof.maybe_update(|session| live(std::mem::replace(session, next.clone())) != live(next));
    }

    pub fn sign_out(self) {
        self.proof.set(None);
    }

    pub(super) fn end_if_lapsed(self) {
        self.proof.maybe_update(|session| session.take_if(|session| session.is_over(now())).is_some());
    }

    /// Opens the passphrase dialog, and says whether the passphrase was given.
    pub(super) async fn ask(self) -> bool {
        let (proved, answer) = oneshot::channel();
        self.waiting.write().push(proved);
        answer.await.is_ok()
    }

    pub fn is_asking(self) -> bool {
        !self.waiting.read().is_empty()
    }

    pub(super) fn answer(self, is_proved: bool) {
        self.waiting.write().drain(..).filter(|_| is_proved).for_each(|waiting| _ = waiting.send(()));
    }
}
