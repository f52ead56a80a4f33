//! The usual ways to deploy panels from a standard body.

use glam::DVec3;

use super::panels::{CELLS_PER_U_CM2, Panel, Size};

/// One U, along X, Y and Z.
const UNIT_CM: DVec3 = DVec3::new(10.0, 10.0, 11.35);
/// Wings have no body to warm, and run hot. Flight shows 35 to 70 °C.
const WING_C: f64 = 55.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Wings {
    #[default]
    None,
    /// Hinged at the −Z end, with their cells towards −Z: the zenith, in nadir attitude.
    Two,
    Four,
    /// In the plane of the +X face, which a Sun-pointing body turns to the Sun.
    Flat,
    /// Out along Y, about which they turn.
    Tracking,
}

impl Wings {
    pub const ALL: [Self; 5] = [Self::None, Self::Two, Self::Four, Self::Flat, Self::Tracking];

    pub fn name(self) -> &'static str {
        match self {
            Self::None => "No wings",
            Self::Two => "Two, facing −Z",
            Self::Four => "Four, facing −Z",
            Self::Flat => "Two, beside +X",
            Self::Tracking => "Two, tracking the Sun",
        }
    }

    /// The body and layout that these panels were made from, whatever cells have been put on them since.
    pub fn recognise(panels: &[Panel]) -> Option<(Size, Self)> {
        let shape = |panel: &Panel| (panel.normal, panel.centre_cm, panel.edges_cm, panel.tracks_about);
        let mut all = Size::ALL.into_iter().flat_map(|size| Self::ALL.map(|wings| (size, wings)));
        all.find(|&(size, wings)| wings.on(size).iter().map(shape).eq(panels.iter().map(shape)))
    }

    /// The body's faces and the wings, as rectangles. Each wing is as large as the face that it folds against.
    pub fn on(self, size: Size) -> Vec<Panel> {
        let body_cm = DVec3::from(size.units()) * UNIT_CM;
        let mut panels = size.panels();
        for (index, face) in panels.iter_mut().enumerate() {
            face.centre_cm = Some(tidy(DVec3::from(face.normal) * body_cm / 2.0));
            face.edges_cm = Some([1, 2].map(|turn| tidy(DVec3::AXES[(index / 2 + turn) % 3] * body_cm)));
        }
        let outwards = match self {
            Self::None => &[][..],
            Self::Two => &[DVec3::X, DVec3::NEG_X],
            Self::Four => &[DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y],
            Self::Flat | Self::Tracking => &[DVec3::Y, DVec3::NEG_Y],
        };
        for (index, &outward) in outwards.iter().enumerate() {
            let (normal, length_cm, width_cm) = match self {
                Self::Flat => (DVec3::X, body_cm.y, DVec3::Z * body_cm),
                Self::Tracking => (DVec3::NEG_Z, body_cm.z, DVec3::X * body_cm.y),
                _ => (DVec3::NEG_Z, body_cm.z, DVec3::Z.cross(outward) * body_cm),
            };
            let centre_cm = (normal + outward) * body_cm / 2.0 + outward * length_cm / 2.0;
            let units = (length_cm * width_cm.length() / (UNIT_CM.x * UNIT_CM.z)).round();
            panels.push(Panel {
                name: format!("Wing {}", index + 1),
                normal: tidy(normal),
                area_cm2: (CELLS_PER_U_CM2 * 100.0 * units).round() / 100.0,
                temperature_c: Some(WING_C),
                centre_cm: Some(tidy(centre_cm)),
                edges_cm: Some([tidy(outward * length_cm), tidy(width_cm)]),
                tracks_about: (self == Self::Tracking).then_some([0.0, 1.0, 0.0]),
            });
        }
        panels
    }
}

/// Without round-off or negative zeros, as it goes into files.
fn tidy(vector: DVec3) -> [f64; 3] {
    ((vector * 1e4).round() / 1e4 + 0.0).into()
}
