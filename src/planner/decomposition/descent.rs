//! The subgradient steps of one round. Each is at a slower pace than the last, and the last few are averaged.

use super::tuning::{AVERAGED_PART, FIRST_PACE, LAST_PACE_TIMES_ITERATIONS, LATER_PACE, MAX_ITERATIONS};

#[derive(Clone, Copy, Debug)]
pub struct Descent {
    pub left: usize,
    pub pace: f64,
    slowing: f64,
    averaged: usize,
}

impl Descent {
    /// `iterations` is a power of two. The more there are, the slower the pace at which they end.
    fn new(iterations: usize, first_pace: f64) -> Self {
        let last_pace = (LAST_PACE_TIMES_ITERATIONS / iterations as f64).min(first_pace / 2.0);
        // By square roots, as `powf` differs between platforms.
        let slowing = (0..iterations.ilog2()).fold(last_pace / first_pace, |ratio, _| ratio.sqrt());
        Self { left: iterations, pace: first_pace, slowing, averaged: iterations / AVERAGED_PART }
    }

    pub fn of_round(round: u32, first_iterations: usize) -> Self {
        let iterations = (first_iterations << round.min(20)).min(MAX_ITERATIONS);
        Self::new(iterations, if round == 0 { FIRST_PACE } else { LATER_PACE })
    }

    /// For a satellite whose prices need only follow a change around it.
    pub fn of_replanning(round: u32, first_iterations: usize) -> Self {
        Self::new((first_iterations << round.min(20)).min(MAX_ITERATIONS) / 2, LATER_PACE)
    }

    pub fn is_averaged(&self) -> bool {
        self.left <= self.averaged
    }

    pub fn advance(&mut self) {
        self.left -= 1;
        self.pace *= self.slowing;
    }
}
