//! A plan that has been set aside, beside the current one.

use leptos::prelude::*;

use crate::analysis::usage::Usage;
use crate::formats::sheet::{Cell, Sheet};
use crate::mission::setting::kind_words;
use crate::support::words;
use crate::web::state::planner::Shown;
use crate::web::views::context::ViewContext;
use crate::web::widgets::sheet;

fn figures(shown: &Shown, satellite: usize) -> Vec<(String, String)> {
    let mut figures = vec![
        ("Value".into(), shown.summary.headline[1].clone()),
        ("Status".into(), shown.summary.status.word().into()),
    ];
    figures.extend(shown.summary.parts.iter().map(|(label, figure)| (label.to_string(), figure.clone())));
    if let Some(plan) = shown.answer.schedule().and_then(|plan| plan.satellites.get(satellite)) {
        let budget = Usage::new(&shown.mission, satellite, &shown.power[satellite], plan);
        figures.extend(budget.figures.into_iter().map(|(label, figure)| (label.into(), figure)));
        let share = |task: crate::analysis::usage::TaskUsage| {
            (task.name, format!("{} in {}", words::number(task.value, 2), words::count(task.runs, "run")))
        };
        figures.extend(budget.tasks.into_iter().map(share));
    }
    figures
}

pub fn view(ViewContext { selection, planner, pinned, .. }: ViewContext) -> AnyView {
    let table = Memo::new(move |_| {
        let Some((then, now)) = pinned.get().zip(planner.shown.get()) else { return Sheet::default() };
        let [then, now] = [then, now].map(|shown| figures(&shown, selection.satellite.get()));
        let only_now = now.iter().filter(|figure| then.iter().all(|other| other.0 != figure.0));
        let row = |(label, _): &(String, String)| {
            let [then, now] = [&then, &now]
                .map(|all| all.iter().find(|it| it.0 == *label).map_or(Cell::Empty, |it| Cell::text(&it.1)));
            let mark = Cell::text(if then == now { "" } else { "differs" });
            [Cell::text(label), then, now, mark]
        };
        Sheet::new(["Figure", "Pinned", "Current", "Change"], then.iter().chain(only_now).map(row))
    });
    let changes = move || {
        let kinds =
            pinned.get().zip(planner.shown.get()).map(|(then, now)| then.mission.bare().changes(&now.mission.bare()));
        kinds.map_or("Pin this plan, change the mission, and see both.".into(), |kinds| match kinds.is_empty() {
            true => "The mission is the same so far.".into(),
            false => {
                format!("Changed: {}.", words::some(&kinds.iter().map(|kind| kind_words(kind)).collect::<Vec<_>>()))
            }
        })
    };
    view! {
        <section class="card" data-testid="compare">
            <div class="title">
                <h2>"Compare"</h2> <span>{changes}</span>
                <button disabled=move || planner.current().is_none() on:click=move |_| pinned.set(planner.shown.get_untracked())>"Pin this plan"</button>
                <button class:absent=move || pinned.read().is_none() on:click=move |_| pinned.set(None)>"Unpin"</button>
            </div>
            {sheet::view("The pinned plan and the current one", table)}
        </section>
    }
    .into_any()
}
