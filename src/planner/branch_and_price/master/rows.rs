//! The master's rows: each a sum of terms over profiles and extras that may not pass a limit.

use super::layout::Layout;
use crate::planner::model::Model;
use crate::planner::problem::steps::Run;

/// What a term adds up over its steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// Watts drawn from this power system.
    Load(usize),
    /// Charge taken from this power system's battery.
    Charge(usize),
    /// Steps that this block runs.
    Running(usize),
    /// Starts of this block.
    Starts(usize),
    /// Secondary value earned by this block.
    SecondaryValue(usize),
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
        system: usize,
        cells: Run,
        low: bool,
    },
    MaxLoad {
        system: usize,
        cell: usize,
    },
    Hinge {
        system: usize,
        cell: usize,
    },
    Chord {
        system: usize,
        cell: usize,
    },
    Spill {
        system: usize,
        cell: usize,
    },
    Concurrency {
        group: usize,
        span: usize,
        low: bool,
    },
    StartLimit {
        group: usize,
        low: bool,
    },
    SecondaryValue,
    Remainder {
        group: usize,
    },
    Redundancy {
        group: usize,
        span: usize,
        order: u64,
    },
    Cover {
        system: usize,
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

/// A row that the mix breaks.
pub struct BrokenRow {
    pub row: Row,
    /// By how much, in units of the largest task.
    pub excess: f64,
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
            Measure::Load(system) | Measure::Charge(system) => {
                layout.systems[system].unit_w * term.span.len() as f64 / 2.0
            }
            Measure::Running(_) => term.span.len() as f64 / 2.0,
            Measure::Starts(_) => 1.0,
            Measure::SecondaryValue(block) => {
                model.blocks[block].secondary_value.iter().map(|secondary_value| secondary_value.abs() / 2.0).sum()
            }
        };
        self.terms.iter().map(|term| size(term) * term.factor.abs()).fold(1e-6, f64::max)
    }

    /// `slope_before` holds each power system's running total of [`super::layout::SystemLayout::slope`].
    pub fn coefficient(&self, model: &Model, slope_before: &[Vec<f64>], index: usize, runs: &[Run]) -> f64 {
        let block = &model.blocks[index];
        let amount = |term: &Term| {
            let overlaps = || runs.iter().map(|run| run.within(term.span));
            let steps = || overlaps().map(Run::len).sum::<usize>() as f64;
            match term.measure {
                Measure::Load(system) | Measure::Charge(system) if block.power_w(system) == 0.0 => 0.0,
                Measure::Running(other) | Measure::Starts(other) | Measure::SecondaryValue(other) if other != index => {
                    0.0
                }
                Measure::Load(system) => block.power_w(system) * steps(),
                Measure::Charge(system) => {
                    let before = &slope_before[system];
                    block.power_w(system) * overlaps().map(|run| before[run.end] - before[run.start]).sum::<f64>()
                }
                Measure::Running(_) => steps(),
                Measure::SecondaryValue(_) => overlaps().map(|run| block.secondary_value_in(run)).sum(),
                Measure::Starts(_) => {
                    block.rules.fresh(runs).iter().filter(|run| term.span.steps().contains(&run.start)).count() as f64
                }
            }
        };
        self.terms.iter().map(|term| term.factor * amount(term)).sum()
    }
}
