//! A bound that knows the stations' rules. With prices on each satellite's time and buffers, every station can be
//! planned alone by dynamic programming, and a subgradient method sets those prices.
//!
//! It is computed on a grid, and holds for contacts at any time. Shift a plan by a random part of a cell, and round its
//! times down: it keeps the rules, rounded down too, and on average covers each cell as much as before. A station may
//! *hold* a satellite without hearing it, as a pause between two contacts with the same one needs no turnaround.

use super::cells::{Cells, Visit};
use super::priced::{Priced, TARIFFS};
use crate::planner::problem::downlink::{Problem, Station};
use crate::support::clock::Clock;

pub const MAX_CELLS: f64 = 500_000.0;
const ITERATIONS: usize = 120;
/// The first and the last step, as shares of what is priced.
const STEPS: (f64, f64) = (0.12, 0.002);
/// The share of its last move that a price keeps.
const MOMENTUM: f64 = 0.7;
/// The excess at a window's edge is only part of a cell, so its price takes longer steps.
const EDGE_PACE: f64 = 2.0;

/// Of one limit.
#[derive(Clone, Copy, Default)]
struct Price {
    value: f64,
    lean: f64,
}

impl Price {
    fn follow(&mut self, excess: f64, step: f64) {
        self.lean = MOMENTUM * self.lean + (1.0 - MOMENTUM) * excess;
        self.value = (self.value + step * self.lean).max(0.0);
    }
}

/// The most that a satellite's draws can cost by one tariff.
#[derive(Clone, Copy)]
struct Allowance {
    most: f64,
    price: Price,
    /// The price at which its time in sight would earn nothing.
    full_price: f64,
}

fn allowances(cells: &Cells, priced: &Priced) -> Vec<[Allowance; TARIFFS]> {
    let most = priced.allowances();
    let mut sums = vec![(0.0, [0.0; TARIFFS]); most.len()];
    for visit in cells.visits.iter().flatten() {
        let (worth_bps, costs) = &mut sums[visit.satellite];
        for cell in &cells.all[visit.first_cell..][..visit.to - visit.from] {
            *worth_bps += cell.worth_bps;
            (0..TARIFFS).for_each(|tariff| costs[tariff] += cell.costs[tariff]);
        }
    }
    let of = |(most, (worth_bps, costs)): ([f64; TARIFFS], (f64, [f64; TARIFFS]))| {
        std::array::from_fn(|tariff| {
            let full_price = if costs[tariff] > 0.0 { worth_bps / costs[tariff] } else { 0.0 };
            Allowance { most: most[tariff], price: Price::default(), full_price }
        })
    };
    most.into_iter().zip(sums).map(of).collect()
}

/// A visit that a hold could end in.
struct Open<'a> {
    visit: &'a Visit,
    /// Its best start so far, and what that has in hand.
    start: usize,
    in_hand: f64,
    /// What its cells earn up to the end that is being tried, and up to the latest start for that end.
    to_end: f64,
    to_start: f64,
}

struct Relaxation<'a> {
    cells: &'a Cells,
    /// By satellite.
    buffers: Vec<[Allowance; TARIFFS]>,
    slots: Vec<Price>,
    /// For the cells that are open only in part.
    edges: Vec<(usize, Price)>,
    /// By cell: what it earns at the prices, and whether a station hears it.
    nets_bps: Vec<f64>,
    is_heard: Vec<bool>,
}

