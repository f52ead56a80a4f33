//! Finds the rows that a mix breaks, so that the master holds only the few that matter.

use std::hash::BuildHasher;

use super::layout::{Cell, Layout};
use super::mix::Mix;
use super::mix::Weighted;
use super::rows::BrokenRow;
use super::rows::{Key, Measure, Row};
use crate::planner::branch_and_price::tuning::MAX_REDUNDANCY_CUT;
use crate::planner::model::{Battery, Breach, Group, Model};
use crate::planner::problem::steps::Run;

/// Smaller excesses are round-off.
const BROKEN: f64 = 1e-9;

pub fn broken_rows(model: &Model, layout: &Layout, mix: &Mix) -> Vec<BrokenRow> {
    let mut found = Vec::new();
    for (system, load_w) in mix.loads_w(model).into_iter().enumerate() {
        let cells = &layout.systems[system].cells;
        let load_w = cells.iter().map(|cell| load_w[cell.span.steps()].iter().sum()).collect();
        let mut view = SystemView { system, cells, load_w, extras: &mix.extras, found: Vec::new() };
        view.max_loads();
        if let Some(battery) = &model.systems[system].battery {
            view.battery(battery);
        }
        for broken in view.found {
            found.push(BrokenRow { excess: broken.excess / layout.systems[system].unit_w, ..broken });
        }
    }
    concurrency_limits(model, layout, mix, &mut found);
    found
}

/// The rows on start totals and secondary value, which are few enough to hold from the outset.
pub fn standing_rows(model: &Model, layout: &Layout) -> Vec<Row> {
    let whole = Run::new(0, model.steps);
    let earners = || (0..model.blocks.len()).filter(|&block| !model.blocks[block].secondary_value.is_empty());
    let secondary_value_row = |least: f64| {
        Row::new(Key::SecondaryValue, earners().map(|block| (Measure::SecondaryValue(block), whole, -1.0)), -least)
    };
    let mut rows = Vec::from_iter(model.least_secondary_value.map(secondary_value_row));
    for (group, start_limit) in model.start_limits.iter().enumerate() {
        let terms = |factor: f64| start_limit.blocks.iter().map(move |&block| (Measure::Starts(block), whole, factor));
        let counts = || start_limit.blocks.iter().map(|&block| model.blocks[block].rules.possible_starts());
        if counts().map(|count| count.max).sum::<usize>() > start_limit.allowed.max {
            rows.push(Row::new(Key::StartLimit { group, low: false }, terms(1.0), start_limit.allowed.max as f64));
        }
        if counts().map(|count| count.min).sum::<usize>() < start_limit.allowed.min {
            rows.push(Row::new(Key::StartLimit { group, low: true }, terms(-1.0), -(start_limit.allowed.min as f64)));
        }
        if let Some(redundancy) =
            model.redundancy_groups.iter().position(|redundancy| redundancy.blocks == start_limit.blocks)
        {
            // Starts left over from full redundancy groups of M, r of them, miss M − r partners each.
            let (size, most) = (model.redundancy_groups[redundancy].allowed.max, start_limit.allowed.max);
            let missed = (size - most % size) as f64;
            let mut row = Row::new(Key::Remainder { group }, terms(missed), missed * (most - most % size) as f64);
            row.extras.extend((0..layout.spans.len()).map(|span| (layout.redundancy_extras[redundancy] + span, -1.0)));
            rows.extend((most % size > 0 && counts().map(|count| count.max).sum::<usize>() > most).then_some(row));
        }
    }
    rows
}

/// `factor` × (hinge − the net power against the cell's assumed side) ≤ 0.
pub fn hinge_row(key: Key, system: usize, cell: &Cell, hinge: usize, factor: f64) -> Row {
    let side = factor * cell.sign;
    Row::new(key, [(Measure::Load(system), cell.span, -side)], -side * cell.surplus_w).with_extra(hinge, factor)
}

/// In watts, summed over a cell. [`super::layout`] says what they are.
struct Losses {
    hinge: f64,
    spill: f64,
}

/// One satellite under the mix.
struct SystemView<'a> {
    system: usize,
    cells: &'a [Cell],
    /// Summed over each cell.
    load_w: Vec<f64>,
    extras: &'a [f64],
    found: Vec<BrokenRow>,
}

