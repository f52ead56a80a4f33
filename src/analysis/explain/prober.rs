//! Asks whether variants of a mission have any plan at all.

use crate::mission::{Mission, Power};
use crate::planner::problem::schedule::Problem;
use crate::planner::report::{Goal, Status};
use crate::support::clock::Clock;

/// Work for one trial, for each step of each task. A trial that runs out proves nothing either way.
const WORK_PER_CELL: u64 = 1500;
/// The decomposition needs more for its first plan than the tree does.
const GENERAL_FACTOR: u64 = 10;
const LEAST_WORK: u64 = 3_000_000;

/// Asks whether variants of a mission, under the same Sun, have any plan at all.
pub struct Prober<'a, 'b> {
    pub power: &'a [Power],
    pub clock: &'a mut Clock<'b>,
}

impl Prober<'_, '_> {
    pub fn status(&mut self, mission: &Mission) -> Status {
        if self.clock.is_over() { Status::Unknown } else { self.status_of(mission.problem(self.power)) }
    }

    pub fn status_of(&mut self, mut problem: Problem) -> Status {
        // Feasibility does not depend on the objective, and the thriftiest plan is the likeliest to fit.
        let mut cells = 0;
        for satellite in &mut problem.satellites {
            satellite.battery.iter_mut().for_each(|battery| battery.wear_penalty = None);
            for mode in satellite.tasks.iter_mut().flat_map(|task| &mut task.modes) {
                mode.priority = mode.power_w.iter().map(|power_w| -power_w).collect();
            }
            cells += ((satellite.tasks.len() + 2 * satellite.payload.iter().len()) * problem.steps) as u64;
        }
        problem.redundancy_weight = 0.0;
        problem.ground.value_per_bit = 0.0;
        for payload in problem.satellites.iter_mut().filter_map(|satellite| satellite.payload.as_mut()) {
            // No observation is ever required.
            payload.windows.clear();
        }
        let goal = Goal { gap: f64::INFINITY, ..Goal::default() };
        let work = LEAST_WORK + WORK_PER_CELL * cells * if problem.is_plain() { 1 } else { GENERAL_FACTOR };
        self.clock
            .with_budget(work, |clock| crate::planner::schedule::solve(&problem, &goal, clock, &mut |_| {}).status)
    }

    pub fn works(&mut self, mission: &Mission) -> bool {
        matches!(self.status(mission), Status::Optimal | Status::Feasible)
    }
}
