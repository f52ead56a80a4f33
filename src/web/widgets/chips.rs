//! A row of choices, of which one is on.

use leptos::prelude::*;

pub fn chips<T: Copy + Eq + std::hash::Hash + Send + Sync + 'static>(
    label: &'static str,
    choices: Memo<Vec<(T, String)>>,
    chosen: RwSignal<T>,
) -> AnyView {
    let chip = move |(choice, name): (T, String)| {
        view! { <button class="chip" aria-pressed=move || (chosen.get() == choice).to_string() on:click=move |_| chosen.set(choice)>{name}</button> }
    };
    view! {
        <div class="chips scopes" role="group" aria-label=label class:absent=move || choices.read().is_empty()>
            <div><For each=move || choices.get() key=Clone::clone children=chip /></div>
        </div>
    }
    .into_any()
}
