//! A bound on every plan. With a price on each target's one observation, and on each satellite's total of energy and
//! of memory, each satellite's day is a longest path in time. Subgradient steps move the prices.

use super::starts::{Id, Starts};
use crate::planner::problem::agile::Imager;
use crate::support::clock::Clock;

/// Beyond this many pairs of a start and a window shortly before it, turns are taken to need only their settling.
const MAX_PAIRS: usize = 12_000_000;
/// Starts and pairs weighed in all the iterations.
const WORK: usize = 400_000_000;
const MAX_ITERATIONS: usize = 800;
/// Iterations without a better bound before the steps are halved.
const PATIENCE: usize = 15;
/// The share of its last direction that a step keeps, so that it does not zigzag.
const MOMENTUM: f64 = 0.6;
const NONE: u32 = u32::MAX;

/// One satellite's starts, in order of their ends, and what can come before each.
struct Graph {
    order: Vec<Id>,
    /// So many of the first can all come before it.
    free: Vec<u32>,
    /// Of the others, the latest in each window that can. Its own end in this list is in `near_ends`.
    near: Vec<Id>,
    near_ends: Vec<u32>,
    /// What it has of energy and of memory over the whole horizon.
    totals: [f64; 2],
}

fn totals(imager: &Imager) -> [f64; 2] {
    let (mut totals, mut from_s) =
        ([imager.initial_j - imager.final_min_j, imager.capacity_bits - imager.initial_bits], 0);
    for stretch in &imager.stretches {
        let length_s = (stretch.to_s - std::mem::replace(&mut from_s, stretch.to_s)) as f64;
        totals[0] += stretch.gain_w * length_s;
        totals[1] += stretch.link.map_or(0.0, |link| link.received_bps * length_s);
    }
    totals.map(|total| total.max(1e-9) * (1.0 + 1e-6))
}

impl Graph {
    /// `None` if it would have more than `most_pairs`.
    fn new(starts: &Starts, imager: usize, most_pairs: Option<usize>) -> Option<Self> {
        let (own, windows) = (&starts.problem.imagers[imager], &starts.windows[starts.of_imager[imager].clone()]);
        let mut order: Vec<Id> = windows.iter().flat_map(|window| window.starts.clone()).collect();
        order.sort_by_key(|&id| starts.at(id).end_s);
        let (mut free, mut near, mut near_ends) = (Vec::new(), Vec::new(), Vec::new());
        let (mut listed_for, settle_s) = (vec![NONE; starts.windows.len()], own.agility.settle_s as u32);
        let mut looked_at = 0;
        for &id in &order {
            let ended = |gap_s: u32| {
                order.partition_point(|&it| starts.at(it).end_s.saturating_add(gap_s) <= starts.at(id).start_s)
            };
            let (mut first, end) = (ended(starts.longest_turn_s(imager)), ended(settle_s));
            if let Some(most_pairs) = most_pairs {
                looked_at += end.saturating_sub(first);
                (near.len() <= most_pairs && looked_at <= 40 * most_pairs).then_some(())?;
                let can_precede =
                    |&it: &Id| starts.at(it).target != starts.at(id).target && starts.follows(imager, Some(it), id);
                first = (first..end).find(|&place| !can_precede(&order[place])).unwrap_or(end);
                for &before in order[first..end].iter().rev() {
                    let listed_for = &mut listed_for[starts.at(before).window as usize];
                    if *listed_for != id && can_precede(&before) {
                        *listed_for = id;
                        near.push(before);
                    }
                }
            }
            free.push(if most_pairs.is_some() { first } else { end } as u32);
            near_ends.push(near.len() as u32);
        }
        Some(Self { order, free, near, near_ends, totals: totals(own) })
    }
}

/// The best of some paths: its value, and its last start.
type Best = (f64, Id);

struct Paths {
    /// By start: the one before it on its best path, and the best path that ends in its window no later.
    before: Vec<Id>,
    in_window: Vec<Best>,
    /// Among the first so many of a graph.
    so_far: Vec<Best>,
}

