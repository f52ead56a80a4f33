//! What is allowed, but worth a second look.

use crate::mission::ground::Light;
use crate::mission::load::Load;
use crate::mission::{Mission, Satellite, Task};
use crate::physics::orbit::time::DAY_S;
use crate::support::words;

/// SGP4 drifts by a few kilometres a day.
const FRESH_DAYS: f64 = 14.0;
/// The error along the orbit grows with the square of the time.
const LOST_DAYS: f64 = 60.0;

impl Mission {
    /// What is valid, but probably not meant.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.stale_elements().into_iter().chain(self.overlapping_pass_rules()).chain(self.peak_over_limit()).collect()
    }

    /// Plans take each load at its duty, which hides its peak.
    pub(crate) fn peak_over_limit(&self) -> Option<String> {
        self.satellites.iter().filter(|satellite| !satellite.loads.is_empty()).find_map(|satellite| {
            let limit_w = satellite.battery.map(|battery| battery.max_current_a * battery.voltage_v)?;
            let in_eclipse = |load: &&Load| load.light != Some(Light::Sunlight) && satellite.duty_of(load) > 0.0;
            let peak_w = satellite.bus_w + satellite.loads.iter().filter(in_eclipse).map(Load::full_w).sum::<f64>();
            let [peak, limit] = [peak_w, limit_w].map(|watts| words::number(watts, 2));
            let fix = "Raise the battery's current limit, or keep them from being on together";
            (peak_w > limit_w).then(|| {
                format!("With all on at once in eclipse, the loads of {} draw {peak} W, and the battery can give {limit} W. {fix}.", satellite.name)
            })
        })
    }

    fn overlapping_pass_rules(&self) -> Option<String> {
        let tasks = self.satellites.iter().flat_map(|satellite| self.tasks_of(satellite));
        let has_both = |task: &&Task| !task.stations_in_both_pass_rules().is_empty();
        let mut names: Vec<String> = tasks.filter(has_both).map(|task| task.name.clone()).collect();
        names.sort_unstable();
        names.dedup();
        let effect = "A pass's first and last steps are only partly in sight, and it runs in those too";
        (!names.is_empty()).then(|| {
            format!(
                "{} must run both only in sight of a station and throughout its passes. {effect}.",
                words::some(&names)
            )
        })
    }

    fn stale_elements(&self) -> Option<String> {
        let age = |satellite: &Satellite| {
            let (epoch, start) =
                satellite.orbit.as_ref().filter(|orbit| orbit.is_fitted())?.epoch().zip(self.start_time())?;
            Some((
                start.since_s(epoch).abs().max(start.plus_s(self.horizon_s()).since_s(epoch).abs()) / DAY_S,
                satellite.name.clone(),
            ))
        };
        let stale: Vec<(f64, String)> =
            self.satellites.iter().filter_map(age).filter(|age| age.0 > FRESH_DAYS).collect();
        let (days, names): (Vec<f64>, Vec<String>) = stale.into_iter().unzip();
        let warning = |days: f64| {
            let risk = if days > LOST_DAYS {
                "By then they no longer tell where the satellite is, so the times of passes and eclipses mean nothing, and \
                 even the height may be wrong. Use elements from nearer the date, or plan for the date of these"
            } else {
                "Passes and eclipses can be minutes off. Use elements from nearer the date"
            };
            format!(
                "The plan reaches {} days from the epoch of the elements of {}. {risk}.",
                words::number(days, 0),
                words::some(&names)
            )
        };
        days.into_iter().reduce(f64::max).map(warning)
    }
}
