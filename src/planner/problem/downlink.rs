//! A downlink problem in plain numbers.

use serde::{Deserialize, Serialize};

use crate::physics::power::buffer::Buffer;

#[derive(Clone, Debug)]
pub struct Satellite {
    pub energy_j: Buffer,
    pub data_bits: Buffer,
    /// Above 0.
    pub priority: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Station {
    pub min_contact_s: f64,
    /// Free time between contacts with different satellites.
    pub turnaround_s: f64,
}

/// A stretch in which a satellite can send to a station at one rate. Those of one pass follow one another in the list.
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
    /// What arrives, times the satellite's priority.
    pub worth_bps: f64,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub steps: usize,
    pub step_s: f64,
    pub satellites: Vec<Satellite>,
    pub stations: Vec<Station>,
    pub windows: Vec<Window>,
    /// Whether a plan is worth the geometric mean of what its satellites send, and not the sum.
    pub is_fair: bool,
}

/// The satellite sends at the window's full rate throughout. Contacts with one station that touch count as one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contact {
    pub window: usize,
    pub start_s: f64,
    pub end_s: f64,
}

impl Problem {
    /// Whether any station asks for more than the slides' program has.
    pub fn has_station_rules(&self) -> bool {
        let turns = |station: &Station| station.turnaround_s > 0.0 && self.satellites.len() > 1;
        self.stations.iter().any(|station| station.min_contact_s > 0.0 || turns(station))
    }
}

impl Window {
    /// Whether a contact can go on from this into the other.
    pub fn leads_into(&self, next: &Self) -> bool {
        (self.satellite, self.station, self.to_s) == (next.satellite, next.station, next.from_s)
    }

    /// Its draw on energy and on data, each second.
    pub fn draws(&self) -> [f64; 2] {
        [self.drawn_w, self.received_bps]
    }
}
