//! The ground track on an equirectangular map, with stations, targets and regions.

use std::sync::Arc;

use glam::DVec3;
use plotters::prelude::{Color, RGBColor};
use plotters::style::text_anchor::HPos;

use super::pen::{Pen, Point, fitted};
use super::theme::Theme;
use crate::formats::coast::Ring;
use crate::physics::orbit::ground::{Region, Track, below_deg, earth_fixed};
use crate::physics::orbit::time::Utc;
use crate::physics::orbit::{EARTH_RADIUS_KM, sun};

/// More names than this would hide the map.
const MAX_LABELS: usize = 14;
const MAX_TRACK_POINTS: f64 = 3000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// With its elevation mask.
    Station(f64),
    Disc,
    /// A disc in the colour of a series, larger if that is the chosen one.
    Series {
        index: usize,
        is_chosen: bool,
    },
    Ring,
    Cross,
}

#[derive(Clone, Debug)]
pub struct Mark {
    pub name: String,
    /// Latitude and longitude.
    pub at_deg: (f64, f64),
    pub shape: Shape,
    pub color: fn(&Theme) -> RGBColor,
}

pub struct Map {
    pub land: Arc<Vec<Ring>>,
    pub start: Option<Utc>,
    pub horizon_s: f64,
    pub period_s: f64,
    /// The chosen satellite's comes first.
    pub tracks: Vec<Track>,
    /// When it is in sight of a station.
    pub passes_s: Vec<(f64, f64)>,
    pub stations: Vec<Mark>,
    pub regions: Vec<Region>,
}

pub fn place(width: f64, (lat_deg, lon_deg): (f64, f64)) -> Point {
    ((lon_deg + 180.0) / 360.0 * width, (90.0 - lat_deg) / 360.0 * width)
}

/// The latitude and longitude under a point.
pub fn under_deg(width: f64, (x, y): Point) -> (f64, f64) {
    ((90.0 - y / width * 360.0).clamp(-90.0, 90.0), (x / width * 360.0 - 180.0).clamp(-180.0, 180.0))
}

/// A path that may cross the date line, as each of its copies that shows.
fn wrapped(width: f64, path_deg: impl IntoIterator<Item = (f64, f64)>) -> Vec<Vec<Point>> {
    let (mut parts, mut before) = (vec![Vec::<Point>::new()], None::<Point>);
    for (lat_deg, lon_deg) in path_deg {
        let point = place(width, (lat_deg, (lon_deg + 180.0).rem_euclid(360.0) - 180.0));
        if let Some(last) = before.filter(|last| (last.0 - point.0).abs() > width / 2.0) {
            let shift = width.copysign(last.0 - point.0);
            parts.last_mut().into_iter().for_each(|part| part.push((point.0 + shift, point.1)));
            parts.push(vec![(last.0 - shift, last.1)]);
        }
        parts.last_mut().into_iter().for_each(|part| part.push(point));
        before = Some(point);
    }
    parts
}

fn circle_deg((lat_deg, lon_deg): (f64, f64), radius_rad: f64) -> impl Iterator<Item = (f64, f64)> {
    let ((sin, cos), (sin_lon, cos_lon)) = (lat_deg.to_radians().sin_cos(), lon_deg.to_radians().sin_cos());
    let centre = DVec3::new(cos * cos_lon, cos * sin_lon, sin);
    let (a, b) = centre.any_orthonormal_pair();
    (0..=72).map(move |step| {
        let (sin, cos) = (f64::from(step) * 5.0).to_radians().sin_cos();
        below_deg((centre * radius_rad.cos() + (a * cos + b * sin) * radius_rad.sin()) * EARTH_RADIUS_KM)
    })
}

impl Map {
    /// The height is half of the width.
    pub fn draw(&self, pen: &Pen, width: f64, theme: &Theme, marks: &[Mark], cursor_s: f64) {
        let cursor_s = cursor_s.min(self.horizon_s);
        self.draw_earth(pen, width, theme, cursor_s);
        for region in &self.regions {
            let west_deg = (region.lon_deg[0] + 180.0).rem_euclid(360.0) - 180.0;
            for west_deg in [west_deg - 360.0, west_deg] {
                let corners = [(region.lat_deg[1], west_deg), (region.lat_deg[0], west_deg + region.width_deg())];
                pen.fill(place(width, corners[0]), place(width, corners[1]), theme.series(1).mix(0.18));
            }
        }
        let now_km = self.tracks.first().map(|track| track.position_km(cursor_s));
        if let Some(track) = self.tracks.first() {
            let trace = |(from_s, to_s): (f64, f64), thickness: f64, color: plotters::style::RGBAColor| {
                let points = ((to_s - from_s) / 30.0).ceil().clamp(1.0, MAX_TRACK_POINTS);
                let at = |point: usize| below_deg(track.position_km(from_s + (to_s - from_s) * point as f64 / points));
                wrapped(width, (0..=points as usize).map(at)).into_iter().for_each(|it| pen.line(it, thickness, color));
            };
            let around = |span_s: f64| {
                let from_s = (cursor_s - span_s / 2.0).min(self.horizon_s - span_s).max(0.0);
                (from_s, (from_s + span_s).min(self.horizon_s))
            };
            let (day_s, orbit_s) = (around(86_400.0), around(1.02 * self.period_s));
            trace(day_s, 1.0, theme.muted.mix(0.22));
            trace(orbit_s, 1.5, theme.ink.mix(0.75));
            let near = self.passes_s.iter().map(|pass_s| (pass_s.0.max(orbit_s.0), pass_s.1.min(orbit_s.1)));
            near.filter(|pass_s| pass_s.0 < pass_s.1).for_each(|pass_s| trace(pass_s, 3.0, theme.series(0).mix(1.0)));
        }
        self.draw_marks(pen, width, theme, marks, now_km);
        for (index, track) in self.tracks.iter().enumerate().rev() {
            let at = place(width, below_deg(track.position_km(cursor_s)));
            pen.disc(at, if index == 0 { 6.5 } else { 3.5 }, theme.ink);
            pen.disc(at, if index == 0 { 4.5 } else { 2.5 }, theme.sun);
        }
    }

