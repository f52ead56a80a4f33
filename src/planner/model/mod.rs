//! The problem as the search sees it: blocks that each choose one profile, and what ties them together.

mod battery;
mod build;

pub use battery::{Breach, Store};

use super::pricing::Rules;
use super::problem::steps::{Run, Span};

/// One profile for each block.
pub type Profiles = Vec<Vec<Run>>;

/// A task on one satellite, or a synchronous task on all of them.
#[derive(Clone, Debug)]
pub struct Block {
    pub rules: Rules,
    /// For each step that it runs.
    pub value: Vec<f64>,
    /// For each step, towards [`Model::least_credit`]; empty if it earns none.
    pub credit: Vec<f64>,
    /// For each start.
    pub start_value: f64,
    /// The plants that it draws on, and how much.
    pub loads_w: Vec<(usize, f64)>,
    /// The satellites and tasks that it stands for.
    pub origins: Vec<(usize, usize)>,
}

/// One satellite's power system.
#[derive(Clone, Debug)]
pub struct Plant {
    /// Supply less the bus.
    pub spare_w: Vec<f64>,
    /// The most that the tasks may draw together.
    pub max_load_w: Vec<f64>,
    pub store: Option<Store>,
}

/// Blocks with a limit on their sum.
#[derive(Clone, Debug)]
pub struct Group {
    pub blocks: Vec<usize>,
    pub allowed: Span,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub steps: usize,
    pub blocks: Vec<Block>,
    pub plants: Vec<Plant>,
    /// Limits on how many run in each step.
    pub crowds: Vec<Group>,
    /// Limits on the total of starts.
    pub quotas: Vec<Group>,
    /// Each pair that starts together earns `rally_reward`. The limit is on how many can.
    pub rallies: Vec<Group>,
    pub rally_reward: f64,
    /// A floor under the total credit, which is a second objective.
    pub least_credit: Option<f64>,
}

impl Block {
    pub fn power_w(&self, plant: usize) -> f64 {
        self.loads_w.iter().find(|load| load.0 == plant).map_or(0.0, |load| load.1)
    }

    pub fn credit_in(&self, span: Run) -> f64 {
        self.credit.get(span.steps()).map_or(0.0, |credit| credit.iter().sum())
    }

    pub fn worth(&self, runs: &[Run]) -> f64 {
        let running: f64 = runs.iter().flat_map(|run| &self.value[run.steps()]).sum();
        running + self.start_value * self.rules.fresh(runs).len() as f64
    }
}

impl Plant {
    /// The battery's level after these loads; `None` without a battery, or if it leaves its limits on the way.
    pub fn final_level(&self, load_w: &[f64]) -> Option<f64> {
        let store = self.store?;
        self.spare_w
            .iter()
            .zip(load_w)
            .try_fold(store.initial, |level, (spare_w, load_w)| store.advance(level, spare_w - load_w))
    }
}

impl Model {
    /// The load on each plant in each step.
    pub fn loads_w(&self, profiles: &[Vec<Run>]) -> Vec<Vec<f64>> {
        let mut loads_w = vec![vec![0.0; self.steps]; self.plants.len()];
        for (block, runs) in self.blocks.iter().zip(profiles) {
            for &(plant, power_w) in &block.loads_w {
                runs.iter().for_each(|run| loads_w[plant][run.steps()].iter_mut().for_each(|load| *load += power_w));
            }
        }
        loads_w
    }

    /// How many of the runs cover each step.
    pub fn running<'a>(&self, runs: impl Iterator<Item = &'a Run>) -> Vec<usize> {
        let mut running = vec![0; self.steps];
        runs.flat_map(|run| run.steps()).for_each(|step| running[step] += 1);
        running
    }

    /// The objective, or `None` if the profiles do not fit together. Each must obey its own rules.
    pub fn evaluate(&self, profiles: &[Vec<Run>]) -> Option<f64> {
        let mut total = 0.0;
        for (plant, load_w) in self.plants.iter().zip(self.loads_w(profiles)) {
            if load_w.iter().zip(&plant.max_load_w).any(|(load, max)| load > max) {
                return None;
            }
            if let Some(store) = &plant.store {
                plant.final_level(&load_w).filter(|&level| store.ends_well(level))?;
                total -= store.wear
                    * plant.spare_w.iter().zip(&load_w).map(|(spare, load)| (spare - load).abs()).sum::<f64>();
            }
        }
        let fresh = |&block: &usize| self.blocks[block].rules.fresh(&profiles[block]);
        for quota in &self.quotas {
            quota.allowed.holds(quota.blocks.iter().flat_map(fresh).count()).then_some(())?;
        }
        let credit =
            || self.blocks.iter().zip(profiles).flat_map(|(block, runs)| runs.iter().map(|&run| block.credit_in(run)));
        self.least_credit.is_none_or(|least| credit().sum::<f64>() >= least).then_some(())?;
        for crowd in &self.crowds {
            let running = self.running(crowd.blocks.iter().flat_map(|&block| &profiles[block]));
            running.into_iter().all(|running| crowd.allowed.holds(running)).then_some(())?;
        }
        for rally in &self.rallies {
            let mut count = vec![0; self.steps];
            for run in rally.blocks.iter().flat_map(fresh) {
                total += self.rally_reward * count[run.start] as f64;
                count[run.start] += 1;
            }
        }
        Some(total + self.blocks.iter().zip(profiles).map(|(block, runs)| block.worth(runs)).sum::<f64>())
    }

    /// The largest number of which every objective is a whole multiple, or 0 if there is none of six decimals.
    pub fn granularity(&self) -> f64 {
        if self.plants.iter().filter_map(|plant| plant.store).any(|store| store.wear > 0.0) {
            return 0.0;
        }
        let reward = if self.rallies.is_empty() { 0.0 } else { self.rally_reward };
        let mut divisor = 0;
        let mut last = 0.0;
        for &value in
            self.blocks.iter().flat_map(|block| block.value.iter().chain([&block.start_value])).chain([&reward])
        {
            if value == std::mem::replace(&mut last, value) {
                continue;
            }
            let millionths = (value * 1e6).abs();
            if (millionths - millionths.round()).abs() > millionths * 1e-14 {
                return 0.0;
            }
            let mut rest = millionths.round() as u64;
            while rest > 0 {
                (divisor, rest) = (rest, divisor % rest);
            }
        }
        divisor as f64 / 1e6
    }
}
