//! Planning by hand: drawing runs with a pointer or the keys, and the rules that they break.

use leptos::prelude::*;

use super::chart::{Chart, Extras, Stroke};
use super::context::ViewContext;
use super::hand_keys::{self, moved};
use crate::job::Options;
use crate::job::{Answer, Request};
use crate::mission::Satellite;
use crate::planner::check::schedule::Breach;
use crate::planner::problem::steps::Run;
use crate::planner::report::Status;
use crate::plot::timeline::{Frame, MAX_BREACHES};
use crate::support::words;
use crate::web::state::hand_plan::{Drag, HandPlan};
use crate::web::state::planner::usual_gap;
use crate::web::widgets::note::note;
use crate::web::workers::query::Query;

/// A press this near an end of a run takes hold of that end.
const GRIP_PX: f64 = 6.0;
const FINISH_LIMIT_S: f64 = 5.0;

/// What a timeline needs for runs to be drawn on it.
pub fn extras(context: ViewContext, chart: Chart) -> Extras {
    let ViewContext { document, selection, hand_plan, .. } = context;
    let (row, chosen) = (RwSignal::new(0), RwSignal::new(None::<Run>));
    let size = move || document.mission.with_untracked(|mission| (mission.steps, mission.step_s));
    let grab = move |frame: Frame, (x, y): (f64, f64)| {
        let ((steps, step_s), lane) = (size(), frame.lane_at(y).filter(|_| x >= frame.left - GRIP_PX)?);
        let edges = |run: &Run| [run.start, run.end].map(|step| frame.x(step as f64 * step_s));
        let away_px = |run: &Run| (edges(run)[0] - x).max(x - edges(run)[1]);
        let was = hand_plan
            .row(lane)?
            .1
            .into_iter()
            .filter(|run| away_px(run) <= GRIP_PX / 2.0)
            .min_by(|a, b| away_px(a).total_cmp(&away_px(b)));
        let step = ((frame.time_s(x) / step_s) as usize).min(steps - 1);
        let moves = was.map_or([true; 2], |run| {
            let ([left, right], grip_px) = (edges(&run), GRIP_PX.min((edges(&run)[1] - edges(&run)[0]) / 4.0));
            [x < right - grip_px, x > left + grip_px]
        });
        Some(Drag { row: lane, was, now: was.unwrap_or(Run::new(step, step + 1)), from: step as isize, moves })
    };
    let on_stroke = move |stroke: Stroke, frame: Frame, at: (f64, f64)| {
        let ((steps, step_s), drag) = (size(), hand_plan.drag.get_untracked());
        let step = ((frame.time_s(at.0) / step_s) as usize).min(steps - 1);
        let next = match (stroke, drag) {
            (Stroke::Press, _) => grab(frame, at),
            (Stroke::Move, Some(drag)) => {
                let drawn = Run::new(step.min(drag.from as usize), step.max(drag.from as usize) + 1);
                Some(Drag {
                    now: drag.was.map_or(drawn, |was| moved(was, drag.moves, step as isize - drag.from, steps)),
                    ..drag
                })
            }
            (Stroke::Release, Some(drag)) => {
                chosen.set(hand_plan.replace(drag.row, drag.was, Some(drag.now)));
                None
            }
            _ => None,
        };
        if next != drag {
            hand_plan.drag.set(next);
            next.into_iter().for_each(|drag| (row.set(drag.row), chosen.set(Some(drag.now))).0);
        }
        drag.or(next).is_some()
    };
    let delete = move || chosen.set(hand_plan.replace(row.get_untracked(), chosen.get_untracked(), None));
    let on_key = hand_keys::handler(context, row, chosen);
    // Undo can take the chosen run away.
    Effect::new(move || {
        document.mission.track();
        selection.satellite.track();
        let runs = hand_plan.row(row.get_untracked()).map_or(Vec::new(), |(_, runs)| runs);
        chosen.update(|chosen| *chosen = chosen.filter(|run| runs.contains(run)));
    });
    let caret = move || {
        let frame = chart.frame.get().filter(|_| chosen.read().is_none())?;
        let ((top, bottom), left) = (frame.lane(row.get()), frame.clipped_x(context.cursor_s.get()));
        Some(
            view! { <div class="shade caret" style=format!("left: {left}px; top: {top}px; height: {}px", bottom - top) /> },
        )
    };
    let outline = move || {
        let frame = chart.frame.get().filter(|frame| frame.lane(row.get()).1 <= frame.lanes.1 + 0.5)?;
        let ((top, bottom), x) = (frame.lane(row.get()), |step: usize| frame.clipped_x(step as f64 * size().1));
        let (class, left, right) = chosen
            .get()
            .map_or(("shade row", frame.left, frame.right), |run| ("shade chosen", x(run.start), x(run.end)));
        Some(
            view! { <div class=class style=format!("left: {left}px; width: {}px; top: {top}px; height: {}px", right - left, bottom - top) /> },
        )
    };
    let said = move || {
        let name = hand_plan.row(row.get())?.0;
        let when = |run: Run| words::stretch(run.start as f64 * size().1, run.end as f64 * size().1);
        Some(chosen.get().map_or(format!("Drag in a row to draw a run. By keys: Up and Down choose the row ({name}), digits the minute, and Enter draws. "), |run| {
            format!("{name}, {}. Type its length in minutes. Arrows move it, with Shift they resize it, and Escape lets it go. ", when(run))
        }))
    };
    let hint = view! {
        <span role="status">{said}</span>
        <button class="quiet" class:absent=move || chosen.read().is_none() on:click=move |_| delete()>"Delete run"</button>
    };
    Extras {
        on_stroke: Box::new(on_stroke),
        on_key,
        hushed: true.into(),
        overlay: (outline, caret).into_any(),
        hint: hint.into_any(),
        ..Extras::default()
    }
}

