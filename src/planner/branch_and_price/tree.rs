//! Branch-and-price: dives from the open node with the best bound, and generates columns at every node.

use std::collections::BinaryHeap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::branching as branch;
use super::branching::{Decision, PseudoCosts, Side, Subject};
use super::master::{Master, Round};
use crate::planner::incumbent::Incumbent;
use crate::planner::model::Model;
use crate::planner::pricing::{Mask, Rules};
use crate::planner::problem::steps::Run;
use crate::planner::problem::steps::runs_where;
use crate::support::clock::{Clock, Stopped};

/// With more open nodes than this the search goes depth first, which opens no more.
const MAX_OPEN: usize = 100_000;

/// What became of a node.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Fate {
    Open,
    Split,
    /// Its bound is no better than a known plan.
    Pruned,
    Infeasible,
    /// Its mix is a plan.
    Whole,
}

struct Path {
    decision: Decision,
    parent: Option<Rc<Path>>,
}

impl Drop for Path {
    /// Without recursion, as a path can be deeper than the stack.
    fn drop(&mut self) {
        let mut parent = self.parent.take();
        while let Some(mut path) = parent.and_then(Rc::into_inner) {
            parent = path.parent.take();
        }
    }
}

#[derive(Clone)]
struct Node {
    bound: f64,
    /// `bound` rounded down to an objective that a plan can have.
    attainable: f64,
    /// Among equals the newest goes first.
    serial: u64,
    path: Option<Rc<Path>>,
    /// What the fall from the parent's bound will teach, with that bound.
    move_made: Option<((Subject, bool, f64), f64)>,
    /// The parent's mix, in case the master has forgotten it.
    profiles: Rc<[(usize, Rc<[Run]>)]>,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.attainable.total_cmp(&other.attainable).then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Node {}

pub struct Tree {
    model: Rc<Model>,
    pub master: Master,
    open: BinaryHeap<Node>,
    /// Taken before `open`, last first.
    dive: Vec<Node>,
    /// The decisions that the master is under, from the root down.
    applied: Vec<Rc<Path>>,
    /// Whether the master is set up for the last node of `dive`.
    entered: bool,
    pseudo_costs: PseudoCosts,
    nodes: u64,
    /// Without cuts or rounded mixes.
    pub textbook: bool,
    /// Steps so far, and the bound and fate that the last left its node with.
    pub visits: u64,
    pub last: (f64, Fate),
}

impl Tree {
    pub fn new(model: Rc<Model>, stride: usize) -> Self {
        let root = Node {
            bound: f64::INFINITY,
            attainable: f64::INFINITY,
            serial: 0,
            path: None,
            move_made: None,
            profiles: Rc::new([]),
        };
        let master = Master::new(model.clone(), stride);
        Self {
            model,
            master,
            open: BinaryHeap::new(),
            dive: vec![root],
            applied: Vec::new(),
            entered: false,
            pseudo_costs: PseudoCosts::default(),
            nodes: 0,
            textbook: false,
            visits: 0,
            last: (f64::INFINITY, Fate::Open),
        }
    }

