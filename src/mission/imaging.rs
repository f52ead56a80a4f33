//! Targets and the rolling window.

use serde::{Deserialize, Serialize};

use super::ground::unused_name;
use super::values::is_default;
use crate::planner::imaging::Method;
use crate::planner::imaging::genetic::Parameters;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a target, as a JSON object")]
pub struct Target {
    pub name: String,
    pub lat_deg: f64,
    pub lon_deg: f64,
    pub profit: f64,
    pub duration_s: f64,
    pub min_elevation_deg: f64,
    #[serde(default)]
    pub energy_j: f64,
    #[serde(default)]
    pub memory_bits: f64,
    /// The Sun must be above its horizon.
    #[serde(default, skip_serializing_if = "is_default")]
    pub daylight: bool,
    /// After the start.
    #[serde(default, skip_serializing_if = "is_default")]
    pub arrives_s: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cancelled_s: Option<f64>,
    /// Its arrival or cancellation re-plans at once.
    #[serde(default, skip_serializing_if = "is_default")]
    pub urgent: bool,
    /// The earliest start and the latest end. Unlike an arrival, they are known in advance.
    #[serde(default, skip_serializing_if = "is_default")]
    pub between_s: Option<(f64, f64)>,
    /// The kind of sensor that it needs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sensor: Option<String>,
}

impl Default for Target {
    fn default() -> Self {
        Self {
            name: "Target".into(),
            lat_deg: 0.0,
            lon_deg: 0.0,
            profit: 5.0,
            duration_s: 30.0,
            min_elevation_deg: 30.0,
            energy_j: 150.0,
            memory_bits: 8e6,
            daylight: false,
            arrives_s: 0.0,
            cancelled_s: None,
            urgent: false,
            between_s: None,
            sensor: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "the imaging settings, as a JSON object")]
pub struct Imaging {
    pub lookahead_orbits: f64,
    pub unit_orbits: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub method: Method,
    #[serde(skip_serializing_if = "is_default")]
    pub seed: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub genetic: Parameters,
    /// Every satellite observes, and not just the first.
    #[serde(skip_serializing_if = "is_default")]
    pub fleet: bool,
    /// Observations start on multiples of this.
    #[serde(skip_serializing_if = "is_a_second")]
    pub grid_s: f64,
    pub targets: Vec<Target>,
}

fn is_a_second(grid_s: &f64) -> bool {
    *grid_s == 1.0
}

impl Default for Imaging {
    fn default() -> Self {
        let (method, seed, genetic, targets) = Default::default();
        Self { lookahead_orbits: 2.0, unit_orbits: 0.5, method, seed, genetic, fleet: false, grid_s: 1.0, targets }
    }
}

impl Imaging {
    /// Adds a target like the last one, at this place.
    pub fn add_target(&mut self, stem: &str, (lat_deg, lon_deg): (f64, f64)) -> &mut Target {
        let name = unused_name(stem, |name| self.targets.iter().any(|target| target.name == name));
        let like = self.targets.iter().rfind(|target| !target.urgent).cloned().unwrap_or_default();
        self.targets.push(Target {
            name,
            lat_deg,
            lon_deg,
            arrives_s: 0.0,
            cancelled_s: None,
            between_s: None,
            ..like
        });
        let last = self.targets.len() - 1;
        &mut self.targets[last]
    }
}
