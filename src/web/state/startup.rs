//! Chooses the first mission, and opens any link that is put in the address later.

use leptos::prelude::*;

use super::address;
use super::autosave::{self, Autosave};
use super::document::Document;
use super::notices::Notices;
use super::selection::Selection;
use crate::mission::presets;

/// From the link, else the autosave, else the example.
pub fn restore(notices: Notices) -> (Document, Selection, Autosave) {
    let saved = autosave::read(notices);
    let linked = address::read();
    let linked_mission = linked.as_ref().and_then(|linked| linked.mission.as_ref().ok());
    let first = linked_mission.or(saved.as_ref()).cloned().unwrap_or_else(presets::observer);

    let selection = Selection::new(&first);
    let document = Document::new(first, selection, notices);
    if let Some(linked) = linked {
        document.lesson.set(linked.lesson);
        if let Err(error) = linked.mission {
            document.withheld.set(true);
            document.open("The link", Err(error));
        }
    }
    address::follow(document);
    let autosave = Autosave::start(document, saved, notices);
    window_event_listener(leptos::ev::hashchange, move |_| open_new_address(document, autosave));
    (document, selection, autosave)
}

fn open_new_address(document: Document, autosave: Autosave) {
    let Some(linked) = address::read() else { return address::write(document) };
    document.open_other("The link", linked.mission);
    document.lesson.set(linked.lesson);
    // As with a link opened afresh, merely looking does not replace the autosave.
    document.touched.set(false);
    autosave.disown();
}
