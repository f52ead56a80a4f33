//! What the one plan adds to the tasks' problem: stations, targets, links and the memory, on the mission's steps.

use std::sync::Arc;

use super::Power;
use crate::mission::{DEFAULT_VALUE_PER_MB, Mission, Satellite};
use crate::physics::orbit::ground::Track;
use crate::physics::orbit::turning::Sight;
use crate::planner::problem::ground::{Directions, Ground, Link, Memory, Payload, Station, Target, Turning, Visit};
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
        let (data, windows) = (satellite.data, self.target_windows(satellite, power));
        Payload {
            memory: Memory {
                capacity_bits: data.capacity_bits,
                initial_bits: data.initial_bits,
                final_bits_max: data.final_bits_max.unwrap_or(data.capacity_bits),
                steady_bits: data.rate_bps * self.step_s,
            },
            links: (0..self.stations.len()).flat_map(|station| self.station_links(station, power)).collect(),
            turning: satellite.sensor.slews().then(|| Arc::new(self.turning(satellite, &windows))),
            windows,
            sensor_w: satellite.sensor.power_w * self.load_factor(),
            turn: self.steps_in(satellite.sensor.turn_s),
            radio_needs: self.task_numbers(satellite, &satellite.radio.needs),
            sensor_needs: self.task_numbers(satellite, &satellite.sensor.needs),
        }
    }

    fn station_links(&self, site: usize, power: &Power) -> Vec<Link> {
        let station = &self.stations[site];
        let [mut sent_bits, mut drawn_j, mut in_sight_s] = [(); 3].map(|()| vec![0.0; self.steps]);
        for link in self.open_links_to(power, site) {
            let first = ((link.from_s / self.step_s) as usize).max(self.steps_in(station.ready_s));
            for step in first..self.steps_in(link.to_s).min(self.steps) {
                let open_s = link.overlap_s(step as f64 * self.step_s, (step + 1) as f64 * self.step_s);
                sent_bits[step] += link.sent_bps * open_s;
                drawn_j[step] += link.sent_bps * open_s * link.energy_j_per_bit;
                in_sight_s[step] += open_s;
            }
        }
        let least_end = |start: usize, span: Run| {
            let mut lasted_s = 0.0;
            let last = (start..span.end).find(|&step| {
                lasted_s += in_sight_s[step];
                lasted_s >= station.min_contact_s - 1e-9
            });
            last.unwrap_or(span.end) + 1
        };
        let link = |span: Run| Link {
            station: site,
            span,
            power_w: drawn_j[span.steps()].iter().map(|joules| joules / self.step_s).collect(),
            bits: sent_bits[span.steps()].iter().map(|bits| bits * station.efficiency).collect(),
            least_ends: span.steps().map(|start| least_end(start, span)).collect(),
        };
        runs_where(&sent_bits, |&bits| bits > 0.0).into_iter().map(link).collect()
    }

    fn turning(&self, satellite: &Satellite, windows: &[Visit]) -> Turning {
        let sensor = &satellite.sensor;
        let mut turning = Turning {
            agility: sensor.agility(),
            power_w: sensor.slew_w * self.load_factor(),
            step_s: self.step_s,
            ready: self.steps_in(sensor.ready_s),
            directions: Default::default(),
        };
        let flight = self.flight(satellite).filter(|_| turning.agility.is_limited());
        let track = flight.as_ref().and_then(|it| Track::new(&it.orbit, it.start, self.horizon_s()).ok());
        let Some(sight) = track.zip(flight).map(|(track, flight)| Sight { track, start: flight.start }) else {
            return turning;
        };
        for window in windows {
            let site = self.imaging.targets[window.site].site();
            for step in window.run.start..=window.run.end {
                let time_s = step as f64 * self.step_s;
                let directions = Directions { target: sight.towards(site, time_s), nadir: sight.nadir(time_s) };
                turning.directions.insert((window.site, step), directions);
            }
        }
        turning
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
