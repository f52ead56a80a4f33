//! The plan that a student draws, and the locks that they work under.

use super::Mission;
use super::setting::is_within;
use crate::planner::problem::schedule::Schedule;
use crate::planner::problem::schedule::Timetable;
use crate::planner::problem::steps::Run;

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
        let of = |it: &crate::mission::Satellite| {
            Timetable::of_runs(
                self.tasks_of(it).map(|task| it.drawn.get(&task.name).map_or(Vec::new(), within)).collect(),
            )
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
            for (task, runs) in self.tasks_of(satellite).zip(drawn.runs).filter(|(_, runs)| !runs.is_empty()) {
                keeping.task_on(index, &task.name).into_iter().for_each(|task| task.pinned.extend(&runs));
            }
        }
        keeping
    }
}
