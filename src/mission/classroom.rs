//! What a class adds to a mission: a lecturer's text, steps, goal and locks, and a student's name.

use serde::{Deserialize, Serialize};

use super::values::is_default;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "an exercise, as a JSON object")]
pub struct Exercise {
    pub text: String,
    /// Names from [`LOCKS`].
    #[serde(skip_serializing_if = "is_default")]
    pub locked: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub goal: Vec<Condition>,
    /// Shown one at a time before the text, which makes it a lesson.
    #[serde(skip_serializing_if = "is_default")]
    pub steps: Vec<Step>,
    #[serde(skip_serializing_if = "is_default")]
    pub prediction: Option<Prediction>,
    /// Shown once the goal is met.
    #[serde(skip_serializing_if = "is_default")]
    pub moral: String,
    #[serde(skip_serializing_if = "is_default")]
    pub varied: Vec<Varied>,
    #[serde(skip_serializing_if = "is_default")]
    pub student: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a part of a goal, as a JSON object")]
pub struct Condition {
    /// One of [`MEASURES`].
    pub measure: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub at_least: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub at_most: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a step, as a JSON object")]
pub struct Step {
    /// A measure's name in braces stands for its value in the plan on show.
    pub text: String,
    /// One of [`PLACES`], which the page brings into view.
    #[serde(default, skip_serializing_if = "is_default")]
    pub show: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a prediction, as a JSON object")]
pub struct Prediction {
    pub question: String,
    /// Each of these is right.
    pub answers: Vec<Trend>,
    #[serde(default)]
    pub because: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Trend {
    Falls,
    Stays,
    Rises,
}

impl Trend {
    pub const ALL: [Self; 3] = [Self::Falls, Self::Stays, Self::Rises];

    pub fn words(self) -> &'static str {
        ["It falls", "It stays the same", "It rises"][self as usize]
    }
}

/// A number that differs from student to student.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a varied number, as a JSON object")]
pub struct Varied {
    /// Its path in the mission file.
    pub setting: String,
    pub from: f64,
    pub to: f64,
}

/// What a goal can ask for. `src/lesson/measure.rs` works them out.
#[rustfmt::skip]
pub const MEASURES: [&str; 27] = [
    "value", "hand", "margin", "load", "battery", "cells", "supply", "final", "lowest", "swing", "earned", "tasks",
    "shared", "individual", "period", "eclipse", "altitude", "price", "received", "greedy", "delivered", "stations",
    "cheapest", "profit", "bound", "urgent", "apart",
];

/// The parts of the page that a step can bring into view: views, and then forms by their titles.
#[rustfmt::skip]
pub const PLACES: [&str; 24] = [
    "timeline", "orbit view", "studies", "budget", "sizing", "passes", "downlink", "imaging", "map", "ask why",
    "inside the solver", "plan", "tasks", "fixed loads", "operating modes", "battery", "losses, current and wear",
    "orbit", "power supply", "cells, sunlight and ageing", "ground stations", "targets", "data", "life and margin",
];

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

    /// Whether there is anything for a student to read.
    pub fn is_set(&self) -> bool {
        !(self.text.is_empty() && self.goal.is_empty() && self.steps.is_empty() && self.varied.is_empty())
            || self.prediction.is_some()
    }

    /// A student's own numbers are as good as locked, and so is the removal of what holds one.
    pub fn is_varied(&self, path: &str) -> bool {
        !self.student.is_empty() && self.varied.iter().any(|varied| is_within(&varied.setting, path))
    }

    pub fn is_locked(&self, kind: &str) -> bool {
        self.locks().any(|(_, outer)| is_within(kind, outer))
    }
}

/// Whether a kind or a path is `outer`, or a part of it.
pub fn is_within(kind: &str, outer: &str) -> bool {
    kind.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
