//! The battery's variables and rows (thesis section 4.2).

use super::program::{Program, Sense, ones};
use crate::physics::power::battery::{Battery, BatteryModel};
use crate::planner::problem::schedule::Problem;

impl Program {
    /// The level is in watt-steps, which keeps the coefficients near 1.
    pub(super) fn add_battery_step(
        &mut self,
        problem: &Problem,
        battery: &Battery,
        (satellite, step): (usize, usize),
        most_surplus_w: f64,
        before: Option<usize>,
    ) -> [usize; 3] {
        let name = |what: &str| format!("{what}_s{satellite}_t{step}");
        let full = 3600.0 * battery.capacity_ah * battery.voltage_v / problem.step_s;
        let (limit_w, most_w) = (battery.max_current_a * battery.voltage_v, most_surplus_w.max(0.0));
        let wear = -battery.wear_penalty.unwrap_or(0.0) / battery.voltage_v;
        let gain = self.variable(name("charge"), wear, (0.0, most_w), false);
        let draw = self.variable(name("discharge"), wear, (0.0, limit_w), false);
        let level = self.variable(name("level"), 0.0, (battery.min_soc * full, full), false);

        let rise: Vec<(usize, f64)> = [(level, 1.0)].into_iter().chain(before.map(|before| (before, -1.0))).collect();
        let held = if before.is_none() { battery.initial_soc * full } else { 0.0 };
        let (charge, discharge) = (battery.charge_efficiency, battery.discharge_efficiency);
        let with_flows = |taken: f64| [&rise[..], &[(gain, -charge), (draw, taken)]].concat();
        if problem.model == BatteryModel::Physical {
            self.require("battery", with_flows(1.0 / discharge), Sense::AtMost, held);
            if most_w > limit_w {
                self.require("charge_limit", rise.clone(), Sense::AtMost, held + charge * limit_w);
            }
        } else {
            self.require("battery", with_flows(discharge), Sense::Equal, held);
            if charge != discharge && most_w > 0.0 && limit_w > 0.0 {
                let charging = self.variable(name("charging"), 0.0, (0.0, 1.0), true);
                self.require("one_way", vec![(gain, 1.0), (charging, -most_w)], Sense::AtMost, 0.0);
                self.require("one_way", vec![(draw, 1.0), (charging, limit_w)], Sense::AtMost, limit_w);
            }
        }
        if (step + 1).is_multiple_of(problem.orbit_steps.unwrap_or(problem.steps)) {
            let most = battery.final_soc_max.filter(|_| problem.model == BatteryModel::Published);
            for (soc, sense) in [(battery.final_soc_min, Sense::AtLeast), (most, Sense::AtMost)] {
                soc.into_iter().for_each(|soc| self.require("final", ones([level]), sense, soc * full));
            }
        }
        [gain, draw, level]
    }
}
