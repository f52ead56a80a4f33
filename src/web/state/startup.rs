//! Chooses the first mission, and opens any link that is put in the address later.

use leptos::prelude::*;

use super::address;
use super::autosave::{Autosave, Stored};
use super::document::Document;
use super::notices::Notices;
use super::selection::Selection;
use crate::mission::{Mission, presets};

/// From the link, else the autosave, else the example.
pub fn restore(stored: Stored, notices: Notices) -> (Document, Selection, Autosave) {
    let linked = address::read(&stored.recent);
    let saved = || {
        let title = "Your last mission could not be opened. It stays under Examples, among the recent ones.";
        Mission::from_json(&stored.recent.first()?.text).inspect_err(|error| notices.warn(title, error)).ok()
    };
    let linked_mission = linked.as_ref().and_then(|linked| linked.mission.clone().ok());
    let first = linked_mission.or_else(saved).unwrap_or_else(presets::observer);

    let selection = Selection::new(&first);
    let document = Document::new(first, selection, notices);
    if let Some(linked) = linked {
        document.lesson.set(linked.lesson);
        if let Some(key) = linked.resumed {
            document.key.set(key);
            document.touched.set(true);
        }
        if let Err(error) = linked.mission {
            document.withheld.set(true);
            document.open("The link", Err(error));
        }
    }
    address::follow(document);
    let autosave = Autosave::start(document, stored, notices);
    window_event_listener(leptos::ev::hashchange, move |_| open_new_address(document, autosave));
    (document, selection, autosave)
}

fn open_new_address(document: Document, autosave: Autosave) {
    let Some(linked) = address::read(&autosave.recent.read_untracked()) else { return address::write(document) };
    document.look_at_other("The link", linked.mission);
    document.lesson.set(linked.lesson);
}
