//! A small revised simplex for the master: maximise c·x subject to Ax ≤ b or = b, and x ≥ 0.
//!
//! Unlike microlp it gives duals and infeasibility rays, and keeps its basis when rows and columns come and go.
//! Nothing is proven on its word: every bound is recomputed from the duals by pricing.

mod pivoting;
#[cfg(test)]
mod tests;

/// Rows are scaled to coefficients of about 1, and costs likewise.
pub const PRIMAL_TOLERANCE: f64 = 1e-10;
const DUAL_TOLERANCE: f64 = 1e-10;
const NONBASIC: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Solved {
    Optimal,
    /// [`Simplex::duals`] is then a ray y with y·b < 0 and y·A ≥ 0 over the enabled columns.
    Infeasible,
    /// Round-off defeated it even from a fresh basis.
    Failed,
}

#[derive(Clone, Debug)]
struct Column {
    entries: Vec<(u32, f64)>,
    cost: f64,
    reduced_cost: f64,
    /// The Devex estimate of the squared length of its edge.
    weight: f64,
    /// Its entry in the pivot row.
    pivot_entry: f64,
    /// A disabled column must be 0.
    enabled: bool,
    position: usize,
    is_slack: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Simplex {
    columns: Vec<Column>,
    rhs: Vec<f64>,
    /// The slack column of each row.
    slacks: Vec<usize>,
    /// The column at each position.
    basis: Vec<usize>,
    /// The dense basis inverse, as `[row][position]`.
    inverse: Vec<Vec<f64>>,
    values: Vec<f64>,
    duals: Vec<f64>,
    /// The entering column by position, and the leaving position's line of the inverse by row.
    direction: Vec<f64>,
    leaving_line: Vec<f64>,
    jitter: u64,
    /// Infeasibility up to this has been found to be round-off in the current solve.
    excused: f64,
}

impl Simplex {
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    pub fn objective(&self) -> f64 {
        self.basis.iter().zip(&self.values).map(|(&column, value)| self.columns[column].cost * value).sum()
    }

    /// The basic columns with their values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().copied().zip(self.values.iter().copied())
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.columns[column].position != NONBASIC
    }

    pub fn is_enabled(&self, column: usize) -> bool {
        self.columns[column].enabled
    }

    pub fn set_enabled(&mut self, column: usize, enabled: bool) {
        self.columns[column].enabled = enabled;
    }

    pub fn slack_of(&self, row: usize) -> usize {
        self.slacks[row]
    }

    pub fn add_column(&mut self, cost: f64, entries: Vec<(u32, f64)>) {
        let (reduced_cost, weight, pivot_entry) = (0.0, 1.0, 0.0);
        let (enabled, position, is_slack) = (true, NONBASIC, false);
        self.columns.push(Column { entries, cost, reduced_cost, weight, pivot_entry, enabled, position, is_slack });
    }

    /// Appends the row and, as a new last column, its slack. Disable that to make the row an equation.
    pub fn add_row(&mut self, rhs: f64, entries: &[(usize, f64)]) {
        let row = self.rhs.len();
        let mut basic = Vec::new();
        for &(column, entry) in entries {
            self.columns[column].entries.push((row as u32, entry));
            if self.is_basic(column) {
                basic.push((self.columns[column].position, entry));
            }
        }
        for line in &mut self.inverse {
            line.push(-basic.iter().map(|&(position, entry)| entry * line[position]).sum::<f64>());
        }
        self.inverse.push((0..=row).map(|position| f64::from(position == row)).collect());
        let slack = self.columns.len();
        self.add_column(0.0, vec![(row as u32, 1.0)]);
        (self.columns[slack].position, self.columns[slack].is_slack) = (row, true);
        self.slacks.push(slack);
        self.basis.push(slack);
        self.rhs.push(rhs);
        self.values.push(0.0);
        self.duals.push(0.0);
    }

    /// Drops the columns not kept. A slack takes its row with it; any other must be nonbasic. Order is preserved.
    pub fn retain(&mut self, keep: &[bool]) {
        for row in 0..self.rhs.len() {
            let slack = self.slacks[row];
            if !keep[slack] && !self.is_basic(slack) {
                self.force_into_basis(slack, |column| keep[column]);
            }
        }
        let keep_row: Vec<bool> = self.slacks.iter().map(|&slack| keep[slack]).collect();
        let keep_position: Vec<bool> = self.basis.iter().map(|&column| keep[column]).collect();
        retain_marked(&mut self.columns, keep);
        if keep_row.contains(&false) {
            retain_marked(&mut self.rhs, &keep_row);
            retain_marked(&mut self.duals, &keep_row);
            retain_marked(&mut self.slacks, &keep_row);
            retain_marked(&mut self.inverse, &keep_row);
            retain_marked(&mut self.values, &keep_position);
            retain_marked(&mut self.basis, &keep_position);
            self.inverse.iter_mut().for_each(|line| retain_marked(line, &keep_position));
            let new_row = renumbered(&keep_row);
            for column in &mut self.columns {
                column
                    .entries
                    .retain_mut(|(row, _)| keep_row[std::mem::replace(row, new_row[*row as usize] as u32) as usize]);
            }
        }
        let new_column = renumbered(keep);
        self.slacks.iter_mut().chain(&mut self.basis).for_each(|column| *column = new_column[*column]);
        for (position, &column) in self.basis.iter().enumerate() {
            self.columns[column].position = position;
        }
    }
}

/// Keeps the items marked `true`.
pub fn retain_marked<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut marks = keep.iter();
    items.retain(|_| marks.next() == Some(&true));
}

fn renumbered(keep: &[bool]) -> Vec<usize> {
    keep.iter().scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept)))).collect()
}
