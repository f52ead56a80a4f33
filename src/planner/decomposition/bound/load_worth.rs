//! What a load is worth in one step, as a function of the load. It is linear in up to three pieces.

use crate::planner::decomposition::spacecraft::Spacecraft;

/// What a load is worth in one step: the priced charge that it leaves, less wear.
#[derive(Clone, Copy)]
pub struct LoadWorth<'a> {
    pub craft: &'a Spacecraft,
    pub step: usize,
    pub charge_price: f64,
}

/// The least and the most that one more watt can cost.
#[derive(Clone, Copy)]
pub struct Slopes {
    pub low: f64,
    pub high: f64,
}

impl LoadWorth<'_> {
    #[inline]
    pub fn at(&self, load_w: f64) -> f64 {
        if load_w > self.craft.power.max_load_w[self.step] {
            return f64::NEG_INFINITY;
        }
        let (gain, wear) = self.craft.charging(self.step, load_w);
        self.charge_price * gain - wear
    }

    pub fn curve(&self) -> Curve {
        let power = &self.craft.power;
        let (surplus_w, max_load_w) = (power.surplus_w[self.step], power.max_load_w[self.step]);
        let mut curve = Curve { surplus_w, max_load_w, charge_limit_w: 0.0, stored: 0.0, drawn: 0.0, wear: 0.0 };
        if let Some(battery) = &power.battery {
            curve.charge_limit_w = battery.charge_limit_w;
            curve.stored = self.charge_price * battery.charge_slope;
            curve.drawn = self.charge_price * battery.draw_slope + battery.wear;
            curve.wear = battery.wear;
        }
        curve
    }

    /// Between two loads. Past the step's limit a watt costs infinitely much.
    #[inline]
    pub fn slopes(&self, least_w: f64, most_w: f64) -> Slopes {
        let power = &self.craft.power;
        let mut slopes = Slopes { low: 0.0, high: 0.0 };
        if let Some(battery) = &power.battery {
            let surplus_w = power.surplus_w[self.step];
            let shed_w = surplus_w - battery.charge_limit_w;
            let pieces = [
                (least_w < shed_w, -battery.wear),
                (least_w < surplus_w && most_w >= shed_w, self.charge_price * battery.charge_slope - battery.wear),
                (most_w >= surplus_w, self.charge_price * battery.draw_slope + battery.wear),
            ];
            slopes = Slopes { low: f64::INFINITY, high: f64::NEG_INFINITY };
            for (is_reached, slope) in pieces {
                if is_reached && slope < slopes.low {
                    slopes.low = slope;
                }
                if is_reached && slope > slopes.high {
                    slopes.high = slope;
                }
            }
        }
        if most_w > power.max_load_w[self.step] {
            slopes.high = f64::INFINITY;
        }
        slopes
    }

    /// The least c for which no load in the range is worth more than c − `slope` · load, and a load that is worth that.
    pub fn tangent(&self, slope: f64, least_w: f64, most_w: f64) -> (f64, f64) {
        let power = &self.craft.power;
        let (surplus_w, most_w) = (power.surplus_w[self.step], most_w.min(power.max_load_w[self.step]));
        let shed_w = surplus_w - power.battery.map_or(0.0, |battery| battery.charge_limit_w);
        let corners_w = [least_w, shed_w, surplus_w, most_w].map(|load_w| load_w.max(least_w).min(most_w));
        let heights = corners_w.into_iter().map(|load_w| (self.at(load_w) + slope * load_w, load_w));
        heights.fold((f64::NEG_INFINITY, least_w), |highest, it| if it.0 > highest.0 { it } else { highest })
    }
}

/// [`LoadWorth::at`] without a branch, for loops over many loads.
#[derive(Clone, Copy)]
pub struct Curve {
    surplus_w: f64,
    max_load_w: f64,
    charge_limit_w: f64,
    /// For each watt stored, drawn, and of surplus.
    stored: f64,
    drawn: f64,
    wear: f64,
}

impl Curve {
    #[inline(always)]
    pub fn at(&self, load_w: f64) -> f64 {
        let net_w = self.surplus_w - load_w;
        let (over_w, under_w) = (larger(net_w, 0.0), smaller(net_w, 0.0));
        let worth = self.stored * smaller(over_w, self.charge_limit_w) - self.wear * over_w + self.drawn * under_w;
        if load_w > self.max_load_w { f64::NEG_INFINITY } else { worth }
    }
}

/// Unlike `f64::max` and `f64::min`, these are one instruction each.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
