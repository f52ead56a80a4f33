//! The schedule: its timeline with the menu of a run, the orbit view and the power budget.

use std::sync::Arc;

use leptos::prelude::*;

use super::chart::{self, Chart};
use super::context::Page;
use super::context::ViewContext;
use super::picture::{Picture, Pictured, Scope};
use super::{budget, hand, studies};
use crate::mission::Task;
use crate::planner::problem::steps::Run;
use crate::plot::orbit_view;
use crate::plot::theme::Theme;
use crate::plot::timeline::Frame;
use crate::support::words;
use crate::web::state::document::Document;
use crate::web::state::selection::Selection;
use crate::web::state::selection::Tab;
use crate::web::widgets::canvas::Canvas;
use crate::web::widgets::chips::chips;
use crate::web::widgets::keyed::depending_on;
use crate::web::widgets::tools;

const ORBIT_VIEW_HEIGHT: f64 = 190.0;

/// A run that was clicked, and where.
#[derive(Clone, PartialEq)]
struct Picked {
    lane: usize,
    task: String,
    run: Run,
    pinned: bool,
    at: (f64, f64),
}

fn pick(picture: &Picture, frame: &Frame, at: (f64, f64)) -> Option<Picked> {
    let lane = picture.timeline.lanes.get(frame.lane_at(at.1)?)?;
    let near = |run: &&Run| {
        (frame.x(run.start as f64 * picture.timeline.step_s) - 3.0
            ..frame.x(run.end as f64 * picture.timeline.step_s) + 3.0)
            .contains(&at.0)
    };
    let run = *lane.stripes.first()?.runs.iter().find(near).filter(|_| at.0 >= frame.left)?;
    Some(Picked { lane: frame.lane_at(at.1)?, task: lane.label.clone(), run, pinned: lane.pinned.contains(&run), at })
}

fn run_menu(
    ViewContext { document, selection, explored, asked_task, .. }: ViewContext,
    picked: Picked,
    step_s: f64,
    width: f64,
) -> impl IntoView {
    let Picked { lane, task, run, pinned, at } = picked;
    let ask = move |_| {
        asked_task.set(lane);
        explored.set(Page::Why);
        document.show_tab(Tab::Explore);
    };
    let title = format!("{task}, {} min", crate::formats::typed::stretches_text(&[run], step_s).replace('-', " to "));
    let task = StoredValue::new(task);
    let change = move |change: fn(&mut Task, Run)| {
        let (name, index) = (task.get_value(), selection.satellite.get_untracked());
        document.edit(None, |mission| {
            if let Some(task) = mission.task_on(index, &name) {
                task.pinned.retain(|pin| *pin != run);
                change(task, run);
            }
        });
    };
    view! {
        <div class="popover menu" style=format!("left: {}px; top: {}px", (at.0 - 90.0).min(width - 200.0).max(0.0), at.1 + 14.0)>
            <p><strong>{title}</strong></p>
            <button on:click=move |_| change(if pinned { |_, _| {} } else { |task, run| task.pinned.push(run) })>{if pinned { "Unpin" } else { "Pin this run" }}</button>
            <button on:click=move |_| change(|task, run| task.forbidden.push(run))>"Forbid"</button>
            <button on:click=ask>"Why?"</button>
        </div>
    }
}

pub fn view(context: ViewContext) -> Vec<AnyView> {
    let (ViewContext { document, hand_plan, theme, cursor_s, .. }, scope) = (context, RwSignal::new(Scope::Satellite));
    let picture = pictured(context, scope);
    let chart = depending_on(hand_plan.is_on, move |by_hand| {
        let chart = Chart::new(context, move || Some(picture.get()?.timeline.clone()));
        match by_hand {
            true => vec![chart.view(hand::extras(context, chart)), hand::breaches(hand_plan)],
            false => {
                vec![scopes(document, context.selection, scope), chart.view(extras(context, chart, picture, scope))]
            }
        }
    });
    let below = view! { <div class="below">{orbit(picture, theme, cursor_s)} {budget::view(picture, theme)}</div> };
    vec![chart, studies::view(context), below.into_any()]
}

/// The chosen satellite's, to look at.
pub fn timeline(context: ViewContext) -> AnyView {
    let picture = pictured(context, RwSignal::new(Scope::Satellite));
    Chart::new(context, move || Some(picture.get()?.timeline.clone())).view(chart::Extras::default())
}

pub fn pictured(
    ViewContext { selection, planner, hand_plan, pinned, .. }: ViewContext,
    scope: RwSignal<Scope>,
) -> Pictured {
    let draw = move |_: Option<&_>| {
        let (shown, breaches) =
            if hand_plan.is_on.get() { hand_plan.replayed.get()? } else { (planner.shown.get()?, Vec::new()) };
        let mut picture = Picture::new(
            shown,
            selection.satellite.get(),
            if hand_plan.is_on.get() { Scope::Satellite } else { scope.get() },
        )?;
        picture.mark(&breaches);
        pinned.get().into_iter().for_each(|pinned| picture.set_beside(&pinned));
        Some(Arc::new(picture))
    };
    Memo::new_with_compare(draw, |_, _| true)
}

