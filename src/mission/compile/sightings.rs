//! When a satellite's sensor can see a target.

use std::collections::BTreeMap;
use std::convert::Infallible;

use crate::mission::imaging::Target;
use crate::mission::{Mission, Satellite};
use crate::physics::orbit::ground::{Site, Track, to_ms};
use crate::physics::orbit::scan;
use crate::physics::orbit::turning::MARGIN_DEG;

/// The Sun's elevation is smooth over this long.
const DAYLIGHT_SCAN_S: f64 = 1800.0;

impl Target {
    pub fn site(&self) -> Site {
        Site::new(self.lat_deg, self.lon_deg, 0.0)
    }

    pub fn suits(&self, satellite: &Satellite) -> bool {
        self.sensor.is_none() || self.sensor == satellite.sensor.kind
    }
}

impl Mission {
    /// By day or night, within the target's own times. `track` is the satellite's.
    pub(super) fn seen_spans_s(
        &self,
        satellite: &Satellite,
        track: Option<&Track>,
        target: &Target,
    ) -> Vec<(f64, f64)> {
        let wanted_s = target.between_s.unwrap_or((0.0, self.horizon_s()));
        let off_nadir_deg = satellite.sensor.max_off_nadir_deg.map(|most_deg| most_deg - MARGIN_DEG);
        let from_orbit_s = |track: &Track, mask_deg: f64| {
            track.sightings_s(target.site(), mask_deg, off_nadir_deg.unwrap_or(180.0), wanted_s)
        };
        match (&satellite.access, track) {
            _ if !target.suits(satellite) => Vec::new(),
            (Some(access), Some(track)) if off_nadir_deg.is_some() => {
                scan::common(&self.given_spans_s(access, &target.name), &from_orbit_s(track, -90.0))
            }
            (Some(access), _) => scan::common(&self.given_spans_s(access, &target.name), &[wanted_s]),
            (None, Some(track)) => from_orbit_s(track, target.min_elevation_deg),
            (None, None) => Vec::new(),
        }
    }

    /// The parts of the spans in which a target has the light that it asks for. Given windows are taken to have it.
    pub(super) fn lit_spans_s(
        &self,
        satellite: &Satellite,
        target: &Target,
        spans_s: &[(f64, f64)],
    ) -> Vec<(f64, f64)> {
        let needs_light = target.daylight && satellite.access.is_none();
        let Some(start) = self.start_time().filter(|_| needs_light) else { return spans_s.to_vec() };
        let (site, mut lit_s) = (target.site(), Vec::new());
        for &(from_s, to_s) in spans_s {
            let light = |time_s: f64| Ok::<_, Infallible>(site.daylight(start.plus_s(from_s + time_s)));
            let Ok(found_s) = scan::positive_spans(to_s - from_s, DAYLIGHT_SCAN_S, light);
            lit_s.extend(found_s.into_iter().map(|(dawn_s, dusk_s)| (to_ms(from_s + dawn_s), to_ms(from_s + dusk_s))));
        }
        lit_s
    }

    /// In order, within the horizon, and with those that overlap made one.
    pub(crate) fn given_spans_s(&self, access: &BTreeMap<String, Vec<(f64, f64)>>, name: &str) -> Vec<(f64, f64)> {
        let within =
            access.get(name).into_iter().flatten().map(|&(from_s, to_s)| (from_s.max(0.0), to_s.min(self.horizon_s())));
        scan::merged(within.filter(|(from_s, to_s)| from_s < to_s).collect())
    }

    /// What the sensor draws while it observes a target, if that takes this long.
    pub(crate) fn observing_w(&self, satellite: &Satellite, target: &Target, duration_s: f64) -> f64 {
        (target.energy_j / duration_s + satellite.sensor.power_w) * self.load_factor()
    }
}
