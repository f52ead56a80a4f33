//! Asks whether variants of a mission have any plan at all.

use crate::mission::{Mission, Power};
use crate::planner::problem::schedule::Problem;
use crate::planner::report::{Goal, Status};
use crate::support::clock::Clock;

/// Work for one trial, for each step of each task. A trial that runs out proves nothing either way.
const WORK_PER_CELL: u64 = 1500;
/// The decomposition needs more for a proof than the tree does.
const GENERAL_FACTOR: u64 = 10;
const LEAST_WORK: u64 = 3_000_000;

/// A fix leaves room if it still works with this much more load and data.
const ROOM: f64 = 0.02;

/// Asks whether variants of a mission, under the same Sun, have any plan at all.
pub struct Prober<'a, 'b> {
    pub power: &'a [Power],
    pub clock: &'a mut Clock<'b>,
    /// The trials that have run out of work or time.
    pub undecided: usize,
}

impl<'a, 'b> Prober<'a, 'b> {
    pub fn new(power: &'a [Power], clock: &'a mut Clock<'b>) -> Self {
        Self { power, clock, undecided: 0 }
    }

    pub fn status(&mut self, mission: &Mission) -> Status {
        if self.clock.is_over() {
            self.undecided += 1;
            return Status::Unknown;
        }
        self.status_of(mission.problem(self.power))
    }

    pub fn status_of(&mut self, mut problem: Problem) -> Status {
        // Feasibility does not depend on the objective, and the thriftiest plan is the likeliest to fit.
        for satellite in &mut problem.satellites {
            satellite.battery.iter_mut().for_each(|battery| battery.wear_penalty = None);
            for mode in satellite.tasks.iter_mut().flat_map(|task| &mut task.modes) {
                mode.priority = mode.power_w.iter().map(|power_w| -power_w).collect();
            }
        }
        problem.redundancy_weight = 0.0;
        problem.ground.value_per_bit = 0.0;
        for payload in problem.satellites.iter_mut().filter_map(|satellite| satellite.payload.as_mut()) {
            // No observation is ever required.
            payload.windows.clear();
        }
        let status = self.search(&problem, 1);
        self.undecided += usize::from(status == Status::Unknown);
        status
    }

    fn search(&mut self, problem: &Problem, effort: u64) -> Status {
        let goal = Goal { gap: f64::INFINITY, ..Goal::default() };
        let work =
            LEAST_WORK + WORK_PER_CELL * problem.cells() as u64 * if problem.is_plain() { 1 } else { GENERAL_FACTOR };
        self.clock.with_budget(effort * work, |clock| {
            crate::planner::schedule::solve(problem, &goal, clock, &mut |_| {}).status
        })
    }

    pub fn works(&mut self, mission: &Mission) -> bool {
        has_plan(self.status(mission))
    }

    pub fn works_with_room(&mut self, mission: &Mission) -> bool {
        if !self.works(mission) {
            return false;
        }
        let mut problem = mission.problem(self.power);
        for satellite in &mut problem.satellites {
            let tasks_w =
                satellite.tasks.iter_mut().flat_map(|task| &mut task.modes).flat_map(|mode| &mut mode.power_w);
            tasks_w.chain(&mut satellite.bus_w).for_each(|power_w| *power_w *= 1.0 + ROOM);
            satellite.payload.iter_mut().for_each(|payload| payload.memory.steady_bits *= 1.0 + ROOM);
        }
        has_plan(self.status_of(problem))
    }

    /// Whether the search that a user gets on opening it, with its own values, soon has a plan.
    pub fn opens_with_a_plan(&mut self, mission: &Mission) -> bool {
        has_plan(self.search(&mission.problem(self.power), GENERAL_FACTOR))
    }
}

fn has_plan(status: Status) -> bool {
    matches!(status, Status::Optimal | Status::Feasible)
}
