//! Prices for each target's one observation, for energy and for memory. With them the day is a longest path in time,
//! which bounds every plan and tells a search what each part of a plan can still come to.

use super::flow::{Lookahead, State};
use crate::physics::power::buffer::Buffer;
use crate::planner::lp::Lp;
use crate::planner::lp::chain::Chain;
use crate::planner::lp::estimate::Estimate;
use crate::planner::problem::imaging::Window;
use crate::support::clock::Clock;

/// Energy and memory have one price in each cell of this length.
pub const CELL_S: usize = 60;
/// The coarse program tries about this many starts in the length of an observation, unless that makes too many.
const STARTS: usize = 8;
const MAX_COLUMNS: usize = 40_000;
const ACCURACY: f64 = 1e-3;
const MAX_ITERATIONS: usize = 1200;
/// Starts weighed in all the rounds that refine the targets' prices.
const REFINING_WORK: usize = 30_000_000;

#[derive(Clone)]
pub struct Prices {
    pub targets: Vec<f64>,
    /// For a joule and for a bit, in each cell of the horizon.
    pub cells: Vec<[f64; 2]>,
}

/// The cells in which an observation can start or data go down, and the two buffers over them.
pub struct Cells {
    pub stretches_s: Vec<(usize, usize)>,
    /// Spare energy and free memory.
    chains: [Chain; 2],
    /// In each cell: the bits that could go down, and the fewest joules for one.
    outlets: Vec<(f64, f64)>,
}

impl Cells {
    pub fn new(lookahead: &Lookahead) -> Self {
        let (flow, State { time_s, usable_j, stored_bits, .. }) = (lookahead.flow, lookahead.state);
        let (problem, horizon_s) = (flow.problem, flow.problem.horizon_s());
        let (mut active, mut cost) =
            (vec![false; horizon_s.div_ceil(CELL_S)], vec![f64::INFINITY; horizon_s.div_ceil(CELL_S)]);
        lookahead.windows.iter().for_each(|it| active[it.first_s / CELL_S..=it.last_s / CELL_S].fill(true));
        let end = active.iter().rposition(|&active| active).map_or(0, |last| last + 1);
        for link in &problem.links {
            for cell in link.from_s / CELL_S..link.to_s.div_ceil(CELL_S).min(end) {
                (active[cell], cost[cell]) = (true, cost[cell].min(link.drawn_w / link.received_bps));
            }
        }
        let stretch_s = |cell: usize| ((cell * CELL_S).max(time_s), ((cell + 1) * CELL_S).min(horizon_s));
        let stretches_s: Vec<_> = (time_s / CELL_S..end).filter(|&cell| active[cell]).map(stretch_s).collect();
        let outlet = |&(from_s, to_s): &(usize, usize)| {
            let bits = flow.outlet_bits[to_s] - flow.outlet_bits[from_s];
            (bits, if bits > 0.0 { cost[from_s / CELL_S] } else { 0.0 })
        };
        let spans_s: Vec<(f64, f64)> = stretches_s.iter().map(|it| (it.0 as f64, it.1 as f64)).collect();
        let (max, step_s) = (problem.capacity_bits, horizon_s as f64);
        let memory = Buffer { initial: max, min: 0.0, max, final_min: 0.0, step_s, gain_per_s: vec![0.0] };
        let chains = [
            Chain::new(&problem.energy_j, (time_s as f64, usable_j + flow.reserve_j[time_s]), &spans_s),
            Chain::new(&memory, (time_s as f64, max - stored_bits), &spans_s),
        ];
        Self { outlets: stretches_s.iter().map(outlet).collect(), stretches_s, chains }
    }

    fn link_at(&self, time_s: usize) -> usize {
        self.stretches_s.partition_point(|stretch_s| stretch_s.1 <= time_s)
    }

    /// For each cell and one past the last, what the buffers add to the bound from there on, apart from what they
    /// hold going in. The first is for a joule and a bit, as in `prices`.
    pub fn worth_from(&self, prices: &Prices) -> Vec<f64> {
        let price = |link: usize| self.stretches_s.get(link).map_or([0.0; 2], |it| prices.cells[it.0 / CELL_S]);
        let mut worth = vec![0.0; self.stretches_s.len() + 1];
        for (link, (bits, cost)) in self.outlets.iter().enumerate().rev() {
            let (now, next) = (price(link), price(link + 1));
            let carried = |kind: usize| {
                let links = &self.chains[kind].0[link..];
                links[0].room * (next[kind] - now[kind]).max(0.0) + links.get(1).map_or(0.0, |it| it.gain * next[kind])
            };
            worth[link] = worth[link + 1] + carried(0) + carried(1) + bits * (now[1] - cost * now[0]).max(0.0);
        }
        worth
    }

