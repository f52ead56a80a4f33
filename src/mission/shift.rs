//! Moves a mission on by its own horizon: its date, its orbits, and all that counts from its start.

use super::Mission;
use super::orbit::Orbit;
use crate::physics::orbit::propagate::Propagator;
use crate::physics::orbit::time::Utc;
use crate::planner::problem::steps::Run;

impl Mission {
    /// The state of the satellites is left as it was, as only a plan can tell it.
    pub(crate) fn move_past_horizon(&mut self) {
        let (steps, horizon_s) = (self.steps, self.horizon_s());
        self.pin_launch();
        if let Some(start) = self.start_time() {
            let end = start.plus_s(horizon_s);
            for orbit in self.satellites.iter_mut().filter_map(|satellite| satellite.orbit.as_mut()) {
                orbit.restate(start, end);
            }
            self.start = Some(exact_date(end));
        }
        // A list goes on into its tail, and then repeats.
        let go_on = |values: &mut Vec<f64>| {
            let used = steps % values.len().max(1);
            values.rotate_left(used);
        };
        self.supplies().for_each(go_on);
        self.each_series(go_on);
        for task in self.every_task() {
            task.pinned.clear();
            task.forbidden = still_to_come(&task.forbidden, steps);
            // An empty list would open the whole horizon, so windows that have all passed repeat.
            let windows = still_to_come(&task.windows, steps);
            if !windows.is_empty() {
                task.windows = windows;
            }
        }
        let left_s = |time_s: f64| (time_s - horizon_s).max(0.0);
        let span_left_s = |span_s: (f64, f64)| (left_s(span_s.0), left_s(span_s.1));
        let keep_later = |spans_s: &mut Vec<(f64, f64)>| {
            spans_s.retain(|span_s| span_s.1 > horizon_s);
            spans_s.iter_mut().for_each(|span_s| *span_s = span_left_s(*span_s));
        };
        for satellite in &mut self.satellites {
            satellite.clear_drawn();
            satellite.sensor.ready_s = left_s(satellite.sensor.ready_s);
            satellite.access.iter_mut().flat_map(|access| access.values_mut()).for_each(keep_later);
        }
        for station in &mut self.stations {
            station.ready_s = left_s(station.ready_s);
            keep_later(&mut station.closed_s);
        }
        self.imaging.targets.retain(|target| target.between_s.is_none_or(|span_s| span_s.1 > horizon_s));
        self.imaging.targets.retain(|target| target.cancelled_s.is_none_or(|time_s| time_s > horizon_s));
        for target in &mut self.imaging.targets {
            (target.arrives_s, target.cancelled_s) = (left_s(target.arrives_s), target.cancelled_s.map(left_s));
            target.between_s = target.between_s.map(span_left_s);
        }
        self.forget_missing_names();
    }
}

fn still_to_come(runs: &[Run], steps: usize) -> Vec<Run> {
    let later = runs.iter().filter(|run| run.end > steps);
    later.map(|run| Run::new(run.start.saturating_sub(steps), run.end - steps)).collect()
}

/// With a fraction of a second only if it has one, as the epoch of a TLE does.
fn exact_date(time: Utc) -> String {
    time.iso_micro().replace(".000000", "")
}

impl Orbit {
    /// The same motion, for a mission that starts at `new_start`.
    pub(super) fn restate(&mut self, start: Utc, new_start: Utc) {
        let Ok(Propagator::Kepler(kepler)) = self.propagator(start) else { return };
        let later = kepler.advanced_to(new_start);
        // A millionth of a degree is a tenth of a metre.
        let degrees = |angle_rad: f64| (angle_rad.to_degrees().rem_euclid(360.0) * 1e6).round() / 1e6;
        let phase_deg = degrees(later.arg_perigee_rad + later.mean_anomaly_rad);
        match self {
            Self::Circular(orbit) => (orbit.raan_deg, orbit.phase_deg) = (degrees(later.raan_rad), phase_deg),
            Self::SunSynchronous(orbit) => orbit.phase_deg = phase_deg,
            Self::Elements(elements) => _ = elements.epoch.get_or_insert_with(|| exact_date(start)),
            Self::Tle(_) | Self::Omm(_) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_orbit_goes_on_where_it_left_off() {
        for preset in ["observer", "floripasat", "3u", "walker"] {
            let today = Mission { steps: 1440, ..Mission::preset(preset).unwrap() };
            let mut tomorrow = today.clone();
            tomorrow.move_past_horizon();
            let place_km = |mission: &Mission, time_s: f64| {
                let flight = mission.flight(mission.satellites.last().unwrap()).unwrap();
                flight.scene(time_s).unwrap().state.position_km
            };
            let apart_km = place_km(&today, 90_000.0).distance(place_km(&tomorrow, 3600.0));
            assert!(apart_km < 0.01, "{preset}: {apart_km} km");
        }
    }
}
