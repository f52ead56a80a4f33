//! A list to choose from.

use leptos::prelude::*;

/// Without a caption.
pub fn select(label: String, options: Vec<String>, chosen: Signal<usize>, choose: Box<dyn Fn(usize)>) -> AnyView {
    let option = move |(index, text): (usize, String)| view! { <option value=index prop:selected=move || chosen.get() == index>{text}</option> };
    let on_change = move |event: leptos::ev::Event| {
        event_target_value(&event).parse().into_iter().for_each(&choose);
        // The choice may have been refused.
        chosen
            .try_get_untracked()
            .inspect(|&index| event_target::<web_sys::HtmlSelectElement>(&event).set_selected_index(index as i32));
    };
    view! { <select aria-label=label on:change=on_change>{options.into_iter().enumerate().map(option).collect_view()}</select> }.into_any()
}
