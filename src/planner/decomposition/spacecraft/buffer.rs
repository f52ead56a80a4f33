//! A store whose level must stay within limits, and the price of what it holds.
//!
//! With λ(t) the price of what is gained in step t, the levels L add to the Lagrangian bound
//! λ(0) · initial + Σ max over the limits of (λ(t + 1) − λ(t)) · L(t).
//! So the price rises only where the store is full, and falls only where it is empty.

#[derive(Clone, Debug)]
pub struct Buffer {
    pub initial: f64,
    /// The limits after each step.
    pub low: Vec<f64>,
    pub high: Vec<f64>,
    /// Whether what passes `high` is shed. Otherwise it is forbidden.
    pub sheds: bool,
    /// What each unit left at the end earns.
    pub final_price: f64,
    /// `false` where the satellite has no such store.
    pub exists: bool,
}

impl Buffer {
    pub fn none(steps: usize) -> Self {
        Self {
            initial: 0.0,
            low: vec![0.0; steps],
            high: vec![0.0; steps],
            sheds: true,
            final_price: 0.0,
            exists: false,
        }
    }

    /// The level after a step, if it is allowed.
    #[inline]
    pub fn advance(&self, step: usize, level: f64, gain: f64) -> Option<f64> {
        let level = level + gain;
        if level > self.high[step] {
            self.sheds.then_some(self.high[step])
        } else {
            (level >= self.low[step]).then_some(level)
        }
    }

    /// What the level after a step adds to the bound. `prices` has one more than the steps.
    pub fn level_worth(&self, step: usize, prices: &[f64]) -> f64 {
        let rise = prices[step + 1] - prices[step];
        rise * if rise > 0.0 { self.high[step] } else { self.low[step] }
    }

    /// A proximal step on the prices, given what each step gained at them. Writes the levels that go with the new
    /// prices, and returns the work done.
    ///
    /// The running total of price / pace − gain, plus the level, must stay in a tube. The new prices are the slopes of
    /// a string pulled taut through it, so a shortage anywhere moves the price all the way back to the last full store.
    pub fn reprice(&self, prices: &mut [f64], gains: &[f64], pace: f64, levels: &mut [f64]) -> usize {
        let steps = gains.len();
        let mut total = 0.0;
        for step in 0..steps {
            total += (prices[step] - self.final_price) / pace - gains[step];
            levels[step] = total;
        }
        let (mut from, mut height, mut work) = (0, self.initial, 0);
        while from < steps {
            let (slope, to, looked) = self.straight_part(from, height, levels);
            for step in from..to {
                height += slope;
                levels[step] = height - levels[step];
                let price = self.final_price + pace * slope;
                prices[step] = if self.sheds { price.max(0.0) } else { price };
            }
            from = to;
            work += 4 * looked;
        }
        work + 4 * steps
    }

    /// The string's slope from a point, the step at which it next bends, and how many steps were looked at.
    fn straight_part(&self, from: usize, height: f64, totals: &[f64]) -> (f64, usize, usize) {
        let (mut least, mut most) = (f64::NEG_INFINITY, f64::INFINITY);
        let (mut touches_low, mut touches_high) = (from + 1, from + 1);
        for (step, total) in totals.iter().enumerate().skip(from) {
            let per_step = 1.0 / (step + 1 - from) as f64;
            let to_low = (total + self.low[step] - height) * per_step;
            let to_high = (total + self.high[step] - height) * per_step;
            if to_low > most {
                return (most, touches_high, step - from);
            } else if to_high < least {
                return (least, touches_low, step - from);
            }
            if to_low >= least {
                (least, touches_low) = (to_low, step + 1);
            }
            if to_high <= most {
                (most, touches_high) = (to_high, step + 1);
            }
        }
        // Past the end the string is level.
        let looked = totals.len() - from;
        if least > 0.0 {
            (least, touches_low, looked)
        } else if most < 0.0 {
            (most, touches_high, looked)
        } else {
            (0.0, totals.len(), looked)
        }
    }
}