impl Relaxation<'_> {
    fn set_nets(&mut self) {
        for visit in self.cells.visits.iter().flatten() {
            let prices = self.buffers[visit.satellite].map(|allowance| allowance.price.value);
            let nets_bps = &mut self.nets_bps[visit.first_cell..][..visit.to - visit.from];
            let priced = self.cells.all[visit.first_cell..].iter().zip(&self.slots[visit.first_slot..]);
            for (net_bps, (cell, slot)) in nets_bps.iter_mut().zip(priced) {
                let cost_bps: f64 = prices.iter().zip(cell.costs).map(|(price, cost)| price * cost).sum();
                *net_bps = (cell.worth_bps - cost_bps - slot.value).max(0.0);
            }
        }
        for &(cell, price) in &self.edges {
            self.nets_bps[cell] = (self.nets_bps[cell] - price.value).max(0.0);
        }
    }

    /// The most that a station earns, in bits for each second of the grid. It marks the cells that it hears.
    fn plan_station(&mut self, station: &Station, visits: &[Visit]) -> f64 {
        let [least, pause] = [station.min_contact_s, station.turnaround_s].map(|it| (it / self.cells.grid_s) as usize);
        let (mut rest, mut earned) = (visits, 0.0);
        while let Some(first) = rest.first() {
            let (mut to, mut count) = (first.to, 1);
            while let Some(visit) = rest.get(count).filter(|visit| visit.from < to + pause) {
                (to, count) = (to.max(visit.to), count + 1);
            }
            earned += self.plan_spell(&rest[..count], to, least.max(1), pause);
            rest = &rest[count..];
        }
        earned
    }

    fn plan_spell(&mut self, visits: &[Visit], to: usize, least: usize, pause: usize) -> f64 {
        let from = visits[0].from;
        let net_bps = |visit: &Visit, at: usize| self.nets_bps[visit.first_cell + at - visit.from];
        // By cell from the first: the most that holds which have ended by then earn, and the one that ends just then.
        let (mut best, mut last) = (vec![0.0; to - from + 1], vec![None::<(&Visit, usize)>; to - from + 1]);
        let (mut open, mut waiting) = (Vec::<Open>::new(), visits.iter().peekable());
        for end in from + least..=to {
            while let Some(visit) = waiting.next_if(|visit| visit.from + least <= end) {
                let to_end = (visit.from..visit.to.min(end - 1)).map(|at| net_bps(visit, at)).sum();
                open.push(Open { visit, start: 0, in_hand: f64::NEG_INFINITY, to_end, to_start: 0.0 });
            }
            open.retain(|it| it.visit.to >= end);
            let (latest, mut most) = (end - least, best[end - from - 1]);
            let before = best[(latest - from).saturating_sub(pause)];
            for it in &mut open {
                if before - it.to_start > it.in_hand {
                    (it.start, it.in_hand) = (latest, before - it.to_start);
                }
                it.to_start += net_bps(it.visit, latest);
                it.to_end += net_bps(it.visit, end - 1);
                if it.in_hand + it.to_end > most {
                    (most, last[end - from]) = (it.in_hand + it.to_end, Some((it.visit, it.start)));
                }
            }
            best[end - from] = most;
        }
        let mut end = to;
        while end > from {
            let Some((visit, start)) = last[end - from] else {
                end -= 1;
                continue;
            };
            for cell in (start..end).map(|at| visit.first_cell + at - visit.from) {
                self.is_heard[cell] = self.nets_bps[cell] > 0.0;
            }
            end = start.saturating_sub(pause);
        }
        best[to - from]
    }

    fn bound_bits(&mut self, problem: &Problem) -> f64 {
        let cells = self.cells;
        self.set_nets();
        self.is_heard.fill(false);
        let stations = problem.stations.iter().zip(&cells.visits);
        let earned_bps: f64 = stations.map(|(station, visits)| self.plan_station(station, visits)).sum();
        let slots_bps: f64 = self.slots.iter().map(|price| price.value).sum();
        let edges_bps: f64 = self.edges.iter().map(|(cell, price)| price.value * cells.all[*cell].open).sum();
        let buffers_bits: f64 = self.buffers.iter().flatten().map(|it| it.price.value * it.most).sum();
        cells.grid_s * (earned_bps + slots_bps + edges_bps) + buffers_bits
    }

    fn move_prices(&mut self, step: f64) {
        let (cells, mut hearers) = (self.cells, vec![0.0; self.slots.len()]);
        let mut spent = vec![[0.0; TARIFFS]; self.buffers.len()];
        for visit in cells.visits.iter().flatten() {
            for offset in (0..visit.to - visit.from).filter(|offset| self.is_heard[visit.first_cell + offset]) {
                hearers[visit.first_slot + offset] += 1.0;
                let costs = cells.all[visit.first_cell + offset].costs;
                (0..TARIFFS).for_each(|tariff| spent[visit.satellite][tariff] += cells.grid_s * costs[tariff]);
            }
        }
        for ((price, hearers), worth_bps) in self.slots.iter_mut().zip(hearers).zip(&cells.slots_bps) {
            price.follow(hearers - 1.0, step * worth_bps);
        }
        for (index, price) in &mut self.edges {
            let cell = cells.all[*index];
            price.follow(f64::from(u8::from(self.is_heard[*index])) - cell.open, EDGE_PACE * step * cell.worth_bps);
        }
        for (allowance, spent) in self.buffers.iter_mut().flatten().zip(spent.into_iter().flatten()) {
            let excess = (spent / allowance.most.max(1e-9) - 1.0).min(1.0);
            allowance.price.follow(excess, step * allowance.full_price);
        }
    }
}

/// Valid whenever it stops.
pub fn bound_bits(problem: &Problem, priced: &Priced, max_cells: f64, clock: &Clock) -> f64 {
    let cells = Cells::new(problem, priced, max_cells);
    let edges = (0..cells.all.len()).filter(|&cell| cells.all[cell].open < 1.0 - 1e-9);
    let mut relaxation = Relaxation {
        cells: &cells,
        buffers: allowances(&cells, priced),
        slots: vec![Price::default(); cells.slots_bps.len()],
        edges: edges.map(|cell| (cell, Price::default())).collect(),
        nets_bps: vec![0.0; cells.all.len()],
        is_heard: vec![false; cells.all.len()],
    };
    let (mut least_bits, mut step) = (f64::INFINITY, STEPS.0);
    for _ in (0..ITERATIONS).take_while(|_| !clock.is_over()) {
        least_bits = least_bits.min(relaxation.bound_bits(problem));
        relaxation.move_prices(step);
        step *= (STEPS.1 / STEPS.0).powf(1.0 / ITERATIONS as f64);
    }
    least_bits
}
