//! Edits that touch several fields at once, so that the mission keeps its meaning.

use super::ground::{Station, unused_name};
use super::orbit::{Circular, Elements, Orbit, SunSynchronous};
use super::values::{Limits, Series};
use super::{Mission, Satellite, Task};
use crate::physics::orbit::EARTH_RADIUS_KM;
use crate::physics::orbit::kepler::{Kepler, semi_major_axis_km};
use crate::physics::orbit::propagate::Propagator;
use crate::physics::orbit::time::Utc;
use crate::physics::power::battery::Battery;
use crate::planner::problem::steps::Run;

/// For a mission that gains an orbit and has no date yet.
const DEFAULT_START: &str = "2026-03-20T12:00:00Z";

impl Mission {
    pub(crate) fn every_task(&mut self) -> impl Iterator<Item = &mut Task> {
        self.shared_tasks.iter_mut().chain(
            self.satellites.iter_mut().flat_map(|satellite| satellite.tasks.iter_mut().chain(&mut satellite.own_rules)),
        )
    }

    /// Applies `change` to the priorities and powers that are given for each step.
    pub(super) fn each_series(&mut self, mut change: impl FnMut(&mut Vec<f64>)) {
        for task in self.every_task() {
            let of_modes = task.modes.iter_mut().flat_map(|mode| [&mut mode.priority, &mut mode.power_w]);
            for series in of_modes.chain([&mut task.priority, &mut task.power_w]) {
                if let Series::PerStep(values) = series
                    && !values.is_empty()
                {
                    change(values);
                }
            }
        }
    }

    pub(super) fn supplies(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.satellites.iter_mut().filter_map(|satellite| satellite.supply_w.as_mut())
    }

    /// A supply that falls short repeats, as does a priority from orbit to orbit; otherwise a priority holds its last
    /// value. Longer lists keep their tail, in case the horizon grows back.
    pub(crate) fn set_steps(&mut self, steps: usize) {
        self.steps = steps;
        let repeat =
            |values: &mut Vec<f64>| *values = values.iter().copied().cycle().take(steps.max(values.len())).collect();
        let hold =
            |values: &mut Vec<f64>| values.resize(steps.max(values.len()), values.last().copied().unwrap_or(0.0));
        self.supplies().for_each(repeat);
        if self.orbit_steps.is_some() { self.each_series(repeat) } else { self.each_series(hold) }
    }

    /// Keeps every time in minutes, to the nearest new step.
    pub(crate) fn set_step_s(&mut self, step_s: f64) {
        let ratio = self.step_s / step_s;
        let time = |steps: usize| (steps as f64 * ratio).round() as usize;
        let length = |steps: usize| time(steps).max(steps.min(1));
        let rescale = |run: &mut Run| *run = Run::new(time(run.start), time(run.end).max(time(run.start) + 1));
        let orbits = self.orbit_steps.map(|length| self.steps / length.max(1));
        self.orbit_steps = self.orbit_steps.map(length);
        let steps = orbits.zip(self.orbit_steps).map_or(length(self.steps), |(orbits, length)| orbits * length);
        self.step_s = step_s;
        let resample = |values: &mut Vec<f64>| {
            let mean = |step: usize| {
                let first = ((step as f64 / ratio + 1e-9) as usize).min(values.len() - 1);
                let last = (((step + 1) as f64 / ratio - 1e-9) as usize).clamp(first, values.len() - 1);
                values[first..=last].iter().sum::<f64>() / (last + 1 - first) as f64
            };
            *values = (0..if values.is_empty() { 0 } else { steps }).map(mean).collect();
        };
        self.supplies().for_each(resample);
        self.each_series(resample);
        self.steps = steps;
        for task in self.every_task() {
            for limits in [&mut task.duration, &mut task.period] {
                *limits = Limits(limits.0.map(length), limits.1.map(length));
            }
            task.after.iter_mut().for_each(|after| after.gap = Limits(after.gap.0.map(time), after.gap.1.map(time)));
            task.window = Limits(task.window.0.map(time), task.window.1.map(time));
            task.pinned.iter_mut().chain(&mut task.forbidden).chain(&mut task.windows).for_each(rescale);
        }
        self.satellites.iter_mut().flat_map(Satellite::every_drawn_run).for_each(rescale);
    }

    /// Switches between rules for the whole horizon, and rules that hold in each orbit.
    pub(crate) fn set_rules_per_orbit(&mut self, on: bool) {
        let length = self.steps_in_orbit().unwrap_or(self.steps);
        self.orbit_steps = on.then_some(length);
        if on {
            self.set_steps(length * ((self.steps + length / 2) / length).max(2));
        }
    }

    /// With each battery's capacity changed. A satellite without one gets one, full at the start, with a 30% floor.
    pub(crate) fn with_capacity(&self, capacity_ah: impl Fn(f64) -> f64) -> Self {
        let mut sized = self.clone();
        for battery in
            sized.satellites.iter_mut().map(|satellite| satellite.battery.get_or_insert(Battery::to_be_sized()))
        {
            battery.capacity_ah = capacity_ah(battery.capacity_ah);
        }
        sized
    }

