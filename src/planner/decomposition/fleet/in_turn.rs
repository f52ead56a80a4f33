//! Plans the satellites one after another, each around those that have a plan.
//!
//! What it takes from satellites still to come costs it the fleet's price, in the measure that they would have used it.

use super::coupling::{Coupling, Subject, Term};
use super::prices::FleetPrices;
use super::restriction::Restriction;
use crate::planner::decomposition::descent::Descent;
use crate::planner::decomposition::multiplier::Multiplier;
use crate::planner::decomposition::single::Single;
use crate::planner::decomposition::spacecraft::{Runs, Spacecraft};
use crate::planner::decomposition::tuning::{CONTESTED_SHARE, EXTRA_ROUNDS, REPRICINGS, REWARD_FOR_A_DEMAND};
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::steps::Span;
use crate::support::clock::{Clock, Stopped};

/// One pass over the fleet.
pub struct InTurn {
    pub plans: Vec<Option<Runs>>,
    pub next: usize,
    /// The share of their prices that stations and targets cost in any case.
    pub rent: f64,
    /// By row: the total of the satellites that have a plan, and what the others are expected to add.
    planned: Vec<f64>,
    expected: Vec<f64>,
    /// The fleet's at first, and then those of the satellites that are left.
    prices: FleetPrices,
}

impl InTurn {
    pub fn new(coupling: &Coupling, prices: &FleetPrices, plans: Vec<Option<Runs>>) -> Self {
        let rows = coupling.rows.len();
        let mut pass = Self {
            plans,
            next: 0,
            rent: 0.0,
            planned: vec![0.0; rows],
            expected: vec![0.0; rows],
            prices: prices.clone(),
        };
        (0..pass.plans.len()).for_each(|satellite| pass.count(coupling, satellite, 1.0));
        pass
    }

    fn count(&mut self, coupling: &Coupling, satellite: usize, sign: f64) {
        let (totals, amounts) = match &self.plans[satellite] {
            Some(runs) => (&mut self.planned, coupling.amounts(satellite, runs)),
            None => (&mut self.expected, self.prices.usage[satellite].clone()),
        };
        for (term, amount) in coupling.terms[satellite].iter().zip(amounts) {
            totals[term.row] += sign * amount;
        }
    }

    pub fn is_over(&self) -> bool {
        self.next == self.plans.len()
    }

    /// Plans the next satellite. `is_valid` says that the plans keep every rule, so that it must do better than its own.
    pub fn step(&mut self, coupling: &Coupling, round: u32, is_valid: bool, clock: &mut Clock) -> Result<(), Stopped> {
        let (satellite, count) = (self.next, self.plans.len());
        let is_due = satellite > 0 && satellite + 1 < count && satellite.is_multiple_of(count.div_ceil(REPRICINGS));
        if is_due && self.plans[satellite].is_none() && round > 0 {
            (satellite..count).for_each(|later| self.count(coupling, later, -1.0));
            let descent = Descent::of_replanning(round, self.prices.first_iterations);
            let result = self.prices.reprice(coupling, satellite, &self.planned, descent, clock);
            (satellite..count).for_each(|later| self.count(coupling, later, 1.0));
            result?;
        }
        self.count(coupling, satellite, -1.0);
        let mut result = self.replan(coupling, round, Demands::Kept { is_valid }, clock);
        if result == Ok(false) && !is_valid {
            result = self.replan(coupling, round, Demands::Rewarded, clock);
        }
        self.count(coupling, satellite, 1.0);
        self.next += usize::from(result.is_ok());
        result.map(|_| ())
    }

