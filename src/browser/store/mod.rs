//! Encrypted storage in IndexedDB. Each change is one transaction, made by one tab at a time.

pub mod backup;
pub mod crypto;
mod database;
mod mark;
mod spent;
#[cfg(test)]
mod tests;

use futures::join;
use js_sys::Uint8Array;
use wasm_bindgen::{JsCast, JsValue};

use self::{
    crypto::Key,
    database::{Database, DatabaseConnection, PEOPLE, PRIVATE, STATE, Turn, Write},
};
use crate::{
    Error, Result,
    access::{
        Ledger, Person, Policy, Private, Spent, Standing,
        format::{self, Storable},
    },
};

const KEY: &str = "key";
const POLICY: &str = "policy";
const LEDGER: &str = "ledger";
/// People are decrypted this many at a time, so that the page keeps drawing.
const PAGE: u32 = 250;

#[derive(Clone)]
pub struct Store {
    name: String,
    database: Database,
}

/// A consistent view of the store, and the writes that will end it. Dropping it writes nothing.
pub struct Change {
    database: DatabaseConnection,
    key: Key,
    writes: Vec<Write>,
    name: String,
    is_first: bool,
    erases: bool,
    /// Those of the ledger that is to be written.
    spent: Option<Spent>,
    _turn: Turn,
}

impl Store {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), database: Database::new(name) }
    }

    /// How the install stands while the database cannot be opened.
    pub fn standing_without_database(&self, fault: Error) -> Standing {
        Standing::of(Err(fault), mark::read(&self.name))
    }

    /// Waits until no other change is under way, in any tab.
    pub async fn begin(&self) -> Result<Change> {
        let (_turn, database) = (Turn::take(&self.name).await?, self.database.connect().await?);
        // Read each time: another tab may have erased everything, and the key with it.
        let (key, writes) = match database.get(STATE, KEY).await?.and_then(|key| key.dyn_into().ok()) {
            Some(key) => (Key(key), Vec::new()),
            None => {
                Key::generate().await.map(|key| (key.clone(), vec![Write::Put(STATE, KEY.into(), key.0.into())]))?
            }
        };
        Ok(Change {
            database,
            key,
            is_first: !writes.is_empty(),
            writes,
            name: self.name.clone(),
            erases: false,
            spent: None,
            _turn,
        })
    }
}

impl Change {
    async fn unseal<T: Storable>(&self, table: &str, key: &str, value: JsValue) -> Result<T> {
        let mut opened = self.key.open_all(vec![(context(table, key), value)]).await?;
        format::decode(&opened.pop().ok_or_else(format::damaged)??)
    }

    async fn get<T: Storable>(&self, table: &str, key: &str) -> Result<Option<T>> {
        match self.database.get(table, key).await? {
            Some(value) => self.unseal(table, key, value).await.map(Some),
            None => Ok(None),
        }
    }

    async fn put(&mut self, table: &'static str, key: &str, value: &impl Storable) -> Result<()> {
        let sealed = self.key.seal(&context(table, key), &format::encode(value)).await?;
        self.writes.push(Write::Put(table, key.to_owned(), Uint8Array::from(&sealed[..]).into()));
        Ok(())
    }

    /// Whether the database held no key, and so nothing that can be read.
    pub fn is_first(&self) -> bool {
        self.is_first
    }

    pub async fn standing(&self) -> Standing {
        let stored = self.get(STATE, POLICY).await.map_err(|error| error.about("the settings"));
        Standing::of(stored, mark::read(&self.name))
    }

    /// Keeps the mark in line with the policy that has been read.
    pub fn mark(&self, policy: &Policy) -> Result<()> {
        mark::keep(&self.name, policy)
    }

    pub async fn ledger(&self) -> Result<Ledger> {
        let stored = self.get(STATE, LEDGER).await.map_err(|error| error.about("the log of attempts"))?;
        let mut ledger: Ledger = stored.unwrap_or_default();
        ledger.spent.include(&spent::read(&self.name));
        Ok(ledger)
    }

    /// A new one in place of one that is damaged. It still knows the spent codes.
    pub async fn ledger_or_new(&self) -> Ledger {
        self.ledger().await.unwrap_or_else(|_| {
            let mut ledger = Ledger::default();
            ledger.spent = spent::read(&self.name);
            ledger
        })
    }

    pub async fn person(&self, id: &str) -> Result<Option<Person>> {
        self.get(PEOPLE, id).await
    }

    pub async fn private(&self, person: &Person) -> Result<Private> {
        let whole = |private: &Private| private.recordings.len() == person.samples.len();
        let private =
            self.get(PRIVATE, &person.id).await.and_then(|private| private.filter(whole).ok_or_else(format::damaged));
        private.map_err(|error| error.about(format!("the recordings of {}", person.name)))
    }

    /// Everybody's id and entry. A damaged entry is an error of its own.
    pub async fn people(&self) -> Result<Vec<(String, Result<Person>)>> {
        let (mut people, mut page) = (Vec::new(), self.database.page(PEOPLE, "", PAGE).await?);
        while let Some((last, _)) = page.last() {
            // The next page is read while this one is decrypted.
            let sealed: Vec<_> = page.iter().map(|(id, value)| (context(PEOPLE, id), value.clone())).collect();
            let (next, opened) = join!(self.database.page(PEOPLE, last, PAGE), self.key.open_all(sealed));
            let decoded = opened?.into_iter().map(|plain| format::decode(&plain?));
            people.extend(std::mem::replace(&mut page, next?).into_iter().map(|(id, _)| id).zip(decoded));
        }
        Ok(people)
    }

    pub async fn put_policy(&mut self, policy: &Policy) -> Result<()> {
        self.put(STATE, POLICY, policy).await
    }

    pub async fn put_ledger(&mut self, ledger: &Ledger) -> Result<()> {
        self.spent = Some(ledger.spent.clone());
        self.put(STATE, LEDGER, ledger).await
    }

    pub async fn put_person(&mut self, person: &Person, private: &Private) -> Result<()> {
        self.put(PEOPLE, &person.id, person).await?;
        self.put(PRIVATE, &person.id, private).await
    }

    pub fn delete_person(&mut self, id: &str) {
        self.writes.extend([PEOPLE, PRIVATE].map(|table| Write::Delete(table, id.to_owned())));
    }

    pub fn delete_everybody(&mut self) {
        self.writes.extend([PEOPLE, PRIVATE].map(Write::Clear));
    }

    /// The key goes too, so whatever the disk still holds cannot be read.
    pub fn erase(&mut self) {
        self.writes.extend([PEOPLE, PRIVATE, STATE].map(Write::Clear));
        self.erases = true;
    }

    pub async fn commit(self) -> Result<()> {
        self.database.commit(&self.writes).await?;
        if self.erases {
            spent::erase(&self.name);
            // The mark goes last, so that an interruption leaves the door shut.
            return self.mark(&Policy::default());
        }
        if let Some(spent) = &self.spent {
            spent::add(&self.name, spent);
        }
        Ok(())
    }
}

/// What an entry is bound to, so that it cannot be moved.
fn context(table: &str, key: &str) -> Vec<u8> {
    [table, "/", key].concat().into_bytes()
}
