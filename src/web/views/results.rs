//! The right of the page: the result in words, and a tab for each way of looking at the mission.

use leptos::prelude::*;

use super::context::{Desk, Page};
use super::{downlink, explore, hand, imaging, passes, report, schedule, status};
use crate::plot::theme::{DARK, LIGHT};
use crate::web::state::document::{Store, Tab};
use crate::web::state::hand_plan::Hand;
use crate::web::state::planner::{Phase, Planner};
use crate::web::state::study_runner::Runner;
use crate::web::widgets::keyed::depending_on;
use crate::web::widgets::note::note;

pub fn view(store: Store, planner: Planner, dark: RwSignal<bool>) -> impl IntoView {
    let theme = Signal::derive(move || if dark.get() { DARK } else { LIGHT });
    let (runner, hand, (cursor_s, pinned, asked_task)) =
        (Runner::new(store, planner), Hand::new(store, planner), Default::default());
    let desk =
        Desk { store, planner, theme, cursor_s, runner, hand, pinned, explored: RwSignal::new(Page::Why), asked_task };
    let verdict = depending_on(hand.is_on, move |by_hand| {
        vec![if by_hand { hand::verdict(desk) } else { status::view(store, planner).into_any() }]
    });
    let stale = move || (hand.is_on.get() && planner.is_stale()).then(|| status::stale(store, planner));
    let warnings = Memo::new(move |_| planner.sky.read().as_ref().map_or(Vec::new(), |sky| sky.mission.warnings()));
    let warnings = move || warnings.get().into_iter().map(note).collect_view();
    let tabs = [(Tab::Schedule, "Schedule"), (Tab::Passes, "Passes"), (Tab::Downlink, "Downlink"), (Tab::Imaging, "Imaging"), (Tab::Explore, "Explore")].map(|(tab, name)| {
        view! { <button aria-current=move || (store.tab.get() == tab).then_some("page") on:click=move |_| store.show(tab)>{name}</button> }
    });
    let content = depending_on(Memo::new(move |_| store.tab.get()), move |tab| match tab {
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
