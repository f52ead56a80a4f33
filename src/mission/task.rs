//! A task and its rules, as people describe them.

use super::ground::{Light, unused_name};
use super::values::is_default;
use super::values::{Limits, Series};
use crate::physics::orbit::ground::Region;
use crate::physics::power::attitude::Attitude;
use crate::planner::problem::steps::Run;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a task, as a JSON object")]
pub struct Task {
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub subsystem: String,
    /// `power_w`, `priority` and `data_bps` are ignored if it has modes.
    #[serde(default = "Series::absent", skip_serializing_if = "Series::is_absent")]
    pub power_w: Series,
    #[serde(default = "Series::absent", skip_serializing_if = "Series::is_absent")]
    pub priority: Series,
    #[serde(default, skip_serializing_if = "is_default")]
    pub data_bps: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub modes: Vec<Mode>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub starts: Limits,
    /// What `starts`, `total_starts` and `window` apply to. `None` is the plan, or each orbit under `orbit_steps`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub starts_per: Option<Per>,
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
    /// Names of tasks that must run whenever it does.
    #[serde(default, skip_serializing_if = "is_default")]
    pub needs: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub after: Option<After>,
    /// Held while it runs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub attitude: Option<Attitude>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub commands: Commands,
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

/// One way to run a task.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a mode, as a JSON object")]
pub struct Mode {
    pub name: String,
    pub power_w: Series,
    pub priority: Series,
    #[serde(default, skip_serializing_if = "is_default")]
    pub data_bps: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Per {
    Orbit,
    Day,
    Plan,
}

/// Each run starts `gap` steps after the end of some run of `task`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a task and a gap, as a JSON object")]
pub struct After {
    pub task: String,
    #[serde(default)]
    pub gap: Limits,
}

/// Templates for the timed commands that begin and end a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a start and a stop command, as a JSON object")]
pub struct Commands {
    #[serde(skip_serializing_if = "is_default")]
    pub start: String,
    #[serde(skip_serializing_if = "is_default")]
    pub stop: String,
}

impl Task {
    /// Its modes; or, if it has none, its own figures as one mode without a name.
    pub fn all_modes(&self) -> Vec<Mode> {
        let own = || Mode {
            name: String::new(),
            power_w: self.power_w.clone(),
            priority: self.priority.clone(),
            data_bps: self.data_bps,
        };
        if self.modes.is_empty() { vec![own()] } else { self.modes.clone() }
    }

    /// A copy of its last mode. A task without modes first makes one of its own figures.
    pub fn add_mode(&mut self) {
        let mut modes = self.all_modes();
        if self.modes.is_empty() {
            modes[0].name = "Mode".into();
            (self.power_w, self.priority, self.data_bps) = (Series::absent(), Series::absent(), 0.0);
        }
        let name = unused_name("Mode", |name| modes.iter().any(|mode| mode.name == name));
        modes.push(Mode { name, ..modes[modes.len() - 1].clone() });
        self.modes = modes;
    }

    /// The figures of the last mode left become the task's own.
    pub fn remove_mode(&mut self, index: usize) {
        if self.modes.len() > 1 && index < self.modes.len() {
            self.modes.remove(index);
        }
        if let [only] = &self.modes[..] {
            (self.power_w, self.priority, self.data_bps) = (only.power_w.clone(), only.priority.clone(), only.data_bps);
            self.modes.clear();
        }
    }

    /// In any mode and step.
    pub fn peak_power_w(&self) -> f64 {
        let of_modes = self.modes.iter().map(|mode| mode.power_w.largest()).reduce(f64::max);
        of_modes.unwrap_or(self.power_w.largest())
    }

    /// Whether `name` is its own or its subsystem's.
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || (!name.is_empty() && self.subsystem == name)
    }

    /// Whether one of its rules needs the ground.
    pub fn needs_ground(&self) -> bool {
        !is_default(&self.in_sight_of) || !is_default(&self.throughout_passes_of) || self.region.is_some()
    }

    pub fn stations_in_both_pass_rules(&self) -> Vec<String> {
        self.throughout_passes_of.iter().filter(|name| self.in_sight_of.contains(name)).cloned().collect()
    }

    /// Whether its own rules make it run.
    pub fn is_required(&self) -> bool {
        let least = [self.starts, self.total_starts, self.concurrent].map(|limits| limits.span().min);
        least != [0; 3] || self.period.1.is_some() || !self.throughout_passes_of.is_empty()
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
