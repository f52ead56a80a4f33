//! Keeps the address and the autosave in step with the mission, and starts from them.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::document::{Document, Notice};
use crate::formats::link;
use crate::lesson;
use crate::mission::Mission;
use crate::mission::presets;
use crate::support::error::Error;
use crate::web::browser;

const AUTOSAVE_KEY: &str = "sunward.mission";
const SET_ASIDE_KEY: &str = "sunward.mission.earlier";
const UNREADABLE_KEY: &str = "sunward.mission.unreadable";
/// Safari throws after 100 changes of address in 30 s.
const ADDRESS_PAUSE: Duration = Duration::from_millis(350);

fn linked() -> Option<Result<Mission, Error>> {
    location().hash().ok().filter(|fragment| fragment.len() > 1).map(|fragment| lesson::mission_at(&fragment))
}

fn follow_lesson(document: Document) {
    document.lesson.set(
        location()
            .hash()
            .ok()
            .and_then(|fragment| link::lesson_of(&fragment))
            .filter(|_| linked().is_some_and(|it| it.is_ok())),
    );
}

/// From the link, else the autosave, else the example.
pub fn restore() -> Document {
    let saved_text = browser::stored(AUTOSAVE_KEY);
    let (saved, link) = (saved_text.as_deref().map(Mission::from_json), linked());
    let earlier = saved.clone().and_then(Result::ok);
    let first = link.clone().and_then(Result::ok).or(earlier.clone()).unwrap_or_else(presets::floripasat);
    let set_aside = || Mission::from_json(&browser::stored(SET_ASIDE_KEY)?).ok();
    let offered = earlier.clone().filter(|earlier| *earlier != first).or_else(set_aside).or(earlier.clone());
    let document = Document::new(first, offered);
    if let Some((text, Err(error))) = saved_text.zip(saved) {
        browser::store(UNREADABLE_KEY, &text);
        document.warn(
            format!("Your autosave could not be opened. It is kept in this browser as “{UNREADABLE_KEY}”."),
            &error,
        );
    }
    if let Some(Err(error)) = link {
        document.withheld.set(true);
        document.open("The link", Err(error));
    }
    follow_lesson(document);
    let foreign = StoredValue::new(earlier.filter(|saved| *saved != *document.mission.read_untracked()));
    window_event_listener(leptos::ev::hashchange, move |_| match linked() {
        Some(mission) => {
            // As with a link opened afresh, merely looking does not replace the autosave.
            document.open_other("The link", mission);
            follow_lesson(document);
            document.touched.set(false);
            disown(document, foreign);
        }
        None => write_address(document),
    });
    follow_in_address(document);
    follow_in_storage(document, foreign);
    document
}

pub fn write_address(document: Document) {
    if let Some((mission, history)) = untrack(|| document.valid()).zip(window().history().ok()) {
        // A refusal leaves the old address; Copy link does not read it.
        let fragment = document
            .lesson
            .get_untracked()
            .map_or_else(|| mission.to_link(), |number| lesson::link_to(&mission, number));
        let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&fragment));
        leptos::prelude::document().set_title(&if mission.name.is_empty() {
            "Sunward".into()
        } else {
            format!("{} · Sunward", mission.name)
        });
    }
}

fn follow_in_address(document: Document) {
    let (resting, due) = (RwSignal::new(false), RwSignal::new(false));
    Effect::new(move || {
        document.mission.track();
        document.withheld.track();
        document.lesson.track();
        due.set(true);
    });
    Effect::new(move || {
        if due.get() && !resting.get() {
            write_address(document);
            due.set(false);
            resting.set(true);
            set_timeout(move || resting.set(false), ADDRESS_PAUSE);
        }
    });
    // A reload in the pause would otherwise come back to the address before the last edit.
    window_event_listener(leptos::ev::beforeunload, move |_| write_address(document));
}

/// The autosave is no longer of the mission on show.
fn disown(document: Document, foreign: StoredValue<Option<Mission>>) {
    if let Some(saved) = browser::stored(AUTOSAVE_KEY).and_then(|text| Mission::from_json(&text).ok()) {
        foreign.set_value(Some(saved.clone()));
        document.earlier.set(Some(saved));
    }
}

/// An autosave that this tab did not write is set aside before it is written over.
fn follow_in_storage(document: Document, foreign: StoredValue<Option<Mission>>) {
    let overtaken = StoredValue::new(false);
    let tell = move |title: &str, name: &str| {
        let detail = format!("Each tab keeps its own mission in its address. “{name}” is under Examples.");
        document.notice.set(Some(Notice { title: title.into(), detail }));
    };
    window_event_listener(leptos::ev::storage, move |event| {
        let text = event.new_value().filter(|_| event.key().as_deref() == Some(AUTOSAVE_KEY));
        let Some(other) = text.and_then(|text| Mission::from_json(&text).ok()) else { return };
        if document.touched.get_untracked() && !overtaken.get_value() {
            tell("Another tab has taken over the autosave.", &other.name);
        }
        overtaken.set_value(true);
        foreign.set_value(Some(other.clone()));
        document.earlier.set(Some(other));
    });
    Effect::new(move || {
        document.lesson.get().inspect(|_| disown(document, foreign));
    });
    Effect::new(move |warned: Option<bool>| {
        let save = |mission: Mission| {
            if let Some(other) = foreign.write_value().take() {
                browser::store(SET_ASIDE_KEY, &other.to_json());
                if std::mem::take(&mut *overtaken.write_value()) {
                    tell("This tab has taken over the autosave from another.", &other.name);
                }
            }
            browser::store(AUTOSAVE_KEY, &mission.to_json())
        };
        // Work on a lesson stays in the address, and leaves the user's own mission alone.
        let failed = document.touched.get()
            && document.lesson.read().is_none()
            && document.valid().is_some_and(|mission| !save(mission));
        if failed && warned != Some(true) {
            let cause = Error::new("the browser's storage is full or blocked. Use Save or Copy link to keep your work");
            document.warn("Autosave is off.".into(), &cause);
        }
        failed || warned == Some(true)
    });
}
