//! The restricted master problem (thesis section 5.1.2, equations 38): its rows and columns, as they come and go.
//!
//! With a weight ξ for each known profile, it maximises Σ value · ξ. Each block's weights sum to 1, and each row
//! holds Σ coefficient · ξ ≤ limit.

use super::layout::Layout;
use super::mix::Mix;
use super::mix::Weighted;
use super::prices::Prices;
use super::rows::{Key, Row};
use super::separate;
use crate::planner::branch_and_price::tuning::{IDLE_COLUMNS, ROW_PATIENCE};
use crate::planner::lp::simplex::PRIMAL_TOLERANCE;
use crate::planner::lp::simplex::{Simplex, retain_marked};
use crate::planner::model::Load;
use crate::planner::model::Model;
use crate::planner::pricing::{Pricer, Rules};
use crate::planner::problem::steps::Run;
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Clone)]
pub enum Column {
    /// An extra or a slack.
    Continuous,
    Profile {
        block: usize,
        runs: Rc<[Run]>,
        last_used: u64,
    },
}

#[derive(Clone)]
pub struct HeldRow {
    pub(super) row: Row,
    /// Multiplies the row for the simplex.
    scale: f64,
    /// Its dual, in the objective's units, at the best bound so far.
    pub(super) centre: f64,
    last_used: u64,
}

pub struct Master {
    pub(super) model: Rc<Model>,
    pub layout: Layout,
    /// Each block's rules at the current node.
    pub(super) rules: Vec<Rules>,
    pub(super) simplex: Simplex,
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<HeldRow>,
    pub(super) keys: FxHashSet<Key>,
    slope_before: Vec<Vec<f64>>,
    /// Multiplies the objective for the simplex.
    pub(super) cost_scale: f64,
    pub(super) rounds: u64,
    pub(super) feasible: bool,
    pub(super) pricer: Pricer,
    /// How many more rounds may look for cover and redundancy group cuts, which make each round dearer.
    pub cut_rounds: usize,
    pub prices: Prices,
    pub mix: Mix,
    /// The least Lagrangian bound at the current node.
    pub bound: f64,
}

impl Master {
    pub fn new(model: Rc<Model>, stride: usize) -> Self {
        let layout = Layout::new(&model, stride);
        let wear = model
            .systems
            .iter()
            .zip(&layout.systems)
            .map(|(system, layout)| system.battery.map_or(0.0, |battery| battery.wear * layout.unit_w));
        let step_size = model
            .blocks
            .iter()
            .flat_map(|block| &block.value)
            .map(|value| value.abs())
            .chain(wear)
            .chain(layout.start_values.iter().copied());
        let mut master = Self {
            rules: model.blocks.iter().map(|block| block.rules.clone()).collect(),
            simplex: Simplex::default(),
            columns: vec![Column::Continuous; layout.extras.len()],
            rows: Vec::new(),
            keys: FxHashSet::default(),
            slope_before: layout.systems.iter().map(|system| running_total(&system.slope)).collect(),
            cost_scale: 4.0 / (step_size.fold(1e-9, f64::max) * model.steps as f64),
            rounds: 0,
            cut_rounds: 0,
            feasible: false,
            pricer: Pricer::default(),
            prices: Prices::default(),
            mix: Mix { blocks: vec![Vec::new(); model.blocks.len()], extras: vec![0.0; layout.extras.len()] },
            bound: f64::INFINITY,
            layout,
            model,
        };
        for extra in &master.layout.extras {
            master.simplex.add_column(extra.cost * master.cost_scale, Vec::new());
        }
        for block in 0..master.rules.len() {
            master.hold(Row::new(Key::Convexity, [], 1.0), 1.0);
            master.simplex.set_enabled(master.simplex.slack_of(block), false);
        }
        separate::standing_rows(&master.model, &master.layout).into_iter().for_each(|row| master.add_row(row));
        master.prices.set(&master.model, &master.layout, 1.0, std::iter::empty());
        master
    }

    pub fn rules(&self) -> &[Rules] {
        &self.rules
    }

    /// `false` while the known profiles cannot meet the rows, when [`Self::duals`] is only a direction.
    pub fn has_duals(&self) -> bool {
        self.feasible
    }

    /// The value of the current mix.
    pub fn objective(&self) -> f64 {
        self.simplex.objective() / self.cost_scale + self.layout.objective_offset
    }

    /// The rows beyond convexity, with their duals in the objective's units.
    pub fn duals(&self) -> impl Iterator<Item = (&Row, f64)> {
        let all = self.rows.iter().zip(self.simplex.duals()).skip(self.rules.len());
        all.map(|(held, dual)| (&held.row, dual.max(0.0) * held.scale / self.cost_scale))
    }

    pub fn add_row(&mut self, row: Row) {
        let scale = 1.0 / row.size(&self.model, &self.layout);
        self.hold(row, scale);
    }

    fn hold(&mut self, row: Row, scale: f64) {
        let mut entries: Vec<(usize, f64)> =
            row.extras.iter().map(|&(extra, factor)| (extra, factor * scale)).collect();
        for (index, column) in self.columns.iter().enumerate().filter(|_| !row.terms.is_empty()) {
            if let Column::Profile { block, runs, .. } = column {
                let entry = row.coefficient(&self.model, &self.slope_before, *block, runs);
                entries.extend((entry != 0.0).then_some((index, entry * scale)));
            }
        }
        self.simplex.add_row(row.limit * scale, &entries);
        self.columns.push(Column::Continuous);
        self.keys.insert(row.key);
        self.rows.push(HeldRow { row, scale, centre: 0.0, last_used: self.rounds });
    }

