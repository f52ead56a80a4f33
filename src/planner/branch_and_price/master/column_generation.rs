//! One round of column generation (thesis section 5.1.2), in which rows are generated too.

use super::restricted::Master;
use super::rows::BrokenRow;
use super::{covers, separate};
use crate::planner::branch_and_price::tuning::{MAX_LAZY_ROWS, ROWS_PER_ROUND};
use crate::planner::lp::simplex::{PRIMAL_TOLERANCE, Solved};
use crate::support::clock::{Clock, Stopped};
use crate::support::sort::Order;

/// A scaled objective this near the bound has met it.
const MET: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Round {
    /// Columns or rows were added.
    Grew,
    /// The mix is optimal for this node.
    Settled,
    /// Proven: no plan obeys this node's rules.
    Infeasible,
    /// Round-off left no answer. The bound still holds.
    Failed,
}

impl Master {
    /// Stops short, as `Grew`, once the bound is at most `cutoff`.
    pub fn round(&mut self, cutoff: f64, clock: &mut Clock) -> Result<Round, Stopped> {
        // Master: find the best mix of the known profiles under the known rows.
        self.rounds += 1;
        self.tidy();
        let solved = self.simplex.solve(clock)?;
        self.feasible = solved == Solved::Optimal;
        match solved {
            Solved::Failed => return Ok(Round::Failed),
            Solved::Infeasible => return self.price_ray(clock),
            Solved::Optimal => self.read_mix(),
        }

        // Separate: find the rows that this mix breaks.
        let broken = self.separate(clock)?;

        // Price: find profiles that would improve the mix. A mix that is too good to be true needs rows first.
        let mut columns_added = 0;
        if broken.is_empty() || self.objective() < self.bound - MET / self.cost_scale {
            let Some(priced) = self.price_stabilised(cutoff, clock)? else { return Ok(Round::Infeasible) };
            columns_added = priced.columns_added;
        }
        if self.bound <= cutoff {
            return Ok(Round::Grew);
        }

        // The rows go in last, as pricing needs the duals of the master that was solved.
        let rows_added = self.add_worst_rows(broken, clock)?;
        Ok(if columns_added + rows_added > 0 { Round::Grew } else { Round::Settled })
    }

    /// The model's own rows come first. Cuts, which only tighten the relaxation, wait until those all hold.
    fn separate(&mut self, clock: &mut Clock) -> Result<Vec<BrokenRow>, Stopped> {
        let mut broken = separate::broken_rows(&self.model, &self.layout, &self.mix);
        if broken.is_empty() && (self.cut_rounds > 0 || self.mix.is_whole()) {
            self.cut_rounds = self.cut_rounds.saturating_sub(1);
            broken = covers::broken_rows(&self.model, &self.layout, &self.mix, &self.prices);
            separate::redundancy_cuts(&self.model, &self.layout, &self.mix, &mut broken);
            clock.spend(10 * self.model.steps * self.rules.len())?;
        }
        broken.retain(|broken| !self.keys.contains(&broken.row.key));
        clock.spend(self.model.steps * (self.rules.len() / 2 + 10 * self.model.systems.len()))?;
        Ok(broken)
    }

    /// Returns how many it added.
    fn add_worst_rows(&mut self, mut broken: Vec<BrokenRow>, clock: &mut Clock) -> Result<usize, Stopped> {
        broken.order_by(|a, b| b.excess.total_cmp(&a.excess));
        let room = (self.rules.len() + MAX_LAZY_ROWS).saturating_sub(self.rows.len());
        broken.truncate(room.min(ROWS_PER_ROUND + 2 * self.model.systems.len()));
        let count = broken.len();
        for broken in broken {
            self.add_row(broken.row);
            clock.spend(10 * self.columns.len())?;
        }
        Ok(count)
    }

    /// The known profiles cannot meet the rows: find some that help, or prove that none do (Farkas pricing).
    fn price_ray(&mut self, clock: &mut Clock) -> Result<Round, Stopped> {
        let ray: Vec<f64> = self.duals().map(|(_, dual)| dual).collect();
        let size = self.simplex.duals().iter().fold(0.0, |size: f64, dual| size.max(dual.abs())) / self.cost_scale;
        let kept = self.prices.clone();
        let priced = self.price(&ray, 0.0, clock);
        self.prices = kept;
        Ok(match priced? {
            None => Round::Infeasible,
            Some(priced) if priced.bound < -PRIMAL_TOLERANCE * size / 100.0 => Round::Infeasible,
            Some(priced) if priced.columns_added > 0 => Round::Grew,
            Some(_) => Round::Failed,
        })
    }
}
