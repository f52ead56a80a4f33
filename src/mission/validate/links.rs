//! What names another part of the mission: `needs`, `after`, `history` and `access`; and the radio and the sensor.

use super::parts::validate_commands;
use super::place::Place;
use crate::mission::limits::{self, Range};
use crate::mission::task::Per;
use crate::mission::{Mission, Satellite, Task};
use crate::support::words;

impl Mission {
    pub(super) fn validate_links(&self, satellite: &Satellite, place: &mut Place) {
        let tasks: Vec<&Task> = self.tasks_of(satellite).take(limits::MAX_TASKS).collect();
        for task in &tasks {
            let mut place = Place { path: self.path_of(satellite, task, &place.path), faults: place.faults };
            validate_needs(&task.needs, &tasks, &mut place);
            validate_after(task, &tasks, &mut place);
            if task.starts_per == Some(Per::Orbit) && satellite.orbit.is_none() && self.orbit_steps.is_none() {
                place.fault(
                    "starts_per",
                    "is orbit, but the satellite has no orbit. Give one, or count starts per day or per plan",
                );
            }
        }
        validate_needs(&satellite.radio.needs, &tasks, &mut place.at("radio"));
        validate_needs(&satellite.sensor.needs, &tasks, &mut place.at("sensor"));
        validate_commands(&satellite.radio.commands, &mut place.at("radio.commands"));
        validate_commands(&satellite.sensor.commands, &mut place.at("sensor.commands"));
        validate_sensor(satellite, &mut place.at("sensor"));
        place.number("data.final_bits_max", satellite.data.final_bits_max, limits::BITS);
        validate_history(satellite, &tasks, place);
        self.validate_access(satellite, place);
    }

    /// Where one of a satellite's tasks is written.
    fn path_of(&self, satellite: &Satellite, task: &Task, satellite_path: &str) -> String {
        let place = |list: &[Task]| list.iter().position(|other| std::ptr::eq(other, task));
        match (place(&satellite.tasks), place(&satellite.own_rules)) {
            (Some(index), _) => format!("{satellite_path}.tasks[{index}]"),
            (_, Some(index)) => format!("{satellite_path}.own_rules[{index}]"),
            _ => format!("shared_tasks[{}]", place(&self.shared_tasks).unwrap_or(0)),
        }
    }

    fn validate_access(&self, satellite: &Satellite, place: &mut Place) {
        let Some(access) = &satellite.access else { return };
        place.count("access", access.values().map(Vec::len).sum(), limits::MAX_ACCESS_WINDOWS);
        let stations = self.stations.iter().map(|station| &station.name);
        let sites: std::collections::BTreeSet<&String> =
            stations.chain(self.imaging.targets.iter().map(|it| &it.name)).collect();
        let times = Range { min: -limits::TIME_S.max, ..limits::TIME_S };
        for (name, spans_s) in access {
            if !sites.contains(name) {
                place.fault("access", format!("no station or target is named \"{name}\". Add it, or correct the name"));
            } else if spans_s.iter().any(|&(from_s, to_s)| from_s > to_s || !times.holds(from_s) || !times.holds(to_s))
            {
                place.fault(
                    "access",
                    format!(
                        "each window of \"{name}\" must be [rise, set], in seconds after the start, with the rise first"
                    ),
                );
            }
        }
    }
}

fn validate_sensor(satellite: &Satellite, place: &mut Place) {
    let sensor = &satellite.sensor;
    place.name("kind", sensor.kind.as_deref().unwrap_or_default());
    place.number("turn_s", sensor.turn_s, limits::TIME_S);
    place.number("ready_s", sensor.ready_s, limits::TIME_S);
    place.number("power_w", sensor.power_w, limits::POWER_W);
    place.number("slew_w", sensor.slew_w, limits::POWER_W);
    let angles = [
        ("max_off_nadir_deg", sensor.max_off_nadir_deg, limits::OFF_NADIR_DEG),
        ("slew_deg_s", sensor.slew_deg_s, limits::SLEW),
        ("slew_deg_s2", sensor.slew_deg_s2, limits::SLEW),
    ];
    for (key, value, range) in angles {
        place.number(key, value, range);
        if value.is_some() && satellite.orbit.is_none() {
            place.fault(key, "needs an orbit, to know where the sensor points. Give one, or leave this out");
        }
    }
}

fn no_such_task(name: &str, tasks: &[&Task]) -> String {
    let names: Vec<String> = tasks.iter().map(|task| task.name.clone()).collect();
    format!("no task is named \"{name}\". Add it, or use one of {}", words::some(&names))
}

fn validate_needs(needs: &[String], tasks: &[&Task], place: &mut Place) {
    place.count("needs", needs.len(), limits::MAX_TASKS);
    if let Some(name) = needs.iter().find(|name| tasks.iter().all(|task| task.name != **name)) {
        place.fault("needs", no_such_task(name, tasks));
    }
}

fn validate_after(task: &Task, tasks: &[&Task], place: &mut Place) {
    let mut chain = vec![task];
    while let Some(after) = &chain[chain.len() - 1].after {
        let Some(leader) = tasks.iter().find(|other| other.name == after.task) else {
            if chain.len() == 1 {
                place.fault("after.task", no_such_task(&after.task, tasks));
            }
            return;
        };
        if leader.name == task.name {
            let names: Vec<&str> = chain.iter().chain([leader]).map(|task| task.name.as_str()).collect();
            return place.fault(
                "after.task",
                format!("{}, so none of them could ever start. Remove one of these rules", names.join(" follows ")),
            );
        } else if chain.len() > tasks.len() {
            return;
        }
        chain.push(leader);
    }
}

fn validate_history(satellite: &Satellite, tasks: &[&Task], place: &mut Place) {
    for (name, history) in &satellite.history {
        let Some(task) = tasks.iter().find(|task| task.name == *name) else {
            place.fault("history", no_such_task(name, tasks));
            continue;
        };
        let mut place = place.at(format_args!("history.{name}"));
        place.number("started_ago_s", history.started_ago_s, limits::TIME_S);
        place.number("ended_ago_s", history.ended_ago_s, limits::TIME_S);
        if history.running && history.started_ago_s.is_none() {
            place.fault("started_ago_s", "is needed for a run in progress. Give how long it has been running");
        }
        let is_mode = |mode: &String| task.modes.iter().any(|known| known.name == *mode);
        if history.running && !task.modes.is_empty() && !history.mode.as_ref().is_some_and(is_mode) {
            let names: Vec<String> = task.modes.iter().map(|mode| mode.name.clone()).collect();
            place.fault("mode", format!("must name the mode of the run in progress: one of {}", words::list(&names)));
        }
    }
}
