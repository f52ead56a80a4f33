//! One task by itself: which profiles (lists of runs) its rules allow, and the best of them at given prices.

mod blend;
mod pricing;
mod rules;
mod sliding;

pub use blend::blend;
pub use pricing::Pricer;
pub use rules::{Finish, Mask, Rules};

use super::problem::Run;

#[cfg(test)]
mod tests;

/// The maximal stretches of items that pass `test`.
pub fn runs_where<T>(items: &[T], test: impl Fn(&T) -> bool) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (step, _) in items.iter().enumerate().filter(|(_, item)| test(item)) {
        match runs.last_mut() {
            Some(run) if run.end == step => run.end += 1,
            _ => runs.push(Run::new(step, step + 1)),
        }
    }
    runs
}
