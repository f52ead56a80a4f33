//! The mission on its way to someone else: as a link, or as a file where a link would not arrive.

use std::time::Duration;

use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::mission::Mission;
use crate::support::error::Error;
use crate::support::words;
use crate::web::browser;
use crate::web::state::address::{self, MAX_LINK_CHARS};
use crate::web::state::document::Document;
use crate::web::state::notices::{Notices, Tone};

/// Classroom and chat tools cut links near here.
const SAFE_LINK_CHARS: usize = 2000;

/// The mission, or a notice that it must be mended first.
fn valid_for(document: Document, notices: Notices, action: &str) -> Option<Mission> {
    let mission = untrack(|| document.valid());
    if mission.is_none() && !document.withheld.get_untracked() {
        notices.warn(
            format!("Mend the marked fields before you {action}."),
            &Error { faults: document.faults.get_untracked() },
        );
    }
    mission
}

pub fn save(document: Document, notices: Notices) {
    if let Some(mission) = valid_for(document, notices, "save") {
        let title = format!("{} {}", mission.name, mission.exercise.student);
        browser::download(&title, "json", &(mission.to_json() + "\n"));
    }
}

/// `copied` is called once the link is on the clipboard.
pub fn copy_link(document: Document, notices: Notices, copied: impl FnOnce() + 'static) {
    let Some(mission) = valid_for(document, notices, "share the mission") else { return };
    address::write(document);
    let link = browser::link_to(&mission);
    let length = words::count(link.len(), "character");
    if link.len() > MAX_LINK_CHARS {
        let detail = format!("It would have {length}, which browsers do not open. Send the file instead.");
        return notices.raise(Tone::LongLink, "This mission is too large for a link.", detail);
    }
    spawn_local(async move {
        if !browser::copy(&link).await {
            let detail = "The address bar holds the same link; copy it from there.";
            return notices.tell("The browser did not allow copying.", detail);
        }
        if link.len() > SAFE_LINK_CHARS {
            let detail =
                format!("It has {length}, and some chat and classroom tools cut links at 2,000. A file is safer.");
            notices.raise(Tone::LongLink, "The link is copied, but long.", detail);
        }
        copied();
    });
}

pub fn button(document: Document) -> impl IntoView {
    let (notices, copied) = (expect_context::<Notices>(), RwSignal::new(false));
    let flash = move || {
        copied.set(true);
        set_timeout(move || copied.set(false), Duration::from_secs(2));
    };
    view! {
        <button class="primary share" data-testid="share" aria-live="polite" on:click=move |_| copy_link(document, notices, flash)>
            {move || if copied.get() { "Copied" } else { "Copy link" }}
        </button>
    }
}
