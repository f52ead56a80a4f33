//! The master's solution: for each block, a weighted mix of profiles.

use std::rc::Rc;

use crate::planner::model::Load;
use crate::planner::model::{Model, Profiles};
use crate::planner::pricing::{Rules, blend};
use crate::planner::problem::steps::Run;

/// A weight or a count this close to a whole number is whole.
pub const WHOLE: f64 = 1e-6;

/// A profile with its weight in the mix.
#[derive(Clone, Debug)]
pub struct Weighted {
    pub weight: f64,
    pub runs: Rc<[Run]>,
}

#[derive(Clone, Debug, Default)]
pub struct Mix {
    pub blocks: Vec<Vec<Weighted>>,
    pub extras: Vec<f64>,
}

impl Mix {
    pub fn is_whole(&self) -> bool {
        self.blocks.iter().all(|parts| parts.iter().any(|part| part.weight > 1.0 - WHOLE))
    }

    /// The weighted mean of a measure of one block's profiles.
    pub fn mean(&self, block: usize, measure: impl Fn(&[Run]) -> usize) -> f64 {
        self.blocks[block].iter().map(|Weighted { weight, runs }| weight * measure(runs) as f64).sum()
    }

    /// Adds `factor` times the share of each step that the block runs.
    pub fn add_running(&self, block: usize, factor: f64, by_step: &mut [f64]) {
        for Weighted { weight, runs } in &self.blocks[block] {
            runs.iter().for_each(|run| by_step[run.steps()].iter_mut().for_each(|sum| *sum += factor * weight));
        }
    }

    pub fn loads_w(&self, model: &Model) -> Vec<Vec<f64>> {
        let mut loads_w = vec![vec![0.0; model.steps]; model.systems.len()];
        for (index, block) in model.blocks.iter().enumerate() {
            block
                .loads
                .iter()
                .for_each(|&Load { system, power_w }| self.add_running(index, power_w, &mut loads_w[system]));
        }
        loads_w
    }

    /// A valid profile for each block, between those of its mix.
    pub fn rounded<'a>(&self, rules: impl Iterator<Item = &'a Rules>, threshold: f64) -> Option<Profiles> {
        let mut profiles = Vec::new();
        for (parts, rules) in self.blocks.iter().zip(rules) {
            let heaviest = parts.iter().max_by(|a, b| a.weight.total_cmp(&b.weight))?;
            let mut between = None;
            if heaviest.weight < 1.0 - WHOLE {
                let mix: Vec<(f64, &[Run])> = parts.iter().map(|part| (part.weight, &part.runs[..])).collect();
                between = blend(rules, &mix, threshold);
            }
            profiles.push(between.unwrap_or_else(|| heaviest.runs.to_vec()));
        }
        Some(profiles)
    }
}
