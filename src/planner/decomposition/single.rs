//! The exact search of one satellite: rounds of prices, and ever wider passes through the whole horizon.

use fastrand::Rng;

use super::annealing::{Cooling, anneal};
use super::bound::descent::Descent;
use super::bound::dual::{Dual, Precision};
use super::bound::side_duals::side_duals;
use super::construct::placing::one_by_one;
use super::forward::pass::{self, Beam};
use super::forward::steering;
use super::spacecraft::{Runs, Spacecraft};
use super::tuning::{
    ANNEALED_PASSES, FIRST_SIDE_PASS, FIRST_WIDTH, GENTLE_HEAT, MAX_WIDTH, MOST_PASSED_MOVE_STEPS,
    MOST_PASSED_TOGETHER, WIDTH_GROWTH,
};
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::steps::Run;
use crate::support::clock::{Clock, Stopped};

/// Covers the round-off of a long sum, as a share of it.
const ROUND_OFF: f64 = 1e-13;

pub fn rounded_up(bound: f64) -> f64 {
    if bound.is_finite() { bound + ROUND_OFF * bound.abs() } else { bound }
}

/// Every call must be given the spacecraft that it was made for.
#[derive(Clone)]
pub struct Single {
    pub dual: Dual,
    /// No plan that the incumbent's cutoff lets through is worth more.
    pub bound: f64,
    pub descent: Descent,
    pub passes: u32,
    /// By buffer. No one strength of steering is best, so searches that are repeated vary it.
    pub steering_factors: [f64; 2],
    /// Grows each time that a pass finds no plan at all, and makes the next keep more in reserve.
    reserve_factor: f64,
    least_value: f64,
    /// Made for the first pass.
    thrifty_gains: Option<[Vec<f64>; 2]>,
    is_pass_due: bool,
}

impl Single {
    pub fn new(craft: &Spacecraft) -> Self {
        Self::from_dual(craft, Dual::new(craft, true), Descent::alone(craft.cells.len()))
    }

    pub fn from_dual(craft: &Spacecraft, dual: Dual, descent: Descent) -> Self {
        Self {
            dual,
            bound: f64::INFINITY,
            descent,
            passes: 0,
            steering_factors: [1.0; 2],
            reserve_factor: 1.0,
            least_value: craft.least_value(),
            thrifty_gains: None,
            is_pass_due: false,
        }
    }

    fn tighten(&mut self, bound: f64) {
        self.bound = if bound < self.least_value { f64::NEG_INFINITY } else { self.bound.min(rounded_up(bound)) };
    }

    /// One subgradient step, or the pass that follows each round of them.
    pub fn step(&mut self, craft: &Spacecraft, best: &mut Incumbent<Runs>, clock: &mut Clock) -> Result<(), Stopped> {
        if std::mem::take(&mut self.is_pass_due) {
            return self.pass(craft, best, clock);
        }
        self.is_pass_due = self.move_prices(craft, clock)?;
        Ok(())
    }

    /// Steps on until there is a plan, or proof of none, or the pass of this number from 0 has been made.
    pub fn first_plan(
        &mut self,
        craft: &Spacecraft,
        last_pass: u32,
        clock: &mut Clock,
    ) -> Result<Option<Runs>, Stopped> {
        let mut best = Incumbent::new(Resolution::UNROUNDED);
        while self.passes <= last_pass && best.plan.is_none() && self.bound > f64::NEG_INFINITY {
            self.step(craft, &mut best, clock)?;
        }
        Ok(best.plan)
    }

    /// One subgradient step. Returns whether it ends a round, so that the prices are at their mean.
    pub fn move_prices(&mut self, craft: &Spacecraft, clock: &mut Clock) -> Result<bool, Stopped> {
        let bound = self.dual.evaluate(craft, Precision::Iteration, clock)?;
        self.tighten(bound);
        if bound.is_finite() {
            self.dual.descend(craft, self.descent.step_size(), clock)?;
        }
        if self.descent.is_averaged() {
            self.dual.add_to_mean();
        }
        let is_round_over = self.descent.advance();
        if is_round_over {
            self.dual.take_mean();
            let bound = self.dual.evaluate(craft, Precision::Guide, clock)?;
            self.tighten(bound);
        }
        Ok(is_round_over)
    }

    /// A pass that is wider than the last. The prices must be those at the end of a round.
    pub fn pass(&mut self, craft: &Spacecraft, best: &mut Incumbent<Runs>, clock: &mut Clock) -> Result<(), Stopped> {
        let is_unwieldy =
            craft.activities.len() > MOST_PASSED_TOGETHER || self.dual.units.move_steps > MOST_PASSED_MOVE_STEPS;
        let annealed = if is_unwieldy { ANNEALED_PASSES } else { 0 };
        let mut has_plan = false;
        if let Some(earlier) = self.passes.checked_sub(annealed) {
            let width = FIRST_WIDTH.saturating_mul(WIDTH_GROWTH.saturating_pow(earlier)).min(MAX_WIDTH);
            let may_retry = self.passes == 0 || best.plan.is_none();
            has_plan = self.search(craft, Beam { may_retry, ..Beam::new(width, best.cutoff()) }, best, clock)?;
        }
        if !has_plan && self.passes < annealed.max(1) && self.bound > best.cutoff() {
            self.anneal_from_prices(craft, best, clock)?;
        }
        self.passes += 1;
        Ok(())
    }

    /// For where a narrow pass dies out: what is required, with all that fits of the runs chosen at the prices.
    fn anneal_from_prices(
        &self,
        craft: &Spacecraft,
        best: &mut Incumbent<Runs>,
        clock: &mut Clock,
    ) -> Result<(), Stopped> {
        let Some(start) = one_by_one(craft, clock)?.or_else(|| best.plan.clone()) else { return Ok(()) };
        let cooling =
            Cooling { heat: GENTLE_HEAT, effort: 1, stretch: Run::new(0, craft.steps), starts_from_prices: true };
        let found = anneal(craft, &self.dual, &start, cooling, &mut Rng::with_seed(self.passes.into()), clock);
        let runs = found.filter(|runs| craft.admits(runs)).unwrap_or(start);
        best.accept(craft.value(&runs), || runs);
        Ok(())
    }

    /// One pass of the forward DP. Returns whether any plan came through it.
    pub fn search(
        &mut self,
        craft: &Spacecraft,
        beam: Beam,
        best: &mut Incumbent<Runs>,
        clock: &mut Clock,
    ) -> Result<bool, Stopped> {
        if self.bound <= best.cutoff() {
            return Ok(false);
        }
        let dual = &self.dual;
        let thrifty_gains = self.thrifty_gains.get_or_insert_with(|| steering::thrifty_gains(craft, dual));
        let courses = steering::courses(craft, dual, thrifty_gains, self.reserve_factor, self.steering_factors);
        clock.spend(20 * craft.cells.len() + 50 * craft.steps)?;
        if steering::is_hopeless(craft, &courses) {
            self.bound = f64::NEG_INFINITY;
            return Ok(false);
        }
        let sides = if self.passes >= FIRST_SIDE_PASS { side_duals(craft, dual, clock)? } else { Vec::new() };
        let pass = pass::search(craft, dual, &sides, &courses, beam, clock)?;
        let has_plan = pass.best.is_some();
        match pass.best {
            Some(runs) => best.accept(craft.value(&runs), || runs),
            None if best.plan.is_none() => self.reserve_factor *= 2.0,
            None => {}
        }
        self.bound = self.bound.min(rounded_up(pass.unproven).max(best.objective));
        Ok(has_plan)
    }
}
