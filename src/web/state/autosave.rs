//! Keeps the mission in the browser's storage. An autosave that this tab did not write is set aside first.

use leptos::prelude::*;

use super::document::Document;
use super::notices::Notices;
use crate::mission::Mission;
use crate::support::error::Error;
use crate::web::browser;

const KEY: &str = "sunward.mission";
const SET_ASIDE_KEY: &str = "sunward.mission.earlier";
const UNREADABLE_KEY: &str = "sunward.mission.unreadable";

#[derive(Clone, Copy)]
pub struct Autosave {
    /// A saved mission that the one on show did not come from. It is offered under Examples.
    pub earlier: RwSignal<Option<Mission>>,
    /// Whether the next save would write over `earlier`.
    must_set_aside: StoredValue<bool>,
    /// Whether another tab has saved since this one did.
    overtaken: StoredValue<bool>,
    notices: Notices,
}

fn stored_mission(key: &str) -> Option<Mission> {
    Mission::from_json(&browser::stored(key)?).ok()
}

/// The last visit's mission. One that cannot be read is kept under another key, and the user is told.
pub fn read(notices: Notices) -> Option<Mission> {
    let text = browser::stored(KEY)?;
    let keep = |error: &Error| {
        browser::store(UNREADABLE_KEY, &text);
        let title = format!("Your autosave could not be opened. It is kept in this browser as “{UNREADABLE_KEY}”.");
        notices.warn(title, error);
    };
    Mission::from_json(&text).inspect_err(keep).ok()
}

impl Autosave {
    /// `saved` is what [`read`] gave.
    pub fn start(document: Document, saved: Option<Mission>, notices: Notices) -> Self {
        let must_set_aside = saved.as_ref().is_some_and(|saved| *saved != *document.mission.read_untracked());
        let earlier = if must_set_aside { saved } else { stored_mission(SET_ASIDE_KEY).or(saved) };
        let autosave = Self {
            earlier: RwSignal::new(earlier),
            must_set_aside: StoredValue::new(must_set_aside),
            overtaken: StoredValue::new(false),
            notices,
        };
        autosave.watch_other_tabs(document);
        autosave.follow(document);
        autosave
    }

    /// What is saved is no longer the mission on show.
    pub fn disown(self) {
        if let Some(saved) = stored_mission(KEY) {
            self.protect(saved);
        }
    }

    fn protect(self, saved: Mission) {
        self.must_set_aside.set_value(true);
        self.earlier.set(Some(saved));
    }

    fn tell_of_takeover(self, title: &str, other: &Mission) {
        let detail = format!("Each tab keeps its own mission in its address. “{}” is under Examples.", other.name);
        self.notices.tell(title, detail);
    }

    fn watch_other_tabs(self, document: Document) {
        window_event_listener(leptos::ev::storage, move |event| {
            let text = event.new_value().filter(|_| event.key().as_deref() == Some(KEY));
            let Some(other) = text.and_then(|text| Mission::from_json(&text).ok()) else { return };
            if document.touched.get_untracked() && !self.overtaken.get_value() {
                self.tell_of_takeover("Another tab has taken over the autosave.", &other);
            }
            self.overtaken.set_value(true);
            self.protect(other);
        });
    }

    /// Whether it was kept.
    fn save(self, mission: &Mission) -> bool {
        if self.must_set_aside.get_value()
            && let Some(earlier) = self.earlier.get_untracked()
        {
            browser::store(SET_ASIDE_KEY, &earlier.to_json());
            if self.overtaken.get_value() {
                self.tell_of_takeover("This tab has taken over the autosave from another.", &earlier);
            }
            self.must_set_aside.set_value(false);
            self.overtaken.set_value(false);
        }
        browser::store(KEY, &mission.to_json())
    }

    fn follow(self, document: Document) {
        Effect::new(move || {
            if document.lesson.get().is_some() {
                self.disown();
            }
        });
        let warned = StoredValue::new(false);
        Effect::new(move || {
            // Work on a lesson stays in the address, and leaves the user's own mission alone.
            if !document.touched.get() || document.lesson.read().is_some() {
                return;
            }
            let Some(mission) = document.valid() else { return };
            if !self.save(&mission) && !warned.get_value() {
                warned.set_value(true);
                let cause =
                    Error::new("the browser's storage is full or blocked. Use Save or Copy link to keep your work");
                self.notices.warn("Autosave is off.", &cause);
            }
        });
    }
}