impl SystemView<'_> {
    fn max_loads(&mut self) {
        for (index, (cell, load_w)) in self.cells.iter().zip(&self.load_w).enumerate() {
            if load_w - cell.max_load_w > BROKEN {
                let key = Key::MaxLoad { system: self.system, cell: index };
                let row = Row::new(key, [(Measure::Load(self.system), cell.span, 1.0)], cell.max_load_w);
                self.found.push(BrokenRow { excess: load_w - cell.max_load_w, row });
            }
        }
    }

    /// The hinge and the spill as the master has them.
    fn assumed(&self, index: usize) -> Losses {
        let amount = |extra: Option<usize>| extra.map_or(0.0, |extra| self.extras[extra]);
        Losses { hinge: amount(self.cells[index].hinge), spill: amount(self.cells[index].spill) }
    }

    /// The hinge and the spill that the load really causes.
    fn actual(&self, battery: &Battery, index: usize) -> Losses {
        let cell = &self.cells[index];
        let net_w = cell.surplus_w - self.load_w[index];
        let mut hinge = cell.hinge.map_or(0.0, |_| (-cell.sign * net_w).max(0.0));
        if cell.span.len() > 1 && !battery.sheds {
            // Steps of both signs may hide in the cell, so any larger hinge may be right.
            hinge = hinge.max(self.assumed(index).hinge);
        }
        let spill = cell.spill.map_or(0.0, |_| (net_w - battery.charge_limit_w * cell.span.len() as f64).max(0.0));
        Losses { hinge, spill }
    }

    fn slope(battery: &Battery, cell: &Cell) -> f64 {
        if cell.sign > 0.0 { battery.charge_slope } else { battery.draw_slope }
    }

    /// In cells, given each one's hinge and spill.
    fn breaches(&self, battery: &Battery, losses: impl Fn(usize) -> Losses) -> Vec<Breach> {
        let gain = |(index, cell): (usize, &Cell)| {
            let Losses { hinge, spill } = losses(index);
            Self::slope(battery, cell) * (cell.surplus_w - self.load_w[index])
                - (battery.draw_slope - battery.charge_slope) * hinge
                - battery.charge_slope * spill
        };
        battery.breaches(self.cells.iter().enumerate().map(gain), BROKEN)
    }

    /// The battery's rule (thesis section 4.2) over a stretch: the level before it, plus the surplus, less the
    /// charge that the tasks draw and the losses, is within its limit.
    fn level_row(&self, battery: &Battery, cells: Run, low: bool) -> Row {
        let side = if low { 1.0 } else { -1.0 };
        let within = &self.cells[cells.steps()];
        let span = Run::new(within[0].span.start, within[within.len() - 1].span.end);
        let before = if cells.start == 0 { battery.initial } else { battery.full };
        let income: f64 = within.iter().map(|cell| Self::slope(battery, cell) * cell.surplus_w).sum();
        let (least, most) = battery.limits(cells.end == self.cells.len());
        let limit = side * (before + income - if low { least } else { most });
        let mut row = Row::new(
            Key::Level { system: self.system, cells, low },
            [(Measure::Charge(self.system), span, side)],
            limit,
        );
        let hinge_loss = battery.draw_slope - battery.charge_slope;
        for cell in within {
            row.extras.extend(cell.hinge.filter(|_| hinge_loss != 0.0).map(|hinge| (hinge, side * hinge_loss)));
            row.extras.extend(cell.spill.map(|spill| (spill, side * battery.charge_slope)));
        }
        row
    }

    fn battery(&mut self, battery: &Battery) {
        // Where the real losses do no harm, the master may go on misjudging them.
        let mut matters = vec![battery.wear > 0.0; self.cells.len()];
        let mut breaches = self.breaches(battery, |index| self.assumed(index));
        if breaches.is_empty() {
            breaches = self.breaches(battery, |index| self.actual(battery, index));
            breaches.iter().for_each(|breach| matters[breach.span.steps()].fill(true));
        }
        for Breach { span, low, excess } in breaches {
            self.found.push(BrokenRow { excess, row: self.level_row(battery, span, low) });
        }
        (0..self.cells.len()).filter(|&index| matters[index]).for_each(|index| self.losses(battery, index));
    }

    fn losses(&mut self, battery: &Battery, index: usize) {
        let (system, cell) = (self.system, &self.cells[index]);
        let Losses { hinge, spill } = self.assumed(index);
        let Losses { hinge: actual_hinge, spill: actual_spill } = self.actual(battery, index);
        let load = |factor: f64| [(Measure::Load(system), cell.span, factor)];
        if let Some(extra) = cell.spill.filter(|_| actual_spill > spill + BROKEN) {
            let limit = battery.charge_limit_w * cell.span.len() as f64 - cell.surplus_w;
            let row = Row::new(Key::Spill { system, cell: index }, load(-1.0), limit);
            self.found.push(BrokenRow { excess: actual_spill - spill, row: row.with_extra(extra, -1.0) });
        }
        let Some(extra) = cell.hinge else { return };
        if actual_hinge > hinge + BROKEN {
            self.found.push(BrokenRow {
                excess: actual_hinge - hinge,
                row: hinge_row(Key::Hinge { system, cell: index }, system, cell, extra, -1.0),
            });
        } else if !battery.sheds && cell.span.len() == 1 {
            // `published` can reward a loss. The hinge is convex, so it lies under its chord.
            let at = |load_w: f64| (cell.sign * (load_w - cell.surplus_w)).max(0.0);
            let rise = (at(cell.reach_w) - at(0.0)) / cell.reach_w.max(BROKEN);
            let excess = hinge - at(0.0) - rise * self.load_w[index];
            if excess > BROKEN {
                self.found.push(BrokenRow {
                    excess,
                    row: Row::new(Key::Chord { system, cell: index }, load(-rise), at(0.0)).with_extra(extra, 1.0),
                });
            }
        }
    }
}

