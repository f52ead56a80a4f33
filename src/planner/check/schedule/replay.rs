//! What a replay finds.

use serde::{Deserialize, Serialize};

use crate::planner::problem::schedule::Part;
use crate::planner::problem::steps::Run;

/// Where a plan's value comes from. It totals `shared + individual + redundancy + images + data − wear`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parts {
    /// A: the priorities earned by shared tasks.
    pub shared: f64,
    /// B: those earned by each satellite's own.
    pub individual: f64,
    /// C: the rewards for starting together.
    pub redundancy: f64,
    /// The wear penalty.
    pub wear: f64,
    /// The profits of the targets observed.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub images: f64,
    /// The value of the data delivered.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub data: f64,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

impl Parts {
    pub(crate) fn of(&self, part: Part) -> f64 {
        if part == Part::Shared { self.shared } else { self.individual }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Replay {
    pub objective: f64,
    pub parts: Parts,
    pub satellites: Vec<Flown>,
    pub faults: Vec<Breach>,
}

/// One satellite in each step. Levels are those after it.
#[derive(Clone, Debug, Default)]
pub struct Flown {
    /// In the attitude that was held.
    pub supply_w: Vec<f64>,
    /// Without the bus.
    pub load_w: Vec<f64>,
    /// Empty without a battery.
    pub soc: Vec<f64>,
    /// These two are empty where only tasks are planned.
    pub data_bits: Vec<f64>,
    pub sent_bits: Vec<f64>,
}

/// A broken rule, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Breach {
    /// `None` for a rule over all satellites, and for one on the power or several tasks.
    pub satellite: Option<usize>,
    pub task: Option<usize>,
    pub steps: Run,
    pub words: String,
}
