//! The notices under the header: what went wrong, and that a new version is ready.

use leptos::prelude::*;

use super::share;
use crate::web::state::address;
use crate::web::state::document::Document;
use crate::web::state::notices::{Notice, Notices, Tone};

pub fn view(document: Document) -> impl IntoView {
    let notices = expect_context::<Notices>();
    let updated = RwSignal::new(false);
    // www/boot.js sends it once the service worker holds a newer build.
    window_event_listener_untyped("sunward-updated", move |_| updated.set(true));
    let notice = move |Notice { title, detail, tone }| {
        let dismiss = move |_| {
            notices.clear();
            document.withheld.set(false);
        };
        let label = move || {
            if document.withheld.get() {
                format!("Open “{}” instead", document.mission.read().name)
            } else {
                "Dismiss".into()
            }
        };
        let (role, name) = if tone == Tone::Fault { ("alert", "error") } else { ("status", "remark") };
        view! {
            <div class="notice top" class:bad=tone == Tone::Fault role=role data-testid=name>
                <p><strong>{title}</strong> " " <span class="lines">{detail}</span></p>
                <div>
                    {(tone == Tone::Consequence).then(|| view! { <button on:click=move |_| document.undo()>"Undo it"</button> })}
                    {(tone == Tone::LongLink).then(|| view! { <button on:click=move |_| share::save(document, notices)>"Save the file"</button> })}
                    <button on:click=dismiss>{label}</button>
                </div>
            </div>
        }
    };
    let update = move || {
        let reload = move |_| {
            address::write(document);
            let _ = location().reload();
        };
        updated.get().then(|| {
            view! {
                <div class="notice" role="status" data-testid="update">
                    <p>"A new version of Sunward is ready. Your mission stays as it is."</p>
                    <button on:click=reload>"Reload"</button>
                </div>
            }
        })
    };
    view! { {move || notices.current().map(notice)} {update} }
}
