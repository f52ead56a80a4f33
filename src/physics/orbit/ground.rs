//! The satellite as seen from the ground: its track over the turning Earth, and its passes over a place.

use std::convert::Infallible;

use glam::{DQuat, DVec3};
use serde::{Deserialize, Serialize};

use super::propagate::{Decayed, Propagator};
use super::time::Utc;
use super::{EARTH_RADIUS_KM, scan, sun};

/// WGS84's first eccentricity, squared.
const E2: f64 = 6.694_379_990_14e-3;
/// A cubic through positions this far apart is within metres of any Earth orbit.
const STRIDE_S: f64 = 60.0;
/// A box has corners, so it is scanned more finely than an elevation.
const REGION_STRIDE_S: f64 = 10.0;

/// A skyline has corners too. A pass is scanned at this many points, but no closer than a second.
const SKYLINE_SAMPLES: f64 = 1500.0;

/// A place on the WGS84 ellipsoid, in Earth-fixed axes.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub position_km: DVec3,
    up: DVec3,
}

impl Site {
    pub fn new(lat_deg: f64, lon_deg: f64, height_m: f64) -> Self {
        let ((sin, cos), (sin_lon, cos_lon)) = (lat_deg.to_radians().sin_cos(), lon_deg.to_radians().sin_cos());
        let up = DVec3::new(cos * cos_lon, cos * sin_lon, sin);
        // N = a / √(1 − e² sin² φ)
        let normal_km = EARTH_RADIUS_KM / (1.0 - E2 * sin * sin).sqrt();
        Self { position_km: up * (normal_km + height_m / 1e3) - DVec3::Z * (E2 * normal_km * sin), up }
    }

    fn sin_elevation(self, of_km: DVec3) -> f64 {
        let line_km = of_km - self.position_km;
        line_km.dot(self.up) / line_km.length()
    }

    /// Clockwise from north.
    fn azimuth_deg(self, of_km: DVec3) -> f64 {
        let east = DVec3::Z.cross(self.up).try_normalize().unwrap_or(DVec3::Y);
        let line_km = of_km - self.position_km;
        line_km.dot(east).atan2(line_km.dot(self.up.cross(east))).to_degrees().rem_euclid(360.0)
    }

    /// The sine of the Sun's elevation: positive by day.
    pub fn daylight(self, time: Utc) -> f64 {
        self.sin_elevation(earth_fixed(sun::position_km(time), time))
    }
}

pub fn earth_fixed(teme_km: DVec3, time: Utc) -> DVec3 {
    DQuat::from_rotation_z(-time.sidereal_rad()) * teme_km
}

/// Geodetic latitude and east longitude of the ground below an Earth-fixed point.
pub fn below_deg(point_km: DVec3) -> (f64, f64) {
    let across_km = point_km.x.hypot(point_km.y);
    let mut lat_rad = point_km.z.atan2(across_km);
    for _ in 0..3 {
        // φ = atan((z + e² N sin φ) / p)
        let sin = lat_rad.sin();
        lat_rad = (point_km.z + E2 * EARTH_RADIUS_KM * sin / (1.0 - E2 * sin * sin).sqrt()).atan2(across_km);
    }
    (lat_rad.to_degrees(), point_km.y.atan2(point_km.x).to_degrees())
}

/// A box on the ground. It runs east from its first longitude, so `[170, -170]` crosses the date line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    pub lat_deg: [f64; 2],
    #[serde(default = "all_longitudes")]
    pub lon_deg: [f64; 2],
}

fn all_longitudes() -> [f64; 2] {
    [-180.0, 180.0]
}

impl Region {
    pub fn width_deg(self) -> f64 {
        let width_deg = self.lon_deg[1] - self.lon_deg[0];
        if width_deg >= 360.0 { 360.0 } else { width_deg.rem_euclid(360.0) }
    }

    /// Degrees to the nearest edge; negative outside.
    fn depth_deg(self, (lat_deg, lon_deg): (f64, f64)) -> f64 {
        let half_deg = self.width_deg() / 2.0;
        let off_deg = ((lon_deg - self.lon_deg[0] - half_deg + 180.0).rem_euclid(360.0) - 180.0).abs();
        let sideways_deg = if half_deg == 180.0 { f64::INFINITY } else { half_deg - off_deg };
        // A pole is no edge.
        let [south_deg, north_deg] = self.lat_deg.map(|edge| if edge.abs() == 90.0 { 2.0 * edge } else { edge });
        sideways_deg.min(lat_deg - south_deg).min(north_deg - lat_deg)
    }
}

