//! A scheduling problem in plain numbers, with every default filled in.

use serde::{Deserialize, Serialize};

use super::steps::{Run, Span};
use crate::physics::power::battery::{Battery, BatteryModel};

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
