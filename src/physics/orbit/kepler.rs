//! Mean classical elements that drift at the secular J2 rates.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::time::{DAY_S, Utc};
use super::{EARTH_RADIUS_KM, State, sun};

const MU_KM3_S2: f64 = 398_600.441_8;
const J2: f64 = 1.082_626_68e-3;
const TROPICAL_YEAR_S: f64 = 365.242_19 * DAY_S;

#[derive(Clone, Copy, Debug)]
pub struct Kepler {
    pub epoch: Utc,
    pub semi_major_axis_km: f64,
    pub eccentricity: f64,
    pub inclination_rad: f64,
    pub raan_rad: f64,
    pub arg_perigee_rad: f64,
    pub mean_anomaly_rad: f64,
}

impl Kepler {
    /// A circular equatorial orbit, to be tilted and turned.
    pub fn circular(epoch: Utc, altitude_km: f64, phase_rad: f64) -> Self {
        Self {
            epoch,
            semi_major_axis_km: EARTH_RADIUS_KM + altitude_km,
            eccentricity: 0.0,
            inclination_rad: 0.0,
            raan_rad: 0.0,
            arg_perigee_rad: 0.0,
            mean_anomaly_rad: phase_rad,
        }
    }

    /// Tilts the plane so that it turns once a year, with its ascending node at the local time `ltan_h`.
    pub fn sun_synchronous(self, ltan_h: f64) -> Self {
        Self {
            inclination_rad: (-TAU / TROPICAL_YEAR_S / (2.0 * self.drift_rad_s())).max(-1.0).acos(),
            raan_rad: sun::mean_longitude_rad(self.epoch) + (ltan_h - 12.0) / 24.0 * TAU,
            ..self
        }
    }

    fn mean_motion_rad_s(&self) -> f64 {
        (MU_KM3_S2 / self.semi_major_axis_km.powi(3)).sqrt()
    }

    /// k = ¾ n J2 (R/p)²
    fn drift_rad_s(&self) -> f64 {
        let semi_latus_km = self.semi_major_axis_km * (1.0 - self.eccentricity.powi(2));
        0.75 * self.mean_motion_rad_s() * J2 * (EARTH_RADIUS_KM / semi_latus_km).powi(2)
    }

    /// Ω̇ = −2k cos i, ω̇ = k (5 cos² i − 1), Ṁ = n + k √(1 − e²) (3 cos² i − 1)
    fn rates_rad_s(&self) -> [f64; 3] {
        let (k, cos) = (self.drift_rad_s(), self.inclination_rad.cos());
        let flatness = (1.0 - self.eccentricity.powi(2)).sqrt();
        [-2.0 * k * cos, k * (5.0 * cos * cos - 1.0), self.mean_motion_rad_s() + k * flatness * (3.0 * cos * cos - 1.0)]
    }

    /// From one ascending node to the next.
    pub fn period_s(&self) -> f64 {
        let [_, perigee, anomaly] = self.rates_rad_s();
        TAU / (perigee + anomaly)
    }

    pub fn advanced_to(&self, epoch: Utc) -> Self {
        let [node, perigee, anomaly] = self.rates_rad_s().map(|rate| rate * epoch.since_s(self.epoch));
        Self {
            epoch,
            raan_rad: self.raan_rad + node,
            arg_perigee_rad: self.arg_perigee_rad + perigee,
            mean_anomaly_rad: self.mean_anomaly_rad + anomaly,
            ..*self
        }
    }

    pub fn state(&self, time: Utc) -> State {
        let now = self.advanced_to(time);
        let (a, e) = (self.semi_major_axis_km, self.eccentricity);
        let (sin, cos) = eccentric_anomaly_rad(now.mean_anomaly_rad.rem_euclid(TAU), e).sin_cos();
        let b = a * (1.0 - e * e).sqrt();
        let plane = DQuat::from_rotation_z(now.raan_rad)
            * DQuat::from_rotation_x(self.inclination_rad)
            * DQuat::from_rotation_z(now.arg_perigee_rad);
        State {
            position_km: plane * DVec3::new(a * (cos - e), b * sin, 0.0),
            velocity_km_s: plane * DVec3::new(-a * sin, b * cos, 0.0) * (self.mean_motion_rad_s() / (1.0 - e * cos)),
        }
    }
}

/// By Kepler's third law.
pub fn semi_major_axis_km(revolutions_per_day: f64) -> f64 {
    (MU_KM3_S2 * (DAY_S / TAU / revolutions_per_day).powi(2)).cbrt()
}

/// Solves M = E − e sin E by Newton's method, which converges from π for every ellipse.
fn eccentric_anomaly_rad(mean_rad: f64, e: f64) -> f64 {
    let mut anomaly = if e < 0.5 { mean_rad } else { TAU / 2.0 };
    for _ in 0..50 {
        let step = (anomaly - e * anomaly.sin() - mean_rad) / (1.0 - e * anomaly.cos());
        anomaly -= step;
        if step.abs() < 1e-12 {
            break;
        }
    }
    anomaly
}

#[cfg(test)]
mod tests {
    use super::*;

    fn epoch() -> Utc {
        Utc::parse("2026-03-20").unwrap()
    }

    #[test]
    fn a_sun_synchronous_orbit_has_the_textbook_tilt_and_keeps_its_local_time() {
        let orbit = Kepler::circular(epoch(), 800.0, 0.0).sun_synchronous(18.0);
        assert!((orbit.inclination_rad.to_degrees() - 98.6).abs() < 0.02);
        for days in [0.0, 100.0, 200.0] {
            let time = epoch().plus_s(days * DAY_S);
            let State { position_km, velocity_km_s } = orbit.state(time);
            let node = DVec3::Z.cross(position_km.cross(velocity_km_s));
            let hours = 12.0 + (node.y.atan2(node.x) - sun::mean_longitude_rad(time)) / TAU * 24.0;
            assert!((hours.rem_euclid(24.0) - 18.0).abs() < 0.01, "{hours}");
        }
    }

    #[test]
    fn an_ellipse_obeys_vis_viva_and_reaches_its_apogee() {
        let orbit = Kepler { eccentricity: 0.74, inclination_rad: 1.107, ..Kepler::circular(epoch(), 20_200.0, 0.0) };
        let at = |share: f64| orbit.state(epoch().plus_s(share * orbit.period_s()));
        assert!((at(0.5).position_km.length() - 1.74 * orbit.semi_major_axis_km).abs() < 1.0);
        for state in [0.01, 0.3, 0.99].map(at) {
            let expected = MU_KM3_S2 * (2.0 / state.position_km.length() - 1.0 / orbit.semi_major_axis_km);
            assert!((state.velocity_km_s.length_squared() / expected - 1.0).abs() < 1e-9);
        }
    }
}
