//! How the methods divide the work. It is counted, never timed, so a proven plan is the same on every machine.

use crate::planner::branch_and_price::tuning::MAX_CELLS;
use crate::planner::model::Model;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Tree,
    Anneal,
    Decomposition,
}

/// A figure for each method.
#[derive(Clone, Copy, Debug, Default)]
pub struct ByMethod {
    pub tree: f64,
    pub anneal: f64,
    pub decomposition: f64,
}

impl ByMethod {
    pub fn of(&mut self, method: Method) -> &mut f64 {
        match method {
            Method::Tree => &mut self.tree,
            Method::Anneal => &mut self.anneal,
            Method::Decomposition => &mut self.decomposition,
        }
    }
}

/// With a lossless battery only counts of steps matter, and branching on those settles it.
const COUNTS_MATTER: ByMethod = ByMethod { tree: 1.0, anneal: 0.6, decomposition: 0.2 };
/// With losses, what runs together matters a little. The tree still gives many of the proofs.
const LOSSY: ByMethod = ByMethod { tree: 1.0, anneal: 0.4, decomposition: 1.0 };
/// Where every step binds, or the master must put several steps in a cell, its bound is weak.
const MASTER_IS_WEAK: ByMethod = ByMethod { tree: 0.05, anneal: 0.1, decomposition: 1.0 };
/// In a large constellation the master's root gives the bound, annealing shares out the shared tasks, and the
/// decomposition improves each satellite.
const CONSTELLATION: ByMethod = ByMethod { tree: 0.4, anneal: 0.7, decomposition: 1.0 };
const LARGE_CONSTELLATION: usize = 6;

/// The tree alone settles most short missions within a head start: this much work for each step of each task, up to
/// `MOST_HEAD_START_CELLS` of them.
const HEAD_START_WHERE_COUNTS_MATTER: usize = 12_000;
const HEAD_START: usize = 2000;
const MOST_HEAD_START_CELLS: usize = 10_000;

/// Where the decomposition leads it goes first for this much work in each step of each task: enough for a first plan.
const DECOMPOSITION_HEAD_START: usize = 6000;

/// Each method's share of the work, and its head start.
pub fn shares(model: &Model) -> (ByMethod, ByMethod) {
    let batteries = || model.systems.iter().map(|system| system.battery);
    let every_step_binds = batteries().any(|battery| battery.is_none_or(|battery| battery.wear > 0.0));
    let is_lossless = batteries().flatten().all(|battery| battery.charge_slope == battery.draw_slope);
    let cells = model.steps * model.blocks.len();
    let for_tree = |per_cell: usize| ByMethod {
        tree: (per_cell * cells.min(MOST_HEAD_START_CELLS)) as f64,
        ..ByMethod::default()
    };
    let for_decomposition =
        ByMethod { decomposition: DECOMPOSITION_HEAD_START as f64 * cells as f64, ..ByMethod::default() };
    if every_step_binds || (model.steps > MAX_CELLS && !is_lossless) {
        (MASTER_IS_WEAK, for_decomposition)
    } else if model.systems.len() >= LARGE_CONSTELLATION {
        (CONSTELLATION, for_decomposition)
    } else if model.steps > MAX_CELLS {
        (LOSSY, for_decomposition)
    } else if is_lossless {
        (COUNTS_MATTER, for_tree(HEAD_START_WHERE_COUNTS_MATTER))
    } else {
        (LOSSY, for_tree(HEAD_START))
    }
}
