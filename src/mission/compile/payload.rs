//! What the one plan adds to the tasks' problem: stations, targets, links and the memory, on the mission's steps.

use super::Power;
use crate::mission::{DEFAULT_VALUE_PER_MB, Mission, Satellite};
use crate::planner::problem::ground::{Ground, Link, Memory, Payload, Station, Target, Visit};
use crate::planner::problem::steps::{Run, runs_where};
use crate::support::words::BITS_PER_MB;

impl Mission {
    pub(super) fn ground(&self) -> Ground {
        let mut ground = Ground {
            value_per_bit: self.value_per_mb.unwrap_or(DEFAULT_VALUE_PER_MB) / BITS_PER_MB,
            ..Ground::default()
        };
        for station in &self.stations {
            ground
                .stations
                .push(Station { name: station.name.clone(), turnaround: self.steps_in(station.turnaround_s) });
        }
        for target in &self.imaging.targets {
            let length = self.steps_in(target.duration_s).max(1);
            ground.targets.push(Target {
                name: target.name.clone(),
                profit: target.profit,
                length,
                power_w: target.energy_j * self.load_factor() / (length as f64 * self.step_s),
                data_bits: target.memory_bits / length as f64,
            });
        }
        ground
    }

    pub(super) fn payload(&self, satellite: &Satellite, power: &Power) -> Payload {
        let data = satellite.data;
        Payload {
            memory: Memory {
                capacity_bits: data.capacity_bits,
                initial_bits: data.initial_bits,
                final_bits_max: data.final_bits_max.unwrap_or(data.capacity_bits),
                steady_bits: data.rate_bps * self.step_s,
            },
            links: (0..self.stations.len()).flat_map(|station| self.station_links(station, power)).collect(),
            windows: self.target_windows(satellite, power),
            turn: self.steps_in(satellite.sensor.turn_s),
            radio_needs: self.task_numbers(satellite, &satellite.radio.needs),
            sensor_needs: self.task_numbers(satellite, &satellite.sensor.needs),
        }
    }

    fn station_links(&self, site: usize, power: &Power) -> Vec<Link> {
        let station = &self.stations[site];
        let mut sent_bits = vec![0.0; self.steps];
        for pass in power.passes.iter().filter(|pass| pass.site == site) {
            let first = ((pass.rise_s / self.step_s) as usize).max(self.steps_in(station.ready_s));
            for (step, sent_bits) in sent_bits.iter_mut().enumerate().take(self.steps_in(pass.set_s)).skip(first) {
                let in_sight_s =
                    pass.set_s.min((step + 1) as f64 * self.step_s) - pass.rise_s.max(step as f64 * self.step_s);
                *sent_bits += station.rate_bps * in_sight_s.max(0.0);
            }
        }
        let energy_j_per_bit = station.energy_j_per_bit * self.load_factor();
        let link = |span: Run| Link {
            station: site,
            span,
            power_w: sent_bits[span.steps()].iter().map(|bits| bits * energy_j_per_bit / self.step_s).collect(),
            bits: sent_bits[span.steps()].iter().map(|bits| bits * station.efficiency).collect(),
        };
        runs_where(&sent_bits, |&bits| bits > 0.0).into_iter().map(link).collect()
    }

    /// The whole steps of each sighting, while the request stands, if they are enough for an observation.
    fn target_windows(&self, satellite: &Satellite, power: &Power) -> Vec<Visit> {
        let mut windows = Vec::new();
        for sighting in &power.sightings {
            let target = &self.imaging.targets[sighting.target];
            let from_s = sighting.from_s.max(target.arrives_s).max(satellite.sensor.ready_s);
            let to_s = sighting.to_s.min(target.cancelled_s.unwrap_or(f64::INFINITY));
            let run = Run::new(self.steps_in(from_s), ((to_s / self.step_s + 1e-9) as usize).min(self.steps));
            if run.len() >= self.steps_in(target.duration_s).max(1) {
                windows.push(Visit { site: sighting.target, run });
            }
        }
        windows
    }
}
