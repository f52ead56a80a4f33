//! Keeps the rules that name a task, load, mode, station or target true when it is renamed.

use std::collections::BTreeMap;

use super::{Mission, Satellite, Task};

/// A name that is gone, and the one that took its place in the list.
struct Rename {
    was: String,
    now: String,
}

impl Rename {
    /// A list that grew or shrank has had an entry added or deleted, and none renamed.
    fn between(before: &[&String], after: &[&String]) -> Vec<Self> {
        let pairs = before.iter().zip(after).filter(|_| before.len() == after.len());
        let changed = pairs.filter(|(was, now)| was != now && !after.contains(was));
        changed.map(|(&was, &now)| Self { was: was.clone(), now: now.clone() }).collect()
    }

    fn apply<'a>(&self, names: impl IntoIterator<Item = &'a mut String>) {
        for name in names.into_iter().filter(|name| **name == self.was) {
            name.clone_from(&self.now);
        }
    }

    fn rekey<T>(&self, entries: &mut BTreeMap<String, T>) {
        if let Some(entry) = entries.remove(&self.was) {
            entries.entry(self.now.clone()).or_insert(entry);
        }
    }
}

fn task_names<'a>(tasks: impl IntoIterator<Item = &'a Task>) -> Vec<&'a String> {
    tasks.into_iter().map(|task| &task.name).collect()
}

pub(super) fn mode_names(task: &Task) -> Vec<&String> {
    task.modes.iter().map(|mode| &mode.name).collect()
}

impl Mission {
    pub(super) fn station_names(&self) -> Vec<&String> {
        self.stations.iter().map(|station| &station.name).collect()
    }

    pub(super) fn target_names(&self) -> Vec<&String> {
        self.imaging.targets.iter().map(|target| &target.name).collect()
    }

    /// `before` is the mission before the edit that may have renamed something.
    pub(crate) fn follow_renames(&mut self, before: &Mission) {
        for rename in Rename::between(&before.station_names(), &self.station_names()) {
            for task in self.every_task() {
                rename.apply(task.in_sight_of.iter_mut().chain(&mut task.throughout_passes_of));
            }
            for satellite in &mut self.satellites {
                rename.rekey(&mut satellite.drawn_contacts);
                rename.apply(satellite.loads.iter_mut().flat_map(|load| &mut load.in_sight_of));
                satellite.access.iter_mut().for_each(|access| rename.rekey(access));
            }
        }
        for rename in Rename::between(&before.target_names(), &self.target_names()) {
            for satellite in &mut self.satellites {
                rename.rekey(&mut satellite.drawn_observations);
                satellite.access.iter_mut().for_each(|access| rename.rekey(access));
            }
        }
        for rename in Rename::between(&task_names(&before.shared_tasks), &task_names(&self.shared_tasks)) {
            let own_rules = self.satellites.iter_mut().flat_map(|satellite| &mut satellite.own_rules);
            rename.apply(own_rules.map(|own| &mut own.name));
        }
        for (index, old) in before.satellites.iter().enumerate().take(self.satellites.len()) {
            follow_loads(&mut self.satellites[index], old);
            let was: Vec<&Task> = before.tasks_of(old).collect();
            let now: Vec<Task> = self.tasks_of(&self.satellites[index]).cloned().collect();
            if was.len() == now.len() {
                follow_tasks(&mut self.satellites[index], &mut self.shared_tasks, &was, &now);
            }
        }
    }
}

fn follow_loads(satellite: &mut Satellite, old: &Satellite) {
    let load_names: fn(&Satellite) -> Vec<&String> = |it| it.loads.iter().map(|load| &load.name).collect();
    for rename in Rename::between(&load_names(old), &load_names(satellite)) {
        satellite.operating_modes.iter_mut().for_each(|mode| rename.rekey(&mut mode.duties));
    }
    let mode_names: fn(&Satellite) -> Vec<&String> = |it| it.operating_modes.iter().map(|mode| &mode.name).collect();
    for rename in Rename::between(&mode_names(old), &mode_names(satellite)) {
        rename.apply(&mut satellite.planned_mode);
    }
}

