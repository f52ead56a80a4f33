//! One search for one objective, by the engine that was asked for.

use super::whole;
use crate::planner::problem::schedule::Problem;
use crate::planner::report::{Baseline, Engine, Goal, Outcome, Reporter};
use crate::planner::{milp, orbit_by_orbit};
use crate::support::clock::Clock;

pub fn solve(problem: &Problem, goal: &Goal, clock: &mut Clock, on_progress: &mut dyn FnMut(&Outcome)) -> Outcome {
    let mut reporter = Reporter::new(problem, goal, on_progress);
    goal.baseline.unwrap_or(whole::solve)(problem, goal, &mut reporter, clock);
    reporter.finish()
}

pub fn baseline(engine: Engine) -> Option<Baseline> {
    match engine {
        Engine::BranchAndPrice => None,
        Engine::Milp => Some(|problem, _, reporter, clock| milp::solve(problem, reporter, clock)),
        Engine::OrbitByOrbit => Some(one_orbit_at_a_time),
    }
}

fn one_orbit_at_a_time(problem: &Problem, goal: &Goal, reporter: &mut Reporter, clock: &mut Clock) {
    if let Some(length) = problem.orbit_steps.filter(|_| orbit_by_orbit::applies(problem)) {
        return orbit_by_orbit::solve(problem, length, reporter, clock);
    }
    let reason = "Planning orbit by orbit needs orbit_steps, and simple tasks whose limits hold in each orbit";
    reporter.note(format!("{reason}. The whole horizon was planned at once instead."));
    whole::solve(problem, goal, reporter, clock);
}