fn concurrency_limits(model: &Model, layout: &Layout, mix: &Mix, found: &mut Vec<BrokenRow>) {
    let mut running = vec![0.0; if model.concurrency_limits.is_empty() { 0 } else { model.steps }];
    for (group, concurrency) in model.concurrency_limits.iter().enumerate() {
        running.fill(0.0);
        concurrency.blocks.iter().for_each(|&block| mix.add_running(block, 1.0, &mut running));
        for (index, &span) in layout.spans.iter().enumerate() {
            let sum: f64 = running[span.steps()].iter().sum();
            for (side, limit) in [(1.0, concurrency.allowed.max), (-1.0, concurrency.allowed.min)] {
                let limit = side * limit as f64 * span.len() as f64;
                if side * sum - limit > BROKEN {
                    let terms = concurrency.blocks.iter().map(|&block| (Measure::Running(block), span, side));
                    found.push(BrokenRow {
                        excess: side * sum - limit,
                        row: Row::new(Key::Concurrency { group, span: index, low: side < 0.0 }, terms, limit),
                    });
                }
            }
        }
    }
}

/// When n of N start and at most M may, the secondary value is n(M − n) halves of a reward too high. That equals
/// Σ|sₐ − sᵦ| − (N − M)n, which is linear once the starts s are put in order.
pub fn redundancy_cuts(model: &Model, layout: &Layout, mix: &Mix, found: &mut Vec<BrokenRow>) {
    for (group, Group { blocks: redundancy, allowed }) in model
        .redundancy_groups
        .iter()
        .enumerate()
        .filter(|(_, redundancy)| redundancy.blocks.len() <= MAX_REDUNDANCY_CUT)
    {
        let mut starts = vec![vec![0.0; redundancy.len()]; layout.spans.len()];
        for (member, &block) in redundancy.iter().enumerate() {
            for Weighted { weight, runs } in &mix.blocks[block] {
                model.blocks[block]
                    .rules
                    .fresh(runs)
                    .iter()
                    .for_each(|run| starts[run.start / layout.stride][member] += weight);
            }
        }
        let factor = |rank: usize| (2 * rank + 1 + allowed.max) as f64 - 2.0 * redundancy.len() as f64;
        for (span, starts) in starts.iter().enumerate() {
            let mut order: Vec<usize> = (0..redundancy.len()).collect();
            order.sort_by(|&a, &b| starts[a].total_cmp(&starts[b]));
            let extra = layout.redundancy_extras[group] + span;
            let missed: f64 = order.iter().enumerate().map(|(rank, &member)| factor(rank) * starts[member]).sum();
            if missed > mix.extras[extra] + BROKEN {
                let key = Key::Redundancy { group, span, order: rustc_hash::FxBuildHasher.hash_one(&order) };
                let terms = order
                    .iter()
                    .enumerate()
                    .map(|(rank, &member)| (Measure::Starts(redundancy[member]), layout.spans[span], factor(rank)));
                found.push(BrokenRow {
                    excess: (missed - mix.extras[extra]) / redundancy.len() as f64,
                    row: Row::new(key, terms, 0.0).with_extra(extra, -1.0),
                });
            }
        }
    }
}
