//! The rules of a mission that a user could loosen, each with a dial from "as written" to "gone".

use crate::mission::ground::Light;
use crate::mission::values::Limits;
use crate::mission::{Mission, Task};
use crate::support::words;

/// Where a task is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TaskRef {
    /// `None` for a shared task.
    pub satellite: Option<usize>,
    /// It is that satellite's own rules for a shared task.
    pub own_rules: bool,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pair {
    Starts,
    Duration,
    Period,
    TotalStarts,
    Concurrent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TaskRule {
    Min(Pair),
    Max(Pair),
    Window,
    Pinned,
    Forbidden,
    Windows,
    Light,
    Sight,
    Region,
    Throughout,
    Synchronous,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SatelliteRule {
    Exclusive(usize),
    Floor,
    FinalMin,
    FinalMax,
    Current,
    // These two are never part of a conflict, but can be part of a fix.
    Bus,
    Initial,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Task(TaskRef, TaskRule),
    Satellite(usize, SatelliteRule),
}

impl TaskRef {
    pub fn all(mission: &Mission) -> Vec<Self> {
        let lists = (0..mission.satellites.len()).flat_map(|index| [(Some(index), false), (Some(index), true)]);
        let firsts = [(None, false)].into_iter().chain(lists).map(|(satellite, own_rules)| Self {
            satellite,
            own_rules,
            index: 0,
        });
        firsts.flat_map(|first| (0..first.siblings(mission).len()).map(move |index| Self { index, ..first })).collect()
    }

    fn siblings(self, mission: &Mission) -> &[Task] {
        match self.satellite.map(|satellite| &mission.satellites[satellite]) {
            Some(satellite) => {
                if self.own_rules {
                    &satellite.own_rules
                } else {
                    &satellite.tasks
                }
            }
            None => &mission.shared_tasks,
        }
    }

    pub fn get(self, mission: &Mission) -> &Task {
        &self.siblings(mission)[self.index]
    }

    pub fn list(self, mission: &mut Mission) -> &mut Vec<Task> {
        match self.satellite.map(|satellite| &mut mission.satellites[satellite]) {
            Some(satellite) => {
                if self.own_rules {
                    &mut satellite.own_rules
                } else {
                    &mut satellite.tasks
                }
            }
            None => &mut mission.shared_tasks,
        }
    }

    pub fn name(self, mission: &Mission) -> String {
        self.get(mission).name.clone() + &self.satellite.map_or(String::new(), |satellite| on(mission, satellite))
    }

    /// Those that it really has.
    pub fn rules(self, mission: &Mission) -> Vec<Rule> {
        use {Pair::*, TaskRule::*};
        let pairs = [Concurrent, TotalStarts, Duration, Starts, Period];
        let all = [Synchronous, Forbidden, Pinned, Window, Windows, Light, Sight, Region, Throughout]
            .into_iter()
            .chain(pairs.into_iter().flat_map(|pair| [Min(pair), Max(pair)]));
        all.map(|rule| Rule::Task(self, rule)).filter(|rule| rule.travel(mission) > 0).collect()
    }
}

/// Names the satellite, if there are several.
pub fn on(mission: &Mission, satellite: usize) -> String {
    if mission.satellites.len() > 1 { format!(" on {}", mission.satellites[satellite].name) } else { String::new() }
}

impl Pair {
    fn of(self, task: &Task) -> Limits {
        [task.starts, task.duration, task.period, task.total_starts, task.concurrent][self as usize]
    }

    fn slot(self, task: &mut Task) -> &mut Limits {
        match self {
            Self::Starts => &mut task.starts,
            Self::Duration => &mut task.duration,
            Self::Period => &mut task.period,
            Self::TotalStarts => &mut task.total_starts,
            Self::Concurrent => &mut task.concurrent,
        }
    }
}

/// Hundredths, rounded so that a dial in whole hundredths gives tidy numbers.
fn hundredths(value: f64) -> usize {
    (value * 100.0 - 1e-9).ceil().max(0.0) as usize
}

impl Rule {
    pub fn of_satellite(mission: &Mission, satellite: usize) -> Vec<Self> {
        use SatelliteRule::*;
        // Later groups first, so that removing one leaves the others' numbers as they were.
        let groups = (0..mission.satellites[satellite].exclusive.len()).rev().map(Exclusive);
        let all = groups.chain([Current, FinalMax, FinalMin, Floor]).map(|rule| Self::Satellite(satellite, rule));
        all.filter(|rule| rule.travel(mission) > 0).collect()
    }

    /// The notches from "as written" to "gone"; 0 if the mission has no such rule.
    pub fn travel(self, mission: &Mission) -> usize {
        let steps = mission.steps;
        match self {
            Self::Task(task, rule) => {
                let task = task.get(mission);
                match rule {
                    TaskRule::Min(pair) => pair
                        .of(task)
                        .span()
                        .min
                        .saturating_sub(usize::from(matches!(pair, Pair::Duration | Pair::Period))),
                    TaskRule::Max(Pair::Concurrent) => {
                        mission.satellites.len().saturating_sub(task.concurrent.span().max)
                    }
                    TaskRule::Max(Pair::TotalStarts) => {
                        (steps * mission.satellites.len()).saturating_sub(task.total_starts.span().max)
                    }
                    TaskRule::Max(pair) => {
                        (steps + usize::from(pair == Pair::Period)).saturating_sub(pair.of(task).span().max)
                    }
                    TaskRule::Window => task
                        .window
                        .span()
                        .min
                        .max(mission.orbit_steps.unwrap_or(steps).saturating_sub(task.window.span().max)),
                    TaskRule::Pinned => usize::from(!task.pinned.is_empty()),
                    TaskRule::Forbidden => usize::from(!task.forbidden.is_empty()),
                    TaskRule::Windows => usize::from(!task.windows.is_empty()),
                    TaskRule::Light => usize::from(task.light.is_some()),
                    TaskRule::Sight => usize::from(!task.in_sight_of.is_empty()),
                    TaskRule::Region => usize::from(task.region.is_some()),
                    TaskRule::Throughout => usize::from(!task.throughout_passes_of.is_empty()),
                    TaskRule::Synchronous => usize::from(task.synchronous),
                }
            }
            Self::Satellite(satellite, rule) => match (rule, &mission.satellites[satellite].battery) {
                (SatelliteRule::Exclusive(_), _) => 1,
                (SatelliteRule::Bus, _) => hundredths(mission.satellites[satellite].bus_w),
                (_, None) => 0,
                (SatelliteRule::Initial, Some(battery)) => hundredths(1.0 - battery.initial_soc),
                (SatelliteRule::Floor, Some(battery)) => hundredths(battery.min_soc),
                (SatelliteRule::FinalMin, Some(battery)) => hundredths(battery.final_soc_min.unwrap_or(0.0)),
                (SatelliteRule::FinalMax, Some(battery)) => hundredths(1.0 - battery.final_soc_max.unwrap_or(1.0)),
                (SatelliteRule::Current, Some(battery)) => {
                    let satellite = &mission.satellites[satellite];
                    let peak_w = satellite.bus_w + mission.tasks_of(satellite).map(|task| task.power_w).sum::<f64>();
                    hundredths(peak_w / battery.voltage_v - battery.max_current_a)
                }
            },
        }
    }

    /// Turns the dial by `notches`, at most its travel.
    pub fn loosen(self, mission: &mut Mission, notches: usize) {
        let gone = notches >= self.travel(mission);
        let lower = |value: f64| hundredths(value).saturating_sub(notches) as f64 / 100.0;
        let raise = |value: f64| (hundredths(value) + notches) as f64 / 100.0;
        match self {
            Self::Task(task, rule) => {
                let task = &mut task.list(mission)[task.index];
                let down = |side: Option<usize>| side.map(|side| side.saturating_sub(notches)).filter(|_| !gone);
                let up = |side: Option<usize>| side.map(|side| side.saturating_add(notches)).filter(|_| !gone);
                match rule {
                    TaskRule::Min(pair) => pair.slot(task).0 = down(pair.of(task).0),
                    TaskRule::Max(pair) => pair.slot(task).1 = up(pair.of(task).1),
                    TaskRule::Window => task.window = Limits(down(task.window.0), up(task.window.1)),
                    TaskRule::Pinned => task.pinned.clear(),
                    TaskRule::Forbidden => task.forbidden.clear(),
                    TaskRule::Windows => task.windows.clear(),
                    TaskRule::Light => task.light = None,
                    TaskRule::Sight => task.in_sight_of.clear(),
                    TaskRule::Region => task.region = None,
                    TaskRule::Throughout => task.throughout_passes_of.clear(),
                    TaskRule::Synchronous => task.synchronous = false,
                }
            }
            Self::Satellite(satellite, rule) => {
                let satellite = &mut mission.satellites[satellite];
                match (rule, &mut satellite.battery) {
                    (SatelliteRule::Exclusive(group), _) => satellite.exclusive[group].clear(),
                    (SatelliteRule::Bus, _) => satellite.bus_w = lower(satellite.bus_w),
                    (_, None) => {}
                    (SatelliteRule::Initial, Some(battery)) => {
                        battery.initial_soc = raise(battery.initial_soc).min(1.0)
                    }
                    (SatelliteRule::Floor, Some(battery)) => battery.min_soc = lower(battery.min_soc),
                    (SatelliteRule::FinalMin, Some(battery)) => {
                        battery.final_soc_min = battery.final_soc_min.map(lower).filter(|_| !gone)
                    }
                    (SatelliteRule::FinalMax, Some(battery)) => {
                        battery.final_soc_max = battery.final_soc_max.map(raise).filter(|_| !gone)
                    }
                    (SatelliteRule::Current, Some(battery)) => battery.max_current_a = raise(battery.max_current_a),
                }
            }
        }
    }

    pub fn removed(rules: &[Self], mission: &Mission) -> Mission {
        let mut loose = mission.clone();
        rules.iter().for_each(|rule| rule.loosen(&mut loose, rule.travel(mission)));
        loose
    }

    /// Who the rule is about, and what they "must" do under it; `None` for the latter once it is gone.
    pub fn words(self, mission: &Mission) -> (String, Option<String>) {
        match self {
            Self::Task(task, rule) => (task.name(mission), task_demand(mission, task.get(mission), rule)),
            Self::Satellite(index, rule) => {
                let satellite = &mission.satellites[index];
                let (subject, demand) = match (rule, satellite.battery.unwrap_or_default()) {
                    (SatelliteRule::Exclusive(group), _) => (
                        words::list(&satellite.exclusive[group]),
                        (!satellite.exclusive[group].is_empty()).then(|| "never run together".into()),
                    ),
                    (SatelliteRule::Bus, _) => {
                        ("the bus".into(), Some(format!("draw {} W", words::number(satellite.bus_w, 2))))
                    }
                    (SatelliteRule::Initial, battery) => {
                        ("the battery".into(), Some(format!("start at {}", words::percent(battery.initial_soc))))
                    }
                    (SatelliteRule::Floor, battery) => {
                        ("the battery".into(), Some(format!("stay above {}", words::percent(battery.min_soc))))
                    }
                    (SatelliteRule::FinalMin, battery) => (
                        "the battery".into(),
                        battery.final_soc_min.map(|soc| format!("end at {} or more", words::percent(soc))),
                    ),
                    (SatelliteRule::FinalMax, battery) => (
                        "the battery".into(),
                        battery.final_soc_max.map(|soc| format!("end at {} or less", words::percent(soc))),
                    ),
                    (SatelliteRule::Current, battery) => (
                        "the battery".into(),
                        Some(format!("give at most {} A", words::number(battery.max_current_a, 2))),
                    ),
                };
                (subject + &on(mission, index), demand)
            }
        }
    }
}

fn task_demand(mission: &Mission, task: &Task, rule: TaskRule) -> Option<String> {
    let length = |steps: usize| words::duration(steps as f64 * mission.step_s);
    let stretch = |from: usize, to: usize| words::stretch(from as f64 * mission.step_s, to as f64 * mission.step_s);
    let times = |count: usize| match (count, mission.orbit_steps) {
        (1, None) => "once".into(),
        (1, Some(_)) => "once an orbit".into(),
        (_, None) => format!("{count} times"),
        (_, Some(_)) => format!("{count} times an orbit"),
    };
    let stretches = |runs: &[crate::planner::problem::steps::Run]| {
        let listed: Vec<String> = runs.iter().map(|run| stretch(run.start, run.end)).collect();
        (!runs.is_empty())
            .then(|| if runs.len() > 3 { format!("in {} set stretches", runs.len()) } else { words::list(&listed) })
    };
    let stations = |names: &[String]| match names.len() {
        0 => None,
        1..=3 => Some(names.join(" or ")),
        count => Some(words::count(count, "station")),
    };
    Some(match rule {
        TaskRule::Min(Pair::Starts) => format!("start at least {}", times(task.starts.0?)),
        TaskRule::Max(Pair::Starts) => format!("start at most {}", times(task.starts.1?)),
        TaskRule::Min(Pair::Duration) => format!("run for at least {}", length(task.duration.0?)),
        TaskRule::Max(Pair::Duration) => format!("run for at most {}", length(task.duration.1?)),
        TaskRule::Min(Pair::Period) => format!("leave {} between starts", length(task.period.0?)),
        TaskRule::Max(Pair::Period) => format!("start every {}", length(task.period.1?)),
        TaskRule::Min(Pair::TotalStarts) => format!("start at least {} in all", times(task.total_starts.0?)),
        TaskRule::Max(Pair::TotalStarts) => format!("start at most {} in all", times(task.total_starts.1?)),
        TaskRule::Min(Pair::Concurrent) => {
            format!("always run on at least {}", words::count(task.concurrent.0?, "satellite"))
        }
        TaskRule::Max(Pair::Concurrent) => {
            format!("run on at most {} at a time", words::count(task.concurrent.1?, "satellite"))
        }
        TaskRule::Window if task.window == Limits::default() => return None,
        TaskRule::Window => {
            format!("run only {}", stretch(task.window.span().min, task.window.span().max.min(mission.steps)))
        }
        TaskRule::Pinned => format!("run {}", stretches(&task.pinned)?),
        TaskRule::Forbidden => format!("stay off {}", stretches(&task.forbidden)?),
        TaskRule::Windows => format!("run only {}", stretches(&task.windows)?),
        TaskRule::Light => {
            format!("run only in {}", if task.light? == Light::Eclipse { "eclipse" } else { "sunlight" })
        }
        TaskRule::Sight => format!("run only in sight of {}", stations(&task.in_sight_of)?),
        TaskRule::Region => task.region.map(|_| "run only over its region".into())?,
        TaskRule::Throughout => format!("run throughout each pass of {}", stations(&task.throughout_passes_of)?),
        TaskRule::Synchronous => task.synchronous.then(|| "run in step on every satellite".into())?,
    })
}
