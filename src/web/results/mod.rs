//! The plan: its status in words, the timeline, the orbit view and the power budget.

mod budget;
mod chart;
mod gestures;
mod status;

use std::sync::Arc;

use leptos::prelude::*;

use super::canvas::Canvas;
use super::planner::{Phase, Planner, Shown};
use super::store::Store;
use crate::budget::Budget;
use crate::mission::{Mission, Task};
use crate::plot::orbit_view;
use crate::plot::theme::{DARK, LIGHT, Theme};
use crate::plot::timeline::{Charge, Lane, Timeline};
use crate::{Run, words};

const ORBIT_VIEW_HEIGHT: f64 = 190.0;

/// One satellite's share of what is shown, ready to draw.
pub struct Picture {
    shown: Arc<Shown>,
    satellite: usize,
    timeline: Timeline,
    budget: Option<Budget>,
}

/// By subsystem where there are any, and otherwise by task.
fn colors(tasks: &[&Task]) -> Vec<usize> {
    let color = |task: &&Task| {
        let name = if task.subsystem.is_empty() { &task.name } else { &task.subsystem };
        tasks.iter().position(|other| other.answers_to(name)).unwrap_or(0)
    };
    let firsts: Vec<usize> = tasks.iter().map(color).collect();
    firsts.iter().map(|&first| (0..first).filter(|&earlier| firsts[earlier] == earlier).count()).collect()
}

fn closed(mission: &Mission, task: &Task) -> Vec<Run> {
    let (length, window) = (mission.orbit_steps.unwrap_or(mission.steps), task.window.span());
    let outside = |first: usize| {
        [(0, window.min.min(length)), (window.max.min(length), length)]
            .map(|(from, to)| Run::new(first + from, first + to))
    };
    (0..mission.steps)
        .step_by(length)
        .flat_map(outside)
        .chain(task.forbidden.iter().copied())
        .filter(|run| run.len() > 0)
        .collect()
}

impl Picture {
    fn new(shown: Arc<Shown>, satellite: usize) -> Option<Self> {
        let (mission, satellite) = (&*shown.mission, satellite.min(shown.power.len().checked_sub(1)?));
        let (power, plan) = (&shown.power[satellite], shown.plan.satellites.get(satellite));
        let budget = plan.map(|plan| Budget::new(mission, satellite, power, plan));
        let tasks: Vec<&Task> = mission.tasks_of(&mission.satellites[satellite]).collect();
        let lane = |(index, (task, color)): (usize, (&&Task, usize))| Lane {
            label: task.name.clone(),
            color,
            runs: plan.map_or(Vec::new(), |plan| plan.tasks[index].runs.clone()),
            pinned: task.pinned.clone(),
            closed: closed(mission, task),
        };
        let charge = mission.satellites[satellite].battery.zip(plan);
        let timeline = Timeline {
            steps: mission.steps,
            step_s: mission.step_s,
            start: mission.start_time(),
            lanes: tasks.iter().zip(colors(&tasks)).enumerate().map(lane).collect(),
            dark_s: power.dark_spans_s(mission.step_s),
            supply_w: power.supply_w.clone(),
            load_w: budget.as_ref().map_or(Vec::new(), |budget| budget.load_w.clone()),
            charge: charge.map(|(battery, plan)| Charge {
                soc: [&[battery.initial_soc], &plan.soc[..]].concat(),
                floor: battery.min_soc,
            }),
        };
        Some(Self { shown, satellite, timeline, budget })
    }
}

type Pictured = Memo<Option<Arc<Picture>>>;

pub fn view(store: Store, planner: Planner, dark: RwSignal<bool>) -> impl IntoView {
    let draw = move |_: Option<&_>| Picture::new(planner.shown.get()?, store.selected.get()).map(Arc::new);
    let picture: Pictured = Memo::new_with_compare(draw, |_, _| true);
    let theme = Signal::derive(move || if dark.get() { DARK } else { LIGHT });
    let cursor_s = RwSignal::new(0.0);
    view! {
        {status::view(store, planner)}
        <div class="figures" class:stale=move || planner.is_stale() class:waiting=move || planner.phase.get() == Phase::Starting
            class:unseen=move || picture.read().is_none()>
            {satellite_picker(store)}
            {chart::view(store, picture, theme, cursor_s)}
            <div class="below">{orbit(picture, theme, cursor_s)} {budget::view(picture, theme)}</div>
        </div>
    }
}

fn satellite_picker(store: Store) -> impl IntoView {
    let names = Memo::new(move |_| {
        store.mission.read().satellites.iter().map(|satellite| satellite.name.clone()).collect::<Vec<_>>()
    });
    let chip = move |(index, name): (usize, String)| {
        view! { <button class="chip" aria-pressed=move || (store.selected.get() == index).to_string() on:click=move |_| store.selected.set(index)>{name}</button> }
    };
    move || {
        (names.read().len() > 1).then(|| view! { <div class="chips"><div>{names.get().into_iter().enumerate().map(chip).collect_view()}</div></div> })
    }
}

fn orbit(picture: Pictured, theme: Signal<Theme>, cursor_s: RwSignal<f64>) -> impl IntoView {
    let canvas = Canvas::new();
    let fly = move |_: Option<&_>| {
        let picture = picture.get()?;
        let (mission, satellite) = (&picture.shown.mission, &picture.shown.mission.satellites[picture.satellite]);
        Some((mission.flight(satellite)?, satellite.body.panels(), mission.horizon_s()))
    };
    let flight = Memo::new_with_compare(fly, |_, _| true);
    Effect::new(move || {
        if let Some(((flight, panels, horizon_s), pen)) = flight.read().as_ref().zip(canvas.pen(ORBIT_VIEW_HEIGHT)) {
            orbit_view::draw(
                &pen,
                (canvas.width.get(), ORBIT_VIEW_HEIGHT),
                &theme.get(),
                flight,
                panels,
                cursor_s.get().min(*horizon_s),
            );
        }
    });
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
        </figure>
    }
}
