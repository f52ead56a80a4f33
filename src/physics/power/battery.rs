//! A battery's parameters. The search and the checker each do their own arithmetic on them.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BatteryModel {
    /// Losses both ways; what does not fit is shed.
    #[default]
    Physical,
    /// The papers' arithmetic: discharge is multiplied by its efficiency, and overcharge is forbidden.
    Published,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Battery {
    pub capacity_ah: f64,
    pub voltage_v: f64,
    pub initial_soc: f64,
    pub min_soc: f64,
    pub max_current_a: f64,
    pub charge_efficiency: f64,
    pub discharge_efficiency: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub final_soc_min: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub final_soc_max: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wear_penalty: Option<f64>,
}

impl Battery {
    pub fn full_j(&self) -> f64 {
        3600.0 * self.capacity_ah * self.voltage_v
    }
}

impl Default for Battery {
    /// Two lithium-ion 18650 cells in parallel.
    fn default() -> Self {
        Self {
            capacity_ah: 5.0,
            voltage_v: 3.6,
            initial_soc: 0.75,
            min_soc: 0.5,
            max_current_a: 5.0,
            charge_efficiency: 0.95,
            discharge_efficiency: 0.95,
            final_soc_min: None,
            final_soc_max: None,
            wear_penalty: None,
        }
    }
}

pub const NOTCHES: usize = 450;

/// From 1, they run through 0.010, 0.011 … 0.099, 0.10, 0.11 … up to 990 Ah: two significant figures.
pub fn notch_ah(notch: usize) -> f64 {
    ((10 + (notch - 1) % 90) * 10usize.pow((notch - 1) as u32 / 90)) as f64 / 1000.0
}
