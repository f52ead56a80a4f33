//! The plan that a student draws, and the locks that they work under.

use super::activity::{add_visit, set_mode_runs};
use super::satellite::NamedRuns;
use super::{Mission, Purpose, Satellite};
use crate::planner::problem::ground::Visit;
use crate::planner::problem::schedule::Schedule;
use crate::planner::problem::schedule::Timetable;
use crate::planner::problem::steps::Run;

impl Mission {
    /// The first of its locks that a change to `other` would break.
    pub(crate) fn broken_lock(&self, other: &Self) -> Option<&'static str> {
        if self.exercise.locked.is_empty() && self.exercise.varied.is_empty() {
            return None;
        }
        self.differences(other).iter().find_map(|difference| difference.lock(&self.exercise))
    }

    pub(crate) fn has_drawn(&self) -> bool {
        let is_empty =
            |it: &Timetable| it.runs.iter().all(Vec::is_empty) && it.contacts.is_empty() && it.observations.is_empty();
        !self.drawn().iter().all(is_empty)
    }

    /// The plan drawn by hand, as far as it is within the horizon.
    pub(crate) fn drawn(&self) -> Schedule {
        self.satellites.iter().map(|satellite| self.drawn_on(satellite)).collect()
    }

    fn drawn_on(&self, satellite: &Satellite) -> Timetable {
        let within = |runs: Option<&Vec<Run>>| -> Vec<Run> {
            let cut = runs.into_iter().flatten().map(|run| run.within(Run::new(0, self.steps)));
            cut.filter(|run| run.len() > 0).collect()
        };
        let mut timetable = Timetable::default();
        for (index, task) in self.tasks_of(satellite).enumerate() {
            // Runs drawn before the task had modes are in its first.
            let runs = within(satellite.drawn.get(&task.name));
            timetable.modes.push(vec![0; runs.len()]);
            timetable.runs.push(runs);
            for (mode, way) in task.modes.iter().enumerate() {
                if let Some(runs) = satellite.drawn_modes.get(&task.name).and_then(|modes| modes.get(&way.name)) {
                    set_mode_runs(&mut timetable, index, mode, &within(Some(runs)));
                }
            }
        }
        let visits = |drawn: &NamedRuns, site_named: &dyn Fn(&str) -> Option<usize>| {
            let mut visits = Vec::new();
            for (name, runs) in drawn {
                let Some(site) = site_named(name) else { continue };
                within(Some(runs)).into_iter().for_each(|run| add_visit(&mut visits, site, run));
            }
            visits
        };
        if self.purpose == Purpose::All {
            let (stations, targets) = (&self.stations, &self.imaging.targets);
            timetable.contacts =
                visits(&satellite.drawn_contacts, &|name| stations.iter().position(|it| it.name == name));
            timetable.observations =
                visits(&satellite.drawn_observations, &|name| targets.iter().position(|it| it.name == name));
        }
        timetable
    }

    /// Makes this the satellite's plan by hand.
    pub(crate) fn draw(&mut self, index: usize, timetable: &Timetable) {
        let Some(mut satellite) = self.satellites.get(index).cloned() else { return };
        satellite.drawn.clear();
        satellite.drawn_modes.clear();
        for ((number, task), runs) in self.tasks_of(&self.satellites[index]).enumerate().zip(&timetable.runs) {
            for (place, &run) in runs.iter().enumerate() {
                let list = match task.modes.get(timetable.mode(number, place)) {
                    Some(mode) => satellite.drawn_modes.entry(task.name.clone()).or_default().entry(mode.name.clone()),
                    None => satellite.drawn.entry(task.name.clone()),
                };
                list.or_default().push(run);
            }
        }
        let named = |visits: &[Visit], name_of: &dyn Fn(usize) -> Option<String>| {
            let mut runs = NamedRuns::new();
            for visit in visits {
                name_of(visit.site).into_iter().for_each(|name| runs.entry(name).or_default().push(visit.run));
            }
            runs
        };
        if self.purpose == Purpose::All {
            let (stations, targets) = (&self.stations, &self.imaging.targets);
            satellite.drawn_contacts = named(&timetable.contacts, &|site| Some(stations.get(site)?.name.clone()));
            satellite.drawn_observations =
                named(&timetable.observations, &|site| Some(targets.get(site)?.name.clone()));
        }
        self.satellites[index] = satellite;
    }

    /// The mission whose plans all hold the tasks' drawn runs, in any mode.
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
