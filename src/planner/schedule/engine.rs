//! One search for one objective, by the engine that was asked for.

use super::whole;
use crate::planner::problem::schedule::Problem;
use crate::planner::report::{Engine, Goal, Outcome, Reporter};
use crate::planner::{milp, orbit_by_orbit};
use crate::support::clock::Clock;

pub fn solve(problem: &Problem, goal: &Goal, clock: &mut Clock, on_progress: &mut dyn FnMut(&Outcome)) -> Outcome {
    let mut reporter = Reporter::new(problem, goal, on_progress);
    match (goal.engine, problem.orbit_steps) {
        (Engine::Milp, _) => milp::solve(problem, &mut reporter, clock),
        (Engine::OrbitByOrbit, Some(length)) if orbit_by_orbit::applies(problem) => {
            orbit_by_orbit::solve(problem, length, &mut reporter, clock)
        }
        _ => whole::solve(problem, goal, &mut reporter, clock),
    }
    reporter.finish()
}