    fn worth(&self, prices: &Prices) -> f64 {
        let held = |first_s: usize| {
            (0..2).map(|kind| self.chains[kind].0[0].gain * prices.cells[first_s / CELL_S][kind]).sum()
        };
        self.worth_from(prices)[0] + self.stretches_s.first().map_or(0.0, |first_s| held(first_s.0))
    }
}

/// The best way on from a second, and the best that begins with another target, so that no path repeats one at once.
#[derive(Clone, Copy)]
struct Ways {
    values: [f64; 2],
    /// The target and start that each begins with.
    firsts: [(u32, u32); 2],
}

const NONE: u32 = u32::MAX;

impl Ways {
    fn after(&self, target: u32) -> usize {
        usize::from(self.firsts[0].0 == target)
    }

    fn offer(&mut self, value: f64, first: (u32, u32)) {
        let place = usize::from(value <= self.values[0]);
        if value > self.values[1] && (place == 0 || first.0 != self.firsts[0].0) {
            if place == 0 && first.0 != self.firsts[0].0 {
                (self.values[1], self.firsts[1]) = (self.values[0], self.firsts[0]);
            }
            (self.values[place], self.firsts[place]) = (value, first);
        }
    }
}

/// Longest paths to the end from every second, at priced profits.
pub struct Paths {
    from_s: usize,
    ways: Vec<Ways>,
}

impl Paths {
    pub fn new(lookahead: &Lookahead, prices: &Prices) -> Self {
        let from_s = lookahead.state.time_s;
        let end_s =
            lookahead.windows.iter().map(|it| it.last_s + lookahead.target(it).duration_s).fold(from_s, usize::max);
        let mut ways = vec![Ways { values: [0.0; 2], firsts: [(NONE, 0); 2] }; end_s - from_s + 1];
        let mut closing: Vec<&Window> = lookahead.windows.iter().collect();
        closing.sort_by_key(|window| window.last_s);
        let mut open: Vec<&Window> = Vec::new();
        for second in (from_s..end_s).rev() {
            open.retain(|window| window.first_s <= second);
            open.extend(std::iter::from_fn(|| closing.pop_if(|window| window.last_s >= second)));
            let (mut here, [joule, bit]) = (ways[second + 1 - from_s], prices.cells[second / CELL_S]);
            for window in &open {
                let (target, index) = (lookahead.target(window), window.target as u32);
                let gain =
                    target.profit - prices.targets[window.target] - joule * target.energy_j - bit * target.memory_bits;
                let later = &ways[second + target.duration_s - from_s];
                here.offer(gain + later.values[later.after(index)], (index, second as u32));
            }
            ways[second - from_s] = here;
        }
        Self { from_s, ways }
    }

    pub fn value_from(&self, time_s: usize) -> f64 {
        self.ways.get(time_s - self.from_s).map_or(0.0, |ways| ways.values[0])
    }

    /// How often the longest path observes each target.
    fn visits(&self, lookahead: &Lookahead) -> Vec<f64> {
        let targets = &lookahead.flow.problem.targets;
        let (mut visits, mut next) = (vec![0.0; targets.len()], self.ways[0].firsts[0]);
        while next.0 != NONE {
            visits[next.0 as usize] += 1.0;
            let ways = &self.ways[next.1 as usize + targets[next.0 as usize].duration_s - self.from_s];
            next = ways.firsts[ways.after(next.0)];
        }
        visits
    }
}

