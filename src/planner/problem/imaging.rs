//! An imaging problem in plain numbers. Time is in whole seconds.

use crate::physics::power::buffer::Buffer;

#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub profit: f64,
    /// At least 1.
    pub duration_s: usize,
    /// Both are taken when the observation starts.
    pub energy_j: f64,
    pub memory_bits: f64,
    /// What the sensor draws meanwhile, for the limit on the current.
    pub load_w: f64,
    /// It may start from the first of these, and before the second.
    pub arrives_s: usize,
    pub cancelled_s: usize,
    pub urgent: bool,
}

/// An observation of the target may start in any second from the first to the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub target: usize,
    pub first_s: usize,
    pub last_s: usize,
}

/// While a station is in sight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    pub from_s: usize,
    pub to_s: usize,
    pub received_bps: f64,
    pub drawn_w: f64,
    /// The radio waits while the sensor draws more than this.
    pub spare_w: f64,
}

#[derive(Clone, Debug)]
pub struct Problem {
    /// In steps of a second, which are the horizon.
    pub energy_j: Buffer,
    pub capacity_bits: f64,
    pub initial_bits: f64,
    /// In order and apart.
    pub links: Vec<Link>,
    pub targets: Vec<Target>,
    /// In order of their first seconds.
    pub windows: Vec<Window>,
    pub lookahead_s: usize,
    pub unit_s: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    pub target: usize,
    pub start_s: usize,
}

impl Problem {
    pub fn horizon_s(&self) -> usize {
        self.energy_j.gain_per_s.len()
    }
}

impl Observation {
    /// The window that allows just this.
    pub fn exactly(&self) -> Window {
        Window { target: self.target, first_s: self.start_s, last_s: self.start_s }
    }
}
