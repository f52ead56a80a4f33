//! Keeps the missions that were last worked on. Each tab writes under a key of its own, so none writes over another.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

use super::document::Document;
use super::notices::Notices;
use crate::mission::Mission;
use crate::support::error::Error;
use crate::support::sort::Order;
use crate::web::browser;
use crate::web::shelf::{Kept, Shelf};

const MAX_KEPT: usize = 10;
/// Where earlier releases kept a mission in local storage, the older first.
const OLD_KEYS: [&str; 2] = ["sunward.mission.earlier", "sunward.mission"];

/// What the browser holds as the page starts.
pub struct Stored {
    shelf: Option<Shelf>,
    /// The latest first.
    pub recent: Vec<Kept>,
}

#[derive(Clone, Copy)]
pub struct Autosave {
    /// The latest first.
    pub recent: RwSignal<Vec<Kept>>,
    shelf: StoredValue<Option<Shelf>, LocalStorage>,
    notices: Notices,
}

fn latest_first(mut all: Vec<Kept>) -> Vec<Kept> {
    all.order_by(|a, b| b.saved_ms.total_cmp(&a.saved_ms));
    all
}

async fn is_written(shelf: Option<Shelf>, kept: Kept, dropped: Vec<u64>) -> bool {
    match shelf.and_then(|shelf| shelf.write(&kept, &dropped)) {
        Some(written) => JsFuture::from(written).await.is_ok(),
        None => false,
    }
}

/// Also moves an old autosave to the database. It leaves local storage only once it is safely there.
pub async fn read() -> Stored {
    let shelf = Shelf::open().await;
    let mut all = match &shelf {
        Some(shelf) => shelf.read().await.unwrap_or_default(),
        None => Vec::new(),
    };
    for (order, old_key) in (0..).zip(OLD_KEYS) {
        let Some(text) = browser::stored(old_key) else { continue };
        let (name, saved_ms) = (Mission::from_json(&text).map(|it| it.name), js_sys::Date::now() + order as f64 - 2.0);
        let name = name.unwrap_or("An unreadable autosave".into());
        let kept = Kept { key: saved_ms as u64 * 1000 + order, saved_ms, name, text: text.into() };
        if is_written(shelf.clone(), kept.clone(), Vec::new()).await {
            browser::storage().map(|storage| storage.remove_item(old_key));
        }
        all.push(kept);
    }
    Stored { shelf, recent: latest_first(all) }
}

impl Autosave {
    pub fn start(document: Document, Stored { shelf, recent }: Stored, notices: Notices) -> Self {
        let autosave = Self { recent: RwSignal::new(recent), shelf: StoredValue::new_local(shelf), notices };
        autosave.follow(document);
        // Another tab may have saved meanwhile.
        window_event_listener(leptos::ev::focus, move |_| autosave.refresh());
        autosave
    }

    fn refresh(self) {
        let Some(shelf) = self.shelf.get_value() else { return };
        spawn_local(async move {
            if let Some(all) = shelf.read().await.map(latest_first) {
                self.recent.maybe_update(|recent| std::mem::replace(recent, all.clone()) != all);
            }
        });
    }

    fn follow(self, document: Document) {
        // The mission as it was opened. If it came from the list, its new version takes its place there.
        let opened = StoredValue::new(None::<(u64, Arc<str>)>);
        let warned = StoredValue::new(false);
        Effect::new(move || {
            // Work on a lesson stays in the address.
            let (key, is_own) = (document.key.get(), document.touched.get() && document.lesson.read().is_none());
            let Some(mission) = document.valid() else { return };
            if opened.read_value().as_ref().is_none_or(|opened| opened.0 != key) {
                opened.set_value(Some((key, mission.to_json().into())));
            }
            if !is_own {
                return;
            }
            let kept = Kept { key, saved_ms: js_sys::Date::now(), text: mission.to_json().into(), name: mission.name };
            let dropped = self.list(&kept, opened.get_value().map(|opened| opened.1));
            spawn_local(async move {
                if !is_written(self.shelf.get_value(), kept, dropped).await && !warned.get_value() {
                    warned.set_value(true);
                    let cause = Error::new("the browser's storage is full or blocked. Use Save to keep your work");
                    self.notices.warn("Autosave is off.", &cause);
                }
            });
        });
    }

    /// Puts it first, and returns the keys of the others that it displaces.
    fn list(self, kept: &Kept, opened: Option<Arc<str>>) -> Vec<u64> {
        let mut recent = self.recent.write();
        recent.retain(|other| other.key != kept.key);
        let is_outdated = |other: &mut Kept| other.text == kept.text || Some(&other.text) == opened.as_ref();
        let mut dropped: Vec<u64> = recent.extract_if(.., is_outdated).map(|other| other.key).collect();
        recent.insert(0, kept.clone());
        let count = recent.len().min(MAX_KEPT);
        dropped.extend(recent.drain(count..).map(|other| other.key));
        dropped
    }
}
