//! Mean power in each step, and the eclipses.

use glam::DVec3;

use super::albedo::earthshine;
use super::array::Array;
use super::attitude::{Attitude, Pose};
use super::panels::{Panel, Solar, left_after};
use crate::physics::orbit::field::Field;
use crate::physics::orbit::propagate::{Decayed, Propagator};
use crate::physics::orbit::shadow::Shadow;
use crate::physics::orbit::time::Utc;
use crate::physics::orbit::{State, scan, sun};

const SOLAR_CONSTANT_W_M2: f64 = 1361.0;
/// A low orbit turns under a degree in this time, which keeps the midpoint rule within 0.01%.
const SAMPLE_S: f64 = 12.0;
/// Near the shadow's edge, where the light goes in about ten seconds.
const PENUMBRA_SAMPLE_S: f64 = 0.5;
/// The Earth's light changes slowly, and has no edge.
const ALBEDO_SAMPLE_S: f64 = 60.0;
/// No Earth orbit moves the Sun across the limb faster.
const LIMB_RATE_RAD_S: f64 = 2e-3;

/// What turns light into power.
#[derive(Clone, Debug)]
pub enum Harvest {
    /// The same power whenever sunlit.
    Fixed { sunlit_w: f64 },
    /// `flux_w_m2` is `None` for the solar constant scaled by distance.
    Panels { array: Array, efficiency: f64, flux_w_m2: Option<f64>, albedo: f64 },
}

impl Harvest {
    pub fn of_panels(panels: &[Panel], solar: &Solar, age_years: f64) -> Self {
        Self::Panels {
            array: Array::new(panels, solar),
            efficiency: solar.cell_efficiency * solar.eps_efficiency * left_after(solar.loss_per_year, age_years),
            flux_w_m2: solar.flux_w_m2,
            albedo: solar.albedo,
        }
    }

    pub fn has_albedo(&self) -> bool {
        matches!(self, Self::Panels { albedo, .. } if *albedo > 0.0)
    }

    /// From the Sun, of whose disc the share `light` is in view. It is the mean over `span_s` of the body's turning.
    pub fn direct_w(&self, scene: &Scene, pose: &Pose, light: f64, span_s: f64) -> f64 {
        match self {
            Self::Fixed { sunlit_w } => light * sunlit_w,
            Self::Panels { array, efficiency, flux_w_m2, .. } => {
                let sun = pose.body_to_inertial.inverse() * scene.to_sun_km.normalize();
                light * efficiency * scene.flux_w_m2(*flux_w_m2) * 1e-4 * array.sunlit_cm2(pose, sun, span_s)
            }
        }
    }

    /// From the Earth.
    pub fn albedo_w(&self, scene: &Scene, pose: &Pose, span_s: f64) -> f64 {
        let Self::Panels { array, efficiency, flux_w_m2, albedo } = self else { return 0.0 };
        let to_body = pose.body_to_inertial.inverse();
        let sun = to_body * scene.to_sun_km.normalize();
        let rays = earthshine(to_body * scene.state.position_km, sun);
        if rays.is_empty() {
            return 0.0;
        }
        albedo * efficiency * scene.flux_w_m2(*flux_w_m2) * 1e-4 * array.earthlit_cm2(pose, sun, &rays, span_s)
    }
}

/// A satellite in flight, with time counted from `start`.
#[derive(Clone, Debug)]
pub struct Flight {
    pub orbit: Propagator,
    pub start: Utc,
    attitude: Attitude,
    field: Field,
}

/// The geometry at one instant.
#[derive(Clone, Copy, Debug)]
pub struct Scene {
    pub state: State,
    pub to_sun_km: DVec3,
    pub shadow: Shadow,
}

impl Scene {
    pub fn flux_w_m2(&self, given_w_m2: Option<f64>) -> f64 {
        given_w_m2.unwrap_or(SOLAR_CONSTANT_W_M2 * sun::AU_KM.powi(2) / self.to_sun_km.length_squared())
    }

    /// The Sun's angle above the orbit's plane.
    pub fn beta_deg(&self) -> f64 {
        let normal = self.state.position_km.cross(self.state.velocity_km_s);
        90.0 - normal.angle_between(self.to_sun_km).to_degrees()
    }
}