impl Paths {
    /// `values` are by window.
    fn longest(&mut self, starts: &Starts, graph: &Graph, values: &[f64]) -> Best {
        let better = |one: Best, other: Best| if other.0 > one.0 { other } else { one };
        self.so_far.clear();
        self.so_far.push((0.0, NONE));
        let mut first_near = 0;
        for (place, &id) in graph.order.iter().enumerate() {
            let near = &graph.near[std::mem::replace(&mut first_near, graph.near_ends[place] as usize)..first_near];
            let (window, mut own) = (starts.at(id).window as usize, (0.0, NONE));
            let start = starts.at(id);
            if values[window] > 0.0
                && (start.start_s as usize) < starts.problem.requests[start.target as usize].cancelled_s
            {
                let lead = near
                    .iter()
                    .map(|&it| self.in_window[it as usize])
                    .fold(self.so_far[graph.free[place] as usize], better);
                (own, self.before[id as usize]) = ((lead.0 + values[window], id), lead.1);
            }
            let is_first = starts.windows[window].starts.start == id;
            self.in_window[id as usize] = if is_first { own } else { better(self.in_window[id as usize - 1], own) };
            self.so_far.push(better(self.so_far[place], own));
        }
        self.so_far[graph.order.len()]
    }
}

/// All the profit that is in sight.
pub fn loose(starts: &Starts) -> f64 {
    let seen = starts.problem.requests.iter().zip(&starts.of_target).filter(|(_, windows)| !windows.is_empty());
    seen.map(|(request, _)| request.profit).sum()
}

/// `profit` is that of some plan, and aims the steps.
pub fn bound(starts: &Starts, profit: f64, clock: &Clock) -> f64 {
    let (problem, targets) = (starts.problem, starts.problem.requests.len());
    let graph = |imager: usize| {
        Graph::new(starts, imager, Some(MAX_PAIRS / problem.imagers.len())).or_else(|| Graph::new(starts, imager, None))
    };
    let graphs: Vec<Graph> = (0..problem.imagers.len()).filter_map(graph).collect();
    // Both are in shares of the satellite's total, times the observations that it might make.
    let scale = (targets as f64 / graphs.len() as f64).sqrt();
    let uses: Vec<[f64; 2]> = starts
        .windows
        .iter()
        .map(|window| {
            let (imager, request) = (&problem.imagers[window.imager], &problem.requests[window.target]);
            let drawn_j =
                imager.loads_w[window.target] * request.duration_s as f64 + imager.slew_w * imager.agility.settle_s;
            let totals = graphs[window.imager].totals;
            [imager.cost * drawn_j / totals[0], request.memory_bits / totals[1]].map(|share| scale * share.min(2.0))
        })
        .collect();
    // The targets' prices, and then two for each satellite.
    let mut prices: Vec<f64> = vec![0.0; targets + 2 * graphs.len()];
    let limit = |row: usize| if row < targets { 1.0 } else { scale };
    let mut paths = Paths {
        before: vec![NONE; starts.all.len()],
        in_window: vec![(0.0, NONE); starts.all.len()],
        so_far: Vec::new(),
    };
    let size: usize = graphs.iter().map(|graph| 4 * graph.order.len() + graph.near.len()).sum();
    let (mut best, mut lowest, mut pace, mut waited) = (loose(starts), f64::INFINITY, 1.0, 0);
    let mut direction = vec![0.0; prices.len()];
    for _ in 0..(WORK / size.max(1)).clamp(20, MAX_ITERATIONS) {
        if best <= profit * (1.0 + 1e-9) || clock.is_over() {
            break;
        }
        let value = |(window, uses): (&super::starts::Window, &[f64; 2])| {
            let own = &prices[targets + 2 * window.imager..];
            problem.requests[window.target].profit - prices[window.target] - own[0] * uses[0] - own[1] * uses[1]
        };
        let values: Vec<f64> = starts.windows.iter().zip(&uses).map(value).collect();
        let mut excess: Vec<f64> = (0..prices.len()).map(|row| -limit(row)).collect();
        let mut total: f64 = prices.iter().enumerate().map(|(row, price)| price * limit(row)).sum();
        for (imager, graph) in graphs.iter().enumerate() {
            let (value, mut id) = paths.longest(starts, graph, &values);
            total += value;
            while id != NONE {
                excess[starts.at(id).target as usize] += 1.0;
                (0..2)
                    .for_each(|kind| excess[targets + 2 * imager + kind] += uses[starts.at(id).window as usize][kind]);
                id = paths.before[id as usize];
            }
        }
        waited = if total < lowest { 0 } else { waited + 1 };
        (best, lowest) = (best.min(total), lowest.min(total));
        if waited == PATIENCE {
            (pace, waited) = (pace / 2.0, 0);
        }
        for ((direction, excess), &price) in direction.iter_mut().zip(excess).zip(&prices) {
            *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * excess;
            *direction = if price > 0.0 { *direction } else { direction.max(0.0) };
        }
        let length2: f64 = direction.iter().map(|part| part * part).sum();
        let step = pace * (1.0 - MOMENTUM) * (total - profit) / length2.max(0.1);
        prices.iter_mut().zip(&direction).for_each(|(price, part)| *price = (*price + step * part).max(0.0));
    }
    best
}
