//! The second engine: the compact program on microlp's branch-and-bound.

mod battery;
mod build;
mod payload;
pub mod program;
mod task;

use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, SolveOptions, SolveOutcome};

use super::check::schedule::replay;
use super::problem::schedule::Problem;
use super::report::Reporter;
use crate::support::clock::Clock;
use program::{Program, Sense};

/// It runs in slices, between which it reports and can be stopped.
const SLICE_S: f64 = 0.1;

const TOO_FINE: &str = "The general solver's best plan breaks a rule by less than that solver can tell, as happens \
    with very small powers or batteries. More time will not help. Use branch-and-price.";

pub fn solve(problem: &Problem, reporter: &mut Reporter, clock: &mut Clock) {
    // Gives a watcher a valid bound, should the general solver overrun its first slice.
    reporter.publish();
    match Program::new(problem).map(|program| search(problem, &program, reporter, clock)) {
        Ok(Ok(())) => {}
        Ok(Err(microlp::Error::Infeasible)) => reporter.prove_infeasible(),
        Ok(Err(cause)) => reporter.note(format!("The general solver gave up ({cause}). Try branch-and-price.")),
        Err(too_large) => reporter.note(too_large),
    }
}

fn search(problem: &Problem, program: &Program, reporter: &mut Reporter, clock: &Clock) -> Result<(), microlp::Error> {
    let mut lp = microlp::Problem::new(OptimizationDirection::Maximize);
    let add = |variable: &program::Variable| match (variable.integer, variable.bounds) {
        (true, (low, high)) => lp.add_integer_var(variable.cost, (low as i32, high as i32)),
        (false, bounds) => lp.add_var(variable.cost, bounds),
    };
    let variables: Vec<microlp::Variable> = program.variables.iter().map(add).collect();
    for constraint in &program.constraints {
        let sense = match constraint.sense {
            Sense::AtMost => ComparisonOp::Le,
            Sense::AtLeast => ComparisonOp::Ge,
            Sense::Equal => ComparisonOp::Eq,
        };
        lp.add_constraint(
            constraint.terms.iter().map(|&(variable, factor)| (variables[variable], factor)),
            sense,
            constraint.limit,
        );
    }

    let slice = || Some(Duration::from_secs_f64(clock.remaining_s().min(SLICE_S)));
    let mut options = SolveOptions::default();
    // At the default, rounding can move a plan further than the checker allows.
    (options.time_limit, options.int_tol) = (slice(), 1e-9);
    let mut outcome: SolveOutcome = lp.solve_with(options)?;
    loop {
        let mut objective = f64::NEG_INFINITY;
        if let Some(solution) = outcome.solution() {
            let schedule = program.schedule(problem.steps, |variable| solution.var_value(variables[variable]) > 0.5);
            // Its tolerances are not the contract's, so a plan of its own may be a hair outside.
            if replay(problem, &schedule).faults.is_empty() {
                reporter.offer(schedule);
                objective = solution.objective();
            }
        }
        let bound = outcome.stats().best_bound.unwrap_or(f64::INFINITY);
        reporter.tighten(bound);
        if outcome.is_optimal() && objective.is_finite() {
            reporter.prove_optimal();
        } else if outcome.is_optimal() {
            reporter.note(TOO_FINE.into());
        }
        if outcome.is_optimal() || clock.is_over() || reporter.suffices(objective, bound) {
            return Ok(());
        }
        reporter.publish();
        let mut options = outcome.last_resume_options();
        options.time_limit = slice();
        outcome = outcome.resume_with(options)?;
    }
}
