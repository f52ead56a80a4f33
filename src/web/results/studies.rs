//! A constellation's studies: the Pareto front and two sweeps. Each point opens its plan.

use leptos::prelude::*;

use crate::plot::scatter::{self, Scatter};
use crate::plot::theme::Theme;
use crate::study::{FRONT_GAP, Point, Setting, Study};
use crate::web::canvas::Canvas;
use crate::web::planner::Planner;
use crate::web::runner::Runner;
use crate::web::store::Store;
use crate::{Mission, Options, Parts, words};

const FRONT_POINTS: usize = 6;
const SWEEP_GAP: f64 = 0.005;
const POINT_LIMIT_S: f64 = 5.0;

fn chart(setting: Option<Setting>, points: &[Point]) -> Scatter {
    let series =
        |of: fn(Parts) -> f64| points.iter().filter_map(|point| Some((point.x, of(point.plan.parts?)))).collect();
    let mut series = vec![
        ("Shared (A)", series(|p| p.shared)),
        ("Individual (B)", series(|p| p.individual)),
        ("Redundancy (C)", series(|p| p.redundancy)),
    ];
    let x_label = match setting {
        Some(Setting::Satellites) => "Satellites",
        Some(Setting::RedundancyWeight) => "Redundancy reward",
        None => {
            series = vec![series.swap_remove(1)];
            "Shared (A)"
        }
    };
    let missing = points.iter().filter(|point| point.plan.parts.is_none()).map(|point| point.x).collect();
    Scatter { x_label, series, missing, y_from_zero: setting.is_some() }
}

fn describe(point: &Point) -> String {
    let parts = point.plan.breakdown(&point.mission).into_iter().map(|(label, figure)| format!("{label} {figure}"));
    if point.plan.parts.is_some() { parts.collect::<Vec<_>>().join(", ") } else { format!("No plan at {}", point.x) }
}

pub fn view(store: Store, planner: Planner, theme: Signal<Theme>) -> impl IntoView {
    let (runner, canvas) = (Runner::new(planner), Canvas::new(0.0));
    let setting = Memo::new(move |_| runner.study.read().as_ref().map(Study::setting));
    let points = Memo::new(move |_| runner.study.read().as_ref().map_or(Vec::new(), Study::points));
    let scatter = Memo::new(move |_| Some(chart(setting.get()?, &points.read())));
    Effect::new(move |_| {
        scatter.get()?.draw(&canvas.pen(scatter::HEIGHT)?, canvas.width.get(), &theme.get());
        Some(())
    });
    // A study of a mission that has since changed would mislead.
    Effect::new(move || {
        let mission = store.mission.read();
        if runner.study.read_untracked().as_ref().is_some_and(|study| !study.covers(&mission)) {
            runner.stop();
            runner.study.set(None);
        }
        runner.failure.set(None);
    });

    let starter = move |label: &'static str, wanted: Option<Setting>| {
        let start = move |_| {
            let options = |gap: f64| Options { time_limit_s: POINT_LIMIT_S, gap, ..Options::default() };
            let study = |mission: Mission| match wanted {
                Some(setting) => Study::sweep(mission, setting, options(SWEEP_GAP)),
                None => Study::front(mission, FRONT_POINTS, options(FRONT_GAP)),
            };
            untrack(|| store.valid()).into_iter().for_each(|mission| runner.start(study(mission)));
        };
        view! { <button aria-pressed=move || (setting.get() == Some(wanted)).to_string() disabled=move || planner.is_stale() on:click=start>{label}</button> }
    };
    let markers = move || {
        let (scales, is_front) = (scatter.get()?.scales(canvas.width.get()), setting.get()?.is_none());
        let marker = |point: Point| {
            let (x, y) = point.plan.parts.map_or(scales.on_axis(point.x), |parts| {
                scales.place((point.x, if is_front { parts.individual } else { parts.shared }))
            });
            let (label, mission) = (describe(&point), StoredValue::new(point.mission));
            let named = move || Mission { name: store.mission.read().name.clone(), ..mission.get_value() };
            view! {
                <button class="point" data-testid="point" style=format!("left: {x}px; top: {y}px") title=label.clone() aria-label=label
                    aria-pressed=move || (named() == *store.mission.read()).to_string() on:click=move |_| store.open("The point", Ok(untrack(named))) />
            }
        };
        Some(points.get().into_iter().map(marker).collect_view())
    };
    let running = move || runner.unfinished.get() > 0;
    let note = move || {
        let gap = points.read().iter().map(Point::gap).fold(0.0, f64::max);
        match (runner.failure.get(), points.read().len()) {
            (Some(error), _) => Some(words::sentence(&error.faults.first()?.message)),
            (None, count) if running() => Some(format!("Solving: {} so far.", words::count(count, "point"))),
            _ if setting.get().is_none() => None,
            (None, 0) => Some("No plan was found.".into()),
            (None, count) => Some(format!(
                "{}, each within {} of the best. Click one to open its plan.",
                words::count(count, "point"),
                words::percent(gap)
            )),
        }
    };
    view! {
        <section class="card studies" class:absent=move || store.mission.read().shared_tasks.is_empty()>
            <div class="actions">
                <h2>"Studies"</h2>
                {starter("Pareto front", None)}
                {starter("By satellites", Some(Setting::Satellites))}
                {starter("By redundancy", Some(Setting::RedundancyWeight))}
                {move || running().then(|| view! { <button on:click=move |_| runner.stop()>"Stop study"</button> })}
            </div>
            <div class="plot" class:absent=move || setting.get().is_none()>
                <canvas node_ref=canvas.node role="img" aria-label="The study's chart. Its points follow as buttons." />
                {markers}
            </div>
            <p class="detail" role="status" data-testid="study">{note}</p>
        </section>
    }
}
