//! The plan that the user draws, replayed against every rule as it changes.

use std::sync::Arc;

use leptos::prelude::*;

use super::document::Document;
use super::planner::{Planner, Shown};
use super::selection::Selection;
use crate::analysis::plan::Plan;
use crate::job::Answer;
use crate::mission::Purpose;
use crate::planner::check::schedule::{Breach, Units, replay_in};
use crate::planner::problem::steps::Run;
use crate::planner::report::{Outcome, Status};

/// A run being dragged, which is not in the mission until it is let go.
#[derive(Clone, Copy, PartialEq)]
pub struct Drag {
    pub task: usize,
    /// As the mission has it; `None` for a new one.
    pub was: Option<Run>,
    pub now: Run,
    /// The step edge under the press, and whether the run's start and end follow the pointer.
    pub from: isize,
    pub moves: [bool; 2],
}

#[derive(Clone, Copy)]
pub struct HandPlan {
    document: Document,
    selection: Selection,
    pub is_on: Memo<bool>,
    pub drag: RwSignal<Option<Drag>>,
    /// The drawn plan, as if a planner had made it, and what it breaks.
    pub replayed: Memo<Option<(Arc<Shown>, Vec<Breach>)>>,
}

impl HandPlan {
    pub fn new(document: Document, selection: Selection, planner: Planner) -> Self {
        let is_on = Memo::new(move |_| document.mission.with(|it| it.by_hand && it.purpose == Purpose::Schedule));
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
            let mut drawn = document.mission.read().drawn();
            // For a moment after an edit the supply is still that of the mission before it.
            drawn.resize(problem.satellites.len(), Default::default());
            for (timetable, satellite) in drawn.iter_mut().zip(&problem.satellites) {
                timetable.runs.resize(satellite.tasks.len(), Vec::new());
                timetable.runs.iter_mut().for_each(|runs| runs.retain(|run| run.end <= problem.steps));
            }
            if let Some(drag) = drag.get() {
                let runs = drawn.get_mut(selection.satellite.get())?.runs.get_mut(drag.task)?;
                *runs = Run::joined(&replaced(runs, drag.was, Some(drag.now)));
            }
            let replay = replay_in(problem, &drawn, Units::Minutes);
            let (breaches, bound) = (replay.faults.clone(), f64::INFINITY);
            let plan = Plan::new(
                problem,
                &Outcome { status: Status::Feasible, plan: Some((drawn, replay)), bound, note: None },
                0.0,
            );
            let (mission, power, summary) =
                (environment.mission.clone(), environment.power.clone(), plan.summary(&environment.mission));
            Some((Arc::new(Shown { mission, power, summary, answer: Answer::Schedule(plan) }), breaches))
        };
        Self { document, selection, is_on, drag, replayed: Memo::new_with_compare(mark, |_, _| true) }
    }

    /// The name and runs of a task of the chosen satellite.
    pub fn task(self, task: usize) -> Option<(String, Vec<Run>)> {
        let (mission, index) = (self.document.mission.read_untracked(), self.selection.satellite.get_untracked());
        let name = mission.tasks_of(mission.satellites.get(index)?).nth(task)?.name.clone();
        Some((name, mission.drawn().swap_remove(index).runs.swap_remove(task)))
    }

    /// Returns the run that the new one has become part of.
    pub fn replace(self, task: usize, was: Option<Run>, now: Option<Run>) -> Option<Run> {
        let (name, runs) = self.task(task)?;
        let runs = Run::joined(&replaced(&runs, was, now));
        self.document.edit(None, |mission| mission.draw(self.selection.satellite.get_untracked(), &name, &runs));
        runs.into_iter().find(|run| now.is_some_and(|now| run.steps().contains(&now.start)))
    }
}

fn replaced(runs: &[Run], was: Option<Run>, now: Option<Run>) -> Vec<Run> {
    runs.iter().copied().filter(|&run| Some(run) != was).chain(now).collect()
}
