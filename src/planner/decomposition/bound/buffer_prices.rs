//! The price of what a buffer holds in each step, and how it moves.

use crate::planner::decomposition::spacecraft::buffer::Buffer;
use crate::planner::decomposition::tuning::{
    BufferPace, LEAST_PRICE_SHARE, MAX_BOOST, RECENT_SHARE, SWING_SLOWING, TREND_KEPT, TREND_SPEEDING,
};

#[derive(Clone)]
pub struct BufferPrices {
    /// In each step, and then at the end.
    pub prices: Vec<f64>,
    /// After each step: the level that goes with the prices, lately and on average.
    pub levels: Vec<f64>,
    /// What the tasks typically earn with a unit, and draw in a step.
    per_unit: f64,
    per_step: f64,
    pace: BufferPace,
    /// A factor on the pace.
    brake: f64,
    /// By step: a fading sum of the price's moves.
    trend: Vec<f64>,
}

impl BufferPrices {
    pub fn new(buffer: &Buffer, first_price: f64, per_unit: f64, per_step: f64, pace: BufferPace) -> Self {
        let steps = buffer.low.len();
        let mut prices = vec![if buffer.exists { first_price } else { 0.0 }; steps];
        prices.push(buffer.final_price);
        Self {
            prices,
            levels: vec![buffer.initial; steps],
            per_unit,
            per_step,
            pace,
            brake: 1.0,
            trend: vec![0.0; steps],
        }
    }

    pub fn mean_price(&self) -> f64 {
        self.prices.iter().map(|price| price.abs()).sum::<f64>() / self.prices.len() as f64
    }

    /// What the buffer's levels add to the bound.
    pub fn worth(&self, buffer: &Buffer) -> f64 {
        let limits: f64 = (0..self.levels.len()).map(|step| buffer.level_worth(step, &self.prices)).sum();
        self.prices[0] * buffer.initial + limits
    }

    /// Given what each step gained at the last prices. Returns the work done.
    pub fn follow(&mut self, buffer: &Buffer, gains: &[f64], pace: f64) -> usize {
        let scale = (self.mean_price() + LEAST_PRICE_SHARE * self.per_unit) / self.per_step;
        let (mut levels, before) = (vec![0.0; gains.len()], self.prices.clone());
        for (price, trend) in self.prices.iter_mut().zip(&self.trend) {
            *price += self.pace.momentum * (1.0 - TREND_KEPT) * trend;
        }
        let work = buffer.reprice(&mut self.prices, gains, pace * self.pace.pace * self.brake * scale, &mut levels);
        // One price flips whole tasks on and off, so its pace must fall when it swings.
        let mut agreement = 0.0;
        for ((trend, price), before) in self.trend.iter_mut().zip(&self.prices).zip(before) {
            agreement += *trend * (price - before);
            *trend = TREND_KEPT * *trend + (price - before);
        }
        let factor = if agreement > 0.0 { TREND_SPEEDING } else { SWING_SLOWING };
        self.brake = (self.brake * factor).clamp(self.pace.least_brake, f64::from(MAX_BOOST));
        for (mean, level) in self.levels.iter_mut().zip(levels) {
            *mean += RECENT_SHARE * (level - *mean);
        }
        work
    }
}
