//! What the one plan adds to the tasks: stations, targets, and each satellite's radio, sensor and memory.

use super::steps::Run;

#[derive(Clone, Debug, Default)]
pub struct Ground {
    pub stations: Vec<Station>,
    pub targets: Vec<Target>,
    /// Of each bit delivered.
    pub value_per_bit: f64,
}

#[derive(Clone, Debug)]
pub struct Station {
    pub name: String,
    /// Free steps between contacts with different satellites.
    pub turnaround: usize,
}

#[derive(Clone, Debug)]
pub struct Target {
    pub name: String,
    pub profit: f64,
    /// The steps that an observation takes, and what it draws and makes in each.
    pub length: usize,
    pub power_w: f64,
    pub data_bits: f64,
}

/// Consecutive steps in which a station is in sight, with what a contact draws and can deliver in each.
#[derive(Clone, Debug)]
pub struct Link {
    pub station: usize,
    pub span: Run,
    pub power_w: Vec<f64>,
    pub bits: Vec<f64>,
}

/// A contact with a station, an observation of a target, or the steps in which one could be made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Visit {
    pub site: usize,
    pub run: Run,
}

#[derive(Clone, Copy, Debug)]
pub struct Memory {
    pub capacity_bits: f64,
    pub initial_bits: f64,
    pub final_bits_max: f64,
    /// Made in every step, whatever runs.
    pub steady_bits: f64,
}

#[derive(Clone, Debug)]
pub struct Payload {
    pub memory: Memory,
    pub links: Vec<Link>,
    /// An observation lies inside one of these.
    pub windows: Vec<Visit>,
    /// Free steps between observations.
    pub turn: usize,
    /// Tasks that must run during a contact, and during an observation.
    pub radio_needs: Vec<usize>,
    pub sensor_needs: Vec<usize>,
}
