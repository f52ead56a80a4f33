//! Builds plans cell by cell, and keeps those that no other beats on profit, time, energy and memory at once. Past a
//! width it keeps those that the prices say can come to the most. If it never has to, the search is exact.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::flow::{Lookahead, State};
use super::prices::{CELL_S, Cells, Paths, Prices};
use crate::planner::problem::imaging::{Observation, Problem, Window};

/// Over the width, a plan loses this share of a mean profit for each better one that has the same recent past.
const LIKENESS: f64 = 0.02;

/// Prices tell what a joule is worth, but not how many to hold. So the width is shared among this many levels of
/// energy, and of memory.
const BANDS: [f64; 2] = [12.0, 6.0];
/// Ending away from the aim costs this share of the price.
const DRIFT: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Scope {
    /// Only starts before this are planned, but what a plan leaves for later counts.
    pub until_s: usize,
    pub width: usize,
    /// Plans that cannot come to this are dropped.
    pub least: f64,
    /// Where a plan for the whole day had the buffers.
    pub aim: Option<State>,
}

impl Scope {
    pub fn new(until_s: usize, width: usize) -> Self {
        Self { until_s, width, least: f64::NEG_INFINITY, aim: None }
    }
}

/// A plan's observations, the latest first.
struct Trail(Observation, Option<Rc<Trail>>);

impl Drop for Trail {
    /// Without recursion, as a trail can be thousands long.
    fn drop(&mut self) {
        let mut before = self.1.take();
        while let Some(mut only) = before.and_then(Rc::into_inner) {
            before = only.1.take();
        }
    }
}

#[derive(Clone)]
struct Label {
    state: State,
    profit: f64,
    /// The observed targets that have a window still to come: as bits, hashed, and as the sum of their prices.
    seen: Rc<[u64]>,
    key: u64,
    spent: f64,
    trail: Option<Rc<Trail>>,
    /// No plan that follows from it earns more.
    hope: f64,
}

impl Label {
    fn has(&self, target: usize) -> bool {
        self.seen[target / 64] >> (target % 64) & 1 == 1
    }

    fn beats(&self, other: &Self) -> bool {
        let (a, b) = (self.state, other.state);
        self.profit >= other.profit
            && a.free_s <= b.free_s
            && a.usable_j >= b.usable_j
            && a.stored_bits <= b.stored_bits
    }
}

fn hash(target: usize) -> u64 {
    fastrand::Rng::with_seed(target as u64).u64(..)
}

pub struct Found {
    pub observations: Vec<Observation>,
    pub profit: f64,
}

/// What searches of one look-ahead share.
pub struct Guide<'a> {
    prices: &'a Prices,
    cells: Cells,
    paths: Paths,
    worth: Vec<f64>,
    /// The last start of each target, or 0.
    last_s: Vec<usize>,
    mean_profit: f64,
    /// Whether energy, and memory, ever have a price.
    priced: [bool; 2],
}

impl<'a> Guide<'a> {
    pub fn new(lookahead: &Lookahead, prices: &'a Prices) -> Self {
        let (cells, mut last_s) = (Cells::new(lookahead), vec![0; prices.targets.len()]);
        lookahead.windows.iter().for_each(|window| last_s[window.target] = last_s[window.target].max(window.last_s));
        let mean_profit = lookahead.windows.iter().map(|it| lookahead.target(it).profit).sum::<f64>()
            / lookahead.windows.len() as f64;
        let priced = [0, 1].map(|kind| prices.cells.iter().any(|cell| cell[kind] > 0.0));
        Self {
            prices,
            paths: Paths::new(lookahead, prices),
            worth: cells.worth_from(prices),
            cells,
            last_s,
            mean_profit,
            priced,
        }
    }

