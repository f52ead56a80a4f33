//! Lagrangian decomposition into tasks and steps. Each task pays each step a multiplier for running in it; the bound is
//! the sum of everyone's best, and the multipliers move so that tasks and steps come to agree (the volume algorithm).

use super::packing::Packing;
use crate::planner::model::Model;
use crate::planner::pricing::{Mask, Pricer};
use crate::planner::problem::steps::Run;
use crate::support::clock::{Clock, Stopped};

const MAX_ITERATIONS: usize = 800;

pub struct Dual {
    pub packing: Packing,
    /// By step: the price of a unit of charge, and the worth of each load at that price.
    pub charge_price: Vec<f64>,
    pub load_worths: Vec<Vec<f64>>,
    /// By step: what the battery's limits can add after it, beside the price of the charge then held.
    pub reserve: Vec<f64>,
    /// The best multipliers so far, by step and then task, and their bound.
    pub multipliers: Vec<f64>,
    pub bound: f64,
    trial: Vec<f64>,
    /// How much more tasks have wanted each step than the step has wanted them: now, and on average.
    excess: Vec<f64>,
    direction: Vec<f64>,
    pace: f64,
    pub iterations: usize,
    misses: usize,
    pricer: Pricer,
}

impl Dual {
    /// Starts from `multipliers`, with `per_w` more on each watt.
    pub fn new(
        model: &Model,
        packing: Packing,
        mut multipliers: Vec<f64>,
        per_w: &[f64],
        charge_price: Vec<f64>,
    ) -> Self {
        let more = per_w.iter().flat_map(|per_w| model.blocks.iter().map(move |block| per_w * block.power_w(0)));
        multipliers.iter_mut().zip(more).for_each(|(multiplier, more)| *multiplier += more);
        let mut reserve = vec![0.0; model.steps + 1];
        if let Some(battery) = model.systems[0].battery {
            for step in (0..model.steps).rev() {
                let rise = charge_price.get(step + 1).unwrap_or(&0.0) - charge_price[step];
                let (low, high) = battery.limits(step + 1 == model.steps);
                reserve[step] = reserve[step + 1] + (rise * low).max(rise * high);
            }
        }
        Self {
            load_worths: (0..model.steps).map(|step| packing.load_worths(model, step, charge_price[step])).collect(),
            packing,
            charge_price,
            reserve,
            bound: f64::INFINITY,
            trial: multipliers.clone(),
            excess: vec![0.0; multipliers.len()],
            direction: vec![0.0; multipliers.len()],
            multipliers,
            pace: 0.1,
            misses: 0,
            iterations: 0,
            pricer: Pricer::default(),
        }
    }

    /// Whether more iterations would gain little.
    pub fn is_settled(&self) -> bool {
        self.iterations >= MAX_ITERATIONS || self.pace < 1e-5
    }

    /// Solves one step's packing for the best multipliers, and returns the work done.
    pub fn pack_step(&mut self, model: &Model, step: usize) -> usize {
        Self::pack(&mut self.packing, model, step, &self.load_worths[step], &self.multipliers)
    }

    fn pack(packing: &mut Packing, model: &Model, step: usize, load_worths: &[f64], multipliers: &[f64]) -> usize {
        let mut gains = [0.0; 64];
        for ((gain, multiplier), block) in
            gains.iter_mut().zip(&multipliers[step * model.blocks.len()..]).zip(&model.blocks)
        {
            *gain = if block.rules.mask()[step] == Mask::Off { f64::NEG_INFINITY } else { *multiplier };
        }
        packing.solve(load_worths, &gains)
    }

    fn evaluate_trial(&mut self, model: &Model, clock: &mut Clock) -> Result<f64, Stopped> {
        let tasks = model.blocks.len();
        let held = model.systems[0].battery.map_or(0.0, |battery| battery.initial);
        let mut bound = self.charge_price[0] * held + self.reserve[0];
        for (step, excess) in self.excess.chunks_mut(tasks).enumerate() {
            clock.spend(Self::pack(&mut self.packing, model, step, &self.load_worths[step], &self.trial))?;
            bound += self.packing.rest[0][0];
            let set = self.packing.best_set();
            excess.iter_mut().enumerate().for_each(|(task, excess)| *excess = -((set >> task & 1) as f64));
        }
        let (mut value, mut runs) = (Vec::with_capacity(model.steps), Vec::<Run>::new());
        for (task, block) in model.blocks.iter().enumerate() {
            value.clear();
            value.extend(
                block
                    .value
                    .iter()
                    .zip(self.trial[task..].iter().step_by(tasks))
                    .map(|(value, multiplier)| value - multiplier),
            );
            bound += self.pricer.best(&block.rules, &value, &[], &mut runs).unwrap_or(f64::NEG_INFINITY);
            runs.iter().flat_map(|run| run.steps()).for_each(|step| self.excess[step * tasks + task] += 1.0);
            clock.spend(self.pricer.take_work() + 4 * model.steps)?;
        }
        Ok(bound)
    }

    /// One iteration. `target` is a value that the bound may come down to.
    pub fn improve(&mut self, model: &Model, target: f64, clock: &mut Clock) -> Result<(), Stopped> {
        let bound = self.evaluate_trial(model, clock)?;
        self.iterations += 1;
        let agrees = self.excess.iter().zip(&self.direction).map(|(now, mean)| now * mean).sum::<f64>() > 0.0;
        if bound < self.bound {
            (self.bound, self.misses) = (bound, 0);
            self.multipliers.clone_from(&self.trial);
            self.pace = (self.pace * if agrees { 1.5 } else { 1.0 }).min(2.0);
        } else {
            self.misses += 1;
            self.pace *= if self.misses.is_multiple_of(5) { 0.85 } else { 1.0 };
        }
        // The mean forgets ever more slowly, as the multipliers come to rest.
        let share = if self.iterations == 1 { 1.0 } else { (6.0 / (30.0 + self.iterations as f64)).max(0.01) };
        self.direction.iter_mut().zip(&self.excess).for_each(|(mean, now)| *mean += share * (now - *mean));
        let length: f64 = self.direction.iter().map(|mean| mean * mean).sum();
        let distance = (self.bound - target).clamp(0.002 * self.bound.abs(), 0.02 * self.bound.abs() + 1e-9);
        let stride = self.pace * distance / length.max(1.0);
        for ((trial, multiplier), mean) in self.trial.iter_mut().zip(&self.multipliers).zip(&self.direction) {
            *trial = multiplier + stride * mean;
        }
        Ok(())
    }
}
