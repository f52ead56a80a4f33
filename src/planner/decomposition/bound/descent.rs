//! The sizes of the subgradient steps, which only ever shrink, and the rounds at whose ends the prices are averaged.

use crate::planner::decomposition::tuning::{
    AVERAGED_PART, FIRST_ITERATIONS, FIRST_ROUND_CELLS, FIRST_STEP_SIZE, HALVING_ITERATIONS, LEAST_ITERATIONS,
    MAX_ITERATIONS,
};

#[derive(Clone, Copy, Debug)]
pub struct Descent {
    /// Those made so far, and those of the round under way.
    iteration: usize,
    round_iterations: usize,
    left_in_round: usize,
}

impl Descent {
    /// The first round of a very large problem is short, so that its first prices are not late.
    pub fn new(cells: usize) -> Self {
        let iterations =
            (FIRST_ITERATIONS * FIRST_ROUND_CELLS / cells.max(1)).clamp(LEAST_ITERATIONS, FIRST_ITERATIONS);
        Self::resumed(0, iterations)
    }

    /// For one satellite, whose iterations cannot be spread over threads.
    pub fn alone(cells: usize) -> Self {
        Self::new(3 * cells)
    }

    /// For prices that are near already, and need only follow a change: as if so many steps had been made.
    pub fn resumed(iteration: usize, round_iterations: usize) -> Self {
        Self { iteration, round_iterations, left_in_round: round_iterations }
    }

    /// As a share of each price's own scale. The sizes tend to 0 and their sum does not end, so the prices converge.
    pub fn step_size(&self) -> f64 {
        FIRST_STEP_SIZE / (1.0 + self.iteration as f64 / HALVING_ITERATIONS)
    }

    pub fn is_averaged(&self) -> bool {
        self.left_in_round * AVERAGED_PART <= self.round_iterations.max(AVERAGED_PART)
    }

    /// Returns whether that was a round's last step. Each round is as long as all before it.
    pub fn advance(&mut self) -> bool {
        (self.iteration, self.left_in_round) = (self.iteration + 1, self.left_in_round - 1);
        let is_round_over = self.left_in_round == 0;
        if is_round_over {
            *self = Self::resumed(self.iteration, self.iteration.min(MAX_ITERATIONS));
        }
        is_round_over
    }
}
