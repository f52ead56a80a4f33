//! The bar of commands: examples, files, undo, the link and the theme.

use leptos::ev;
use leptos::prelude::*;

use super::share;
use crate::lesson::built_in::{self, Lesson};
use crate::mission::Mission;
use crate::mission::presets::PRESETS;
use crate::web::files::Inbox;
use crate::web::shelf::Kept;
use crate::web::state::autosave::Autosave;
use crate::web::state::document::Document;
use crate::web::state::notices::Notices;
use crate::web::state::overlays::Overlays;
use crate::web::state::theme;
use crate::web::widgets::icon::icon;

/// Before the key of a recent mission, in the list of examples.
const RECENT: &str = "recent ";

fn ago(saved_ms: f64) -> String {
    match ((js_sys::Date::now() - saved_ms) / 60_000.0) as usize {
        0 => "just now".into(),
        minutes @ ..60 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} h ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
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

pub fn view(document: Document, autosave: Autosave, dark: RwSignal<bool>, inbox: Inbox) -> impl IntoView {
    let notices = expect_context::<Notices>();
    let overlays = expect_context::<Overlays>();
    listen_to_keys(document);
    let pick_example = move |event: ev::Event| {
        let select: web_sys::HtmlSelectElement = event_target(&event);
        let (name, recent) = (select.value(), autosave.recent.get_untracked());
        match (name.parse(), recent.iter().find(|kept| name == format!("{RECENT}{}", kept.key))) {
            (Ok(number), _) => document.open_lesson(number),
            (_, Some(kept)) => document.open_other("The mission", Mission::from_json(&kept.text)),
            _ => document.look_at_other("The example", Mission::preset(&name)),
        }
        select.set_value("");
    };
    let examples =
        PRESETS.iter().map(|preset| view! { <option value=preset.name>{preset.summary}</option> }).collect_view();
    let lesson = |number: usize| {
        Some(view! { <option value=number>{format!("{number}. {}", Lesson::number(number).ok()?.title)}</option> })
    };
    let lessons = (1..=built_in::COUNT).filter_map(lesson);
    let recent = move || {
        let option = |kept: &Kept| {
            let name = if kept.name.is_empty() { "Unnamed" } else { &kept.name };
            view! { <option value=format!("{RECENT}{}", kept.key)>{format!("{name}, {}", ago(kept.saved_ms))}</option> }
        };
        let options: Vec<_> = autosave.recent.read().iter().map(option).collect();
        (!options.is_empty()).then(|| view! { <optgroup label="Your recent missions">{options}</optgroup> })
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
                    {recent}
                    <optgroup label="Missions">{examples}</optgroup>
                    <optgroup label="Lessons">{lessons.collect_view()}</optgroup>
                </select>
                <button on:click=move |_| inbox.choose()>"Open"</button>
                <button on:click=move |_| share::save(document, notices)>"Save"</button>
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
            {share::button(document)}
        </header>
    }
}
