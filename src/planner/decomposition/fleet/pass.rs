//! Plans a whole fleet anew at the prices.
//!
//! With the stations and the targets shared out, satellites that share no task are planned side by side. Otherwise they
//! take turns, and what one takes from those still to come costs it the fleet's price, in the measure that they would
//! have used it.

use super::allotment::Allotment;
use super::coupling::{Coupling, Subject};
use super::ledger::Ledger;
use super::prices::{FleetPrices, Move};
use crate::planner::decomposition::bound::descent::Descent;
use crate::planner::decomposition::bound::multiplier::Multiplier;
use crate::planner::decomposition::single::Single;
use crate::planner::decomposition::spacecraft::Runs;
use crate::planner::decomposition::tuning::{
    CONTESTED_SHARE, EXTRA_PASSES, MENDING_SWEEPS, REPLANNING_ITERATIONS, REPRICINGS, REWARD_FOR_A_DEMAND,
    SETTLED_ITERATION,
};
use crate::support::clock::{Clock, Stopped};

/// Satellites that are planned side by side between two looks at the clock.
const BATCH: usize = 32;

pub struct FleetPass {
    /// Each is wider than the last.
    attempt: u32,
    allotment: Allotment,
    plans: Vec<Option<Runs>>,
    ledger: Ledger,
    next: usize,
    /// After the first sweep the allotment no longer holds, and what is still wrong is mended.
    sweep: usize,
    /// Those of the satellites that are left, once they differ from the fleet's.
    own_prices: Option<FleetPrices>,
}

/// How a satellite takes a total that the others leave under its least.
#[derive(Clone, Copy, PartialEq)]
enum Demands {
    Kept,
    /// Where it cannot make it all up, it is paid for what it can.
    Rewarded,
}

impl FleetPass {
    pub fn new(coupling: &Coupling, allotment: Allotment, attempt: u32) -> Self {
        Self {
            attempt,
            allotment,
            plans: vec![None; coupling.crafts.len()],
            ledger: Ledger::empty(coupling),
            next: 0,
            sweep: 0,
            own_prices: None,
        }
    }

    /// The plans, if they are all there and keep every shared rule.
    pub fn plans(&self, coupling: &Coupling) -> Option<Vec<Runs>> {
        self.plans.iter().cloned().collect::<Option<Vec<Runs>>>().filter(|_| self.ledger.keeps_rows(coupling))
    }

    /// Plans the next satellites, and returns whether the pass is over.
    pub fn step(&mut self, coupling: &Coupling, prices: &FleetPrices, clock: &mut Clock) -> Result<bool, Stopped> {
        let count = self.plans.len();
        let are_apart = self.sweep == 0 && !coupling.shares_tasks();
        let satellites = self.next..(self.next + if are_apart { BATCH } else { 1 }).min(count);
        self.reprice(coupling, prices, clock)?;
        let is_due = |&satellite: &usize| self.plans[satellite].is_none() || !self.ledger.keeps_rows(coupling);
        let due: Vec<usize> = satellites.clone().filter(is_due).collect();
        for &satellite in &due {
            if let Some(runs) = &self.plans[satellite] {
                self.ledger.remove(coupling, satellite, runs);
            }
        }
        let prices = self.own_prices.as_ref().unwrap_or(prices);
        let found = clock.side_by_side(&due, |&satellite, clock| {
            match self.plan(coupling, prices, satellite, Demands::Kept, clock)? {
                None if coupling.shares_tasks() => self.plan(coupling, prices, satellite, Demands::Rewarded, clock),
                found => Ok(found),
            }
        })?;
        for (satellite, found) in due.into_iter().zip(found) {
            self.plans[satellite] = found.or(self.plans[satellite].take());
            if let Some(runs) = &self.plans[satellite] {
                self.ledger.add(coupling, satellite, runs);
            }
        }
        self.next = satellites.end % count;
        self.sweep += usize::from(self.next == 0);
        Ok(self.next == 0 && (self.sweep > MENDING_SWEEPS || self.plans(coupling).is_some()))
    }

