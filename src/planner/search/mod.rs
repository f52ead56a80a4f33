//! The search for the best profiles of one model. Three methods take turns, and share the best plan and bound.

mod greedy;
mod polish;
pub mod trace;

use std::rc::Rc;

use super::anneal::{Anneal, Priced};
use super::branch_and_price::master::{Key, Mix, Prices};
use super::branch_and_price::tree::Tree;
use super::branch_and_price::tuning::MAX_CELLS;
use super::forward_dp::ForwardDp;
use super::incumbent::Incumbent;
use super::model::Model;
use crate::support::clock::{Clock, Stopped};
use polish::Polish;

/// Steps times blocks from which a greedy plan comes first.
const GREEDY_FROM: usize = 20_000;
/// First temperatures, taken in turn: low ones polish, high ones change which runs there are.
const HEATS: [f64; 5] = [0.02, 0.005, 0.06, 0.25, 1.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Tree,
    Anneal,
    ForwardDp,
}

/// What the root of the tree has found so far. The other methods start from it.
struct Root {
    mix: Mix,
    limits: Vec<Priced>,
    secondary_price: f64,
    prices: Prices,
}

pub struct Search {
    pub model: Rc<Model>,
    pub incumbent: Incumbent,
    bound: f64,
    tree: Tree,
    root: Option<Root>,
    anneal: Option<Anneal>,
    /// In a constellation it follows each cooling, on the same turns.
    polish: Option<Polish>,
    coolings: u32,
    wants_greedy: bool,
    /// Made on its first turn; `Some(None)` where it does not apply or has no more to give.
    forward_dp: Option<Option<ForwardDp>>,
    /// By method: its share of the work, and the work it has done divided by that share.
    shares: [f64; 3],
    turns: [f64; 3],
}

impl Search {
    pub fn new(model: Model) -> Self {
        let stride = (model.steps * model.systems.len()).div_ceil(MAX_CELLS).min(model.steps);
        Self::with_stride(model, stride)
    }

    /// The others get a turn only when this method cannot take one.
    #[cfg(test)]
    pub fn only(model: Model, method: Method, stride: usize) -> Self {
        let mut turns = [1e200, 1e300, 1e300];
        turns[method as usize] = 0.0;
        Self { turns, ..Self::with_stride(model, stride) }
    }

