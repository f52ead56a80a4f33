//! One step by itself: the best set of tasks to run at given prices, with the load's true cost.
//!
//! A set is indexed by the sum of its tasks' strides. For few tasks those are powers of two, so every set has its
//! own index. For many they are powers in small units, rounded down, and an index stands for a range of loads.

use super::larger;
use crate::planner::model::Model;

const MAX_TASKS_LISTED: usize = 12;
const MAX_UNITS: f64 = 2000.0;

#[derive(Clone)]
pub struct Packing {
    pub strides: Vec<usize>,
    /// By task: one more than the largest index that the tasks before it can reach.
    reach: Vec<usize>,
    /// By index: the least load, or infinity for a set with tasks that exclude each other.
    least_w: Vec<f64>,
    /// A load exceeds `least_w` by at most this.
    spread_w: f64,
    /// For each task, the bits of those that it excludes.
    pub excludes: Vec<u64>,
    /// By task and index: the best that this task and the later ones can add.
    pub rest: Vec<Vec<f64>>,
}

impl Packing {
    pub fn new(model: &Model) -> Self {
        let power_w: Vec<f64> = model.blocks.iter().map(|block| block.power_w(0)).collect();
        let mut excludes = vec![0; power_w.len()];
        for concurrency in &model.concurrency_limits {
            let bits: u64 = concurrency.blocks.iter().map(|block| 1 << block).sum();
            concurrency.blocks.iter().for_each(|&block| excludes[block] |= bits & !(1 << block));
        }
        let total_w: f64 = power_w.iter().sum();
        let top_w = model.systems[0].max_load_w.iter().fold(1e-6, |top: f64, &max_w| top.max(max_w.min(total_w)));
        let divides =
            |unit_w: &f64| power_w.iter().all(|power_w| (power_w / unit_w - (power_w / unit_w).round()).abs() < 1e-10);
        let exact_unit_w = [1.0, 0.5, 0.1, 0.05, 0.01, 0.005, 0.001]
            .into_iter()
            .filter(|unit_w| top_w / unit_w < 2.0 * MAX_UNITS)
            .find(divides);
        let unit_w = exact_unit_w.unwrap_or(top_w / MAX_UNITS);
        let units = (top_w / unit_w + 1e-9) as usize + 1;

        let (strides, least_w, spread_w): (Vec<usize>, Vec<f64>, f64);
        let tasks = power_w.len();
        if tasks <= MAX_TASKS_LISTED
            && (exact_unit_w.is_none() || !model.concurrency_limits.is_empty() || 4 << tasks < units * tasks)
        {
            let members = |set: usize| (0..tasks).filter(move |task| set >> task & 1 == 1);
            let load_w = |set: usize| {
                members(set)
                    .map(|task| if excludes[task] & set as u64 == 0 { power_w[task] } else { f64::INFINITY })
                    .sum()
            };
            (strides, least_w, spread_w) =
                ((0..tasks).map(|task| 1 << task).collect(), (0..1 << tasks).map(load_w).collect(), 0.0);
        } else {
            strides = power_w.iter().map(|power_w| ((power_w / unit_w + 1e-9) as usize).min(units)).collect();
            least_w = (0..units).map(|index| index as f64 * unit_w).collect();
            let lost_w = power_w
                .iter()
                .zip(&strides)
                .map(|(power_w, &stride)| (power_w - stride as f64 * unit_w).clamp(0.0, unit_w));
            spread_w = if exact_unit_w.is_some() { 0.0 } else { lost_w.sum() };
        }
        let mut reach = vec![1];
        strides.iter().for_each(|stride| reach.push((reach[reach.len() - 1] + stride).min(least_w.len())));
        Self { rest: vec![Vec::new(); tasks + 1], strides, reach, least_w, spread_w, excludes }
    }

    pub fn size(&self) -> usize {
        self.least_w.len()
    }

    /// By index, the most that a load can be worth in this step. Indices beyond the last allowed one are left out.
    pub fn load_worths(&self, model: &Model, step: usize, charge_price: f64) -> Vec<f64> {
        let system = &model.systems[0];
        let (surplus_w, max_w) = (system.surplus_w[step], system.max_load_w[step] + 1e-9);
        let best = |&least_w: &f64| match system.battery {
            _ if least_w > max_w => f64::NEG_INFINITY,
            None => 0.0,
            Some(battery) => {
                let worth = |net_w: f64| charge_price * battery.gain(net_w) - battery.wear * net_w.abs();
                let (high_w, low_w) = (surplus_w - least_w, surplus_w - least_w - self.spread_w);
                let corners = [low_w, 0.0, battery.charge_limit_w].map(|net_w| worth(net_w.clamp(low_w, high_w)));
                corners.into_iter().fold(worth(high_w), larger)
            }
        };
        let allowed = self.least_w[..self.reach[self.strides.len()]].iter().rposition(|&least_w| least_w <= max_w);
        self.least_w[..allowed.unwrap_or(0) + 1].iter().map(best).collect()
    }

    /// Fills `rest` for the tasks' gains, and returns the work done. The best value is `rest[0][0]`.
    pub fn solve(&mut self, load_worths: &[f64], gains: &[f64]) -> usize {
        let tasks = self.strides.len();
        self.rest[tasks].clear();
        self.rest[tasks].extend_from_slice(load_worths);
        let mut work = 0;
        for task in (0..tasks).rev() {
            let (now, later) = self.rest.split_at_mut(task + 1);
            let (now, later, gain) = (&mut now[task], &later[0], gains[task]);
            let without = &later[..self.reach[task].min(later.len())];
            let with = later.get(self.strides[task]..).unwrap_or_default();
            now.clear();
            now.extend(without.iter().zip(with).map(|(&without, &with)| larger(without, with + gain)));
            now.extend_from_slice(&without[now.len()..]);
            work += 10 + now.len() / 4;
        }
        work
    }

    /// The bits of a best set, after `solve`.
    pub fn best_set(&self) -> u64 {
        let (mut index, mut set) = (0, 0);
        for (task, stride) in self.strides.iter().enumerate() {
            if self.rest[task][index] > self.rest[task + 1][index] {
                (index, set) = (index + stride, set | 1 << task);
            }
        }
        set
    }
}
