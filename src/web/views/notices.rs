//! The notices under the header: what went wrong, and that a new version is ready.

use leptos::prelude::*;

use crate::web::state::document::{Document, Notice};
use crate::web::state::persist;

pub fn view(document: Document) -> impl IntoView {
    let notice = move |Notice { title, detail }| {
        let dismiss = move |_| {
            document.notice.set(None);
            document.withheld.set(false);
        };
        let label = move || {
            if document.withheld.get() {
                format!("Open “{}” instead", document.mission.read().name)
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
            persist::write_address(document);
            let _ = location().reload();
        };
        document.updated.get().then(|| {
            view! {
                <div class="notice" role="status" data-testid="update">
                    <p>"A new version of Sunward is ready. Your mission stays as it is."</p>
                    <button on:click=reload>"Reload"</button>
                </div>
            }
        })
    };
    view! { {move || document.notice.get().map(notice)} {update} }
}
