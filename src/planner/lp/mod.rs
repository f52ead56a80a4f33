//! Linear programs over buffers, which the downlink and imaging planners both solve: exactly where they are small,
//! and otherwise for prices.

pub mod chain;
pub mod estimate;
pub mod simplex;
mod smooth;

use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, SolveOptions};

use crate::support::clock::Clock;

/// microlp runs in slices, between which it can be stopped.
const SLICE_S: f64 = 0.1;

/// Maximise `value · x` with `A x ≤ limit` and `0 ≤ x ≤ upper`, where a row may hand on some of its slack.
#[derive(Default)]
pub struct Lp {
    limit: Vec<f64>,
    /// The most that each row may add to the next one's limit.
    carry: Vec<f64>,
    value: Vec<f64>,
    upper: Vec<f64>,
    /// Where each column's entries end.
    ends: Vec<u32>,
    entries: Vec<(u32, f64)>,
}

impl Lp {
    pub fn row(&mut self, limit: f64) -> usize {
        self.limit.push(limit);
        self.carry.push(0.0);
        self.limit.len() - 1
    }

    pub fn column(&mut self, value: f64, upper: f64, entries: impl IntoIterator<Item = (usize, f64)>) {
        self.entries.extend(entries.into_iter().filter(|entry| entry.1 != 0.0).map(|(row, it)| (row as u32, it)));
        self.ends.push(self.entries.len() as u32);
        self.value.push(value);
        self.upper.push(upper);
    }

    /// Rows and columns together.
    pub fn size(&self) -> usize {
        self.limit.len() + self.value.len() + self.carry.iter().filter(|&&carry| carry > 0.0).count()
    }

    fn columns(&self) -> impl Iterator<Item = &[(u32, f64)]> {
        self.ends
            .iter()
            .scan(0, |start, &end| Some(&self.entries[std::mem::replace(start, end) as usize..end as usize]))
    }

    /// An optimal vertex, or `None` if the time ran out or microlp gave up.
    pub fn solve(&self, clock: &Clock) -> Option<Vec<f64>> {
        let mut problem = microlp::Problem::new(OptimizationDirection::Maximize);
        let variables: Vec<microlp::Variable> =
            self.value.iter().zip(&self.upper).map(|(&value, &upper)| problem.add_var(value, (0.0, upper))).collect();
        let mut rows = vec![Vec::new(); self.limit.len()];
        for (&variable, column) in variables.iter().zip(self.columns()) {
            column.iter().for_each(|&(row, factor)| rows[row as usize].push((variable, factor)));
        }
        for (row, &carry) in self.carry.iter().enumerate().filter(|(_, carry)| **carry > 0.0) {
            let level = problem.add_var(0.0, (0.0, carry));
            rows[row].push((level, 1.0));
            rows[row + 1].push((level, -1.0));
        }
        for (terms, &limit) in rows.into_iter().zip(&self.limit).filter(|(terms, _)| !terms.is_empty()) {
            problem.add_constraint(terms, ComparisonOp::Le, limit);
        }
        let slice = || Some(Duration::from_secs_f64(clock.remaining_s().min(SLICE_S)));
        let mut options = SolveOptions::default();
        options.time_limit = slice();
        let mut outcome = problem.solve_with(options).ok()?;
        while !outcome.is_optimal() {
            (!clock.is_over()).then_some(())?;
            let mut options = outcome.last_resume_options();
            options.time_limit = slice();
            outcome = outcome.resume_with(options).ok()?;
        }
        let solution = outcome.solution()?;
        Some(variables.iter().map(|&variable| solution.var_value(variable)).collect())
    }
}
