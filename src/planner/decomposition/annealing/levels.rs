//! One buffer's levels under a plan that keeps changing, and what it costs to have them under their floor.
//!
//! A shortage is made up on the spot, at that step's price, so that one does not hide another. Whole blocks of steps
//! are passed in one go where they have none.

use crate::planner::decomposition::bound::load_worth::{larger, smaller};
use crate::planner::decomposition::spacecraft::buffer::Buffer;

/// Covers the round-off of many moves and their undoing, as a share of the buffer.
const DRIFT: f64 = 1e-14;

/// A block takes a level of at least `needed` to min(level + `gained`, `ceiling`) with no shortage.
#[derive(Clone, Copy, Default)]
struct Block {
    gained: f64,
    ceiling: f64,
    needed: f64,
}

/// After a block: the level, and the cost of the block's shortages.
#[derive(Clone, Copy, Default, PartialEq)]
struct Outcome {
    level: f64,
    shortage: f64,
}

pub struct Levels<'a> {
    buffer: &'a Buffer,
    /// By step.
    pub gains: Vec<f64>,
    low: Vec<f64>,
    pub prices: Vec<f64>,
    block_steps: usize,
    blocks: Vec<Block>,
    outcomes: Vec<Outcome>,
    /// The blocks that the move under way has touched, as they were, and the outcomes from the first of those on.
    touched: Vec<(usize, Block)>,
    trial: Vec<Outcome>,
    pub work: usize,
}

impl<'a> Levels<'a> {
    pub fn new(buffer: &'a Buffer, gains: Vec<f64>) -> Self {
        // This makes the steps of one block take about as long as the blocks after it.
        let block_steps = (gains.len() / 3).isqrt().max(1);
        let count = gains.len().div_ceil(block_steps);
        let mut levels = Self {
            buffer,
            low: buffer.low.iter().zip(&buffer.high).map(|(low, high)| low + DRIFT * high.abs()).collect(),
            prices: vec![0.0; gains.len()],
            gains,
            block_steps,
            blocks: Vec::new(),
            outcomes: vec![Outcome::default(); count],
            touched: Vec::new(),
            trial: Vec::new(),
            work: 0,
        };
        levels.blocks = (0..count).map(|block| levels.summed(block)).collect();
        levels
    }

    fn steps(&self, block: usize) -> std::ops::Range<usize> {
        block * self.block_steps..((block + 1) * self.block_steps).min(self.gains.len())
    }

    fn summed(&self, block: usize) -> Block {
        let (steps, mut sum) =
            (self.steps(block), Block { gained: 0.0, ceiling: f64::INFINITY, needed: f64::NEG_INFINITY });
        let mut is_short_anyway = false;
        for ((gain, &low), &high) in
            self.gains[steps.clone()].iter().zip(&self.low[steps.clone()]).zip(&self.buffer.high[steps])
        {
            sum.gained += gain;
            sum.ceiling = smaller(sum.ceiling + gain, high);
            sum.needed = larger(sum.needed, low - sum.gained);
            is_short_anyway |= sum.ceiling < low;
        }
        if is_short_anyway { Block { needed: f64::INFINITY, ..sum } } else { sum }
    }

    #[inline]
    fn through(&self, block: usize, mut level: f64) -> Outcome {
        let (Block { gained, ceiling, needed }, mut shortage) = (self.blocks[block], 0.0);
        if level >= needed {
            return Outcome { level: smaller(level + gained, ceiling), shortage };
        }
        for step in self.steps(block) {
            level = smaller(level + self.gains[step], self.buffer.high[step]);
            shortage += self.prices[step] * larger(self.low[step] - level, 0.0);
            level = larger(level, self.low[step]);
        }
        Outcome { level, shortage }
    }

    /// After the prices have changed.
    pub fn reckon(&mut self) {
        let mut level = self.buffer.initial;
        for block in 0..self.blocks.len() {
            self.outcomes[block] = self.through(block, level);
            level = self.outcomes[block].level;
        }
    }

    pub fn is_short(&self) -> bool {
        self.outcomes.iter().any(|outcome| outcome.shortage > 0.0)
    }

    /// What the last level earns.
    pub fn worth(&self) -> f64 {
        self.buffer.final_price * self.outcomes[self.outcomes.len() - 1].level
    }

    /// Notes that the gains of these steps have changed.
    pub fn touch(&mut self, steps: std::ops::Range<usize>) {
        for block in steps.start / self.block_steps..=(steps.end - 1) / self.block_steps {
            if self.touched.iter().all(|&(other, _)| other != block) {
                self.touched.push((block, self.blocks[block]));
            }
        }
    }

    fn first_touched(&self) -> usize {
        self.touched.iter().map(|&(block, _)| block).min().unwrap_or(self.blocks.len())
    }

    /// By how much the move under way raises the last level's worth less the cost of the shortages.
    pub fn try_out(&mut self) -> f64 {
        let Some(last) = self.touched.iter().map(|&(block, _)| block).max() else { return 0.0 };
        for place in 0..self.touched.len() {
            let block = self.touched[place].0;
            self.blocks[block] = self.summed(block);
        }
        let first = self.first_touched();
        let (mut level, mut gain) =
            (first.checked_sub(1).map_or(self.buffer.initial, |it| self.outcomes[it].level), 0.0);
        self.work += 2 * self.block_steps * (1 + self.touched.len());
        for block in first..self.blocks.len() {
            let (outcome, before) = (self.through(block, level), self.outcomes[block]);
            self.trial.push(outcome);
            (level, gain) = (outcome.level, gain + before.shortage - outcome.shortage);
            if block >= last && level == before.level {
                return gain;
            }
        }
        gain + self.buffer.final_price * level - self.worth()
    }

    pub fn keep(&mut self) {
        let first = self.first_touched();
        self.outcomes[first..][..self.trial.len()].copy_from_slice(&self.trial);
        self.touched.clear();
        self.undo();
    }

    /// The gains are for the caller to put back.
    pub fn undo(&mut self) {
        self.touched.drain(..).for_each(|(block, before)| self.blocks[block] = before);
        self.work += 2 * self.trial.len();
        self.trial.clear();
    }
}