impl Flight {
    pub fn new(orbit: Propagator, start: Utc, attitude: Attitude) -> Self {
        Self { orbit, start, attitude, field: Field::at_date(start) }
    }

    pub fn scene(&self, time_s: f64) -> Result<Scene, Decayed> {
        let time = self.start.plus_s(time_s);
        let state = self.orbit.state(time)?;
        let to_sun_km = sun::position_km(time) - state.position_km;
        Ok(Scene { state, to_sun_km, shadow: Shadow::new(state.position_km, to_sun_km) })
    }

    pub fn pose(&self, scene: &Scene, time_s: f64) -> Pose {
        let field = || self.field.direction(scene.state.position_km, self.start.plus_s(time_s));
        self.attitude.pose(scene.state, scene.to_sun_km.normalize(), time_s, field)
    }

    /// The spans in which the Sun's centre is hidden.
    pub fn eclipses_s(&self, horizon_s: f64) -> Result<Vec<(f64, f64)>, Decayed> {
        scan::positive_spans(horizon_s, 60.0, |time_s| Ok(-self.scene(time_s)?.shadow.clearance_rad()))
    }

    /// The mean over each step, rounded to 0.1 mW so that every platform's trigonometry gives the same problem.
    pub fn supply_w(&self, harvest: &Harvest, steps: usize, step_s: f64) -> Result<Vec<f64>, Decayed> {
        let mut supply_w = Vec::with_capacity(steps);
        for from_s in (0..steps).map(|step| step as f64 * step_s) {
            let mean_w =
                self.mean_w(harvest, from_s, step_s, SAMPLE_S)? + self.mean_albedo_w(harvest, from_s, step_s)?;
            supply_w.push((mean_w * 1e4).round() / 1e4);
        }
        Ok(supply_w)
    }

    /// Over the first orbit, from a few hundred samples.
    pub fn orbit_mean_w(&self, harvest: &Harvest) -> Result<f64, Decayed> {
        let period_s = self.orbit.period_s();
        Ok(self.mean_w(harvest, 0.0, period_s, period_s / 300.0)? + self.mean_albedo_w(harvest, 0.0, period_s)?)
    }

    fn mean_albedo_w(&self, harvest: &Harvest, from_s: f64, length_s: f64) -> Result<f64, Decayed> {
        if !harvest.has_albedo() {
            return Ok(0.0);
        }
        let samples = (length_s / ALBEDO_SAMPLE_S).ceil();
        let (span_s, mut sum_w) = (length_s / samples, 0.0);
        for sample in 0..samples as usize {
            let middle_s = from_s + (sample as f64 + 0.5) * span_s;
            let scene = self.scene(middle_s)?;
            sum_w += harvest.albedo_w(&scene, &self.pose(&scene, middle_s), span_s);
        }
        Ok(sum_w / samples)
    }

    fn mean_w(&self, harvest: &Harvest, from_s: f64, length_s: f64, sample_s: f64) -> Result<f64, Decayed> {
        let samples = (length_s / sample_s).ceil();
        let span_s = length_s / samples;
        let mut sum_w = 0.0;
        for sample in 0..samples as usize {
            let middle_s = from_s + (sample as f64 + 0.5) * span_s;
            let scene = self.scene(middle_s)?;
            let near_edge = scene.shadow.to_penumbra_rad() < LIMB_RATE_RAD_S * span_s / 2.0;
            sum_w += if near_edge && sample_s > PENUMBRA_SAMPLE_S {
                self.mean_w(harvest, middle_s - span_s / 2.0, span_s, PENUMBRA_SAMPLE_S)?
            } else {
                self.power_w(harvest, &scene, middle_s, span_s)
            };
        }
        Ok(sum_w / samples)
    }

    fn power_w(&self, harvest: &Harvest, scene: &Scene, time_s: f64, span_s: f64) -> f64 {
        let light = scene.shadow.light();
        if light == 0.0 { 0.0 } else { harvest.direct_w(scene, &self.pose(scene, time_s), light, span_s) }
    }
}
