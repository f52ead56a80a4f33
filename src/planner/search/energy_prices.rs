//! What a watt-hour more would earn on each satellite in each step.

use super::turns::Search;
use crate::planner::branch_and_price::master::Master;
use crate::planner::branch_and_price::tuning::MAX_CELLS;
use crate::planner::decomposition::Decomposition;
use crate::planner::model::Model;
use crate::planner::problem::schedule::Problem;
use crate::support::clock::Clock;

/// The decomposition's work for each step of each activity, by when its prices have settled.
const WORK_PER_CELL: u64 = 20_000;

fn per_wh(problem: &Problem, per_w: &[Vec<f64>]) -> Vec<Vec<f64>> {
    per_w.iter().map(|per_w| per_w.iter().map(|per_w| per_w * 3600.0 / problem.step_s).collect()).collect()
}

pub fn value_per_wh(problem: &Problem, master: &Master) -> Vec<Vec<f64>> {
    per_wh(problem, &master.prices.per_w)
}

/// By the master's duals at the root where it suits the problem, and otherwise by the decomposition's prices.
pub fn energy_prices(problem: &Problem, clock: &mut Clock) -> Option<Vec<Vec<f64>>> {
    if problem.is_plain() && (problem.steps <= MAX_CELLS || problem.trade_off.is_some()) {
        let mut search = Search::of_model(Model::new(problem));
        search.relax(clock).ok()?;
        return search.tree.master.has_duals().then(|| value_per_wh(problem, &search.tree.master));
    }
    let cells: usize = problem.satellites.iter().map(|satellite| problem.steps * (satellite.tasks.len() + 2)).sum();
    let (mut search, enough_work) =
        (Decomposition::new(problem.clone().into()), clock.work() + WORK_PER_CELL * cells as u64);
    while (clock.work() < enough_work || !search.has_prices()) && !search.is_done() {
        search.step(clock).ok()?;
    }
    Some(per_wh(problem, &search.prices_per_w()))
}
