//! Files that the user drops or picks, folders included.

use gloo_timers::future::TimeoutFuture;
use js_sys::{Array, Function, Promise, Reflect, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, File, FileList, FileSystemDirectoryEntry, FileSystemEntry, FileSystemFileEntry};

use crate::{Error, ErrorKind, Result, recording::read::check_size};

#[derive(Clone, Debug)]
pub struct DroppedFile {
    /// From the folder that was dropped, if one was.
    pub path: String,
    /// `None` if the browser would not open it.
    file: Option<File>,
}

impl DroppedFile {
    pub async fn bytes(&self) -> Result<Vec<u8>> {
        let unread =
            || Error::new(ErrorKind::Unreadable, "the browser could not read it", "add it again").about(&self.path);
        let file = self.file.as_ref().ok_or_else(unread)?;
        check_size(&self.path, file.size() as u64)?;
        Ok(Uint8Array::new(&JsFuture::from(file.array_buffer()).await.map_err(|_| unread())?).to_vec())
    }
}

impl From<File> for DroppedFile {
    fn from(file: File) -> Self {
        let in_folder = Reflect::get(&file, &"webkitRelativePath".into()).ok().and_then(|path| path.as_string());
        Self { path: in_folder.filter(|path| !path.is_empty()).unwrap_or_else(|| file.name()), file: Some(file) }
    }
}

pub fn picked_one(list: Option<FileList>) -> Option<DroppedFile> {
    list?.get(0).map(DroppedFile::from)
}

/// The list is copied at once, so its input may be cleared. The page draws between one batch of names and the next.
pub fn picked(list: Option<FileList>) -> impl Future<Output = Vec<DroppedFile>> + use<> {
    const BATCH: usize = 1000;
    let listed = list.map_or_else(Array::new, |list| Array::from(&list));
    async move {
        let mut files = Vec::new();
        for file in listed {
            files.push(file.unchecked_into::<File>().into());
            if files.len() % BATCH == 0 {
                TimeoutFuture::new(0).await;
            }
        }
        files
    }
}

/// Must be called during the drop event, after which the browser withdraws the items.
pub fn dropped(transfer: &DataTransfer) -> impl Future<Output = Vec<DroppedFile>> + use<> {
    let items = transfer.items();
    let entry = |index| items.get(index)?.webkit_get_as_entry().ok()?;
    let mut entries: Vec<FileSystemEntry> = (0..items.length()).filter_map(entry).collect();
    let loose = picked(transfer.files().filter(|_| entries.is_empty()));
    async move {
        let mut files = loose.await;
        while let Some(entry) = entries.pop() {
            let path = entry.full_path().trim_start_matches('/').to_owned();
            if entry.is_file() {
                let entry: FileSystemFileEntry = entry.unchecked_into();
                let file = called_back(|done, failed| entry.file_with_callback_and_callback(done, failed)).await;
                files.push(DroppedFile { path, file: file.ok().map(JsCast::unchecked_into) });
            } else if list_folder(entry.unchecked_ref(), &mut entries).await.is_err() {
                files.push(DroppedFile { path, file: None });
            }
        }
        files
    }
}

/// The browser hands a folder over about a hundred entries at a time.
async fn list_folder(folder: &FileSystemDirectoryEntry, entries: &mut Vec<FileSystemEntry>) -> Result<(), JsValue> {
    let reader = folder.create_reader();
    loop {
        let read = |done: &Function, failed: &Function| {
            reader
                .read_entries_with_callback_and_callback(done, failed)
                .or_else(|e| failed.call1(&e, &e).map(drop))
                .ok();
        };
        let batch = Array::from(&called_back(read).await?);
        if batch.length() == 0 {
            return Ok(());
        }
        entries.extend(batch.iter().map(JsCast::unchecked_into));
    }
}

async fn called_back(call: impl Fn(&Function, &Function)) -> Result<JsValue, JsValue> {
    JsFuture::from(Promise::new(&mut |done, failed| call(&done, &failed))).await
}
