//! Many satellites from one. A mission always lists every satellite; its link holds the pattern and the differences.

use serde::{Deserialize, Serialize};

use super::orbit::{Circular, Elements, Orbit, SunSynchronous};
use super::values::is_default;
use super::{Satellite, limits};

/// A Walker delta pattern, in which the first satellite has the first place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constellation {
    pub count: usize,
    /// Evenly spread around the equator. It divides `count`.
    #[serde(default = "one")]
    pub planes: usize,
    /// Each plane is ahead of the last by this many 360°/`count`.
    #[serde(default)]
    pub phasing: usize,
    /// In place of even spacing in a plane, each trails the one before by this long: a string of pearls.
    #[serde(default, skip_serializing_if = "is_default")]
    pub spacing_s: Option<f64>,
    /// Only while packed: the satellites that are not as the pattern has them, by their index.
    #[serde(default, skip_serializing_if = "is_default")]
    pub differences: Vec<(usize, Satellite)>,
}

fn one() -> usize {
    1
}

impl Constellation {
    pub fn new(count: usize, planes: usize, phasing: usize) -> Self {
        Self { count, planes, phasing, spacing_s: None, differences: Vec::new() }
    }

    pub fn is_sound(&self) -> bool {
        (1..=limits::MAX_SATELLITES).contains(&self.count)
            && self.count.is_multiple_of(self.planes)
            && self.phasing < self.planes
            && self.spacing_s.is_none_or(|spacing_s| limits::SPACING_S.holds(spacing_s))
    }

    /// A TLE cannot be moved, so each satellite would share it.
    pub fn orbit_at(&self, first: &Orbit, index: usize) -> Orbit {
        let per_plane = self.count / self.planes;
        let (plane, place) = ((index / per_plane) as f64, (index % per_plane) as f64);
        let turn = plane / self.planes as f64;
        let between = self.spacing_s.zip(first.period_s()).map(|(spacing_s, period_s)| -spacing_s / period_s);
        let lead = between.map_or(place / per_plane as f64, |between| place * between)
            + plane * self.phasing as f64 / self.count as f64;
        let moved = |from: f64, share: f64, circle: f64| {
            if share == 0.0 { from } else { ((from + share * circle).rem_euclid(circle) * 1e6).round() / 1e6 }
        };
        match first.clone() {
            Orbit::Circular(it) => Orbit::Circular(Circular {
                raan_deg: moved(it.raan_deg, turn, 360.0),
                phase_deg: moved(it.phase_deg, lead, 360.0),
                ..it
            }),
            Orbit::SunSynchronous(it) => Orbit::SunSynchronous(SunSynchronous {
                ltan_h: moved(it.ltan_h, turn, 24.0),
                phase_deg: moved(it.phase_deg, lead, 360.0),
                ..it
            }),
            Orbit::Elements(it) => Orbit::Elements(Elements {
                raan_deg: moved(it.raan_deg, turn, 360.0),
                mean_anomaly_deg: moved(it.mean_anomaly_deg, lead, 360.0),
                ..it
            }),
            fitted @ (Orbit::Tle(_) | Orbit::Omm(_)) => fitted,
        }
    }

    pub fn member(&self, model: &Satellite, index: usize) -> Satellite {
        let stem = model.name.trim_end_matches(|letter: char| letter.is_ascii_digit()).trim_end();
        let name = format!("{} {}", if stem.is_empty() { "Sat" } else { stem }, index + 1);
        Satellite { name, orbit: model.orbit.as_ref().map(|first| self.orbit_at(first, index)), ..model.clone() }
    }
}
