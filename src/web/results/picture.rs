//! Turns a plan into what the timeline and the budget draw.

use std::sync::Arc;

use crate::Run;
use crate::budget::Budget;
use crate::mission::{Mission, Task};
use crate::plot::timeline::{Charge, Lane, Stripe, Timeline};
use crate::web::planner::Shown;

/// What the timeline's lanes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// One satellite's tasks, above its power and charge.
    Satellite,
    /// Every satellite, with a stripe for each task.
    All,
    /// One shared task on every satellite.
    Task(usize),
}

pub struct Picture {
    pub shown: Arc<Shown>,
    pub satellite: usize,
    pub scope: Scope,
    pub timeline: Timeline,
    pub budget: Option<Budget>,
    /// Of the satellite's tasks.
    pub colors: Vec<usize>,
    /// Where the lanes' labels do not say what the colours are.
    pub legend: Vec<(usize, String)>,
}

/// Tasks take their subsystem's colour, or else their own.
fn color_key(task: &Task) -> &str {
    if task.subsystem.is_empty() { &task.name } else { &task.subsystem }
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
    pub fn new(shown: Arc<Shown>, satellite: usize, scope: Scope) -> Option<Self> {
        let (mission, satellite) = (&*shown.mission, satellite.min(shown.power.len().checked_sub(1)?));
        let out_of_date =
            mission.satellites.len() == 1 || matches!(scope, Scope::Task(task) if task >= mission.shared_tasks.len());
        let scope = if out_of_date { Scope::Satellite } else { scope };
        let tasks_on = |index: usize| mission.tasks_of(&mission.satellites[index]);
        let mut keys: Vec<&str> = Vec::new();
        for key in (0..mission.satellites.len()).flat_map(tasks_on).map(color_key) {
            keys.extend((!keys.contains(&key)).then_some(key));
        }
        let color = |task: &Task| keys.iter().position(|&key| key == color_key(task)).unwrap_or(0);
        let runs =
            |index: usize, task: usize| shown.plan.satellites.get(index).map_or(&[][..], |plan| &plan.tasks[task].runs);
        let stripe = |index: usize, (number, task): (usize, &Task)| Stripe {
            color: color(task),
            runs: runs(index, number).to_vec(),
        };
        let task_lane = |index: usize, (number, task): (usize, &Task)| Lane {
            label: task.name.clone(),
            stripes: vec![stripe(index, (number, task))],
            pinned: task.pinned.clone(),
            closed: closed(mission, task),
            ..Lane::default()
        };
        let satellite_lane = |index: usize| {
            let mut lane = Lane::default();
            if let Scope::Task(number) = scope {
                lane = tasks_on(index).enumerate().nth(number).map(|task| task_lane(index, task)).unwrap_or_default();
                let others = || {
                    (0..mission.satellites.len()).filter(|&other| other != index).flat_map(|other| runs(other, number))
                };
                lane.joint_starts = runs(index, number)
                    .iter()
                    .map(|run| run.start)
                    .filter(|&start| others().any(|run| run.start == start))
                    .collect();
            } else {
                lane.stripes = tasks_on(index).enumerate().map(|task| stripe(index, task)).collect();
            }
            Lane {
                label: mission.satellites[index].name.clone(),
                dark_s: shown.power[index].dark_spans_s(mission.step_s),
                ..lane
            }
        };

        let (power, plan) = (&shown.power[satellite], shown.plan.satellites.get(satellite));
        let budget = plan.map(|plan| Budget::new(mission, satellite, power, plan));
        let mut timeline = Timeline {
            steps: mission.steps,
            step_s: mission.step_s,
            start: mission.start_time(),
            ..Timeline::default()
        };
        if scope == Scope::Satellite {
            let charge = mission.satellites[satellite].battery.zip(plan);
            timeline.lanes = tasks_on(satellite).enumerate().map(|task| task_lane(satellite, task)).collect();
            (timeline.dark_s, timeline.supply_w) = (power.dark_spans_s(mission.step_s), power.supply_w.clone());
            timeline.load_w = budget.as_ref().map_or(Vec::new(), |budget| budget.load_w.clone());
            timeline.charge = charge.map(|(battery, plan)| Charge {
                soc: [&[battery.initial_soc], &plan.soc[..]].concat(),
                floor: battery.min_soc,
            });
        } else {
            timeline.lanes = (0..mission.satellites.len()).map(satellite_lane).collect();
        }
        let legend =
            keys.iter().take(if scope == Scope::All { 24 } else { 0 }).map(|key| key.to_string()).enumerate().collect();
        let colors = tasks_on(satellite).map(color).collect();
        Some(Self { shown: shown.clone(), satellite, scope, timeline, budget, colors, legend })
    }

    /// The satellite's, if there are several.
    pub fn name(&self) -> Option<String> {
        let satellites = &self.shown.mission.satellites;
        (satellites.len() > 1).then(|| satellites[self.satellite].name.clone())
    }
}
