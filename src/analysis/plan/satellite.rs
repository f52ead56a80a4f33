//! One satellite's part of a plan, by name, and the way back to a schedule.

use serde::{Deserialize, Serialize};

use crate::mission::Mission;
use crate::planner::check::schedule::Flown;
use crate::planner::problem::ground::Visit;
use crate::planner::problem::schedule::{Problem, Satellite, Schedule, Task, Timetable};
use crate::planner::problem::steps::Run;

/// One satellite's part of a plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SatellitePlan {
    /// As in the mission.
    #[serde(default)]
    pub name: String,
    /// The mean in each step, in the attitude that is held.
    #[serde(default)]
    pub supply_w: Vec<f64>,
    /// The state of charge after each step; empty without a battery.
    #[serde(default)]
    pub soc: Vec<f64>,
    /// What all that is planned draws in each step, without the bus.
    #[serde(default)]
    pub load_w: Vec<f64>,
    /// The shared tasks, then its own.
    pub tasks: Vec<TaskPlan>,
    /// In order of time. These three are `None` unless it is the one plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub contacts: Option<Vec<ContactPlan>>,
    /// In order of time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub observations: Option<Vec<ObservationPlan>>,
    /// What the memory holds after each step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data_bits: Option<Vec<f64>>,
}

/// When one task runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TaskPlan {
    /// As in the mission.
    pub name: String,
    /// In order of time.
    pub runs: Vec<Run>,
    /// The mode of each run, if the task has modes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub modes: Option<Vec<String>>,
    /// Whether its last run is cut short by the end of the horizon, and goes on after it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub continues: bool,
}

/// When a satellite sends to a station.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ContactPlan {
    /// As in the mission.
    pub station: String,
    /// Its place among the mission's stations, as names need not be unique.
    #[serde(default)]
    pub station_index: usize,
    /// In steps.
    pub run: Run,
    /// What reaches the station.
    #[serde(default)]
    pub delivered_bits: f64,
}

/// When a satellite observes a target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ObservationPlan {
    /// As in the mission.
    pub target: String,
    /// Its place among the mission's targets, as names need not be unique.
    #[serde(default)]
    pub target_index: usize,
    /// In steps.
    pub run: Run,
    /// The step by which all of it is on the ground, the oldest data going first. `None` if it is still on board.
    #[serde(default)]
    pub delivered_by: Option<usize>,
    /// The steps just before it in which the sensor turns, where that depends on the angle or draws power.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub turn: Option<Run>,
}

impl SatellitePlan {
    pub(crate) fn new(problem: &Problem, satellite: &Satellite, timetable: &Timetable, flown: &Flown) -> Self {
        let mut tasks = Vec::new();
        for (index, (task, runs)) in satellite.tasks.iter().zip(&timetable.runs).enumerate() {
            let mode_names = (0..runs.len()).map(|run| task.modes[timetable.mode(index, run)].name.clone());
            let modes = has_modes(task).then(|| mode_names.collect());
            let longest = |run: &Run| match task.history.running {
                Some(running) if run.start == 0 => running.ends.max,
                _ => task.duration.max,
            };
            let continues = runs.last().is_some_and(|run| run.end == problem.steps && run.len() < longest(run));
            tasks.push(TaskPlan { name: task.name.clone(), runs: runs.clone(), modes, continues });
        }
        let contact = |visit: &Visit| ContactPlan {
            station: problem.ground.stations[visit.site].name.clone(),
            station_index: visit.site,
            run: visit.run,
            delivered_bits: flown.sent_bits.get(visit.run.steps()).map_or(0.0, |sent| sent.iter().sum()),
        };
        let turns = satellite.payload.as_ref().map_or(Vec::new(), |payload| payload.turns(&timetable.observations));
        let observation = |(number, visit): (usize, &Visit)| ObservationPlan {
            turn: turns.get(number).copied(),
            target: problem.ground.targets[visit.site].name.clone(),
            target_index: visit.site,
            run: visit.run,
            delivered_by: delivered_by(flown, visit.run.end),
        };
        let is_one_plan = satellite.payload.is_some();
        Self {
            name: satellite.name.clone(),
            supply_w: flown.supply_w.clone(),
            soc: flown.soc.clone(),
            load_w: flown.load_w.iter().map(|load_w| (load_w * 1e9).round() / 1e9).collect(),
            tasks,
            contacts: is_one_plan.then(|| timetable.contacts.iter().map(contact).collect()),
            observations: is_one_plan.then(|| timetable.observations.iter().enumerate().map(observation).collect()),
            data_bits: is_one_plan.then(|| flown.data_bits.clone()),
        }
    }

    pub(crate) fn is_one_plan(&self) -> bool {
        self.contacts.is_some() || self.observations.is_some()
    }

