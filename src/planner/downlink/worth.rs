//! What a plan is worth: the data received times the priorities, or its geometric mean weighted by them.

use crate::planner::problem::downlink::Problem;

/// By satellite: all its data, or all its time in sight if that is less.
pub fn most_bits(problem: &Problem) -> Vec<f64> {
    let mut in_sight_bits = vec![0.0; problem.satellites.len()];
    problem.windows.iter().for_each(|it| in_sight_bits[it.satellite] += it.received_bps * (it.to_s - it.from_s));
    let data = problem.satellites.iter().map(|satellite| &satellite.data_bits);
    let collected_bits = data.map(|data| data.initial + data.step_s * data.gain_per_s.iter().sum::<f64>());
    collected_bits.zip(in_sight_bits).map(|(collected, in_sight)| collected.min(in_sight)).collect()
}

pub fn weighted_bits(problem: &Problem, received_bits: &[f64]) -> f64 {
    problem.satellites.iter().zip(received_bits).fold(0.0, |sum, (satellite, bits)| sum + satellite.priority * bits)
}

/// A satellite that cannot send at all is left out of the mean, and each is credited one bit, so that one which
/// sends nothing does not make all plans equal.
pub struct FairShare {
    /// By satellite. They sum to 1.
    pub shares: Vec<f64>,
}

impl FairShare {
    pub fn new(problem: &Problem) -> Self {
        let counted = problem.satellites.iter().zip(most_bits(problem));
        let priorities: Vec<f64> =
            counted.map(|(it, most_bits)| if most_bits > 0.0 { it.priority } else { 0.0 }).collect();
        let total = priorities.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        Self { shares: priorities.iter().map(|priority| priority / total).collect() }
    }

    /// One satellite's part of the mean's logarithm.
    pub fn term(&self, satellite: usize, bits: f64) -> f64 {
        self.shares[satellite] * bits.max(0.0).ln_1p()
    }

    pub fn mean_bits(&self, received_bits: &[f64]) -> f64 {
        received_bits.iter().enumerate().map(|(satellite, &bits)| self.term(satellite, bits)).sum::<f64>().exp_m1()
    }

    /// What one more bit from a satellite adds to the logarithm.
    pub fn slope(&self, satellite: usize, bits: f64) -> f64 {
        self.shares[satellite] / (1.0 + bits.max(0.0))
    }

    /// A geometric mean is at most the arithmetic one. `most` bounds the sum of the bits times the slopes at a plan.
    pub fn bound_bits(&self, received_bits: &[f64], most: f64) -> f64 {
        let credited: f64 =
            received_bits.iter().enumerate().map(|(satellite, &bits)| self.slope(satellite, bits)).sum();
        (1.0 + self.mean_bits(received_bits)) * (most + credited) - 1.0
    }
}
