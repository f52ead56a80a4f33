//! The Sun's position, by the Astronomical Almanac's low-precision series (0.01° from 1950 to 2050).

use glam::DVec3;

use super::time::Utc;

pub const AU_KM: f64 = 149_597_870.7;

/// L = 280.460° + 0.9856474° d. Also the right ascension of the mean Sun, which defines local time.
pub fn mean_longitude_rad(time: Utc) -> f64 {
    (280.460 + 0.985_647_4 * time.days_since_j2000()).to_radians()
}

/// From the Earth's centre.
pub fn position_km(time: Utc) -> DVec3 {
    let days = time.days_since_j2000();
    // g = 357.528° + 0.9856003° d
    let (sin_g, cos_g) = (357.528 + 0.985_600_3 * days).to_radians().sin_cos();
    // λ = L + 1.915° sin g + 0.020° sin 2g
    let longitude_rad = mean_longitude_rad(time) + (1.915 * sin_g + 0.040 * sin_g * cos_g).to_radians();
    // R = 1.00014 − 0.01671 cos g − 0.00014 cos 2g
    let distance_au = 1.000_14 - 0.016_71 * cos_g - 0.000_14 * (2.0 * cos_g * cos_g - 1.0);
    let (sin_tilt, cos_tilt) = (23.439 - 4e-7 * days).to_radians().sin_cos();
    let (sin, cos) = longitude_rad.sin_cos();
    DVec3::new(cos, sin * cos_tilt, sin * sin_tilt) * distance_au * AU_KM
}
