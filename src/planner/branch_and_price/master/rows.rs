//! The master's rows: each a sum of terms over profiles and extras that may not pass a limit.

use super::layout::Layout;
use crate::planner::model::Model;
use crate::planner::problem::steps::Run;

/// What a term adds up over its steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// Watts drawn from this plant.
    Load(usize),
    /// Charge taken from this plant's battery.
    Charge(usize),
    /// Steps that this block runs.
    Running(usize),
    /// Starts of this block.
    Starts(usize),
    /// Credit earned by this block.
    Credit(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub measure: Measure,
    pub span: Run,
    pub factor: f64,
}

/// Tells rows apart, so that none is added twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// Each block mixes its profiles with weights that sum to 1.
    Convexity,
    /// The charge after `cells` is not too low, or not too high, given its highest level before them.
    Level {
        plant: usize,
        cells: Run,
        low: bool,
    },
    MaxLoad {
        plant: usize,
        cell: usize,
    },
    Hinge {
        plant: usize,
        cell: usize,
    },
    Chord {
        plant: usize,
        cell: usize,
    },
    Spill {
        plant: usize,
        cell: usize,
    },
    Crowd {
        group: usize,
        span: usize,
        low: bool,
    },
    Quota {
        group: usize,
        low: bool,
    },
    Credit,
    Remainder {
        group: usize,
    },
    Rally {
        group: usize,
        span: usize,
        order: u64,
    },
    Cover {
        plant: usize,
        step: usize,
        is_hinge: bool,
        shape: u64,
    },
    /// A branching decision at this depth of the tree.
    Branch(usize),
}

#[derive(Clone, Debug)]
pub struct Row {
    pub key: Key,
    pub terms: Vec<Term>,
    pub extras: Vec<(usize, f64)>,
    pub limit: f64,
}

impl Row {
    pub fn new(key: Key, terms: impl IntoIterator<Item = (Measure, Run, f64)>, limit: f64) -> Self {
        let terms = terms.into_iter().map(|(measure, span, factor)| Term { measure, span, factor }).collect();
        Self { key, terms, extras: Vec::new(), limit }
    }

    pub fn with_extra(mut self, extra: usize, factor: f64) -> Self {
        self.extras.push((extra, factor));
        self
    }

    /// About the largest coefficient that a profile can have.
    pub fn size(&self, model: &Model, layout: &Layout) -> f64 {
        let size = |term: &Term| match term.measure {
            Measure::Load(plant) | Measure::Charge(plant) => layout.plants[plant].unit_w * term.span.len() as f64 / 2.0,
            Measure::Running(_) => term.span.len() as f64 / 2.0,
            Measure::Starts(_) => 1.0,
            Measure::Credit(block) => model.blocks[block].credit.iter().map(|credit| credit.abs() / 2.0).sum(),
        };
        self.terms.iter().map(|term| size(term) * term.factor.abs()).fold(1e-6, f64::max)
    }

    /// `slope_before` holds each plant's running total of [`super::layout::PlantLayout::slope`].
    pub fn coefficient(&self, model: &Model, slope_before: &[Vec<f64>], index: usize, runs: &[Run]) -> f64 {
        let block = &model.blocks[index];
        let amount = |term: &Term| {
            let overlaps = || runs.iter().map(|run| run.within(term.span));
            let steps = || overlaps().map(Run::len).sum::<usize>() as f64;
            match term.measure {
                Measure::Load(plant) | Measure::Charge(plant) if block.power_w(plant) == 0.0 => 0.0,
                Measure::Running(other) | Measure::Starts(other) | Measure::Credit(other) if other != index => 0.0,
                Measure::Load(plant) => block.power_w(plant) * steps(),
                Measure::Charge(plant) => {
                    let before = &slope_before[plant];
                    block.power_w(plant) * overlaps().map(|run| before[run.end] - before[run.start]).sum::<f64>()
                }
                Measure::Running(_) => steps(),
                Measure::Credit(_) => overlaps().map(|run| block.credit_in(run)).sum(),
                Measure::Starts(_) => {
                    block.rules.fresh(runs).iter().filter(|run| term.span.steps().contains(&run.start)).count() as f64
                }
            }
        };
        self.terms.iter().map(|term| term.factor * amount(term)).sum()
    }
}
