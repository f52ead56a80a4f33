//! What a power budget lists and nobody schedules, and the operating modes that change it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::ground::Light;
use super::values::{is_default, is_one, one};
use crate::physics::power::attitude::Attitude;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a load, as a JSON object")]
pub struct Load {
    pub name: String,
    /// Of one, while it is on.
    pub power_w: f64,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub count: f64,
    /// The share of the time in which it may be on that it is.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub duty: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub light: Option<Light>,
    /// Names of stations, of which one must be in sight.
    #[serde(default, skip_serializing_if = "is_default")]
    pub in_sight_of: Vec<String>,
    /// Of its converter.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub efficiency: f64,
}

impl Load {
    pub fn new(name: &str, power_w: f64, duty: f64) -> Self {
        Self { name: name.into(), power_w, count: 1.0, duty, light: None, in_sight_of: Vec::new(), efficiency: 1.0 }
    }

    /// What all of them draw from the bus while they are on.
    pub fn full_w(&self) -> f64 {
        self.power_w * self.count / self.efficiency
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an operating mode, as a JSON object")]
pub struct OperatingMode {
    pub name: String,
    /// By the names of loads. The others keep their own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub duties: BTreeMap<String, f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub attitude: Option<Attitude>,
}

impl OperatingMode {
    pub fn duty_of(&self, load: &Load) -> f64 {
        self.duties.get(&load.name).copied().unwrap_or(load.duty)
    }
}
