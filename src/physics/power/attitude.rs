//! How the body is turned, and how much sunlight a face catches while it turns.

use std::f64::consts::TAU;

use glam::{DMat3, DQuat, DVec3};
use serde::{Deserialize, Serialize};

use crate::physics::orbit::State;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Attitude {
    /// +Z to the Earth's centre, +Y against the orbit normal.
    #[default]
    Nadir,
    /// +Z along the velocity, +Y against the orbit normal.
    Ram,
    /// +X at the Sun.
    Sun,
    /// +Z along the magnetic field. A magnet does not hold the roll, so all roll angles are averaged.
    Magnetic,
    Spin(Spin),
    /// Not held at all, so all orientations are averaged.
    Tumbling,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spin {
    /// In body axes; of any length.
    pub axis: [f64; 3],
    pub rate_deg_s: f64,
    #[serde(default)]
    pub toward: SpinTarget,
}

/// Where the spin axis points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SpinTarget {
    /// Fixed among the stars: the body's axes start along the inertial ones.
    #[default]
    Inertial,
    Sun,
    OrbitNormal,
}

/// The body's orientation at an instant, and how it is turning.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub body_to_inertial: DQuat,
    /// Unit spin axis in body axes.
    axis: DVec3,
    /// Infinite where the angle is unknown, which averages over it.
    rate_rad_s: f64,
    /// The orientation is then only an example, to draw.
    pub is_tumbling: bool,
}

/// How fast that example turns: slowly enough to follow on an orbit's timeline.
const EXAMPLE_TUMBLE_RAD_S: DVec3 = DVec3::new(0.002, 0.003, 0.001);

impl SpinTarget {
    pub fn words(self) -> &'static str {
        match self {
            Self::Inertial => "among the stars",
            Self::Sun => "at the Sun",
            Self::OrbitNormal => "along the orbit normal",
        }
    }
}

impl Attitude {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Nadir => "Nadir (+Z down)",
            Self::Ram => "Ram (+Z forward)",
            Self::Sun => "Sun-pointing (+X)",
            Self::Magnetic => "Magnetic (+Z on field)",
            Self::Spin(_) => "Spinning",
            Self::Tumbling => "Tumbling",
        }
    }

    pub fn pose(self, state: State, sun: DVec3, elapsed_s: f64, field: impl FnOnce() -> DVec3) -> Pose {
        let normal = state.position_km.cross(state.velocity_km_s).normalize_or(DVec3::Z);
        let held = |body_to_inertial| Pose { body_to_inertial, axis: DVec3::Z, rate_rad_s: 0.0, is_tumbling: false };
        let along = |z: DVec3| held(DQuat::from_mat3(&DMat3::from_cols(z.cross(normal), -normal, z)));
        match self {
            Self::Nadir => along(-state.position_km.normalize()),
            Self::Ram => along(state.velocity_km_s.normalize()),
            Self::Sun => {
                let y = DVec3::Z.cross(sun).normalize();
                held(DQuat::from_mat3(&DMat3::from_cols(sun, y, sun.cross(y))))
            }
            Self::Magnetic => Pose { rate_rad_s: f64::INFINITY, ..held(DQuat::from_rotation_arc(DVec3::Z, field())) },
            Self::Spin(spin) => {
                let (axis, rate_rad_s) = (DVec3::from(spin.axis).normalize(), spin.rate_deg_s.to_radians());
                let target = match spin.toward {
                    SpinTarget::Inertial => axis,
                    SpinTarget::Sun => sun,
                    SpinTarget::OrbitNormal => normal,
                };
                let turned = DQuat::from_axis_angle(axis, rate_rad_s * elapsed_s);
                Pose {
                    body_to_inertial: DQuat::from_rotation_arc(axis, target) * turned,
                    axis,
                    rate_rad_s,
                    is_tumbling: false,
                }
            }
            Self::Tumbling => {
                Pose { is_tumbling: true, ..held(DQuat::from_scaled_axis(EXAMPLE_TUMBLE_RAD_S * elapsed_s)) }
            }
        }
    }
}

impl Pose {
    /// The mean of `of` over `span_s` centred on this pose. It is given the turn that takes a direction in this pose's
    /// axes to the body's at that moment. Whole turns are sampled apart from the rest, so that no rate aliases.
    pub fn mean_while_turning(&self, span_s: f64, stride_rad: f64, of: &dyn Fn(DQuat) -> f64) -> f64 {
        let swept_rad = self.rate_rad_s.abs() * span_s;
        let mean_over = |from_rad: f64, length_rad: f64| {
            let samples = (length_rad / stride_rad).ceil().max(1.0);
            let turn = |sample: usize| {
                DQuat::from_axis_angle(self.axis, from_rad + (sample as f64 + 0.5) * length_rad / samples)
            };
            (0..samples as usize).map(|sample| of(turn(sample))).sum::<f64>() / samples
        };
        if swept_rad < 1e-6 {
            of(DQuat::IDENTITY)
        } else if swept_rad < TAU {
            mean_over(-swept_rad / 2.0, swept_rad)
        } else if swept_rad.is_finite() {
            let rest_rad = swept_rad % TAU;
            (mean_over(0.0, TAU) * (swept_rad - rest_rad) + mean_over(-swept_rad / 2.0, rest_rad) * rest_rad)
                / swept_rad
        } else {
            mean_over(0.0, TAU)
        }
    }

    /// With its spin taken as too fast to follow, if it turns at least once in `span_s`.
    pub fn blurred_over(self, span_s: f64) -> Self {
        if self.rate_rad_s.abs() * span_s < TAU { self } else { Self { rate_rad_s: f64::INFINITY, ..self } }
    }

    /// The mean of max(0, normal · sun) over `span_s` centred on this pose, with both in body axes.
    ///
    /// The spin is integrated in closed form, so no rate can alias with the sampling.
    pub fn mean_cosine(&self, normal: DVec3, sun: DVec3, span_s: f64) -> f64 {
        let swept_rad = self.rate_rad_s.abs() * span_s;
        if swept_rad < 1e-6 {
            return normal.dot(sun).max(0.0);
        }
        // Turned by φ, normal · sun = steady + swing · cos(φ − peak).
        let steady = normal.dot(self.axis) * sun.dot(self.axis);
        let (cos, sin) = (normal.dot(sun) - steady, self.axis.cross(normal).dot(sun));
        let (swing, peak_rad) = (cos.hypot(sin), sin.atan2(cos));
        if swing < 1e-12 {
            return steady.max(0.0);
        }
        let lit_rad = (-steady / swing).clamp(-1.0, 1.0).acos();
        let per_turn = 2.0 * (steady * lit_rad + swing * lit_rad.sin());
        if !swept_rad.is_finite() {
            return per_turn / TAU;
        }
        let integral = |angle_rad: f64| {
            let turns = (angle_rad / TAU).round();
            let rest_rad = (angle_rad - turns * TAU).clamp(-lit_rad, lit_rad);
            turns * per_turn + steady * rest_rad + swing * rest_rad.sin()
        };
        (integral(swept_rad / 2.0 - peak_rad) - integral(-swept_rad / 2.0 - peak_rad)) / swept_rad
    }
}
