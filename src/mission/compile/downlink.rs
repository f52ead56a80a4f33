//! From a mission to a downlink problem.

use crate::mission::{Mission, Power, Satellite};
use crate::physics::power::buffer::{Buffer, Surplus};
use crate::planner::problem::downlink as problem;
use crate::planner::problem::downlink::{Problem, Window};
use crate::planner::problem::steps::runs_where;

impl Mission {
    pub(crate) fn surplus(&self, satellite: &Satellite, power: &Power) -> Surplus {
        Surplus::new(
            &power.supply_w,
            self.step_s,
            &self.bus_w(satellite, power),
            self.aged_battery(satellite),
            self.model,
        )
    }

    /// Why some satellite's bus cannot be carried, if it cannot.
    pub(crate) fn bus_shortfall(&self, power: &[Power]) -> Option<String> {
        self.satellites.iter().zip(power).find_map(|(satellite, power)| {
            let whose = if self.satellites.len() > 1 { format!("on {}, ", satellite.name) } else { String::new() };
            Some(crate::support::words::sentence(&(whose + &self.surplus(satellite, power).shortfall()?)))
        })
    }

    /// The parts of a span in which the panels and the battery's current limit can carry a load.
    pub(crate) fn powered_s(&self, surplus: &Surplus, load_w: f64, (from_s, to_s): (f64, f64)) -> Vec<(f64, f64)> {
        let first = ((from_s / self.step_s) as usize).min(self.steps);
        let steps = &surplus.max_load_w[first..((to_s / self.step_s).ceil() as usize).clamp(first, self.steps)];
        let time_s = |step: usize| ((first + step) as f64 * self.step_s).clamp(from_s, to_s);
        let runs = runs_where(steps, |&most_w| load_w <= most_w).into_iter();
        runs.map(|run| (time_s(run.start), time_s(run.end))).filter(|(from_s, to_s)| from_s < to_s).collect()
    }

    pub(crate) fn downlink_windows(&self, satellite: usize, power: &Power, surplus: &Surplus) -> Vec<Window> {
        let mut windows = Vec::new();
        for pass in power.passes.iter().filter(|pass| self.stations[pass.site].rate_bps > 0.0) {
            let station = &self.stations[pass.site];
            let radio_w = station.rate_bps * station.energy_j_per_bit * self.load_factor();
            let window = |(from_s, to_s)| Window {
                satellite,
                station: pass.site,
                from_s,
                to_s,
                received_bps: station.rate_bps * station.efficiency,
                drawn_w: radio_w * surplus.cost,
            };
            windows.extend(self.powered_s(surplus, radio_w, (pass.rise_s, pass.set_s)).into_iter().map(window));
        }
        windows
    }

    pub(crate) fn downlink_problem(&self, power: &[Power]) -> Problem {
        let (steps, step_s, mut satellites, mut windows) = (self.steps, self.step_s, Vec::new(), Vec::new());
        for (index, (satellite, power)) in self.satellites.iter().zip(power).enumerate() {
            let (surplus, data) = (self.surplus(satellite, power), satellite.data);
            windows.extend(self.downlink_windows(index, power, &surplus));
            let data_bits = Buffer {
                initial: data.initial_bits,
                min: 0.0,
                max: data.capacity_bits,
                final_min: 0.0,
                step_s,
                gain_per_s: vec![data.rate_bps; steps],
            };
            satellites.push(problem::Satellite { energy_j: surplus.energy, data_bits });
        }
        Problem { steps, step_s, satellites, stations: self.stations.len(), windows }
    }
}
