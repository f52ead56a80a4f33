//! The satellite itself: its panels, as bright as the light on them, with the shade that they cast.

use glam::{DQuat, DVec2, DVec3};
use plotters::prelude::{Color, RGBColor};
use plotters::style::text_anchor::HPos;

use super::pen::{Pen, Point};
use super::theme::Theme;
use crate::physics::power::array::facing;
use crate::physics::power::panels::Panel;
use crate::physics::power::shade::{Patch, Rectangle};
use crate::support::sort::Order;

const UNLIT: RGBColor = RGBColor(0x39, 0x42, 0x54);
const LIT: RGBColor = RGBColor(0xff, 0xc9, 0x3c);
const EDGE: RGBColor = RGBColor(0xd5, 0xdb, 0xe5);
/// Panels are drawn in tiles of about this size, far to near. Whole panels would hide one another wrongly.
const TILE_CM: f64 = 10.5;
const MOST_TILES_ALONG: f64 = 6.0;

#[derive(Clone, Copy)]
struct Plate {
    rectangle: Rectangle,
    normal: DVec3,
    takes_shade: bool,
}

/// How the body is seen. All directions are in its own axes.
pub struct View {
    /// Screen right, screen up, and towards the viewer.
    pub axes: [DVec3; 3],
    pub centre: Point,
    /// Of a circle that holds all of it.
    pub radius: f64,
    pub sun: DVec3,
    /// The share of the Sun's disc in view.
    pub light: f64,
    pub opacity: f64,
}

/// Panels without a place get a likely one: the first on each side is a face of a box, and the others are wings.
fn guessed(panels: &[&Panel], has_box: bool) -> Vec<Plate> {
    let (mut faces_cm2, mut wings) = ([[None; 2]; 3], Vec::new());
    for panel in panels {
        let normal = DVec3::from(panel.normal).normalize();
        let axis = (0..3).find(|&axis| normal[axis].abs() > 0.999 && panel.tracks_about.is_none() && !has_box);
        match axis.map(|axis| &mut faces_cm2[axis][usize::from(normal[axis] < 0.0)]) {
            Some(face @ None) => *face = Some(panel.area_cm2.max(1.0)),
            _ => wings.push(panel),
        }
    }
    let [x, y, z] = faces_cm2.map(|[plus, minus]| plus.or(minus).unwrap_or(60.0));
    // Cells cover about 60% of a face.
    let size_cm = (DVec3::new(y * z / x, x * z / y, x * y / z) / 0.6).powf(0.5);
    let plate = |centre_cm, normal, edges_cm| Plate {
        rectangle: Rectangle { centre_cm, edges_cm },
        normal,
        takes_shade: false,
    };
    let mut plates = Vec::new();
    for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]).filter(|_| !has_box) {
        let [normal, along, across] = [0, 1, 2].map(|turn| DVec3::AXES[(axis + turn) % 3]);
        plates.push(plate(normal * size_cm * sign / 2.0, normal * sign, [along * size_cm, across * size_cm]));
    }
    for (index, wing) in wings.iter().take(8).enumerate() {
        let normal = DVec3::from(wing.normal).normalize();
        let outward = DVec3::Y.reject_from(normal).normalize_or(DVec3::X) * if index % 2 == 0 { 1.0 } else { -1.0 };
        let length_cm = (wing.area_cm2 / 0.6 / size_cm.min_element()).min(2.0 * size_cm.max_element());
        let centre_cm = (normal * size_cm + outward * (size_cm.y + length_cm * (1 + index / 2 * 2) as f64)) / 2.0;
        plates.push(plate(centre_cm, normal, [outward * length_cm, normal.cross(outward) * size_cm.min_element()]));
    }
    plates
}

fn plates(panels: &[Panel], sun: DVec3) -> Vec<Plate> {
    let mut plates = Vec::new();
    for (panel, rectangle) in panels.iter().filter_map(|panel| Some((panel, panel.rectangle()?))) {
        let normal = DVec3::from(panel.normal).normalize();
        let turned = panel.tracks_about.map_or(normal, |axis| facing(DVec3::from(axis).normalize(), normal, sun));
        let edges_cm = rectangle.edges_cm.map(|edge| DQuat::from_rotation_arc(normal, turned) * edge);
        plates.push(Plate {
            rectangle: Rectangle { edges_cm, ..rectangle },
            normal: turned,
            takes_shade: panel.tracks_about.is_none(),
        });
    }
    let unplaced: Vec<&Panel> = panels.iter().filter(|panel| panel.rectangle().is_none()).collect();
    let has_box = !plates.is_empty();
    plates.extend(guessed(&unplaced, has_box));
    plates
}

