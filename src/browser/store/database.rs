//! IndexedDB and Web Locks as futures.
//!
//! The log needs strict durability, which idb 0.6, rexie 0.6 and indexed-db 0.5 do not offer. indexed_db_futures 0.6
//! does, but would add 13 crates to the build in place of about a hundred lines, and has neither locks nor reopening.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
};

use futures::channel::oneshot;
use js_sys::{Array, Function, Promise, Reflect};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    DomException, IdbDatabase, IdbKeyRange, IdbObjectStore, IdbRequest, IdbTransactionDurability, IdbTransactionMode,
    IdbTransactionOptions, IdbVersionChangeEvent,
};

use crate::{Error, ErrorKind, Result, access::format};

/// The tables that each version of the schema added. A new version is a new row.
const SCHEMA: [&[&str]; 1] = [&[PEOPLE, PRIVATE, STATE]];
pub const PEOPLE: &str = "people";
pub const PRIVATE: &str = "private";
pub const STATE: &str = "state";

pub enum Write {
    Put(&'static str, String, JsValue),
    Delete(&'static str, String),
    Clear(&'static str),
}

fn failure(error: JsValue) -> Error {
    let name = error.dyn_ref::<DomException>().map(DomException::name).unwrap_or_default();
    let (cause, remedy) = match name.as_str() {
        "VersionError" => return format::too_new().about("the stored data"),
        "QuotaExceededError" => ("the browser's storage is full, so nothing was changed".into(), "free some space"),
        _ => (format!("the browser's storage failed, so nothing was changed ({name})"), "allow site data, and reload"),
    };
    Error::new(ErrorKind::Storage, cause, remedy)
}

async fn result_of(request: Result<IdbRequest, JsValue>) -> Result<JsValue, JsValue> {
    let request = request?;
    let ended = Promise::new(&mut |done, failed| {
        request.set_onsuccess(Some(&done));
        request.set_onerror(Some(&failed));
    });
    JsFuture::from(ended).await.map_err(|_| JsValue::from(request.error().ok().flatten()))?;
    request.result()
}

/// A database that is opened when it is needed, and again whenever its connection has been lost.
#[derive(Clone)]
pub struct Database {
    name: String,
    latest: Rc<RefCell<Option<DatabaseConnection>>>,
}

impl Database {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), latest: Rc::default() }
    }

    pub async fn connect(&self) -> Result<DatabaseConnection> {
        if let Some(connection) = self.latest.borrow().clone().filter(DatabaseConnection::is_sound) {
            return Ok(connection);
        }
        self.latest.take().inspect(|lost| lost.handle.close());
        let connection = DatabaseConnection { handle: open(&self.name).await.map_err(failure)?, failed: Rc::default() };
        self.latest.replace(Some(connection.clone()));
        Ok(connection)
    }
}

async fn open(name: &str) -> Result<IdbDatabase, JsValue> {
    let factory = leptos::prelude::window().indexed_db()?.ok_or(JsValue::NULL)?;
    let request = factory.open_with_u32(name, SCHEMA.len() as u32)?;
    let upgrading = request.clone();
    let upgrade = Closure::<dyn Fn(_) -> Result<(), JsValue>>::new(move |event: IdbVersionChangeEvent| {
        let database: IdbDatabase = upgrading.result()?.unchecked_into();
        let mut added = SCHEMA.iter().skip(event.old_version() as usize).copied().flatten();
        added.try_for_each(|table| database.create_object_store(table).map(drop))
    });
    request.set_onupgradeneeded(Some(upgrade.as_ref().unchecked_ref()));
    let database: IdbDatabase = result_of(Ok(request.into())).await?.unchecked_into();
    // A newer release in another tab must not be kept waiting.
    let closing = database.clone();
    database.set_onversionchange(Some(Closure::once_into_js(move || closing.close()).unchecked_ref()));
    Ok(database)
}

/// It never reopens itself: what was read from a database that is then lost must not be written to its empty successor.
#[derive(Clone)]
pub struct DatabaseConnection {
    handle: IdbDatabase,
    /// A connection can also break without being closed, so any failure ends its reuse.
    failed: Rc<Cell<bool>>,
}

impl DatabaseConnection {
    fn is_sound(&self) -> bool {
        !self.failed.get() && self.table(STATE).is_ok()
    }

    fn fail(&self, error: JsValue) -> Error {
        self.failed.set(true);
        failure(error)
    }

    fn table(&self, name: &str) -> Result<IdbObjectStore, JsValue> {
        self.handle.transaction_with_str(name)?.object_store(name)
    }

    pub async fn get(&self, table: &str, key: &str) -> Result<Option<JsValue>> {
        let request = self.table(table).and_then(|table| table.get(&key.into()));
        let value = result_of(request).await.map_err(|error| self.fail(error))?;
        Ok((!value.is_undefined()).then_some(value))
    }

