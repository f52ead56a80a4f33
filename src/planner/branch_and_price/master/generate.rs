//! One round of column generation: solve, find broken rows, price every block.

use super::{Column, Master, covers, separate};
use crate::planner::lp::simplex::{PRIMAL_TOLERANCE, Solved};
use crate::planner::pricing::Pricer;
use crate::planner::problem::steps::Run;
use crate::support::clock::{Clock, Stopped};

/// A scaled reduced cost below this is round-off.
const WORTH_ADDING: f64 = 1e-9;
/// Beyond this the dense inverse is too slow. The bound stays valid without the rest, and branching stays exact.
const MAX_LAZY_ROWS: usize = 900;
/// With more binding rows than this the duals swing, and pricing near the best ones so far converges sooner.
const CALM_ROWS: usize = 6;
const SMOOTHING: f64 = 0.8;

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

/// What pricing every block gave.
struct Priced {
    bound: f64,
    columns_added: usize,
}

impl Master {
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

    /// Stops short, as `Grew`, once the bound is at most `cutoff`.
    pub fn round(&mut self, cutoff: f64, clock: &mut Clock) -> Result<Round, Stopped> {
        self.rounds += 1;
        self.tidy();
        let solved = self.simplex.solve(clock)?;
        self.feasible = solved == Solved::Optimal;
        match solved {
            Solved::Failed => return Ok(Round::Failed),
            Solved::Infeasible => return self.price_ray(clock),
            Solved::Optimal => self.read_mix(),
        }
        let duals: Vec<f64> = self.duals().map(|(_, dual)| dual).collect();
        let mut broken = separate::broken_rows(&self.model, &self.layout, &self.mix);
        if broken.is_empty() && (self.cut_rounds > 0 || self.mix.is_whole()) {
            self.cut_rounds = self.cut_rounds.saturating_sub(1);
            broken = covers::broken_rows(&self.model, &self.layout, &self.mix, &self.prices);
            separate::redundancy_groups(&self.model, &self.layout, &self.mix, &mut broken);
            clock.spend(10 * self.model.steps * self.rules.len())?;
        }
        broken.retain(|(_, row)| !self.keys.contains(&row.key));
        clock.spend(self.model.steps * (self.rules.len() / 2 + 10 * self.model.systems.len()))?;

        let swinging = self.bound.is_finite()
            && duals.iter().filter(|&&dual| dual > 0.0).count() > CALM_ROWS * self.model.systems.len();
        let mut grew = false;
        if broken.is_empty() || self.objective() < self.bound - 1e-9 / self.cost_scale {
            for smoothing in [SMOOTHING, 0.0].into_iter().skip(usize::from(!swinging)) {
                let held = self.rows.iter().skip(self.rules.len());
                let trial: Vec<f64> =
                    held.zip(&duals).map(|(held, dual)| dual + smoothing * (held.centre - dual)).collect();
                let Some(priced) = self.price(&trial, 1.0, clock)? else { return Ok(Round::Infeasible) };
                if priced.bound < self.bound {
                    self.bound = priced.bound;
                    self.rows.iter_mut().skip(self.rules.len()).zip(trial).for_each(|(held, dual)| held.centre = dual);
                }
                grew = priced.columns_added > 0;
                if grew || self.bound <= cutoff {
                    break;
                }
            }
        }
        if self.bound <= cutoff {
            return Ok(Round::Grew);
        }
        broken.sort_by(|a, b| b.0.total_cmp(&a.0));
        let room = (self.rules.len() + MAX_LAZY_ROWS).saturating_sub(self.rows.len());
        for (_, row) in broken.into_iter().take(room.min(30 + 2 * self.model.systems.len())) {
            self.add_row(row);
            clock.spend(10 * self.columns.len())?;
            grew = true;
        }
        Ok(if grew { Round::Grew } else { Round::Settled })
    }

    /// The known profiles cannot meet the rows: find some that help, or prove that none do.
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

    /// Prices every block at `duals`, and adds the profiles that improve on the simplex's own duals.
    fn price(&mut self, duals: &[f64], objective_weight: f64, clock: &mut Clock) -> Result<Option<Priced>, Stopped> {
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

    fn read_mix(&mut self) {
        self.mix.blocks.iter_mut().for_each(Vec::clear);
        self.mix.extras.fill(0.0);
        for (index, value) in self.simplex.solution() {
            match &mut self.columns[index] {
                Column::Profile { block, runs, last_used } => {
                    *last_used = self.rounds;
                    if value > 10.0 * PRIMAL_TOLERANCE && self.simplex.is_enabled(index) {
                        self.mix.blocks[*block].push((value, runs.clone()));
                    }
                }
                Column::Continuous => self.mix.extras.get_mut(index).into_iter().for_each(|extra| *extra = value),
            }
        }
        for (position, held) in self.rows.iter_mut().enumerate() {
            if !self.simplex.is_basic(self.simplex.slack_of(position)) {
                held.last_used = self.rounds;
            }
        }
    }
}
