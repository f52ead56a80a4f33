//! The best plan so far, and what a bound must show to matter.

use super::model::{Model, Profiles};
use super::problem::steps::Run;

/// Objectives closer than this share of their size are equal. It covers the round-off of pricing.
const SAME: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Incumbent {
    pub profiles: Option<Profiles>,
    /// Minus infinity without a plan.
    pub objective: f64,
    granularity: f64,
}

impl Incumbent {
    pub fn new(model: &Model) -> Self {
        Self { profiles: None, objective: f64::NEG_INFINITY, granularity: model.granularity() }
    }

    /// Makes no use of objectives being multiples of one number.
    pub fn unrounded(self) -> Self {
        Self { granularity: 0.0, ..self }
    }

    fn slack(value: f64) -> f64 {
        1e-7 + SAME * value.abs()
    }

    /// Keeps the profiles if they are feasible and better. Returns their objective if they are feasible.
    pub fn offer(&mut self, model: &Model, profiles: &[Vec<Run>]) -> Option<f64> {
        let objective = model.evaluate(profiles)?;
        if objective > self.objective + Self::slack(objective) / 100.0 {
            (self.objective, self.profiles) = (objective, Some(profiles.to_vec()));
        }
        Some(objective)
    }

    /// Whether a plan of this objective is as good as `bound` allows, but for the round-off of a linear program.
    pub fn meets(&self, objective: f64, bound: f64) -> bool {
        bound <= objective + 10.0 * Self::slack(objective)
    }

    /// The highest objective that a plan under `bound` can really have.
    pub fn attainable(&self, bound: f64) -> f64 {
        if self.granularity == 0.0 || !bound.is_finite() {
            return bound;
        }
        ((bound + Self::slack(bound)) / self.granularity).floor() * self.granularity
    }

    /// A bound of at most this leaves no room for a better plan.
    pub fn cutoff(&self) -> f64 {
        let objective = self.objective;
        if !objective.is_finite() {
            return objective;
        }
        let slack = Self::slack(objective);
        objective + slack.max(self.granularity - 2.0 * slack)
    }
}
