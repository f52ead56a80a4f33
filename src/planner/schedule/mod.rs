//! The task scheduler: a problem in plain numbers goes in, and a checked plan with a valid bound comes out.
//!
//! `docs/solver.md` describes the method.

mod engine;
mod trade;
mod whole;

#[cfg(test)]
mod tests;

use super::problem::schedule::Problem;
use super::report::{Goal, Outcome};
use crate::support::clock::Clock;

pub use engine::baseline;

/// Calls `on_progress` with better plans and bounds as they come.
pub fn solve(problem: &Problem, goal: &Goal, clock: &mut Clock, on_progress: &mut dyn FnMut(&Outcome)) -> Outcome {
    match problem.trade_off {
        Some(trade) => trade::solve(problem, trade, goal, clock, on_progress),
        None => engine::solve(problem, goal, clock, on_progress),
    }
}
