//! The Earth, its shadow and the satellite, seen side-on to the Sun from as near above the orbit as that allows.

use std::f64::consts::PI;

use glam::DVec3;
use plotters::prelude::{Color, RGBColor};
use plotters::style::text_anchor::HPos;

use super::body;
use super::pen::{Pen, Point};
use super::theme::Theme;
use crate::formats::sheet::{Cell, Sheet};
use crate::physics::orbit::EARTH_RADIUS_KM;
use crate::physics::power::panels::Panel;
use crate::physics::power::supply::{Flight, Scene};

const TRACK_POINTS: usize = 120;
const DAY: RGBColor = RGBColor(0x6f, 0xa8, 0xd6);
const NIGHT: RGBColor = RGBColor(0x27, 0x3a, 0x5c);

struct Camera {
    /// Screen right, screen up, and towards the viewer.
    axes: [DVec3; 3],
    centre: Point,
    pixels_per_km: f64,
}

impl Camera {
    fn offset(&self, from: Point, vector: DVec3) -> Point {
        (from.0 + vector.dot(self.axes[0]), from.1 - vector.dot(self.axes[1]))
    }

    fn place(&self, position_km: DVec3) -> Point {
        self.offset(self.centre, position_km * self.pixels_per_km)
    }

    fn behind_earth(&self, position_km: DVec3) -> bool {
        position_km.dot(self.axes[2]) < 0.0 && position_km.reject_from(self.axes[2]).length() < EARTH_RADIUS_KM
    }
}

/// One satellite with its track and body, and the others as dots. Draws nothing where the orbit has decayed.
pub fn draw(
    pen: &Pen,
    size: Point,
    theme: &Theme,
    (flight, panels): (&Flight, &[Panel]),
    others: &[Flight],
    time_s: f64,
) {
    let Ok(scene) = flight.scene(time_s) else { return };
    let ahead = |point: usize| flight.scene(time_s + flight.orbit.period_s() * point as f64 / TRACK_POINTS as f64).ok();
    let track: Vec<Scene> = (0..=TRACK_POINTS).map_while(ahead).collect();
    let sun = (scene.to_sun_km + scene.state.position_km).normalize();
    let normal = scene.state.position_km.cross(scene.state.velocity_km_s);
    let towards = normal.reject_from(sun).normalize_or(sun.any_orthonormal_vector());
    let others: Vec<Scene> = others.iter().filter_map(|other| other.scene(time_s).ok()).collect();
    let reach_km =
        track.iter().chain(&others).map(|scene| scene.state.position_km.length()).fold(EARTH_RADIUS_KM, f64::max);
    let pixels_per_km = (size.0.min(size.1) / 2.0 - 24.0) / reach_km;
    let camera =
        Camera { axes: [-sun, towards.cross(-sun), towards], centre: (size.0 / 2.0, size.1 / 2.0), pixels_per_km };

    let ((x, y), radius) = (camera.centre, EARTH_RADIUS_KM * pixels_per_km);
    pen.fill((x, y - radius), (size.0, y + radius), theme.shadow.mix(0.16));
    for ray in -1..=1 {
        let ray_y = y + 14.0 * f64::from(ray);
        pen.line([(4.0, ray_y), (22.0, ray_y)], 1.5, theme.sun);
        pen.polygon([(21.0, ray_y - 3.5), (28.0, ray_y), (21.0, ray_y + 3.5)], theme.sun);
    }
    pen.text("Sun", (4.0, y - 30.0), HPos::Left, theme.muted);
    pen.disc(camera.centre, radius, DAY);
    pen.polygon(
        (0..=60)
            .map(|arc| (f64::from(arc) / 60.0 * PI).sin_cos())
            .map(|(sin, cos)| (x + radius * sin, y + radius * cos)),
        NIGHT,
    );
    let equator =
        (0..=90).map(|arc| DVec3::X.rotate_z(f64::from(arc) / 45.0 * PI) * EARTH_RADIUS_KM).collect::<Vec<_>>();
    for near in equator.split(|point| point.dot(towards) < 0.0) {
        pen.line(near.iter().map(|&point| camera.place(point)), 1.0, RGBColor(255, 255, 255).mix(0.4));
    }

    let look = |scene: &Scene| (scene.shadow.clearance_rad() > 0.0, camera.behind_earth(scene.state.position_km));
    let mut first = 0;
    for alike in track.chunk_by(|a, b| look(a) == look(b)) {
        let (lit, hidden) = look(&alike[0]);
        let points = track[first..].iter().take(alike.len() + 1).map(|scene| camera.place(scene.state.position_km));
        pen.line(points, 1.5, if lit { theme.sun } else { theme.muted }.mix(if hidden { 0.3 } else { 1.0 }));
        first += alike.len();
    }
    for other in &others {
        let ((lit, hidden), at) = (look(other), camera.place(other.state.position_km));
        let opacity = if hidden { 0.35 } else { 1.0 };
        pen.disc(at, 4.0, theme.surface.mix(opacity));
        pen.disc(at, 3.0, if lit { theme.sun } else { theme.muted }.mix(opacity));
    }
    draw_body(pen, &camera, flight, &scene, panels, time_s);
}

/// Far larger than life.
fn draw_body(pen: &Pen, camera: &Camera, flight: &Flight, scene: &Scene, panels: &[Panel], time_s: f64) {
    let to_body = flight.pose(scene, time_s).body_to_inertial.inverse();
    // Tipped a little, so that a body square to the camera still shows three faces.
    let tip = glam::DQuat::from_axis_angle(camera.axes[1], 0.4) * glam::DQuat::from_axis_angle(camera.axes[0], 0.25);
    let view = body::View {
        axes: camera.axes.map(|axis| to_body * tip.inverse() * axis),
        centre: camera.place(scene.state.position_km),
        radius: 22.0,
        sun: to_body * scene.to_sun_km.normalize(),
        light: scene.shadow.light(),
        opacity: if camera.behind_earth(scene.state.position_km) { 0.45 } else { 1.0 },
    };
    body::draw(pen, panels, &view);
}

/// The track as a table.
pub fn sheet(flight: &Flight, horizon_s: f64) -> Sheet {
    let row = |point: usize| {
        let time_s = horizon_s * point as f64 / TRACK_POINTS as f64;
        let scene = flight.scene(time_s).ok()?;
        let figures = [time_s / 60.0, scene.state.position_km.length() - EARTH_RADIUS_KM, 100.0 * scene.shadow.light()];
        Some(figures.map(|figure| Cell::Number(figure, 1)))
    };
    Sheet::new(["Time (min)", "Altitude (km)", "Sunlight (%)"], (0..=TRACK_POINTS).filter_map(row))
}