    /// The best plan, unless all were dropped, and whether none was given up for the width. `lookahead` is the guide's
    /// own or a later one.
    pub fn search(&self, lookahead: &Lookahead, Scope { until_s, width, least, aim }: Scope) -> (Option<Found>, bool) {
        let (flow, stretches_s) = (lookahead.flow, &self.cells.stretches_s);
        let mut live: Vec<usize> = lookahead.windows.iter().map(|window| window.target).collect();
        live.sort_by_key(|&target| (std::cmp::Reverse(self.last_s[target]), target));
        live.dedup();
        let mut unspent: f64 = live.iter().map(|&target| self.prices.targets[target]).sum();
        let seen = vec![0; self.last_s.len().div_ceil(64)].into();
        let mut labels =
            vec![Label { state: lookahead.state, profit: 0.0, seen, key: 0, spent: 0.0, trail: None, hope: 0.0 }];
        let (mut coming, mut open, mut complete) = (lookahead.windows.iter().peekable(), Vec::<Window>::new(), true);
        let first = stretches_s.partition_point(|stretch_s| stretch_s.1 <= lookahead.state.time_s);
        for (link, &(_, to_s)) in stretches_s.iter().enumerate().skip(first).take_while(|(_, it)| it.0 < until_s) {
            let to_s = to_s.min(until_s);
            open.extend(std::iter::from_fn(|| coming.next_if(|window| window.first_s < to_s)));
            self.extend(lookahead, &open, to_s, &mut labels, width, &mut complete);
            open.retain(|window| window.last_s >= to_s);
            while let Some(target) = live.pop_if(|target| self.last_s[*target] < to_s) {
                let (price, hash) = (self.prices.targets[target], hash(target));
                unspent -= price;
                for label in labels.iter_mut().filter(|label| label.has(target)) {
                    (label.key, label.spent) = (label.key ^ hash, label.spent - price);
                }
            }
            // On to the next cell, whose prices value what each plan has left.
            let (next_s, next_end_s) = stretches_s.get(link + 1).copied().unwrap_or((to_s, to_s));
            let [joule, bit] = if next_end_s > next_s { self.prices.cells[next_s / CELL_S] } else { [0.0; 2] };
            let common = unspent + self.worth[link + 1] + joule * (flow.income_j[next_end_s] - flow.income_j[next_s]);
            for label in &mut labels {
                label.state = flow.advanced(label.state, next_s);
                label.state.free_s = label.state.free_s.max(next_s);
                let held = joule * label.state.usable_j + bit * (flow.problem.capacity_bits - label.state.stored_bits);
                label.hope = label.profit - label.spent + common + held + self.paths.value_from(label.state.free_s);
            }
            labels.retain(|label| label.hope >= least);
            complete &= self.thin(flow.problem, &mut labels, width);
        }
        let worth = |label: &Label| {
            let drift = aim.map(|aim| flow.advanced(aim, label.state.time_s)).map_or(0.0, |aim| {
                let [joule, bit] = self.prices.cells.get(aim.time_s / CELL_S).copied().unwrap_or_default();
                joule * (aim.usable_j - label.state.usable_j).abs()
                    + bit * (aim.stored_bits - label.state.stored_bits).abs()
            });
            label.hope - DRIFT * drift
        };
        let found = labels
            .into_iter()
            .reduce(|best, label| if worth(&label) > worth(&best) { label } else { best })
            .map(|best| {
                let trail = std::iter::successors(best.trail.as_deref(), |trail| trail.1.as_deref());
                let mut observations: Vec<Observation> = trail.map(|trail| trail.0).collect();
                observations.reverse();
                Found { observations, profit: best.profit }
            });
        (found, complete)
    }