impl Prices {
    /// From a coarse linear program, and then refined. Returns them with the bound that they give.
    pub fn find(lookahead: &Lookahead, clock: &Clock) -> (Self, f64) {
        let cells = Cells::new(lookahead);
        let mut prices = Self::estimate(lookahead, &cells, clock);
        let (targets, worth) = (&lookahead.flow.problem.targets, cells.worth(&prices));
        let mut offered = vec![false; targets.len()];
        lookahead.windows.iter().for_each(|window| offered[window.target] = true);
        let all: f64 = targets.iter().zip(&offered).filter(|it| *it.1).map(|it| it.0.profit).sum();
        let starts: usize = lookahead.windows.iter().map(|it| it.last_s + 1 - it.first_s).sum();
        let rounds = (REFINING_WORK / (starts + lookahead.flow.problem.horizon_s())).clamp(1, 100);
        let (mut best, mut step, mut drift) = ((prices.clone(), all), 0.03, vec![0.0; targets.len()]);
        // Subgradient steps on the targets' prices, with momentum.
        for _ in (0..rounds).take_while(|&round| round == 0 || !clock.is_over()) {
            let paths = Paths::new(lookahead, &prices);
            let bound = worth + paths.value_from(lookahead.state.time_s) + prices.targets.iter().sum::<f64>();
            if bound < best.1 {
                best = (prices.clone(), bound);
            }
            for (index, visits) in paths.visits(lookahead).into_iter().enumerate().filter(|it| offered[it.0]) {
                drift[index] = 0.5 * drift[index] + 0.5 * (visits - 1.0);
                prices.targets[index] = (prices.targets[index] + step * targets[index].profit * drift[index]).max(0.0);
            }
            step *= 1.0 - 3.0 / (3 + rounds) as f64;
        }
        best
    }

    fn estimate(lookahead: &Lookahead, cells: &Cells, clock: &Clock) -> Self {
        let (problem, windows) = (lookahead.flow.problem, &lookahead.windows);
        let mut prices = Self {
            targets: vec![0.0; problem.targets.len()],
            cells: vec![[0.0; 2]; problem.horizon_s().div_ceil(CELL_S)],
        };
        if windows.is_empty() {
            return prices;
        }
        let mean = |of: &dyn Fn(&Window) -> f64| (windows.iter().map(of).sum::<f64>() / windows.len() as f64).max(1e-9);
        let units = [mean(&|it| lookahead.target(it).energy_j), mean(&|it| lookahead.target(it).memory_bits)];
        let unit_profit = mean(&|it| lookahead.target(it).profit);
        let grid_s = (mean(&|it| lookahead.target(it).duration_s as f64) as usize / STARTS).max(1);
        let grid = |time_s: usize| (time_s + grid_s / 2) / grid_s;
        let stride =
            windows.iter().map(|it| grid(it.last_s) + 1 - grid(it.first_s)).sum::<usize>().div_ceil(MAX_COLUMNS);

        // The first rows are the targets'.
        let mut lp = Lp::default();
        problem.targets.iter().for_each(|_| _ = lp.row(1.0));
        let rows = [0, 1].map(|kind| cells.chains[kind].add_rows(&mut lp, units[kind]));
        let mut sensor_rows = vec![None; grid(problem.horizon_s()) + 2];
        let starts = |it: &Window| (grid(it.first_s)..=grid(it.last_s)).step_by(stride);
        // Two observations that overlap do so where the later one starts.
        windows.iter().flat_map(starts).for_each(|point| _ = sensor_rows[point].get_or_insert_with(|| lp.row(1.0)));
        for (window, point) in windows.iter().flat_map(|it| starts(it).map(move |point| (it, point))) {
            let (target, link) =
                (lookahead.target(window), cells.link_at((point * grid_s).clamp(window.first_s, window.last_s)));
            let busy =
                sensor_rows[point..].iter().take(grid(target.duration_s).max(1)).flatten().map(|&row| (row, 1.0));
            let own = [
                (window.target, 1.0),
                (rows[0] + link, target.energy_j / units[0]),
                (rows[1] + link, target.memory_bits / units[1]),
            ];
            lp.column(target.profit / unit_profit, 1.0, busy.chain(own));
        }
        for (link, &(bits, cost)) in cells.outlets.iter().enumerate().filter(|(_, outlet)| outlet.0 > 0.0) {
            lp.column(0.0, bits / units[1], [(rows[0] + link, cost * units[1] / units[0]), (rows[1] + link, -1.0)]);
        }

        let (mut estimate, mut iterations) = (Estimate::new(&lp, 1.0), 0);
        while iterations < MAX_ITERATIONS && estimate.error() > ACCURACY && !clock.is_over() {
            iterations += estimate.improve();
        }
        let duals = &estimate.point.y;
        prices.targets.iter_mut().zip(duals).for_each(|(price, dual)| *price = dual * unit_profit);
        for (cell, price) in prices.cells.iter_mut().enumerate() {
            let link = cells.link_at(cell * CELL_S);
            *price = [0, 1].map(|kind| {
                if link < cells.stretches_s.len() { duals[rows[kind] + link] * unit_profit / units[kind] } else { 0.0 }
            });
        }
        prices
    }
}
