//! What a class adds to a mission: a student's own plan, and a lecturer's text and locks.

use serde::{Deserialize, Serialize};

use super::setting::is_within;
use super::{Mission, is_default};
use crate::planner::problem::schedule::Schedule;
use crate::planner::problem::steps::Run;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "an exercise, as a JSON object")]
pub struct Exercise {
    pub text: String,
    /// Names from [`LOCKS`].
    #[serde(skip_serializing_if = "is_default")]
    pub locked: Vec<String>,
}

/// What can be locked, and the kinds of setting that each covers.
pub const LOCKS: [(&str, &[&str]); 15] = [
    ("tasks", &["tasks", "shared_tasks", "own_rules", "exclusive", "redundancy_weight"]),
    ("battery", &["battery", "model"]),
    ("capacity", &["battery.capacity_ah", "battery.voltage_v"]),
    ("charge limits", &["battery.initial_soc", "battery.min_soc", "battery.final_soc_min", "battery.final_soc_max"]),
    ("losses", &["battery.charge_efficiency", "battery.discharge_efficiency", "battery.max_current_a", "model"]),
    ("wear", &["battery.wear_penalty"]),
    ("orbit", &["orbit"]),
    ("attitude", &["attitude"]),
    ("panels", &["body", "solar", "sunlit_w", "supply_w"]),
    ("bus", &["bus_w"]),
    ("time", &["start", "steps", "step_s", "orbit_steps"]),
    ("constellation", &["constellation"]),
    ("stations", &["stations"]),
    ("data", &["data"]),
    ("targets", &["imaging.targets"]),
];

impl Exercise {
    fn locks(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let chosen = LOCKS.into_iter().filter(|lock| self.locked.iter().any(|name| name == lock.0));
        chosen.flat_map(|(name, kinds)| kinds.iter().map(move |&kind| (name, kind)))
    }

    pub fn is_locked(&self, kind: &str) -> bool {
        self.locks().any(|(_, outer)| is_within(kind, outer))
    }
}

impl Mission {
    /// The first of its locks that a change to `other` would break.
    pub(crate) fn broken_lock(&self, other: &Self) -> Option<&'static str> {
        let changes = if self.exercise.locked.is_empty() { Vec::new() } else { self.changes(other) };
        let breaks = |locked: &str| changes.iter().any(|kind| is_within(kind, locked) || is_within(locked, kind));
        self.exercise.locks().find(|lock| breaks(lock.1)).map(|lock| lock.0)
    }

    /// The runs drawn by hand, as far as they are within the horizon.
    pub(crate) fn drawn(&self) -> Schedule {
        let within = |runs: &Vec<Run>| {
            runs.iter().map(|run| run.within(Run::new(0, self.steps))).filter(|run| run.len() > 0).collect()
        };
        let of = |it: &super::Satellite| {
            self.tasks_of(it).map(|task| it.drawn.get(&task.name).map_or(Vec::new(), within)).collect()
        };
        self.satellites.iter().map(of).collect()
    }

    /// Runs that touch become one.
    pub(crate) fn draw(&mut self, satellite: usize, task: &str, runs: &[Run]) {
        let Some(drawn) = self.satellites.get_mut(satellite).map(|satellite| &mut satellite.drawn) else { return };
        match Run::joined(runs) {
            runs if runs.is_empty() => drawn.remove(task),
            runs => drawn.insert(task.into(), runs),
        };
    }

    /// The mission whose plans all hold the drawn runs.
    pub(crate) fn keeping_drawn(&self) -> Self {
        let mut keeping = self.bare();
        for (index, (satellite, drawn)) in self.satellites.iter().zip(self.drawn()).enumerate() {
            for (task, runs) in self.tasks_of(satellite).zip(drawn).filter(|(_, runs)| !runs.is_empty()) {
                keeping.task_on(index, &task.name).into_iter().for_each(|task| task.pinned.extend(&runs));
            }
        }
        keeping
    }
}
