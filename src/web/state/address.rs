//! Keeps the address in step with the mission, and reads the link in it.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::document::Document;
use crate::formats::link;
use crate::lesson;
use crate::mission::Mission;
use crate::support::error::Error;

/// Safari throws after 100 changes of address in 30 s. A burst and then one for each pause make at most 96.
const BURST: u32 = 10;
const PAUSE: Duration = Duration::from_millis(350);

/// What the address asks for.
pub struct Linked {
    pub mission: Result<Mission, Error>,
    /// `None` too if the mission cannot be read.
    pub lesson: Option<usize>,
}

pub fn read() -> Option<Linked> {
    let fragment = location().hash().ok().filter(|fragment| fragment.len() > 1)?;
    let mission = lesson::mission_at(&fragment);
    let lesson = link::lesson_of(&fragment).filter(|_| mission.is_ok());
    Some(Linked { mission, lesson })
}

pub fn write(document: Document) {
    let Some(mission) = untrack(|| document.valid()) else { return };
    let Ok(history) = window().history() else { return };
    let fragment = match document.lesson.get_untracked() {
        Some(number) => lesson::link_to(&mission, number),
        None => mission.to_link(),
    };
    // A refusal leaves the old address; Copy link does not read it.
    let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&fragment));
    let title = if mission.name.is_empty() { "Sunward".into() } else { format!("{} · Sunward", mission.name) };
    leptos::prelude::document().set_title(&title);
}

/// Writes the address after every change, at once unless there have been many. A reload keeps only what is written.
pub fn follow(document: Document) {
    let (recent_writes, due) = (RwSignal::new(0), RwSignal::new(false));
    Effect::new(move || {
        document.mission.track();
        document.withheld.track();
        document.lesson.track();
        due.set(true);
    });
    Effect::new(move || {
        if due.get() && recent_writes.get() < BURST {
            write(document);
            due.set(false);
            *recent_writes.write() += 1;
            if recent_writes.get_untracked() == 1 {
                forget_one_by_one(recent_writes);
            }
        }
    });
    // A reload in the pause would otherwise come back to the address before the last edit.
    window_event_listener(leptos::ev::beforeunload, move |_| write(document));
}

fn forget_one_by_one(recent_writes: RwSignal<u32>) {
    let forget = move || {
        *recent_writes.write() -= 1;
        if recent_writes.get_untracked() > 0 {
            forget_one_by_one(recent_writes);
        }
    };
    set_timeout(forget, PAUSE);
}
