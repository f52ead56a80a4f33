//! The button that goes on from the end of the plan on show.

use leptos::prelude::*;

use super::context::ViewContext;
use crate::analysis::plan::next_day::carried_over;
use crate::physics::orbit::time::DAY_S;

pub fn button(ViewContext { document, planner, hand_plan, .. }: ViewContext, class: &'static str) -> AnyView {
    // Only a plan that keeps every rule.
    let flyable = move || {
        let searched = planner.current()?;
        match hand_plan.replayed.get() {
            Some((drawn, breaches)) => breaches.is_empty().then_some(drawn),
            None => searched.summary.range.map(|_| searched),
        }
    };
    let go_on = move |_| {
        let Some(shown) = untrack(flyable) else { return };
        let Some(plan) = shown.answer.schedule() else { return };
        let next = carried_over(&document.mission.read_untracked(), plan);
        document.open_other("The next plan", next);
    };
    let label = move || match document.mission.read().horizon_s() / DAY_S {
        1.0 => "Plan the next day",
        7.0 => "Plan the next week",
        _ => "Plan what follows",
    };
    let help = "Starts where this plan ends, with its charge, memory and runs in progress. Undo comes back.";
    view! { <button class=class title=help disabled=move || flyable().is_none() on:click=go_on>{label}</button> }
        .into_any()
}
