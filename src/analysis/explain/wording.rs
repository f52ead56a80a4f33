//! Each rule in words.

use super::rule::{Pair, Rule, SatelliteRule, TaskRule, on};
use crate::mission::ground::Light;
use crate::mission::satellite::{RADIO, SENSOR};
use crate::mission::task::Per;
use crate::mission::values::Limits;
use crate::mission::{Mission, Task};
use crate::support::words;

impl Rule {
    /// Who the rule is about, and what they "must" do under it; `None` for the latter once it is gone.
    pub fn words(self, mission: &Mission) -> (String, Option<String>) {
        match self {
            Self::Task(task, rule) => (task.name(mission), task_demand(mission, task.get(mission), rule)),
            Self::Satellite(index, rule) => {
                let satellite = &mission.satellites[index];
                let (subject, demand) = match (rule, satellite.battery.unwrap_or_default()) {
                    (SatelliteRule::Exclusive(group), _) => (
                        words::list(
                            &satellite.exclusive[group].iter().map(|name| member_words(name)).collect::<Vec<_>>(),
                        ),
                        (!satellite.exclusive[group].is_empty()).then(|| "never run together".into()),
                    ),
                    (SatelliteRule::Bus, _) => {
                        ("the bus".into(), Some(format!("draw {} W", words::number(satellite.bus_w, 2))))
                    }
                    (SatelliteRule::History, _) => (
                        "the tasks".into(),
                        (!satellite.history.is_empty()).then(|| "carry on from their state at the start".into()),
                    ),
                    (SatelliteRule::RadioNeeds, _) => (
                        "a contact".into(),
                        (!satellite.radio.needs.is_empty())
                            .then(|| format!("have {} running", words::list(&satellite.radio.needs))),
                    ),
                    (SatelliteRule::Memory, _) => (
                        "the memory".into(),
                        Some(format!("hold at most {}", words::data(satellite.data.capacity_bits))),
                    ),
                    (SatelliteRule::FinalData, _) => (
                        "the memory".into(),
                        satellite.data.final_bits_max.map(|bits| format!("end with at most {}", words::data(bits))),
                    ),
                    (SatelliteRule::DataRate, _) => (
                        "the satellite".into(),
                        Some(format!("collect {} bit/s all the time", words::number(satellite.data.rate_bps, 0))),
                    ),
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

fn member_words(name: &str) -> String {
    match name {
        RADIO => "contacts".into(),
        SENSOR => "observations".into(),
        _ => name.into(),
    }
}

fn task_demand(mission: &Mission, task: &Task, rule: TaskRule) -> Option<String> {
    let length = |steps: usize| words::duration(steps as f64 * mission.step_s);
    let stretch = |from: usize, to: usize| words::stretch(from as f64 * mission.step_s, to as f64 * mission.step_s);
    let per = match task.starts_per.or(mission.orbit_steps.map(|_| Per::Orbit)) {
        Some(Per::Orbit) => " an orbit",
        Some(Per::Day) => " a day",
        Some(Per::Plan) | None => "",
    };
    let times = |count: usize| if count == 1 { format!("once{per}") } else { format!("{count} times{per}") };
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
        TaskRule::Needs => {
            format!("have {} running", words::list(Some(&task.needs).filter(|needs| !needs.is_empty())?))
        }
        TaskRule::After => format!("follow a run of {}", task.after.as_ref()?.task),
        TaskRule::Attitude => task.attitude.map(|_| "hold its own attitude".to_owned())?,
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
