//! A record of a search, made by watching it between steps. A search that nobody watches does nothing for it.

use serde::{Deserialize, Serialize};

use super::energy_prices::value_per_wh;
use super::shares::Method;
use super::turns::Search;
use crate::planner::branch_and_price::branching::Decision;
use crate::planner::branch_and_price::master::Measure;
use crate::planner::branch_and_price::master::Weighted;
pub use crate::planner::branch_and_price::tree::Fate;
use crate::planner::incumbent::Resolution;
use crate::planner::pricing::Mask;
use crate::planner::problem::schedule::Problem;
use crate::planner::problem::steps::Run;
use crate::support::clock::Clock;
use crate::support::words;

/// The search is left once the tree has this many nodes, and only so many rounds and steps are kept.
const MAX_NODES: usize = 400;
const MAX_ROUNDS: usize = 150;
const MAX_ROUND_STEPS: usize = 1_000_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    /// Of column generation at the root.
    pub rounds: Vec<Round>,
    /// The tasks that the rounds are about, and the satellite of each.
    pub blocks: Vec<(String, usize)>,
    /// Whenever either changed: milliseconds, steps of the search, best value and bound.
    pub progress: Vec<(f64, usize, Option<f64>, Option<f64>)>,
    /// The root first.
    pub nodes: Vec<Node>,
    pub proven: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Round {
    /// By satellite and step.
    pub value_per_wh: Vec<Vec<f64>>,
    /// For each block: the best profile at those prices, and the master's weights on those it knew.
    pub proposals: Vec<Vec<Run>>,
    pub mix: Vec<Vec<(f64, Vec<Run>)>>,
    /// Of the mix, once there is one that keeps the rows.
    pub value: Option<f64>,
    pub bound: Option<f64>,
    pub rows: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub parent: Option<usize>,
    pub decision: String,
    pub bound: Option<f64>,
    pub fate: Fate,
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

fn describe(decision: &Decision, blocks: &[(String, usize)], step_s: f64) -> String {
    let time = |steps: usize| words::duration(steps as f64 * step_s);
    match decision {
        Decision::Step { block, step, mark } => {
            format!("{} is {} at {}", blocks[*block].0, if *mark == Mask::On { "on" } else { "off" }, time(*step))
        }
        Decision::Start { block, nth, allowed } => match allowed.min {
            0 => format!("{}'s run {} starts by {}", blocks[*block].0, nth + 1, time(allowed.max)),
            min => format!("{}'s run {} does not start before {}", blocks[*block].0, nth + 1, time(min)),
        },
        Decision::Row(row) => {
            let (term, most) = (&row.terms[0], row.terms[0].factor > 0.0);
            let when = words::stretch(term.span.start as f64 * step_s, term.span.end as f64 * step_s);
            match term.measure {
                Measure::Running(block) => {
                    let side = if most { "most" } else { "least" };
                    format!("{} runs for at {side} {} {when}", blocks[block].0, time(row.limit.abs() as usize))
                }
                _ => format!("the battery only charges, or only discharges, {when}"),
            }
        }
    }
}

/// The textbook search is the tree alone: no heuristics, no cuts and no rounding of bounds.
pub fn trace(problem: &Problem, textbook: bool, clock: &mut Clock) -> Trace {
    let mut search = Search::new(std::rc::Rc::new(problem.clone()));
    if textbook {
        search.incumbent.resolution = Resolution::UNROUNDED;
        search.tree.textbook = true;
    }
    let block = |block: &crate::planner::model::Block| {
        let (satellite, task) = (&problem.satellites[block.origins[0].satellite], block.origins[0].task);
        let whose = if problem.satellites.len() > block.origins.len() {
            format!(" on {}", satellite.name)
        } else {
            String::new()
        };
        (satellite.tasks[task].name.clone() + &whose, block.origins[0].satellite)
    };
    let root = Node { parent: None, decision: "The root: the whole mission".into(), bound: None, fate: Fate::Open };
    let mut trace =
        Trace { blocks: search.model.blocks.iter().map(block).collect(), nodes: vec![root], ..Trace::default() };
    let most_rounds = MAX_ROUNDS.min(MAX_ROUND_STEPS / (problem.steps * problem.satellites.len())).max(1);
    let (began_s, mut steps) = (clock.elapsed_s(), 0);
    while !search.is_done() && (!textbook || trace.nodes.len() < MAX_NODES) {
        let (visited, visits) = (search.tree.next_serial(), search.tree.visits);
        if (if textbook { search.take_turn(Method::Tree, clock) } else { search.step(clock) }).is_err() {
            break;
        }
        steps += 1;
        if let Some(serial) = visited.filter(|&serial| search.tree.visits > visits && serial < trace.nodes.len()) {
            let tree = &search.tree;
            (trace.nodes[serial].bound, trace.nodes[serial].fate) = (finite(tree.last_bound), tree.last_fate);
            let room = trace.nodes.len() < MAX_NODES && tree.last_fate == Fate::Split;
            for decision in if room { tree.newest_decisions() } else { Vec::new() } {
                let decision = describe(&decision, &trace.blocks, problem.step_s);
                trace.nodes.push(Node { parent: Some(serial), decision, bound: None, fate: Fate::Open });
            }
            // While no mix keeps the rows the duals are no prices, and there is nothing new to show.
            if serial == 0 && (tree.master.has_duals() || trace.rounds.is_empty()) {
                // Past the limit the last place is written over, so that the final round is always there.
                trace.rounds.truncate(most_rounds - 1);
                let master = &tree.master;
                let parts = |parts: &Vec<Weighted>| parts.iter().map(|it| (it.weight, it.runs.to_vec())).collect();
                trace.rounds.push(Round {
                    value_per_wh: value_per_wh(problem, master),
                    proposals: master.proposals(),
                    mix: master.mix.blocks.iter().map(parts).collect(),
                    value: Some(master.objective())
                        .filter(|_| master.has_duals() && master.mix.blocks.iter().all(|it| !it.is_empty())),
                    bound: finite(master.bound),
                    rows: master.duals().count(),
                });
            }
        }
        let now = (finite(search.incumbent.objective), finite(search.bound()));
        if trace.progress.last().is_none_or(|last| (last.2, last.3) != now) {
            trace.progress.push((1e3 * (clock.elapsed_s() - began_s), steps, now.0, now.1));
        }
    }
    trace.proven = search.is_done();
    trace
        .nodes
        .iter_mut()
        .filter(|node| trace.proven && node.fate == Fate::Open)
        .for_each(|node| node.fate = Fate::Pruned);
    trace
        .progress
        .extend(trace.progress.last().map(|last| (1e3 * (clock.elapsed_s() - began_s), steps, last.2, last.3)));
    trace
}
