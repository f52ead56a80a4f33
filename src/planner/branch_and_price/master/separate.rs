//! Finds the rows that a mix breaks, so that the master holds only the few that matter.

use std::hash::BuildHasher;

use super::layout::{Cell, Layout};
use super::mix::Mix;
use super::rows::{Key, Measure, Row};
use crate::planner::model::{Breach, Group, Model, Store};
use crate::planner::problem::steps::Run;

/// Smaller excesses are round-off.
const BROKEN: f64 = 1e-9;

/// In larger rallies the orders are so many that cutting them costs far more than it gains.
const MAX_RALLY_CUT: usize = 16;

/// Each row with how badly it is broken, in units of the largest task.
pub fn broken_rows(model: &Model, layout: &Layout, mix: &Mix) -> Vec<(f64, Row)> {
    let mut found = Vec::new();
    for (plant, load_w) in mix.loads_w(model).into_iter().enumerate() {
        let cells = &layout.plants[plant].cells;
        let load_w = cells.iter().map(|cell| load_w[cell.span.steps()].iter().sum()).collect();
        let mut view = PlantView { plant, cells, load_w, extras: &mix.extras, found: Vec::new() };
        view.max_loads();
        if let Some(store) = &model.plants[plant].store {
            view.battery(store);
        }
        found.extend(view.found.into_iter().map(|(excess, row)| (excess / layout.plants[plant].unit_w, row)));
    }
    crowds(model, layout, mix, &mut found);
    found
}

/// The rows on start totals and credit, which are few enough to hold from the outset.
pub fn standing_rows(model: &Model, layout: &Layout) -> Vec<Row> {
    let whole = Run::new(0, model.steps);
    let earners = || (0..model.blocks.len()).filter(|&block| !model.blocks[block].credit.is_empty());
    let credit_row =
        |least: f64| Row::new(Key::Credit, earners().map(|block| (Measure::Credit(block), whole, -1.0)), -least);
    let mut rows = Vec::from_iter(model.least_credit.map(credit_row));
    for (group, quota) in model.quotas.iter().enumerate() {
        let terms = |factor: f64| quota.blocks.iter().map(move |&block| (Measure::Starts(block), whole, factor));
        let counts = || quota.blocks.iter().map(|&block| model.blocks[block].rules.possible_starts());
        if counts().map(|count| count.max).sum::<usize>() > quota.allowed.max {
            rows.push(Row::new(Key::Quota { group, low: false }, terms(1.0), quota.allowed.max as f64));
        }
        if counts().map(|count| count.min).sum::<usize>() < quota.allowed.min {
            rows.push(Row::new(Key::Quota { group, low: true }, terms(-1.0), -(quota.allowed.min as f64)));
        }
        if let Some(rally) = model.rallies.iter().position(|rally| rally.blocks == quota.blocks) {
            // Starts left over from full rallies of M, r of them, miss M − r partners each.
            let (size, most) = (model.rallies[rally].allowed.max, quota.allowed.max);
            let missed = (size - most % size) as f64;
            let mut row = Row::new(Key::Remainder { group }, terms(missed), missed * (most - most % size) as f64);
            row.extras.extend((0..layout.spans.len()).map(|span| (layout.rally_extras[rally] + span, -1.0)));
            rows.extend((most % size > 0 && counts().map(|count| count.max).sum::<usize>() > most).then_some(row));
        }
    }
    rows
}

/// `factor` × (hinge − the net power against the cell's assumed side) ≤ 0.
pub fn hinge_row(key: Key, plant: usize, cell: &Cell, hinge: usize, factor: f64) -> Row {
    let side = factor * cell.sign;
    Row::new(key, [(Measure::Load(plant), cell.span, -side)], -side * cell.spare_w).with_extra(hinge, factor)
}

struct PlantView<'a> {
    plant: usize,
    cells: &'a [Cell],
    /// Summed over each cell.
    load_w: Vec<f64>,
    extras: &'a [f64],
    found: Vec<(f64, Row)>,
}

