//! Takes the name of a deleted task, load, mode, station or target out of the rules that held it, and says so.

use std::collections::BTreeMap;

use super::names::mode_names;
use super::satellite::{RADIO, SENSOR};
use super::{Mission, Satellite, Task};
use crate::support::words;

/// Keeps the names that are present, and returns the others as a list in words.
fn keep(names: &mut Vec<String>, is_present: &dyn Fn(&String) -> bool) -> Option<String> {
    let gone: Vec<String> = names.extract_if(.., |name| !is_present(name)).collect();
    (!gone.is_empty()).then(|| words::list(&gone))
}

/// As [`keep`], for what is stored by name.
fn keep_entries<T>(entries: &mut BTreeMap<String, T>, is_present: &dyn Fn(&String) -> bool) -> Option<String> {
    let gone = keep(&mut entries.keys().cloned().collect(), is_present);
    entries.retain(|name, _| is_present(name));
    gone
}

fn untie(owner: &str, ties: &mut Vec<String>, stations: &[String]) -> Option<String> {
    let gone = keep(ties, &|name| stations.contains(name))?;
    Some(match ties.is_empty() {
        true => format!("{owner} was tied to the passes of {gone}, and is now tied to none."),
        false => format!("{owner} no longer follows the passes of {gone}."),
    })
}

impl Mission {
    /// Returns a sentence for each rule that has changed.
    pub(crate) fn forget_missing_names(&mut self) -> Vec<String> {
        let stations: Vec<String> = self.station_names().into_iter().cloned().collect();
        let targets: Vec<String> = self.target_names().into_iter().cloned().collect();
        let mut said = Vec::new();
        for task in self.every_task() {
            said.extend(untie(&task.name, &mut task.in_sight_of, &stations));
            said.extend(untie(&task.name, &mut task.throughout_passes_of, &stations));
        }
        for index in 0..self.satellites.len() {
            let present: Vec<Task> = self.tasks_of(&self.satellites[index]).cloned().collect();
            let satellite = &mut self.satellites[index];
            forget_tasks(satellite, &mut self.shared_tasks, &present, &mut said);
            forget_modes(satellite, &present, &mut said);
            forget_loads(satellite, &stations, &mut said);
            forget_places(satellite, &stations, &targets, &mut said);
        }
        // Satellites that are alike say the same.
        let mut once = Vec::new();
        for sentence in said {
            once.extend((!once.contains(&sentence)).then_some(sentence));
        }
        once
    }
}

fn undrawn(gone: String) -> String {
    format!("What was drawn by hand for {gone} is gone.")
}

fn forget_places(satellite: &mut Satellite, stations: &[String], targets: &[String], said: &mut Vec<String>) {
    said.extend(keep_entries(&mut satellite.drawn_contacts, &|name| stations.contains(name)).map(undrawn));
    said.extend(keep_entries(&mut satellite.drawn_observations, &|name| targets.contains(name)).map(undrawn));
    if let Some(access) = &mut satellite.access {
        let gone = keep_entries(access, &|name| stations.contains(name) || targets.contains(name));
        said.extend(gone.map(|gone| format!("The passes that were given for {gone} are gone.")));
    }
}

fn forget_loads(satellite: &mut Satellite, stations: &[String], said: &mut Vec<String>) {
    let Satellite { loads, operating_modes, planned_mode, .. } = satellite;
    said.extend(loads.iter_mut().filter_map(|load| untie(&load.name, &mut load.in_sight_of, stations)));
    if let Some(gone) = planned_mode.take_if(|name| operating_modes.iter().all(|mode| mode.name != *name)) {
        let now = operating_modes.first().map_or("each load's own duty", |mode| &mode.name);
        said.push(format!("{gone} was the planned mode. Plans now use {now}."));
    }
    for mode in operating_modes {
        let gone = keep_entries(&mut mode.duties, &|name| loads.iter().any(|load| load.name == *name));
        said.extend(gone.map(|gone| format!("{} no longer has a duty for {gone}.", mode.name)));
    }
}

fn forget_tasks(satellite: &mut Satellite, shared: &mut [Task], present: &[Task], said: &mut Vec<String>) {
    let is_task = &|name: &String| present.iter().any(|task| task.name == *name);
    let is_member =
        &|name: &String| [RADIO, SENSOR].contains(&&name[..]) || present.iter().any(|task| task.answers_to(name));
    said.extend(keep_entries(&mut satellite.drawn, is_task).map(undrawn));
    said.extend(keep_entries(&mut satellite.drawn_modes, is_task).map(undrawn));
    let history = keep_entries(&mut satellite.history, is_task);
    said.extend(history.map(|gone| format!("The starting state no longer holds {gone}.")));
    for (owner, needs) in [("The radio", &mut satellite.radio.needs), ("The camera", &mut satellite.sensor.needs)] {
        said.extend(keep(needs, is_task).map(|gone| format!("{owner} no longer needs {gone}.")));
    }
    for own in satellite.own_rules.extract_if(.., |own| shared.iter().all(|task| task.name != own.name)) {
        said.push(format!("{} no longer has its own rules for {}.", satellite.name, own.name));
    }
    for group in &mut satellite.exclusive {
        said.extend(keep(group, is_member).map(|gone| format!("{gone} has left the tasks that may not run together.")));
    }
    satellite.exclusive.retain(|group| !group.is_empty());
    for task in satellite.tasks.iter_mut().chain(&mut satellite.own_rules).chain(shared) {
        said.extend(keep(&mut task.needs, is_task).map(|gone| format!("{} no longer needs {gone}.", task.name)));
        let after = task.after.take_if(|after| !is_task(&after.task));
        said.extend(after.map(|after| format!("{} no longer waits for {}.", task.name, after.task)));
    }
}

fn forget_modes(satellite: &mut Satellite, present: &[Task], said: &mut Vec<String>) {
    for task in present {
        let modes = mode_names(task);
        if let Some(drawn) = satellite.drawn_modes.get_mut(&task.name) {
            said.extend(keep_entries(drawn, &|name| modes.contains(&name)).map(undrawn));
        }
        // A run in progress must be in some mode.
        if let Some(history) = satellite.history.get_mut(&task.name).filter(|history| history.running) {
            if let Some(gone) = history.mode.take_if(|name| !modes.contains(&&*name)) {
                said.push(format!("{} no longer starts the plan in {gone}.", task.name));
            }
            history.mode = history.mode.take().or(modes.first().map(|&name| name.clone()));
        }
    }
    satellite.drawn_modes.retain(|_, modes| !modes.is_empty());
}
