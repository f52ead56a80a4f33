//! The fleet's Lagrangian bound: every satellite's own, with a price on each rule that they share.

use super::coupling::{Coupling, Subject};
use crate::planner::decomposition::descent::Descent;
use crate::planner::decomposition::dual::Dual;
use crate::planner::decomposition::dual::Precision;
use crate::planner::decomposition::multiplier::Multiplier;
use crate::planner::decomposition::spacecraft::MEMORY;
use crate::planner::decomposition::spacecraft::Spacecraft;
use crate::planner::decomposition::tuning::{
    FIRST_ITERATIONS, LARGE_FLEET, LARGE_FLEET_ITERATIONS, ROW_PACE, STATION_PACE, TARGET_PACE, TOTAL_STARTS_PACE,
    USAGE_SHARE,
};
use crate::support::clock::{Clock, Stopped};

#[derive(Clone)]
pub struct FleetPrices {
    /// With the rows' prices taken off their values.
    priced: Vec<Spacecraft>,
    /// The same before that.
    unpriced: Vec<Spacecraft>,
    /// Of the first round.
    pub first_iterations: usize,
    pub duals: Vec<Dual>,
    pub rows: Vec<Multiplier>,
    /// By satellite and term: what it has lately been adding, on average.
    pub usage: Vec<Vec<f64>>,
    /// The sums of the rows' last prices, and how many there are in each.
    price_sums: Vec<f64>,
    averaged: usize,
    least_value: f64,
}

impl FleetPrices {
    pub fn new(coupling: &Coupling) -> Self {
        let unpriced: Vec<Spacecraft> =
            (0..coupling.crafts.len()).map(|satellite| coupling.hopeful(satellite)).collect();
        let is_large = unpriced.len() >= LARGE_FLEET;
        Self {
            first_iterations: if is_large { LARGE_FLEET_ITERATIONS } else { FIRST_ITERATIONS },
            duals: unpriced.iter().map(|craft| Dual::new(craft, false)).collect(),
            rows: vec![Multiplier::default(); coupling.rows.len()],
            usage: coupling.terms.iter().map(|terms| vec![0.0; terms.len()]).collect(),
            least_value: unpriced.iter().map(Spacecraft::least_value).sum(),
            price_sums: vec![0.0; coupling.rows.len()],
            averaged: 0,
            priced: unpriced.clone(),
            unpriced,
        }
    }

    /// One subgradient step. Returns the bound at the prices before it.
    pub fn iterate(&mut self, coupling: &Coupling, pace: f64, clock: &mut Clock) -> Result<f64, Stopped> {
        self.iterate_from(coupling, 0, vec![0.0; coupling.rows.len()], pace, clock)
    }

    /// Finds the prices for the satellites from `first` on, when those before them have taken `planned` of each row.
    /// What comes out is no bound.
    pub fn reprice(
        &mut self,
        coupling: &Coupling,
        first: usize,
        planned: &[f64],
        mut descent: Descent,
        clock: &mut Clock,
    ) -> Result<(), Stopped> {
        while descent.left > 0 {
            self.iterate_from(coupling, first, planned.to_vec(), descent.pace, clock)?;
            descent.advance();
        }
        Ok(())
    }

    fn iterate_from(
        &mut self,
        coupling: &Coupling,
        first: usize,
        mut totals: Vec<f64>,
        pace: f64,
        clock: &mut Clock,
    ) -> Result<f64, Stopped> {
        let mut bound = self.offset(coupling);
        for satellite in first..self.duals.len() {
            self.charge_rows(coupling, satellite);
            let (craft, dual) = (&self.priced[satellite], &mut self.duals[satellite]);
            bound += dual.evaluate(craft, Precision::Iteration, clock)?;
            if bound == f64::NEG_INFINITY {
                return Ok(bound);
            }
            for (term, usage) in coupling.terms[satellite].iter().zip(&mut self.usage[satellite]) {
                let amount = term.amount(craft, &dual.runs, &dual.activity_runs);
                totals[term.row] += amount;
                *usage += USAGE_SHARE * (amount - *usage);
            }
            dual.descend(craft, pace, clock)?;
            clock.spend(30 * coupling.terms[satellite].len())?;
        }
        let units = self.duals[0].units;
        let memory_price =
            self.duals.iter().map(|dual| dual.buffers[MEMORY].mean_price()).sum::<f64>() / self.duals.len() as f64;
        let contact_value = units.value + units.link_mb * memory_price;
        for ((multiplier, row), total) in self.rows.iter_mut().zip(&coupling.rows).zip(totals) {
            let scale = match row.subject {
                Subject::Target(_) => TARGET_PACE * units.profit,
                Subject::Station => STATION_PACE * contact_value,
                Subject::TotalStarts { .. } => TOTAL_STARTS_PACE * units.value,
                _ => ROW_PACE * units.value,
            };
            multiplier.follow_within(total.round(), row.least, row.most, pace * scale);
        }
        Ok(if bound < self.least_value { f64::NEG_INFINITY } else { bound })
    }

    pub fn add_to_mean(&mut self) {
        self.duals.iter_mut().for_each(Dual::add_to_mean);
        self.price_sums.iter_mut().zip(&self.rows).for_each(|(sum, row)| *sum += row.price);
        self.averaged += 1;
    }

    /// Moves to the mean of the last prices, and returns the bound there.
    pub fn take_mean(&mut self, coupling: &Coupling, clock: &mut Clock) -> Result<f64, Stopped> {
        let count = std::mem::take(&mut self.averaged);
        for (row, sum) in self.rows.iter_mut().zip(&mut self.price_sums).filter(|_| count > 0) {
            row.price = std::mem::take(sum) / count as f64;
        }
        let mut bound = self.offset(coupling);
        for satellite in 0..self.duals.len() {
            self.duals[satellite].take_mean();
            self.charge_rows(coupling, satellite);
            bound += self.duals[satellite].evaluate(&self.priced[satellite], Precision::Guide, clock)?;
        }
        Ok(bound)
    }

    fn offset(&self, coupling: &Coupling) -> f64 {
        self.rows.iter().zip(&coupling.rows).map(|(multiplier, row)| multiplier.offset(row.least, row.most)).sum()
    }

    fn charge_rows(&mut self, coupling: &Coupling, satellite: usize) {
        let (craft, unpriced) = (&mut self.priced[satellite], &self.unpriced[satellite]);
        for term in &coupling.terms[satellite] {
            term.cells.iter().for_each(|&cell| craft.cells[cell].value = unpriced.cells[cell].value);
            if let Some((activity, _)) = term.starts {
                craft.activities[activity].kind.clone_from(&unpriced.activities[activity].kind);
            }
        }
        for term in &coupling.terms[satellite] {
            term.charge(craft, self.rows[term.row].price);
        }
    }
}
