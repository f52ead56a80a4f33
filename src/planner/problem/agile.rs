//! Imaging by a fleet that has to turn, in plain numbers. Time is in whole seconds.

use super::imaging::{Link, Window};
use crate::physics::orbit::ground::Site;
use crate::physics::orbit::turning::{Agility, Sight};

#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub site: Site,
    pub profit: f64,
    /// At least 1.
    pub duration_s: usize,
    /// Made evenly while it is observed.
    pub memory_bits: f64,
    /// It may start from the first of these, and before the second.
    pub heard_s: usize,
    pub cancelled_s: usize,
    pub urgent: bool,
}

/// Seconds in which nothing changes for a satellite, from the end of the stretch before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub to_s: usize,
    /// What the battery gains after the bus.
    pub gain_w: f64,
    /// What the panels and the battery's current limit can carry.
    pub max_load_w: f64,
    pub link: Option<Link>,
}

pub struct Imager {
    pub agility: Agility,
    /// `None` without an orbit, where every turn is by no angle.
    pub sight: Option<Sight>,
    /// The first turn starts no earlier.
    pub ready_s: usize,
    pub slew_w: f64,
    /// By request: what observing it draws.
    pub loads_w: Vec<f64>,
    /// In order of their first starts. First and last are on the grid.
    pub windows: Vec<Window>,
    /// They cover the horizon.
    pub stretches: Vec<Stretch>,
    pub initial_j: f64,
    pub min_j: f64,
    pub max_j: f64,
    pub final_min_j: f64,
    /// Joules that leave the battery for each that reaches a load.
    pub cost: f64,
    pub capacity_bits: f64,
    pub initial_bits: f64,
}

pub struct Problem {
    pub horizon_s: usize,
    pub grid_s: usize,
    pub lookahead_s: usize,
    pub requests: Vec<Request>,
    pub imagers: Vec<Imager>,
}