    /// Fixes the date, so that changing the orbit does not take it away.
    pub(crate) fn pin_start(&mut self) {
        if self.start.is_none() {
            self.start = Some(self.start_time().map_or(DEFAULT_START.into(), Utc::iso));
        }
    }

    /// Adds a station under a name not yet in use.
    pub(crate) fn add_station(&mut self, mut station: Station) {
        station.name = unused_name(&station.name, |name| self.stations.iter().any(|other| other.name == name));
        self.stations.push(station);
    }

    /// A task that fits any mission, under a name not yet in use.
    pub(crate) fn new_task(&self) -> Task {
        let all = || self.shared_tasks.iter().chain(self.satellites.iter().flat_map(|satellite| &satellite.tasks));
        let name = (1..).map(|number| format!("Task {number}")).find(|name| all().all(|task| task.name != *name));
        let steps = |seconds: f64| Some(((seconds / self.step_s).round() as usize).max(1));
        let (starts, duration) = (Limits(None, Some(3)), Limits(steps(300.0), steps(900.0)));
        Task {
            name: name.unwrap_or_default(),
            power_w: Series::Constant(1.0),
            priority: Series::Constant(3.0),
            starts,
            duration,
            ..Task::default()
        }
    }
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}

impl Orbit {
    /// Close to this orbit at `start`, as classical elements.
    pub fn as_elements(&self, start: Utc) -> Option<Elements> {
        let kepler = match (self, self.propagator(start).ok()?) {
            (_, Propagator::Kepler(kepler)) => kepler,
            _ => {
                let tle = self.element_set()?.ok()?;
                Kepler {
                    epoch: tle.epoch.into(),
                    semi_major_axis_km: semi_major_axis_km(tle.mean_motion),
                    eccentricity: tle.eccentricity,
                    inclination_rad: tle.inclination.to_radians(),
                    raan_rad: tle.ra_of_asc_node.to_radians(),
                    arg_perigee_rad: tle.arg_of_pericenter.to_radians(),
                    mean_anomaly_rad: tle.mean_anomaly.to_radians(),
                }
            }
        }
        .advanced_to(start);
        let degrees = |angle_rad: f64| rounded(angle_rad.to_degrees().rem_euclid(360.0), 2);
        Some(Elements {
            epoch: None,
            semi_major_axis_km: rounded(kepler.semi_major_axis_km, 1),
            eccentricity: kepler.eccentricity,
            inclination_deg: degrees(kepler.inclination_rad),
            raan_deg: degrees(kepler.raan_rad),
            arg_perigee_deg: degrees(kepler.arg_perigee_rad),
            mean_anomaly_deg: degrees(kepler.mean_anomaly_rad),
        })
    }

    pub fn as_circular(&self, start: Utc) -> Option<Circular> {
        self.as_elements(start).map(|elements| Circular {
            altitude_km: rounded(elements.semi_major_axis_km - EARTH_RADIUS_KM, 0).max(100.0),
            inclination_deg: elements.inclination_deg,
            raan_deg: elements.raan_deg,
            phase_deg: rounded((elements.arg_perigee_deg + elements.mean_anomaly_deg) % 360.0, 2),
        })
    }

    pub fn as_sun_synchronous(&self, start: Utc) -> Option<SunSynchronous> {
        let Circular { altitude_km, raan_deg, phase_deg, .. } = self.as_circular(start)?;
        let ltan_h = 12.0 + (raan_deg - crate::physics::orbit::sun::mean_longitude_rad(start).to_degrees()) / 15.0;
        let altitude_km = altitude_km.min(super::limits::SUN_SYNCHRONOUS_ALTITUDE_KM.max);
        Some(SunSynchronous { altitude_km, ltan_h: rounded(ltan_h.rem_euclid(24.0), 2), phase_deg })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mean_supply_w(mission: &Mission) -> f64 {
        mission.power().unwrap()[0].supply_w.iter().sum::<f64>() / mission.steps as f64
    }

    #[test]
    fn a_new_step_keeps_the_times() {
        let mut mission = Mission::preset("floripasat").unwrap();
        mission.satellites[0].supply_w = Some((0..97).map(f64::from).collect());
        let before = mission.clone();
        mission.set_step_s(15.0);
        assert_eq!((mission.steps, mission.satellites[0].tasks[0].duration), (388, Limits(Some(16), Some(32))));
        mission.set_step_s(60.0);
        assert_eq!(mission, before);
    }

    #[test]
    fn each_form_of_an_orbit_gives_much_the_same_power() {
        let mut mission = Mission::preset("floripasat").unwrap();
        let (tle, start, expected_w) =
            (mission.satellites[0].orbit.clone().unwrap(), mission.start_time().unwrap(), mean_supply_w(&mission));
        let forms = [
            tle.as_elements(start).map(Orbit::Elements),
            tle.as_circular(start).map(Orbit::Circular),
            tle.as_sun_synchronous(start).map(Orbit::SunSynchronous),
        ];
        for form in forms {
            mission.satellites[0].orbit = form;
            assert!((mean_supply_w(&mission) / expected_w - 1.0).abs() < 0.005);
        }
    }
}
