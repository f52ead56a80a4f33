//! Colours. They match `www/style.css`; the series are from Okabe and Ito's and Tol's colour-blind-safe sets.

use plotters::style::RGBColor;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Theme {
    pub surface: RGBColor,
    pub ink: RGBColor,
    pub muted: RGBColor,
    pub grid: RGBColor,
    pub shadow: RGBColor,
    pub sun: RGBColor,
    pub charge: RGBColor,
    pub limit: RGBColor,
    /// The opacity of the night on the map.
    pub night: f64,
    pub series: [RGBColor; 10],
}

const fn rgb(hex: u32) -> RGBColor {
    RGBColor((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub const LIGHT: Theme = Theme {
    surface: rgb(0xffffff),
    ink: rgb(0x1b2330),
    muted: rgb(0x5a6575),
    grid: rgb(0xe3e7ed),
    shadow: rgb(0x44557a),
    sun: rgb(0xe69f00),
    charge: rgb(0x00875f),
    limit: rgb(0xc2410c),
    night: 0.08,
    series: [
        rgb(0x0072b2),
        rgb(0xcc79a7),
        rgb(0x009e73),
        rgb(0xd55e00),
        rgb(0x56b4e9),
        rgb(0x6b7280),
        rgb(0x332288),
        rgb(0x999933),
        rgb(0x882255),
        rgb(0xddcc77),
    ],
};

pub const DARK: Theme = Theme {
    surface: rgb(0x171c25),
    ink: rgb(0xe7ebf1),
    muted: rgb(0x9aa5b5),
    grid: rgb(0x2a3240),
    shadow: rgb(0x8ea3d6),
    sun: rgb(0xf2b632),
    charge: rgb(0x35c99a),
    limit: rgb(0xff8a57),
    night: 0.45,
    series: [
        rgb(0x3d9be0),
        rgb(0xdb8fb9),
        rgb(0x22b58a),
        rgb(0xf07a2a),
        rgb(0x94d2f5),
        rgb(0x9aa5b5),
        rgb(0x8a7be0),
        rgb(0xb3b34d),
        rgb(0xb8477f),
        rgb(0xeee0a0),
    ],
};

impl Theme {
    pub fn series(&self, index: usize) -> RGBColor {
        self.series[index % self.series.len()]
    }
}
