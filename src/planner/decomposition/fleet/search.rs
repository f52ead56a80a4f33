//! The fleet's rounds: price, plan in turn, and plan in turn again.

use super::conflicts::Conflicts;
use super::coupling::Coupling;
use super::in_turn::InTurn;
use super::prices::FleetPrices;
use crate::planner::decomposition::descent::Descent;
use crate::planner::decomposition::dual::Dual;
use crate::planner::decomposition::single::rounded_up;
use crate::planner::decomposition::spacecraft::{Runs, Spacecraft};
use crate::planner::decomposition::tuning::{
    BUILDING_ROUNDS, LARGE_BRANCHING_SHARE, MAX_BRANCHING_SATELLITES, MAX_BRANCHING_STEPS, MENDING_PASSES,
    OFFERS_IN_A_PASS, RENTS, SMALL_BRANCHING_SHARE, TRADES_PER_ROUND,
};
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::schedule::Problem;
use crate::support::clock::{Clock, Stopped};

/// What a pass over the fleet is for.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// A plan from nothing.
    Build,
    /// Making up the totals that are still short. It is tried this many times more.
    Mend(usize),
    /// Each satellite gives up what is worth less to it than its price, so that another can take it.
    Trade,
    /// Each satellite does its best with all that the others leave.
    Improve,
}

enum Phase {
    Pricing(Descent),
    Passing(Box<InTurn>, Aim),
}

pub struct Fleet {
    coupling: Coupling,
    prices: FleetPrices,
    phase: Phase,
    round: u32,
    /// Made in this round.
    trades: u32,
    priced_bound: f64,
    conflicts: Conflicts,
    /// The work that branching may do for each unit of the rounds', and how much it has in hand.
    branching_share: f64,
    branching_credit: f64,
}

impl Fleet {
    pub fn new(problem: &Problem, coupling: Coupling, resolution: Resolution) -> Self {
        let prices = FleetPrices::new(&coupling);
        let is_small = problem.steps <= MAX_BRANCHING_STEPS && problem.satellites.len() <= MAX_BRANCHING_SATELLITES;
        Self {
            phase: Phase::Pricing(Descent::of_round(0, prices.first_iterations)),
            prices,
            round: 0,
            trades: 0,
            priced_bound: f64::INFINITY,
            conflicts: Conflicts::new(&coupling, resolution),
            branching_share: if is_small { SMALL_BRANCHING_SHARE } else { LARGE_BRANCHING_SHARE },
            branching_credit: 0.0,
            coupling,
        }
    }

    pub fn crafts(&self) -> &[Spacecraft] {
        &self.coupling.crafts
    }

    pub fn duals(&self) -> &[Dual] {
        &self.prices.duals
    }

    /// No plan that the incumbent's cutoff lets through is worth more.
    pub fn bound(&self) -> f64 {
        self.priced_bound.min(self.conflicts.bound())
    }

    pub fn step(&mut self, incumbent: &mut Incumbent<Vec<Runs>>, clock: &mut Clock) -> Result<(), Stopped> {
        let before = clock.work();
        if self.branching_credit > 0.0 {
            self.conflicts.step(&self.coupling, incumbent, clock)?;
            self.branching_credit -= (clock.work() - before) as f64;
        } else {
            self.step_round(incumbent, clock)?;
            self.branching_credit += self.branching_share * (clock.work() - before) as f64;
        }
        Ok(())
    }

    fn step_round(&mut self, incumbent: &mut Incumbent<Vec<Runs>>, clock: &mut Clock) -> Result<(), Stopped> {
        let (coupling, prices) = (&self.coupling, &mut self.prices);
        match &mut self.phase {
            Phase::Pricing(descent) if descent.left > 0 => {
                self.priced_bound = self.priced_bound.min(rounded_up(prices.iterate(coupling, descent.pace, clock)?));
                if descent.is_averaged() {
                    prices.add_to_mean();
                }
                descent.advance();
            }
            Phase::Pricing(_) => {
                self.priced_bound = self.priced_bound.min(rounded_up(prices.take_mean(coupling, clock)?));
                self.trades = 0;
                match incumbent.plan.as_ref().filter(|_| self.round >= BUILDING_ROUNDS) {
                    Some(best) => self.begin(best.iter().cloned().map(Some).collect(), Aim::Improve),
                    None => self.begin(vec![None; coupling.crafts.len()], Aim::Build),
                }
            }
            Phase::Passing(pass, aim) if !pass.is_over() => {
                // A trade need only be rough, as a pass to improve it follows.
                let round = if *aim == Aim::Trade { self.round.saturating_sub(1) } else { self.round };
                pass.step(coupling, round, *aim == Aim::Improve, clock)?;
                // Offering costs a look at the whole fleet.
                if *aim == Aim::Improve && pass.next.is_multiple_of(pass.plans.len().div_ceil(OFFERS_IN_A_PASS)) {
                    offer(coupling, pass, incumbent);
                }
            }
            Phase::Passing(pass, aim) => {
                let is_whole = pass.plans.iter().all(Option::is_some);
                let is_valid = is_whole && offer(coupling, pass, incumbent);
                let can_trade = !coupling.turnarounds.is_empty() || !coupling.crafts[0].target_lengths.is_empty();
                let next = match *aim {
                    Aim::Improve if can_trade && self.trades < TRADES_PER_ROUND * self.round => Some(Aim::Trade),
                    Aim::Improve => None,
                    _ if is_valid => Some(Aim::Improve),
                    Aim::Build if is_whole => Some(Aim::Mend(MENDING_PASSES)),
                    Aim::Mend(left) if left > 1 => Some(Aim::Mend(left - 1)),
                    _ => None,
                };
                let mut plans = std::mem::take(&mut pass.plans);
                if let (Some(Aim::Trade), Some(best)) = (next, &incumbent.plan) {
                    self.trades += 1;
                    plans = best.iter().cloned().map(Some).collect();
                }
                match next {
                    Some(aim) => self.begin(plans, aim),
                    None => self.next_round(),
                }
            }
        }
        clock.spend(100)
    }

    fn begin(&mut self, plans: Vec<Option<Runs>>, aim: Aim) {
        let mut pass = InTurn::new(&self.coupling, &self.prices, plans);
        pass.rent = if aim == Aim::Trade { RENTS[self.trades as usize % RENTS.len()] } else { 0.0 };
        self.phase = Phase::Passing(Box::new(pass), aim);
    }

    fn next_round(&mut self) {
        self.round += 1;
        self.phase = Phase::Pricing(Descent::of_round(self.round, self.prices.first_iterations));
    }
}

/// Returns whether the plans keep every shared rule.
fn offer(coupling: &Coupling, pass: &InTurn, incumbent: &mut Incumbent<Vec<Runs>>) -> bool {
    let plans: Vec<Runs> = pass.plans.iter().flatten().cloned().collect();
    let is_valid = coupling.allows(&plans);
    if is_valid {
        incumbent.accept(coupling.value(&plans), || plans);
    }
    is_valid
}
