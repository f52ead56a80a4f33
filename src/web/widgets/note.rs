//! A remark among the results.

use leptos::prelude::*;

pub fn note(text: String) -> AnyView {
    view! { <p class="notice inline" role="status" data-testid="note">{text}</p> }.into_any()
}