    fn draw_earth(&self, pen: &Pen, width: f64, theme: &Theme, cursor_s: f64) {
        pen.fill((0.0, 0.0), (width, width / 2.0), theme.series(4).mix(0.08));
        for ring in self.land.iter() {
            pen.polygon(ring.iter().map(|&point| place(width, point)), theme.muted.mix(0.2));
        }
        for line in 1..12 {
            let at = f64::from(line) * width / 12.0;
            pen.fill((at, 0.0), (at + 0.5, width / 2.0), theme.muted.mix(0.12));
            pen.fill((0.0, at), (width, at + 0.5), theme.muted.mix(0.12));
        }
        if let Some(time) = self.start.map(|start| start.plus_s(cursor_s)) {
            let (lat_deg, lon_deg) = below_deg(earth_fixed(sun::position_km(time), time));
            // The Sun is on the horizon where tan φ = −cos(λ − λₛ) / tan δ.
            let dusk = (-180..=180).map(f64::from).map(|at_deg| {
                let slope = -(at_deg - lon_deg).to_radians().cos() / lat_deg.to_radians().tan();
                (slope.atan().to_degrees(), at_deg)
            });
            let pole = [180.0, -180.0].map(|at_deg| (-90f64.copysign(lat_deg), at_deg));
            pen.polygon(dusk.chain(pole).map(|point| place(width, point)), RGBColor(10, 20, 50).mix(theme.night));
        }
    }

    fn draw_marks(&self, pen: &Pen, width: f64, theme: &Theme, marks: &[Mark], satellite_km: Option<DVec3>) {
        let stations = self.stations.len();
        let mut labelled: Vec<Point> = Vec::new();
        for mark in marks.iter().chain(&self.stations) {
            let at_deg = (mark.at_deg.0, (mark.at_deg.1 + 180.0).rem_euclid(360.0) - 180.0);
            let ((x, y), color, size) =
                (place(width, at_deg), (mark.color)(theme), if width < 500.0 || marks.len() > 300 { 2.8 } else { 3.5 });
            match mark.shape {
                Shape::Station(mask_deg) => {
                    if let Some(satellite_km) = satellite_km {
                        // λ = acos(R cos ε / r) − ε
                        let mask_rad = mask_deg.to_radians();
                        let reach_rad =
                            (EARTH_RADIUS_KM * mask_rad.cos() / satellite_km.length()).min(1.0).acos() - mask_rad;
                        let edge = color.mix(if stations > MAX_LABELS { 0.3 } else { 0.7 });
                        wrapped(width, circle_deg(at_deg, reach_rad))
                            .into_iter()
                            .for_each(|it| pen.line(it, 1.0, edge));
                    }
                    pen.polygon([(x, y - 1.6 * size), (x + 1.4 * size, y + size), (x - 1.4 * size, y + size)], color);
                    let is_clear =
                        labelled.iter().all(|other| (other.0 - x).abs() > 80.0 || (other.1 - y).abs() > 13.0);
                    if stations + marks.len() / 4 <= MAX_LABELS && is_clear {
                        let (side, gap) = if x > width - 110.0 { (HPos::Right, -9.0) } else { (HPos::Left, 9.0) };
                        pen.text(
                            &fitted(&mark.name, 110.0),
                            (x + gap, y.clamp(8.0, width / 2.0 - 8.0)),
                            side,
                            theme.ink,
                        );
                        labelled.push((x, y));
                    }
                }
                Shape::Disc => pen.disc((x, y), size, color),
                Shape::Series { index, is_chosen } => {
                    if is_chosen {
                        pen.disc((x, y), size + 1.5, color);
                    }
                    pen.disc((x, y), if is_chosen { size } else { size - 1.0 }, theme.series(index));
                }
                Shape::Ring => {
                    pen.disc((x, y), size, color);
                    pen.disc((x, y), size - 1.5, theme.surface);
                }
                Shape::Cross => [size, -size]
                    .into_iter()
                    .for_each(|to| pen.line([(x - size, y - to), (x + size, y + to)], 1.5, color)),
            }
        }
    }
}
