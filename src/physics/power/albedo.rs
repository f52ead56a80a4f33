//! Sunlight off the Earth, taken as a uniform matt sphere.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use glam::DVec3;

use crate::physics::orbit::EARTH_RADIUS_KM;

/// Gauss and Legendre's four points and weights on 0 to 1, from the limb to the point below.
const RINGS: [(f64, f64); 4] = [
    (0.069_431_844, 0.173_927_423),
    (0.330_009_478, 0.326_072_577),
    (0.669_990_522, 0.326_072_577),
    (0.930_568_156, 0.173_927_423),
];
/// With an odd number, the edge of a side face's view never meets two rays at once, which quarters the error.
const RAYS_IN_RING: usize = 13;

/// The sine and cosine of each ray's bearing. The rings are staggered, which cancels most of their error.
static BEARINGS: LazyLock<[[(f64, f64); RAYS_IN_RING]; 4]> = LazyLock::new(|| {
    [0.125, 0.0, 0.25, 0.375]
        .map(|turn| std::array::from_fn(|ray| (TAU * (ray as f64 + turn) / RAYS_IN_RING as f64).sin_cos()))
});

/// A direction that meets the sunlit Earth.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub direction: DVec3,
    /// The light from there on a face square to it, in suns for an albedo of 1.
    pub suns: f64,
}

/// In the axes of `position_km` and of the unit vector `sun`. At night there are none.
pub fn earthshine(position_km: DVec3, sun: DVec3) -> Vec<Ray> {
    let radius = position_km.length() / EARTH_RADIUS_KM;
    let down = -position_km.normalize();
    let limb = (1.0 - radius.powi(-2)).max(0.0).sqrt();
    if down.dot(sun) >= limb {
        return Vec::new();
    }
    let (east, north) = down.any_orthonormal_pair();
    let mut rays = Vec::with_capacity(RINGS.len() * RAYS_IN_RING);
    for ((place, weight), bearings) in RINGS.into_iter().zip(&*BEARINGS) {
        // The square spreads the rings towards the limb, where the ground seen changes fastest.
        let cos = limb + (1.0 - limb) * place * place;
        let sin = (1.0 - cos * cos).sqrt();
        let distance = radius * cos - (1.0 - (radius * sin).powi(2)).max(0.0).sqrt();
        // A matt surface's radiance is its irradiance over π.
        let solid_angle_over_pi = 4.0 * (1.0 - limb) * place * weight / RAYS_IN_RING as f64;
        for &(to_north, to_east) in bearings {
            let direction = cos * down + sin * (to_east * east + to_north * north);
            let sun_height = (distance * direction - radius * down).dot(sun);
            if sun_height > 0.0 {
                rays.push(Ray { direction, suns: sun_height * solid_angle_over_pi });
            }
        }
    }
    rays
}
