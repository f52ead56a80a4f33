//! The best plan so far, and what a bound must show to matter.

use super::problem::schedule::Problem;

/// Objectives closer than this share of their size are equal. It covers the round-off of a linear program.
const SAME: f64 = 1e-9;
/// But a difference of this share of the smallest priority always counts, however large the others are.
const NOTICED: f64 = 1e-4;

/// How finely a problem's objectives differ.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    /// The largest number of which every objective is a whole multiple, or 0 if there is none of six decimals.
    pub granularity: f64,
    /// The smallest value that anything earns.
    least: f64,
}

impl Resolution {
    /// Makes no use of objectives being multiples of one number.
    pub const UNROUNDED: Self = Self { granularity: 0.0, least: f64::INFINITY };

    pub fn of(problem: &Problem) -> Self {
        let mut values: Vec<f64> = problem.ground.targets.iter().map(|target| target.profit).collect();
        let mut is_continuous = problem.ground.value_per_bit > 0.0;
        for satellite in &problem.satellites {
            let wear = satellite.battery.and_then(|battery| battery.wear_penalty).unwrap_or(0.0);
            is_continuous |= wear > 0.0 && problem.trade_off.is_none();
            for (index, task) in satellite.tasks.iter().enumerate() {
                if problem.trade_off.is_none_or(|trade| trade.maximise == problem.part_of(index)) {
                    values.extend(
                        task.modes.iter().flat_map(|mode| mode.priority.chunk_by(|a, b| a == b)).map(|same| same[0]),
                    );
                }
            }
        }
        if problem.trade_off.is_none() && problem.shared.iter().any(|sharing| sharing.redundant) {
            values.push(problem.redundancy_weight);
        }
        let least = values.iter().map(|value| value.abs()).filter(|&size| size > 0.0).fold(f64::INFINITY, f64::min);
        Self { granularity: if is_continuous { 0.0 } else { common_divisor(&values) }, least }
    }
}

fn common_divisor(values: &[f64]) -> f64 {
    let mut divisor = 0;
    for value in values {
        let millionths = (value * 1e6).abs();
        if (millionths - millionths.round()).abs() > millionths * 1e-14 {
            return 0.0;
        }
        // Euclid's algorithm.
        let mut rest = millionths.round() as u64;
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
    }
    divisor as f64 / 1e6
}

#[derive(Clone, Debug)]
pub struct Incumbent<Plan> {
    pub plan: Option<Plan>,
    /// Minus infinity without a plan.
    pub objective: f64,
    pub resolution: Resolution,
}

impl<Plan> Incumbent<Plan> {
    pub fn new(resolution: Resolution) -> Self {
        Self { plan: None, objective: f64::NEG_INFINITY, resolution }
    }

    /// The same standing, for a plan in another form.
    pub fn with_plan<Other>(&self, plan: Option<Other>) -> Incumbent<Other> {
        Incumbent { plan, objective: self.objective, resolution: self.resolution }
    }

    fn slack(&self, value: f64) -> f64 {
        let same = SAME * value.abs();
        1e-7 + same.min(NOTICED * self.resolution.least).max(same / 1000.0)
    }

    /// Keeps a valid plan if it is better.
    pub fn accept(&mut self, objective: f64, plan: impl FnOnce() -> Plan) {
        if objective > self.objective + self.slack(objective) / 100.0 {
            self.objective = objective;
            self.plan = Some(plan());
        }
    }

    /// Whether a plan of this objective is as good as `bound` allows, but for the round-off of a linear program.
    pub fn meets(&self, objective: f64, bound: f64) -> bool {
        bound <= objective + 10.0 * self.slack(objective)
    }

    /// The highest objective that a plan under `bound` can really have.
    pub fn attainable(&self, bound: f64) -> f64 {
        let granularity = self.resolution.granularity;
        if granularity == 0.0 || !bound.is_finite() {
            return bound;
        }
        ((bound + self.slack(bound)) / granularity).floor() * granularity
    }

    /// A bound of at most this leaves no room for a better plan.
    pub fn cutoff(&self) -> f64 {
        let objective = self.objective;
        if !objective.is_finite() {
            return objective;
        }
        let slack = self.slack(objective);
        objective + slack.max(self.resolution.granularity - 2.0 * slack)
    }
}
