//! From a mission to a downlink problem.

use crate::mission::ground::{DownlinkObjective, Station};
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
        for pass in &power.passes {
            let station = &self.stations[pass.site];
            for link in self.open_links(power, pass) {
                let received_bps = link.sent_bps * station.efficiency;
                let window = |(from_s, to_s)| Window {
                    satellite,
                    station: pass.site,
                    from_s,
                    to_s,
                    received_bps,
                    drawn_w: link.radio_w() * surplus.cost,
                    worth_bps: received_bps * self.satellites[satellite].data.priority,
                };
                windows
                    .extend(self.powered_s(surplus, link.radio_w(), (link.from_s, link.to_s)).into_iter().map(window));
            }
        }
        let is_long_enough = |pass: &&[Window]| {
            pass[pass.len() - 1].to_s - pass[0].from_s >= self.stations[pass[0].station].min_contact_s
        };
        windows.chunk_by(Window::leads_into).filter(is_long_enough).flatten().copied().collect()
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
            satellites.push(problem::Satellite { energy_j: surplus.energy, data_bits, priority: data.priority });
        }
        let rules = |it: &Station| problem::Station { min_contact_s: it.min_contact_s, turnaround_s: it.turnaround_s };
        let is_fair = self.downlink_objective == DownlinkObjective::Fair;
        Problem { steps, step_s, satellites, stations: self.stations.iter().map(rules).collect(), windows, is_fair }
    }
}
