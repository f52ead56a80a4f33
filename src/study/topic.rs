//! What a study can be of.

use crate::job::Options;
use crate::mission::Mission;
use crate::mission::Purpose;
use crate::mission::setting::Setting;

pub const FRONT_GAP: f64 = 0.001;

/// What a study is of.
#[derive(Clone, Debug, PartialEq)]
pub enum Topic {
    /// Of shared against individual value, with up to this many points.
    Front(usize),
    Satellites,
    Redundancy,
    EnergyRate,
    DataRate,
    Spacing,
    /// The most data against a fair share.
    Fairness,
    /// Each imaging method, many times.
    Methods,
    /// One number, at each of these values.
    Sweep(Setting, Vec<f64>),
    Year,
    /// With and without.
    Battery,
    Wear,
    Current,
    Attitude,
    Body,
    SmallestBattery,
}

/// The ready-made studies: the name that the command line knows, and the page's.
pub const TOPICS: [(&str, &str, Topic); 15] = [
    ("year", "Over a year", Topic::Year),
    ("attitude", "Attitude", Topic::Attitude),
    ("body", "Body", Topic::Body),
    ("smallest-battery", "Smallest battery", Topic::SmallestBattery),
    ("battery", "With and without battery", Topic::Battery),
    ("wear", "Wear over 20 orbits", Topic::Wear),
    ("current", "Current limit", Topic::Current),
    ("pareto", "Pareto front", Topic::Front(6)),
    ("satellites", "By satellites", Topic::Satellites),
    ("redundancy", "By redundancy", Topic::Redundancy),
    ("energy-rate", "Gain by energy rate", Topic::EnergyRate),
    ("data-rate", "Gain by data rate", Topic::DataRate),
    ("spacing", "Total by spacing", Topic::Spacing),
    ("fairness", "What fairness costs", Topic::Fairness),
    ("methods", "Compare the methods", Topic::Methods),
];

impl Topic {
    /// `None` if it suits any.
    pub fn purpose(&self) -> Option<Purpose> {
        match self {
            Self::Front(_) | Self::Satellites | Self::Redundancy | Self::Battery | Self::Wear | Self::Current => {
                Some(Purpose::Schedule)
            }
            Self::Sweep(..) | Self::Year | Self::Attitude | Self::Body | Self::SmallestBattery => None,
            Self::EnergyRate | Self::DataRate | Self::Spacing | Self::Fairness => Some(Purpose::Downlink),
            Self::Methods => Some(Purpose::Imaging),
        }
    }

    /// What its variants are planned for. A study of tasks suits the one plan too, but a Pareto front has no place
    /// for its images and data.
    pub fn purpose_for(&self, mission: &Mission) -> Purpose {
        match self.purpose() {
            Some(Purpose::Schedule) if mission.purpose == Purpose::All && !matches!(self, Self::Front(_)) => {
                Purpose::All
            }
            own => own.unwrap_or(mission.purpose),
        }
    }

    /// Evenly spaced, with both ends.
    pub fn sweep(setting: Setting, (from, to): (f64, f64), points: usize) -> Self {
        let value = |point: usize| from + (to - from) * point as f64 / (points - 1).max(1) as f64;
        let tidy =
            |value: f64| if setting.is_whole { value.round() } else { format!("{value:.5e}").parse().unwrap_or(value) };
        let values = (0..points).map(value).map(tidy).collect();
        Self::Sweep(setting, values)
    }

    pub fn needs_shared_tasks(&self) -> bool {
        matches!(self, Self::Front(_) | Self::Satellites | Self::Redundancy)
    }

    /// A study has many plans to make, so each gets less time and need not be proven.
    pub fn options(&self, mission: &Mission) -> Options {
        let (time_limit_s, gap) = match (self, self.purpose_for(mission)) {
            (Self::Front(_), _) => (5.0, FRONT_GAP),
            (Self::Wear, _) => (3.0, 0.005),
            (_, Purpose::Schedule) => (5.0, 0.005),
            (_, Purpose::All) => (5.0, 0.01),
            _ => (60.0, if mission.satellites.len() > 1 { 0.005 } else { 0.0 }),
        };
        Options { time_limit_s, gap, ..Options::default() }
    }
}
