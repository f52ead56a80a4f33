//! The mission itself: satellites, the ground, and a stretch of time.

use super::constellation::Constellation;
use super::ground::{DownlinkObjective, Station};
use super::values::is_default;
use super::values::whole;
use super::{Satellite, Task, classroom, imaging};
use crate::physics::power::battery::BatteryModel;
use crate::planner::problem::schedule::TradeOff;
use serde::{Deserialize, Serialize};

/// The newest mission format.
pub const FORMAT: usize = 1;

/// Satellites, their tasks and a stretch of time to plan.
///
/// Make one with [`Mission::from_json`], [`Mission::from_link`] or [`Mission::preset`], which all validate it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a mission, as a JSON object")]
pub struct Mission {
    /// For editors. It is kept, and never fetched.
    #[serde(rename = "$schema", default, skip_serializing_if = "is_default")]
    pub(crate) schema: Option<String>,
    #[serde(deserialize_with = "whole")]
    pub(crate) format: usize,
    #[serde(default)]
    pub(crate) name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) start: Option<String>,
    /// When its life and its ageing begin, if not at `start`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) launch: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) life_years: Option<f64>,
    /// The margin that the budget is held to.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) required_margin: Option<f64>,
    /// Plans assume this share less supply, and this share more load.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) reserve: f64,
    #[serde(default = "a_minute_s")]
    pub(crate) step_s: f64,
    #[serde(deserialize_with = "whole")]
    pub(crate) steps: usize,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) orbit_steps: Option<usize>,
    #[serde(default)]
    pub(crate) model: BatteryModel,
    /// Plans one point of the Pareto front, in place of the best total.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) trade_off: Option<TradeOff>,
    /// The pattern that the satellites were placed by.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) constellation: Option<Constellation>,
    pub(crate) satellites: Vec<Satellite>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) shared_tasks: Vec<Task>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) redundancy_weight: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) stations: Vec<Station>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) imaging: imaging::Imaging,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) downlink_objective: DownlinkObjective,
    /// What a megabyte delivered earns in the one plan.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) value_per_mb: Option<f64>,
    /// What the page plans. The command line has a command for each.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) purpose: Purpose,
    /// The page shows the satellites' drawn runs, and not the best ones.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) by_hand: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) exercise: classroom::Exercise,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Purpose {
    #[default]
    Schedule,
    Downlink,
    Imaging,
    /// The one plan: tasks, contacts and observations together.
    All,
}

impl Purpose {
    /// What must be planned to find a measure of a goal. `None` if any plan will do.
    pub(crate) fn of_measure(measure: &str) -> Option<Self> {
        match measure {
            "received" | "greedy" => Some(Self::Downlink),
            "profit" | "bound" | "urgent" => Some(Self::Imaging),
            "margin" | "load" | "battery" | "cells" | "supply" => None,
            "period" | "eclipse" | "altitude" | "stations" | "cheapest" => None,
            _ => Some(Self::Schedule),
        }
    }
}

/// A megabyte is then worth about a minute of a minor task.
pub const DEFAULT_VALUE_PER_MB: f64 = 1.0;

impl Purpose {
    pub fn plans_tasks(self) -> bool {
        matches!(self, Self::Schedule | Self::All)
    }
}

fn a_minute_s() -> f64 {
    60.0
}

impl Mission {
    /// In steps of a minute, with every other setting left to its default.
    pub(crate) fn new(name: &str, steps: usize, satellites: Vec<Satellite>) -> Self {
        Self {
            schema: None,
            format: FORMAT,
            name: name.into(),
            start: None,
            launch: None,
            life_years: None,
            required_margin: None,
            reserve: 0.0,
            step_s: a_minute_s(),
            steps,
            orbit_steps: None,
            model: BatteryModel::default(),
            trade_off: None,
            constellation: None,
            satellites,
            shared_tasks: Vec::new(),
            redundancy_weight: 0.0,
            stations: Vec::new(),
            imaging: Default::default(),
            downlink_objective: DownlinkObjective::default(),
            value_per_mb: None,
            purpose: Purpose::default(),
            by_hand: false,
            exercise: Default::default(),
        }
    }

    /// Without what no plan depends on.
    pub(crate) fn bare(&self) -> Self {
        let mut bare = Self { name: String::new(), by_hand: false, exercise: Default::default(), ..self.clone() };
        bare.satellites.iter_mut().for_each(Satellite::clear_drawn);
        bare
    }

    /// To be planned for this purpose. Only whether it is the one plan changes what a mission's problem is.
    pub(crate) fn for_purpose(mut self, purpose: Purpose) -> Self {
        if purpose == Purpose::All || self.purpose == Purpose::All {
            self.purpose = purpose;
        }
        self
    }

    /// What it is mainly about, whichever view was last open.
    pub(crate) fn main_purpose(&self) -> Purpose {
        let has_tasks = self.satellites.iter().any(|it| self.tasks_of(it).next().is_some() || !it.loads.is_empty());
        match self.purpose {
            Purpose::All => Purpose::All,
            _ if has_tasks => Purpose::Schedule,
            _ if !self.imaging.targets.is_empty() => Purpose::Imaging,
            _ if !self.stations.is_empty() => Purpose::Downlink,
            _ => Purpose::Schedule,
        }
    }

    /// A time in whole steps, rounded up.
    pub(crate) fn steps_in(&self, time_s: f64) -> usize {
        (time_s / self.step_s - 1e-9).ceil().clamp(0.0, 1e8) as usize
    }

    pub(crate) fn horizon_s(&self) -> f64 {
        self.steps as f64 * self.step_s
    }

    /// The shared tasks, then the satellite's own: the order of every plan.
    pub(crate) fn tasks_of<'a>(&'a self, satellite: &'a Satellite) -> impl Iterator<Item = &'a Task> {
        let as_here =
            |shared: &'a Task| satellite.own_rules.iter().find(|own| own.name == shared.name).unwrap_or(shared);
        self.shared_tasks.iter().map(as_here).chain(&satellite.tasks)
    }
}
