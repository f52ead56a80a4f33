//! The document that people edit. `docs/mission-file.md` describes every field.

pub mod classroom;
mod compile;
pub mod constellation;
mod downlink;
mod edit;
pub mod ground;
pub mod imaging;
pub mod limits;
pub mod orbit;
pub mod presets;
pub mod season;
pub mod setting;
mod validate;
pub mod values;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use compile::Power;
use constellation::Constellation;
use ground::{Data, Light, Station};
use orbit::Orbit;
use values::{Body, Limits, Priority, whole};

use crate::physics::orbit::ground::Region;
use crate::physics::power::attitude::Attitude;
use crate::physics::power::battery::{Battery, BatteryModel};
use crate::planner::problem::schedule::TradeOff;
use crate::planner::problem::steps::Run;

/// The newest mission format.
pub const FORMAT: usize = 1;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Satellites, their tasks and a stretch of time to plan.
///
/// Make one with [`Mission::from_json`], [`Mission::from_link`] or [`Mission::preset`], which all validate it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a mission, as a JSON object")]
pub struct Mission {
    #[serde(deserialize_with = "whole")]
    pub(crate) format: usize,
    #[serde(default)]
    pub(crate) name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) start: Option<String>,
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
    /// What the page plans. The command line has a command for each.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) purpose: Purpose,
    /// The page shows the satellites' drawn runs, and not the best ones.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) by_hand: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) exercise: classroom::Exercise,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Purpose {
    #[default]
    Schedule,
    Downlink,
    Imaging,
}

fn a_minute_s() -> f64 {
    60.0
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a satellite, as a JSON object")]
pub struct Satellite {
    pub name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub orbit: Option<Orbit>,
    #[serde(skip_serializing_if = "is_default")]
    pub attitude: Attitude,
    #[serde(skip_serializing_if = "is_default")]
    pub body: Body,
    #[serde(skip_serializing_if = "is_default")]
    pub solar: Solar,
    /// The same power whenever sunlit, in place of panels.
    #[serde(skip_serializing_if = "is_default")]
    pub sunlit_w: Option<f64>,
    /// In place of the whole orbit model.
    #[serde(skip_serializing_if = "is_default")]
    pub supply_w: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "is_default")]
    pub bus_w: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub battery: Option<Battery>,
    #[serde(skip_serializing_if = "is_default")]
    pub data: Data,
    pub tasks: Vec<Task>,
    /// Its own power, priority and rules for the shared tasks of these names.
    #[serde(skip_serializing_if = "is_default")]
    pub own_rules: Vec<Task>,
    /// Sets of names, of tasks or subsystems, of whose tasks only one may run at a time.
    #[serde(skip_serializing_if = "is_default")]
    pub exclusive: Vec<Vec<String>>,
    /// A plan made by hand: runs by the names of their tasks.
    #[serde(skip_serializing_if = "is_default")]
    pub drawn: BTreeMap<String, Vec<Run>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Solar {
    pub cell_efficiency: f64,
    pub eps_efficiency: f64,
    /// `None` is the solar constant, scaled by the Sun's distance.
    #[serde(skip_serializing_if = "is_default")]
    pub flux_w_m2: Option<f64>,
}

impl Default for Solar {
    fn default() -> Self {
        Self { cell_efficiency: 0.30, eps_efficiency: 0.85, flux_w_m2: None }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a task, as a JSON object")]
pub struct Task {
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub subsystem: String,
    pub power_w: f64,
    pub priority: Priority,
    #[serde(default, skip_serializing_if = "is_default")]
    pub starts: Limits,
    #[serde(default, skip_serializing_if = "is_default")]
    pub duration: Limits,
    #[serde(default, skip_serializing_if = "is_default")]
    pub period: Limits,
    #[serde(default, skip_serializing_if = "is_default")]
    pub window: Limits,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pinned: Vec<Run>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub forbidden: Vec<Run>,
    /// If there are any, it runs only in these.
    #[serde(default, skip_serializing_if = "is_default")]
    pub windows: Vec<Run>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub light: Option<Light>,
    /// Names of stations, of which one must be in sight.
    #[serde(default, skip_serializing_if = "is_default")]
    pub in_sight_of: Vec<String>,
    /// Names of stations whose every pass it must cover.
    #[serde(default, skip_serializing_if = "is_default")]
    pub throughout_passes_of: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub region: Option<Region>,
    // The rest is for shared tasks only.
    #[serde(default, skip_serializing_if = "is_default")]
    pub total_starts: Limits,
    #[serde(default, skip_serializing_if = "is_default")]
    pub concurrent: Limits,
    #[serde(default, skip_serializing_if = "is_default")]
    pub synchronous: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub redundant: bool,
}

impl Mission {
    /// In steps of a minute, with every other setting left to its default.
    pub(crate) fn new(name: &str, steps: usize, satellites: Vec<Satellite>) -> Self {
        Self {
            format: FORMAT,
            name: name.into(),
            start: None,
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
            purpose: Purpose::default(),
            by_hand: false,
            exercise: Default::default(),
        }
    }

    /// Without what no plan depends on.
    pub(crate) fn bare(&self) -> Self {
        let mut bare = Self { name: String::new(), by_hand: false, exercise: Default::default(), ..self.clone() };
        bare.satellites.iter_mut().for_each(|satellite| satellite.drawn.clear());
        bare
    }

    pub(crate) fn horizon_s(&self) -> f64 {
        self.steps as f64 * self.step_s
    }

    /// Takes the names of tasks, subsystems and stations that are gone out of the rules that named them.
    pub(crate) fn forget_missing_names(&mut self) {
        let stations: Vec<String> = self.stations.iter().map(|station| station.name.clone()).collect();
        for task in self.every_task() {
            task.in_sight_of.retain(|name| stations.contains(name));
            task.throughout_passes_of.retain(|name| stations.contains(name));
        }
        for Satellite { tasks, exclusive, own_rules, drawn, .. } in &mut self.satellites {
            drawn.retain(|name, _| self.shared_tasks.iter().chain(&*tasks).any(|task| task.name == *name));
            own_rules.retain(|own| self.shared_tasks.iter().any(|shared| shared.name == own.name));
            let exists = |name: &String| {
                self.shared_tasks.iter().chain(&*own_rules).chain(&*tasks).any(|task| task.answers_to(name))
            };
            exclusive.iter_mut().for_each(|group| group.retain(exists));
            exclusive.retain(|group| !group.is_empty());
        }
    }

    /// The shared tasks, then the satellite's own: the order of every plan.
    pub(crate) fn tasks_of<'a>(&'a self, satellite: &'a Satellite) -> impl Iterator<Item = &'a Task> {
        let as_here =
            |shared: &'a Task| satellite.own_rules.iter().find(|own| own.name == shared.name).unwrap_or(shared);
        self.shared_tasks.iter().map(as_here).chain(&satellite.tasks)
    }
}

impl Task {
    /// Whether `name` is its own or its subsystem's.
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || (!name.is_empty() && self.subsystem == name)
    }
}
