//! Files in and out: one dialog that offers both, and the preview of whatever has been brought.

mod incoming;
mod outgoing;
mod preview;

use leptos::html;
use leptos::prelude::*;

use super::browser;
use super::planner::Planner;
use super::store::Store;
use crate::formats::table::Kind;
pub use incoming::Inbox;

/// Modal while `open`. `close` is called when the user dismisses it.
fn dialog(title: Signal<String>, open: Signal<bool>, close: Box<dyn Fn() + Send + Sync>, body: AnyView) -> AnyView {
    let (node, close) = (NodeRef::<html::Dialog>::new(), StoredValue::new(close));
    Effect::new(move || match node.get() {
        Some(node) if open.get() => drop(node.show_modal()),
        Some(node) => node.close(),
        None => {}
    });
    let close = move || close.with_value(|close| close());
    view! {
        <dialog node_ref=node aria-label=title on:close=move |_| if open.get_untracked() && node.get_untracked().is_some_and(|it| !it.open()) { close() }>
            <div class="title">
                <h2>{title}</h2> <span></span>
                <button class="icon quiet" aria-label="Close" on:click=move |_| close()>{super::header::icon("m6 6 8 8m0-8-8 8")}</button>
            </div>
            {body}
        </dialog>
    }
    .into_any()
}

fn bring_in(inbox: Inbox) -> AnyView {
    let pasted = RwSignal::new(String::new());
    let template = |kind: Kind| {
        let save = move |_| browser::download_csv(kind.word(), &kind.template());
        view! { <button class="chip" aria-label=format!("Template of {}", kind.word()) on:click=save>{kind.word()}</button> }
    };
    view! {
        <h3>"Bring in"</h3>
        <p class="detail">
            "Missions and links; TLE and OMM element sets; tables of tasks, stations, targets or measured supply; "
            "research instance files. You can also drop or paste them anywhere on the page."
        </p>
        <span class="box"><textarea rows="3" aria-label="Pasted text" placeholder="Paste cells from a spreadsheet, a TLE or a link"
            on:input=move |event| pasted.set(event_target_value(&event)) /></span>
        <div class="actions">
            <button on:click=move |_| inbox.choose()>"Choose files"</button>
            <button disabled=move || pasted.read().trim().is_empty() on:click=move |_| inbox.take_text(pasted.get_untracked())>"Read the text"</button>
        </div>
        <div class="actions"><small>"Templates"</small> {Kind::ALL.map(template).collect_view()}</div>
    }
    .into_any()
}

pub fn view(store: Store, planner: Planner, inbox: Inbox) -> AnyView {
    let wanted = Memo::new(move |_| store.files_open.get());
    let body = super::keyed::depending_on(wanted, move |wanted| {
        if wanted { vec![bring_in(inbox), outgoing::view(store, planner)] } else { Vec::new() }
    });
    let open = Signal::derive(move || wanted.get() && inbox.is_empty());
    let files = dialog("Files".to_string().into(), open, Box::new(move || store.files_open.set(false)), body);
    vec![inbox.picker(), files, preview::view(store, inbox)].into_any()
}
