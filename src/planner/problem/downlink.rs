//! A downlink problem in plain numbers.

use serde::{Deserialize, Serialize};

use crate::physics::power::buffer::Buffer;

#[derive(Clone, Debug)]
pub struct Satellite {
    pub energy_j: Buffer,
    pub data_bits: Buffer,
}

/// A stretch in which a satellite can send to a station.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub satellite: usize,
    pub station: usize,
    pub from_s: f64,
    pub to_s: f64,
    /// What arrives, and leaves the buffer. Above 0.
    pub received_bps: f64,
    /// What leaves the battery.
    pub drawn_w: f64,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub steps: usize,
    pub step_s: f64,
    pub satellites: Vec<Satellite>,
    pub stations: usize,
    pub windows: Vec<Window>,
}

/// The satellite sends at the station's full rate throughout.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contact {
    pub window: usize,
    pub start_s: f64,
    pub end_s: f64,
}

impl Window {
    /// Its draw on energy and on data, each second.
    pub fn draws(&self) -> [f64; 2] {
        [self.drawn_w, self.received_bps]
    }
}
