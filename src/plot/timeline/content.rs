//! What a timeline shows.

use crate::physics::orbit::time::Utc;
use crate::planner::problem::steps::Run;
use crate::support::words;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stripe {
    pub color: usize,
    pub runs: Vec<Run>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lane {
    pub label: String,
    /// They share its height.
    pub stripes: Vec<Stripe>,
    /// Its own eclipses, where lanes are satellites.
    pub dark_s: Vec<(f64, f64)>,
    /// Steps at which it starts together with another lane.
    pub joint_starts: Vec<usize>,
    pub pinned: Vec<Run>,
    /// Where it may not run.
    pub closed: Vec<Run>,
    /// What does not keep to whole steps.
    pub bars: Vec<Bar>,
    /// Whether its first run began before the plan, and whether its last goes on after it.
    pub continued: bool,
    pub continues: bool,
    /// When the sensor turns.
    pub turns_s: Vec<(f64, f64)>,
    /// The middle of each image, which is marked however brief it is.
    pub images_s: Vec<f64>,
    /// When each image was taken, and when it is on the ground.
    pub deliveries: Vec<(f64, f64)>,
    /// A second plan under the first: spans, each with how much of the time it is on.
    pub shares: Vec<((f64, f64), f64)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bar {
    pub span_s: (f64, f64),
    pub color: usize,
    /// A chance, such as a pass, and not its use.
    pub faint: bool,
    /// What the read-out calls it.
    pub name: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Level {
    pub title: &'static str,
    /// With the space before it, if it takes one.
    pub unit: &'static str,
    /// At the start, and after each step.
    pub values: Vec<f64>,
    pub full: f64,
    pub limit: Limit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Limit {
    Floor(f64),
    Full,
    #[default]
    None,
}

impl Level {
    pub fn charge(soc: impl Iterator<Item = f64>, floor: f64) -> Self {
        let values = soc.map(|soc| 100.0 * soc).collect();
        Self { title: "Battery charge", unit: "%", values, full: 100.0, limit: Limit::Floor(100.0 * floor) }
    }

    pub fn data(title: &'static str, bits: &[f64], full_bits: f64) -> Self {
        let (unit_bits, unit) = words::data_unit(full_bits);
        let values = bits.iter().map(|bits| bits / unit_bits).collect();
        Self { title, unit, values, full: (full_bits / unit_bits).max(1e-3), limit: Limit::Full }
    }

    /// From one for each step.
    pub fn price(value_per_wh: &[f64]) -> Self {
        let values: Vec<f64> = value_per_wh.first().into_iter().chain(value_per_wh).copied().collect();
        let full = 1.1 * values.iter().copied().fold(1.0, f64::max);
        Self { title: "Price of energy (value per Wh)", unit: "", values, full, limit: Limit::None }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timeline {
    pub steps: usize,
    pub step_s: f64,
    pub start: Option<Utc>,
    pub lanes: Vec<Lane>,
    pub dark_s: Vec<(f64, f64)>,
    pub supply_w: Vec<f64>,
    /// Empty without a plan.
    pub load_w: Vec<f64>,
    /// Broken rules, in order: the lane, or none for the power, and when.
    pub breaches: Vec<(Option<usize>, (f64, f64))>,
    /// At most two.
    pub levels: Vec<Level>,
    /// Marked through every panel.
    pub passes_s: Vec<(f64, f64)>,
    /// Of the lanes, and what their faint bars are.
    pub title: &'static str,
    pub faint: &'static str,
    /// Where the lanes' labels do not say what the colours are.
    pub legend: Vec<(usize, String)>,
}
