//! The bar of commands: examples, files, undo, the link and the theme.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::lesson::{self, Lesson};
use crate::mission::Mission;
use crate::mission::presets::PRESETS;
use crate::support::error::Error;
use crate::web::browser;
use crate::web::files::Inbox;
use crate::web::state::autosave::Autosave;
use crate::web::state::document::Document;
use crate::web::state::notices::Notices;
use crate::web::state::overlays::Overlays;
use crate::web::state::{address, theme};
use crate::web::widgets::icon::icon;

const EARLIER: &str = "earlier";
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

fn listen_to_keys(document: Document) {
    window_event_listener(ev::keydown, move |event| {
        let key = event.key().to_lowercase();
        if (event.ctrl_key() || event.meta_key()) && !event.alt_key() && (key == "z" || key == "y") {
            event.prevent_default();
            if key == "z" && !event.shift_key() { document.undo() } else { document.redo() }
        }
    });
}

fn share_button(document: Document) -> impl IntoView {
    let notices = expect_context::<Notices>();
    let copied = RwSignal::new(false);
    let share = move |_| {
        let Some(mission) = valid_for(document, notices, "share the mission") else { return };
        address::write(document);
        let link = browser::link_to(&mission);
        spawn_local(async move {
            if !browser::copy(&link).await {
                return notices.tell(
                    "The browser did not allow copying.",
                    "The address bar holds the same link; copy it from there.",
                );
            }
            if link.len() > SAFE_LINK_CHARS {
                let length = crate::support::words::count(link.len(), "character");
                notices.tell(
                    "The link is copied, but long.",
                    format!(
                        "It has {length}, and some chat and classroom tools cut links at 2,000. A saved file is safer."
                    ),
                );
            }
            copied.set(true);
            set_timeout(move || copied.set(false), Duration::from_secs(2));
        });
    };
    view! {
        <button class="primary share" data-testid="share" aria-live="polite" on:click=share>
            {move || if copied.get() { "Copied" } else { "Copy link" }}
        </button>
    }
}

pub fn view(document: Document, autosave: Autosave, dark: RwSignal<bool>, inbox: Inbox) -> impl IntoView {
    let notices = expect_context::<Notices>();
    let overlays = expect_context::<Overlays>();
    listen_to_keys(document);
    let pick_example = move |event: ev::Event| {
        let select: web_sys::HtmlSelectElement = event_target(&event);
        let earlier = autosave.earlier.get_untracked().filter(|_| select.value() == EARLIER);
        match select.value().parse() {
            Ok(number) => document.open_lesson(number),
            Err(_) => document.open_other("The example", earlier.map_or_else(|| Mission::preset(&select.value()), Ok)),
        }
        select.set_value("");
    };
    let save = move |_| {
        valid_for(document, notices, "save")
            .into_iter()
            .for_each(|it| browser::download(&it.name, "json", &(it.to_json() + "\n")));
    };
    let examples =
        PRESETS.iter().map(|preset| view! { <option value=preset.name>{preset.summary}</option> }).collect_view();
    let lesson = |number: usize| {
        Some(view! { <option value=number>{format!("{number}. {}", Lesson::number(number).ok()?.title)}</option> })
    };
    let lessons = (1..=lesson::COUNT).filter_map(lesson);
    let earlier = move || {
        let name = autosave.earlier.read().as_ref()?.name.clone();
        Some(view! { <option value=EARLIER>"Your last visit: " {name}</option> })
    };
    view! {
        <header>
            <h1><img src="icon.svg" alt="" width="26" height="26" /> "Sunward"</h1>
            <input
                class="mission-name"
                aria-label="Mission name"
                placeholder="Name this mission"
                maxlength="200"
                on:blur=move |_| document.end_typing()
                class:unseen=move || document.withheld.get()
                prop:value=move || document.mission.read().name.clone()
                on:input=move |event| document.edit(Some("name".into()), |mission| mission.name = event_target_value(&event))
            />
            <nav aria-label="Commands">
                <button aria-haspopup="dialog" aria-label="New mission" on:click=move |_| overlays.new_mission_open.set(true)>"New" <span class="roomy">" mission"</span></button>
                <select class="examples" aria-label="Open an example" on:change=pick_example>
                    <option value="" selected hidden>"Examples"</option>
                    {earlier}
                    <optgroup label="Missions">{examples}</optgroup>
                    <optgroup label="Lessons">{lessons.collect_view()}</optgroup>
                </select>
                <button on:click=move |_| inbox.choose()>"Open"</button>
                <button on:click=save>"Save"</button>
                <button aria-haspopup="dialog" title="Import, export and print" on:click=move |_| overlays.files_open.set(true)>"Files"</button>
                <button class="icon" aria-label="Undo" title="Undo (Ctrl+Z)" disabled=move || !document.can_undo() on:click=move |_| document.undo()>
                    {icon("M7 4 3 8l4 4M3 8h9a4.5 4.5 0 0 1 0 9H8")}
                </button>
                <button class="icon" aria-label="Redo" title="Redo (Ctrl+Shift+Z)" disabled=move || !document.can_redo() on:click=move |_| document.redo()>
                    {icon("m13 4 4 4-4 4m4-4H8a4.5 4.5 0 0 0 0 9h4")}
                </button>
                <button class="icon" aria-label="Switch between light and dark" title="Light or dark" on:click=move |_| theme::flip(dark)>
                    {icon("M16.5 11.5a7 7 0 1 1-8-8 5.5 5.5 0 0 0 8 8Z")}
                </button>
            </nav>
            {share_button(document)}
        </header>
    }
}
