//! A mission's life: when it begins, how long it lasts, and how old each satellite is in the plan.

use super::{Mission, Satellite};
use crate::physics::orbit::time::{Utc, YEAR_S};
use crate::physics::power::battery::Battery;

pub const DEFAULT_LIFE_YEARS: f64 = 1.0;
/// What teams are commonly asked for.
pub const DEFAULT_MARGIN: f64 = 0.2;

impl Mission {
    pub(crate) fn life_years(&self) -> f64 {
        self.life_years.unwrap_or(DEFAULT_LIFE_YEARS)
    }

    pub(crate) fn required_margin(&self) -> f64 {
        self.required_margin.unwrap_or(DEFAULT_MARGIN)
    }

    pub(crate) fn launch_time(&self) -> Option<Utc> {
        self.launch.as_deref().and_then(Utc::parse).or_else(|| self.start_time())
    }

    /// At the plan's start.
    pub(crate) fn age_years(&self, satellite: &Satellite) -> f64 {
        let since_launch_s =
            self.start_time().zip(self.launch_time()).map_or(0.0, |(start, launch)| start.since_s(launch));
        satellite.age_years + since_launch_s.max(0.0) / YEAR_S
    }

    /// At the plan's start.
    pub(crate) fn aged_battery(&self, satellite: &Satellite) -> Option<Battery> {
        satellite.battery.map(|battery| battery.aged(self.age_years(satellite)))
    }

    /// At the same date, which may have come from another satellite's orbit.
    pub(crate) fn with_only(&self, satellite: usize) -> Self {
        let (start, satellites) = (self.start_time().map(Utc::iso_micro), vec![self.satellites[satellite].clone()]);
        Self { start, satellites, constellation: None, ..self.clone() }
    }

    /// What the reserve multiplies every load by.
    pub(crate) fn load_factor(&self) -> f64 {
        1.0 + self.reserve
    }

    /// Comes before the start is moved, so that what ages grows older. A mission without a life is left as it is.
    pub(crate) fn pin_launch(&mut self) {
        let ages =
            |it: &Satellite| it.solar.loss_per_year > 0.0 || it.battery.is_some_and(|it| it.loss_per_year.is_some());
        if self.life_years.is_some() || self.satellites.iter().any(ages) {
            self.launch = self.launch_time().map(Utc::iso);
        }
    }
}
