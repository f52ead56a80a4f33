//! The tree search (thesis section 5.2.4): dives from the open node with the best bound, and generates columns at every node.

use std::collections::BinaryHeap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::branching;
use super::branching::{Decision, PseudoCosts, Side};
use super::master::{Master, Round};
use super::node::{Node, Path};
use super::tuning::{DEEP_CUT_ROUNDS, MAX_OPEN, MOST_FALL_SHARE, SHALLOW_DEPTH};
use crate::planner::incumbent::Incumbent;
use crate::planner::model::Model;
use crate::planner::model::Profiles;
use crate::planner::pricing::{Mask, Rules};
use crate::planner::problem::steps::Run;
use crate::planner::problem::steps::runs_where;
use crate::support::clock::{Clock, Stopped};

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
    pub visits: u64,
    /// What the last visit left its node with.
    pub last_bound: f64,
    pub last_fate: Fate,
}

impl Tree {
    pub fn new(model: Rc<Model>, stride: usize) -> Self {
        let master = Master::new(model.clone(), stride);
        Self {
            model,
            master,
            open: BinaryHeap::new(),
            dive: vec![Node::root()],
            applied: Vec::new(),
            entered: false,
            pseudo_costs: PseudoCosts::default(),
            nodes: 0,
            textbook: false,
            visits: 0,
            last_bound: f64::INFINITY,
            last_fate: Fate::Open,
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

    /// One visit to one node. Safe to call again after a stop.
    pub fn step(&mut self, incumbent: &mut Incumbent<Profiles>, clock: &mut Clock) -> Result<(), Stopped> {
        // Select: go on with the dive, or else take the open node with the best bound.
        if self.dive.is_empty() {
            self.dive.extend(self.open.pop());
        }
        let Some(mut node) = self.dive.last().cloned() else { return Ok(()) };

        // Bound: a round of column generation, which is master, separate and price.
        let mut round = Round::Grew;
        if node.bound > incumbent.cutoff() {
            round = self.generate_columns(&node, incumbent.cutoff(), clock)?;
            node.bound = node.bound.min(self.master.bound);
            node.attainable = incumbent.attainable(node.bound);
        }
        self.dive.pop();
        self.visits += 1;
        self.last_bound = node.bound;

        // Prune: the node holds no plan, or no better one.
        self.last_fate = match round {
            Round::Infeasible => Fate::Infeasible,
            _ if node.bound <= incumbent.cutoff() => Fate::Pruned,
            _ => Fate::Open,
        };
        if self.last_fate == Fate::Open && round == Round::Grew {
            self.dive.push(node);
            return Ok(());
        }
        self.leave(&node, round, incumbent.cutoff());
        if self.last_fate != Fate::Open {
            return Ok(());
        }

        // Round: the mix may be a plan, or near one.
        self.last_fate = self.round_mix(&node, round, incumbent);

        // Branch: split the node in two.
        if self.last_fate == Fate::Open {
            self.branch(node, incumbent, clock)?;
        }
        Ok(())
    }

    /// The first visit to a node only sets the master up for it.
    fn generate_columns(&mut self, node: &Node, cutoff: f64, clock: &mut Clock) -> Result<Round, Stopped> {
        if self.entered {
            return self.master.round(cutoff, clock);
        }
        let has_profiles = self.enter(node, clock)?;
        self.entered = true;
        Ok(if has_profiles { Round::Grew } else { Round::Infeasible })
    }

    /// Notes how far the decision that made the node has lowered the bound.
    fn leave(&mut self, node: &Node, round: Round, cutoff: f64) {
        if let Some(rounding) = node.rounding.filter(|_| self.entered) {
            // Falling far past the cutoff is worth no more than reaching it.
            let most = (2.0 * (node.parent_bound - cutoff)).min(MOST_FALL_SHARE * node.parent_bound.abs());
            let fall = if round == Round::Infeasible { most } else { (node.parent_bound - node.bound).min(most) };
            self.pseudo_costs.learn(rounding, fall);
        }
        self.entered = false;
    }

    /// Offers the rounded mix as a plan, and says whether that closes the node.
    fn round_mix(&self, node: &Node, round: Round, incumbent: &mut Incumbent<Profiles>) -> Fate {
        let mix = &self.master.mix;
        let mut objective = None;
        if (!self.textbook || mix.is_whole())
            && let Some(profiles) = mix.rounded(self.master.rules().iter(), 0.5)
        {
            objective = self.model.offer(incumbent, &profiles);
        }
        let meets_bound = objective.is_some_and(|objective| incumbent.meets(objective, node.bound));
        if round == Round::Settled && mix.is_whole() && meets_bound {
            Fate::Whole
        } else if node.bound <= incumbent.cutoff() {
            Fate::Pruned
        } else {
            Fate::Open
        }
    }

    fn branch(&mut self, node: Node, incumbent: &mut Incumbent<Profiles>, clock: &mut Clock) -> Result<(), Stopped> {
        let depth = self.applied.len();
        let Some([first, second]) = branching::choose(&self.model, &self.master, &self.pseudo_costs, depth) else {
            self.offer_only_plan(incumbent);
            self.last_fate = Fate::Pruned;
            return Ok(());
        };
        self.last_fate = Fate::Split;
        let mut profiles = Vec::new();
        for (block, parts) in self.master.mix.blocks.iter().enumerate() {
            profiles.extend(parts.iter().map(|part| (block, part.runs.clone())));
        }
        let parent = Node { profiles: profiles.into(), ..node };
        let second = self.child(&parent, second);
        let first = self.child(&parent, first);
        if self.open.len() < MAX_OPEN {
            self.open.push(second);
        } else {
            self.dive.push(second);
        }
        // Once there is a plan, a dive goes on only while no open node has a better bound.
        let is_behind = self.open.peek().is_some_and(|best| best.attainable > first.attainable);
        if is_behind && incumbent.plan.is_some() && self.open.len() < MAX_OPEN {
            self.open.push(first);
        } else {
            self.dive.push(first);
        }
        clock.spend(self.model.steps * self.model.blocks.len())
    }

    fn child(&mut self, parent: &Node, side: Side) -> Node {
        self.nodes += 1;
        Node {
            serial: self.nodes,
            path: Some(Rc::new(Path { decision: side.decision, parent: parent.path.clone() })),
            rounding: side.rounding,
            parent_bound: parent.bound,
            ..parent.clone()
        }
    }

    /// For a node whose decisions fix every step.
    fn offer_only_plan(&self, incumbent: &mut Incumbent<Profiles>) {
        let running = |rules: &Rules| runs_where(rules.mask(), |&mark| mark == Mask::On);
        let fixed: Vec<Vec<Run>> = self.master.rules().iter().map(running).collect();
        if self.master.rules().iter().zip(&fixed).all(|(rules, runs)| rules.admits(runs)) {
            self.model.offer(incumbent, &fixed);
        }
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
        // No cut rounds at the root, as the other methods wait for it.
        self.master.cut_rounds = match self.applied.len() {
            _ if self.textbook => 0,
            0 => 0,
            1..=SHALLOW_DEPTH => usize::MAX,
            _ => DEEP_CUT_ROUNDS,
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
