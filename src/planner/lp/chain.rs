//! A buffer, reduced to the stretches of time in which something can draw on it.

use super::Lp;
use crate::physics::power::buffer::Buffer;

/// One stretch. Levels count from the reserve that the bus will need, so `level ≤ before + gain − draw`, within
/// `0..=room`, is the whole rule. What must spill before the next stretch is already left out of `room`.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub gain: f64,
    pub room: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Chain(pub Vec<Link>);

/// The least level at each step's edge from which the bus alone keeps every rule.
pub fn reserves(buffer: &Buffer) -> Vec<f64> {
    let mut reserves = vec![buffer.final_min; buffer.gain_per_s.len() + 1];
    for (step, gain) in buffer.gain_per_s.iter().enumerate().rev() {
        reserves[step] = (reserves[step + 1] - gain * buffer.step_s).max(buffer.min);
    }
    reserves
}

impl Chain {
    /// It starts from a time and the level then. The stretches are later, in order and apart. Within each, gains and
    /// draws are set against each other.
    pub fn new(buffer: &Buffer, (mut time_s, mut low): (f64, f64), stretches_s: &[(f64, f64)]) -> Self {
        let (reserves, last) = (reserves(buffer), buffer.gain_per_s.len() - 1);
        let step_at = |time_s: f64| ((time_s / buffer.step_s) as usize).min(last);
        let reserve = |time_s: f64| {
            let step = step_at(time_s);
            (reserves[step + 1] - buffer.gain_per_s[step] * ((step + 1) as f64 * buffer.step_s - time_s))
                .max(buffer.min)
        };
        // Left alone, a level x becomes min(x + sum, cap).
        let over = |from_s: f64, to_s: f64| {
            (step_at(from_s)..=step_at(to_s)).fold((0.0, buffer.max), |(sum, cap): (f64, f64), step| {
                let length_s = to_s.min((step + 1) as f64 * buffer.step_s) - from_s.max(step as f64 * buffer.step_s);
                let gain = buffer.gain_per_s[step] * length_s.max(0.0);
                (sum + gain, (cap + gain).min(buffer.max))
            })
        };
        let mut links = Vec::<Link>::new();
        for &(from_s, to_s) in stretches_s {
            let (sum, cap) = over(time_s, from_s);
            if let Some(before) = links.last_mut() {
                before.room = ((cap - sum).min(buffer.max) - low).max(0.0);
            }
            let gain = (low + sum).min(cap) + over(from_s, to_s).0 - reserve(to_s);
            links.push(Link { gain: gain.max(0.0), room: 0.0 });
            (time_s, low) = (to_s, reserve(to_s));
        }
        Self(links)
    }

    /// For each link, the level after it that the later draws need.
    pub fn needs(&self, draws: &[f64]) -> Vec<f64> {
        let mut needs = vec![0.0; draws.len()];
        for link in (1..draws.len()).rev() {
            needs[link - 1] = (needs[link] + draws[link] - self.0[link].gain).max(0.0);
        }
        needs
    }

    /// For each link, how much more could be drawn in it alone; negative if the draws are too much.
    pub fn slack(&self, draws: &[f64]) -> Vec<f64> {
        let mut level = 0.0;
        let after = |((link, draw), need): ((&Link, &f64), f64)| {
            let left = level + link.gain - draw;
            level = left.min(link.room);
            left - need
        };
        self.0.iter().zip(draws).zip(self.needs(draws)).map(after).collect()
    }

    /// Adds a row for each link, counted in `unit`s, and returns the first.
    pub fn add_rows(&self, lp: &mut Lp, unit: f64) -> usize {
        let first = lp.limit.len();
        lp.limit.extend(self.0.iter().map(|link| link.gain / unit));
        lp.carry.extend(self.0.iter().map(|link| link.room / unit));
        first
    }

    /// The most that the draws can cost at these prices, one for each link: its part of a Lagrangian bound.
    pub fn worth(&self, prices: &[f64]) -> f64 {
        let gained: f64 = self.0.iter().zip(prices).map(|(link, price)| link.gain * price).sum();
        gained
            + self
                .0
                .iter()
                .zip(prices.windows(2))
                .map(|(link, two)| link.room * (two[1] - two[0]).max(0.0))
                .sum::<f64>()
    }
}
