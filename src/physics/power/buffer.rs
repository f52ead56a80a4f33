//! A store of energy or data that fills by itself and spills when full, for the planners that only draw on it.

use super::battery::{Battery, BatteryModel};

#[derive(Clone, Debug)]
pub struct Buffer {
    pub initial: f64,
    pub min: f64,
    pub max: f64,
    /// At least `min`.
    pub final_min: f64,
    pub step_s: f64,
    /// In each step; negative where the bus drains it.
    pub gain_per_s: Vec<f64>,
}

/// What a satellite's bus leaves for one more load, which is taken to be fed from the battery.
#[derive(Clone, Debug)]
pub struct Surplus {
    /// In joules.
    pub energy: Buffer,
    /// Joules that leave the buffer for each that reaches the load.
    pub cost: f64,
    /// In each step, from the panels and the battery's current limit together.
    pub max_load_w: Vec<f64>,
}

impl Surplus {
    pub fn new(supply_w: &[f64], step_s: f64, bus_w: &[f64], battery: Option<Battery>, model: BatteryModel) -> Self {
        let net_w = supply_w.iter().zip(bus_w).map(|(supply_w, bus_w)| supply_w - bus_w);
        let Some(battery) = battery else {
            let max_load_w: Vec<f64> = net_w.map(|net_w| net_w.max(0.0)).collect();
            let gain_per_s = max_load_w.clone();
            let energy = Buffer { initial: 0.0, min: 0.0, max: 0.0, final_min: 0.0, step_s, gain_per_s };
            return Self { energy, cost: 1.0, max_load_w };
        };
        let (full_j, limit_w) = (battery.full_j(), battery.max_current_a * battery.voltage_v);
        let (cost, most_in_w) = match model {
            BatteryModel::Physical => (1.0 / battery.discharge_efficiency, limit_w),
            BatteryModel::Published => (battery.discharge_efficiency, f64::INFINITY),
        };
        let stored_w =
            |net_w: f64| if net_w > 0.0 { net_w.min(most_in_w) * battery.charge_efficiency } else { net_w * cost };
        let energy = Buffer {
            initial: battery.initial_soc * full_j,
            min: battery.min_soc * full_j,
            max: full_j,
            final_min: battery.final_soc_min.unwrap_or(0.0).max(battery.min_soc) * full_j,
            step_s,
            gain_per_s: net_w.clone().map(stored_w).collect(),
        };
        Self { energy, cost, max_load_w: net_w.map(|net_w| net_w + limit_w).collect() }
    }

    /// Why the bus alone cannot be carried, if it cannot.
    pub fn shortfall(&self) -> Option<String> {
        let Buffer { initial, min, max, final_min, step_s, ref gain_per_s } = self.energy;
        let (mut level, slack) = (initial, 1e-9 * max);
        if level < min - slack {
            return Some("the battery starts below its floor. Raise the initial charge or lower the floor".into());
        }
        for (step, gain) in gain_per_s.iter().enumerate() {
            level = (level + gain * step_s).min(max);
            let at = || crate::support::words::duration((step + 1) as f64 * step_s);
            if self.max_load_w[step] < 0.0 {
                return Some(format!(
                    "at {} the bus alone draws more than the battery's current limit. Raise it",
                    at()
                ));
            } else if level < min - slack {
                let fix = "Lower the bus load or the floor, or enlarge the battery or the panels";
                return Some(format!("the bus alone takes the battery below its floor at {}. {fix}", at()));
            }
        }
        let short = "with only the bus on, the battery ends below its final charge. Lower that, or the bus load";
        (level < final_min - slack).then(|| short.into())
    }
}
