//! A scheduling problem in plain numbers, with every default filled in.

use serde::{Deserialize, Serialize};

use crate::power::battery::{Battery, BatteryModel};

/// Covers steps `start` to `end − 1`. In JSON it is `[start, end]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "(usize, usize)", into = "(usize, usize)")]
pub struct Run {
    /// The first step.
    pub start: usize,
    /// The step after the last.
    pub end: usize,
}

impl Run {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub(crate) fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }

    pub(crate) fn steps(self) -> std::ops::Range<usize> {
        self.start..self.end.max(self.start)
    }

    /// In order, with those that touch made one.
    pub(crate) fn joined(runs: &[Self]) -> Vec<Self> {
        let spans = crate::orbit::scan::merged(runs.iter().map(|run| (run.start as f64, run.end as f64)).collect());
        spans.into_iter().map(|(start, end)| Self::new(start as usize, end as usize)).collect()
    }

    /// What this window leaves closed, when it repeats every `length` steps.
    pub(crate) fn outside(self, steps: usize, length: usize) -> impl Iterator<Item = Self> {
        let closed = [(0, self.start.min(length)), (self.end.min(length), length)];
        (0..steps).step_by(length).flat_map(move |first| closed.map(|(from, to)| Self::new(first + from, first + to)))
    }

    /// The steps in both; possibly none.
    pub(crate) fn within(self, other: Self) -> Self {
        let start = self.start.max(other.start);
        Self::new(start, self.end.min(other.end).max(start))
    }
}

impl From<(usize, usize)> for Run {
    fn from((start, end): (usize, usize)) -> Self {
        Self { start, end }
    }
}

impl From<Run> for (usize, usize) {
    fn from(run: Run) -> Self {
        (run.start, run.end)
    }
}

/// An inclusive range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub min: usize,
    pub max: usize,
}

impl Span {
    /// Beyond any horizon or count, yet safe to add to.
    pub const NO_LIMIT: usize = 1 << 29;
    pub const ANY: Self = Self { min: 0, max: Self::NO_LIMIT };

    pub fn new(min: usize, max: usize) -> Self {
        Self { min, max }
    }

    pub fn holds(self, value: usize) -> bool {
        self.min <= value && value <= self.max
    }

    pub fn meet(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }
}

#[derive(Clone, Debug)]
pub struct Task {
    pub name: String,
    pub power_w: f64,
    /// One for each step.
    pub priority: Vec<f64>,
    pub starts: Span,
    pub duration: Span,
    pub period: Span,
    pub window: Run,
    /// Runs that the plan must hold, exactly.
    pub pinned: Vec<Run>,
    /// Steps in which the task may not run.
    pub forbidden: Vec<Run>,
    /// Steps in which it must.
    pub required: Vec<Run>,
}

#[derive(Clone, Debug)]
pub struct Satellite {
    pub name: String,
    pub supply_w: Vec<f64>,
    pub bus_w: f64,
    pub battery: Option<Battery>,
    /// The shared tasks, in the order of [`Problem::shared`], then its own.
    pub tasks: Vec<Task>,
    /// Sets of tasks of which at most one runs in a step.
    pub exclusive: Vec<Vec<usize>>,
}

/// The rules that tie the copies of a shared task together.
#[derive(Clone, Copy, Debug)]
pub struct Sharing {
    pub total_starts: Span,
    pub concurrent: Span,
    pub synchronous: bool,
    pub redundant: bool,
}

/// The parts of the value that trade against each other: the constellation paper's A and B.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    Shared,
    Individual,
}

impl Part {
    pub fn other(self) -> Self {
        if self == Self::Shared { Self::Individual } else { Self::Shared }
    }
}

/// Makes one part the whole objective. Redundancy and wear then count for nothing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TradeOff {
    pub maximise: Part,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub other_at_least: Option<f64>,
    /// The relative gap that will do. It is kept with the mission so that a link gives the same point.
    #[serde(default)]
    pub gap: f64,
}

/// A floor under a part of the value may be missed by this much.
pub const VALUE_TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug)]
pub struct Problem {
    pub steps: usize,
    pub step_s: f64,
    pub model: BatteryModel,
    pub satellites: Vec<Satellite>,
    pub shared: Vec<Sharing>,
    pub redundancy_weight: f64,
    /// When set, start counts, windows and the final charge band apply to each orbit of this many steps.
    /// It divides `steps`.
    pub orbit_steps: Option<usize>,
    pub trade_off: Option<TradeOff>,
}

/// Runs by satellite, then by task.
pub type Schedule = Vec<Vec<Vec<Run>>>;

/// In watts for loads, and in state of charge for the battery.
pub const FEASIBILITY_TOLERANCE: f64 = 1e-7;

impl Problem {
    /// The part of the value that the task with this index earns.
    pub fn part_of(&self, task: usize) -> Part {
        if task < self.shared.len() { Part::Shared } else { Part::Individual }
    }

    /// The same settings with other satellites.
    pub fn with_satellites(&self, satellites: Vec<Satellite>) -> Self {
        Self { satellites, shared: self.shared.clone(), ..*self }
    }

    /// One problem for each satellite.
    pub fn apart(&self) -> Vec<Self> {
        self.satellites.iter().map(|satellite| self.with_satellites(vec![satellite.clone()])).collect()
    }
}