    fn with_stride(model: Model, stride: usize) -> Self {
        let model = Rc::new(model);
        let every_step_binds =
            model.systems.iter().any(|system| system.battery.is_none_or(|battery| battery.wear > 0.0));
        let few_tasks = model.blocks.len() <= 6;
        let shares = if model.systems.len() > 5 {
            [0.4, 1.0, 1.0]
        } else if every_step_binds && model.systems.len() == 1 {
            [0.1, 0.2, 1.0]
        } else {
            [1.0, 0.6, if few_tasks { 0.5 } else { 0.1 }]
        };
        // The tree alone settles most missions within this head start, the more so where only counts matter.
        let linear = model
            .systems
            .iter()
            .all(|system| system.battery.is_some_and(|battery| battery.charge_slope == battery.draw_slope));
        let per_cell = if linear && !every_step_binds { 12_000 } else { 2000 };
        let head_start = (per_cell * (model.steps * model.blocks.len()).min(10_000)) as f64;
        Self {
            incumbent: Incumbent::new(&model),
            bound: f64::INFINITY,
            tree: Tree::new(model.clone(), stride),
            root: None,
            anneal: None,
            polish: None,
            coolings: 0,
            wants_greedy: model.steps * model.blocks.len() > GREEDY_FROM,
            forward_dp: None,
            shares,
            turns: [-head_start / shares[0], 0.0, 0.0],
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
        // The forward DP cannot change the price of charge, so it waits for the root's last word on it.
        let priced = !self.tree.at_root() || self.model.systems[0].battery.is_none();
        let ready = |method: &Method| match method {
            Method::Tree => true,
            Method::Anneal => self.root.is_some() && !self.model.blocks.is_empty(),
            Method::ForwardDp => self.root.is_some() && priced && !matches!(self.forward_dp, Some(None)),
        };
        let methods = [Method::Tree, Method::ForwardDp, Method::Anneal].into_iter().filter(ready);
        let method =
            methods.min_by(|&a, &b| self.turns[a as usize].total_cmp(&self.turns[b as usize])).unwrap_or(Method::Tree);
        self.take_turn(method, clock)
    }

    fn take_turn(&mut self, method: Method, clock: &mut Clock) -> Result<(), Stopped> {
        let before = clock.work();
        clock.spend(100)?;
        let result = match method {
            Method::Tree => self.step_tree(clock),
            Method::Anneal => self.step_anneal(clock),
            Method::ForwardDp => self.step_forward_dp(clock),
        };
        self.turns[method as usize] += (clock.work() - before) as f64 / self.shares[method as usize];
        result
    }

    fn step_tree(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        let at_root = self.tree.at_root();
        self.tree.step(&mut self.incumbent, clock)?;
        self.bound = self.bound.min(self.tree.bound());
        let master = &self.tree.master;
        if at_root && master.has_duals() {
            let limits = master.duals().filter(|(_, dual)| *dual > 0.0).filter_map(|(row, dual)| match row.key {
                Key::Level { system, low, .. } => Some(Priced { system, span: row.terms[0].span, low, dual }),
                _ => None,
            });
            let secondary_price =
                master.duals().find(|(row, _)| row.key == Key::SecondaryValue).map_or(0.0, |(_, dual)| dual);
            self.root = Some(Root {
                secondary_price,
                mix: master.mix.clone(),
                limits: limits.collect(),
                prices: master.prices.clone(),
            });
        }
        Ok(())
    }

    fn step_anneal(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        if let Some(polish) = &mut self.polish {
            if !polish.step(&self.model, &mut self.incumbent, clock)? {
                self.polish = None;
            }
            return Ok(());
        }
        if let Some(root) = self.root.as_ref().filter(|_| self.anneal.as_ref().is_none_or(Anneal::is_cold)) {
            // Every other cooling aims just above the incumbent, where it is the last watt-steps that are missing.
            let (round, aimed) = (
                self.coolings / 2,
                self.coolings % 2 == 1 && self.incumbent.profiles.is_some() && self.model.systems.len() == 1,
            );
            self.coolings += 1;
            let rules = self.model.blocks.iter().map(|block| &block.rules);
            let threshold = fastrand::Rng::with_seed(round.into()).f64();
            let best =
                self.incumbent.profiles.clone().filter(|_| round > 0 && (round + self.coolings).is_multiple_of(2));

            let Some(from) = best.filter(|_| !aimed).or_else(|| root.mix.rounded(rules, threshold)) else {
                return Ok(());
            };
            let (heat, length) = (HEATS[round as usize % HEATS.len()], (5 + round / HEATS.len() as u32).min(18));
            let mut anneal = Anneal::new(
                &self.model,
                from,
                (&root.limits, root.secondary_price),
                if aimed { 0.4 * heat } else { heat },
                length,
                self.coolings.into(),
            );
            if aimed {
                anneal.aim_at(self.incumbent.cutoff());
            }
            self.anneal = Some(anneal);
        }
        let Some(anneal) = &mut self.anneal else { return Ok(()) };
        anneal.step(&self.model, &mut self.incumbent, clock)?;
        if anneal.is_cold() && self.model.systems.len() > 1 {
            self.polish = Some(Polish::new(anneal.profiles().clone()));
        }
        Ok(())
    }

    fn step_forward_dp(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        let slot = self.forward_dp.get_or_insert_with(|| ForwardDp::new(&self.model, &self.root.as_ref()?.prices));
        let Some(forward_dp) = slot else { return Ok(()) };
        let result = forward_dp.step(&self.model, &mut self.incumbent, clock);
        self.bound = self.bound.min(self.incumbent.attainable(forward_dp.bound));
        slot.take_if(|forward_dp| forward_dp.is_spent(&self.model));
        result
    }
}