/// `was` and `now` are the satellite's tasks, in the same order.
fn follow_tasks(satellite: &mut Satellite, shared: &mut [Task], was: &[&Task], now: &[Task]) {
    for rename in Rename::between(&task_names(was.iter().copied()), &task_names(now)) {
        for task in satellite.tasks.iter_mut().chain(&mut satellite.own_rules).chain(&mut *shared) {
            rename.apply(task.needs.iter_mut().chain(task.after.as_mut().map(|after| &mut after.task)));
        }
        rename.apply(satellite.radio.needs.iter_mut().chain(&mut satellite.sensor.needs));
        rename.rekey(&mut satellite.history);
        rename.rekey(&mut satellite.drawn);
        rename.rekey(&mut satellite.drawn_modes);
    }
    for (old, task) in was.iter().zip(now) {
        for rename in Rename::between(&mode_names(old), &mode_names(task)) {
            rename.apply(satellite.history.get_mut(&task.name).and_then(|history| history.mode.as_mut()));
            satellite.drawn_modes.get_mut(&task.name).into_iter().for_each(|modes| rename.rekey(modes));
        }
    }
    for name in satellite.exclusive.iter_mut().flatten().filter(|name| !now.iter().any(|task| task.answers_to(name))) {
        if let Some((old, new)) = was.iter().zip(now).find(|(old, _)| old.answers_to(name)) {
            *name = if old.name == *name { new.name.clone() } else { new.subsystem.clone() };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mission::satellite::History;
    use crate::planner::problem::steps::Run;

    /// The default mission, with every kind of name used somewhere.
    fn entangled() -> Mission {
        let mut mission = Mission::preset("observer").unwrap();
        let (satellite, runs) = (&mut mission.satellites[0], || vec![Run::new(3, 20)]);
        let running =
            History { started_ago_s: Some(60.0), running: true, mode: Some("Burst".into()), ended_ago_s: None };
        satellite.history.insert("Science".into(), running);
        satellite.tasks[1].needs.push("Fine pointing".into());
        satellite.access = Some([("Delft".into(), vec![(0.0, 60.0)]), ("Etna".into(), vec![(0.0, 90.0)])].into());
        satellite.drawn_modes.insert("Science".into(), [("Burst".into(), runs())].into());
        satellite.drawn_contacts.insert("Delft".into(), runs());
        satellite.drawn_observations.insert("Etna".into(), runs());
        mission
    }

    #[test]
    fn a_rename_is_followed_everywhere() {
        type Lens = fn(&mut Mission) -> &mut String;
        let names: [Lens; 5] = [
            |it| &mut it.satellites[0].tasks[0].name,
            |it| &mut it.satellites[0].tasks[1].name,
            |it| &mut it.satellites[0].tasks[1].modes[1].name,
            |it| &mut it.stations[0].name,
            |it| &mut it.imaging.targets[0].name,
        ];
        for name in names {
            let (before, mut after) = (entangled(), entangled());
            let was = std::mem::replace(name(&mut after), "Renamed".into());
            after.follow_renames(&before);
            let expected = before.to_json().replace(&format!("\"{was}\""), "\"Renamed\"");
            assert_eq!(Mission::from_json(&expected), Ok(after), "{was}");
        }
    }

    #[test]
    fn a_deletion_leaves_a_valid_mission() {
        let deletions: [fn(&mut Mission); 5] = [
            |it| drop(it.satellites[0].tasks.remove(0)),
            |it| drop(it.satellites[0].tasks.remove(1)),
            |it| it.satellites[0].tasks[1].remove_mode(1),
            |it| drop(it.stations.remove(0)),
            |it| drop(it.imaging.targets.remove(0)),
        ];
        for delete in deletions {
            let mut mission = entangled();
            delete(&mut mission);
            assert!(mission.validate().is_err());
            assert!(!mission.forget_missing_names().is_empty());
            assert_eq!(mission.validate(), Ok(()));
        }
    }
}
