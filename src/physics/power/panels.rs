//! Flat panels of solar cells, fixed to the body. They do not shade one another.

use serde::{Deserialize, Serialize};

/// Cells on one 10 cm square of a face.
pub const CELLS_PER_U_CM2: f64 = 60.36;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Panel {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// Outward, in body axes; of any length.
    pub normal: [f64; 3],
    pub area_cm2: f64,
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
        };
        (0..3).flat_map(|axis| [face(axis, 1.0), face(axis, -1.0)]).collect()
    }
}
