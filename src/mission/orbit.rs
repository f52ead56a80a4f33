//! The ways to describe an orbit.

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::orbit::kepler::Kepler;
use crate::orbit::propagate::Propagator;
use crate::orbit::time::Utc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Orbit {
    Tle([String; 2]),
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

/// Reads two TLE lines, with or without their checksums.
pub fn read_tle(lines: &[String; 2]) -> Result<sgp4::Elements, String> {
    let line = |index: usize| {
        let (text, number) = (lines[index].trim(), index + 1);
        if !text.is_ascii() || !text.starts_with(&format!("{number} ")) || !(68..=69).contains(&text.len()) {
            let length = text.chars().count();
            return Err(format!(
                "TLE line {number} must be 69 plain characters that begin with \"{number} \", and has {length}. \
                 Copy it again with its spacing intact"
            ));
        }
        let digit = |byte: u8| if byte.is_ascii_digit() { u32::from(byte - b'0') } else { u32::from(byte == b'-') };
        let checksum = text.bytes().take(68).map(digit).sum::<u32>() % 10;
        Ok(if text.len() == 68 { format!("{text}{checksum}") } else { text.to_owned() })
    };
    let elements = sgp4::Elements::from_tle(None, line(0)?.as_bytes(), line(1)?.as_bytes())
        .map_err(|cause| format!("{cause}. Copy the two lines again from their source"))?;
    if elements.ephemeris_type == 4 {
        return Err(
            "these elements are of ephemeris type 4 (SGP4-XP), which SGP4 cannot use. Get an ordinary TLE".into()
        );
    }
    Ok(elements)
}

impl Orbit {
    /// The date that the orbit itself gives, if any.
    pub fn epoch(&self) -> Option<Utc> {
        match self {
            Self::Tle(lines) => read_tle(lines).ok().map(|elements| elements.datetime.into()),
            Self::Elements(elements) => elements.epoch.as_deref().and_then(Utc::parse),
            Self::Circular(_) | Self::SunSynchronous(_) => None,
        }
    }

    pub fn period_s(&self) -> Option<f64> {
        self.propagator(Utc::J2000).ok().map(|orbit| orbit.period_s())
    }

    pub fn propagator(&self, start: Utc) -> Result<Propagator, String> {
        Ok(Propagator::Kepler(match self {
            Self::Tle(lines) => return Propagator::from_elements(&read_tle(lines)?),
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
