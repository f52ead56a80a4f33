//! Near-optimal solutions and prices of large programs, by the primal-dual hybrid gradient method with diagonal
//! steps, reflected Halpern averaging and restarts. Nothing here is trusted: prices only ever enter a Lagrangian bound.

use super::Lp;
use super::smooth::Smoother;

/// Each stretch between restarts is this much longer than the last.
const GROWTH: f64 = 1.25;
const FIRST_STRETCH: f64 = 40.0;
const LONGEST_STRETCH: f64 = 500.0;

/// From 0 to `upper`. On wasm `f64::max` is a call, and this is two selects.
fn within(value: f64, upper: f64) -> f64 {
    let value = if value > 0.0 { value } else { 0.0 };
    if value < upper { value } else { upper }
}

#[derive(Clone)]
pub struct Point {
    pub x: Vec<f64>,
    /// One price for each row, never negative.
    pub y: Vec<f64>,
}

pub struct Estimate<'a> {
    lp: &'a Lp,
    pub point: Point,
    /// One over each column's and each row's sum of sizes.
    steps: Point,
    /// The primal step is this many times longer, and the dual as many times shorter.
    balance: f64,
    stretch: f64,
}

impl<'a> Estimate<'a> {
    /// `balance` is about the size of a variable over the size of a price.
    pub fn new(lp: &'a Lp, balance: f64) -> Self {
        let mut row_sums = vec![0.0; lp.limit.len()];
        lp.entries.iter().for_each(|&(row, factor)| row_sums[row as usize] += factor.abs());
        let inverse = |sum: f64| 0.99 / sum.max(1e-2);
        let steps = Point {
            x: lp.columns().map(|column| inverse(column.iter().map(|entry| entry.1.abs()).sum())).collect(),
            y: row_sums.into_iter().map(inverse).collect(),
        };
        let point = Point { x: vec![0.0; steps.x.len()], y: vec![0.0; steps.y.len()] };
        Self { lp, point, steps, balance, stretch: FIRST_STRETCH }
    }

    /// The distance between the objective and the bound that the prices give, plus the price of what is overdrawn,
    /// as a share of that bound.
    pub fn error(&self) -> f64 {
        let (Point { x, y }, mut excess) = (&self.point, self.lp.limit.iter().map(|limit| -limit).collect::<Vec<_>>());
        let (mut objective, mut bound) = (0.0, self.lp.limit.iter().zip(y).map(|(a, b)| a * b).sum::<f64>());
        for (j, column) in self.lp.columns().enumerate() {
            column.iter().for_each(|&(row, factor)| excess[row as usize] += factor * x[j]);
            let cost: f64 = column.iter().map(|&(row, factor)| factor * y[row as usize]).sum();
            objective += self.lp.value[j] * x[j];
            bound += (self.lp.value[j] - cost).max(0.0) * self.lp.upper[j];
        }
        let (mut overdrawn, mut level) = (0.0, 0.0);
        for (i, &carry) in self.lp.carry.iter().enumerate() {
            overdrawn += f64::max(excess[i] - level, 0.0) * y[i];
            bound += y.get(i + 1).map_or(0.0, |next| carry * (next - y[i]).max(0.0));
            level = (level - excess[i]).clamp(0.0, carry);
        }
        ((bound - objective).abs() + overdrawn) / bound.max(1e-9)
    }

    /// Runs up to the next restart, and returns the number of iterations.
    pub fn improve(&mut self) -> usize {
        let (lp, anchor, iterations) = (self.lp, self.point.clone(), self.stretch as usize);
        let (mut z, mut activity) = (anchor.clone(), vec![0.0; lp.limit.len()]);
        let mut smoother = Smoother::default();
        let (primal, dual) = (self.balance, 1.0 / self.balance);
        for iteration in 0..iterations {
            // z ← (1 − w)(2T(z) − z) + w z₀, where T is one step of the method
            let pull = 1.0 / (iteration + 2) as f64;
            for (j, column) in lp.columns().enumerate() {
                let cost: f64 = column.iter().map(|&(row, factor)| factor * z.y[row as usize]).sum();
                let next = within(z.x[j] + primal * self.steps.x[j] * (lp.value[j] - cost), lp.upper[j]);
                let reflected = 2.0 * next - z.x[j];
                column.iter().for_each(|&(row, factor)| activity[row as usize] += factor * reflected);
                (self.point.x[j], z.x[j]) = (next, reflected + pull * (anchor.x[j] - reflected));
            }
            for (i, activity) in activity.iter_mut().enumerate() {
                self.point.y[i] = z.y[i] + dual * self.steps.y[i] * (std::mem::take(activity) - lp.limit[i]);
            }
            smoother.smooth(&mut self.point.y, |i| primal / self.steps.y[i], &lp.carry);
            for i in 0..activity.len() {
                let next = within(self.point.y[i], f64::INFINITY);
                let reflected = 2.0 * next - z.y[i];
                (self.point.y[i], z.y[i]) = (next, reflected + pull * (anchor.y[i] - reflected));
            }
        }
        let moved = |now: &[f64], then: &[f64], steps: &[f64]| {
            now.iter().zip(then).zip(steps).map(|((a, b), step)| (a - b) * (a - b) / step).sum::<f64>().sqrt()
        };
        let ratio = moved(&self.point.x, &anchor.x, &self.steps.x) / moved(&self.point.y, &anchor.y, &self.steps.y);
        if ratio.is_normal() {
            self.balance = (self.balance * ratio.clamp(self.balance / 10.0, self.balance * 10.0)).sqrt();
        }
        self.stretch = (self.stretch * GROWTH).min(LONGEST_STRETCH);
        iterations
    }
}