    /// Up to `count` entries whose keys come after `after`, read at once.
    pub async fn page(&self, table: &str, after: &str, count: u32) -> Result<Vec<(String, JsValue)>> {
        let table = self.table(table).map_err(|error| self.fail(error))?;
        let range = IdbKeyRange::lower_bound_with_open(&after.into(), true).map_err(failure)?;
        let requests =
            [table.get_all_keys_with_key_and_limit(&range, count), table.get_all_with_key_and_limit(&range, count)];
        let [keys, values] = requests.map(result_of);
        let (keys, values) = futures::try_join!(keys, values).map_err(|error| self.fail(error))?;
        Ok(Array::from(&keys).iter().map(|key| key.as_string().unwrap_or_default()).zip(Array::from(&values)).collect())
    }

    /// All of the writes reach the disk, or none does.
    pub async fn commit(&self, writes: &[Write]) -> Result<()> {
        self.write(writes).await.map_err(|error| self.fail(error))
    }

    async fn write(&self, writes: &[Write]) -> Result<(), JsValue> {
        let options = IdbTransactionOptions::new();
        options.set_durability(IdbTransactionDurability::Strict);
        let tables: Vec<js_sys::JsString> = SCHEMA.concat().into_iter().map(Into::into).collect();
        let mode = IdbTransactionMode::Readwrite;
        let transaction = self.handle.transaction_with_str_sequence_and_mode_and_options(&tables, mode, &options)?;
        let start = |write: &Write| match write {
            Write::Put(table, key, value) => transaction.object_store(table)?.put_with_key(value, &key.into()),
            Write::Delete(table, key) => transaction.object_store(table)?.delete(&key.into()),
            Write::Clear(table) => transaction.object_store(table)?.clear(),
        };
        if let Err(error) = writes.iter().try_for_each(|write| start(write).map(drop)) {
            transaction.abort().ok();
            return Err(error);
        }
        let ended = Promise::new(&mut |done, failed| {
            transaction.set_oncomplete(Some(&done));
            transaction.set_onabort(Some(&failed));
        });
        JsFuture::from(ended).await.map(drop).map_err(|_| transaction.error().into())
    }
}

/// Held by one tab at a time, until it is dropped or the tab closes.
///
/// A transaction cannot stay open while WebCrypto works, so this is what keeps a read and its write together.
pub struct Turn(Function);

impl Turn {
    pub async fn take(name: &str) -> Result<Self> {
        let (granted, turn) = oneshot::channel();
        let hold = Closure::once_into_js(move || {
            let mut granted = Some(granted);
            Promise::new(&mut |release, _| drop(granted.take().map(|granted| granted.send(Self(release)))))
        });
        let locks = Reflect::get(&leptos::prelude::window().navigator(), &"locks".into()).map_err(failure)?;
        let unavailable =
            |_| Error::new(ErrorKind::Storage, "storage is unavailable", "open the app over HTTPS or on localhost");
        let request: Function = Reflect::get(&locks, &"request".into()).map_err(unavailable)?.unchecked_into();
        request.call2(&locks, &name.into(), &hold).map_err(failure)?;
        turn.await.map_err(|_| failure(JsValue::NULL))
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        self.0.call0(&JsValue::NULL).ok();
    }
}

#[cfg(test)]
mod tests {
    use wasm_bindgen_test::wasm_bindgen_test;

    use super::*;

    fn put(key: &str) -> [Write; 1] {
        [Write::Put(STATE, key.into(), true.into())]
    }

    #[wasm_bindgen_test]
    async fn a_closed_connection_writes_nothing_and_the_next_is_new() {
        let database = Database::new("closed");
        let first = database.connect().await.unwrap();
        first.commit(&put("before")).await.unwrap();
        assert_eq!(database.connect().await.unwrap().handle, first.handle);
        first.handle.close();
        let second = database.connect().await.unwrap();
        assert_eq!(first.commit(&put("after")).await.unwrap_err().kind(), ErrorKind::Storage);
        assert_eq!(second.page(STATE, "", u32::MAX).await.unwrap(), [("before".to_owned(), true.into())]);
    }

    #[wasm_bindgen_test]
    async fn a_failed_open_is_tried_again() {
        let (database, factory) = (Database::new("newer"), leptos::prelude::window().indexed_db().unwrap().unwrap());
        let newer = result_of(factory.open_with_u32("newer", 99).map(Into::into)).await.unwrap();
        newer.unchecked_into::<IdbDatabase>().close();
        assert!(database.connect().await.is_err());
        result_of(factory.delete_database("newer").map(Into::into)).await.unwrap();
        database.connect().await.unwrap().commit(&put("key")).await.unwrap();
    }
}
