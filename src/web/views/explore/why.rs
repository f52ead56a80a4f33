//! Ask why: one task's limit, the price of energy, and what more hardware would earn.

use std::sync::Arc;

use leptos::prelude::*;

use crate::job::{Answer, Question};
use crate::plot::timeline::{Level, Timeline};
use crate::web::views::chart::{Chart, Extras};
use crate::web::views::context::ViewContext;
use crate::web::views::picture::{Picture, Scope};
use crate::web::widgets::chips::chips;
use crate::web::workers::query::Query;

pub fn view(context: ViewContext) -> Vec<AnyView> {
    let ViewContext { document, selection, planner, asked_task: task, .. } = context;
    let tasks = Memo::new(move |_| {
        let mission = document.mission.read();
        let tasks = mission
            .satellites
            .get(selection.satellite.get())
            .into_iter()
            .flat_map(|satellite| mission.tasks_of(satellite));
        tasks.map(|task| task.name.clone()).enumerate().collect::<Vec<_>>()
    });
    let reasons = Query::new(planner.pool, move || {
        let place = (selection.satellite.get(), task.get());
        let has_it = planner.current()?.answer.schedule()?.satellites.get(place.0)?.tasks.len() > place.1;
        planner.about_plan(|plan| Question::Why(plan, place)).filter(|_| has_it)
    });
    let worth = Query::new(planner.pool, move || planner.about_plan(Question::Worth));
    let lines = move |query: Query| {
        move || {
            let lines = match query.answer() {
                Some(Answer::Why(reasons)) => vec![reasons.limit, reasons.one_more],
                Some(Answer::Worth(worth)) => vec![worth.battery, worth.panels],
                _ => vec![
                    query.placeholder().unwrap_or(
                        if planner.is_busy() {
                            "Waiting for the search to end…"
                        } else {
                            "There is no plan to ask about."
                        }
                        .into(),
                    ),
                ],
            };
            lines.into_iter().map(|line| view! { <p>{line}</p> }).collect_view()
        }
    };
    let chart = Chart::new(context, move || {
        let picture = Picture::new(planner.shown.get()?, selection.satellite.get(), Scope::Satellite)?;
        let mut timeline = Timeline { supply_w: Vec::new(), ..(*picture.timeline).clone() };
        if let Some(Answer::Worth(worth)) = worth.answer() {
            // The price takes the memory's panel.
            timeline.levels.truncate(1);
            timeline.levels.extend(
                worth
                    .value_per_wh
                    .get(picture.satellite)
                    .filter(|it| it.len() == timeline.steps)
                    .map(|it| Level::price(it)),
            );
        }
        Some(Arc::new(timeline))
    });
    let on_click = move |frame: crate::plot::timeline::Frame, at: (f64, f64)| {
        let (mission, index) = (document.mission.get_untracked(), selection.satellite.get_untracked());
        let lanes = mission.satellites.get(index).map_or(Vec::new(), |satellite| mission.activities(satellite));
        frame.lane_at(at.1).and_then(|lane| lanes.get(lane)?.0.task()).into_iter().for_each(|it| task.set(it))
    };
    let hint = "The price is what one more watt-hour would earn at that time. ";
    let cards = view! {
        <section class="card answers" data-testid="why">
            <h2>"What stops a task running more?"</h2>
            {chips("Task", tasks, task)}
            <div role="status">{lines(reasons)}</div>
        </section>
        <section class="card answers" data-testid="worth">
            <h2>"What would more hardware earn?"</h2>
            <div role="status">{lines(worth)}</div>
        </section>
    };
    vec![
        cards.into_any(),
        chart.view(Extras { on_click: Box::new(on_click), hint: hint.into_any(), ..Extras::default() }),
    ]
}
