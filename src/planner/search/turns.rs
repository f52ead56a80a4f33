//! Gives each method its turns, and passes plans and bounds between them.

use std::rc::Rc;

use super::annealing::Annealing;
use super::greedy;
use super::shares::{ByMethod, Method, shares};
use crate::planner::branch_and_price::tree::Tree;
use crate::planner::branch_and_price::tuning::MAX_CELLS;
use crate::planner::decomposition::Decomposition;
use crate::planner::incumbent::Incumbent;
use crate::planner::model::{Model, Profiles};
use crate::planner::problem::schedule::Problem;
use crate::support::clock::{Clock, Stopped};

/// Steps times blocks from which a greedy plan comes first.
const GREEDY_FROM: usize = 20_000;

pub struct Search {
    pub model: Rc<Model>,
    pub incumbent: Incumbent<Profiles>,
    pub tree: Tree,
    bound: f64,
    annealing: Annealing,
    /// What the model was made from. Without it the decomposition takes no part.
    problem: Option<Rc<Problem>>,
    /// Made on its first turn.
    decomposition: Option<Decomposition>,
    wants_greedy: bool,
    shares: ByMethod,
    /// The work that each has done, divided by its share.
    turns: ByMethod,
    /// What the last turn did, for the log.
    pub last_step: &'static str,
}

impl Search {
    /// The problem must be plain.
    pub fn new(problem: Rc<Problem>) -> Self {
        let search = Self::of_model(Model::new(&problem));
        // The decomposition has no floor under a second objective.
        Self { problem: problem.trade_off.is_none().then_some(problem), ..search }
    }

    pub fn of_model(model: Model) -> Self {
        let stride = (model.steps * model.systems.len()).div_ceil(MAX_CELLS).min(model.steps);
        Self::with_stride(model, stride)
    }

    #[cfg(test)]
    pub fn tree_alone(model: Model, stride: usize) -> Self {
        let turns = ByMethod { tree: 0.0, anneal: 1e300, decomposition: 1e300 };
        Self { turns, ..Self::with_stride(model, stride) }
    }

    fn with_stride(model: Model, stride: usize) -> Self {
        let (shares, head_start) = shares(&model);
        let model = Rc::new(model);
        Self {
            incumbent: Incumbent::new(model.resolution),
            bound: f64::INFINITY,
            tree: Tree::new(model.clone(), stride),
            annealing: Annealing::default(),
            problem: None,
            decomposition: None,
            wants_greedy: model.steps * model.blocks.len() > GREEDY_FROM,
            shares,
            turns: ByMethod {
                tree: -head_start.tree / shares.tree,
                anneal: 0.0,
                decomposition: -head_start.decomposition / shares.decomposition,
            },
            last_step: "first plan",
            model,
        }
    }

    /// No plan is better.
    pub fn bound(&self) -> f64 {
        if self.is_done() { self.incumbent.objective } else { self.bound }
    }

    /// Whether the incumbent is proven best, or, if it holds no plan, that there is none.
    pub fn is_done(&self) -> bool {
        self.bound <= self.incumbent.cutoff()
    }

    /// Works on the root's bound alone.
    pub fn relax(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        while self.tree.at_root() {
            self.step_tree(clock)?;
        }
        Ok(())
    }

    /// Gives a short turn to the method that is furthest behind its share.
    pub fn step(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        if std::mem::take(&mut self.wants_greedy) {
            return greedy::offer(&self.model, &mut self.incumbent, clock);
        }
        let (mut method, mut least_turns) = (Method::Tree, self.turns.tree);
        if self.problem.is_some() && self.turns.decomposition < least_turns {
            (method, least_turns) = (Method::Decomposition, self.turns.decomposition);
        }
        if self.annealing.is_ready() && !self.model.blocks.is_empty() && self.turns.anneal < least_turns {
            method = Method::Anneal;
        }
        self.take_turn(method, clock)
    }

    pub fn take_turn(&mut self, method: Method, clock: &mut Clock) -> Result<(), Stopped> {
        let before = clock.work();
        clock.spend(100)?;
        self.last_step = if method == Method::Tree { "branch-and-price" } else { "annealing" };
        let result = match method {
            Method::Tree => self.step_tree(clock),
            Method::Anneal => self.annealing.step(&self.model, &mut self.incumbent, clock),
            Method::Decomposition => self.step_decomposition(clock),
        };
        *self.turns.of(method) += (clock.work() - before) as f64 / *self.shares.of(method);
        result
    }

    fn step_tree(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        let at_root = self.tree.at_root();
        self.tree.step(&mut self.incumbent, clock)?;
        self.bound = self.bound.min(self.tree.bound());
        if at_root && self.tree.master.has_duals() {
            self.annealing.learn_from(&self.tree.master);
        }
        Ok(())
    }

    fn step_decomposition(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        let Some(problem) = &self.problem else { return Ok(()) };
        let decomposition = self.decomposition.get_or_insert_with(|| Decomposition::new(problem.clone()));
        if let Some(profiles) =
            self.incumbent.plan.as_ref().filter(|_| self.incumbent.objective > decomposition.objective())
        {
            decomposition.adopt(&self.model.schedule(problem, profiles), self.incumbent.objective);
        }
        decomposition.adopt_bound(self.bound);
        let (before, result) = (decomposition.objective(), decomposition.step(clock));
        self.last_step = decomposition.last_step;
        if let Some(schedule) = (decomposition.objective() > before).then(|| decomposition.schedule()).flatten()
            && self.model.offer(&mut self.incumbent, &self.model.profiles(&schedule)).is_none()
        {
            // Round-off has made the two disagree on a plan, so what it pruned by that plan is not proven.
            self.problem = None;
            return result;
        }
        self.bound = self.bound.min(decomposition.bound());
        result
    }
}
