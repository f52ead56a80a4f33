//! Keeps the address in step with the mission, and reads the link in it.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::document::Document;
use crate::formats::link;
use crate::lesson::built_in;
use crate::mission::Mission;
use crate::support::error::Error;
use crate::web::shelf::Kept;

/// Safari throws after 100 changes of address in 30 s. A burst and then one for each pause make at most 96.
const BURST: u32 = 10;
const PAUSE: Duration = Duration::from_millis(350);

/// Firefox opens no address over a megabyte, and Chromium none over two.
pub const MAX_LINK_CHARS: usize = 1_000_000;
/// In place of a longer link, the address names the mission in this browser's database.
const KEPT_PREFIX: &str = "#kept=";
/// In the tab's own storage, as it is left: a fragment that may be behind, the true one, and the mission's key.
const PARTING_KEY: &str = "sunward.parting";

/// What the address asks for.
pub struct Linked {
    pub mission: Result<Mission, Error>,
    /// `None` too if the mission cannot be read.
    pub lesson: Option<usize>,
    /// Its key, if it was being edited before a reload. The autosave may have missed the last edits.
    pub resumed: Option<u64>,
}

fn tab_storage() -> Option<web_sys::Storage> {
    window().session_storage().ok()?
}

/// A reload takes the address as it was before the last edits. This gives the one with them and the key, once.
fn caught_up(fragment: &str) -> Option<(String, u64)> {
    let parting = tab_storage()?.get_item(PARTING_KEY).ok()??;
    tab_storage()?.remove_item(PARTING_KEY).ok()?;
    let (later, key) = parting.strip_prefix(fragment)?.strip_prefix('\n')?.split_once('\n')?;
    Some((later.into(), key.parse().ok()?))
}

pub fn read(recent: &[Kept]) -> Option<Linked> {
    let fragment = location().hash().unwrap_or_default();
    let (later, resumed) = caught_up(&fragment).unzip();
    let fragment = Some(later.unwrap_or(fragment)).filter(|fragment| fragment.len() > 1)?;
    let elsewhere = "this address names a mission that is too large for a link, and that this browser does not hold. \
        Ask for the mission file";
    let mission = match fragment.strip_prefix(KEPT_PREFIX) {
        Some(key) => {
            let kept = recent.iter().find(|kept| key.parse() == Ok(kept.key));
            kept.ok_or(Error::new(elsewhere)).and_then(|kept| Mission::from_json(&kept.text))
        }
        None => built_in::mission_at(&fragment),
    };
    let lesson = link::lesson_of(&fragment).filter(|_| mission.is_ok());
    Some(Linked { mission, lesson, resumed })
}

fn fragment_of(document: Document) -> Option<String> {
    let mission = untrack(|| document.valid())?;
    Some(match document.lesson.get_untracked() {
        Some(number) => built_in::link_to(&mission, number),
        None => mission.to_link(),
    })
}

pub fn write(document: Document) {
    let (Some(mut fragment), Ok(history)) = (fragment_of(document), window().history()) else { return };
    if fragment.len() > MAX_LINK_CHARS {
        fragment = format!("{KEPT_PREFIX}{}", document.key.get_untracked());
        document.touched.maybe_update(|touched| !std::mem::replace(touched, true));
    }
    // A refusal leaves the old address; Copy link does not read it.
    let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&fragment));
    let name = document.mission.read_untracked().name.clone();
    leptos::prelude::document().set_title(&if name.is_empty() {
        "Sunward".into()
    } else {
        format!("{name} · Sunward")
    });
}

fn note_parting(document: Document) -> Option<()> {
    let (shown, fragment) = (location().hash().ok()?, fragment_of(document)?);
    (shown != fragment || document.touched.get_untracked()).then_some(())?;
    tab_storage()?.set_item(PARTING_KEY, &format!("{shown}\n{fragment}\n{}", document.key.get_untracked())).ok()
}

/// Writes the address after every change, at once unless there have been many.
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
    window_event_listener(leptos::ev::pagehide, move |_| _ = note_parting(document));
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
