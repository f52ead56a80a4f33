//! Studies: their buttons, charts and table. Each point opens its plan.

use leptos::prelude::*;

use super::context::ViewContext;
use crate::mission::Mission;
use crate::mission::Purpose;
use crate::planner::report::Status;
use crate::plot::scatter::{self, Scatter};
use crate::study::Study;
use crate::study::report::{Report, Row};
use crate::study::topic::{TOPICS, Topic};
use crate::support::words;
use crate::web::state::document::Document;
use crate::web::widgets::canvas::Canvas;
use crate::web::widgets::keyed::depending_on;
use crate::web::widgets::{sheet, tools};

/// With more points than this, a click on the chart opens the nearest.
const MAX_BUTTONS: usize = 64;

/// The search for the smallest battery tries sizes far above its answer, which would flatten the chart.
fn charted(study: &Study) -> Report {
    let mut report = study.report();
    let least_ah = report.rows.iter().find(|row| !row.values.is_empty()).map(|row| row.x);
    if let Some(least_ah) = least_ah.filter(|_| study.topic == Topic::SmallestBattery) {
        report.rows.retain(|row| row.x <= 3.0 * least_ah);
    }
    report
}

/// The report's charts, and after them its histogram.
fn scatter_of(report: &Report, chart: usize) -> Option<Scatter> {
    let Some(measures) = report.charts.get(chart) else {
        let steps = |row: &Row| {
            report
                .bins
                .iter()
                .flat_map(|&(measure, middle)| [-2.5, 2.5].map(|half| (middle + half, row.values[measure])))
                .collect()
        };
        let series = report
            .rows
            .iter()
            .filter(|row| !row.values.is_empty())
            .map(|row| (format!("β {}", words::number(row.x, 3)), steps(row)));
        let x_label = "Time (%) at each charge (%)".into();
        return Some(Scatter { x_label, series: series.collect(), lines_only: true, ..Scatter::default() });
    };
    let points = |measure: usize| report.rows.iter().filter_map(|row| Some((row.x, row.value(measure)?))).collect();
    let missing = report.rows.iter().filter(|row| row.values.is_empty());
    let mut kinds: Vec<(f64, String)> =
        report.rows.iter().filter_map(|row| Some((row.x.round(), row.label.clone()?))).collect();
    kinds.dedup();
    Some(Scatter {
        x_label: report.x_label.clone(),
        kinds,
        series: measures.iter().map(|&measure| (report.measures[measure].clone(), points(measure))).collect(),
        missing: missing.map(|row| (row.x, row.status == Some(Status::Infeasible))).collect(),
        y_from_zero: measures.len() > 1,
        lines_only: report.rows.len() > MAX_BUTTONS,
    })
}

fn plot_on(
    canvas: Canvas,
    context: ViewContext,
    scatter: Memo<Option<Scatter>>,
    name: &'static str,
    overlay: AnyView,
) -> AnyView {
    Effect::new(move |_| {
        let (scatter, width, theme) = (scatter.get()?, canvas.width.get(), context.theme.get());
        canvas.paint(scatter::HEIGHT, move |pen| scatter.draw(pen, width, &theme));
        Some(())
    });
    view! {
        <div class="plot" class:absent=move || scatter.read().is_none()>
            <canvas node_ref=canvas.node role="img" aria-label=name />
            {overlay}
            {tools::view(canvas, name, Box::new(move || scatter.get().map(|scatter| scatter.sheet()).unwrap_or_default()))}
        </div>
    }
    .into_any()
}

pub fn plot(context: ViewContext, scatter: Memo<Option<Scatter>>, name: &'static str, overlay: AnyView) -> AnyView {
    plot_on(Canvas::new(0.0), context, scatter, name, overlay)
}

fn as_named(document: Document, row: &Row) -> Mission {
    document.mission.with(|now| Mission { name: now.name.clone(), ..row.mission() })
}

fn open(document: Document, row: &Row) {
    document.open("The point", Ok(untrack(|| as_named(document, row))));
}

/// The first chart's points are buttons.
fn chart(context: ViewContext, report: Memo<Report>, index: usize) -> AnyView {
    let (document, canvas, scatter) =
        (context.document, Canvas::new(0.0), Memo::new(move |_| scatter_of(&report.read(), index)));
    let markers = move || {
        let scales = scatter.get().filter(|_| index == 0)?.scales(canvas.width.get());
        let place = move |report: &Report, row: &Row| {
            row.values.get(report.charts[0][0]).map_or(scales.on_axis(row.x), |&value| scales.place((row.x, value)))
        };
        let nearest = move |event: leptos::ev::MouseEvent| {
            let (report, x) = (report.get_untracked(), f64::from(event.offset_x()));
            let away = |row: &&Row| (place(&report, row).0 - x).abs();
            report
                .rows
                .iter()
                .min_by(|a, b| away(a).total_cmp(&away(b)))
                .into_iter()
                .for_each(|row| open(document, row));
        };
        let report = report.read();
        let marker = |row: &Row| {
            let ((x, y), label, row) = (place(&report, row), report.describe(row), StoredValue::new(row.clone()));
            view! {
                <button class="point" data-testid="point" style=format!("left: {x}px; top: {y}px") title=label.clone() aria-label=label
                    aria-pressed=move || (as_named(document, &row.read_value()) == *document.mission.read()).to_string() on:click=move |_| open(document, &row.get_value()) />
            }
        };
        Some(match report.rows.len() {
            ..=MAX_BUTTONS => report.rows.iter().map(marker).collect_view().into_any(),
            _ => view! { <div class="nearest" style=format!("height: {}px", scatter::HEIGHT) on:click=nearest /> }
                .into_any(),
        })
    };
    plot_on(canvas, context, scatter, "Chart of the study", markers.into_any())
}

