//! Ground stations, and what a satellite has to send them.

use serde::{Deserialize, Serialize};

use super::values::is_default;
use crate::physics::orbit::ground::{Pass, Site, Track};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a station, as a JSON object")]
pub struct Station {
    pub name: String,
    pub lat_deg: f64,
    pub lon_deg: f64,
    #[serde(default)]
    pub height_m: f64,
    #[serde(default)]
    pub min_elevation_deg: f64,
    #[serde(default = "default_rate_bps", skip_serializing_if = "is_default_rate")]
    pub rate_bps: f64,
    /// What the satellite's radio spends on each bit that it sends here.
    #[serde(default = "default_j_per_bit", skip_serializing_if = "is_default_energy")]
    pub energy_j_per_bit: f64,
    /// The share of the bits sent that arrive. The others stay in the buffer.
    #[serde(default = "default_efficiency", skip_serializing_if = "is_default_efficiency")]
    pub efficiency: f64,
    /// Free time between contacts with different satellites.
    #[serde(default, skip_serializing_if = "is_default")]
    pub turnaround_s: f64,
    /// It is still turning round, from a contact before the plan, until this long after the start.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ready_s: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_contact_s: f64,
    /// Azimuths, each with the elevation of the hills or roofs there.
    #[serde(default, skip_serializing_if = "is_default")]
    pub skyline_deg: Vec<(f64, f64)>,
    /// In place of `rate_bps`, while the satellite is high enough.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rates: Vec<Rate>,
    /// After the start.
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed_s: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a rate with its elevation, as a JSON object")]
pub struct Rate {
    pub above_deg: f64,
    pub rate_bps: f64,
    /// `None` is the station's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub energy_j_per_bit: Option<f64>,
}

/// What the downlink planner makes the most of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DownlinkObjective {
    /// The data received, each satellite's times its priority.
    #[default]
    Total,
    /// Its geometric mean over the satellites, weighted by their priorities.
    Fair,
}

macro_rules! default_number {
    ($($get:ident, $is:ident = $value:expr;)*) => {$(
        fn $get() -> f64 {
            $value
        }
        fn $is(value: &f64) -> bool {
            *value == $value
        }
    )*};
}

// An amateur UHF link, with a radio that draws 2.4 W.
default_number! {
    default_rate_bps, is_default_rate = 9600.0;
    default_j_per_bit, is_default_energy = 2.5e-4;
    default_efficiency, is_default_efficiency = 1.0;
    default_priority, is_default_priority = 1.0;
}

/// Name, latitude, longitude and height in metres, to about a kilometre.
pub const KNOWN_STATIONS: [(&str, f64, f64, f64); 12] = [
    ("Florianópolis", -27.6, -48.52, 10.0),
    ("Svalbard", 78.23, 15.4, 500.0),
    ("Kiruna", 67.86, 20.96, 400.0),
    ("Delft", 52.0, 4.37, 90.0),
    ("Fairbanks", 64.98, -147.52, 300.0),
    ("Wallops Island", 37.93, -75.48, 0.0),
    ("Santiago", -33.15, -70.67, 720.0),
    ("Hartebeesthoek", -25.89, 27.71, 1540.0),
    ("Bengaluru", 13.03, 77.51, 840.0),
    ("Kitakyushu", 33.89, 130.84, 40.0),
    ("Awarua", -46.53, 168.38, 10.0),
    ("Troll", -72.01, 2.53, 1270.0),
];

impl Station {
    pub fn new(name: &str, lat_deg: f64, lon_deg: f64) -> Self {
        Self {
            name: name.into(),
            lat_deg,
            lon_deg,
            height_m: 0.0,
            min_elevation_deg: 10.0,
            rate_bps: default_rate_bps(),
            energy_j_per_bit: default_j_per_bit(),
            efficiency: default_efficiency(),
            turnaround_s: 0.0,
            ready_s: 0.0,
            min_contact_s: 0.0,
            skyline_deg: Vec::new(),
            rates: Vec::new(),
            closed_s: Vec::new(),
        }
    }

    /// One of [`KNOWN_STATIONS`].
    pub fn known(index: usize) -> Self {
        let (name, lat_deg, lon_deg, height_m) = KNOWN_STATIONS[index];
        Self { height_m, ..Self::new(name, lat_deg, lon_deg) }
    }

    /// `index` is what the passes call it.
    pub fn passes(&self, index: usize, track: &Track) -> Vec<Pass> {
        let passes = track.passes(index, self.site(), self.min_elevation_deg);
        if self.skyline_deg.is_empty() {
            return passes;
        }
        let clear = |pass| track.clear_of(pass, self.site(), |azimuth_deg| self.skyline_at_deg(azimuth_deg));
        passes.into_iter().flat_map(clear).collect()
    }

    /// On straight lines between the skyline's points, which are in order, and round through north.
    fn skyline_at_deg(&self, azimuth_deg: f64) -> f64 {
        let (points, count) = (&self.skyline_deg, self.skyline_deg.len());
        let next = points.partition_point(|point| point.0 <= azimuth_deg);
        let (before, after) = (points[(next + count - 1) % count], points[next % count]);
        let from_deg = if next == 0 { before.0 - 360.0 } else { before.0 };
        let to_deg = if next == count { after.0 + 360.0 } else { after.0 };
        before.1 + (after.1 - before.1) * (azimuth_deg - from_deg) / (to_deg - from_deg).max(1e-9)
    }

    pub fn site(&self) -> Site {
        Site::new(self.lat_deg, self.lon_deg, self.height_m)
    }
}

/// A satellite's memory.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a data buffer, as a JSON object")]
pub struct Data {
    pub capacity_bits: f64,
    pub initial_bits: f64,
    /// Collected all the time.
    pub rate_bps: f64,
    /// The most that the one plan may leave on board.
    #[serde(skip_serializing_if = "is_default")]
    pub final_bits_max: Option<f64>,
    /// What its data is worth beside other satellites', in the downlink plan.
    #[serde(skip_serializing_if = "is_default_priority")]
    pub priority: f64,
}

impl Default for Data {
    /// 128 MB, filled at about 11 MB a day.
    fn default() -> Self {
        Self {
            capacity_bits: 1.024e9,
            initial_bits: 0.0,
            rate_bps: 1000.0,
            final_bits_max: None,
            priority: default_priority(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Light {
    Sunlight,
    Eclipse,
}

/// `stem`, or `stem 2`, `stem 3`…
pub fn unused_name(stem: &str, taken: impl Fn(&str) -> bool) -> String {
    let mut names = (1..).map(|number| if number == 1 { stem.to_owned() } else { format!("{stem} {number}") });
    names.find(|name| !taken(name)).unwrap_or_default()
}
