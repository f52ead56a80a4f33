//! The page. The mission is its only source of truth; the link, the autosave, undo and the plan all follow from it.

mod browser;
mod editor;
mod files;
mod state;
mod views;
mod widgets;
mod workers;

use std::time::Duration;

use leptos::prelude::*;

use state::planner::Planner;
use state::{persist, theme};
use views::{header, lesson, notices, results};

/// Mounts the page.
pub fn main() {
    document().get_element_by_id("loading").inspect(|placeholder| placeholder.remove());
    leptos::mount::mount_to_body(app);
}

fn app() -> impl IntoView {
    let document = persist::restore();
    let planner = Planner::new(document);
    let (dark, inbox) = (theme::dark_mode(), files::Inbox::new(document));
    window_event_listener_untyped("sunward-updated", move |_| document.updated.set(true));
    // The forms are most of the page's work, so the first plan is drawn before them unless it is slow to come.
    let forms_due = RwSignal::new(false);
    set_timeout(move || forms_due.set(true), Duration::from_millis(1200));
    Effect::new(move || {
        if planner.shown.read().is_some() && !forms_due.get_untracked() {
            request_animation_frame(move || set_timeout(move || forms_due.set(true), Duration::ZERO));
        }
    });
    let forms_due = Memo::new(move |_| forms_due.get());
    let withheld = Memo::new(move |_| document.withheld.get());
    let workspace = move || {
        if withheld.get() {
            return None;
        }
        Some(view! {
            <main>
                {lesson::view(document, planner)}
                <section class="results" aria-label="Plan">{results::view(document, planner, dark)}</section>
                <section class="editor" aria-label="Mission">{move || forms_due.get().then(|| untrack(|| editor::view(document, planner)))}</section>
            </main>
        })
    };
    view! { {header::view(document, dark, inbox)} {notices::view(document)} {workspace} {files::view(document, planner, inbox)} }
}