fn extras(context: ViewContext, chart: Chart, picture: Pictured, scope: RwSignal<Scope>) -> chart::Extras {
    let (document, picked) = (context.document, RwSignal::new(None::<Picked>));
    Effect::new(move || {
        document.mission.track();
        chart.frame.with(|_| ());
        picked.set(None);
    });
    let on_click = move |frame: Frame, at: (f64, f64)| {
        let Some(picture) = picture.get_untracked() else { return };
        if picture.scope == Scope::Satellite {
            picked.set(pick(&picture, &frame, at));
        } else if let Some(lane) = frame.lane_at(at.1) {
            context.selection.satellite.set(lane);
            scope.set(Scope::Satellite);
        }
    };
    let menu = move || {
        let (picked, step_s) = (picked.get()?, picture.get_untracked()?.timeline.step_s);
        Some(run_menu(context, picked, step_s, chart.canvas.width.get()))
    };
    let hint = move || {
        if scope.get() == Scope::Satellite {
            "Click a run to pin it, forbid it or ask why."
        } else {
            "Click a row to open its satellite. "
        }
    };
    let by_hand = move |_| document.edit(None, |mission| mission.by_hand = true);
    chart::Extras {
        on_click: Box::new(on_click),
        on_key: Box::new(move |event| event.key() == "Escape" && picked.write().take().is_some()),
        hushed: Signal::derive(move || picked.read().is_some()),
        overlay: menu.into_any(),
        hint: hint.into_any(),
        buttons: view! { <button class="quiet" on:click=by_hand>"Plan by hand"</button> }.into_any(),
        ..chart::Extras::default()
    }
}

/// Which satellite or task the timeline shows.
fn scopes(document: Document, selection: Selection, scope: RwSignal<Scope>) -> AnyView {
    let choices = Memo::new(move |_| {
        let mission = document.mission.read();
        let shared =
            mission.shared_tasks.iter().enumerate().map(|(index, task)| (Scope::Task(index), task.name.clone()));
        let all = [
            (
                Scope::Satellite,
                mission.satellites[selection.satellite.get().min(mission.satellites.len() - 1)].name.clone(),
            ),
            (Scope::All, "All satellites".into()),
        ];
        all.into_iter().chain(shared).filter(|_| mission.satellites.len() > 1).collect::<Vec<_>>()
    });
    Effect::new(move || {
        if choices.read().iter().all(|choice| choice.0 != scope.get_untracked()) {
            scope.set(Scope::Satellite);
        }
    });
    // A constellation opens on all of its satellites.
    let several = Memo::new(move |_| !choices.read().is_empty());
    Effect::new(move || scope.set(if several.get() { Scope::All } else { Scope::Satellite }));
    chips("Timeline of", choices, scope)
}

fn orbit(picture: Pictured, theme: Signal<Theme>, cursor_s: RwSignal<f64>) -> impl IntoView {
    let canvas = Canvas::new(3.0);
    let flown = Memo::new(move |_| picture.get().map(|picture| (picture.shown.mission.clone(), picture.satellite)));
    let fly = move |_: Option<&_>| {
        let (mission, index) = flown.get()?;
        let satellite = &mission.satellites[index];
        let others: Vec<_> = mission
            .satellites
            .iter()
            .filter_map(|other| mission.flight(other).filter(|_| !std::ptr::eq(other, satellite)))
            .collect();
        Some((mission.flight(satellite)?, (satellite.body.panels(), others), mission.horizon_s()))
    };
    let flight = Memo::new_with_compare(fly, |_, _| true);
    Effect::new(move || {
        let (width, theme, time_s) = (canvas.width.get(), theme.get(), cursor_s.get());
        flight.with(|_| ());
        canvas.paint(ORBIT_VIEW_HEIGHT, move |pen| {
            if let Some((flight, (panels, others), horizon_s)) = &*flight.read_untracked() {
                let size = (width, ORBIT_VIEW_HEIGHT);
                orbit_view::draw(pen, size, &theme, (flight, panels), others, time_s.min(*horizon_s));
            }
        });
    });
    let table = move || {
        flight.read().as_ref().map(|(flight, _, horizon_s)| orbit_view::sheet(flight, *horizon_s)).unwrap_or_default()
    };
    let caption = move || {
        let (flight, time_s) =
            flight.read().as_ref().map(|(flight, _, horizon_s)| (flight.clone(), cursor_s.get().min(*horizon_s)))?;
        let light = match flight.scene(time_s).ok()?.shadow.light() {
            1.0 => "sunlit",
            0.0 => "in eclipse",
            _ => "in penumbra",
        };
        Some(format!("At {}, {light}", words::duration((time_s / 6.0).round() * 6.0)))
    };
    view! {
        <figure class="card orbit" class:absent=move || flight.read().is_none()>
            <figcaption><h2>"Orbit"</h2> <span>{caption}</span></figcaption>
            <canvas node_ref=canvas.node role="img" aria-label="The satellite, the Earth and its shadow at the cursor's time" />
            {tools::view(canvas, "Orbit", Box::new(table))}
        </figure>
    }
}