pub fn start(ViewContext { document, planner, runner, .. }: ViewContext, topic: Topic) {
    if let Some((mission, environment)) = untrack(|| document.valid().zip(planner.environment.get())) {
        let options = topic.options(&mission);
        runner.start(Study::new(mission, &environment.power, topic, options));
    }
}

/// Whether a study belongs under its planner's own view, as the papers' do.
fn is_at_home(topic: &Topic) -> bool {
    topic.needs_shared_tasks() || topic.purpose().is_some_and(|purpose| purpose != Purpose::Schedule)
}

pub fn view(context: ViewContext) -> AnyView {
    card(context, is_at_home, ().into_any())
}

pub fn trade(context: ViewContext, form: AnyView) -> AnyView {
    card(context, |_| true, form)
}

/// Offers the ready-made studies that suit the mission and `belongs` takes.
fn card(context: ViewContext, belongs: fn(&Topic) -> bool, form: AnyView) -> AnyView {
    let ViewContext { document, planner, runner, .. } = context;
    let topic = Memo::new(move |_| runner.study.read().as_ref().map(|study| study.topic.clone()).filter(belongs));
    let report = Memo::new(move |_| {
        runner.study.read().as_ref().filter(|it| belongs(&it.topic)).map(charted).unwrap_or_default()
    });
    let offered = Memo::new(move |_| {
        let mission = document.mission.read();
        let suits = |topic: &Topic| {
            topic.purpose_for(&mission) == mission.purpose
                && (!topic.needs_shared_tasks() || !mission.shared_tasks.is_empty())
        };
        TOPICS.into_iter().filter(|(_, _, topic)| belongs(topic) && suits(topic)).collect::<Vec<_>>()
    });
    let starter = move |(_, label, wanted): (&str, &'static str, Topic)| {
        let wanted = StoredValue::new(wanted);
        view! {
            <button aria-pressed=move || (topic.get() == Some(wanted.get_value())).to_string() disabled=move || planner.current().is_none()
                on:click=move |_| start(context, wanted.get_value())>{label}</button>
        }
    };
    let running = Memo::new(move |_| runner.unfinished.get() > 0 && topic.read().is_some());
    let note = move || {
        let (count, gap) = report.with(|report| (report.rows.len(), report.gap));
        let points = words::count(count, "point");
        let has_plans = || {
            runner
                .study
                .read()
                .iter()
                .flat_map(Study::points)
                .any(|point| point.answer.summary(point.mission()).range.is_some())
        };
        match (runner.failure.get(), topic.get()) {
            (Some(error), _) => Some(error.sentences()),
            (_, None) => None,
            _ if running.get() => Some(format!("Solving: {points} so far, {} under way.", runner.unfinished.get())),
            _ if count == 0 => Some("No plan was found.".into()),
            (_, Some(topic)) if topic != Topic::Year && !has_plans() => {
                Some(format!("{points}, and none has a plan. Click one to see why."))
            }
            (_, Some(Topic::Year)) => {
                Some(format!("{}. Click the first chart to plan one.", words::count(count, "day")))
            }
            _ => {
                Some(format!("{points}, each within {} of the best. Click one to open its plan.", words::percent(gap)))
            }
        }
    };
    let finding = move || {
        let (words, row) = report
            .with(|report| report.finding.clone().map(|(words, row)| (words, report.rows[row].clone())))
            .filter(|_| !running.get())?;
        Some(
            view! { <p class="finding" data-testid="finding">{words} <button on:click=move |_| open(document, &row)>"Open it"</button></p> },
        )
    };
    let count = Memo::new(move |_| report.with(|report| report.charts.len() + usize::from(!report.bins.is_empty())));
    let charts = depending_on(count, move |count| (0..count).map(|index| chart(context, report, index)).collect());
    view! {
        <section class="card studies" data-place="studies" class:absent=move || offered.read().is_empty()>
            <div class="actions">
                <h2>"Studies"</h2>
                <For each=move || offered.get() key=|topic| topic.0 children=starter />
                {move || running.get().then(|| view! { <button on:click=move |_| runner.stop()>"Stop study"</button> })}
            </div>
            {form}
            <div class="charts">{charts}</div>
            {finding}
            <p class="detail" role="status" data-testid="study">{note}</p>
            {sheet::view("The study's points", Memo::new(move |_| report.with(|report| report.spreads().unwrap_or_else(|| report.sheet()))))}
        </section>
    }
    .into_any()
}
