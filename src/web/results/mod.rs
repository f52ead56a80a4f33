//! The right of the page: the result in words, and a tab for each way of looking at the mission.

mod budget;
mod chart;
mod downlink;
mod gestures;
mod imaging;
mod map;
mod passes;
mod picture;
mod schedule;
mod status;
mod studies;

use leptos::prelude::*;

use super::planner::{Phase, Planner};
use super::store::{Store, Tab};
use crate::plot::theme::{DARK, LIGHT, Theme};

/// What every view of the results needs.
#[derive(Clone, Copy)]
pub struct Desk {
    store: Store,
    planner: Planner,
    theme: Signal<Theme>,
    /// One cursor serves every chart and map.
    cursor_s: RwSignal<f64>,
}

pub fn view(store: Store, planner: Planner, dark: RwSignal<bool>) -> impl IntoView {
    let theme = Signal::derive(move || if dark.get() { DARK } else { LIGHT });
    let desk = Desk { store, planner, theme, cursor_s: RwSignal::new(0.0) };
    let tabs = [(Tab::Schedule, "Schedule"), (Tab::Passes, "Passes"), (Tab::Downlink, "Downlink"), (Tab::Imaging, "Imaging")].map(|(tab, name)| {
        view! { <button aria-current=move || (store.tab.get() == tab).then_some("page") on:click=move |_| store.show(tab)>{name}</button> }
    });
    let content = super::keyed::depending_on(Memo::new(move |_| store.tab.get()), move |tab| match tab {
        Tab::Schedule => schedule::view(desk),
        Tab::Passes => passes::view(desk),
        Tab::Downlink => downlink::view(desk),
        Tab::Imaging => imaging::view(desk),
    });
    view! {
        <nav class="tabs" aria-label="Views">{tabs.collect_view()}</nav>
        {status::view(store, planner)}
        <div class="figures" class:stale=move || planner.is_stale() class:unseen=move || planner.sky.read().is_none()
            class:waiting=move || planner.phase.get() == Phase::Starting && store.tab.get() != Tab::Passes>
            {content}
        </div>
    }
}

/// A row of choices, of which one is on.
fn chips<T: Copy + Eq + std::hash::Hash + Send + Sync + 'static>(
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

fn note(text: String) -> AnyView {
    view! { <p class="notice inline" role="status" data-testid="note">{text}</p> }.into_any()
}
