//! Files in and out: one dialog that offers both, and the preview of whatever has been brought.

mod choices;
mod incoming;
mod outgoing;
mod preview;

use leptos::prelude::*;

use super::browser;
use super::state::document::Document;
use super::state::hand_plan::HandPlan;
use super::state::marking::Marking;
use super::state::overlays::Overlays;
use super::state::planner::Planner;
use super::state::selection::Selection;
use super::widgets::dialog::dialog;
use super::widgets::keyed::depending_on;
use crate::formats::table::Kind;
pub use incoming::Inbox;

fn bring_in(inbox: Inbox) -> AnyView {
    let pasted = RwSignal::new(String::new());
    let (overlays, marking) = (expect_context::<Overlays>(), expect_context::<Marking>());
    let mark = move |_| {
        overlays.files_open.set(false);
        marking.is_open.set(true);
    };
    let template = |kind: Kind| {
        let save = move |_| browser::download_csv(kind.word(), &kind.template());
        view! { <button class="chip" aria-label=format!("Template of {}", kind.word()) on:click=save>{kind.word()}</button> }
    };
    view! {
        <h3>"Bring in"</h3>
        <p class="detail">
            "Missions and links; TLE and OMM element sets; workbooks and tables of loads, tasks, stations, targets, supply "
            "or passes; lists of places; research instance files. You can also drop or paste them anywhere on the page."
        </p>
        <span class="box"><textarea rows="3" aria-label="Pasted text" placeholder="Paste cells from a spreadsheet, a TLE or a link"
            on:input=move |event| pasted.set(event_target_value(&event)) /></span>
        <div class="actions">
            <button on:click=move |_| inbox.choose()>"Choose files"</button>
            <button disabled=move || pasted.read().trim().is_empty() on:click=move |_| inbox.take_text(pasted.get_untracked())>"Read the text"</button>
            <button on:click=mark>"Mark a class"</button>
        </div>
        <div class="actions"><small>"Templates"</small> {Kind::ALL.map(template).collect_view()}</div>
    }
    .into_any()
}

pub fn view(document: Document, selection: Selection, planner: Planner, hand_plan: HandPlan, inbox: Inbox) -> AnyView {
    let overlays = expect_context::<Overlays>();
    let wanted = Memo::new(move |_| overlays.files_open.get());
    let body = depending_on(wanted, move |wanted| {
        if wanted { vec![bring_in(inbox), outgoing::view(selection, planner, hand_plan)] } else { Vec::new() }
    });
    let open = Signal::derive(move || wanted.get() && inbox.is_empty());
    let close = move || {
        overlays.files_open.set(false);
        // It also closes as a preview opens, by when the wish has been taken.
        overlays.wanted_table.set(None);
    };
    let files = dialog("Files".to_string().into(), open, Box::new(close), body);
    vec![inbox.picker(), files, preview::view(document, selection, inbox)].into_any()
}