/// Seconds after the start, clipped to the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pass {
    /// The index of the station or target.
    pub site: usize,
    pub rise_s: f64,
    pub culmination_s: f64,
    pub set_s: f64,
    pub max_elevation_deg: f64,
}

/// Times are kept to the millisecond, so that every platform's trigonometry gives the same problem.
pub fn to_ms(time_s: f64) -> f64 {
    (time_s * 1e3).round() / 1e3
}

/// Earth-fixed positions over a horizon, propagated once for any number of sites.
pub struct Track {
    horizon_s: f64,
    stride_s: f64,
    positions_km: Vec<DVec3>,
    /// Neither is exceeded between the positions either.
    highest_km: f64,
    longest_stride_km: f64,
}

impl Track {
    pub fn new(orbit: &Propagator, start: Utc, horizon_s: f64) -> Result<Self, Decayed> {
        Self::with_stride(orbit, start, horizon_s, STRIDE_S)
    }

    /// At four minutes it is within a kilometre of a low orbit.
    pub fn with_stride(orbit: &Propagator, start: Utc, horizon_s: f64, stride_s: f64) -> Result<Self, Decayed> {
        let strides = (horizon_s / stride_s).ceil().max(3.0);
        let stride_s = horizon_s / strides;
        let position_km = |index: usize| {
            let time = start.plus_s(index as f64 * stride_s);
            Ok(earth_fixed(orbit.state(time)?.position_km, time))
        };
        let positions_km: Vec<DVec3> = (0..=strides as usize).map(position_km).collect::<Result<_, _>>()?;
        let highest_km = 1.001 * positions_km.iter().map(|position_km| position_km.length()).fold(0.0, f64::max);
        let longest_stride_km = positions_km.windows(2).map(|pair| pair[0].distance(pair[1])).fold(1.0, f64::max);
        Ok(Self { horizon_s, stride_s, positions_km, highest_km, longest_stride_km })
    }

    pub fn position_km(&self, time_s: f64) -> DVec3 {
        scan::cubic(&self.positions_km, time_s / self.stride_s)
    }

    /// `index` is what the passes call the site.
    pub fn passes(&self, index: usize, site: Site, mask_deg: f64) -> Vec<Pass> {
        let sin_mask = mask_deg.to_radians().sin();
        let above = |time_s: f64| Ok::<_, Infallible>(site.sin_elevation(self.position_km(time_s)) - sin_mask);
        let Ok(spans_s) = scan::positive_spans(self.horizon_s, STRIDE_S, above);
        spans_s.into_iter().filter_map(|span_s| self.pass(index, site, span_s)).collect()
    }

    fn pass(&self, index: usize, site: Site, (rise_s, set_s): (f64, f64)) -> Option<Pass> {
        let height = |time_s: f64| site.sin_elevation(self.position_km(time_s));
        // A long pass can have several peaks.
        let samples = (0..=((set_s - rise_s) / STRIDE_S) as usize).map(|i| rise_s + i as f64 * STRIDE_S);
        let near = samples.map(|time_s| (height(time_s), time_s)).max_by(|a, b| a.0.total_cmp(&b.0));
        let near_s = near.map_or(rise_s, |near| near.1);
        let scanned = |time_s: f64| Ok::<_, Infallible>(height(time_s));
        let Ok(peak_s) = scan::peak((near_s - STRIDE_S).max(rise_s), (near_s + STRIDE_S).min(set_s), scanned);
        let elevation_deg = height(peak_s).min(1.0).asin().to_degrees();
        let pass = Pass {
            site: index,
            rise_s: to_ms(rise_s),
            culmination_s: to_ms(peak_s).clamp(to_ms(rise_s), set_s.max(to_ms(rise_s))),
            set_s: to_ms(set_s).min(self.horizon_s),
            max_elevation_deg: (elevation_deg * 1e4).round() / 1e4,
        };
        (pass.set_s > pass.rise_s).then_some(pass)
    }

    /// The parts of a pass that clear a skyline, which gives an elevation for each azimuth.
    pub fn clear_of(&self, pass: Pass, site: Site, skyline_deg: impl Fn(f64) -> f64) -> Vec<Pass> {
        let clear = |position_km: DVec3| {
            site.sin_elevation(position_km) - skyline_deg(site.azimuth_deg(position_km)).to_radians().sin()
        };
        let stride_s = ((pass.set_s - pass.rise_s) / SKYLINE_SAMPLES).clamp(1.0, STRIDE_S);
        let spans_s = self.spans_where_s((pass.rise_s, pass.set_s), stride_s, clear);
        spans_s.into_iter().filter_map(|span_s| self.pass(pass.site, site, span_s)).collect()
    }