    /// Now and then the satellites that are left get prices of their own, given what the others have taken.
    fn reprice(&mut self, coupling: &Coupling, prices: &FleetPrices, clock: &mut Clock) -> Result<(), Stopped> {
        let (satellite, count) = (self.next, self.plans.len());
        let is_due = satellite > 0 && satellite + 1 < count && satellite.is_multiple_of(count.div_ceil(REPRICINGS));
        if !(is_due && self.sweep == 0 && self.attempt > 0 && coupling.shares_tasks()) {
            return Ok(());
        }
        let (mut descent, prices) = (self.descent(), self.own_prices.get_or_insert_with(|| prices.clone()));
        loop {
            let next = Move { step_size: descent.step_size(), is_averaged: false };
            prices.iterate(coupling, satellite, self.ledger.totals.clone(), next, clock)?;
            if descent.advance() {
                return Ok(());
            }
        }
    }

    fn descent(&self) -> Descent {
        Descent::resumed(SETTLED_ITERATION, REPLANNING_ITERATIONS << self.attempt.min(5))
    }

    fn plan(
        &self,
        coupling: &Coupling,
        prices: &FleetPrices,
        satellite: usize,
        demands: Demands,
        clock: &mut Clock,
    ) -> Result<Option<Runs>, Stopped> {
        let (mut craft, mut dual) = (coupling.crafts[satellite].clone(), prices.duals[satellite].clone());
        if self.sweep == 0 {
            self.allotment.restrict(coupling, satellite, &mut craft);
        }
        let expected = self.expected(coupling, prices, satellite);
        let makes_up = |row: usize| demands == Demands::Kept && expected[row].abs() < 1e-6;
        self.ledger.restrict(coupling, satellite, &mut craft, makes_up);
        dual.targets = vec![Multiplier::default(); craft.target_lengths.len()];
        for (term, &usage) in coupling.terms[satellite].iter().zip(&prices.usage[satellite]) {
            let (row, later, price) = (coupling.rows[term.row], expected[term.row].abs(), prices.rows[term.row].price);
            let later_share = if later < 1e-6 { 0.0 } else { later / (later + usage.abs()) };
            let contested_price = price * (later_share / CONTESTED_SHARE).min(1.0);
            // Those to come are trusted with half of what they are expected to add.
            let is_lacking = row.least - self.ledger.totals[term.row] - later / 2.0 >= 0.5 && !makes_up(term.row);
            match row.subject {
                Subject::Target(target) => dual.targets[target] = Multiplier::at(price),
                Subject::Synchronous { .. } => term.charge(&mut craft, price * (1.0 - later_share) + contested_price),
                Subject::Concurrent { .. } | Subject::TotalStarts { .. } => {
                    let rules = term.starts.and_then(|(activity, _)| craft.activities[activity].rules());
                    let reward = REWARD_FOR_A_DEMAND * dual.units.value * rules.map_or(1, |it| it.duration.min) as f64;
                    term.charge(&mut craft, contested_price - if is_lacking { reward } else { 0.0 });
                }
            }
        }
        dual.adopt(&craft);
        clock.spend(100 * craft.cells.len())?;
        // The second pass is as narrow as the first, as it is there for the better prices.
        let (mut single, passes) = (Single::from_dual(&craft, dual, self.descent()), self.attempt.saturating_sub(1));
        single.passes = passes;
        single.first_plan(&craft, passes + EXTRA_PASSES, clock)
    }

    /// By row: what the other satellites that have no plan yet are expected to add.
    fn expected(&self, coupling: &Coupling, prices: &FleetPrices, satellite: usize) -> Vec<f64> {
        let mut expected = vec![0.0; coupling.rows.len()];
        let waiting = (0..self.plans.len()).filter(|&other| other != satellite && self.plans[other].is_none());
        for other in waiting.filter(|_| coupling.shares_tasks()) {
            for (term, usage) in coupling.terms[other].iter().zip(&prices.usage[other]) {
                expected[term.row] += usage;
            }
        }
        expected
    }
}
