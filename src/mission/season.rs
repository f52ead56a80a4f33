//! The mission on other days of the year.

use serde::{Deserialize, Serialize};

use super::Mission;
use super::orbit::Orbit;
use crate::physics::orbit::time::{DAY_S, Utc};
use crate::support::error::Error;

/// The first satellite's first orbit on one day.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Day {
    /// After the mission's start.
    pub day: usize,
    pub eclipse_share: f64,
    pub beta_deg: f64,
    pub supply_w: f64,
}

impl Mission {
    pub(crate) fn on_day(&self, day: usize) -> Self {
        match self.start_time().filter(|_| day > 0) {
            Some(start) => self.starting_at(start.plus_s(day as f64 * DAY_S)),
            None => self.clone(),
        }
    }

    /// The same life, with the plan on this day after the launch.
    pub(crate) fn on_day_of_life(&self, day: usize) -> Self {
        let Some(launch) = self.launch_time() else { return self.clone() };
        Self { launch: Some(launch.iso()), ..self.clone() }.starting_at(launch.plus_s(day as f64 * DAY_S))
    }

    /// Each orbit drifts there under J2. A TLE's drag says nothing about months from now, so it is left out.
    fn starting_at(&self, time: Utc) -> Self {
        let (mut moved, Some(start)) = (self.clone(), self.start_time()) else { return self.clone() };
        moved.pin_launch();
        moved.start = Some(time.iso());
        for orbit in moved.satellites.iter_mut().filter_map(|satellite| satellite.orbit.as_mut()) {
            if let Some(elements) = orbit.as_elements(start).filter(|_| orbit.is_fitted()) {
                *orbit = Orbit::Elements(elements);
            }
            orbit.restate(start, time);
        }
        moved
    }

    pub(crate) fn season(&self, days: std::ops::Range<usize>) -> Result<Vec<Day>, Error> {
        let first = super::Satellite { tasks: Vec::new(), ..self.satellites[0].clone() };
        let alone = Self { satellites: vec![first], stations: Vec::new(), imaging: Default::default(), ..self.clone() };
        let of = |day: usize| {
            let (later, at) =
                (alone.on_day(day), |cause: &dyn std::fmt::Display| Error::at("satellites[0].orbit", cause));
            let flight = later
                .flight(&later.satellites[0])
                .ok_or_else(|| at(&"is missing, so there are no seasons. Give an orbit"))?;
            let period_s = flight.orbit.period_s();
            let dark_s =
                flight.eclipses_s(period_s).map_err(|cause| at(&cause))?.iter().fold(0.0, |sum, it| sum + it.1 - it.0);
            let scene = flight.scene(0.0).map_err(|cause| at(&cause))?;
            Ok(Day {
                day,
                eclipse_share: dark_s / period_s,
                beta_deg: scene.beta_deg(),
                supply_w: flight.orbit_mean_w(&later.harvest(&later.satellites[0])).map_err(|cause| at(&cause))?,
            })
        };
        days.map(of).collect()
    }
}