    /// A profile's scaled cost and entries.
    pub(super) fn column_of(&self, index: usize, runs: &[Run]) -> (f64, Vec<(u32, f64)>) {
        let block = &self.model.blocks[index];
        let mut cost = block.worth(runs)
            + (self.layout.start_values[index] - block.start_value) * block.rules.fresh(runs).len() as f64;
        for &Load { system, power_w } in &block.loads {
            let relief = &self.layout.systems[system].wear_relief;
            cost += power_w * runs.iter().filter_map(|run| relief.get(run.steps())).flatten().sum::<f64>();
        }
        let mut entries = vec![(index as u32, 1.0)];
        for (position, held) in self.rows.iter().enumerate().skip(self.rules.len()) {
            let entry = held.row.coefficient(&self.model, &self.slope_before, index, runs);
            entries.extend((entry != 0.0).then_some((position as u32, entry * held.scale)));
        }
        (cost * self.cost_scale, entries)
    }

    pub(super) fn push_column(&mut self, block: usize, runs: Rc<[Run]>, (cost, entries): (f64, Vec<(u32, f64)>)) {
        self.simplex.add_column(cost, entries);
        self.columns.push(Column::Profile { block, runs, last_used: self.rounds });
    }

    /// Takes the mix from the simplex, and notes which rows and columns it uses.
    pub(super) fn read_mix(&mut self) {
        self.mix.blocks.iter_mut().for_each(Vec::clear);
        self.mix.extras.fill(0.0);
        for (index, value) in self.simplex.solution() {
            match &mut self.columns[index] {
                Column::Profile { block, runs, last_used } => {
                    *last_used = self.rounds;
                    if value > 10.0 * PRIMAL_TOLERANCE && self.simplex.is_enabled(index) {
                        self.mix.blocks[*block].push(Weighted { weight: value, runs: runs.clone() });
                    }
                }
                Column::Continuous => self.mix.extras.get_mut(index).into_iter().for_each(|extra| *extra = value),
            }
        }
        for (position, held) in self.rows.iter_mut().enumerate() {
            if !self.simplex.is_basic(self.simplex.slack_of(position)) {
                held.last_used = self.rounds;
            }
        }
    }

    /// Adds the profiles that are new and allowed here.
    pub fn offer(&mut self, profiles: impl IntoIterator<Item = (usize, Rc<[Run]>)>) {
        for (block, runs) in profiles {
            let same = |column: &Column| matches!(column, Column::Profile { block: b, runs: r, .. } if *b == block && *r == runs);
            if !self.columns.iter().any(same) && self.rules[block].admits(&runs) {
                let column = self.column_of(block, &runs);
                self.push_column(block, runs, column);
            }
        }
    }

    /// Changes a block's rules, and with them which of its profiles may be used.
    pub fn set_rules(&mut self, index: usize, rules: Rules) {
        for (position, column) in self.columns.iter().enumerate() {
            if let Column::Profile { block, runs, .. } = column
                && *block == index
            {
                self.simplex.set_enabled(position, rules.admits(runs));
            }
        }
        self.rules[index] = rules;
    }

    /// Drops the branching rows from this depth on.
    pub fn unbranch(&mut self, depth: usize) {
        let dropped = |held: &HeldRow| matches!(held.row.key, Key::Branch(at) if at >= depth);
        if self.rows.iter().any(dropped) {
            let keep_rows: Vec<bool> = self.rows.iter().map(|held| !dropped(held)).collect();
            self.retain(vec![true; self.columns.len()], &keep_rows);
        }
    }

    fn retain(&mut self, mut keep: Vec<bool>, keep_rows: &[bool]) {
        for (position, held) in self.rows.iter().enumerate().filter(|(position, _)| !keep_rows[*position]) {
            keep[self.simplex.slack_of(position)] = false;
            self.keys.remove(&held.row.key);
        }
        self.simplex.retain(&keep);
        retain_marked(&mut self.columns, &keep);
        retain_marked(&mut self.rows, keep_rows);
    }

    /// Forgets the columns and lazy rows that have gone unused longest; pricing and separation bring back any needed.
    pub(super) fn tidy(&mut self) {
        let idle = |(index, column): (usize, &Column)| match column {
            Column::Profile { last_used, .. } if !self.simplex.is_basic(index) => Some((*last_used, index)),
            _ => None,
        };
        let room = IDLE_COLUMNS + 2 * self.rules.len() + self.rows.len();
        let stale = |position: usize| {
            let held = &self.rows[position];
            let lazy = !matches!(
                held.row.key,
                Key::Convexity | Key::StartLimit { .. } | Key::Remainder { .. } | Key::SecondaryValue | Key::Branch(_)
            );
            lazy && held.last_used + ROW_PATIENCE < self.rounds
                && self.simplex.is_basic(self.simplex.slack_of(position))
        };
        let profiles = self.columns.len() - self.layout.extras.len() - self.rows.len();
        if profiles < 2 * room + self.rows.len()
            && (0..self.rows.len()).filter(|&row| stale(row)).count() < 2 + self.rows.len() / 10
        {
            return;
        }
        let mut unused: Vec<(u64, usize)> = self.columns.iter().enumerate().filter_map(idle).collect();
        unused.sort_unstable();
        let mut keep = vec![true; self.columns.len()];
        unused.iter().rev().skip(room).for_each(|&(_, index)| keep[index] = false);
        let keep_rows: Vec<bool> = (0..self.rows.len()).map(|row| !stale(row)).collect();
        self.retain(keep, &keep_rows);
    }
}

/// The sum of the values before each place, and then of all.
fn running_total(values: &[f64]) -> Vec<f64> {
    let mut totals = vec![0.0];
    let mut sum = 0.0;
    for value in values {
        sum += value;
        totals.push(sum);
    }
    totals
}
