//! Studies: their buttons, charts and table. Each point opens its plan.

use leptos::prelude::*;

use super::Desk;
use crate::mission::Purpose;
use crate::plot::scatter::{self, Scatter};
use crate::study::report::{Report, Row};
use crate::study::{Study, TOPICS, Topic};
use crate::web::canvas::Canvas;
use crate::web::keyed::depending_on;
use crate::web::runner::Runner;
use crate::web::sheet;
use crate::{Mission, Status, words};

fn scatter_of(report: &Report, chart: usize) -> Option<Scatter> {
    let points =
        |measure: usize| report.rows.iter().filter_map(|row| Some((row.x, *row.values.get(measure)?))).collect();
    let missing = report.rows.iter().filter(|row| row.values.is_empty());
    let mut kinds: Vec<(f64, String)> =
        report.rows.iter().filter_map(|row| Some((row.x.round(), row.label.clone()?))).collect();
    kinds.dedup();
    Some(Scatter {
        x_label: report.x_label.clone(),
        kinds,
        series: report.charts.get(chart)?.iter().map(|&measure| (report.measures[measure], points(measure))).collect(),
        missing: missing.map(|row| (row.x, row.status == Status::Infeasible)).collect(),
        y_from_zero: report.charts[chart].len() > 1,
    })
}

/// The first chart's points are buttons.
fn chart(Desk { store, theme, .. }: Desk, report: Memo<Report>, index: usize) -> AnyView {
    let (canvas, scatter) = (Canvas::new(0.0), Memo::new(move |_| scatter_of(&report.read(), index)));
    Effect::new(move |_| {
        let (scatter, width, theme) = (scatter.get()?, canvas.width.get(), theme.get());
        canvas.paint(scatter::HEIGHT, move |pen| scatter.draw(pen, width, &theme));
        Some(())
    });
    let markers = move || {
        let (scales, report) = (scatter.get().filter(|_| index == 0)?.scales(canvas.width.get()), report.read());
        let marker = |row: &Row| {
            let value = row.values.get(report.charts[0][0]);
            let (x, y) = value.map_or(scales.on_axis(row.x), |&value| scales.place((row.x, value)));
            let (label, mission) = (report.describe(row), StoredValue::new(row.mission.clone()));
            let named = move || Mission { name: store.mission.read().name.clone(), ..mission.get_value() };
            view! {
                <button class="point" data-testid="point" style=format!("left: {x}px; top: {y}px") title=label.clone() aria-label=label
                    aria-pressed=move || (named() == *store.mission.read()).to_string() on:click=move |_| store.open("The point", Ok(untrack(named))) />
            }
        };
        Some(report.rows.iter().map(marker).collect_view())
    };
    view! {
        <div class="plot">
            <canvas node_ref=canvas.node role="img" aria-label="The study's chart. Its figures are in the table below." />
            {markers}
        </div>
    }
    .into_any()
}

/// The ready-made studies that suit the mission.
pub fn view(desk: Desk) -> AnyView {
    let Desk { store, planner, .. } = desk;
    let runner = Runner::new(planner);
    let topic = Memo::new(move |_| runner.study.read().as_ref().map(|study| study.topic.clone()));
    let report = Memo::new(move |_| runner.study.read().as_ref().map(Study::report).unwrap_or_default());
    // A study of a mission that has since changed would mislead.
    Effect::new(move || {
        let mission = store.mission.read();
        if runner.study.read_untracked().as_ref().is_some_and(|study| !study.covers(&mission)) {
            runner.stop();
            runner.study.set(None);
        }
        runner.failure.set(None);
    });
    let start = move |topic: Topic| {
        if let Some((mission, sky)) = untrack(|| store.valid().zip(planner.sky.get())) {
            let options = topic.options(&mission);
            runner.start(Study::new(mission, &sky.power, topic, options));
        }
    };
    let offered = Memo::new(move |_| {
        let mission = store.mission.read();
        let suits = |topic: &Topic| {
            topic.purpose() == Some(mission.purpose)
                && (mission.purpose != Purpose::Schedule
                    || topic.needs_shared_tasks() && !mission.shared_tasks.is_empty())
        };
        TOPICS.into_iter().filter(|(_, _, topic)| suits(topic)).collect::<Vec<_>>()
    });
    let starter = move |(_, label, wanted): (&str, &'static str, Topic)| {
        let wanted = StoredValue::new(wanted);
        view! {
            <button aria-pressed=move || (topic.get() == Some(wanted.get_value())).to_string() disabled=move || planner.current().is_none()
                on:click=move |_| start(wanted.get_value())>{label}</button>
        }
    };
    let running = Memo::new(move |_| runner.unfinished.get() > 0);
    let note = move || {
        let (count, gap) = report.with(|report| (report.rows.len(), report.gap));
        let points = words::count(count, "point");
        match (runner.failure.get(), count) {
            (Some(error), _) => Some(words::sentence(&error.faults.first()?.message)),
            _ if running.get() => Some(format!("Solving: {points} so far, {} under way.", runner.unfinished.get())),
            _ if topic.read().is_none() => None,
            (None, 0) => Some("No plan was found.".into()),
            _ => {
                Some(format!("{points}, each within {} of the best. Click one to open its plan.", words::percent(gap)))
            }
        }
    };
    let charts = depending_on(Memo::new(move |_| report.read().charts.len()), move |count| {
        (0..count).map(|index| chart(desk, report, index)).collect()
    });
    view! {
        <section class="card studies" class:absent=move || offered.read().is_empty()>
            <div class="actions">
                <h2>"Studies"</h2>
                <For each=move || offered.get() key=|topic| topic.0 children=starter />
                {move || running.get().then(|| view! { <button on:click=move |_| runner.stop()>"Stop study"</button> })}
            </div>
            <div class="charts">{charts}</div>
            <p class="detail" role="status" data-testid="study">{note}</p>
            {sheet::view("The study's points", Memo::new(move |_| report.with(|report| report.spreads().unwrap_or_else(|| report.sheet()))))}
        </section>
    }
    .into_any()
}
