//! One interface over SGP4 and drifting classical elements.

use std::sync::OnceLock;

use glam::DVec3;

use super::elements::ElementSet;
use super::kepler::Kepler;
use super::time::{DAY_S, Utc, YEAR_S};
use super::{EARTH_RADIUS_KM, State};

/// Within this of the epoch, a failure shows by itself.
const FIRST_LOOK_S: f64 = DAY_S;
/// From this period on SGP4 integrates step by step, which is too slow to search.
const DEEP_SPACE_S: f64 = 225.0 * 60.0;

/// The orbit model has no answer at this time.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the orbit has decayed by {}. Use newer elements, or plan an earlier or shorter time", .0.iso())]
pub struct Decayed(Utc);

#[derive(Clone, Debug)]
pub enum Propagator {
    /// `life_s` is how long before and after the epoch it can be followed, once that has been asked.
    Sgp4 {
        constants: Box<sgp4::Constants>,
        epoch: Utc,
        period_s: f64,
        life_s: [OnceLock<f64>; 2],
    },
    Kepler(Kepler),
}

impl Propagator {
    /// Element sets are fitted with WGS72 constants, so they are propagated with them.
    pub fn from_elements(elements: &ElementSet) -> Result<Self, String> {
        let unusable =
            || "SGP4 cannot use these elements: their mean motion or eccentricity is no orbit's. Get them again";
        let orbit = sgp4::Orbit::from_kozai_elements(
            &sgp4::WGS72,
            elements.inclination.to_radians(),
            elements.ra_of_asc_node.to_radians(),
            elements.eccentricity,
            elements.arg_of_pericenter.to_radians(),
            elements.mean_anomaly.to_radians(),
            elements.mean_motion * std::f64::consts::TAU / (DAY_S / 60.0),
        )
        .map_err(|_| unusable())?;
        let sidereal = sgp4::iau_epoch_to_sidereal_time;
        let constants = sgp4::Constants::new(
            sgp4::WGS72,
            sidereal,
            sgp4::julian_years_since_j2000(&elements.epoch),
            elements.bstar,
            orbit,
        )
        .map_err(|_| unusable())?;
        Ok(Self::Sgp4 {
            constants: Box::new(constants),
            epoch: elements.epoch.into(),
            period_s: DAY_S / elements.mean_motion,
            life_s: Default::default(),
        })
    }

    pub fn period_s(&self) -> f64 {
        match self {
            Self::Sgp4 { period_s, .. } => *period_s,
            Self::Kepler(kepler) => kepler.period_s(),
        }
    }

    pub fn state(&self, time: Utc) -> Result<State, Decayed> {
        let state = match self {
            Self::Kepler(kepler) => kepler.state(time),
            Self::Sgp4 { constants, epoch, period_s, life_s } => {
                let (age_s, is_later) = (time.since_s(*epoch), time > *epoch);
                if age_s.abs() > FIRST_LOOK_S && *period_s < DEEP_SPACE_S {
                    let life_s =
                        *life_s[usize::from(is_later)].get_or_init(|| first_failure_s(constants, age_s.signum()));
                    if age_s.abs() >= life_s {
                        return Err(Decayed(if is_later { epoch.plus_s(life_s) } else { time }));
                    }
                }
                sgp4_state(constants, age_s).ok_or(Decayed(time))?
            }
        };
        if is_plausible(&state) { Ok(state) } else { Err(Decayed(time)) }
    }
}

fn sgp4_state(constants: &sgp4::Constants, age_s: f64) -> Option<State> {
    let found = constants.propagate(sgp4::MinutesSinceEpoch(age_s / 60.0)).ok()?;
    Some(State { position_km: DVec3::from(found.position), velocity_km_s: DVec3::from(found.velocity) })
}

/// Past re-entry SGP4 can return a point underground, or one thrown far beyond the Moon.
fn is_plausible(state: &State) -> bool {
    (EARTH_RADIUS_KM..2e6).contains(&state.position_km.length()) && state.velocity_km_s.is_finite()
}

/// Long after re-entry SGP4's polynomials give positions again, so the first failure ends an orbit's life. It fails for
/// several times as long as it has lasted, and no tenth of that can be stepped over.
fn first_failure_s(constants: &sgp4::Constants, direction: f64) -> f64 {
    let height_km =
        |age_s: f64| sgp4_state(constants, direction * age_s).filter(is_plausible).map(|it| it.position_km.length());
    // Nothing with so short a period reaches this far.
    let has_failed = |&age_s: &f64| height_km(age_s).is_none_or(|radius_km| radius_km > 20_000.0);
    let mut ages_s = std::iter::successors(Some(FIRST_LOOK_S), |age_s| Some(1.1 * age_s))
        .take_while(|&age_s| age_s < 200.0 * YEAR_S);
    ages_s.find(has_failed).unwrap_or(f64::INFINITY)
}
