//! One interface over SGP4 and drifting classical elements.

use glam::DVec3;

use super::elements::ElementSet;
use super::kepler::Kepler;
use super::time::{DAY_S, Utc};
use super::{EARTH_RADIUS_KM, State};

/// The orbit model has no answer at this time.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the orbit has decayed by {}. Use newer elements, or plan an earlier or shorter time", .0.iso())]
pub struct Decayed(Utc);

#[derive(Clone, Debug)]
pub enum Propagator {
    Sgp4 { constants: Box<sgp4::Constants>, epoch: Utc, period_s: f64 },
    Kepler(Kepler),
}

impl Propagator {
    /// Element sets are fitted with WGS72 constants, so they are propagated with them.
    pub fn from_elements(elements: &ElementSet) -> Result<Self, String> {
        let unusable = |cause: &dyn std::fmt::Display| format!("SGP4 cannot use these elements ({cause})");
        let orbit = sgp4::Orbit::from_kozai_elements(
            &sgp4::WGS72,
            elements.inclination.to_radians(),
            elements.ra_of_asc_node.to_radians(),
            elements.eccentricity,
            elements.arg_of_pericenter.to_radians(),
            elements.mean_anomaly.to_radians(),
            elements.mean_motion * std::f64::consts::TAU / (DAY_S / 60.0),
        )
        .map_err(|cause| unusable(&cause))?;
        let sidereal = sgp4::iau_epoch_to_sidereal_time;
        let constants = sgp4::Constants::new(
            sgp4::WGS72,
            sidereal,
            sgp4::julian_years_since_j2000(&elements.epoch),
            elements.bstar,
            orbit,
        )
        .map_err(|cause| unusable(&cause))?;
        Ok(Self::Sgp4 {
            constants: Box::new(constants),
            epoch: elements.epoch.into(),
            period_s: DAY_S / elements.mean_motion,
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
            Self::Sgp4 { constants, epoch, .. } => {
                let minutes = sgp4::MinutesSinceEpoch(time.since_s(*epoch) / 60.0);
                let found = constants.propagate(minutes).map_err(|_| Decayed(time))?;
                State { position_km: DVec3::from(found.position), velocity_km_s: DVec3::from(found.velocity) }
            }
        };
        // Past re-entry SGP4 can return a point underground, or one thrown far beyond the Moon.
        let plausible = (EARTH_RADIUS_KM..2e6).contains(&state.position_km.length()) && state.velocity_km_s.is_finite();
        if plausible { Ok(state) } else { Err(Decayed(time)) }
    }
}