fn tiles(plate: Plate) -> impl Iterator<Item = Plate> {
    let [along, across] = plate.rectangle.edges_cm;
    let counts = (DVec2::new(along.length(), across.length()) / TILE_CM)
        .round()
        .clamp(DVec2::ONE, DVec2::splat(MOST_TILES_ALONG));
    (0..counts.element_product() as usize).map(move |tile| {
        let place = DVec2::new(tile as f64 % counts.x, (tile as f64 / counts.x).floor());
        let centre_cm = plate.rectangle.point_cm((place + 0.5) / counts - 0.5);
        Plate { rectangle: Rectangle { centre_cm, edges_cm: [along / counts.x, across / counts.y] }, ..plate }
    })
}

pub fn draw(pen: &Pen, panels: &[Panel], view: &View) {
    let casting: Vec<Rectangle> = panels.iter().filter_map(Panel::shading_rectangle).collect();
    let mut tiles: Vec<Plate> = plates(panels, view.sun).into_iter().flat_map(tiles).collect();
    let [right, up, towards] = view.axes;
    tiles.order_by(|a, b| a.rectangle.centre_cm.dot(towards).total_cmp(&b.rectangle.centre_cm.dot(towards)));
    let corners_cm = tiles.iter().flat_map(|tile| Rectangle::whole().into_iter().map(|it| tile.rectangle.point_cm(it)));
    let scale = view.radius / corners_cm.map(DVec3::length).fold(1e-9, f64::max);
    for Plate { rectangle, normal, takes_shade } in tiles {
        let outline = |patch: &Patch| -> Vec<Point> {
            let points_cm = patch.iter().chain(patch.first()).map(|&corner| rectangle.point_cm(corner) * scale);
            points_cm.map(|point| (view.centre.0 + point.dot(right), view.centre.1 - point.dot(up))).collect()
        };
        pen.polygon(outline(&Rectangle::whole()), UNLIT.mix(view.opacity));
        let light = (normal.dot(view.sun).max(0.0) * view.light).sqrt();
        if normal.dot(towards) > 0.0 && light > 0.0 {
            let mix = |dark: u8, bright: u8| (f64::from(dark) + light * (f64::from(bright) - f64::from(dark))) as u8;
            let color = RGBColor(mix(UNLIT.0, LIT.0), mix(UNLIT.1, LIT.1), mix(UNLIT.2, LIT.2));
            for patch in rectangle.lit_patches(if takes_shade { &casting } else { &[] }, view.sun) {
                pen.polygon(outline(&patch), color.mix(view.opacity));
            }
        }
        pen.line(outline(&Rectangle::whole()), view.radius.min(70.0) / 100.0, EDGE.mix(view.opacity));
    }
}

/// On its own, seen from beside the Sun so that both light and shade show, with −Z upwards.
pub fn draw_large(pen: &Pen, size: Point, theme: &Theme, panels: &[Panel], sun: DVec3, light: f64) {
    let bearing_rad = sun.y.atan2(sun.x) + 0.6;
    let height_rad = if sun.z < 0.35 { 0.42f64 } else { -0.42 };
    let towards = DVec3::new(height_rad.cos(), 0.0, -height_rad.sin()).rotate_z(bearing_rad);
    let right = DVec3::NEG_Z.cross(towards).normalize();
    let axes = [right, towards.cross(right), towards];
    let (centre, radius) = ((size.0 / 2.0, size.1 / 2.0), size.0.min(size.1) / 2.0 - 10.0);
    let along = |from: Point, vector: DVec3| (from.0 + vector.dot(axes[0]), from.1 - vector.dot(axes[1]));
    draw(pen, panels, &View { axes, centre, radius, sun, light, opacity: 1.0 });

    let corner = (34.0, size.1 - 34.0);
    for (axis, name) in DVec3::AXES.into_iter().zip(["X", "Y", "Z"]) {
        pen.line([corner, along(corner, 17.0 * axis)], 1.0, theme.muted);
        pen.text(name, along(corner, 26.0 * axis), HPos::Center, theme.muted);
    }
    let to_sun = DVec2::new(sun.dot(axes[0]), -sun.dot(axes[1])).normalize_or(DVec2::NEG_Y);
    let room = DVec2::from(size) / 2.0 - 12.0;
    let at = DVec2::from(centre) + to_sun / (to_sun.abs() / room).max_element();
    pen.disc(at.into(), 7.0, if light > 0.0 { theme.sun } else { theme.grid });
}
