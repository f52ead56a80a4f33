//! The price of one relaxed rule, and how it moves.

use crate::planner::decomposition::tuning::{BOOST_GROWTH, BOOST_SHRINK, MAX_BOOST};

#[derive(Clone, Copy, Debug, Default)]
pub struct Multiplier {
    pub price: f64,
    /// Lengthens its moves while they keep one direction, so that no rule needs its scale known in advance.
    boost: f32,
    last_excess: f32,
}

impl Multiplier {
    pub fn at(price: f64) -> Self {
        Self { price, ..Self::default() }
    }

    /// A subgradient step. `excess` is by how much the rule is broken, in units of about one run.
    #[inline]
    pub fn follow(&mut self, excess: f64, pace: f64) {
        if excess == 0.0 {
            return;
        }
        let agreement = excess as f32 * self.last_excess;
        let factor = if agreement > 0.0 { BOOST_GROWTH } else { BOOST_SHRINK };
        self.boost = (self.boost * factor).clamp(1.0, MAX_BOOST);
        self.last_excess = excess as f32;
        self.price += pace * f64::from(self.boost) * excess;
    }

    /// For a total that must be from `least` to `most`. The price is positive at the most, and negative at the least.
    pub fn follow_within(&mut self, total: f64, least: f64, most: f64, pace: f64) {
        let before = self.price;
        let excess = if before > 0.0 || (before == 0.0 && total > most) {
            total - most
        } else if before < 0.0 || total < least {
            total - least
        } else {
            0.0
        };
        // In a large total, one run more or less means less.
        self.follow((excess / most.clamp(1.0, 1e3).sqrt()).clamp(-4.0, 4.0), pace);
        if self.price * before < 0.0 && least < most {
            *self = Self::default();
        }
    }

    /// What it adds to the bound.
    pub fn offset(&self, least: f64, most: f64) -> f64 {
        if self.price > 0.0 {
            self.price * most
        } else if self.price < 0.0 {
            self.price * least
        } else {
            0.0
        }
    }
}
