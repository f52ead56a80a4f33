//! The main loop's steps, for a fleet.

use super::allotment::Allotment;
use super::conflicts::Conflicts;
use super::coupling::Coupling;
use super::pass::FleetPass;
use super::prices::{FleetPrices, Move};
use crate::planner::decomposition::bound::descent::Descent;
use crate::planner::decomposition::bound::dual::Dual;
use crate::planner::decomposition::single::rounded_up;
use crate::planner::decomposition::spacecraft::Runs;
use crate::planner::decomposition::tuning::LEAST_ITERATIONS;
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::support::clock::{Clock, Stopped};

pub struct Fleet {
    prices: FleetPrices,
    descent: Descent,
    priced_bound: f64,
    pass: Option<FleetPass>,
    conflicts: Conflicts,
}

impl Fleet {
    pub fn new(coupling: &Coupling, resolution: Resolution, clock: &mut Clock) -> Result<Self, Stopped> {
        Ok(Self {
            prices: FleetPrices::new(coupling, clock)?,
            // Sharing out stations takes good prices. Shared tasks are mended afterwards, so they can do with rough ones.
            descent: match coupling.shares_ground() {
                true => Descent::new(coupling.crafts.iter().map(|craft| craft.cells.len()).sum()),
                false => Descent::resumed(0, 2 * LEAST_ITERATIONS),
            },
            priced_bound: f64::INFINITY,
            pass: None,
            conflicts: Conflicts::new(coupling, resolution),
        })
    }

    pub fn duals(&self) -> &[Dual] {
        &self.prices.duals
    }

    /// No plan that the incumbent's cutoff lets through is worth more.
    pub fn bound(&self) -> f64 {
        self.priced_bound.min(self.conflicts.bound())
    }

    /// One subgradient step. Returns whether it ends a round, so that the prices are at their mean.
    pub fn move_prices(&mut self, coupling: &Coupling, clock: &mut Clock) -> Result<bool, Stopped> {
        let prices = &mut self.prices;
        let next = Move { step_size: self.descent.step_size(), is_averaged: self.descent.is_averaged() };
        let bound = prices.iterate(coupling, 0, vec![0.0; coupling.rows.len()], next, clock)?;
        self.priced_bound = self.priced_bound.min(rounded_up(bound));
        let is_round_over = self.descent.advance();
        if is_round_over {
            self.priced_bound = self.priced_bound.min(rounded_up(prices.take_mean(coupling, clock)?));
        }
        Ok(is_round_over)
    }

    /// Goes on with a pass over the fleet, and returns whether it is over.
    pub fn pass(
        &mut self,
        coupling: &Coupling,
        attempt: u32,
        incumbent: &mut Incumbent<Vec<Runs>>,
        clock: &mut Clock,
    ) -> Result<bool, Stopped> {
        let prices = &self.prices;
        let pass = match &mut self.pass {
            Some(pass) => pass,
            None => {
                let allotment = Allotment::new(coupling, prices, incumbent.plan.as_deref(), clock)?;
                self.pass.insert(FleetPass::new(coupling, allotment, attempt))
            }
        };
        let is_over = pass.step(coupling, prices, clock)?;
        if let Some(plans) = self.pass.take_if(|_| is_over).and_then(|pass| pass.plans(coupling)) {
            incumbent.accept(coupling.value(&plans), || plans);
        }
        Ok(is_over)
    }

    pub fn branch(
        &mut self,
        coupling: &Coupling,
        incumbent: &mut Incumbent<Vec<Runs>>,
        clock: &mut Clock,
    ) -> Result<(), Stopped> {
        self.conflicts.step(coupling, incumbent, clock)
    }
}
