//! All of a satellite's panels together: how much cell area, square to the light, they are worth.

use std::cell::OnceCell;
use std::f64::consts::PI;

use glam::DVec3;

use super::albedo::Ray;
use super::attitude::Pose;
use super::panels::{Panel, Solar};
use super::shade::{Rectangle, SkyTable};

/// The cell temperature at which efficiencies are quoted.
const RATED_C: f64 = 28.0;
/// A turning body is sampled this often for the Sun's light, and for the Earth's, which is far smoother.
const SUN_TURN_RAD: f64 = PI / 11.0;
const EARTH_TURN_RAD: f64 = PI / 2.5;
/// Directions over which a tumbling body's light is averaged.
const TUMBLE_POINTS: usize = 2000;

#[derive(Clone, Debug)]
struct Face {
    normal: DVec3,
    /// Less what its warmth costs.
    area_cm2: f64,
    tracks_about: Option<DVec3>,
    rectangle: Option<Rectangle>,
}

impl Face {
    fn normal_for(&self, sun: DVec3) -> DVec3 {
        self.tracks_about.map_or(self.normal, |axis| facing(axis, self.normal, sun))
    }
}

/// The normal of a panel that turns about the unit vector `axis` to face the Sun.
pub fn facing(axis: DVec3, normal: DVec3, sun: DVec3) -> DVec3 {
    sun.reject_from_normalized(axis).normalize_or(normal)
}

#[derive(Clone, Debug)]
pub struct Array {
    faces: Vec<Face>,
    glass_index: Option<f64>,
    rectangles: Vec<Rectangle>,
    /// What shade takes, by the Sun's direction in body axes.
    shaded_cm2: Option<SkyTable>,
    tumbling: OnceCell<Tumbling>,
}

/// The means over all directions of the light.
#[derive(Clone, Copy, Debug)]
struct Tumbling {
    open_cm2: f64,
    shaded_cm2: f64,
}

/// What a cell takes of light at this angle, as a share of what it takes square on.
pub fn response(cosine: f64, glass_index: Option<f64>) -> f64 {
    let Some(index) = glass_index.filter(|_| cosine > 0.0) else { return cosine.max(0.0) };
    // Snell's law, then Fresnel's reflectances for the two polarisations.
    let inner = (1.0 - (1.0 - cosine * cosine) / (index * index)).sqrt();
    let across = (cosine - index * inner) / (cosine + index * inner);
    let along = (inner - index * cosine) / (inner + index * cosine);
    cosine * (1.0 - (across * across + along * along) / 2.0) * (index + 1.0).powi(2) / (4.0 * index)
}

impl Array {
    pub fn new(panels: &[Panel], solar: &Solar) -> Self {
        let face = |panel: &Panel| {
            let temperature_c = panel.temperature_c.or(solar.temperature_c).unwrap_or(RATED_C);
            Face {
                normal: DVec3::from(panel.normal).normalize(),
                area_cm2: panel.area_cm2 * (1.0 - solar.loss_per_k * (temperature_c - RATED_C)).max(0.0),
                tracks_about: panel.tracks_about.map(|axis| DVec3::from(axis).normalize()),
                rectangle: panel.shading_rectangle(),
            }
        };
        let rectangles: Vec<Rectangle> = panels.iter().filter_map(Panel::shading_rectangle).collect();
        Self {
            faces: panels.iter().map(face).collect(),
            glass_index: solar.cover_glass_index,
            shaded_cm2: (rectangles.len() > 1).then(SkyTable::new),
            rectangles,
            tumbling: OnceCell::new(),
        }
    }

    /// The mean over `span_s`, with the Sun in body axes.
    pub fn sunlit_cm2(&self, pose: &Pose, sun: DVec3, span_s: f64) -> f64 {
        if pose.is_tumbling {
            let tumbling = self.tumbling();
            return tumbling.open_cm2 - tumbling.shaded_cm2;
        }
        let is_bare = self.glass_index.is_none() && self.shaded_cm2.is_none();
        if is_bare && self.faces.iter().all(|face| face.tracks_about.is_none()) {
            return self.faces.iter().map(|face| face.area_cm2 * pose.mean_cosine(face.normal, sun, span_s)).sum();
        }
        pose.mean_while_turning(span_s, SUN_TURN_RAD, &|turn| {
            let sun = turn * sun;
            let open = |face: &Face| face.area_cm2 * response(face.normal_for(sun).dot(sun), self.glass_index);
            let shaded_cm2 =
                self.shaded_cm2.as_ref().map_or(0.0, |table| table.at(sun, |sun| self.exact_shade_cm2(sun)));
            (self.faces.iter().map(open).sum::<f64>() - shaded_cm2).max(0.0)
        })
    }

    /// The same for the Earth's light, times its strength in suns. The rays are in body axes too.
    pub fn earthlit_cm2(&self, pose: &Pose, sun: DVec3, rays: &[Ray], span_s: f64) -> f64 {
        if pose.is_tumbling {
            return self.tumbling().open_cm2 * rays.iter().map(|ray| ray.suns).sum::<f64>();
        }
        pose.mean_while_turning(span_s, EARTH_TURN_RAD, &|turn| {
            let mut sum_cm2 = 0.0;
            for face in &self.faces {
                let normal = turn.inverse() * face.normal_for(turn * sun);
                let taken = |ray: &Ray| ray.suns * response(normal.dot(ray.direction), self.glass_index);
                sum_cm2 += face.area_cm2 * rays.iter().map(taken).sum::<f64>();
            }
            sum_cm2
        })
    }

    fn exact_shade_cm2(&self, sun: DVec3) -> f64 {
        let mut shaded_cm2 = 0.0;
        for face in self.faces.iter().filter(|face| face.normal.dot(sun) > 0.0) {
            if let Some(rectangle) = &face.rectangle {
                let open_cm2 = face.area_cm2 * response(face.normal.dot(sun), self.glass_index);
                shaded_cm2 += open_cm2 * (1.0 - rectangle.lit_share(&self.rectangles, sun));
            }
        }
        shaded_cm2
    }

    /// No wing can follow the Sun on a tumbling body, so each counts as fixed.
    fn tumbling(&self) -> Tumbling {
        *self.tumbling.get_or_init(|| {
            let (mut mean_response, mut shaded_cm2) = (0.0, 0.0);
            for point in 0..TUMBLE_POINTS {
                // A spiral that turns by the golden angle covers the sphere evenly.
                let height = (2 * point + 1) as f64 / TUMBLE_POINTS as f64 - 1.0;
                let (sin, cos) = (point as f64 * PI * (3.0 - 5f64.sqrt())).sin_cos();
                let width = (1.0 - height * height).sqrt();
                mean_response += response(height, self.glass_index) / TUMBLE_POINTS as f64;
                if self.shaded_cm2.is_some() {
                    shaded_cm2 +=
                        self.exact_shade_cm2(DVec3::new(width * cos, width * sin, height)) / TUMBLE_POINTS as f64;
                }
            }
            Tumbling { open_cm2: mean_response * self.faces.iter().map(|face| face.area_cm2).sum::<f64>(), shaded_cm2 }
        })
    }
}
