//! Turns a plan into what the timeline and the budget draw.

use std::sync::Arc;

use leptos::prelude::Memo;

use crate::analysis::budget::Budget;
use crate::mission::{Mission, Power, Task};
use crate::planner::check::schedule::Breach;
use crate::planner::problem::steps::Run;
use crate::plot::timeline::{Lane, Level, Stripe, Timeline};
use crate::web::state::planner::Shown;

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
    pub timeline: Arc<Timeline>,
    pub budget: Option<Budget>,
    /// Of the satellite's tasks.
    pub colors: Vec<usize>,
}

pub type Pictured = Memo<Option<Arc<Picture>>>;

/// Tasks take their subsystem's colour, or else their own.
fn color_key(task: &Task) -> &str {
    if task.subsystem.is_empty() { &task.name } else { &task.subsystem }
}

fn closed(mission: &Mission, task: &Task, power: &Power) -> Vec<Run> {
    let window = Run::new(task.window.span().min, task.window.span().max);
    let outside = window.outside(mission.steps, mission.orbit_steps.unwrap_or(mission.steps));
    outside.chain(mission.barred_runs(task, power)).filter(|run| run.len() > 0).collect()
}

/// With the mission's time axis, and nothing on it.
pub fn blank(mission: &Mission, title: &'static str) -> Timeline {
    Timeline { steps: mission.steps, step_s: mission.step_s, start: mission.start_time(), title, ..Timeline::default() }
}

/// When any station is in sight.
pub fn passes_s(power: &Power) -> Vec<(f64, f64)> {
    crate::physics::orbit::scan::merged(power.passes.iter().map(|pass| (pass.rise_s, pass.set_s)).collect())
}

impl Picture {
    pub fn new(shown: Arc<Shown>, satellite: usize, scope: Scope) -> Option<Self> {
        let (mission, satellite) = (&*shown.mission, satellite.min(shown.power.len().checked_sub(1)?));
        let planned = &shown.answer.schedule()?.satellites;
        let out_of_date =
            mission.satellites.len() == 1 || matches!(scope, Scope::Task(task) if task >= mission.shared_tasks.len());
        let scope = if out_of_date { Scope::Satellite } else { scope };
        let tasks_on = |index: usize| mission.tasks_of(&mission.satellites[index]);
        let mut keys: Vec<&str> = Vec::new();
        for key in (0..mission.satellites.len()).flat_map(tasks_on).map(color_key) {
            keys.extend((!keys.contains(&key)).then_some(key));
        }
        let color = |task: &Task| keys.iter().position(|&key| key == color_key(task)).unwrap_or(0);
        let runs = |index: usize, task: usize| planned.get(index).map_or(&[][..], |plan| &plan.tasks[task].runs);
        let stripe = |index: usize, (number, task): (usize, &Task)| Stripe {
            color: color(task),
            runs: runs(index, number).to_vec(),
        };
        let task_lane = |index: usize, (number, task): (usize, &Task)| Lane {
            label: task.name.clone(),
            stripes: vec![stripe(index, (number, task))],
            pinned: task.pinned.clone(),
            closed: closed(mission, task, &shown.power[index]),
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

        let (power, plan) = (&shown.power[satellite], planned.get(satellite));
        let budget = plan.map(|plan| Budget::new(mission, satellite, power, plan));
        let mut timeline = blank(mission, "Schedule");
        if scope == Scope::Satellite {
            let charge = mission.satellites[satellite].battery.zip(plan);
            timeline.lanes = tasks_on(satellite).enumerate().map(|task| task_lane(satellite, task)).collect();
            (timeline.dark_s, timeline.supply_w) = (power.dark_spans_s(mission.step_s), power.supply_w.clone());
            timeline.load_w = budget.as_ref().map_or(Vec::new(), |budget| budget.load_w.clone());
            timeline.passes_s = passes_s(power);
            timeline.levels.extend(charge.map(|(battery, plan)| {
                Level::charge([battery.initial_soc].into_iter().chain(plan.soc.iter().copied()), battery.min_soc)
            }));
        } else {
            timeline.lanes = (0..mission.satellites.len()).map(satellite_lane).collect();
        }
        timeline.legend =
            keys.iter().take(if scope == Scope::All { 24 } else { 0 }).map(|key| key.to_string()).enumerate().collect();
        let colors = tasks_on(satellite).map(color).collect();
        Some(Self { shown: shown.clone(), satellite, scope, timeline: Arc::new(timeline), budget, colors })
    }

    /// Those of other satellites keep their numbers, but are not drawn.
    pub fn mark(&mut self, breaches: &[Breach]) {
        let (timeline, satellite) = (Arc::make_mut(&mut self.timeline), self.satellite);
        let span_s = |it: &Breach| {
            [it.steps.start, it.steps.end].map(|step| {
                if it.satellite.is_none_or(|it| it == satellite) { step as f64 * timeline.step_s } else { -1.0 }
            })
        };
        timeline.breaches = breaches.iter().map(|it| (it.task, span_s(it).into())).collect();
    }

    /// Draws another plan's runs under those of the tasks of the same names.
    pub fn set_beside(&mut self, other: &Shown) {
        let tasks = other
            .answer
            .schedule()
            .and_then(|plan| plan.satellites.get(self.satellite))
            .filter(|_| self.scope == Scope::Satellite);
        let (Some(planned), step_s, timeline) = (tasks, other.mission.step_s, Arc::make_mut(&mut self.timeline)) else {
            return;
        };
        for lane in &mut timeline.lanes {
            let runs = planned.tasks.iter().filter(|task| task.name == lane.label).flat_map(|task| &task.runs);
            lane.shares = runs.map(|run| ((run.start as f64 * step_s, run.end as f64 * step_s), 0.4)).collect();
        }
        timeline.faint = "pinned plan, below";
    }

    /// The satellite's, if there are several.
    pub fn name(&self) -> Option<String> {
        let satellites = &self.shown.mission.satellites;
        (satellites.len() > 1).then(|| satellites[self.satellite].name.clone())
    }
}