impl PlantView<'_> {
    fn max_loads(&mut self) {
        for (index, (cell, load_w)) in self.cells.iter().zip(&self.load_w).enumerate() {
            if load_w - cell.max_load_w > BROKEN {
                let key = Key::MaxLoad { plant: self.plant, cell: index };
                let row = Row::new(key, [(Measure::Load(self.plant), cell.span, 1.0)], cell.max_load_w);
                self.found.push((load_w - cell.max_load_w, row));
            }
        }
    }

    /// The hinge and the spill as the master has them.
    fn assumed(&self, index: usize) -> [f64; 2] {
        [self.cells[index].hinge, self.cells[index].spill].map(|extra| extra.map_or(0.0, |extra| self.extras[extra]))
    }

    /// The hinge and the spill that the load really causes.
    fn actual(&self, store: &Store, index: usize) -> [f64; 2] {
        let cell = &self.cells[index];
        let net_w = cell.spare_w - self.load_w[index];
        let mut hinge = cell.hinge.map_or(0.0, |_| (-cell.sign * net_w).max(0.0));
        if cell.span.len() > 1 && !store.sheds {
            // Steps of both signs may hide in the cell, so any larger hinge may be right.
            hinge = hinge.max(self.assumed(index)[0]);
        }
        [hinge, cell.spill.map_or(0.0, |_| (net_w - store.charge_limit_w * cell.span.len() as f64).max(0.0))]
    }

    fn slope(store: &Store, cell: &Cell) -> f64 {
        if cell.sign > 0.0 { store.charge_slope } else { store.draw_slope }
    }

    /// In cells, given each one's hinge and spill.
    fn breaches(&self, store: &Store, losses: impl Fn(usize) -> [f64; 2]) -> Vec<Breach> {
        let gain = |(index, cell): (usize, &Cell)| {
            let [hinge, spill] = losses(index);
            Self::slope(store, cell) * (cell.spare_w - self.load_w[index])
                - (store.draw_slope - store.charge_slope) * hinge
                - store.charge_slope * spill
        };
        store.breaches(self.cells.iter().enumerate().map(gain), BROKEN)
    }

    fn level_row(&self, store: &Store, cells: Run, low: bool) -> Row {
        let side = if low { 1.0 } else { -1.0 };
        let within = &self.cells[cells.steps()];
        let span = Run::new(within[0].span.start, within[within.len() - 1].span.end);
        let before = if cells.start == 0 { store.initial } else { store.full };
        let income: f64 = within.iter().map(|cell| Self::slope(store, cell) * cell.spare_w).sum();
        let (least, most) = store.limits(cells.end == self.cells.len());
        let limit = side * (before + income - if low { least } else { most });
        let mut row =
            Row::new(Key::Level { plant: self.plant, cells, low }, [(Measure::Charge(self.plant), span, side)], limit);
        let hinge_loss = store.draw_slope - store.charge_slope;
        for cell in within {
            row.extras.extend(cell.hinge.filter(|_| hinge_loss != 0.0).map(|hinge| (hinge, side * hinge_loss)));
            row.extras.extend(cell.spill.map(|spill| (spill, side * store.charge_slope)));
        }
        row
    }

    fn battery(&mut self, store: &Store) {
        // Where the real losses do no harm, the master may go on misjudging them.
        let mut matters = vec![store.wear > 0.0; self.cells.len()];
        let mut breaches = self.breaches(store, |index| self.assumed(index));
        if breaches.is_empty() {
            breaches = self.breaches(store, |index| self.actual(store, index));
            breaches.iter().for_each(|breach| matters[breach.span.steps()].fill(true));
        }
        for Breach { span, low, excess } in breaches {
            self.found.push((excess, self.level_row(store, span, low)));
        }
        (0..self.cells.len()).filter(|&index| matters[index]).for_each(|index| self.losses(store, index));
    }

    fn losses(&mut self, store: &Store, index: usize) {
        let (plant, cell) = (self.plant, &self.cells[index]);
        let ([hinge, spill], [actual_hinge, actual_spill]) = (self.assumed(index), self.actual(store, index));
        let load = |factor: f64| [(Measure::Load(plant), cell.span, factor)];
        if let Some(extra) = cell.spill.filter(|_| actual_spill > spill + BROKEN) {
            let limit = store.charge_limit_w * cell.span.len() as f64 - cell.spare_w;
            let row = Row::new(Key::Spill { plant, cell: index }, load(-1.0), limit);
            self.found.push((actual_spill - spill, row.with_extra(extra, -1.0)));
        }
        let Some(extra) = cell.hinge else { return };
        if actual_hinge > hinge + BROKEN {
            self.found
                .push((actual_hinge - hinge, hinge_row(Key::Hinge { plant, cell: index }, plant, cell, extra, -1.0)));
        } else if !store.sheds && cell.span.len() == 1 {
            // `published` can reward a loss. The hinge is convex, so it lies under its chord.
            let at = |load_w: f64| (cell.sign * (load_w - cell.spare_w)).max(0.0);
            let rise = (at(cell.reach_w) - at(0.0)) / cell.reach_w.max(BROKEN);
            let excess = hinge - at(0.0) - rise * self.load_w[index];
            if excess > BROKEN {
                self.found.push((
                    excess,
                    Row::new(Key::Chord { plant, cell: index }, load(-rise), at(0.0)).with_extra(extra, 1.0),
                ));
            }
        }
    }
}

