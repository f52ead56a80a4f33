//! Line icons, drawn in the colour of the text.

use leptos::prelude::*;

pub fn icon(path: &'static str) -> impl IntoView {
    view! { <svg viewBox="0 0 20 20" aria-hidden="true"><path d=path /></svg> }
}
