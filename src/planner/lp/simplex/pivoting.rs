//! The dual and primal iterations, both with Harris's two-pass ratio test.

use super::{DUAL_TOLERANCE, NONBASIC, PRIMAL_TOLERANCE, Simplex, Solved};
use crate::support::clock::{Clock, Stopped};

/// Smaller pivots lose too many digits.
const PIVOT_TOLERANCE: f64 = 1e-8;
/// Entries of the inverse below this are round-off, and skipping them keeps it sparse.
const ZERO: f64 = 1e-13;
/// A larger residual means that the inverse has drifted.
const DRIFT: f64 = 1e-9;
/// Less than this, where no pivot can mend it, is round-off in a row that just holds.
const CLEARLY_INFEASIBLE: f64 = 5e-8;
/// Ties are everywhere, so costs and values are shaken by about this much to keep pivots moving.
const SHAKE: f64 = 1e-7;

fn dot(entries: &[(u32, f64)], by_row: &[f64]) -> f64 {
    entries.iter().map(|&(row, entry)| entry * by_row[row as usize]).sum()
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

impl Simplex {
    pub fn solve(&mut self, clock: &mut Clock) -> Result<Solved, Stopped> {
        self.excused = 2.0 * PRIMAL_TOLERANCE;
        for attempt in 0..12 {
            match attempt {
                4 => self.refactor(clock)?,
                8 => self.reset_to_slacks(),
                _ => {}
            }
            if self.refresh(clock)? > DRIFT {
                self.refactor(clock)?;
                self.refresh(clock)?;
            }
            if self.leaving_by_infeasibility().is_some() {
                match self.dual(clock)? {
                    Solved::Optimal => self.refresh(clock)?,
                    Solved::Infeasible if self.ray_holds() => return Ok(Solved::Infeasible),
                    _ => continue,
                };
            }
            if self.entering_by_gain().is_none() && self.leaving_by_infeasibility().is_none() {
                return Ok(Solved::Optimal);
            }
            self.primal(clock)?;
        }
        Ok(Solved::Failed)
    }

    fn shake(&mut self) -> f64 {
        let mut rng = fastrand::Rng::with_seed(self.jitter);
        self.jitter += 1;
        SHAKE * (1.0 + rng.f64())
    }

    /// Recomputes values, duals and reduced costs from the inverse, and returns the largest residual.
    fn refresh(&mut self, clock: &mut Clock) -> Result<f64, Stopped> {
        self.values.fill(0.0);
        self.direction.clear();
        self.direction.extend(self.basis.iter().map(|&column| self.columns[column].cost));
        let mut work = 0;
        for (row, line) in self.inverse.iter().enumerate() {
            let position = self.columns[self.slacks[row]].position;
            if position == NONBASIC {
                add_multiple(&mut self.values, self.rhs[row], line);
                self.duals[row] = line.iter().zip(&self.direction).map(|(a, b)| a * b).sum();
                work += line.len();
            } else {
                self.values[position] += self.rhs[row];
                self.duals[row] = 0.0;
            }
        }
        let mut drift: f64 = 0.0;
        self.leaving_line.clone_from(&self.rhs);
        for column in self.columns.iter_mut().filter(|column| column.enabled || column.position != NONBASIC) {
            column.reduced_cost = column.cost - dot(&column.entries, &self.duals);
            work += column.entries.len() + 3;
            if column.position != NONBASIC {
                drift = drift.max(column.reduced_cost.abs());
                for &(row, entry) in &column.entries {
                    self.leaving_line[row as usize] -= entry * self.values[column.position];
                }
            }
        }
        clock.spend(work)?;
        Ok(self.leaving_line.iter().fold(drift, |drift, residual| drift.max(residual.abs())))
    }

    fn reset_to_slacks(&mut self) {
        self.columns.iter_mut().for_each(|column| column.position = NONBASIC);
        self.basis.clone_from(&self.slacks);
        for (row, line) in self.inverse.iter_mut().enumerate() {
            line.fill(0.0);
            line[row] = 1.0;
            self.columns[self.slacks[row]].position = row;
        }
    }

    /// Rebuilds the inverse by pivoting the basic columns back in; a dependent one stays out.
    fn refactor(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        let was_basic: Vec<bool> = self.columns.iter().map(|column| column.position != NONBASIC).collect();
        let mut entering: Vec<usize> =
            self.basis.iter().copied().filter(|&column| !self.columns[column].is_slack).collect();
        entering.sort_by_key(|&column| self.columns[column].entries.len());
        self.reset_to_slacks();
        entering
            .into_iter()
            .try_for_each(|column| clock.spend(self.force_into_basis(column, |column| !was_basic[column])))
    }

    /// Pivots `column` in on its largest entry among the basic columns that may leave. Returns the work done.
    pub(super) fn force_into_basis(&mut self, column: usize, may_leave: impl Fn(usize) -> bool) -> usize {
        self.find_direction(column);
        let size = |position: &usize| self.direction[*position].abs();
        let candidates = (0..self.basis.len()).filter(|&position| may_leave(self.basis[position]));
        match candidates.max_by(|a, b| size(a).total_cmp(&size(b))) {
            Some(position) if self.columns[column].is_slack || size(&position) > PIVOT_TOLERANCE => {
                self.find_leaving_line(position);
                self.exchange(position, column)
            }
            _ => 0,
        }
    }

    fn find_direction(&mut self, column: usize) {
        self.direction.clear();
        self.direction.resize(self.basis.len(), 0.0);
        for &(row, entry) in &self.columns[column].entries {
            match self.columns[self.slacks[row as usize]].position {
                NONBASIC => add_multiple(&mut self.direction, entry, &self.inverse[row as usize]),
                position => self.direction[position] += entry,
            }
        }
    }

    fn find_leaving_line(&mut self, position: usize) {
        self.leaving_line.clear();
        self.leaving_line
            .extend(self.inverse.iter().map(|line| if line[position].abs() > ZERO { line[position] } else { 0.0 }));
    }

    /// Returns the work done.
    fn find_pivot_row(&mut self, position: usize) -> usize {
        self.find_leaving_line(position);
        let mut work = 2 * self.basis.len();
        for column in &mut self.columns {
            let movable = column.enabled && column.position == NONBASIC;
            column.pivot_entry = if movable { dot(&column.entries, &self.leaving_line) } else { 0.0 };
            work += 6 + if movable { column.entries.len() } else { 0 };
        }
        work
    }

    /// Updates the inverse and the basis from `direction` and `leaving_line`. Returns the work done.
    fn exchange(&mut self, position: usize, entering: usize) -> usize {
        let pivot = self.direction[position];
        let mut work = 0;
        for (line, &entry) in self.inverse.iter_mut().zip(&self.leaving_line) {
            if entry != 0.0 {
                add_multiple(line, -entry / pivot, &self.direction);
                work += line.len() / 3;
            }
            line[position] = entry / pivot;
        }
        let Self { columns, basis, inverse, .. } = self;
        columns[basis[position]].position = NONBASIC;
        columns[entering].position = position;
        basis[position] = entering;
        if columns[entering].is_slack {
            let line = &mut inverse[columns[entering].entries[0].0 as usize];
            line.fill(0.0);
            line[position] = 1.0;
        }
        work + self.basis.len() * (1 + self.columns[entering].entries.len() / 3)
    }

    /// A whole pivot, once the pivot row and the direction are known. Returns the work done.
    fn pivot(&mut self, position: usize, entering: usize, step: f64) -> usize {
        let pivot = self.direction[position];
        let (rate, weight) =
            (self.columns[entering].reduced_cost / pivot, self.columns[entering].weight / (pivot * pivot));
        for column in &mut self.columns {
            column.reduced_cost -= rate * column.pivot_entry;
            column.weight = column.weight.max(weight * column.pivot_entry * column.pivot_entry);
        }
        let leaving = &mut self.columns[self.basis[position]];
        (leaving.reduced_cost, leaving.weight) = (-rate, weight.max(1.0));
        add_multiple(&mut self.values, -step, &self.direction);
        self.values[position] = step;
        self.exchange(position, entering)
    }

    fn pivot_limit(&self) -> usize {
        200 + 20 * self.basis.len()
    }

    /// The most infeasible position, by dual steepest edge among the worst few.
    fn leaving_by_infeasibility(&self) -> Option<usize> {
        let mut best = (0.0, None);
        let excess = |position: usize| {
            let value = self.values[position];
            if self.columns[self.basis[position]].enabled { -value } else { value.abs() }
        };
        let worst = (0..self.basis.len()).map(excess).fold(0.0, f64::max);
        let threshold = self.excused.max(0.02 * worst);
        for position in (0..self.basis.len()).filter(|&position| excess(position) > threshold).take(40) {
            let length: f64 = self.inverse.iter().map(|line| line[position] * line[position]).sum();
            let score = excess(position).powi(2) / length;
            if score > best.0 {
                best = (score, Some(position));
            }
        }
        best.1
    }

    fn entering_by_gain(&self) -> Option<usize> {
        let mut best = (0.0, None);
        for (index, column) in self.columns.iter().enumerate() {
            let gain = column.reduced_cost;
            if gain > DUAL_TOLERANCE
                && column.enabled
                && column.position == NONBASIC
                && gain * gain > best.0 * column.weight
            {
                best = (gain * gain / column.weight, Some(index));
            }
        }
        best.1
    }

    /// Restores feasibility. Profitable columns are treated as unprofitable until the next refresh.
    fn dual(&mut self, clock: &mut Clock) -> Result<Solved, Stopped> {
        for column in 0..self.columns.len() {
            self.columns[column].reduced_cost = self.columns[column].reduced_cost.min(0.0) - self.shake();
        }
        for _ in 0..self.pivot_limit() {
            let Some(position) = self.leaving_by_infeasibility() else { return Ok(Solved::Optimal) };
            let sign = self.values[position].signum();
            let work = self.find_pivot_row(position);
            let usable =
                || self.columns.iter().enumerate().filter(|(_, column)| sign * column.pivot_entry > PIVOT_TOLERANCE);
            let limit = usable()
                .map(|(_, column)| (DUAL_TOLERANCE - column.reduced_cost.min(0.0)) / column.pivot_entry.abs())
                .fold(f64::INFINITY, f64::min);
            let entering = usable()
                .filter(|(_, column)| -column.reduced_cost <= limit * column.pivot_entry.abs())
                .max_by(|a, b| a.1.pivot_entry.abs().total_cmp(&b.1.pivot_entry.abs()));
            let Some((entering, _)) = entering else {
                if self.values[position].abs() < CLEARLY_INFEASIBLE {
                    self.excused = 2.0 * self.values[position].abs();
                    continue;
                }
                self.duals.iter_mut().zip(&self.leaving_line).for_each(|(dual, entry)| *dual = -sign * entry);
                return Ok(Solved::Infeasible);
            };
            self.find_direction(entering);
            if sign * self.direction[position] < PIVOT_TOLERANCE / 2.0 {
                break;
            }
            let step = self.values[position] / self.direction[position];
            clock.spend(2 * work + self.pivot(position, entering, step))?;
        }
        Ok(Solved::Failed)
    }

    fn ray_holds(&self) -> bool {
        self.duals.iter().zip(&self.rhs).map(|(dual, rhs)| dual * rhs).sum::<f64>() < -PRIMAL_TOLERANCE
    }

    /// Improves a feasible basis until no column gains, or until it needs a refresh.
    fn primal(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        self.columns.iter_mut().for_each(|column| column.weight = 1.0);
        let mut stalled = 0;
        for _ in 0..self.pivot_limit() {
            let Some(entering) = self.entering_by_gain() else { break };
            self.find_direction(entering);
            // A disabled basic column blocks a move either way.
            let blocking = || {
                let rate = |position: usize| {
                    let rate = self.direction[position];
                    if rate < 0.0 && !self.columns[self.basis[position]].enabled {
                        (-rate, 0.0)
                    } else {
                        (rate, self.values[position].max(0.0))
                    }
                };
                (0..self.basis.len())
                    .map(move |position| (position, rate(position)))
                    .filter(|(_, (rate, _))| *rate > PIVOT_TOLERANCE)
            };
            let limit =
                blocking().map(|(_, (rate, room))| (room + PRIMAL_TOLERANCE) / rate).fold(f64::INFINITY, f64::min);
            let leaving =
                blocking().filter(|(_, (rate, room))| *room <= limit * rate).max_by(|a, b| a.1.0.total_cmp(&b.1.0));
            let Some((position, (rate, room))) = leaving else { break };
            let work = self.find_pivot_row(position);
            clock.spend(work + 4 * self.basis.len() + self.pivot(position, entering, room / rate))?;

            stalled = if room < PRIMAL_TOLERANCE { stalled + 1 } else { 0 };
            if stalled > 20 {
                for position in 0..self.basis.len() {
                    if self.columns[self.basis[position]].enabled {
                        self.values[position] += self.shake();
                    }
                }
                stalled = 0;
            }
        }
        Ok(())
    }
}