    /// Returns whether it found a plan.
    fn replan(
        &mut self,
        coupling: &Coupling,
        round: u32,
        demands: Demands,
        clock: &mut Clock,
    ) -> Result<bool, Stopped> {
        let satellite = self.next;
        let (mut craft, mut dual) = (coupling.crafts[satellite].clone(), self.prices.duals[satellite].clone());
        dual.targets = vec![Multiplier::default(); craft.target_lengths.len()];
        for (term, &usage) in coupling.terms[satellite].iter().zip(&self.prices.usage[satellite]) {
            let (later, price) = (self.expected[term.row], self.prices.rows[term.row].price);
            let later_share = if later.abs() < 1e-6 { 0.0 } else { later.abs() / (later.abs() + usage.abs()) };
            match coupling.rows[term.row].subject {
                Subject::Target(target) => dual.targets[target] = Multiplier::at(price * (1.0 - later_share)),
                Subject::Synchronous { .. } => term.charge(&mut craft, price * (1.0 - later_share)),
                _ => {}
            }
            let is_rented = matches!(coupling.rows[term.row].subject, Subject::Station | Subject::Target(_));
            let paid_share = (later_share / CONTESTED_SHARE).clamp(if is_rented { self.rent } else { 0.0 }, 1.0);
            term.charge(&mut craft, price * paid_share);
            self.restrict(coupling, term, demands, dual.units.value, &mut craft);
        }
        self.keep_clear_of_contacts(coupling, &mut craft);
        for &(task, _) in &coupling.redundant {
            let starters = coupling.starters(task, self.others());
            if let Some(rules) = craft.activities[coupling.shared[satellite][task]].rules_mut() {
                rules
                    .start_value
                    .iter_mut()
                    .zip(starters)
                    .for_each(|(value, count)| *value += coupling.redundancy_weight * count as f64);
            }
        }
        dual.adopt(&craft);
        clock.spend(60 * craft.cells.len())?;

        let mut incumbent = Incumbent::new(Resolution::UNROUNDED);
        if let Some(runs) = self.plans[satellite].as_ref().filter(|_| demands == Demands::Kept { is_valid: true }) {
            incumbent.accept(craft.value(runs), || runs.clone());
        }
        let mut single = Single::from_dual(craft, dual);
        single.begin_at(round, Descent::of_replanning(round, self.prices.first_iterations));
        // A narrow pass may die out where a wider one would not.
        let last_round = |incumbent: &Incumbent<Runs>| round + if incumbent.plan.is_some() { 0 } else { EXTRA_ROUNDS };
        while single.round <= last_round(&incumbent) && single.bound > incumbent.cutoff() {
            single.step(&mut incumbent, clock)?;
        }
        let has_plan = incumbent.plan.is_some();
        if has_plan {
            self.plans[satellite] = incumbent.plan;
        }
        Ok(has_plan)
    }

    fn others(&self) -> impl Iterator<Item = (usize, &Runs)> {
        let others = self.plans.iter().enumerate().filter(|(satellite, _)| *satellite != self.next);
        others.filter_map(|(satellite, runs)| Some((satellite, runs.as_ref()?)))
    }

    fn restrict(&self, coupling: &Coupling, term: &Term, demands: Demands, unit_value: f64, craft: &mut Spacecraft) {
        let (row, shared) = (coupling.rows[term.row], &coupling.shared[self.next]);
        let room = (row.most - self.planned[term.row].round()).max(0.0) as usize;
        // Those to come are trusted with half of what they are expected to add.
        let lacking = (row.least - self.planned[term.row] - self.expected[term.row] / 2.0).round().max(0.0) as usize;
        let is_kept = demands != Demands::Rewarded && self.expected[term.row].abs() < 1e-6;
        if lacking > 0 && !is_kept && !matches!(row.subject, Subject::Synchronous { .. }) {
            let steps = term
                .starts
                .and_then(|(activity, _)| craft.activities[activity].rules())
                .map_or(1, |it| it.duration.min);
            term.charge(craft, -REWARD_FOR_A_DEMAND * unit_value * steps as f64);
        }
        let restriction = match row.subject {
            Subject::Target(_) | Subject::Station | Subject::Concurrent { .. } if room == 0 => {
                return term.cells.iter().for_each(|&cell| Restriction::CloseCell(cell).apply(craft));
            }
            Subject::Concurrent { task, step } if lacking > 0 && is_kept => {
                Restriction::Step { activity: shared[task], step, runs: true }
            }
            Subject::TotalStarts { task, limit } => {
                let least = if is_kept { lacking } else { 0 };
                Restriction::Starts { activity: shared[task], limit, least, most: room.min(Span::NO_LIMIT) }
            }
            Subject::Synchronous { task, step } => {
                let Some((other, runs)) = self.others().next() else { return };
                let runs = runs[coupling.shared[other][task]].iter().any(|it| it.run.steps().contains(&step));
                Restriction::Step { activity: shared[task], step, runs }
            }
            _ => return,
        };
        restriction.apply(craft);
    }

    fn keep_clear_of_contacts(&self, coupling: &Coupling, craft: &mut Spacecraft) {
        let Some(own_radio) = coupling.radios[self.next] else { return };
        let own_lanes = craft.lanes[craft.activities[own_radio].lanes.clone()].to_vec();
        for (other, runs) in self.others() {
            for contact in coupling.radios[other].iter().flat_map(|&radio| &runs[radio]) {
                let station = coupling.crafts[other].lanes[contact.lane].site;
                let busy = contact.run.widened(coupling.turnarounds[station]);
                for lane in own_lanes.iter().filter(|lane| lane.site == station) {
                    busy.within(lane.span)
                        .steps()
                        .for_each(|step| Restriction::CloseCell(lane.cell(step)).apply(craft));
                }
            }
        }
    }
}

/// How a satellite takes a total that the others leave under its least.
#[derive(Clone, Copy, PartialEq)]
enum Demands {
    Kept {
        is_valid: bool,
    },
    /// Where it cannot make it all up, it is paid for what it can.
    Rewarded,
}
