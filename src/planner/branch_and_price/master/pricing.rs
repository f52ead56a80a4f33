//! The pricing problems (thesis section 5.1.2, equation 39): each block's best profile at the master's prices.
//!
//! A profile's reduced cost is its value, less the duals times its coefficients, less its block's own dual. If
//! that is positive, the profile becomes a column.

use super::restricted::Master;
use crate::planner::pricing::Pricer;
use crate::planner::problem::steps::Run;
use crate::support::clock::{Clock, Stopped};

/// A scaled reduced cost below this is round-off.
const WORTH_ADDING: f64 = 1e-9;

/// What pricing every block gave.
pub struct Priced {
    /// The Lagrangian bound at these duals.
    pub bound: f64,
    pub columns_added: usize,
}

impl Master {
    /// Prices every block at `duals`, and adds the profiles that improve on the simplex's own duals.
    /// `None` if some block has no profile at all.
    pub(super) fn price(
        &mut self,
        duals: &[f64],
        objective_weight: f64,
        clock: &mut Clock,
    ) -> Result<Option<Priced>, Stopped> {
        let rows = self.rows.iter().skip(self.rules.len()).map(|held| &held.row);
        self.prices.set(&self.model, &self.layout, objective_weight, rows.zip(duals.iter().copied()));
        let exact = self.duals().map(|(_, dual)| dual).eq(duals.iter().copied());
        let (mut value, mut start_value, mut runs) = (Vec::new(), Vec::new(), Vec::new());
        let mut priced = Priced { bound: self.prices.offset, columns_added: 0 };
        for block in 0..self.rules.len() {
            self.prices.block_values(&self.model, &self.layout, block, &mut value, &mut start_value);
            let Some(best) = self.pricer.best(&self.rules[block], &value, &start_value, &mut runs) else {
                return Ok(None);
            };
            priced.bound += best;
            clock.spend(self.pricer.take_work())?;
            if exact && best * self.cost_scale - self.simplex.duals()[block] <= WORTH_ADDING {
                continue;
            }
            let (cost, entries) = self.column_of(block, &runs);
            clock.spend(15 * (self.rows.len() - self.rules.len()))?;
            let paid: f64 = entries.iter().map(|&(row, entry)| entry * self.simplex.duals()[row as usize]).sum();
            if objective_weight * cost - paid > WORTH_ADDING {
                self.push_column(block, runs[..].into(), (cost, entries));
                priced.columns_added += 1;
            }
        }
        Ok(Some(priced))
    }

    /// Prices these blocks at the last prices, so that each has a profile. Returns the prices' offset plus their
    /// best values, or `None` if one can have no profile.
    pub fn seed(&mut self, blocks: impl IntoIterator<Item = usize>, clock: &mut Clock) -> Result<Option<f64>, Stopped> {
        let (mut value, mut start_value, mut runs) = (Vec::new(), Vec::new(), Vec::new());
        let mut total = self.prices.offset;
        for block in blocks {
            self.prices.block_values(&self.model, &self.layout, block, &mut value, &mut start_value);
            let Some(best) = self.pricer.best(&self.rules[block], &value, &start_value, &mut runs) else {
                return Ok(None);
            };
            total += best;
            self.offer([(block, runs[..].into())]);
            clock.spend(self.pricer.take_work())?;
        }
        Ok(Some(total))
    }

    /// Each block's best profile at the last prices. It leaves the master as it was.
    pub fn proposals(&self) -> Vec<Vec<Run>> {
        let (mut pricer, mut value, mut start_value) = (Pricer::default(), Vec::new(), Vec::new());
        let propose = |(block, rules)| {
            let mut runs = Vec::new();
            self.prices.block_values(&self.model, &self.layout, block, &mut value, &mut start_value);
            pricer.best(rules, &value, &start_value, &mut runs);
            runs
        };
        self.rules.iter().enumerate().map(propose).collect()
    }
}
