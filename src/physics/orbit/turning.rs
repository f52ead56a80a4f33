//! Where a sensor must point, and how long it takes to get there.

use glam::{DQuat, DVec3};

use super::ground::{Site, Track};
use super::time::Utc;

/// Plans keep this far inside every limit on an angle, as other tools' frames differ from ours by about a tenth of it.
pub const MARGIN_DEG: f64 = 0.01;

/// A rate or an acceleration without a limit is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Agility {
    pub rate_deg_s: f64,
    pub acceleration_deg_s2: f64,
    pub settle_s: f64,
}

impl Agility {
    /// Whether the time depends on the angle.
    pub fn is_limited(self) -> bool {
        self.rate_deg_s.is_finite() || self.acceleration_deg_s2.is_finite()
    }

    /// From rest to rest, with the settling.
    pub fn turn_s(self, angle_deg: f64) -> f64 {
        let (rate, acceleration) = (self.rate_deg_s, self.acceleration_deg_s2);
        let reaches_top_rate = rate.is_finite() && angle_deg > rate * rate / acceleration;
        let moving_s = if reaches_top_rate {
            angle_deg / rate + rate / acceleration
        } else {
            2.0 * (angle_deg / acceleration).sqrt()
        };
        moving_s + self.settle_s
    }

    /// The widest turn that fits in a time. Negative if not even the settling does.
    pub fn reach_deg(self, time_s: f64) -> f64 {
        let (rate, acceleration, moving_s) = (self.rate_deg_s, self.acceleration_deg_s2, time_s - self.settle_s);
        if moving_s < 0.0 {
            -1.0
        } else if !self.is_limited() {
            f64::INFINITY
        } else if rate.is_finite() && moving_s >= 2.0 * rate / acceleration {
            rate * (moving_s - rate / acceleration)
        } else {
            acceleration * moving_s * moving_s / 4.0
        }
    }
}

/// Unit directions from the satellite, in inertial axes.
pub struct Sight {
    pub track: Track,
    pub start: Utc,
}

impl Sight {
    fn inertial(&self, earth_fixed_km: DVec3, time_s: f64) -> DVec3 {
        DQuat::from_rotation_z(self.start.plus_s(time_s).sidereal_rad()) * earth_fixed_km.normalize()
    }

    pub fn towards(&self, site: Site, time_s: f64) -> DVec3 {
        self.inertial(site.position_km - self.track.position_km(time_s), time_s)
    }

    pub fn nadir(&self, time_s: f64) -> DVec3 {
        self.inertial(-self.track.position_km(time_s), time_s)
    }
}

pub fn angle_deg(from: DVec3, to: DVec3) -> f64 {
    from.cross(to).length().atan2(from.dot(to)).to_degrees()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turn_takes_the_time_of_its_ramps_and_its_coast() {
        let agility = Agility { rate_deg_s: 2.0, acceleration_deg_s2: 0.5, settle_s: 3.0 };
        assert_eq!([0.0, 2.0, 8.0, 30.0].map(|angle_deg| agility.turn_s(angle_deg)), [3.0, 7.0, 11.0, 22.0]);
        let no_ramp = Agility { acceleration_deg_s2: f64::INFINITY, ..agility };
        let no_top = Agility { rate_deg_s: f64::INFINITY, ..agility };
        assert_eq!((no_ramp.turn_s(30.0), no_top.turn_s(32.0)), (18.0, 19.0));
        for agility in [agility, no_ramp, no_top] {
            for angle_deg in [0.0, 1.0, 8.0, 100.0] {
                assert!((agility.reach_deg(agility.turn_s(angle_deg)) - angle_deg).abs() < 1e-9);
            }
            assert!(agility.reach_deg(2.9) < 0.0);
        }
    }
}
