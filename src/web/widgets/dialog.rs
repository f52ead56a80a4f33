//! A modal dialog.

use leptos::html;
use leptos::prelude::*;

use super::icon::icon;

/// Modal while `open`. `close` is called when the user dismisses it.
pub fn dialog(title: Signal<String>, open: Signal<bool>, close: Box<dyn Fn() + Send + Sync>, body: AnyView) -> AnyView {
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
                <button class="icon quiet" aria-label="Close" on:click=move |_| close()>{icon("m6 6 8 8m0-8-8 8")}</button>
            </div>
            {body}
        </dialog>
    }
    .into_any()
}
