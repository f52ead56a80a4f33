//! The fleet's rounds: price, plan in turn, and plan in turn again.

use crate::planner::decomposition::dual::Dual;
use super::conflicts::Conflicts;
use super::coupling::Coupling;
use super::in_turn::InTurn;
use super::prices::FleetPrices;
use crate::planner::decomposition::single::{Descent, rounded_up};
use crate::planner::decomposition::spacecraft::{Runs, Spacecraft};
use crate::planner::decomposition::tuning::*;
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::schedule::Problem;
use crate::support::clock::{Clock, Stopped};

enum Phase {
    Pricing(Descent),
    /// From nothing, and then mending the totals that are still short, for this many passes more.
    Building(InTurn, usize),
    /// From the best plan.
    Improving(InTurn),
}

pub struct Fleet {
    coupling: Coupling,
    prices: FleetPrices,
    phase: Phase,
    round: u32,
    priced_bound: f64,
    conflicts: Conflicts,
    /// The work that branching may do for each unit of the rounds', and how much it has in hand.
    branching_share: f64,
    branching_credit: f64,
}

impl Fleet {
    pub fn new(problem: &Problem, coupling: Coupling, resolution: Resolution) -> Self {
        let is_small = problem.steps <= MAX_BRANCHING_STEPS && problem.satellites.len() <= MAX_BRANCHING_SATELLITES;
        Self {
            prices: FleetPrices::new(&coupling),
            phase: Phase::Pricing(Descent::of_round(0)),
            round: 0,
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
                descent.advance();
            }
            Phase::Pricing(_) => {
                if t("v", 0.0) > 0.0 {
                    eprintln!("FLEET r{} priced {:.3} {:.1}", self.round, clock.elapsed_s(), self.priced_bound);
                }
                self.phase =
                    Phase::Building(InTurn::new(coupling, prices, vec![None; coupling.crafts.len()]), MENDING_PASSES);
            }
            Phase::Building(pass, _) if !pass.is_over() => pass.step(coupling, prices, self.round, false, clock)?,
            Phase::Building(pass, passes_left) => {
                let is_whole = pass.plans.iter().all(Option::is_some);
                if is_whole && !offer(coupling, pass, incumbent) && *passes_left > 0 {
                    *passes_left -= 1;
                    pass.next = 0;
                } else if let Some(best) = &incumbent.plan {
                    if t("v", 0.0) > 0.0 {
                        eprintln!("FLEET built {:.3} {:.1}", clock.elapsed_s(), incumbent.objective);
                    }
                    self.phase =
                        Phase::Improving(InTurn::new(coupling, prices, best.iter().cloned().map(Some).collect()));
                } else {
                    self.next_round();
                }
            }
            Phase::Improving(pass) if !pass.is_over() => {
                pass.step(coupling, prices, self.round, true, clock)?;
                // Offering costs a look at the whole fleet.
                if pass.is_over() || pass.next.is_multiple_of(pass.plans.len().div_ceil(OFFERS_IN_A_PASS)) {
                    offer(coupling, pass, incumbent);
                }
            }
            Phase::Improving(_) => {
                if t("v", 0.0) > 0.0 {
                    eprintln!("FLEET improved {:.3} {:.1}", clock.elapsed_s(), incumbent.objective);
                }
                self.next_round()
            }
        }
        clock.spend(100)
    }

    fn next_round(&mut self) {
        self.round += 1;
        self.phase = Phase::Pricing(Descent::of_round(self.round));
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
