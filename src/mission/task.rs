//! A task and its rules, as people describe them.

use super::ground::Light;
use super::values::is_default;
use super::values::{Limits, Priority};
use crate::physics::orbit::ground::Region;
use crate::planner::problem::steps::Run;
use serde::{Deserialize, Serialize};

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

impl Task {
    /// Whether `name` is its own or its subsystem's.
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || (!name.is_empty() && self.subsystem == name)
    }

    /// Whether one of its rules needs the ground.
    pub fn needs_ground(&self) -> bool {
        !is_default(&self.in_sight_of) || !is_default(&self.throughout_passes_of) || self.region.is_some()
    }

    /// Without what ties its copies together.
    pub fn unshared(&self) -> Self {
        Self {
            total_starts: Limits::default(),
            concurrent: Limits::default(),
            synchronous: false,
            redundant: false,
            ..self.clone()
        }
    }
}
