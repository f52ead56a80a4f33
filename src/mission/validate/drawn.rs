//! A plan made by hand.

use super::place::Place;
use crate::mission::satellite::NamedRuns;
use crate::mission::{Mission, Satellite};

impl Mission {
    pub(super) fn validate_drawn(&self, satellite: &Satellite, place: &mut Place) {
        let task_named = |name: &str| self.tasks_of(satellite).find(|task| task.name == name);
        let mut check = |key: &str, drawn: &NamedRuns, kind: &str, exists: &dyn Fn(&str) -> bool| {
            for (name, runs) in drawn {
                if !exists(name) {
                    place.fault(key, format!("no {kind} is named \"{name}\". Correct or remove it"));
                } else if runs.len() > self.steps
                    || runs.iter().any(|run| run.start >= run.end || run.end > u32::MAX as usize)
                {
                    let rule = "must end after it starts, and there may be one for each step";
                    place.fault(key, format!("each run of \"{name}\" {rule}"));
                }
            }
        };
        check("drawn", &satellite.drawn, "task", &|name| task_named(name).is_some());
        for (task, drawn) in &satellite.drawn_modes {
            let modes = task_named(task).map_or(&[][..], |task| &task.modes);
            let is_mode = |name: &str| modes.iter().any(|mode| mode.name == name);
            check("drawn_modes", drawn, &format!("mode of \"{task}\""), &is_mode);
        }
        let is_station = |name: &str| self.stations.iter().any(|station| station.name == name);
        check("drawn_contacts", &satellite.drawn_contacts, "station", &is_station);
        let is_target = |name: &str| self.imaging.targets.iter().any(|target| target.name == name);
        check("drawn_observations", &satellite.drawn_observations, "target", &is_target);
    }
}
