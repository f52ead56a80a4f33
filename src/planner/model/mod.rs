//! The problem as the search sees it: blocks that each choose one profile, and what ties them together.

mod battery;
mod build;

pub use battery::{Battery, Breach};
pub use build::rules_of;

use super::incumbent::{Incumbent, Resolution};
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
    /// For each step, towards [`Model::least_secondary_value`]; empty if it earns none.
    pub secondary_value: Vec<f64>,
    /// For each start.
    pub start_value: f64,
    pub loads: Vec<Load>,
    /// What it stands for.
    pub origins: Vec<Origin>,
}

/// What a block draws from one satellite while it runs.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub system: usize,
    pub power_w: f64,
}

/// A task of the problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Origin {
    pub satellite: usize,
    pub task: usize,
}

/// One satellite's power system.
#[derive(Clone, Debug)]
pub struct PowerSystem {
    /// Supply less the bus.
    pub surplus_w: Vec<f64>,
    /// The most that the tasks may draw together.
    pub max_load_w: Vec<f64>,
    pub battery: Option<Battery>,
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
    pub systems: Vec<PowerSystem>,
    /// Limits on how many run in each step.
    pub concurrency_limits: Vec<Group>,
    /// Limits on the total of starts.
    pub start_limits: Vec<Group>,
    /// Each pair that starts together earns `redundancy_weight`. The limit is on how many can.
    pub redundancy_groups: Vec<Group>,
    pub redundancy_weight: f64,
    /// A floor under the total secondary value, which is a second objective.
    pub least_secondary_value: Option<f64>,
    pub resolution: Resolution,
}

impl Block {
    pub fn power_w(&self, system: usize) -> f64 {
        self.loads.iter().find(|load| load.system == system).map_or(0.0, |load| load.power_w)
    }

    pub fn secondary_value_in(&self, span: Run) -> f64 {
        self.secondary_value.get(span.steps()).map_or(0.0, |secondary_value| secondary_value.iter().sum())
    }

    pub fn worth(&self, runs: &[Run]) -> f64 {
        let running: f64 = runs.iter().flat_map(|run| &self.value[run.steps()]).sum();
        running + self.start_value * self.rules.fresh(runs).len() as f64
    }
}

impl PowerSystem {
    /// The battery's level after these loads; `None` without a battery, or if it leaves its limits on the way.
    pub fn final_level(&self, load_w: &[f64]) -> Option<f64> {
        let battery = self.battery?;
        self.surplus_w
            .iter()
            .zip(load_w)
            .try_fold(battery.initial, |level, (surplus_w, load_w)| battery.advance(level, surplus_w - load_w))
    }
}

impl Model {
    /// The load on each power system in each step.
    pub fn loads_w(&self, profiles: &[Vec<Run>]) -> Vec<Vec<f64>> {
        let mut loads_w = vec![vec![0.0; self.steps]; self.systems.len()];
        for (block, runs) in self.blocks.iter().zip(profiles) {
            for &Load { system, power_w } in &block.loads {
                runs.iter().for_each(|run| loads_w[system][run.steps()].iter_mut().for_each(|load| *load += power_w));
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
        for (system, load_w) in self.systems.iter().zip(self.loads_w(profiles)) {
            if load_w.iter().zip(&system.max_load_w).any(|(load, max)| load > max) {
                return None;
            }
            if let Some(battery) = &system.battery {
                system.final_level(&load_w).filter(|&level| battery.ends_well(level))?;
                total -= battery.wear
                    * system.surplus_w.iter().zip(&load_w).map(|(spare, load)| (spare - load).abs()).sum::<f64>();
            }
        }
        let fresh = |&block: &usize| self.blocks[block].rules.fresh(&profiles[block]);
        for start_limit in &self.start_limits {
            start_limit.allowed.holds(start_limit.blocks.iter().flat_map(fresh).count()).then_some(())?;
        }
        let secondary_value = || {
            self.blocks
                .iter()
                .zip(profiles)
                .flat_map(|(block, runs)| runs.iter().map(|&run| block.secondary_value_in(run)))
        };
        self.least_secondary_value.is_none_or(|least| secondary_value().sum::<f64>() >= least).then_some(())?;
        for concurrency in &self.concurrency_limits {
            let running = self.running(concurrency.blocks.iter().flat_map(|&block| &profiles[block]));
            running.into_iter().all(|running| concurrency.allowed.holds(running)).then_some(())?;
        }
        for redundancy in &self.redundancy_groups {
            let mut count = vec![0; self.steps];
            for run in redundancy.blocks.iter().flat_map(fresh) {
                total += self.redundancy_weight * count[run.start] as f64;
                count[run.start] += 1;
            }
        }
        Some(total + self.blocks.iter().zip(profiles).map(|(block, runs)| block.worth(runs)).sum::<f64>())
    }

    /// Gives the incumbent the profiles if they are feasible and better. Returns their objective if they are feasible.
    pub fn offer(&self, incumbent: &mut Incumbent<Profiles>, profiles: &[Vec<Run>]) -> Option<f64> {
        let objective = self.evaluate(profiles)?;
        incumbent.accept(objective, || profiles.to_vec());
        Some(objective)
    }
}
