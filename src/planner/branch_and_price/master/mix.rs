//! The master's solution: for each block, a weighted mix of profiles.

use std::rc::Rc;

use crate::planner::model::{Model, Profiles};
use crate::planner::pricing::{Rules, blend};
use crate::planner::problem::steps::Run;

/// A weight or a count this close to a whole number is whole.
pub const WHOLE: f64 = 1e-6;

/// A profile with its weight.
type Part = (f64, Rc<[Run]>);

#[derive(Clone, Debug, Default)]
pub struct Mix {
    pub blocks: Vec<Vec<Part>>,
    pub extras: Vec<f64>,
}

impl Mix {
    pub fn is_whole(&self) -> bool {
        self.blocks.iter().all(|parts| parts.iter().any(|part| part.0 > 1.0 - WHOLE))
    }

    /// The weighted mean of a measure of one block's profiles.
    pub fn mean(&self, block: usize, measure: impl Fn(&[Run]) -> usize) -> f64 {
        self.blocks[block].iter().map(|(weight, runs)| weight * measure(runs) as f64).sum()
    }

    /// Adds `factor` times the share of each step that the block runs.
    pub fn add_running(&self, block: usize, factor: f64, by_step: &mut [f64]) {
        for (weight, runs) in &self.blocks[block] {
            runs.iter().for_each(|run| by_step[run.steps()].iter_mut().for_each(|sum| *sum += factor * weight));
        }
    }

    pub fn loads_w(&self, model: &Model) -> Vec<Vec<f64>> {
        let mut loads_w = vec![vec![0.0; model.steps]; model.systems.len()];
        for (index, block) in model.blocks.iter().enumerate() {
            block.loads_w.iter().for_each(|&(system, power_w)| self.add_running(index, power_w, &mut loads_w[system]));
        }
        loads_w
    }

    /// A valid profile for each block, between those of its mix.
    pub fn rounded<'a>(&self, rules: impl Iterator<Item = &'a Rules>, threshold: f64) -> Option<Profiles> {
        let round = |(parts, rules): (&Vec<Part>, &Rules)| {
            let heaviest = parts.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
            let mixed = || {
                blend(rules, &parts.iter().map(|(weight, runs)| (*weight, &runs[..])).collect::<Vec<_>>(), threshold)
            };
            Some((heaviest.0 < 1.0 - WHOLE).then(mixed).flatten().unwrap_or_else(|| heaviest.1.to_vec()))
        };
        self.blocks.iter().zip(rules).map(round).collect()
    }
}
