//! Brings the part of the page that a lesson speaks of into view. Each is marked with `data-place`.

use std::time::Duration;

use leptos::prelude::*;
use web_sys::{Element, ScrollIntoViewOptions, ScrollLogicalPosition};

use crate::web::state::document::Document;
use crate::web::state::selection::{Page, Selection, Tab};

/// A part may appear only once its plan has come.
const RETRY: Duration = Duration::from_millis(100);
const RETRIES: u32 = 50;
const GLOW: Duration = Duration::from_millis(1600);

/// The tab that a place is on, and its mark there.
fn located(place: &str) -> (Option<Tab>, &str) {
    match place {
        "timeline" | "orbit view" => (Some(Tab::Schedule), place),
        "budget" => (Some(Tab::Budget), "results"),
        "sizing" | "operating modes" => (Some(Tab::Budget), place),
        "passes" => (Some(Tab::Passes), "results"),
        "downlink" => (Some(Tab::Downlink), "results"),
        "imaging" => (Some(Tab::Imaging), "results"),
        "ask why" | "inside the solver" => (Some(Tab::Explore), "results"),
        _ => (None, place),
    }
}

/// The places that are on several tabs, but not on all.
fn fallback(place: &str) -> Option<Tab> {
    match place {
        "map" | "ground stations" => Some(Tab::Passes),
        "targets" => Some(Tab::Imaging),
        "data" => Some(Tab::Downlink),
        "tasks" | "studies" => Some(Tab::Schedule),
        _ => None,
    }
}

fn marked(mark: &str) -> Option<Element> {
    document().query_selector(&format!("[data-place=\"{mark}\"]")).ok()?
}

/// `is_wanted` ends the wait, when the student has gone on to another step.
fn reveal(mark: String, is_wanted: impl Fn() -> bool + 'static, retries: u32) {
    let later = move || {
        let Some(element) = marked(&mark).filter(|_| is_wanted()) else { return retry(mark, is_wanted, retries) };
        let mut fold = element.closest("details").ok().flatten();
        while let Some(details) = fold {
            let _ = details.set_attribute("open", "");
            fold = details.parent_element().and_then(|parent| parent.closest("details").ok()?);
        }
        if element.client_height() == 0 {
            return retry(mark, is_wanted, retries);
        }
        let options = ScrollIntoViewOptions::new();
        options.set_block(ScrollLogicalPosition::Start);
        element.scroll_into_view_with_scroll_into_view_options(&options);
        let _ = element.set_attribute("data-lit", "");
        set_timeout(move || drop(element.remove_attribute("data-lit")), GLOW);
    };
    set_timeout(later, RETRY);
}

fn retry(mark: String, is_wanted: impl Fn() -> bool + 'static, retries: u32) {
    if retries > 0 && is_wanted() {
        reveal(mark, is_wanted, retries - 1);
    }
}

pub fn show(document: Document, selection: Selection, place: &str, is_wanted: impl Fn() -> bool + 'static) {
    let (tab, mark) = located(place);
    match place {
        "ask why" => selection.explored.set(Page::Why),
        "inside the solver" => selection.explored.set(Page::Solver),
        _ => {}
    }
    let is_one_plan = document.mission.read_untracked().purpose == crate::mission::Purpose::All;
    let tab = tab.or_else(|| fallback(place).filter(|_| marked(mark).is_none()));
    match tab {
        Some(Tab::Downlink | Tab::Imaging) if is_one_plan => document.show_tab(Tab::Schedule),
        Some(tab) if tab != selection.tab.get_untracked() => document.show_tab(tab),
        _ => {}
    }
    reveal(mark.into(), is_wanted, RETRIES);
}
