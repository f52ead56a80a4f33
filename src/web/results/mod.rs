//! The right of the page: the result in words, and a tab for each way of looking at the mission.

mod budget;
mod chart;
mod downlink;
mod explore;
mod gestures;
mod hand;
mod imaging;
mod map;
mod passes;
mod picture;
mod report;
mod schedule;
mod status;
mod studies;

pub use hand::Hand;

use std::sync::Arc;

use leptos::prelude::*;

use super::planner::{Phase, Planner, Shown};
use super::runner::Runner;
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
    runner: Runner,
    hand: hand::Hand,
    /// A plan set aside for comparison.
    pinned: RwSignal<Option<Arc<Shown>>>,
    explored: RwSignal<explore::Page>,
    asked_task: RwSignal<usize>,
}

pub fn view(store: Store, planner: Planner, dark: RwSignal<bool>) -> impl IntoView {
    let theme = Signal::derive(move || if dark.get() { DARK } else { LIGHT });
    let (runner, hand, (cursor_s, pinned, asked_task)) =
        (Runner::new(store, planner), hand::Hand::new(store, planner), Default::default());
    let desk = Desk {
        store,
        planner,
        theme,
        cursor_s,
        runner,
        hand,
        pinned,
        explored: RwSignal::new(explore::Page::Why),
        asked_task,
    };
    let verdict = super::keyed::depending_on(hand.is_on, move |by_hand| {
        vec![if by_hand { hand::verdict(desk) } else { status::view(store, planner).into_any() }]
    });
    let stale = move || (hand.is_on.get() && planner.is_stale()).then(|| status::stale(store, planner));
    let warnings = Memo::new(move |_| planner.sky.read().as_ref().map_or(Vec::new(), |sky| sky.mission.warnings()));
    let warnings = move || warnings.get().into_iter().map(note).collect_view();
    let tabs = [(Tab::Schedule, "Schedule"), (Tab::Passes, "Passes"), (Tab::Downlink, "Downlink"), (Tab::Imaging, "Imaging"), (Tab::Explore, "Explore")].map(|(tab, name)| {
        view! { <button aria-current=move || (store.tab.get() == tab).then_some("page") on:click=move |_| store.show(tab)>{name}</button> }
    });
    let content = super::keyed::depending_on(Memo::new(move |_| store.tab.get()), move |tab| match tab {
        Tab::Schedule => schedule::view(desk),
        Tab::Passes => passes::view(desk),
        Tab::Downlink => downlink::view(desk),
        Tab::Imaging => imaging::view(desk),
        Tab::Explore => explore::view(desk),
    });
    view! {
        <nav class="tabs" aria-label="Views">{tabs.collect_view()}</nav>
        {verdict} {stale} {warnings}
        <div class="figures" class:stale=move || planner.is_stale() class:unseen=move || planner.sky.read().is_none()
            class:waiting=move || planner.phase.get() == Phase::Starting && store.tab.get() != Tab::Passes>
            {content}
        </div>
        {report::view(desk)}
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