    /// In the order of `mission`, whose plan it must be.
    pub(crate) fn timetable(&self, mission: &Mission, index: usize) -> Timetable {
        let mut timetable = Timetable::default();
        for (task, planned) in mission.tasks_of(&mission.satellites[index]).zip(&self.tasks) {
            let mode = |run: usize| task.modes.iter().position(|mode| Some(&mode.name) == planned.mode(run));
            timetable.modes.push((0..planned.runs.len()).map(|run| mode(run).unwrap_or(0)).collect());
            timetable.runs.push(planned.runs.clone());
        }
        timetable.contacts.extend(self.contacts().iter().map(|it| Visit { site: it.station_index, run: it.run }));
        timetable
            .observations
            .extend(self.observations().iter().map(|it| Visit { site: it.target_index, run: it.run }));
        timetable
    }

    pub(crate) fn contacts(&self) -> &[ContactPlan] {
        self.contacts.as_deref().unwrap_or_default()
    }

    pub(crate) fn observations(&self) -> &[ObservationPlan] {
        self.observations.as_deref().unwrap_or_default()
    }
}

impl TaskPlan {
    /// Of the run with this number, if the task has modes.
    pub(crate) fn mode(&self, run: usize) -> Option<&String> {
        self.modes.as_ref()?.get(run)
    }
}

fn has_modes(task: &Task) -> bool {
    !task.modes[0].name.is_empty()
}

/// The step by which all that was on board at step `end` has been sent.
fn delivered_by(flown: &Flown, end: usize) -> Option<usize> {
    let mut waiting_bits = *flown.data_bits.get(end.checked_sub(1)?)?;
    let mut step = end;
    // Less than a bit is round-off.
    while waiting_bits >= 1.0 {
        waiting_bits -= flown.sent_bits.get(step)?;
        step += 1;
    }
    Some(step)
}

/// The plan in the problem's order, and a fault for each name that is missing, unknown or repeated.
pub(crate) fn schedule_of(problem: &Problem, satellites: &[SatellitePlan]) -> (Schedule, Vec<String>) {
    let (mut schedule, mut faults) = (Schedule::new(), Vec::new());
    for (index, satellite) in problem.satellites.iter().enumerate() {
        let given = satellites.get(index);
        let mut timetable = task_runs(satellite, given.map_or(&[], |given| &given.tasks), &mut faults);
        if let Some(given) = given.filter(|_| satellite.payload.is_some()) {
            let stations: Vec<&str> = problem.ground.stations.iter().map(|station| station.name.as_str()).collect();
            let targets: Vec<&str> = problem.ground.targets.iter().map(|target| target.name.as_str()).collect();
            for contact in given.contacts() {
                let site = site_named(&stations, &contact.station, contact.station_index, &mut faults);
                timetable.contacts.extend(site.map(|site| Visit { site, run: contact.run }));
            }
            for observation in given.observations() {
                let site = site_named(&targets, &observation.target, observation.target_index, &mut faults);
                timetable.observations.extend(site.map(|site| Visit { site, run: observation.run }));
            }
        }
        schedule.push(timetable);
    }
    (schedule, faults)
}

fn site_named(names: &[&str], name: &str, likely: usize, faults: &mut Vec<String>) -> Option<usize> {
    let site = if names.get(likely) == Some(&name) { Some(likely) } else { names.iter().position(|it| *it == name) };
    faults.extend(site.is_none().then(|| format!("{name}: is in the plan but not in the mission")));
    site
}

fn task_runs(satellite: &Satellite, given: &[TaskPlan], faults: &mut Vec<String>) -> Timetable {
    let unknown = given.iter().filter(|planned| !satellite.tasks.iter().any(|task| task.name == planned.name));
    faults.extend(unknown.map(|planned| format!("{}: is in the plan but not in the mission", planned.name)));
    let mut timetable = Timetable::default();
    for task in &satellite.tasks {
        let named: Vec<&TaskPlan> = given.iter().filter(|planned| planned.name == task.name).collect();
        if named.len() != 1 {
            faults.push(format!("{}: is in the plan {} times, but must be once", task.name, named.len()));
        }
        let runs = named.first().map_or(Vec::new(), |planned| planned.runs.clone());
        let names = named.iter().take(1).filter_map(|planned| planned.modes.as_ref()).flatten();
        let modes: Vec<usize> = names.map_while(|name| task.modes.iter().position(|mode| mode.name == *name)).collect();
        if has_modes(task) && modes.len() != runs.len() {
            faults.push(format!("{}: needs the name of one of its modes for each run", task.name));
        }
        timetable.runs.push(runs);
        timetable.modes.push(modes);
    }
    timetable
}
