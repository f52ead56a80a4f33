//! The page. The mission is its only source of truth; the link, the autosave, undo and the plan all follow from it.

mod browser;
mod editor;
mod files;
mod shelf;
mod state;
mod views;
mod widgets;
mod workers;

use std::time::Duration;

use leptos::prelude::*;

use state::hand_plan::HandPlan;
use state::marking::Marking;
use state::notices::Notices;
use state::overlays::Overlays;
use state::planner::Planner;
use state::{autosave, startup, theme};

/// How long the forms wait for the first plan.
const FORMS_WAIT: Duration = Duration::from_millis(1200);

/// Mounts the page.
pub fn main() {
    wasm_bindgen_futures::spawn_local(async {
        let stored = autosave::read().await;
        document().get_element_by_id("loading").inspect(|placeholder| placeholder.remove());
        leptos::mount::mount_to_body(move || app(stored));
    });
}

fn app(stored: autosave::Stored) -> impl IntoView {
    let (notices, overlays) = (Notices::default(), Overlays::default());
    provide_context(notices);
    provide_context(overlays);
    let (document, selection, autosave) = startup::restore(stored, notices);
    let planner = Planner::new(document, notices);
    let hand_plan = HandPlan::new(document, selection, planner);
    let dark = theme::dark_mode();
    let marking = Marking::new(document, planner.pool);
    provide_context(marking);
    let inbox = files::Inbox::new(document, selection, overlays, marking, planner.pool);

    let forms_due = forms_due(planner);
    let forms = move || forms_due.get().then(|| untrack(|| editor::view(document, selection, planner)));
    let withheld = Memo::new(move |_| document.withheld.get());
    let workspace = move || {
        if withheld.get() {
            return None;
        }
        Some(view! {
            <main>
                {views::lesson::view(document, selection, planner)}
                <section class="results" aria-label="Plan">{views::results::view(document, selection, planner, hand_plan, dark)}</section>
                <section class="editor" aria-label="Mission">{forms}</section>
            </main>
        })
    };
    view! {
        {views::header::view(document, autosave, dark, inbox)}
        {views::notices::view(document)}
        {views::marking::bar(marking)}
        {workspace}
        {views::marking::view(marking, inbox)}
        {files::view(document, selection, planner, hand_plan, inbox)}
        {editor::new_mission::view(document)}
    }
}

/// The forms are most of the page's work, so the first plan is drawn before them unless it is slow to come.
fn forms_due(planner: Planner) -> Memo<bool> {
    let due = RwSignal::new(false);
    set_timeout(move || due.set(true), FORMS_WAIT);
    Effect::new(move || {
        if planner.shown.read().is_some() && !due.get_untracked() {
            request_animation_frame(move || set_timeout(move || due.set(true), Duration::ZERO));
        }
    });
    Memo::new(move |_| due.get())
}
