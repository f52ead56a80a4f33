//! Inside the solver: the rounds of column generation, the closing gap, and a race against the compact program.

use std::sync::Arc;

use leptos::prelude::*;

use crate::job::Options;
use crate::job::{Answer, Question, Request};
use crate::mission::{Mission, Purpose};
use crate::planner::problem::steps::Run;
use crate::planner::report::Engine;
use crate::planner::search::trace::{Round, Trace};
use crate::plot::scatter::Scatter;
use crate::plot::timeline::{Bar, Lane, Level, Timeline};
use crate::support::words;
use crate::web::state::selection::Tab;
use crate::web::views::chart::{Chart, Extras};
use crate::web::views::context::ViewContext;
use crate::web::views::{picture, studies};
use crate::web::widgets::chips::chips;
use crate::web::widgets::keyed::depending_on;
use crate::web::workers::query::Query;

const TRACE_LIMIT_S: f64 = 3.0;
const RACE_LIMIT_S: f64 = 10.0;

/// Milliseconds or steps, the best value and the bound.
type Moment = (f64, Option<f64>, Option<f64>);
type Course = Vec<Moment>;

fn timeline(mission: &Mission, trace: &Trace, round: &Round, satellite: usize) -> Timeline {
    let span_s = |run: &Run| (run.start as f64 * mission.step_s, run.end as f64 * mission.step_s);
    let lane = |(block, (name, _)): (usize, &(String, usize))| {
        let mixed =
            round.mix[block].iter().flat_map(|(weight, runs)| runs.iter().map(move |run| (span_s(run), *weight)));
        let proposed = round.proposals[block].iter().map(|run| Bar {
            span_s: span_s(run),
            color: 3,
            faint: false,
            name: name.clone(),
        });
        Lane { label: name.clone(), bars: proposed.collect(), shares: mixed.collect(), ..Lane::default() }
    };
    let own = trace.blocks.iter().enumerate().filter(|(_, block)| block.1 == satellite);
    Timeline {
        lanes: own.map(lane).collect(),
        levels: round.value_per_wh.get(satellite).map(|prices| Level::price(prices)).into_iter().collect(),
        legend: vec![
            (3, "Each task's best runs at this price".into()),
            (0, "The best blend of earlier proposals; fainter runs have a smaller part in it".into()),
        ],
        ..picture::blank(mission, "Proposals")
    }
}

/// A best value and a bound for each course, as staircases. The first bounds are far off, and are cut.
fn closing(x_label: &str, courses: Vec<(&str, Course)>) -> Scatter {
    let last = courses.iter().filter_map(|(_, course)| course.last().and_then(|it| it.1.or(it.2))).fold(0.0, f64::max);
    let stairs = |course: &Course, of: fn(&Moment) -> Option<f64>| {
        let points: Vec<(f64, f64)> =
            course.iter().filter_map(|it| Some((it.0, of(it)?.min(last + 0.25 * last.abs())))).collect();
        points
            .iter()
            .enumerate()
            .flat_map(|(index, &point)| [point, (points.get(index + 1).unwrap_or(&point).0, point.1)])
            .collect()
    };
    let both = |(name, course): &(&str, Course)| {
        [
            (words::capital(format!("{name} bound").trim()), stairs(course, |it| it.2)),
            (words::capital(format!("{name} best").trim()), stairs(course, |it| it.1)),
        ]
    };
    Scatter {
        x_label: x_label.into(),
        series: courses.iter().flat_map(both).collect(),
        lines_only: true,
        ..Scatter::default()
    }
}

fn race(
    context: ViewContext,
    request: impl Fn(Question, f64) -> Option<Request> + Copy + Send + Sync + 'static,
) -> AnyView {
    let racing = RwSignal::new(false);
    let own = Query::new(context.planner.pool, move || {
        request(Question::Trace { textbook: false }, RACE_LIMIT_S).filter(|_| racing.get())
    });
    let compact = Query::new(context.planner.pool, move || {
        let request = request(Question::Schedule(Vec::new()), RACE_LIMIT_S).filter(|_| racing.get())?;
        Some(Request { options: Options { engine: Engine::Milp, ..request.options }, ..request })
    });
    let logged = |time_ms: f64| time_ms.max(0.1).log10();
    let chart = Memo::new(move |_| {
        let ours = if let Some(Answer::Trace(trace)) = own.answer() { trace.progress } else { Vec::new() };
        let theirs = compact.progress.get().into_iter().chain(compact.answer());
        let theirs = theirs
            .filter_map(|it| it.schedule().map(|plan| (logged(plan.solve_ms), plan.objective, plan.bound)))
            .collect();
        let courses = vec![("B&P", ours.into_iter().map(|it| (logged(it.0), it.2, it.3)).collect()), ("MILP", theirs)];
        let kinds = (0..)
            .zip(["1 ms", "10 ms", "0.1 s", "1 s", "10 s"])
            .map(|(power, label)| (f64::from(power), label.into()))
            .collect();
        racing.get().then(|| Scatter { kinds, ..closing("Time", courses) })
    });
    let result = move || {
        let ours = own
            .answer()
            .and_then(|it| if let Answer::Trace(it) = it { Some((it.proven, it.progress.last()?.0)) } else { None });
        let theirs = compact.answer().and_then(|it| {
            it.schedule().map(|plan| {
                (
                    !matches!(
                        plan.status,
                        crate::planner::report::Status::Feasible | crate::planner::report::Status::Unknown
                    ),
                    plan.solve_ms,
                )
            })
        });
        let said = |end: Option<(bool, f64)>| {
            end.map_or("is running".into(), |(proven, time_ms)| {
                format!(
                    "{} {} ms",
                    if proven { "had its proof in" } else { "had no proof after" },
                    words::number(time_ms, 0)
                )
            })
        };
        racing.get().then(|| format!("Branch-and-price {}. The compact MILP {}.", said(ours), said(theirs)))
    };
    view! {
        <section class="card studies">
            <div class="title">
                <h2>"Against the compact MILP"</h2> <span role="status" data-testid="race">{result}</span>
                <button on:click=move |_| racing.update(|on| *on = !*on)>{move || if racing.get() { "End the race" } else { "Race" }}</button>
            </div>
            {studies::plot(context, chart, "Best value and bound of each method over time", ().into_any())}
        </section>
    }
    .into_any()
}