    /// The parts of a span in which a function of the position is positive.
    fn spans_where_s(&self, (from_s, to_s): (f64, f64), stride_s: f64, of: impl Fn(DVec3) -> f64) -> Vec<(f64, f64)> {
        let scanned = |time_s: f64| Ok::<_, Infallible>(of(self.position_km(from_s + time_s)));
        let Ok(spans_s) = scan::positive_spans(to_s - from_s, stride_s, scanned);
        let rounded_s =
            spans_s.into_iter().map(|span_s| (to_ms(from_s + span_s.0), to_ms(from_s + span_s.1).min(to_s)));
        rounded_s.filter(|span_s| span_s.0 < span_s.1).collect()
    }

    /// The parts of a span in which the satellite is above an elevation at a site, and sees it within an angle of
    /// nadir. Only where the track comes near is it searched, as a fleet has very many pairs with a target.
    pub fn sightings_s(&self, site: Site, mask_deg: f64, off_nadir_deg: f64, within_s: (f64, f64)) -> Vec<(f64, f64)> {
        let (sin_mask, cos_off_nadir) = (mask_deg.to_radians().sin(), off_nadir_deg.min(180.0).to_radians().cos());
        let above = |position_km: DVec3| site.sin_elevation(position_km) - sin_mask;
        let below = |position_km: DVec3| {
            position_km.normalize().dot((position_km - site.position_km).normalize()) - cos_off_nadir
        };
        let mut spans_s = Vec::new();
        for near_s in self.near_s(site, mask_deg, off_nadir_deg, within_s) {
            // The hair keeps round-off from adding a sample.
            let stride_s = self.stride_s * (1.0 + 1e-9);
            let mut seen_s = self.spans_where_s(near_s, stride_s, above);
            if off_nadir_deg < 90.0 {
                seen_s = seen_s.into_iter().flat_map(|it| self.spans_where_s(it, stride_s / 2.0, below)).collect();
            }
            spans_s.extend(seen_s);
        }
        scan::common(&spans_s, &[within_s])
    }

    /// Spans of whole strides, outside which the site is surely too far to be seen.
    fn near_s(&self, site: Site, mask_deg: f64, off_nadir_deg: f64, (from_s, to_s): (f64, f64)) -> Vec<(f64, f64)> {
        // The range at the highest point, from the triangle with the Earth's centre. A site's vertical misses the
        // centre by up to 0.2 degrees.
        let (outer_km, inner_km) = (self.highest_km, site.position_km.length());
        let (sin, cos) = (mask_deg - 0.25).max(-90.0).to_radians().sin_cos();
        let mut range_km = (outer_km.powi(2) - (inner_km * cos).powi(2)).max(0.0).sqrt() - inner_km * sin;
        let (sin, cos) = off_nadir_deg.min(90.0).to_radians().sin_cos();
        if mask_deg >= 0.0 && outer_km * sin < 0.99 * inner_km {
            range_km = range_km.min(outer_km * cos - (inner_km.powi(2) - (outer_km * sin).powi(2)).sqrt());
        }
        let (reach_km2, last) = ((range_km + self.longest_stride_km).powi(2), self.positions_km.len() - 1);
        let samples = (from_s / self.stride_s) as usize..=((to_s / self.stride_s).ceil() as usize).min(last);
        let near = samples.filter(|&sample| self.positions_km[sample].distance_squared(site.position_km) < reach_km2);
        let time_s = |sample: usize| if sample >= last { self.horizon_s } else { sample as f64 * self.stride_s };
        scan::merged(near.map(|sample| (time_s(sample.saturating_sub(1)), time_s(sample + 1))).collect())
    }

    /// The spans in which the ground below is in the region.
    pub fn over_s(&self, region: Region) -> Vec<(f64, f64)> {
        let depth_deg = |time_s: f64| Ok::<_, Infallible>(region.depth_deg(below_deg(self.position_km(time_s))));
        let Ok(spans) = scan::positive_spans(self.horizon_s, REGION_STRIDE_S, depth_deg);
        spans.into_iter().map(|(from_s, to_s)| (to_ms(from_s), to_ms(to_s))).collect()
    }
}