    /// No plan that is still to be found is better. Minus infinity once the tree is exhausted.
    pub fn bound(&self) -> f64 {
        self.dive.iter().chain(self.open.peek()).map(|node| node.attainable).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn at_root(&self) -> bool {
        self.dive.last().is_some_and(|node| node.path.is_none())
    }

    /// Of the node that the next step is on. They count from 0, in the order in which they were made.
    pub fn next_serial(&self) -> Option<usize> {
        self.dive.last().or(self.open.peek()).map(|node| node.serial as usize)
    }

    /// Of the last split's two nodes.
    pub fn newest_decisions(&self) -> Vec<Decision> {
        let find = |serial: u64| self.dive.iter().chain(&self.open).find(|node| node.serial == serial)?.path.clone();
        [self.nodes - 1, self.nodes].into_iter().filter_map(find).map(|path| path.decision.clone()).collect()
    }

    /// Does one round of column generation, and branches if that settles the node. Safe to call again after a stop.
    pub fn step(&mut self, incumbent: &mut Incumbent, clock: &mut Clock) -> Result<(), Stopped> {
        if self.dive.is_empty() {
            self.dive.extend(self.open.pop());
        }
        let Some(mut node) = self.dive.last().cloned() else { return Ok(()) };
        let mut round = Round::Grew;
        if node.bound > incumbent.cutoff() {
            let alive = self.entered || self.enter(&node, clock)?;
            round = if !alive {
                Round::Infeasible
            } else if self.entered {
                self.master.round(incumbent.cutoff(), clock)?
            } else {
                round
            };
            self.entered = true;
            node.bound = node.bound.min(self.master.bound);
            node.attainable = incumbent.attainable(node.bound);
        }
        self.dive.pop();
        let open = round != Round::Infeasible && node.bound > incumbent.cutoff();
        let fate = if round == Round::Infeasible { Fate::Infeasible } else { Fate::Pruned };
        (self.visits, self.last) = (self.visits + 1, (node.bound, if open { Fate::Open } else { fate }));
        if open && round == Round::Grew {
            self.dive.push(node);
            return Ok(());
        }
        if let Some((move_made, before)) = node.move_made.filter(|_| self.entered) {
            // Falling far past the cutoff is worth no more than reaching it.
            let most = (2.0 * (before - incumbent.cutoff())).min(0.002 * before.abs());
            self.pseudo_costs
                .learn(move_made, if round == Round::Infeasible { most } else { (before - node.bound).min(most) });
        }
        self.entered = false;
        if open {
            self.split(node, round, incumbent, clock)?;
        }
        Ok(())
    }

    fn split(&mut self, node: Node, round: Round, incumbent: &mut Incumbent, clock: &mut Clock) -> Result<(), Stopped> {
        let master = &self.master;
        let rounded =
            master.mix.rounded(master.rules().iter(), 0.5).filter(|_| !self.textbook || master.mix.is_whole());
        let objective = rounded.and_then(|profiles| incumbent.offer(&self.model, &profiles));
        let whole = round == Round::Settled && master.mix.is_whole();
        let solved =
            whole && objective.is_some_and(|objective| node.bound <= objective + 1e-6 + 1e-8 * objective.abs());
        self.last.1 = if solved { Fate::Whole } else { Fate::Pruned };
        if solved || node.bound <= incumbent.cutoff() {
            return Ok(());
        }
        let Some([first, second]) = branch::choose(&self.model, master, &self.pseudo_costs, self.applied.len()) else {
            let running = |rules: &Rules| runs_where(rules.mask(), |&mark| mark == Mask::On);
            let fixed: Vec<_> = master.rules().iter().map(running).collect();
            if master.rules().iter().zip(&fixed).all(|(rules, runs)| rules.admits(runs)) {
                incumbent.offer(&self.model, &fixed);
            }
            return Ok(());
        };
        self.last.1 = Fate::Split;
        let parts = master.mix.blocks.iter().enumerate();
        let profiles: Rc<[_]> =
            parts.flat_map(|(block, parts)| parts.iter().map(move |part| (block, part.1.clone()))).collect();
        let [second, first] = [second, first].map(|Side { decision, move_made }| {
            self.nodes += 1;
            let path = Some(Rc::new(Path { decision, parent: node.path.clone() }));
            Node {
                serial: self.nodes,
                path,
                move_made: move_made.map(|move_made| (move_made, node.bound)),
                profiles: profiles.clone(),
                ..node
            }
        });
        if self.open.len() < MAX_OPEN {
            self.open.push(second)
        } else {
            self.dive.push(second)
        }
        let behind = self.open.peek().is_some_and(|best| best.attainable > first.attainable)
            && incumbent.profiles.is_some()
            && self.open.len() < MAX_OPEN;
        if behind {
            self.open.push(first)
        } else {
            self.dive.push(first)
        }
        clock.spend(self.model.steps * self.model.blocks.len())
    }

    /// Puts the master under the node's decisions. `false` if they leave some block no profile.
    fn enter(&mut self, node: &Node, clock: &mut Clock) -> Result<bool, Stopped> {
        let mut wanted: Vec<Rc<Path>> = std::iter::successors(node.path.clone(), |path| path.parent.clone()).collect();
        wanted.reverse();
        let common = wanted.iter().zip(&self.applied).take_while(|(a, b)| Rc::ptr_eq(a, b)).count();
        let block_of = |path: &Rc<Path>| match path.decision {
            Decision::Step { block, .. } | Decision::Start { block, .. } => Some(block),
            Decision::Row(_) => None,
        };
        let mut changed: Vec<usize> =
            wanted[common..].iter().chain(&self.applied[common..]).filter_map(block_of).collect();
        changed.sort_unstable();
        changed.dedup();
        for &block in &changed {
            let mut rules = self.model.blocks[block].rules.clone();
            let mut marks = Vec::new();
            for path in wanted.iter().filter(|path| block_of(path) == Some(block)) {
                match path.decision {
                    Decision::Step { step, mark, .. } => marks.push((Run::new(step, step + 1), mark)),
                    Decision::Start { nth, allowed, .. } => rules.limit_start(nth, allowed),
                    Decision::Row(_) => {}
                }
            }
            rules.mark(marks);
            self.master.set_rules(block, rules);
        }
        self.master.unbranch(common);
        for path in &wanted[common..] {
            if let Decision::Row(row) = &path.decision {
                self.master.add_row(row.clone());
            }
        }
        if common < self.applied.len() {
            self.master.offer(node.profiles.iter().cloned());
        }
        self.applied = wanted;
        // The root goes without, as the other methods wait for it. Deep down, long cutting does not pay.
        self.master.cut_rounds = match self.applied.len() {
            _ if self.textbook => 0,
            0 => 0,
            1..=2 => usize::MAX,
            _ => 2,
        };
        self.master.bound = f64::INFINITY;
        if node.path.is_some() {
            return Ok(self.master.seed(changed, clock)?.is_some());
        }
        let unpriced = self.master.seed(0..self.model.blocks.len(), clock)?;
        self.master.bound = unpriced.unwrap_or(f64::NEG_INFINITY);
        Ok(unpriced.is_some())
    }
}
