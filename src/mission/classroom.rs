//! What a class adds to a mission: a lecturer's text and locks.

use serde::{Deserialize, Serialize};

use super::values::is_default;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "an exercise, as a JSON object")]
pub struct Exercise {
    pub text: String,
    /// Names from [`LOCKS`].
    #[serde(skip_serializing_if = "is_default")]
    pub locked: Vec<String>,
}

/// What can be locked, and the kinds of setting that each covers.
pub const LOCKS: [(&str, &[&str]); 19] = [
    ("tasks", &["tasks", "shared_tasks", "own_rules", "exclusive", "redundancy_weight"]),
    ("battery", &["battery", "model"]),
    ("capacity", &["battery.capacity_ah", "battery.voltage_v"]),
    ("charge limits", &["battery.initial_soc", "battery.min_soc", "battery.final_soc_min", "battery.final_soc_max"]),
    ("losses", &["battery.charge_efficiency", "battery.discharge_efficiency", "battery.max_current_a", "model"]),
    ("wear", &["battery.wear_penalty"]),
    ("orbit", &["orbit", "access"]),
    ("attitude", &["attitude"]),
    ("panels", &["body", "solar", "sunlit_w", "supply_w"]),
    ("bus", &["bus_w", "loads", "operating_modes", "planned_mode"]),
    ("life and margin", &["launch", "life_years", "required_margin", "reserve", "age_years"]),
    ("time", &["start", "steps", "step_s", "orbit_steps"]),
    ("constellation", &["constellation"]),
    ("stations", &["stations"]),
    ("data", &["data", "value_per_mb"]),
    ("targets", &["imaging.targets"]),
    ("radio and camera", &["radio", "sensor"]),
    ("starting state", &["history", "battery.initial_soc", "data.initial_bits", "sensor.ready_s", "stations.ready_s"]),
    ("what is planned", &["purpose"]),
];

impl Exercise {
    pub fn locks(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let chosen = LOCKS.into_iter().filter(|lock| self.locked.iter().any(|name| name == lock.0));
        chosen.flat_map(|(name, kinds)| kinds.iter().map(move |&kind| (name, kind)))
    }

    pub fn is_locked(&self, kind: &str) -> bool {
        self.locks().any(|(_, outer)| is_within(kind, outer))
    }
}

/// Whether a kind is `outer`, or a part of it.
pub fn is_within(kind: &str, outer: &str) -> bool {
    kind.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
