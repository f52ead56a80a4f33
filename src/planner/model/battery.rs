//! The search's battery arithmetic, in watt-steps.

use crate::physics::power::battery::{Battery as Datasheet, BatteryModel};
use crate::planner::problem::schedule::FEASIBILITY_TOLERANCE;
use crate::planner::problem::steps::Run;

/// Just inside the contract's tolerance, so that round-off cannot make the checker refuse a plan.
pub const LEEWAY: f64 = 0.999 * FEASIBILITY_TOLERANCE;

/// As a share of the capacity: what a long sum of charges can be off by.
const ROUND_OFF: f64 = 1e-13;

/// Every limit includes the leeway.
#[derive(Clone, Copy, Debug)]
pub struct Battery {
    pub initial: f64,
    pub floor: f64,
    pub full: f64,
    pub final_min: f64,
    pub final_max: f64,
    /// Whether charge beyond `full` is shed; otherwise it is forbidden.
    pub sheds: bool,
    /// Stored for each watt of surplus, and taken for each watt of deficit.
    pub charge_slope: f64,
    pub draw_slope: f64,
    /// Surplus beyond this is not stored.
    pub charge_limit_w: f64,
    /// The cost of each watt in or out.
    pub wear: f64,
}

/// A stretch, from the start or from a full battery, at whose end the level is out of its limits.
#[derive(Clone, Copy, Debug)]
pub struct Breach {
    pub span: Run,
    pub low: bool,
    pub excess: f64,
}

impl Battery {
    pub fn new(datasheet: &Datasheet, model: BatteryModel, step_s: f64, negligible_w: f64) -> Self {
        let sheds = model == BatteryModel::Physical;
        let capacity = 3600.0 * datasheet.capacity_ah * datasheet.voltage_v / step_s;
        let leeway = (negligible_w / capacity).clamp(ROUND_OFF, LEEWAY);
        let full = if sheds { capacity } else { capacity * (1.0 + leeway) };
        let floor = capacity * (datasheet.min_soc - leeway);
        Self {
            initial: capacity * datasheet.initial_soc,
            floor,
            full,
            final_min: datasheet.final_soc_min.map_or(floor, |soc| floor.max(capacity * (soc - leeway))),
            final_max: datasheet.final_soc_max.filter(|_| !sheds).map_or(full, |soc| capacity * (soc + leeway)),
            sheds,
            charge_slope: datasheet.charge_efficiency,
            draw_slope: if sheds { 1.0 / datasheet.discharge_efficiency } else { datasheet.discharge_efficiency },
            charge_limit_w: if sheds { datasheet.max_current_a * datasheet.voltage_v } else { f64::INFINITY },
            wear: datasheet.wear_penalty.unwrap_or(0.0) / datasheet.voltage_v,
        }
    }

    /// The change of level in a step, before any shedding at `full`.
    #[inline]
    pub fn gain(&self, net_w: f64) -> f64 {
        let taken_w = if net_w < self.charge_limit_w { net_w } else { self.charge_limit_w };
        taken_w * if net_w > 0.0 { self.charge_slope } else { self.draw_slope }
    }

    /// The level after a step, if it is allowed.
    #[inline]
    pub fn advance(&self, level: f64, net_w: f64) -> Option<f64> {
        let level = level + self.gain(net_w);
        if level > self.full { self.sheds.then_some(self.full) } else { (level >= self.floor).then_some(level) }
    }

    /// The lowest and highest level after a step.
    pub fn limits(&self, is_last: bool) -> (f64, f64) {
        if is_last { (self.final_min, self.final_max.min(self.full)) } else { (self.floor, self.full) }
    }

    /// The breaches by more than `margin`, given the gain of each step or cell. After each the level is put right,
    /// so that one early fault does not hide or mimic the later ones.
    pub fn breaches(&self, gains: impl ExactSizeIterator<Item = f64>, margin: f64) -> Vec<Breach> {
        let mut breaches: Vec<Breach> = Vec::new();
        let (mut level, mut anchor, count) = (self.initial, 0, gains.len());
        for (index, gain) in gains.enumerate() {
            level += gain;
            let (low, high) = self.limits(index + 1 == count);
            if self.sheds && level >= self.full {
                (level, anchor) = (self.full, index + 1);
            } else if level < low - margin || level > high + margin {
                let mut breach = Breach {
                    span: Run::new(anchor, index + 1),
                    low: level < low,
                    excess: (low - level).max(level - high),
                };
                // Of a breach that goes on deepening, only the end matters.
                if let Some(last) = breaches.pop_if(|last| last.span.end == index && last.low == breach.low) {
                    breach.excess += last.excess;
                }
                breaches.push(breach);
                level = level.max(low).min(high);
            }
        }
        breaches
    }

    pub fn ends_well(&self, level: f64) -> bool {
        self.final_min <= level && level <= self.final_max
    }
}
