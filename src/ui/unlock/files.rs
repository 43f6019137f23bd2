//! What Unlock does with a drop: one file is judged, many make a table, and a data set is offered as a trial.

use std::sync::Arc;

use leptos::prelude::*;

use super::table::FileTable;
use crate::{
    browser::jobs::recordings::Prepared,
    ui::{
        door::DoorHandle,
        guard::Vault,
        page_drop::{PageDrops, Route},
        parts::Action,
        source::{Reads, by_name},
        tryout::{DataSetOffer, TrialNotice, Tried, Tryout},
    },
};

#[derive(Clone, Copy)]
pub struct Dropped {
    /// Files of several people who are not enrolled.
    data_set: RwSignal<Option<Reads>>,
    /// Whether any of the files is a member's. The table is then what was asked for, and comes before the offer.
    names_members: RwSignal<bool>,
    /// Set if the files are no data set, and nobody is enrolled to compare them with.
    lacks_people: RwSignal<bool>,
    /// The one recording that was judged last, so that it can be played.
    pub single: RwSignal<Option<Arc<Prepared>>>,
    action: Action,
    door: DoorHandle,
    vault: Vault,
    tryout: Tryout,
}

impl Dropped {
    pub fn new(door: DoorHandle) -> Self {
        Self {
            data_set: RwSignal::new(None),
            names_members: RwSignal::new(false),
            lacks_people: RwSignal::new(false),
            single: RwSignal::new(None),
            action: Action::default(),
            door,
            vault: Vault::expect(),
            tryout: Tryout::expect(),
        }
    }

    pub fn take(self, files: Reads) {
        let has_people = self.vault.roster.people.read_untracked().iter().any(|person| person.simulated.is_none());
        let mut people = by_name("", &files.recordings);
        people.remove("");
        let newcomers = people.keys().filter(|name| self.vault.named(name).is_none()).count();
        let is_data_set = newcomers > 1;

        self.action.clear();
        self.names_members.set(newcomers < people.len());
        self.data_set.set(is_data_set.then(|| files.clone()));
        self.lacks_people.set(!has_people && !is_data_set && !files.recordings.is_empty());
        self.tryout.tried.set(None);
        match &files.recordings[..] {
            [probe] if has_people && files.refusals.is_empty() => self.judge(Prepared::clone(probe)),
            [_, ..] if has_people => {
                self.door.reset();
                self.tryout.tried.set(Some(Arc::new(Tried { files, account: None })));
            }
            _ => self.door.reset(),
        }
    }

    pub fn judge(self, probe: Prepared) {
        self.single.set(Some(probe.clone().into()));
        self.door.test(probe);
    }
}

#[component]
pub fn DropResults(dropped: Dropped) -> impl IntoView {
    let Dropped { data_set, names_members, lacks_people, action, door, vault, tryout, .. } = dropped;
    let drops = PageDrops::expect();
    let offer = move |is_first: bool| {
        let on_done = move |()| _ = data_set.try_set(None);
        let data_set = data_set.get().filter(|_| is_first != names_members.get())?;
        Some(view! { <DataSetOffer data_set action is_revealed=is_first on_done /> })
    };
    let is_admin = Memo::new(move |_| vault.is_admin());
    let table = move || {
        let tried = tryout.tried.get()?;
        let is_under_offer = data_set.read_untracked().is_some() && !names_members.get_untracked();
        Some(if is_admin.get() {
            view! { <FileTable door tried is_revealed=!is_under_offer /> }.into_any()
        } else {
            view! {
                <div class="notice row">
                    <p>"Several files are tried at once only for the administrator, since that shows names and scores."</p>
                    <button type="button" on:click=move |_| action.run(vault.require_admin())>"Enter the passphrase"</button>
                </div>
            }
            .into_any()
        })
    };
    view! {
        <Show when=move || lacks_people.get()>
            <div class="notice row">
                <p>"No real person is enrolled yet, so there is nobody to compare with."</p>
                <button type="button" class="primary" on:click=move |_| drops.pass_to(Route("people"))>"Enrol from these files"</button>
            </div>
        </Show>
        {move || offer(true)}
        {action.outcome()}
        {table}
        {move || offer(false)}
        // The table has a notice of its own.
        <Show when=move || tryout.tried.read().is_none()><TrialNotice /></Show>
    }
}
