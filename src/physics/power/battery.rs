//! A battery's parameters. The search and the checker each do their own arithmetic on them.

use serde::{Deserialize, Serialize};

use super::panels::left_after;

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
    /// The share of its capacity that it loses each year.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loss_per_year: Option<f64>,
    /// Full cycles until 60% of its capacity is left.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rated_cycles: Option<f64>,
}

impl Battery {
    /// What a satellite without one is tried with: full at the start, with a 30% floor.
    pub fn to_be_sized() -> Self {
        Self { capacity_ah: 0.0, initial_soc: 1.0, min_soc: 0.3, ..Self::default() }
    }

    pub fn full_wh(&self) -> f64 {
        self.capacity_ah * self.voltage_v
    }

    pub fn aged(self, years: f64) -> Self {
        Self { capacity_ah: self.capacity_ah * left_after(self.loss_per_year.unwrap_or(0.0), years), ..self }
    }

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
            loss_per_year: None,
            rated_cycles: None,
        }
    }
}

pub const NOTCHES: usize = 450;

/// From 1, they run through 0.010, 0.011 … 0.099, 0.10, 0.11 … up to 990 Ah: two significant figures.
pub fn notch_ah(notch: usize) -> f64 {
    ((10 + (notch - 1) % 90) * 10usize.pow((notch - 1) as u32 / 90)) as f64 / 1000.0
}
