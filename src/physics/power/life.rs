//! Supply and eclipses for every minute of months. What is smooth is worked out every few minutes and interpolated,
//! and the shadow's edges are found on their own.

use super::supply::{Flight, Harvest, Scene};
use crate::physics::orbit::propagate::Decayed;
use crate::physics::orbit::scan;

pub const MINUTE_S: f64 = 60.0;
/// Minutes between samples: about 15° of a low orbit.
pub const STRIDE: usize = 4;
const STRIDE_S: f64 = STRIDE as f64 * MINUTE_S;

/// The geometry of some days.
pub struct Stretch {
    from_s: f64,
    scenes: Vec<Scene>,
    /// For each minute.
    pub dark_share: Vec<f32>,
}

impl Stretch {
    /// `minutes` is a multiple of twice [`STRIDE`], and at least four times it.
    pub fn new(flight: &Flight, from_s: f64, minutes: usize) -> Result<Self, Decayed> {
        let scenes = (0..=minutes / STRIDE).map(|sample| flight.scene(from_s + sample as f64 * STRIDE_S));
        let scenes: Vec<Scene> = scenes.collect::<Result<_, _>>()?;
        let depths: Vec<f64> = scenes.iter().map(shadow_depth).collect();
        let depth = |minute: usize| scan::cubic(&depths, minute as f64 / STRIDE as f64);
        let (mut dark_share, mut before) = (Vec::with_capacity(minutes), depth(0));
        for after in (1..=minutes).map(depth) {
            let share =
                if before == after { f64::from(before > 0.0) } else { before.max(after) / (before - after).abs() };
            dark_share.push(share.clamp(0.0, 1.0) as f32);
            before = after;
        }
        Ok(Self { from_s, scenes, dark_share })
    }

    pub fn beta_deg(&self, minute: usize) -> f64 {
        self.scenes[minute / STRIDE].beta_deg()
    }

    /// The mean in each minute. `flight` may differ in attitude from the one that the stretch was made with.
    pub fn supply_w(&self, flight: &Flight, harvest: &Harvest) -> Vec<f32> {
        let (mut if_lit_w, mut albedo_w) = (Vec::new(), Vec::new());
        for (sample, scene) in self.scenes.iter().enumerate() {
            let near = (sample * STRIDE).saturating_sub(STRIDE)..((sample + 1) * STRIDE).min(self.dark_share.len());
            let is_dark = self.dark_share[near].iter().all(|&share| share == 1.0);
            let pose =
                (!is_dark).then(|| flight.pose(scene, self.from_s + sample as f64 * STRIDE_S).blurred_over(STRIDE_S));
            if_lit_w.push(pose.map_or(0.0, |pose| harvest.direct_w(scene, &pose, 1.0, STRIDE_S)));
            if sample % 2 == 0 {
                let pose = pose.filter(|_| harvest.has_albedo());
                albedo_w.push(pose.map_or(0.0, |pose| harvest.albedo_w(scene, &pose, 2.0 * STRIDE_S)));
            }
        }
        let mean_w = |(minute, &dark): (usize, &f32)| {
            let place = (minute as f64 + 0.5) / STRIDE as f64;
            let direct_w = (1.0 - f64::from(dark)) * linear(&if_lit_w, place);
            if dark == 1.0 { 0.0 } else { (direct_w + linear(&albedo_w, place / 2.0)) as f32 }
        };
        self.dark_share.iter().enumerate().map(mean_w).collect()
    }
}

/// Positive where the Sun's centre is hidden. Unlike the angle to the limb, it is near a sine wave.
fn shadow_depth(scene: &Scene) -> f64 {
    let position_km = scene.state.position_km;
    let to_limb_km = (position_km.length_squared() - crate::physics::orbit::EARTH_RADIUS_KM.powi(2)).max(0.0).sqrt();
    -position_km.dot(scene.to_sun_km.normalize()) - to_limb_km
}

fn linear(samples: &[f64], place: f64) -> f64 {
    let (first, share) = (place as usize, place.fract());
    samples[first] * (1.0 - share) + samples[first + 1] * share
}
