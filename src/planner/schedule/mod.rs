//! The task scheduler: a problem in plain numbers goes in, and a checked plan with a valid bound comes out.
//!
//! `docs/solver.md` describes the method.

mod trade;
mod whole;

#[cfg(test)]
mod tests;

use super::problem::schedule::Problem;
use super::report::{Engine, Goal, Outcome, Reporter};
use super::{milp, orbit_by_orbit};
use crate::support::clock::Clock;

/// Calls `on_progress` with better plans and bounds as they come.
pub fn solve(problem: &Problem, goal: &Goal, clock: &mut Clock, on_progress: &mut dyn FnMut(&Outcome)) -> Outcome {
    match problem.trade_off {
        Some(trade) => trade::solve(problem, trade, goal, clock, on_progress),
        None => solve_one(problem, goal, clock, on_progress),
    }
}

fn solve_one(problem: &Problem, goal: &Goal, clock: &mut Clock, on_progress: &mut dyn FnMut(&Outcome)) -> Outcome {
    let mut reporter = Reporter::new(problem, goal, on_progress);
    match (goal.engine, problem.orbit_steps) {
        (Engine::Milp, _) => milp::solve(problem, &mut reporter, clock),
        (Engine::BranchAndPrice, Some(length)) if length < problem.steps => {
            orbit_by_orbit::solve(problem, length, &mut reporter, clock)
        }
        (Engine::BranchAndPrice, _) => whole::solve(problem, goal.start.as_ref(), &mut reporter, clock),
    }
    reporter.finish()
}
