//! One satellite as people describe it.

use super::Task;
use super::ground::Data;
use super::orbit::Orbit;
use super::values::Body;
use super::values::is_default;
use crate::physics::power::attitude::Attitude;
use crate::physics::power::battery::Battery;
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
