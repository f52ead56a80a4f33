//! The plan that the user draws, replayed against every rule as it changes.

use std::sync::Arc;

use leptos::prelude::*;

use super::document::Document;
use super::planner::{Environment, Planner, Shown};
use super::selection::Selection;
use crate::analysis::plan::Plan;
use crate::job::Answer;
use crate::mission::Mission;
use crate::mission::activity::Activity;
use crate::planner::check::schedule::{Breach, Units, replay_in};
use crate::planner::problem::schedule::{Problem, Schedule};
use crate::planner::problem::steps::Run;
use crate::planner::report::Outcome;

/// A run being dragged, which is not in the mission until it is let go.
#[derive(Clone, Copy, PartialEq)]
pub struct Drag {
    /// Its place among the satellite's activities.
    pub row: usize,
    /// As the mission has it; `None` for a new one.
    pub was: Option<Run>,
    pub now: Run,
    /// The step edge under the press, and whether the run's start and end follow the pointer.
    pub from: isize,
    pub moves: [bool; 2],
}

type Compiled = (Problem, Arc<Environment>);

#[derive(Clone, Copy)]
pub struct HandPlan {
    document: Document,
    selection: Selection,
    pub is_on: Memo<bool>,
    pub drag: RwSignal<Option<Drag>>,
    compiled: Memo<Option<Arc<Compiled>>>,
    /// The drawn plan, as if a planner had made it, and what it breaks.
    pub replayed: Memo<Option<(Arc<Shown>, Vec<Breach>)>>,
}

impl HandPlan {
    pub fn new(document: Document, selection: Selection, planner: Planner) -> Self {
        let is_on = Memo::new(move |_| document.mission.with(|it| it.by_hand && it.purpose.plans_tasks()));
        let drag = RwSignal::new(None::<Drag>);
        let compile = move |_: Option<&_>| {
            planner
                .environment
                .get()
                .filter(|_| is_on.get())
                .map(|environment| Arc::new((environment.mission.problem(&environment.power), environment)))
        };
        let compiled = Memo::new_with_compare(compile, |_, _| true);
        let mark = move |_: Option<&_>| {
            let compiled = compiled.get()?;
            let (problem, environment) = &*compiled;
            let mut drawn = fitted(document.mission.read().drawn(), problem);
            if let Some(drag) = drag.get() {
                let index = selection.satellite.get();
                let (activity, _) = row_of(&environment.mission, index, drag.row)?;
                let sites = (&problem.ground, problem.satellites[index].payload.as_ref());
                activity.redraw(&mut drawn[index], sites, drag.was, Some(drag.now));
            }
            let replay = replay_in(problem, &drawn, Units::Minutes);
            let (breaches, bound) = (replay.faults.clone(), f64::INFINITY);
            let plan = Plan::new(problem, &Outcome::of_plan(drawn, replay, bound), 0.0);
            let (mission, power, summary) =
                (environment.mission.clone(), environment.power.clone(), plan.summary(&environment.mission));
            Some((Arc::new(Shown { mission, power, summary, answer: Answer::Schedule(plan) }), breaches))
        };
        Self { document, selection, is_on, drag, compiled, replayed: Memo::new_with_compare(mark, |_, _| true) }
    }

    /// The rules that drawn runs break, and those of tasks that have no run yet.
    pub fn split_breaches(self) -> (Vec<Breach>, Vec<Breach>) {
        let Some((shown, breaches)) = self.replayed.get() else { return Default::default() };
        let satellites = shown.answer.schedule().map_or(&[][..], |plan| &plan.satellites);
        let has_runs = |breach: &Breach| {
            let planned = breach
                .satellite
                .zip(breach.task)
                .and_then(|(satellite, task)| satellites.get(satellite)?.tasks.get(task));
            planned.is_none_or(|task| !task.runs.is_empty())
        };
        breaches.into_iter().partition(has_runs)
    }

    /// The name and runs of a row of the chosen satellite.
    pub fn row(self, row: usize) -> Option<(String, Vec<Run>)> {
        let (mission, index) = (self.document.mission.read_untracked(), self.selection.satellite.get_untracked());
        let (activity, name) = row_of(&mission, index, row)?;
        Some((name, activity.runs(&mission.drawn()[index])))
    }

    /// Returns the run that the new one has become part of.
    pub fn replace(self, row: usize, was: Option<Run>, now: Option<Run>) -> Option<Run> {
        let (compiled, index) = (self.compiled.get_untracked()?, self.selection.satellite.get_untracked());
        let sites = (&compiled.0.ground, compiled.0.satellites.get(index)?.payload.as_ref());
        let (activity, _) = row_of(&self.document.mission.read_untracked(), index, row)?;
        let mut timetable = self.document.mission.read_untracked().drawn().swap_remove(index);
        let run = activity.redraw(&mut timetable, sites, was, now);
        self.document.edit(None, |mission| mission.draw(index, &timetable));
        run
    }
}

fn row_of(mission: &Mission, satellite: usize, row: usize) -> Option<(Activity, String)> {
    mission.activities(mission.satellites.get(satellite)?).into_iter().nth(row)
}

/// For a moment after an edit the problem is still that of the mission before it, and may lack what is drawn.
fn fitted(mut drawn: Schedule, problem: &Problem) -> Schedule {
    drawn.resize(problem.satellites.len(), Default::default());
    for (timetable, satellite) in drawn.iter_mut().zip(&problem.satellites) {
        timetable.runs.resize(satellite.tasks.len(), Vec::new());
        timetable.modes.resize(satellite.tasks.len(), Vec::new());
        for ((runs, modes), task) in timetable.runs.iter_mut().zip(&mut timetable.modes).zip(&satellite.tasks) {
            let all = runs.iter().copied().zip(modes.iter().copied());
            (*runs, *modes) = all.filter(|&(run, mode)| run.end <= problem.steps && mode < task.modes.len()).unzip();
        }
        let ground = &problem.ground;
        timetable.contacts.retain(|visit| visit.site < ground.stations.len() && visit.run.end <= problem.steps);
        timetable.observations.retain(|visit| visit.site < ground.targets.len() && visit.run.end <= problem.steps);
    }
    drawn
}
