//! Flat panels of solar cells, and the cells on them.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::shade::Rectangle;

/// Cells on one 10 cm square of a face.
pub const CELLS_PER_U_CM2: f64 = 60.36;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Panel {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// Outward, in body axes; of any length.
    pub normal: [f64; 3],
    pub area_cm2: f64,
    /// In place of [`Solar::temperature_c`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub temperature_c: Option<f64>,
    /// With both of these it is a rectangle, which casts and takes shade.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub centre_cm: Option<[f64; 3]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edges_cm: Option<[[f64; 3]; 2]>,
    /// The body axis about which it turns to face the Sun.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tracks_about: Option<[f64; 3]>,
}

impl Panel {
    pub fn rectangle(&self) -> Option<Rectangle> {
        Some(Rectangle { centre_cm: self.centre_cm?.into(), edges_cm: self.edges_cm?.map(DVec3::from) })
    }

    /// A panel that tracks the Sun neither casts nor takes shade.
    pub fn shading_rectangle(&self) -> Option<Rectangle> {
        self.rectangle().filter(|_| self.tracks_about.is_none())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Solar {
    pub cell_efficiency: f64,
    pub eps_efficiency: f64,
    /// `None` is the solar constant, scaled by the Sun's distance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flux_w_m2: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cover_glass_index: Option<f64>,
    #[serde(skip_serializing_if = "is_zero")]
    pub albedo: f64,
    /// The share of the output lost for each kelvin above 28 °C.
    #[serde(skip_serializing_if = "is_zero")]
    pub loss_per_k: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub temperature_c: Option<f64>,
    #[serde(skip_serializing_if = "is_zero")]
    pub loss_per_year: f64,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

impl Default for Solar {
    /// With none of the losses of flight.
    fn default() -> Self {
        Self {
            cell_efficiency: 0.30,
            eps_efficiency: 0.85,
            flux_w_m2: None,
            cover_glass_index: None,
            albedo: 0.0,
            loss_per_k: 0.0,
            temperature_c: None,
            loss_per_year: 0.0,
        }
    }
}

impl Solar {
    /// With the typical figures of flight. They go together: albedo alone would flatter the supply.
    pub fn with_typical_losses(self) -> Self {
        Self {
            cover_glass_index: Some(1.51),
            albedo: 0.3,
            loss_per_k: 0.0023,
            temperature_c: Some(10.0),
            loss_per_year: 0.03,
            ..self
        }
    }

    pub fn without_losses(self) -> Self {
        let Self { cell_efficiency, eps_efficiency, flux_w_m2, .. } = self;
        Self { cell_efficiency, eps_efficiency, flux_w_m2, ..Self::default() }
    }
}

/// The share that is left after losing `loss_per_year` of it each year.
pub fn left_after(loss_per_year: f64, years: f64) -> f64 {
    (1.0 - loss_per_year).powf(years)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Size {
    #[serde(rename = "1U")]
    U1,
    #[serde(rename = "2U")]
    U2,
    #[default]
    #[serde(rename = "3U")]
    U3,
    #[serde(rename = "6U")]
    U6,
    #[serde(rename = "12U")]
    U12,
}

impl Size {
    pub const ALL: [Self; 5] = [Self::U1, Self::U2, Self::U3, Self::U6, Self::U12];

    pub fn name(self) -> String {
        format!("{}U", self.units().iter().product::<f64>())
    }

    /// Units along X, Y and Z. Z is the long axis and ±X the largest faces.
    pub fn units(self) -> [f64; 3] {
        match self {
            Self::U1 => [1.0, 1.0, 1.0],
            Self::U2 => [1.0, 1.0, 2.0],
            Self::U3 => [1.0, 1.0, 3.0],
            Self::U6 => [1.0, 2.0, 3.0],
            Self::U12 => [2.0, 2.0, 3.0],
        }
    }

    pub fn panels(self) -> Vec<Panel> {
        let units = self.units();
        let face = |axis: usize, sign: f64| Panel {
            name: format!("{}{}", if sign > 0.0 { '+' } else { '-' }, ['X', 'Y', 'Z'][axis]),
            normal: std::array::from_fn(|i| if i == axis { sign } else { 0.0 }),
            area_cm2: (CELLS_PER_U_CM2 * 100.0 * units[(axis + 1) % 3] * units[(axis + 2) % 3]).round() / 100.0,
            ..Panel::default()
        };
        (0..3).flat_map(|axis| [face(axis, 1.0), face(axis, -1.0)]).collect()
    }
}
