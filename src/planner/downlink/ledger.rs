//! One satellite's energy and data at every instant, under the contacts that it has so far.
//!
//! The *level* is what a buffer holds, and the *need* the least from which the rest can be flown. A new contact fits
//! while it keeps the one above the other. Both are worked out only as far as they are asked for.

use crate::planner::problem::downlink::{Satellite, Window};

/// Steps of equal gain are joined, up to this long.
const LONGEST_CELL_S: f64 = 900.0;
/// A contact that falls short of an edge by less than this reaches it.
const ROUNDING_S: f64 = 1e-7;

/// Energy, and data.
type Both = [f64; 2];

#[derive(Clone, Copy)]
struct Draw {
    from_s: f64,
    to_s: f64,
    rates: Both,
}

pub struct Ledger {
    /// The edges of the cells, in each of which the gains are steady.
    edges_s: Vec<f64>,
    gains: Vec<Both>,
    min: Both,
    max: Both,
    /// In order and apart.
    draws: Vec<Draw>,
    /// At each edge. Levels hold up to one edge, and needs from another.
    levels: Vec<Both>,
    needs: Vec<Both>,
    levels_to: usize,
    needs_from: usize,
}

fn both(of: impl Fn(usize) -> f64) -> Both {
    [of(0), of(1)]
}

/// How long an amount lasts at a rate.
fn lasts_s(amount: f64, rate: f64) -> f64 {
    if rate > 0.0 { amount.max(0.0) / rate } else { f64::INFINITY }
}

impl Ledger {
    pub fn new(satellite: &Satellite) -> Self {
        let buffers = [&satellite.energy_j, &satellite.data_bits];
        let (mut edges_s, mut gains) = (Vec::new(), Vec::new());
        for step in 0..buffers[0].gain_per_s.len() {
            let (time_s, gain) = (step as f64 * buffers[0].step_s, both(|kind| buffers[kind].gain_per_s[step]));
            if gains.last() != Some(&gain) || edges_s.last().is_some_and(|from_s| time_s - from_s >= LONGEST_CELL_S) {
                edges_s.push(time_s);
                gains.push(gain);
            }
        }
        edges_s.push(buffers[0].gain_per_s.len() as f64 * buffers[0].step_s);
        Self {
            min: both(|kind| buffers[kind].min),
            max: both(|kind| buffers[kind].max),
            draws: Vec::new(),
            levels: vec![both(|kind| buffers[kind].initial); edges_s.len()],
            needs: vec![both(|kind| buffers[kind].final_min); edges_s.len()],
            levels_to: 0,
            needs_from: gains.len(),
            edges_s,
            gains,
        }
    }

    /// The cell that begins at or before a time.
    fn cell_from(&self, time_s: f64) -> usize {
        self.edges_s.partition_point(|&edge_s| edge_s <= time_s).clamp(1, self.gains.len()) - 1
    }

    /// The cell that ends at or after it.
    fn cell_to(&self, time_s: f64) -> usize {
        self.edges_s.partition_point(|&edge_s| edge_s < time_s).clamp(1, self.gains.len()) - 1
    }

    /// Enters, or strikes out, the use of a pass from one time to another.
    pub fn enter(&mut self, pass: &[Window], (from_s, to_s): (f64, f64), is_added: bool) {
        let first = self.draws.partition_point(|draw| draw.to_s <= from_s);
        if is_added {
            let draw = |it: &Window| Draw { from_s: it.from_s.max(from_s), to_s: it.to_s.min(to_s), rates: it.draws() };
            self.draws.splice(first..first, pass.iter().map(draw).filter(|draw| draw.from_s < draw.to_s));
        } else {
            self.draws.drain(first..self.draws.partition_point(|draw| draw.from_s < to_s));
        }
        self.levels_to = self.levels_to.min(self.cell_from(from_s));
        self.needs_from = self.needs_from.max(self.cell_to(to_s) + 1);
    }

    /// From the start of a cell to a time in it.
    fn level_in(&self, cell: usize, until_s: f64) -> Both {
        let (mut level, mut now_s, gains) = (self.levels[cell], self.edges_s[cell], self.gains[cell]);
        let mut go = |to_s: f64, rates: Both| {
            let seconds = (to_s - now_s).max(0.0);
            level = both(|kind| (level[kind] + (gains[kind] - rates[kind]) * seconds).min(self.max[kind]));
            now_s += seconds;
        };
        let first = self.draws.partition_point(|draw| draw.to_s <= self.edges_s[cell]);
        for draw in self.draws[first..].iter().take_while(|draw| draw.from_s < until_s) {
            go(draw.from_s, [0.0; 2]);
            go(draw.to_s.min(until_s), draw.rates);
        }
        go(until_s, [0.0; 2]);
        level
    }

