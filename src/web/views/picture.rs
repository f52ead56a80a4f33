//! Turns a plan into what the timeline and the budget draw.

use std::sync::Arc;

use leptos::prelude::Memo;

use super::lanes::Subject;
use crate::analysis::plan::SatellitePlan;
use crate::analysis::usage::Usage;
use crate::mission::activity::Activity;
use crate::mission::{Mission, Power, Purpose, Task};
use crate::planner::check::schedule::Breach;
use crate::planner::problem::schedule::Timetable;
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
    pub budget: Option<Usage>,
    /// What each lane is, where they are one satellite's.
    pub activities: Vec<Activity>,
    pub timetable: Timetable,
    /// Of the budget's rows.
    pub colors: Vec<usize>,
}

pub type Pictured = Memo<Option<Arc<Picture>>>;

/// Tasks take their subsystem's colour, or else their own.
fn color_key(task: &Task) -> &str {
    if task.subsystem.is_empty() { &task.name } else { &task.subsystem }
}

/// In the one plan these come before the tasks' colours.
const CONTACT_COLOR: usize = 0;
pub const IMAGE_COLOR: usize = 1;

struct Palette<'a> {
    /// What each colour stands for.
    keys: Vec<&'a str>,
}

impl<'a> Palette<'a> {
    fn new(mission: &'a Mission) -> Self {
        let mut keys = if mission.purpose == Purpose::All { vec!["Contacts", "Images"] } else { Vec::new() };
        for key in mission.satellites.iter().flat_map(|satellite| mission.tasks_of(satellite)).map(color_key) {
            keys.extend((!keys.contains(&key)).then_some(key));
        }
        Self { keys }
    }

    fn color(&self, task: &Task) -> usize {
        self.keys.iter().position(|&key| key == color_key(task)).unwrap_or(0)
    }

    /// All that one satellite does, with a stripe for each task.
    fn overview(&self, mission: &Mission, index: usize, timetable: &Timetable) -> Lane {
        let mut stripes = Vec::new();
        for (number, task) in mission.tasks_of(&mission.satellites[index]).enumerate() {
            stripes.push(Stripe {
                color: self.color(task),
                runs: timetable.runs.get(number).cloned().unwrap_or_default(),
            });
        }
        if mission.purpose == Purpose::All {
            for (color, visits) in [(IMAGE_COLOR, &timetable.observations), (CONTACT_COLOR, &timetable.contacts)] {
                stripes.push(Stripe { color, runs: visits.iter().map(|visit| visit.run).collect() });
            }
        }
        Lane { stripes, ..Lane::default() }
    }
}

/// A shared task on one satellite, with the starts that another satellite makes too.
fn shared_lane(subjects: &[Subject], index: usize, task: usize, color: usize) -> Lane {
    let starts = |index: usize| subjects[index].timetable.runs.get(task).into_iter().flatten().map(|run| run.start);
    let is_joint =
        |start: &usize| (0..subjects.len()).any(|other| other != index && starts(other).any(|it| it == *start));
    Lane { joint_starts: starts(index).filter(is_joint).collect(), ..subjects[index].task_lane(task, color) }
}

