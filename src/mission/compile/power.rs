//! What its orbit gives each satellite: supply, eclipses and passes.

use serde::{Deserialize, Serialize};

use crate::mission::{Mission, Satellite, limits};
use crate::physics::orbit::ground::{Pass, Region, Track, to_ms};
use crate::physics::orbit::time::{DAY_S, Utc};
use crate::physics::power::supply::{Flight, Harvest};
use crate::support::error::Error;

/// Seconds after the start, clipped to the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Eclipse {
    pub entry_s: f64,
    pub exit_s: f64,
}

/// What its orbit gives one satellite.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Power {
    pub name: String,
    pub supply_w: Vec<f64>,
    pub eclipses: Vec<Eclipse>,
    /// `None` without an orbit.
    pub period_s: Option<f64>,
    /// Over the stations, in order of rise.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub passes: Vec<Pass>,
    /// When it is over each region that its tasks name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub regions: Vec<(Region, Vec<(f64, f64)>)>,
}

impl Power {
    /// The eclipses, or without an orbit the stretches with no supply.
    pub fn dark_spans_s(&self, step_s: f64) -> Vec<(f64, f64)> {
        if self.period_s.is_some() {
            return self.eclipses.iter().map(|eclipse| (eclipse.entry_s, eclipse.exit_s)).collect();
        }
        let dark = crate::planner::problem::steps::runs_where(&self.supply_w, |&supply_w| supply_w == 0.0);
        dark.iter().map(|run| (run.start as f64 * step_s, run.end as f64 * step_s)).collect()
    }
}

impl Satellite {
    pub(crate) fn harvest(&self) -> Harvest {
        match self.sunlit_w {
            Some(sunlit_w) => Harvest::Fixed { sunlit_w },
            None => Harvest::Panels {
                panels: self.body.panels(),
                efficiency: self.solar.cell_efficiency * self.solar.eps_efficiency,
                flux_w_m2: self.solar.flux_w_m2,
            },
        }
    }
}

impl Mission {
    pub(crate) fn start_time(&self) -> Option<Utc> {
        match &self.start {
            Some(start) => Utc::parse(start),
            None => self.satellites.iter().find_map(|satellite| satellite.orbit.as_ref()?.epoch()),
        }
    }

    pub(crate) fn flight(&self, satellite: &Satellite) -> Option<Flight> {
        let start = self.start_time()?;
        Some(Flight::new(satellite.orbit.as_ref()?.propagator(start).ok()?, start, satellite.attitude))
    }

    /// `None` without an orbit.
    pub(crate) fn track(&self, index: usize) -> Result<Option<Track>, Error> {
        let track = self.flight(&self.satellites[index]).map(|it| Track::new(&it.orbit, it.start, self.horizon_s()));
        track.transpose().map_err(|cause| Error::at(format!("satellites[{index}].orbit"), cause))
    }

    /// Refuses more pairs of a satellite and a site than can be searched for passes.
    pub(crate) fn check_pairs(&self, key: &str, pairs: usize) -> Result<(), Error> {
        let most_days = limits::MAX_SITE_DAYS / pairs as f64;
        if self.horizon_s() > most_days * DAY_S {
            let fix =
                format!("for {pairs} pairs with a satellite, passes can be found over at most {most_days:.1} days");
            return Err(Error::at(key, format!("{fix}. Shorten the horizon, or remove some")));
        }
        Ok(())
    }

    pub(crate) fn check_stations(&self) -> Result<(), Error> {
        self.check_pairs("stations", self.satellites.len() * self.stations.len())
    }

    /// The supply, and what is below: the passes, unless there would be too many, and the regions.
    pub(crate) fn power(&self) -> Result<Vec<Power>, Error> {
        let stations = if self.check_stations().is_ok() { &self.stations[..] } else { &[] };
        let mut all = self.supply()?;
        for (index, (satellite, power)) in self.satellites.iter().zip(&mut all).enumerate() {
            let regions: Vec<Region> = self.tasks_of(satellite).filter_map(|task| task.region).collect();
            let needed = !stations.is_empty() || !regions.is_empty();
            let Some(track) = needed.then(|| self.track(index)).transpose()?.flatten() else { continue };
            for (site, station) in stations.iter().enumerate() {
                power.passes.extend(track.passes(site, station.site(), station.min_elevation_deg));
            }
            power.passes.sort_by(|a, b| a.rise_s.total_cmp(&b.rise_s));
            power.regions = regions.into_iter().map(|region| (region, track.over_s(region))).collect();
        }
        Ok(all)
    }

    pub(crate) fn supply(&self) -> Result<Vec<Power>, Error> {
        let of = |(index, satellite): (usize, &Satellite)| {
            let supply_w = satellite.supply_w.iter().flatten().copied().take(self.steps).collect();
            let mut power = Power { name: satellite.name.clone(), supply_w, ..Power::default() };
            let Some(flight) = self.flight(satellite) else { return Ok(power) };
            let decayed = |cause| Error::at(format!("satellites[{index}].orbit"), cause);
            let spans = flight.eclipses_s(self.horizon_s()).map_err(decayed)?;
            power.eclipses = spans
                .into_iter()
                .map(|(entry_s, exit_s)| Eclipse { entry_s: to_ms(entry_s), exit_s: to_ms(exit_s) })
                .collect();
            power.period_s = Some(flight.orbit.period_s());
            if satellite.supply_w.is_none() {
                power.supply_w = flight.supply_w(&satellite.harvest(), self.steps, self.step_s).map_err(decayed)?;
            }
            Ok(power)
        };
        self.satellites.iter().enumerate().map(of).collect()
    }
}
