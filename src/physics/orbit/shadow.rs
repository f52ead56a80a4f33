//! The Earth's shadow: a sphere without atmosphere in front of a uniform solar disc.

use std::f64::consts::PI;

use glam::DVec3;

use super::EARTH_RADIUS_KM;

const SUN_RADIUS_KM: f64 = 695_700.0;

/// The two discs as the satellite sees them.
#[derive(Clone, Copy, Debug)]
pub struct Shadow {
    earth_rad: f64,
    sun_rad: f64,
    apart_rad: f64,
}

impl Shadow {
    pub fn new(position_km: DVec3, to_sun_km: DVec3) -> Self {
        Self {
            earth_rad: (EARTH_RADIUS_KM / position_km.length()).min(1.0).asin(),
            sun_rad: SUN_RADIUS_KM / to_sun_km.length(),
            apart_rad: position_km.cross(to_sun_km).length().atan2(-position_km.dot(to_sun_km)),
        }
    }

    /// Height of the Sun's centre above the Earth's limb; negative in eclipse.
    pub fn clearance_rad(self) -> f64 {
        self.apart_rad - self.earth_rad
    }

    /// How far the Sun must move to reach the penumbra; zero inside it.
    pub fn to_penumbra_rad(self) -> f64 {
        (self.clearance_rad().abs() - self.sun_rad).max(0.0)
    }

    /// The visible share of the Sun's disc.
    pub fn light(self) -> f64 {
        let (a, b, c) = (self.sun_rad, self.earth_rad, self.apart_rad);
        if c >= a + b {
            return 1.0;
        }
        if c <= (b - a).abs() {
            return (1.0 - b * b / (a * a)).max(0.0);
        }
        // Two circles overlap by a² acos(x/a) + b² acos((c − x)/b) − c √(a² − x²), where x = (c² + a² − b²) / 2c.
        let x = ((c * c + a * a - b * b) / (2.0 * c)).clamp(-a, a);
        let hidden = a * a * (x / a).acos() + b * b * ((c - x) / b).min(1.0).acos() - c * (a * a - x * x).sqrt();
        (1.0 - hidden / (PI * a * a)).clamp(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn light_fades_through_the_penumbra() {
        let light = |suns: f64| Shadow { earth_rad: 1.1, sun_rad: 0.0047, apart_rad: 1.1 + suns * 0.0047 }.light();
        assert_eq!((light(-1.01), light(1.01)), (0.0, 1.0));
        assert!((light(0.0) - 0.5).abs() < 1e-3);
        // A chord half a radius from the centre cuts off 19.55% of a disc.
        assert!((light(0.5) - 0.8045).abs() < 1e-3);
    }
}
