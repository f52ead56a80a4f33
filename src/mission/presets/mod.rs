//! Built-in missions.

mod budget;
mod downlink;
mod fleet;
mod imaging;
mod observer;
mod tasks;

use super::Mission;
use tasks::{one_unit, pair, six_units, three_units, two_units, walker};

pub use observer::observer;
pub use tasks::floripasat;

pub struct Preset {
    pub name: &'static str,
    pub summary: &'static str,
    pub build: fn() -> Mission,
}

pub const PRESETS: &[Preset] = &[
    Preset { name: "observer", summary: "One plan: a day of tasks, images and downlinks", build: observer },
    Preset { name: "floripasat", summary: "3U in FloripaSat-1's orbit, 8 named tasks", build: floripasat },
    Preset { name: "budget", summary: "Power budget: a tumbling 2U from the ISS", build: budget::tumbling },
    Preset { name: "1u", summary: "1U, 3 tasks, no battery", build: one_unit },
    Preset { name: "2u", summary: "2U, 8 tasks, no battery", build: two_units },
    Preset { name: "3u", summary: "3U, 8 tasks, with a battery", build: three_units },
    Preset { name: "6u", summary: "6U, 18 tasks, with a battery", build: six_units },
    Preset { name: "pair", summary: "Two satellites that share 5 tasks", build: pair },
    Preset { name: "walker", summary: "12 satellites in a Walker pattern", build: walker },
    Preset {
        name: "three-stations",
        summary: "Downlink: one CubeSat, three stations",
        build: downlink::three_stations,
    },
    Preset { name: "qb50", summary: "Downlink: 50 satellites, 50 stations", build: downlink::qb50 },
    Preset { name: "imaging-1", summary: "Imaging: low overlap, ample resources", build: || imaging::experiment(1) },
    Preset { name: "imaging-2", summary: "Imaging: low overlap, tight resources", build: || imaging::experiment(2) },
    Preset { name: "imaging-3", summary: "Imaging: high overlap, ample resources", build: || imaging::experiment(3) },
    Preset { name: "imaging-4", summary: "Imaging: high overlap, tight resources", build: || imaging::experiment(4) },
    Preset {
        name: "imaging-fleet",
        summary: "Imaging: 8 satellites that have to turn, 400 targets",
        build: fleet::imagers,
    },
];

impl Mission {
    /// A built-in mission, such as `floripasat`. The error lists the names.
    pub fn preset(name: &str) -> Result<Self, crate::support::error::Error> {
        let names = || PRESETS.iter().map(|preset| preset.name).collect::<Vec<_>>().join(", ");
        let found = PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name));
        found.map(|preset| (preset.build)()).ok_or_else(|| {
            crate::support::error::Error::new(format!("no preset is named \"{name}\". Choose from {}", names()))
        })
    }
}