fn crowds(model: &Model, layout: &Layout, mix: &Mix, found: &mut Vec<(f64, Row)>) {
    let mut running = vec![0.0; if model.crowds.is_empty() { 0 } else { model.steps }];
    for (group, crowd) in model.crowds.iter().enumerate() {
        running.fill(0.0);
        crowd.blocks.iter().for_each(|&block| mix.add_running(block, 1.0, &mut running));
        for (index, &span) in layout.spans.iter().enumerate() {
            let sum: f64 = running[span.steps()].iter().sum();
            for (side, limit) in [(1.0, crowd.allowed.max), (-1.0, crowd.allowed.min)] {
                let limit = side * limit as f64 * span.len() as f64;
                if side * sum - limit > BROKEN {
                    let terms = crowd.blocks.iter().map(|&block| (Measure::Running(block), span, side));
                    found.push((
                        side * sum - limit,
                        Row::new(Key::Crowd { group, span: index, low: side < 0.0 }, terms, limit),
                    ));
                }
            }
        }
    }
}

/// When n of N start and at most M may, the credit is n(M − n) halves of a reward too high. That equals
/// Σ|sₐ − sᵦ| − (N − M)n, which is linear once the starts s are put in order.
pub fn rallies(model: &Model, layout: &Layout, mix: &Mix, found: &mut Vec<(f64, Row)>) {
    for (group, Group { blocks: rally, allowed }) in
        model.rallies.iter().enumerate().filter(|(_, rally)| rally.blocks.len() <= MAX_RALLY_CUT)
    {
        let mut starts = vec![vec![0.0; rally.len()]; layout.spans.len()];
        for (member, &block) in rally.iter().enumerate() {
            for (weight, runs) in &mix.blocks[block] {
                model.blocks[block]
                    .rules
                    .fresh(runs)
                    .iter()
                    .for_each(|run| starts[run.start / layout.stride][member] += weight);
            }
        }
        let factor = |rank: usize| (2 * rank + 1 + allowed.max) as f64 - 2.0 * rally.len() as f64;
        for (span, starts) in starts.iter().enumerate() {
            let mut order: Vec<usize> = (0..rally.len()).collect();
            order.sort_by(|&a, &b| starts[a].total_cmp(&starts[b]));
            let extra = layout.rally_extras[group] + span;
            let missed: f64 = order.iter().enumerate().map(|(rank, &member)| factor(rank) * starts[member]).sum();
            if missed > mix.extras[extra] + BROKEN {
                let key = Key::Rally { group, span, order: rustc_hash::FxBuildHasher.hash_one(&order) };
                let terms = order
                    .iter()
                    .enumerate()
                    .map(|(rank, &member)| (Measure::Starts(rally[member]), layout.spans[span], factor(rank)));
                found.push((
                    (missed - mix.extras[extra]) / rally.len() as f64,
                    Row::new(key, terms, 0.0).with_extra(extra, -1.0),
                ));
            }
        }
    }
}