    /// From the end of a cell back to a time in it.
    fn need_in(&self, cell: usize, since_s: f64) -> Both {
        let (mut need, mut now_s, gains) = (self.needs[cell + 1], self.edges_s[cell + 1], self.gains[cell]);
        let mut go = |to_s: f64, rates: Both| {
            let seconds = (now_s - to_s).max(0.0);
            need = both(|kind| (need[kind] + (rates[kind] - gains[kind]) * seconds).max(self.min[kind]));
            now_s -= seconds;
        };
        let end = self.draws.partition_point(|draw| draw.from_s < self.edges_s[cell + 1]);
        for draw in self.draws[..end].iter().rev().take_while(|draw| draw.to_s > since_s) {
            go(draw.to_s, [0.0; 2]);
            go(draw.from_s.max(since_s), draw.rates);
        }
        go(since_s, [0.0; 2]);
        need
    }

    fn level(&mut self, cell: usize, time_s: f64) -> Both {
        while self.levels_to < cell {
            self.levels[self.levels_to + 1] = self.level_in(self.levels_to, self.edges_s[self.levels_to + 1]);
            self.levels_to += 1;
        }
        self.level_in(cell, time_s)
    }

    fn need(&mut self, cell: usize, time_s: f64) -> Both {
        while self.needs_from > cell + 1 {
            self.needs_from -= 1;
            self.needs[self.needs_from] = self.need_in(self.needs_from, self.edges_s[self.needs_from]);
        }
        self.need_in(cell, time_s)
    }

    /// The latest end of a contact that starts as a free span of the pass does.
    pub fn latest_end_s(&mut self, pass: &[Window], (mut now_s, to_s): (f64, f64)) -> f64 {
        let mut cell = self.cell_from(now_s);
        let mut level = self.level(cell, now_s);
        for window in pass {
            while now_s < to_s.min(window.to_s) {
                cell += usize::from(self.edges_s[cell + 1] <= now_s);
                let next_s = to_s.min(window.to_s).min(self.edges_s[cell + 1]);
                let (gains, rates, need, seconds) =
                    (self.gains[cell], window.draws(), self.need(cell, next_s), next_s - now_s);
                let most_s = both(|kind| {
                    let to_floor_s = lasts_s(level[kind] - self.min[kind], rates[kind] - gains[kind]);
                    to_floor_s.min(lasts_s(level[kind] + gains[kind] * seconds - need[kind], rates[kind]))
                });
                if most_s[0].min(most_s[1]) < seconds - ROUNDING_S {
                    return now_s + most_s[0].min(most_s[1]);
                }
                level = both(|kind| (level[kind] + (gains[kind] - rates[kind]) * seconds).min(self.max[kind]));
                now_s = next_s;
            }
        }
        now_s
    }

    /// The earliest start of a contact that ends as a free span of the pass does.
    pub fn earliest_start_s(&mut self, pass: &[Window], (from_s, mut now_s): (f64, f64)) -> f64 {
        let mut cell = self.cell_to(now_s);
        let mut need = self.need(cell, now_s);
        for window in pass.iter().rev() {
            while now_s > from_s.max(window.from_s) {
                cell -= usize::from(self.edges_s[cell] >= now_s);
                let next_s = from_s.max(window.from_s).max(self.edges_s[cell]);
                let (gains, rates, level, seconds) =
                    (self.gains[cell], window.draws(), self.level(cell, next_s), now_s - next_s);
                let most_s = both(|kind| {
                    let from_full_s = lasts_s(self.max[kind] - need[kind], rates[kind] - gains[kind]);
                    from_full_s.min(lasts_s(level[kind] + gains[kind] * seconds - need[kind], rates[kind]))
                });
                if most_s[0].min(most_s[1]) < seconds - ROUNDING_S {
                    return now_s - most_s[0].min(most_s[1]);
                }
                need = both(|kind| (need[kind] + (rates[kind] - gains[kind]) * seconds).max(self.min[kind]));
                now_s = next_s;
            }
        }
        now_s
    }

    /// How long the quicker of its buffers takes to fill from empty, at this time.
    pub fn filling_s(&self, time_s: f64) -> f64 {
        let gains = self.gains[self.cell_from(time_s)];
        let [energy_s, data_s] = both(|kind| lasts_s(self.max[kind] - self.min[kind], gains[kind]));
        if energy_s > 0.0 { energy_s.min(data_s) } else { data_s }
    }
}
