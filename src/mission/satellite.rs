//! One satellite as people describe it.

use super::Task;
use super::ground::Data;
use super::load::{Load, OperatingMode};
use super::orbit::Orbit;
use super::task::Commands;
use super::values::Body;
use super::values::is_default;
use crate::physics::orbit::turning::Agility;
use crate::physics::power::attitude::Attitude;
use crate::physics::power::battery::Battery;
use crate::physics::power::panels::Solar;
use crate::planner::problem::steps::Run;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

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
    pub loads: Vec<Load>,
    #[serde(skip_serializing_if = "is_default")]
    pub operating_modes: Vec<OperatingMode>,
    /// The name of the operating mode that is planned. `None` is the first.
    #[serde(skip_serializing_if = "is_default")]
    pub planned_mode: Option<String>,
    /// At the mission's launch, which is its start unless it gives one.
    #[serde(skip_serializing_if = "is_default")]
    pub age_years: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub battery: Option<Battery>,
    #[serde(skip_serializing_if = "is_default")]
    pub data: Data,
    #[serde(skip_serializing_if = "is_default")]
    pub radio: Radio,
    #[serde(skip_serializing_if = "is_default")]
    pub sensor: Sensor,
    /// When each station and target is in sight, by name. It replaces the orbit for every site.
    #[serde(skip_serializing_if = "is_default")]
    pub access: Option<BTreeMap<String, Vec<(f64, f64)>>>,
    pub tasks: Vec<Task>,
    /// What its tasks did before the plan, by name.
    #[serde(skip_serializing_if = "is_default")]
    pub history: BTreeMap<String, History>,
    /// Its own power, priority and rules for the shared tasks of these names.
    #[serde(skip_serializing_if = "is_default")]
    pub own_rules: Vec<Task>,
    /// Sets of names, of tasks or subsystems, of whose tasks only one may run at a time.
    #[serde(skip_serializing_if = "is_default")]
    pub exclusive: Vec<Vec<String>>,
    /// A plan made by hand: runs by the names of their tasks.
    #[serde(skip_serializing_if = "is_default")]
    pub drawn: NamedRuns,
    /// The rest of that plan: by task and then mode, by station, and by target.
    #[serde(skip_serializing_if = "is_default")]
    pub drawn_modes: BTreeMap<String, NamedRuns>,
    #[serde(skip_serializing_if = "is_default")]
    pub drawn_contacts: NamedRuns,
    #[serde(skip_serializing_if = "is_default")]
    pub drawn_observations: NamedRuns,
}

pub type NamedRuns = BTreeMap<String, Vec<Run>>;

impl Satellite {
    pub fn clear_drawn(&mut self) {
        self.drawn.clear();
        self.drawn_modes.clear();
        self.drawn_contacts.clear();
        self.drawn_observations.clear();
    }

    pub fn every_drawn_run(&mut self) -> impl Iterator<Item = &mut Run> {
        let lists = [&mut self.drawn, &mut self.drawn_contacts, &mut self.drawn_observations];
        lists.into_iter().chain(self.drawn_modes.values_mut()).flat_map(|named| named.values_mut().flatten())
    }
}

/// The names by which `exclusive` knows a satellite's contacts and its observations.
pub const RADIO: &str = "@radio";
pub const SENSOR: &str = "@sensor";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a radio, as a JSON object")]
pub struct Radio {
    /// Names of tasks that must run during a contact.
    #[serde(skip_serializing_if = "is_default")]
    pub needs: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub commands: Commands,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a sensor, as a JSON object")]
pub struct Sensor {
    /// Names of tasks that must run during an observation.
    #[serde(skip_serializing_if = "is_default")]
    pub needs: Vec<String>,
    /// Such as "visible". A target can ask for one.
    #[serde(skip_serializing_if = "is_default")]
    pub kind: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub max_off_nadir_deg: Option<f64>,
    /// Drawn while observing, besides the target's own energy.
    #[serde(skip_serializing_if = "is_default")]
    pub power_w: f64,
    /// The top rate and the acceleration of a turn, and what it draws.
    #[serde(skip_serializing_if = "is_default")]
    pub slew_deg_s: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub slew_deg_s2: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub slew_w: f64,
    /// Free time between two observations: the settling, where the turn itself takes time.
    #[serde(skip_serializing_if = "is_default")]
    pub turn_s: f64,
    /// It is still turning, from an observation before the plan, until this long after the start.
    #[serde(skip_serializing_if = "is_default")]
    pub ready_s: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub commands: Commands,
}

impl Sensor {
    pub fn agility(&self) -> Agility {
        Agility {
            rate_deg_s: self.slew_deg_s.unwrap_or(f64::INFINITY),
            acceleration_deg_s2: self.slew_deg_s2.unwrap_or(f64::INFINITY),
            settle_s: self.turn_s,
        }
    }

    /// Whether a turn is more than a fixed pause.
    pub fn slews(&self) -> bool {
        self.agility().is_limited() || self.slew_w > 0.0
    }
}

/// A task's state when the plan begins (thesis section 4.3).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a task's history, as a JSON object")]
pub struct History {
    /// How long before the start it last started, and its last finished run ended.
    #[serde(skip_serializing_if = "is_default")]
    pub started_ago_s: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub ended_ago_s: Option<f64>,
    /// Whether the run that it last started is still under way, and in which mode.
    #[serde(skip_serializing_if = "is_default")]
    pub running: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub mode: Option<String>,
}
