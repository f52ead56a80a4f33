//! Light or dark.

use leptos::prelude::*;

use crate::web::browser;

const THEME_KEY: &str = "sunward.theme";

/// The user's choice, or else the system's.
pub fn dark_mode() -> RwSignal<bool> {
    let query = window().match_media("(prefers-color-scheme: dark)").ok().flatten();
    let system = query.clone();
    let wanted = move || {
        browser::stored(THEME_KEY).map_or(system.as_ref().is_some_and(|query| query.matches()), |theme| theme == "dark")
    };
    let dark = RwSignal::new(wanted());
    if let Some(query) = query {
        let follow = wasm_bindgen::closure::Closure::<dyn Fn()>::new(move || dark.set(wanted()));
        query.set_onchange(Some(wasm_bindgen::JsCast::unchecked_ref(&follow.into_js_value())));
    }
    Effect::new(move |_| {
        let theme = if dark.get() { "dark" } else { "light" };
        document().document_element().map(|root| root.set_attribute("data-theme", theme))
    });
    dark
}

/// Switches to the other, and remembers the choice.
pub fn flip(dark: RwSignal<bool>) {
    dark.update(|dark| *dark = !*dark);
    browser::store(THEME_KEY, if dark.get_untracked() { "dark" } else { "light" });
}