    /// Adds every plan that follows by starts before `to_s`.
    fn extend(
        &self,
        lookahead: &Lookahead,
        open: &[Window],
        to_s: usize,
        labels: &mut Vec<Label>,
        width: usize,
        complete: &mut bool,
    ) {
        let (flow, mut parents) = (lookahead.flow, 0..labels.len());
        // The earliest start is best, except that a later one can save the energy of sending its data down at once.
        let is_sending = |time_s: usize| {
            flow.problem.links.iter().any(|it| it.drawn_w > 0.0 && it.from_s < to_s && time_s < it.to_s)
        };
        let has_room = 2 * labels.len() <= width;
        while !parents.is_empty() {
            let mut children = Vec::new();
            for label in labels[parents].iter().filter(|label| label.state.free_s < to_s) {
                for window in open.iter().filter(|window| !label.has(window.target)) {
                    let mut soon = Window { last_s: window.last_s.min(to_s - 1), ..*window };
                    while let Some(state) = flow.observe(label.state, soon) {
                        children.push(self.child(lookahead, label, window, state));
                        let may_gain = (has_room || *complete) && is_sending(state.time_s);
                        if !may_gain || !has_room || children.len() > 16 * width {
                            *complete &= !may_gain;
                            break;
                        }
                        soon.first_s = state.time_s + 1;
                    }
                }
            }
            // Short observations can follow one another in a cell in very many orders.
            if children.len() > 2 * width {
                children.sort_by(|a, b| b.hope.total_cmp(&a.hope));
                children.truncate(2 * width);
                *complete = false;
            }
            parents = labels.len()..labels.len() + children.len();
            labels.append(&mut children);
        }
    }

    fn child(&self, lookahead: &Lookahead, parent: &Label, window: &Window, state: State) -> Label {
        let (target, mut seen) = (window.target, Rc::<[u64]>::from(&parent.seen[..]));
        Rc::make_mut(&mut seen)[target / 64] |= 1 << (target % 64);
        let (profit, spent) =
            (parent.profit + lookahead.target(window).profit, parent.spent + self.prices.targets[target]);
        let [joule, bit] = self.prices.cells[state.time_s / CELL_S];
        let held = joule * (state.usable_j - lookahead.flow.income_j[state.time_s]) - bit * state.stored_bits;
        let trail = Some(Rc::new(Trail(Observation { target, start_s: state.time_s }, parent.trail.clone())));
        let hope = profit - spent + held + self.paths.value_from(state.free_s);
        Label { state, profit, seen, key: parent.key ^ hash(target), spent, trail, hope }
    }

    /// Returns whether only beaten plans were dropped.
    fn thin(&self, problem: &Problem, labels: &mut Vec<Label>, width: usize) -> bool {
        labels.sort_by(|a, b| a.key.cmp(&b.key).then(b.hope.total_cmp(&a.hope)).then(b.profit.total_cmp(&a.profit)));
        let (mut kept, mut group) = (Vec::<Label>::with_capacity(labels.len()), 0);
        for label in labels.drain(..) {
            if kept.get(group).is_some_and(|first| first.key != label.key) {
                group = kept.len();
            }
            if !kept[group..].iter().any(|other| other.beats(&label)) {
                kept.push(label);
            }
        }
        let complete = kept.len() <= width;
        if !complete {
            self.narrow(problem, &mut kept, width);
        }
        *labels = kept;
        complete
    }

    /// Takes the best of each band in turn.
    fn narrow(&self, problem: &Problem, labels: &mut Vec<Label>, width: usize) {
        let full = [problem.energy_j.max - problem.energy_j.min, problem.capacity_bits];
        let band = |State { usable_j, stored_bits, .. }: State| {
            [0, 1].map(|kind| {
                if self.priced[kind] { (BANDS[kind] * [usable_j, stored_bits][kind] / full[kind]) as u32 } else { 0 }
            })
        };
        let (mut alike, mut in_band) = (FxHashMap::default(), FxHashMap::default());
        labels.sort_by(|a, b| b.hope.total_cmp(&a.hope));
        let mut ranked: Vec<(u32, f64, Label)> = labels.drain(..).map(|label| (0, label.hope, label)).collect();
        for (_, score, label) in &mut ranked {
            let recent = (band(label.state), label.state.free_s, label.trail.as_ref().map(|trail| trail.0.target));
            *score -=
                *alike.entry(recent).and_modify(|count| *count += 1.0).or_insert(0.0) * LIKENESS * self.mean_profit;
        }
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (turn, _, label) in &mut ranked {
            *turn = *in_band.entry(band(label.state)).and_modify(|count| *count += 1).or_insert(0);
        }
        ranked.sort_by_key(|ranked| ranked.0);
        labels.extend(ranked.into_iter().take(width).map(|ranked| ranked.2));
    }
}
