//! The ways to describe an orbit.

use serde::{Deserialize, Serialize};

use super::values::is_default;
use crate::physics::orbit::elements::ElementSet;
use crate::physics::orbit::kepler::Kepler;
use crate::physics::orbit::propagate::Propagator;
use crate::physics::orbit::time::Utc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Orbit {
    Tle([String; 2]),
    Omm(ElementSet),
    Elements(Elements),
    Circular(Circular),
    SunSynchronous(SunSynchronous),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Elements {
    /// The mission's start if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub epoch: Option<String>,
    pub semi_major_axis_km: f64,
    pub eccentricity: f64,
    pub inclination_deg: f64,
    pub raan_deg: f64,
    pub arg_perigee_deg: f64,
    pub mean_anomaly_deg: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Circular {
    pub altitude_km: f64,
    pub inclination_deg: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub raan_deg: f64,
    /// Past the ascending node, at the mission's start.
    #[serde(default, skip_serializing_if = "is_default")]
    pub phase_deg: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SunSynchronous {
    pub altitude_km: f64,
    /// Mean local time at the ascending node.
    pub ltan_h: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub phase_deg: f64,
}

impl Orbit {
    /// `None` unless it is a TLE or an OMM.
    pub fn element_set(&self) -> Option<Result<ElementSet, String>> {
        match self {
            Self::Tle([first, second]) => Some(ElementSet::from_tle([first, second]).map(|read| read.0)),
            Self::Omm(set) => Some(Ok(set.clone())),
            _ => None,
        }
    }

    /// Whether it was fitted to one satellite at one date, and so cannot be moved.
    pub fn is_fitted(&self) -> bool {
        matches!(self, Self::Tle(_) | Self::Omm(_))
    }

    /// The date that the orbit itself gives, if any.
    pub fn epoch(&self) -> Option<Utc> {
        match self {
            Self::Tle(_) | Self::Omm(_) => self.element_set()?.ok().map(|set| set.epoch.into()),
            Self::Elements(elements) => elements.epoch.as_deref().and_then(Utc::parse),
            Self::Circular(_) | Self::SunSynchronous(_) => None,
        }
    }

    pub fn period_s(&self) -> Option<f64> {
        self.propagator(Utc::J2000).ok().map(|orbit| orbit.period_s())
    }

    pub fn propagator(&self, start: Utc) -> Result<Propagator, String> {
        Ok(Propagator::Kepler(match self {
            Self::Tle([first, second]) => return Propagator::from_elements(&ElementSet::from_tle([first, second])?.0),
            Self::Omm(set) => return Propagator::from_elements(set),
            Self::Elements(elements) => Kepler {
                epoch: self.epoch().unwrap_or(start),
                semi_major_axis_km: elements.semi_major_axis_km,
                eccentricity: elements.eccentricity,
                inclination_rad: elements.inclination_deg.to_radians(),
                raan_rad: elements.raan_deg.to_radians(),
                arg_perigee_rad: elements.arg_perigee_deg.to_radians(),
                mean_anomaly_rad: elements.mean_anomaly_deg.to_radians(),
            },
            Self::Circular(orbit) => Kepler {
                inclination_rad: orbit.inclination_deg.to_radians(),
                raan_rad: orbit.raan_deg.to_radians(),
                ..Kepler::circular(start, orbit.altitude_km, orbit.phase_deg.to_radians())
            },
            Self::SunSynchronous(orbit) => {
                Kepler::circular(start, orbit.altitude_km, orbit.phase_deg.to_radians()).sun_synchronous(orbit.ltan_h)
            }
        }))
    }
}
