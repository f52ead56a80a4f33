//! Stretches of steps, and ranges of counts.

use serde::{Deserialize, Serialize};

/// Covers steps `start` to `end − 1`. In JSON it is `[start, end]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "(usize, usize)", into = "(usize, usize)")]
pub struct Run {
    /// The first step.
    pub start: usize,
    /// The step after the last.
    pub end: usize,
}

impl Run {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub(crate) fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }

    pub(crate) fn steps(self) -> std::ops::Range<usize> {
        self.start..self.end.max(self.start)
    }

    /// In order, with those that touch made one.
    pub(crate) fn joined(runs: &[Self]) -> Vec<Self> {
        let spans =
            crate::physics::orbit::scan::merged(runs.iter().map(|run| (run.start as f64, run.end as f64)).collect());
        spans.into_iter().map(|(start, end)| Self::new(start as usize, end as usize)).collect()
    }

    /// What this window leaves closed, when it repeats every `length` steps.
    pub(crate) fn outside(self, steps: usize, length: usize) -> impl Iterator<Item = Self> {
        let closed = [(0, self.start.min(length)), (self.end.min(length), length)];
        (0..steps).step_by(length).flat_map(move |first| closed.map(|(from, to)| Self::new(first + from, first + to)))
    }

    /// With this many more steps on each side.
    pub(crate) fn widened(self, steps: usize) -> Self {
        Self::new(self.start.saturating_sub(steps), self.end + steps)
    }

    /// The steps in both; possibly none.
    pub(crate) fn within(self, other: Self) -> Self {
        let start = self.start.max(other.start);
        Self::new(start, self.end.min(other.end).max(start))
    }
}

impl From<(usize, usize)> for Run {
    fn from((start, end): (usize, usize)) -> Self {
        Self { start, end }
    }
}

impl From<Run> for (usize, usize) {
    fn from(run: Run) -> Self {
        (run.start, run.end)
    }
}

/// An inclusive range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub min: usize,
    pub max: usize,
}

impl Span {
    /// Beyond any horizon or count, yet safe to add to.
    pub const NO_LIMIT: usize = 1 << 29;
    pub const ANY: Self = Self { min: 0, max: Self::NO_LIMIT };

    pub fn new(min: usize, max: usize) -> Self {
        Self { min, max }
    }

    pub fn holds(self, value: usize) -> bool {
        self.min <= value && value <= self.max
    }

    pub fn meet(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }
}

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
