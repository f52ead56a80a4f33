//! The page. The mission is its only source of truth; the link, the autosave, undo and the plan all follow from it.

mod asker;
mod browser;
mod canvas;
mod editor;
mod files;
mod header;
mod history;
mod keyed;
mod lesson;
mod persist;
mod planner;
mod pool;
mod results;
mod runner;
mod sheet;
mod store;
mod tools;

use std::time::Duration;

use leptos::prelude::*;

use planner::Planner;
use store::{Notice, Store};

/// Mounts the page.
pub fn main() {
    document().get_element_by_id("loading").inspect(|placeholder| placeholder.remove());
    leptos::mount::mount_to_body(app);
}

fn app() -> impl IntoView {
    let store = persist::restore();
    let planner = Planner::new(store);
    let (dark, inbox) = (header::dark_mode(), files::Inbox::new(store));
    window_event_listener_untyped("sunward-updated", move |_| store.updated.set(true));
    // The forms are most of the page's work, so the first plan is drawn before them unless it is slow to come.
    let forms_due = RwSignal::new(false);
    set_timeout(move || forms_due.set(true), Duration::from_millis(1200));
    Effect::new(move || {
        if planner.shown.read().is_some() && !forms_due.get_untracked() {
            request_animation_frame(move || set_timeout(move || forms_due.set(true), Duration::ZERO));
        }
    });
    let forms_due = Memo::new(move |_| forms_due.get());
    let withheld = Memo::new(move |_| store.withheld.get());
    let workspace = move || {
        if withheld.get() {
            return None;
        }
        Some(view! {
            <main>
                {lesson::view(store, planner)}
                <section class="results" aria-label="Plan">{results::view(store, planner, dark)}</section>
                <section class="editor" aria-label="Mission">{move || forms_due.get().then(|| untrack(|| editor::view(store, planner)))}</section>
            </main>
        })
    };
    view! { {header::view(store, dark, inbox)} {notices(store)} {workspace} {files::view(store, planner, inbox)} }
}

fn notices(store: Store) -> impl IntoView {
    let notice = move |Notice { title, detail }| {
        let dismiss = move |_| {
            store.notice.set(None);
            store.withheld.set(false);
        };
        let label = move || {
            if store.withheld.get() {
                format!("Open “{}” instead", store.mission.read().name)
            } else {
                "Dismiss".into()
            }
        };
        view! {
            <div class="notice bad" role="alert" data-testid="error">
                <p><strong>{title}</strong> " " <span class="lines">{detail}</span></p>
                <button on:click=dismiss>{label}</button>
            </div>
        }
    };
    let update = move || {
        let reload = move |_| {
            persist::write_address(store);
            let _ = location().reload();
        };
        store.updated.get().then(|| {
            view! {
                <div class="notice" role="status" data-testid="update">
                    <p>"A new version of Sunward is ready. Your mission stays as it is."</p>
                    <button on:click=reload>"Reload"</button>
                </div>
            }
        })
    };
    view! { {move || store.notice.get().map(notice)} {update} }
}
