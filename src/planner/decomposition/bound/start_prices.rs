//! The prices of a task's limits on starts, where they are too many to count exactly at every iteration.
//!
//! Runs of one task tie, so a hair's change of the price swings their number from none to hundreds. Subgradient steps
//! would leave the buffers seeing the wrong mean. So each iteration brackets the price, and mixes the runs of both sides.

use crate::planner::decomposition::spacecraft::LaneRun;
use crate::planner::decomposition::tuning::{BRACKETING_TRIALS, MIXING_STEPS};
use crate::planner::problem::schedule::StartLimit;

/// One side of a bracket.
#[derive(Clone)]
struct Trial {
    price: f64,
    /// The starts over the limit; negative if under.
    excess: f64,
    runs: Vec<LaneRun>,
}

#[derive(Clone)]
pub struct StartPrice {
    pub limit: StartLimit,
    /// Positive where the most binds, and negative where the least does.
    pub price: f64,
    stride: f64,
    least_stride: f64,
    over: Option<Trial>,
    under: Option<Trial>,
}

impl StartPrice {
    /// `scale` is about what a run is worth.
    pub fn new(limit: StartLimit, scale: f64) -> Self {
        Self { limit, price: 0.0, stride: scale, least_stride: 1e-4 * scale, over: None, under: None }
    }

    /// What it adds to the bound once `made` starts have been made.
    pub fn offset(&self, made: usize) -> f64 {
        let binding = if self.price > 0.0 { self.limit.allowed.max } else { self.limit.allowed.min };
        self.price * (binding as f64 - made as f64)
    }

    fn is_bracketed(&self) -> bool {
        self.over.is_some() && self.under.is_some()
    }

    /// Notes the best runs at its price, and moves the price unless they are as good as it needs.
    fn try_runs(&mut self, runs: &[LaneRun]) {
        if self.is_bracketed() {
            return;
        }
        let before = |step: usize| runs.partition_point(|it| it.run.start < step);
        let runs = runs[before(self.limit.span.start)..before(self.limit.span.end)].to_vec();
        let (count, allowed) = (runs.len(), self.limit.allowed);
        let wanted = match self.price {
            0.0 => count.max(allowed.min).min(allowed.max),
            0.0.. => allowed.max,
            _ => allowed.min,
        };
        let trial = Trial { price: self.price, excess: count as f64 - wanted as f64, runs };
        let is_again = self.over.is_some() || self.under.is_some();
        if count >= wanted {
            self.over = Some(trial.clone());
        }
        if count <= wanted {
            self.under = Some(trial);
        }
        if self.is_bracketed() {
            self.stride = (self.stride / 2.0).max(self.least_stride);
            return;
        }
        self.stride = (self.stride * if is_again { 3.0 } else { 1.0 }).min(1e30);
        let moved = self.price + if count > wanted { self.stride } else { -self.stride };
        // The limit that binds changes at 0, so the price stops there.
        self.price = if moved * self.price < 0.0 { 0.0 } else { moved };
    }

    /// Adds runs that about keep the limit: in each stretch of time, a share from each side of the bracket.
    fn settle(&mut self, phase: usize, runs: &mut Vec<LaneRun>) {
        let (over, under) = match (self.over.take(), self.under.take()) {
            (Some(over), Some(under)) => (over, under),
            (over, under) => return runs.extend(over.or(under).into_iter().flat_map(|trial| trial.runs)),
        };
        let share = if over.excess > 0.0 { under.excess / (under.excess - over.excess) } else { 1.0 };
        self.price = under.price + share * (over.price - under.price);
        let is_over = |it: &LaneRun| (((it.run.start + phase) % MIXING_STEPS) as f64) < share * MIXING_STEPS as f64;
        runs.extend(over.runs.into_iter().filter(is_over));
        runs.extend(under.runs.into_iter().filter(|it| !is_over(it)));
    }
}

/// `best_runs` gives the task's bound and its best runs at the prices. Returns the least bound, and writes mixed runs.
pub fn bracket(
    prices: &mut [StartPrice],
    phase: usize,
    runs: &mut Vec<LaneRun>,
    mut best_runs: impl FnMut(&[StartPrice], &mut Vec<LaneRun>) -> f64,
) -> f64 {
    let mut bound = f64::INFINITY;
    for _ in 0..BRACKETING_TRIALS {
        bound = bound.min(best_runs(prices, runs));
        prices.iter_mut().for_each(|price| price.try_runs(runs));
        if bound == f64::NEG_INFINITY || prices.iter().all(StartPrice::is_bracketed) {
            break;
        }
    }
    runs.clear();
    prices.iter_mut().for_each(|price| price.settle(phase, runs));
    runs.sort_by_key(|it| it.run.start);
    runs.dedup_by(|next, kept| next.run.start < kept.run.end);
    bound
}
