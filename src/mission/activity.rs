//! The rows of a plan: each mode of each task, the contacts with each station, and the observations.

use super::{Mission, Purpose, Satellite};
use crate::planner::problem::ground::{Ground, Payload, Visit};
use crate::planner::problem::schedule::Timetable;
use crate::planner::problem::steps::Run;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activity {
    /// A task without modes has the one mode 0.
    Task {
        task: usize,
        mode: usize,
    },
    Contact {
        station: usize,
    },
    Observation,
}

impl Mission {
    /// With their names, from the top of the timeline down.
    pub(crate) fn activities(&self, satellite: &Satellite) -> Vec<(Activity, String)> {
        let mut all = Vec::new();
        for (task, given) in self.tasks_of(satellite).enumerate() {
            all.extend(given.modes.is_empty().then(|| (Activity::Task { task, mode: 0 }, given.name.clone())));
            for (mode, way) in given.modes.iter().enumerate() {
                all.push((Activity::Task { task, mode }, format!("{}: {}", given.name, way.name)));
            }
        }
        if self.purpose == Purpose::All {
            all.extend((!self.imaging.targets.is_empty()).then(|| (Activity::Observation, "Images".into())));
            for (station, given) in self.stations.iter().enumerate() {
                all.push((Activity::Contact { station }, format!("To {}", given.name)));
            }
        }
        all
    }
}

impl Activity {
    pub fn task(self) -> Option<usize> {
        if let Self::Task { task, .. } = self { Some(task) } else { None }
    }

    pub fn runs(self, timetable: &Timetable) -> Vec<Run> {
        match self {
            Self::Task { task, mode } => {
                let runs = timetable.runs.get(task).into_iter().flatten().enumerate();
                runs.filter(|&(number, _)| timetable.mode(task, number) == mode).map(|(_, &run)| run).collect()
            }
            Self::Contact { station } => {
                timetable.contacts.iter().filter(|visit| visit.site == station).map(|visit| visit.run).collect()
            }
            Self::Observation => timetable.observations.iter().map(|visit| visit.run).collect(),
        }
    }

    /// Takes `was` out and puts `now` in, and returns the run that it has become. Passes and sightings are too brief
    /// to hit by hand, so a contact is cut to its pass and an observation goes to the nearest chance.
    pub fn redraw(
        self,
        timetable: &mut Timetable,
        (ground, payload): (&Ground, Option<&Payload>),
        was: Option<Run>,
        mut now: Option<Run>,
    ) -> Option<Run> {
        let mut runs = self.runs(timetable);
        runs.retain(|&run| Some(run) != was);
        match self {
            Self::Task { task, mode } => {
                runs.extend(now);
                set_mode_runs(timetable, task, mode, &Run::joined(&runs));
            }
            Self::Contact { station } => {
                now = now.map(|run| within_pass(payload, station, run));
                runs.extend(now);
                timetable.contacts.retain(|visit| visit.site != station);
                Run::joined(&runs).into_iter().for_each(|run| add_visit(&mut timetable.contacts, station, run));
            }
            Self::Observation => {
                timetable.observations.retain(|visit| Some(visit.run) != was);
                let Visit { site, run } = nearest_chance(timetable, ground, payload?, now?.start)?;
                add_visit(&mut timetable.observations, site, run);
                return Some(run);
            }
        }
        let start = now?.start;
        self.runs(timetable).into_iter().find(|run| run.steps().contains(&start))
    }
}

/// In order of time.
pub(super) fn add_visit(visits: &mut Vec<Visit>, site: usize, run: Run) {
    visits.insert(visits.partition_point(|visit| visit.run <= run), Visit { site, run });
}

/// The task's runs in other modes stay, and all are in order of time.
pub(super) fn set_mode_runs(timetable: &mut Timetable, task: usize, mode: usize, runs: &[Run]) {
    let (Some(all), Some(modes)) = (timetable.runs.get_mut(task), timetable.modes.get_mut(task)) else { return };
    (*all, *modes) = all.iter().copied().zip(modes.iter().copied()).filter(|&(_, other)| other != mode).unzip();
    for &run in runs {
        let place = all.partition_point(|&other| other <= run);
        all.insert(place, run);
        modes.insert(place, mode);
    }
}

/// A run that touches no pass stays as it is, for the checker to refuse.
fn within_pass(payload: Option<&Payload>, station: usize, run: Run) -> Run {
    let links = payload.into_iter().flat_map(|payload| &payload.links).filter(|link| link.station == station);
    links.map(|link| run.within(link.span)).filter(|part| part.len() > 0).max_by_key(|part| part.len()).unwrap_or(run)
}

/// Of the targets not yet observed.
fn nearest_chance(timetable: &Timetable, ground: &Ground, payload: &Payload, step: usize) -> Option<Visit> {
    let is_wanted = |window: &&Visit| timetable.observations.iter().all(|visit| visit.site != window.site);
    let chance = |window: &Visit| {
        let length = ground.targets[window.site].length;
        let start = step.min(window.run.end.saturating_sub(length)).max(window.run.start);
        Visit { site: window.site, run: Run::new(start, start + length) }
    };
    payload.windows.iter().filter(is_wanted).map(chance).min_by_key(|visit| visit.run.start.abs_diff(step))
}
