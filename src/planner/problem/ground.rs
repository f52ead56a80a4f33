//! What the one plan adds to the tasks: stations, targets, and each satellite's radio, sensor and memory.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::steps::Run;
use crate::physics::orbit::turning::{Agility, MARGIN_DEG, angle_deg};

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
    /// For a contact that starts in each: the first step at which it may end, which can lie beyond the link.
    pub least_ends: Vec<usize>,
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
    /// `None` where a turn is just that pause.
    pub turning: Option<Arc<Turning>>,
    /// Drawn while observing, besides the target's own power.
    pub sensor_w: f64,
    /// Tasks that must run during a contact, and during an observation.
    pub radio_needs: Vec<usize>,
    pub sensor_needs: Vec<usize>,
}

/// From the satellite, in inertial axes.
#[derive(Clone, Copy, Debug)]
pub struct Directions {
    pub target: DVec3,
    pub nadir: DVec3,
}

/// Turns that take time by their angle, or draw power in the steps just before each observation.
#[derive(Clone, Debug)]
pub struct Turning {
    pub agility: Agility,
    pub power_w: f64,
    pub step_s: f64,
    /// The first turn starts no earlier.
    pub ready: usize,
    /// By target and step's edge, all through its windows. Empty if the angle does not matter.
    pub directions: FxHashMap<(usize, usize), Directions>,
}

impl Turning {
    pub fn steps_by(&self, angle_deg: f64) -> usize {
        (self.agility.turn_s(angle_deg + MARGIN_DEG) / self.step_s - 1e-9).ceil().clamp(0.0, 1e8) as usize
    }

    /// Both are a target and a step: where one observation ended, if any has, and where the next starts.
    pub fn steps(&self, from: Option<(usize, usize)>, to: (usize, usize)) -> usize {
        let Some(next) = self.directions.get(&to) else { return self.steps_by(0.0) };
        let last = from.and_then(|from| self.directions.get(&from)).map_or(next.nadir, |last| last.target);
        self.steps_by(angle_deg(last, next.target))
    }
}

impl Link {
    pub fn has_shortest_contact(&self) -> bool {
        self.span.steps().zip(&self.least_ends).any(|(start, &end)| end > start + 1)
    }
}

impl Payload {
    /// The steps of the turn before each observation, which must be in order. None may start before step 0.
    pub fn turns(&self, observations: &[Visit]) -> Vec<Run> {
        let Some(turning) = &self.turning else { return Vec::new() };
        let (mut turns, mut last) = (Vec::new(), None);
        for &Visit { site, run } in observations {
            turns.push(Run::new(run.start.saturating_sub(turning.steps(last, (site, run.start))), run.start));
            last = Some((site, run.end));
        }
        turns
    }
}
