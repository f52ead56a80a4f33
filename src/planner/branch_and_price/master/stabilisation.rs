//! Wentges's smoothing of the duals. The master's own duals swing from round to round; pricing nearer the best ones
//! so far gives better columns.

use super::pricing::Priced;
use super::restricted::Master;
use crate::planner::branch_and_price::tuning::{CALM_ROWS, SMOOTHING};
use crate::support::clock::{Clock, Stopped};

impl Master {
    /// Prices at smoothed duals where they swing, and at the master's own if that adds no column.
    pub(super) fn price_stabilised(&mut self, cutoff: f64, clock: &mut Clock) -> Result<Option<Priced>, Stopped> {
        let duals: Vec<f64> = self.duals().map(|(_, dual)| dual).collect();
        let binding_rows = duals.iter().filter(|&&dual| dual > 0.0).count();
        if self.bound.is_finite() && binding_rows > CALM_ROWS * self.model.systems.len() {
            let priced = self.price_towards_centre(&duals, SMOOTHING, clock)?;
            if priced.as_ref().is_none_or(|priced| priced.columns_added > 0 || self.bound <= cutoff) {
                return Ok(priced);
            }
        }
        self.price_towards_centre(&duals, 0.0, clock)
    }

    /// Prices at α · centre + (1 − α) · duals. If that gives the best bound yet, it becomes the centre.
    fn price_towards_centre(
        &mut self,
        duals: &[f64],
        alpha: f64,
        clock: &mut Clock,
    ) -> Result<Option<Priced>, Stopped> {
        let first_row = self.rules.len();
        let mut trial = Vec::with_capacity(duals.len());
        for (held, dual) in self.rows[first_row..].iter().zip(duals) {
            trial.push(dual + alpha * (held.centre - dual));
        }
        let Some(priced) = self.price(&trial, 1.0, clock)? else { return Ok(None) };
        if priced.bound < self.bound {
            self.bound = priced.bound;
            for (held, dual) in self.rows[first_row..].iter_mut().zip(trial) {
                held.centre = dual;
            }
        }
        Ok(Some(priced))
    }
}