/// The light, the supply, the charge and the memory of one satellite.
fn add_panels(timeline: &mut Timeline, mission: &Mission, index: usize, power: &Power, plan: Option<&SatellitePlan>) {
    let satellite = &mission.satellites[index];
    timeline.dark_s = power.dark_spans_s(mission.step_s);
    // A plan's supply is that of the attitudes that it holds.
    timeline.supply_w = plan.map_or(&power.supply_w, |plan| &plan.supply_w).clone();
    if mission.purpose == Purpose::All {
        timeline.faint = "in sight";
    } else {
        timeline.passes_s = passes_s(power);
    }
    let Some(plan) = plan else { return };
    if let Some(battery) = satellite.battery {
        let soc = [battery.initial_soc].into_iter().chain(plan.soc.iter().copied());
        timeline.levels.push(Level::charge(soc, battery.min_soc));
    }
    if let Some(data_bits) = &plan.data_bits {
        let bits = [&[satellite.data.initial_bits], &data_bits[..]].concat();
        timeline.levels.push(Level::data("Memory", &bits, satellite.data.capacity_bits));
    }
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
        let subjects: Vec<Subject> = (0..mission.satellites.len())
            .map(|index| Subject::new(mission, index, &shown.power[index], planned.get(index)))
            .collect();
        let palette = Palette::new(mission);
        let (power, plan) = (&shown.power[satellite], planned.get(satellite));
        let budget = plan.map(|plan| Usage::new(mission, satellite, power, plan));
        let mut colors: Vec<usize> =
            mission.tasks_of(&mission.satellites[satellite]).map(|task| palette.color(task)).collect();
        let mut timeline = blank(mission, if mission.purpose == Purpose::All { "Plan" } else { "Schedule" });
        let mut activities = Vec::new();
        if scope == Scope::Satellite {
            for (activity, label) in mission.activities(&mission.satellites[satellite]) {
                let color = match activity {
                    Activity::Task { task, .. } => colors[task],
                    Activity::Contact { .. } => CONTACT_COLOR,
                    Activity::Observation => IMAGE_COLOR,
                };
                timeline.lanes.push(subjects[satellite].lane(activity, label, color));
                activities.push(activity);
            }
            timeline.load_w = budget.as_ref().map_or(Vec::new(), |budget| budget.load_w.clone());
            add_panels(&mut timeline, mission, satellite, power, plan);
        } else {
            for (index, satellite) in mission.satellites.iter().enumerate() {
                let lane = match scope {
                    Scope::Task(task) => shared_lane(&subjects, index, task, colors[task]),
                    _ => palette.overview(mission, index, &subjects[index].timetable),
                };
                let dark_s = shown.power[index].dark_spans_s(mission.step_s);
                timeline.lanes.push(Lane { label: satellite.name.clone(), dark_s, ..lane });
            }
        }
        let named = palette.keys.iter().take(if scope == Scope::All { 24 } else { 0 });
        timeline.legend = named.map(|key| key.to_string()).enumerate().collect();
        colors.extend([CONTACT_COLOR, IMAGE_COLOR]);
        let timetable = subjects[satellite].timetable.clone();
        let timeline = Arc::new(timeline);
        Some(Self { shown: shown.clone(), satellite, scope, timeline, activities, timetable, budget, colors })
    }

    /// Those of other satellites keep their numbers, but are not drawn.
    pub fn mark(&mut self, breaches: &[Breach]) {
        let (timeline, satellite) = (Arc::make_mut(&mut self.timeline), self.satellite);
        let span_s = |it: &Breach| {
            [it.steps.start, it.steps.end].map(|step| {
                if it.satellite.is_none_or(|it| it == satellite) { step as f64 * timeline.step_s } else { -1.0 }
            })
        };
        let lane = |task: usize| self.activities.iter().position(|activity| activity.task() == Some(task));
        timeline.breaches = breaches.iter().map(|it| (it.task.and_then(lane), span_s(it).into())).collect();
    }

    /// Draws another plan's runs under those of the lanes of the same names.
    pub fn set_beside(&mut self, other: &Shown) {
        let planned = other.answer.schedule().and_then(|plan| plan.satellites.get(self.satellite));
        let Some(planned) = planned.filter(|_| self.scope == Scope::Satellite) else { return };
        let (mission, timeline) = (&*other.mission, Arc::make_mut(&mut self.timeline));
        let timetable = planned.timetable(mission, self.satellite);
        let share = |run: Run| ((run.start as f64 * mission.step_s, run.end as f64 * mission.step_s), 0.4);
        for (activity, name) in mission.activities(&mission.satellites[self.satellite]) {
            if let Some(lane) = timeline.lanes.iter_mut().find(|lane| lane.label == name) {
                lane.shares = activity.runs(&timetable).into_iter().map(share).collect();
            }
        }
        timeline.faint = "pinned plan, below";
    }

    /// The satellite's, if there are several.
    pub fn name(&self) -> Option<String> {
        let satellites = &self.shown.mission.satellites;
        (satellites.len() > 1).then(|| satellites[self.satellite].name.clone())
    }
}
