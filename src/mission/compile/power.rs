//! What its orbit gives each satellite: supply, eclipses and passes.

use serde::{Deserialize, Serialize};

use crate::mission::Purpose;
use crate::mission::{Mission, Satellite, limits};
use crate::physics::orbit::ground::{Pass, Region, Track, to_ms};
use crate::physics::orbit::time::{DAY_S, Utc};
use crate::physics::power::attitude::Attitude;
use crate::physics::power::supply::{Flight, Harvest};
use crate::support::error::Error;
use crate::support::sort::Order;

/// Seconds after the start, clipped to the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Eclipse {
    pub entry_s: f64,
    pub exit_s: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sighting {
    pub target: usize,
    pub from_s: f64,
    pub to_s: f64,
}

/// When a satellite is high enough for one of a station's rates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HighPasses {
    pub station: usize,
    pub rate: usize,
    pub spans_s: Vec<(f64, f64)>,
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
    /// For the stations whose rate depends on the elevation, in the order of their rates.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub high_passes: Vec<HighPasses>,
    /// When it is over each region that its tasks name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub regions: Vec<(Region, Vec<(f64, f64)>)>,
    /// The supply in each attitude that its tasks hold.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attitudes: Vec<(Attitude, Vec<f64>)>,
    /// When each target can be observed. Only the one plan has them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sightings: Vec<Sighting>,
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

/// A list of windows tells nothing of the elevation.
fn given_pass(site: usize, (rise_s, set_s): (f64, f64)) -> Pass {
    Pass { site, rise_s, set_s, culmination_s: (rise_s + set_s) / 2.0, max_elevation_deg: 0.0 }
}

impl Mission {
    pub(crate) fn start_time(&self) -> Option<Utc> {
        match &self.start {
            Some(start) => Utc::parse(start),
            None => self.satellites.iter().find_map(|satellite| satellite.orbit.as_ref()?.epoch()),
        }
    }

    pub(crate) fn flight(&self, satellite: &Satellite) -> Option<Flight> {
        self.flight_in(satellite, satellite.flown_attitude())
    }

    pub(crate) fn flight_in(&self, satellite: &Satellite, attitude: Attitude) -> Option<Flight> {
        let start = self.start_time()?;
        Some(Flight::new(satellite.orbit.as_ref()?.propagator(start).ok()?, start, attitude))
    }

    pub(crate) fn harvest(&self, satellite: &Satellite) -> Harvest {
        match satellite.sunlit_w {
            Some(sunlit_w) => Harvest::Fixed { sunlit_w },
            None => Harvest::of_panels(&satellite.body.panels(), &satellite.solar, self.age_years(satellite)),
        }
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

    /// The supply less the reserve, and what is below: the passes, unless there would be too many, the regions and the targets.
    pub(crate) fn power(&self) -> Result<Vec<Power>, Error> {
        let stations = if self.check_stations().is_ok() { &self.stations[..] } else { &[] };
        let mut targets = &[][..];
        if self.purpose == Purpose::All {
            self.check_stations()?;
            targets = &self.imaging.targets;
            self.check_pairs("imaging.targets", self.satellites.len() * targets.len())?;
        }
        let mut all = self.supply()?;
        for (index, (satellite, power)) in self.satellites.iter().zip(&mut all).enumerate() {
            power.attitudes = self.held_supplies(index, power)?;
            let held_w = power.attitudes.iter_mut().flat_map(|(_, supply_w)| supply_w);
            power.supply_w.iter_mut().chain(held_w).for_each(|supply_w| *supply_w *= 1.0 - self.reserve);
            let regions: Vec<Region> = self.tasks_of(satellite).filter_map(|task| task.region).collect();
            let has_sites = satellite.access.is_none() && (!stations.is_empty() || !targets.is_empty());
            let is_limited = satellite.sensor.max_off_nadir_deg.is_some() && !targets.is_empty();
            let track = if has_sites || is_limited || !regions.is_empty() { self.track(index)? } else { None };
            for (site, station) in stations.iter().enumerate() {
                match (&satellite.access, &track) {
                    (Some(access), _) => power
                        .passes
                        .extend(self.given_spans_s(access, &station.name).into_iter().map(|it| given_pass(site, it))),
                    (None, Some(track)) => {
                        power.passes.extend(station.passes(site, track));
                        for (number, rate) in station.rates.iter().enumerate() {
                            let high = track.passes(site, station.site(), rate.above_deg);
                            let spans_s = high.iter().map(|pass| (pass.rise_s, pass.set_s)).collect();
                            power.high_passes.push(HighPasses { station: site, rate: number, spans_s });
                        }
                    }
                    (None, None) => {}
                }
            }
            power.passes.order_by(|a, b| a.rise_s.total_cmp(&b.rise_s));
            for (number, target) in targets.iter().enumerate() {
                let spans_s =
                    self.lit_spans_s(satellite, target, &self.seen_spans_s(satellite, track.as_ref(), target));
                power.sightings.extend(spans_s.into_iter().map(|(from_s, to_s)| Sighting {
                    target: number,
                    from_s,
                    to_s,
                }));
            }
            if let Some(track) = track {
                power.regions = regions.into_iter().map(|region| (region, track.over_s(region))).collect();
            }
        }
        Ok(all)
    }

    fn held_supplies(&self, index: usize, power: &Power) -> Result<Vec<(Attitude, Vec<f64>)>, Error> {
        let (satellite, mut held) = (&self.satellites[index], Vec::new());
        for attitude in self.tasks_of(satellite).filter_map(|task| task.attitude) {
            if held.iter().any(|(other, _)| *other == attitude) {
                continue;
            }
            let flight = self.flight_in(satellite, attitude).filter(|_| satellite.supply_w.is_none());
            let supply_w =
                flight.map(|flight| flight.supply_w(&self.harvest(satellite), self.steps, self.step_s)).transpose();
            let supply_w = supply_w.map_err(|cause| Error::at(format!("satellites[{index}].orbit"), cause))?;
            held.push((attitude, supply_w.unwrap_or_else(|| power.supply_w.clone())));
        }
        Ok(held)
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
                power.supply_w = flight.supply_w(&self.harvest(satellite), self.steps, self.step_s).map_err(decayed)?;
            }
            Ok(power)
        };
        self.satellites.iter().enumerate().map(of).collect()
    }
}
