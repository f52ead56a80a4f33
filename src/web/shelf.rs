//! The browser's database of missions. It holds more than its local storage, but cannot be read at once.

use std::time::Duration;

use js_sys::{Array, Promise};
use leptos::prelude::{set_timeout, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{IdbDatabase, IdbRequest, IdbTransactionMode};

const DATABASE: &str = "sunward";
const STORE: &str = "missions";
/// Some browsers never answer, and the page must start without them.
const PATIENCE: Duration = Duration::from_secs(5);

/// Stored under its key as `[key, saved_ms, name, text]`.
#[derive(Clone, PartialEq)]
pub struct Kept {
    pub key: u64,
    /// Since 1970.
    pub saved_ms: f64,
    pub name: String,
    /// A mission file.
    pub text: std::sync::Arc<str>,
}

#[derive(Clone)]
pub struct Shelf(IdbDatabase);

async fn result_of(request: &IdbRequest) -> Option<JsValue> {
    let done = Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
        set_timeout(move || drop(reject.call0(&JsValue::NULL)), PATIENCE);
    });
    JsFuture::from(done).await.ok()?;
    request.result().ok()
}

impl Shelf {
    /// `None` where the browser blocks it.
    pub async fn open() -> Option<Self> {
        let request = window().indexed_db().ok()??.open_with_u32(DATABASE, 1).ok()?;
        let upgraded = request.clone();
        let create = Closure::once_into_js(move || {
            upgraded.result().and_then(|it| it.unchecked_into::<IdbDatabase>().create_object_store(STORE)).ok();
        });
        request.set_onupgradeneeded(Some(create.unchecked_ref()));
        Some(Self(result_of(&request).await?.unchecked_into()))
    }

    pub async fn read(&self) -> Option<Vec<Kept>> {
        let request = self.0.transaction_with_str(STORE).ok()?.object_store(STORE).ok()?.get_all().ok()?;
        let kept = |entry: JsValue| {
            let entry: Array = entry.dyn_into().ok()?;
            let (key, saved_ms) = (entry.get(0).as_f64()? as u64, entry.get(1).as_f64()?);
            Some(Kept { key, saved_ms, name: entry.get(2).as_string()?, text: entry.get(3).as_string()?.into() })
        };
        Some(result_of(&request).await?.unchecked_into::<Array>().iter().filter_map(kept).collect())
    }

    /// Does both or neither. It begins at once, and the promise says whether it worked.
    pub fn write(&self, kept: &Kept, dropped: &[u64]) -> Option<Promise> {
        let transaction = self.0.transaction_with_str_and_mode(STORE, IdbTransactionMode::Readwrite).ok()?;
        let (store, key) = (transaction.object_store(STORE).ok()?, JsValue::from(kept.key as f64));
        for &key in dropped {
            store.delete(&(key as f64).into()).ok()?;
        }
        let entry = Array::of4(&key, &kept.saved_ms.into(), &kept.name.as_str().into(), &(&*kept.text).into());
        store.put_with_key(&entry, &key).ok()?;
        Some(Promise::new(&mut |resolve, reject| {
            transaction.set_oncomplete(Some(&resolve));
            transaction.set_onabort(Some(&reject));
        }))
    }
}