/// In place of the planner's verdict, which would give the answer away.
pub fn verdict(context: ViewContext) -> AnyView {
    let ViewContext { document, planner, hand_plan, .. } = context;
    let (revealed, finishing) = (RwSignal::new(false), RwSignal::new(false));
    let standing = Memo::new(move |_| {
        hand_plan.replayed.with(|it| {
            it.as_ref().and_then(|(shown, breaches)| Some((shown.answer.schedule()?.objective?, breaches.len())))
        })
    });
    let achieved =
        move || hand_plan.replayed.get().map(|(shown, _)| shown.summary.achieved.clone()).unwrap_or_default();
    let valid = move || standing.get().is_some_and(|standing| standing.1 == 0);
    // Rules that are broken only as their tasks have no run yet are work to do, and no mistakes.
    let undrawn = Memo::new(move |_| hand_plan.split_breaches().1.len());
    let is_unfinished = move || standing.get().is_some_and(|standing| standing.1 > 0 && standing.1 == undrawn.get());
    let state = move || match standing.get()?.1 {
        0 => Some(". It keeps every rule.".into()),
        _ if is_unfinished() => Some(". Some tasks still need runs.".into()),
        broken => Some(format!(". It breaks {}.", words::count(broken - undrawn.get().min(broken), "rule"))),
    };
    let against = move || {
        let (best, (value, broken)) = (planner.current().filter(|_| revealed.get())?, standing.get()?);
        let Some((most, _)) = best.summary.range else { return Some(best.summary.line()) };
        let what = if best.summary.status == Status::Optimal { "best possible" } else { "best found" };
        let share = if broken == 0 && most > 0.0 {
            format!(" Yours is {}% of that.", words::number((1e3 * value / most).floor() / 10.0, 1))
        } else {
            String::new()
        };
        Some(format!("The {what} is {}.{share}", words::number(most, 2)))
    };
    let finisher = Query::new(planner.pool, move || {
        let keeping = finishing.get().then(|| document.valid())??.keeping_drawn();
        let (purpose, gap) = (keeping.purpose, usual_gap(&keeping));
        Some(Request::new(
            keeping,
            purpose,
            Options { time_limit_s: FINISH_LIMIT_S, gap, settle: true, ..Options::default() },
        ))
    });
    let refusal = RwSignal::new(None::<String>);
    Effect::new(move || {
        let Some(reply) = finisher.reply.get() else { return };
        let plan = reply.as_ref().ok().and_then(Answer::schedule);
        document.edit(None, |mission| {
            for (index, satellite) in plan.iter().flat_map(|plan| &plan.satellites).enumerate() {
                mission.draw(index, &satellite.timetable(mission, index));
            }
        });
        let conflict =
            plan.and_then(|plan| plan.explanation.clone()).map_or(String::new(), |explanation| explanation.conflict);
        refusal.set(
            plan.is_none_or(|plan| plan.objective.is_none())
                .then(|| format!("No plan was found that keeps your runs. {conflict}")),
        );
        finishing.set(false);
    });
    Effect::new(move || {
        if standing.get().is_some() && hand_plan.drag.read().is_some() {
            refusal.set(None);
        }
    });
    let clear = move |_| document.edit(None, |mission| mission.satellites.iter_mut().for_each(Satellite::clear_drawn));
    view! {
        <div class="verdict" data-testid="hand" data-valid=move || valid().to_string()>
            <span class="badge" class:optimal=valid class:infeasible=move || !valid() && !is_unfinished()>
                {move || if valid() { "valid" } else if is_unfinished() { "unfinished" } else { "invalid" }}
            </span>
            <div>
                <p class="headline">
                    "Your plan: value " <strong data-testid="hand-value">{move || standing.get().map(|it| words::number(it.0, 2))}</strong>
                    {state}
                </p>
                <p class="detail" role="status">{move || against().unwrap_or_else(achieved)}</p>
            </div>
        </div>
        <div class="actions hand">
            <button aria-pressed=move || revealed.get().to_string() on:click=move |_| revealed.update(|it| *it = !*it)>"Show the best value"</button>
            <button class:absent=move || document.lesson.read().is_some() || document.mission.read().exercise.is_set() disabled=move || finishing.get() || planner.is_stale() on:click=move |_| finishing.set(true)
                title="Keeps the times of your tasks' runs, and plans everything else">"Finish it for me"</button>
            <button on:click=clear>"Clear"</button>
            <button on:click=move |_| document.edit(None, |mission| mission.by_hand = false)>"Show the best plan"</button>
            {super::next_day::button(context, "")}
        </div>
        {move || refusal.get().map(note)}
    }
    .into_any()
}

/// The broken rules in words, which the timeline marks, and those that wait for a task's first run.
pub fn breaches(hand_plan: HandPlan) -> AnyView {
    let lists = Memo::new(move |_| <[_; 2]>::from(hand_plan.split_breaches()));
    let items = move |list: usize| {
        let item = |breach: &Breach| view! { <li>{words::sentence(&breach.words)}</li> };
        lists.read()[list].iter().take(MAX_BREACHES).map(item).collect_view()
    };
    view! {
        <section class="card breaches" data-testid="breaches" class:absent=move || lists.read()[0].is_empty()>
            <h2>"Broken rules"</h2> <ol>{move || items(0)}</ol>
        </section>
        <section class="card undrawn" data-testid="undrawn" class:absent=move || lists.read()[1].is_empty()>
            <h2>"Still to draw"</h2> <ul>{move || items(1)}</ul>
        </section>
    }
    .into_any()
}
