//! Where the satellite, the Sun and the shadow are. Vectors are in the TEME frame, in kilometres.

pub mod elements;
pub mod field;
pub mod ground;
pub mod kepler;
pub mod propagate;
pub mod scan;
pub mod shadow;
pub mod sun;
pub mod time;
pub mod turning;

/// WGS84 equatorial radius.
pub const EARTH_RADIUS_KM: f64 = 6378.137;

/// Position and velocity at one instant.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub position_km: glam::DVec3,
    pub velocity_km_s: glam::DVec3,
}