/// The trace follows the thesis's method, which takes only the thesis's kind of task.
pub fn view(context: ViewContext) -> Vec<AnyView> {
    let is_plain = Memo::new(move |_| {
        let environment = context.planner.environment.get();
        environment.is_none_or(|it| it.mission.purpose != Purpose::All && it.mission.problem(&it.power).is_plain())
    });
    vec![depending_on(is_plain, move |is_plain| if is_plain { traced(context) } else { vec![untraced(context)] })]
}

fn untraced(ViewContext { document, .. }: ViewContext) -> AnyView {
    let open = move |_| {
        document.open_other("The example", Mission::preset("floripasat"));
        document.show_tab(Tab::Explore);
    };
    view! {
        <section class="card answers" data-testid="untraced">
            <h2>"Inside the solver"</h2>
            <p>
                "This view steps through the search for simple tasks. It cannot show contacts, images, modes, tasks that "
                "depend on others, or limits for each orbit or day."
            </p>
            <div class="actions"><button on:click=open>"Watch it on a simple example"</button> <small>"Undo brings your mission back."</small></div>
        </section>
    }
    .into_any()
}

fn traced(context: ViewContext) -> Vec<AnyView> {
    let (ViewContext { document, selection, planner, .. }, textbook, round) =
        (context, RwSignal::new(false), RwSignal::new(0));
    let request = move |question: Question, time_limit_s: f64| {
        let mission = Mission { trade_off: None, ..document.valid()?.bare() };
        Some(Request { mission, options: Options { time_limit_s, ..Options::default() }, question })
    };
    let query = Query::new(planner.pool, move || request(Question::Trace { textbook: textbook.get() }, TRACE_LIMIT_S));
    let trace =
        Memo::new(move |_| if let Some(Answer::Trace(trace)) = query.answer() { Some(Arc::new(trace)) } else { None });
    let rounds = Memo::new(move |_| trace.get().map_or(0, |trace| trace.rounds.len()));
    Effect::new(move || round.update(|round| *round = (*round).min(rounds.get().max(1) - 1)));
    let chart = Chart::new(context, move || {
        let (trace, mission) = (trace.get()?, document.mission.read_untracked());
        Some(Arc::new(timeline(&mission, &trace, trace.rounds.get(round.get())?, selection.satellite.get())))
    });
    let said = move || {
        let told = |trace: Arc<Trace>| {
            let (now, figure) =
                (trace.rounds.get(round.get())?, |value: Option<f64>| value.map(|it| words::number(it, 1)));
            let mix = figure(now.value).map_or("No blend of the proposals so far keeps the rules".into(), |value| {
                format!(
                    "The best blend of the proposals so far is worth {value}, with {} checked",
                    words::count(now.rows, "limit")
                )
            });
            Some(format!(
                "Round {} of {}. {mix}. The prices prove that no plan exceeds {}.",
                round.get() + 1,
                trace.rounds.len(),
                figure(now.bound).unwrap_or("?".into())
            ))
        };
        trace.get().and_then(told).or_else(|| query.placeholder())
    };
    let gap = Memo::new(move |_| {
        Some(closing(
            "Steps of the search",
            vec![("", trace.get()?.progress.iter().map(|it| (it.1 as f64, it.2, it.3)).collect())],
        ))
    });
    let modes = Memo::new(|_| vec![(false, "As Sunward runs".into()), (true, "Textbook".into())]);
    let stepper = view! {
        <div class="player">
            <button disabled=move || round.get() == 0 on:click=move |_| *round.write() -= 1>"Previous round"</button>
            <input type="range" aria-label="Round of proposals" min="0" max=move || rounds.get().max(1) - 1 prop:value=round
                on:input=move |event| event_target_value(&event).parse().into_iter().for_each(|it| round.set(it)) />
            <button disabled=move || { round.get() + 1 >= rounds.get() } on:click=move |_| *round.write() += 1>"Next round"</button>
            {chips("Mode", modes, textbook)}
            <p class="detail" role="status" data-testid="round">{said}</p>
        </div>
    };
    let gap = view! { <section class="card studies"><h2>"Bound and best value"</h2> {studies::plot(context, gap, "Bound and best value, step by step", ().into_any())}</section> };
    vec![
        stepper.into_any(),
        chart.view(Extras::default()),
        super::tree::view(context, trace),
        gap.into_any(),
        race(context, request),
    ]
}
