//! The search of one satellite. Each round lowers the bound further, and then plans with a wider forward DP.

use super::descent::Descent;
use super::dual::Dual;
use super::dual::Precision;
use super::forward_dp;
use super::side_duals::side_duals;
use super::spacecraft::{Runs, Spacecraft};
use super::steering;
use super::tuning::{FIRST_ITERATIONS, FIRST_SIDE_ROUND, FIRST_WIDTH, MAX_WIDTH, WIDTH_GROWTH};
use crate::planner::incumbent::Incumbent;
use crate::support::clock::{Clock, Stopped};

/// Covers the round-off of a long sum, as a share of it.
const ROUND_OFF: f64 = 1e-13;

pub fn rounded_up(bound: f64) -> f64 {
    if bound.is_finite() { bound + ROUND_OFF * bound.abs() } else { bound }
}

#[derive(Clone)]
pub struct Single {
    pub craft: Spacecraft,
    pub dual: Dual,
    /// No plan that the incumbent's cutoff lets through is worth more.
    pub bound: f64,
    pub descent: Descent,
    pub round: u32,
    caution: f64,
    least_value: f64,
    thrifty_gains: [Vec<f64>; 2],
}

impl Single {
    pub fn new(craft: Spacecraft) -> Self {
        let dual = Dual::new(&craft, true);
        Self::from_dual(craft, dual)
    }

    pub fn from_dual(craft: Spacecraft, dual: Dual) -> Self {
        Self {
            bound: f64::INFINITY,
            descent: Descent::of_round(0, FIRST_ITERATIONS),
            round: 0,
            caution: 1.0,
            least_value: craft.least_value(),
            thrifty_gains: steering::thrifty_gains(&craft, &dual),
            craft,
            dual,
        }
    }

    pub fn begin_at(&mut self, round: u32, descent: Descent) {
        (self.round, self.descent) = (round, descent);
    }

    fn width(&self) -> usize {
        FIRST_WIDTH.saturating_mul(WIDTH_GROWTH.saturating_pow(self.round)).min(MAX_WIDTH)
    }

    fn tighten(&mut self, bound: f64) {
        self.bound = if bound < self.least_value { f64::NEG_INFINITY } else { self.bound.min(rounded_up(bound)) };
    }

    /// One iteration on the prices, or one pass of the forward DP.
    pub fn step(&mut self, incumbent: &mut Incumbent<Runs>, clock: &mut Clock) -> Result<(), Stopped> {
        if self.descent.left > 0 {
            let bound = self.dual.evaluate(&self.craft, Precision::Iteration, clock)?;
            self.tighten(bound);
            if bound.is_finite() {
                self.dual.descend(&self.craft, self.descent.pace, clock)?;
            }
            if self.descent.is_averaged() {
                self.dual.add_to_mean();
            }
            self.descent.advance();
            return Ok(());
        }
        self.dual.take_mean();
        let bound = self.dual.evaluate(&self.craft, Precision::Guide, clock)?;
        self.tighten(bound);
        if self.bound > incumbent.cutoff() {
            let courses = steering::courses(&self.craft, &self.dual, &self.thrifty_gains, self.caution);
            if steering::is_hopeless(&self.craft, &courses) {
                self.bound = f64::NEG_INFINITY;
                return Ok(());
            }
            let sides =
                if self.round >= FIRST_SIDE_ROUND { side_duals(&self.craft, &self.dual, clock)? } else { Vec::new() };
            let pass =
                forward_dp::search(&self.craft, &self.dual, &sides, &courses, self.width(), incumbent.cutoff(), clock)?;
            if pass.best.is_none() && incumbent.objective == f64::NEG_INFINITY {
                self.caution *= 2.0;
            }
            if let Some(runs) = pass.best {
                incumbent.accept(self.craft.value(&runs), || runs);
            }
            self.bound = self.bound.min(rounded_up(pass.unproven).max(incumbent.objective));
        }
        self.round += 1;
        self.descent = Descent::of_round(self.round, FIRST_ITERATIONS);
        Ok(())
    }
}
