//! The price of the rule that a task starts only within a gap after another's end.
//!
//! The follower pays for each start, and the leader earns for each end what the starts that it allows would pay. Where
//! the gap is too narrow for two starts, that is only the dearest of them, which gives a tighter bound.

use super::multiplier::Multiplier;
use crate::planner::decomposition::spacecraft::{LaneRun, TaskRules};
use crate::planner::pricing::Sliding;
use crate::planner::problem::steps::{Run, Span};

#[derive(Clone)]
pub struct Following {
    gap: Span,
    allows_one: bool,
    /// By step: the price of a start is its `base` plus this, and never negative.
    pub adjustments: Vec<Multiplier>,
    pub prices: Vec<f64>,
    /// The sum of the prices before each step.
    before: Vec<f64>,
    /// By step: the highest price in a whole gap from there.
    dearest_from: Vec<f64>,
}

impl Following {
    pub fn new(gap: Span, rules: &TaskRules) -> Self {
        let steps = rules.forced.len();
        Self {
            gap,
            allows_one: gap.max - gap.min < rules.period.min,
            adjustments: vec![Multiplier::default(); steps],
            prices: vec![0.0; steps],
            before: vec![0.0; steps + 1],
            dearest_from: vec![0.0; steps],
        }
    }

    /// Where ends are scarce a start is worth all that its run earns, so that is the base. `running` is the follower's
    /// value by mode and step.
    pub fn set_prices(&mut self, rules: &TaskRules, running: &[f64]) {
        let steps = self.prices.len();
        let lengths = rules.duration.max.min(rules.period.min + LONG_RUN).checked_sub(rules.duration.min);
        let (mut bases, mut slots) = (vec![0.0f64; steps], Vec::new());
        for values in running.chunks(steps).filter(|_| self.allows_one && lengths.is_some()) {
            let mut sum = 0.0;
            let sums = values.iter().map(|value| {
                sum += value;
                sum
            });
            let before: Vec<f64> = [0.0].into_iter().chain(sums).collect();
            let mut best_end = Sliding::new(&mut slots, lengths.unwrap_or(0) + 1);
            for start in (0..(steps + 1).saturating_sub(rules.duration.min)).rev() {
                bases[start] = bases[start].max(best_end.push(before[start + rules.duration.min]) - before[start]);
            }
        }
        for (start, base) in bases.into_iter().enumerate() {
            let adjustment = &mut self.adjustments[start].price;
            *adjustment = adjustment.max(-base);
            self.prices[start] = base + *adjustment;
            self.before[start + 1] = self.before[start] + self.prices[start];
        }
        let mut dearest = Sliding::new(&mut slots, (self.gap.max - self.gap.min + 1).min(steps));
        for start in (0..steps).rev() {
            self.dearest_from[start] = dearest.push(self.prices[start]);
        }
    }

    /// The steps, from `from` on, at which an end allows a start.
    fn allowed(&self, end: i64, from: usize) -> Run {
        let steps = self.prices.len() as i64;
        let first = (end + self.gap.min as i64).clamp(from as i64, steps);
        Run::new(first as usize, (end + self.gap.max as i64 + 1).clamp(first, steps) as usize)
    }

    fn dearest(&self, allowed: Run) -> Option<usize> {
        allowed.steps().max_by(|&a, &b| self.prices[a].total_cmp(&self.prices[b]))
    }

    /// What the leader earns for these ends, which are in order, from step `from` on.
    pub fn credit(&self, ends: &[i32], mut from: usize) -> f64 {
        let mut credit = 0.0;
        for &end in ends {
            let allowed = self.allowed(end.into(), from);
            if self.allows_one && allowed.len() > self.gap.max - self.gap.min {
                credit += self.dearest_from[allowed.start];
            } else if self.allows_one {
                credit += self.dearest(allowed).map_or(0.0, |step| self.prices[step]);
            } else {
                credit += self.before[allowed.end] - self.before[allowed.start];
                from = allowed.end;
            }
        }
        credit
    }

    pub fn follow(&mut self, started: &[LaneRun], ends: &[i64], pace: f64) {
        // By step: the starts, less the ends that are paid for one.
        let mut excess = vec![0.0f64; self.prices.len()];
        started.iter().for_each(|it| excess[it.run.start] += 1.0);
        for &end in ends {
            let mut paid = self.allowed(end, 0);
            if self.allows_one {
                let used = started.get(started.partition_point(|it| it.run.start < paid.start)).map(|it| it.run.start);
                // Of equal prices, the one that the follower uses.
                let dearest = self.dearest(paid).map(|step| {
                    used.filter(|&it| it < paid.end && self.prices[it] >= self.prices[step]).unwrap_or(step)
                });
                paid = dearest.map_or(Run::new(0, 0), |step| Run::new(step, step + 1));
            }
            excess[paid.steps()].iter_mut().for_each(|excess| *excess -= 1.0);
        }
        for ((adjustment, excess), &price) in self.adjustments.iter_mut().zip(excess).zip(&self.prices) {
            if excess > 0.0 || price > 0.0 {
                adjustment.follow(excess.max(-2.0), pace);
            }
        }
    }
}

/// The base looks no further than this past the least period. The adjustments make up the rest.
const LONG_RUN: usize = 30;
