//! The fleet's Lagrangian bound: every satellite's own, with a price on each rule that they share.

use super::coupling::{Coupling, Subject};
use crate::planner::decomposition::dual::Dual;
use crate::planner::decomposition::multiplier::Multiplier;
use crate::planner::decomposition::spacecraft::Spacecraft;
use crate::planner::decomposition::tuning::*;
use crate::support::clock::{Clock, Stopped};

pub struct FleetPrices {
    /// With the rows' prices taken off their values.
    priced: Vec<Spacecraft>,
    /// The same before that.
    unpriced: Vec<Spacecraft>,
    pub duals: Vec<Dual>,
    pub rows: Vec<Multiplier>,
    /// By satellite and term: what it has lately been adding, on average.
    pub usage: Vec<Vec<f64>>,
    least_value: f64,
}

impl FleetPrices {
    pub fn new(coupling: &Coupling) -> Self {
        let unpriced: Vec<Spacecraft> =
            (0..coupling.crafts.len()).map(|satellite| coupling.hopeful(satellite)).collect();
        Self {
            duals: unpriced.iter().map(|craft| Dual::new(craft, false)).collect(),
            rows: vec![Multiplier::default(); coupling.rows.len()],
            usage: coupling.terms.iter().map(|terms| vec![0.0; terms.len()]).collect(),
            least_value: unpriced.iter().map(Spacecraft::least_value).sum(),
            priced: unpriced.clone(),
            unpriced,
        }
    }

    /// One subgradient step. Returns the bound at the prices before it.
    pub fn iterate(&mut self, coupling: &Coupling, pace: f64, clock: &mut Clock) -> Result<f64, Stopped> {
        let mut bound: f64 = self.rows.iter().zip(&coupling.rows).map(|(it, row)| it.offset(row.least, row.most)).sum();
        let mut totals = vec![0.0; coupling.rows.len()];
        for satellite in 0..self.duals.len() {
            self.charge_rows(coupling, satellite);
            let (craft, dual) = (&self.priced[satellite], &mut self.duals[satellite]);
            bound += dual.evaluate(craft, DUAL_LAYERS, clock)?;
            if bound == f64::NEG_INFINITY {
                return Ok(bound);
            }
            for (term, usage) in coupling.terms[satellite].iter().zip(&mut self.usage[satellite]) {
                let amount = term.amount(craft, &dual.runs, &dual.activity_runs);
                totals[term.row] += amount;
                *usage += t("us", 0.05) * (amount - *usage);
            }
            dual.descend(craft, pace, clock)?;
            clock.spend(30 * coupling.terms[satellite].len())?;
        }
        let units = self.duals[0].units;
        for ((multiplier, row), total) in self.rows.iter_mut().zip(&coupling.rows).zip(totals) {
            let scale = match row.subject {
                Subject::Target(_) => t("gp", 0.1) * units.profit,
                Subject::TotalStarts { .. } => t("tsp", 1.0) * units.value,
                _ => t("rp", 0.2) * units.value,
            };
            multiplier.follow_within(total.round(), row.least, row.most, pace * scale);
        }
        Ok(if bound < self.least_value { f64::NEG_INFINITY } else { bound })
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
