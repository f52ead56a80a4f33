//! Lagrangian decomposition of one satellite into activities and steps (Guignard and Kim).
//!
//! Each activity chooses its runs alone, and each step chooses a set of cells alone. An activity pays a step a
//! multiplier for each cell that it runs, and both pay for charge and memory at the buffers' prices. Whatever the
//! prices, the sum of everyone's best is a bound. Subgradient steps move them until activities and steps agree.

use super::buffer_prices::BufferPrices;
use super::following::Following;
use super::knapsack::best_that_fit;
use super::load_worth::LoadWorth;
use super::multiplier::Multiplier;
use super::pointing::Pointing;
use super::sensor_table::SensorTable;
use super::start_prices::{self, StartPrice};
use super::step_sets::StepSets;
use super::task_table::{Position, TaskTable, Values, top_count};
use crate::planner::decomposition::spacecraft::LaneRun;
use crate::planner::decomposition::spacecraft::units::Units;
use crate::planner::decomposition::spacecraft::{CHARGE, Kind, MEMORY, Runs, Spacecraft, TaskRules};
use crate::planner::decomposition::tuning::{
    BufferPace, CHARGE_PACE, DUAL_LAYERS, FIRST_CHARGE_PRICE, GUIDE_ENTRIES, MEMORY_PACE,
};
use crate::planner::problem::steps::Span;
use crate::support::clock::{Clock, Stopped};

/// As a share of a typical value. It makes an indifferent step agree with the activities.
const TIE_BREAK: f64 = 1e-13;

#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    /// Quick, for a subgradient.
    Iteration,
    /// For the forward DP: starts are counted exactly where memory allows, and no price moves.
    Guide,
}

#[derive(Clone, Default)]
pub struct TaskPrices {
    pub table: TaskTable,
    /// Whether the table keeps the limits on starts. Otherwise `starts` prices each of them.
    pub counted: bool,
    pub starts: Vec<StartPrice>,
    /// By step, for a task with limits: the starts made before it under its limit, lately and on average.
    pub usual_counts: Vec<f64>,
    pub following: Option<Following>,
}

#[derive(Clone)]
pub struct Dual {
    pub units: Units,
    pub buffers: [BufferPrices; 2],
    /// By cell: what its activity pays its step, beyond the usual cost of its power.
    pub agreement: Vec<Multiplier>,
    /// By activity.
    pub tasks: Vec<TaskPrices>,
    /// By target. Empty where the fleet prices them.
    pub targets: Vec<Multiplier>,
    pub pointing: Vec<Pointing>,
    pub sensor: SensorTable,
    /// Whether the sensor keeps the memory's limits itself. The bound is then tighter, but cannot guide a pass.
    pub fits_images: bool,
    pub sets: StepSets,
    /// At the last prices. By cell: what its activity and its step get for it. By step: the best that it can earn.
    pub activity_values: Vec<f64>,
    pub step_gains: Vec<f64>,
    pub step_values: Vec<f64>,
    /// What the activities chose.
    pub runs: Runs,
    pub activity_runs: Vec<bool>,
    pub step_runs: Vec<bool>,
    /// By step: the charge that a watt is taken to cost before the step knows better, and the step's own load.
    pub usual_slopes: Vec<f64>,
    pub step_loads_w: Vec<f64>,
    pub iterations: usize,
    /// The sums of the last prices, and how many there are in each.
    pub price_sums: Vec<f64>,
    pub averaged: usize,
}

pub fn first_position(craft: &Spacecraft, activity: usize, rules: &TaskRules) -> Position {
    let first_lane = craft.activities[activity].lanes.start;
    let (mode, end) = rules.carried.map_or((None, Span::new(0, 0)), |(lane, ends)| (Some(lane - first_lane), ends));
    Position { mode, end, next: rules.first_start, count: 0 }
}

impl Dual {
    pub fn new(craft: &Spacecraft, prices_targets: bool) -> Self {
        Self::with_units(craft, prices_targets, Units::of(craft))
    }

    pub(super) fn with_units(craft: &Spacecraft, prices_targets: bool, units: Units) -> Self {
        let (steps, cells) = (craft.steps, craft.cells.len());
        let prices = |buffer: usize, first_price: f64, pace: BufferPace| {
            BufferPrices::new(
                &craft.buffers[buffer],
                first_price,
                units.per_buffer[buffer],
                units.per_step[buffer],
                pace,
            )
        };
        let mut dual = Self {
            units,
            buffers: [
                prices(CHARGE, FIRST_CHARGE_PRICE * units.per_buffer[CHARGE], CHARGE_PACE),
                prices(MEMORY, craft.buffers[MEMORY].final_price, MEMORY_PACE),
            ],
            agreement: vec![Multiplier::default(); cells],
            tasks: vec![TaskPrices::default(); craft.activities.len()],
            targets: vec![Multiplier::default(); if prices_targets { craft.target_lengths.len() } else { 0 }],
            pointing: Pointing::all(craft),
            sensor: SensorTable::default(),
            fits_images: false,
            sets: StepSets::default(),
            activity_values: vec![0.0; cells],
            step_gains: vec![0.0; cells],
            step_values: vec![0.0; steps],
            runs: vec![Vec::new(); craft.activities.len()],
            activity_runs: vec![false; cells],
            step_runs: vec![false; cells],
            usual_slopes: vec![0.0; steps],
            step_loads_w: vec![0.0; steps],
            iterations: 0,
            price_sums: Vec::new(),
            averaged: 0,
        };
        dual.adopt(craft);
        dual
    }

    /// Keeps the prices, for the same satellite under other restrictions.
    pub fn adopt(&mut self, craft: &Spacecraft) {
        self.sets = StepSets::new(craft);
        for (activity, prices) in craft.activities.iter().zip(&mut self.tasks) {
            match &activity.kind {
                Kind::Task(rules) => {
                    let scale = self.units.value * rules.duration.min as f64;
                    if !prices.starts.iter().map(|price| price.limit).eq(rules.starts.iter().copied()) {
                        prices.starts = rules.starts.iter().map(|&limit| StartPrice::new(limit, scale)).collect();
                    }
                    prices.usual_counts.resize(if top_count(rules) > 0 { craft.steps } else { 0 }, 0.0);
                    if prices.following.is_none() {
                        prices.following = rules.after.map(|after| Following::new(after.gap, rules));
                    }
                }
                Kind::Sensor { turn } => self.sensor = SensorTable::new(craft, activity, *turn),
                Kind::Free | Kind::Heard => {}
            }
        }
        let Some(battery) = craft.power.battery else { return };
        for (step, slope) in self.usual_slopes.iter_mut().enumerate() {
            let (least_w, most_w) = (self.sets.least_w[step], self.sets.most_w[step]);
            let drawing = ((most_w - craft.power.surplus_w[step]) / (most_w - least_w).max(1e-100)).clamp(0.0, 1.0);
            *slope = battery.charge_slope + drawing * (battery.draw_slope - battery.charge_slope);
        }
    }

    pub fn load_worth<'a>(&self, craft: &'a Spacecraft, step: usize) -> LoadWorth<'a> {
        LoadWorth { craft, step, charge_price: self.buffers[CHARGE].prices[step] }
    }

    /// The bound at the current prices; minus infinity if some activity or step has no way at all.
    pub fn evaluate(&mut self, craft: &Spacecraft, precision: Precision, clock: &mut Clock) -> Result<f64, Stopped> {
        self.share_values(craft);
        clock.spend(8 * craft.cells.len())?;
        let mut bound = craft.base_value;
        for activity in 0..craft.activities.len() {
            match &craft.activities[activity].kind {
                Kind::Task(rules) => bound += self.price_task(craft, activity, rules, precision),
                Kind::Sensor { .. } => bound += self.price_sensor(craft, activity),
                // The stations have chosen its runs, and count what they earn.
                Kind::Heard | Kind::Free => {}
            }
            clock.spend(2 * craft.steps + std::mem::take(&mut self.tasks[activity].table.work))?;
        }
        bound += self.price_steps(craft);
        clock.spend(20 * craft.steps + std::mem::take(&mut self.sets.work))?;
        for (buffer, prices) in craft.buffers.iter().zip(&self.buffers).filter(|(buffer, _)| buffer.exists) {
            bound += prices.worth(buffer);
        }
        Ok(bound)
    }

    /// What its activity would get for one cell of the radio.
    pub fn contact_value(&self, craft: &Spacecraft, index: usize) -> f64 {
        let (cell, step) = (&craft.cells[index], craft.cells[index].step as usize);
        let usual_cost = self.buffers[CHARGE].prices[step] * self.usual_slopes[step] * cell.power_w;
        cell.value - self.buffers[MEMORY].prices[step] * cell.data_mb - usual_cost - self.agreement[index].price
    }

    /// Splits each cell's value, net of its data, between its activity and its step.
    fn share_values(&mut self, craft: &Spacecraft) {
        let [charge_prices, memory_prices] = self.buffers.each_ref().map(|buffer| &buffer.prices);
        for lane in &craft.lanes {
            let kind = &craft.activities[lane.activity].kind;
            let target_price = match (kind, self.targets.get(lane.site)) {
                (Kind::Sensor { .. }, Some(target)) => target.price / craft.target_lengths[lane.site] as f64,
                _ => 0.0,
            };
            let is_free = matches!(kind, Kind::Free);
            for (index, step) in lane.cells(lane.span).zip(lane.span.steps()) {
                let cell = &craft.cells[index];
                let value = cell.value - memory_prices[step] * cell.data_mb - target_price;
                let usual_cost = charge_prices[step] * self.usual_slopes[step] * cell.power_w;
                self.step_gains[index] = if is_free { value } else { usual_cost + self.agreement[index].price };
                self.activity_values[index] = value - self.step_gains[index];
            }
        }
        self.pointing.iter_mut().for_each(|cut| cut.charge(craft, &mut self.activity_values));
        for (activity, prices) in self.tasks.iter_mut().enumerate() {
            if let (Some(following), Some(rules)) = (&mut prices.following, craft.activities[activity].rules()) {
                following.set_prices(rules, &self.activity_values[craft.task_cells(activity)]);
            }
        }
    }

    /// What a follower's starts from step `from` on would pay for these ends of its leader.
    pub fn credit_for_ends(&self, follower: usize, ends: &[i32], from: usize) -> f64 {
        self.tasks[follower].following.as_ref().map_or(0.0, |following| following.credit(ends, from))
    }

    fn price_task(&mut self, craft: &Spacecraft, activity: usize, rules: &TaskRules, precision: Precision) -> f64 {
        let (mut offset, mut ending) = (0.0, Vec::new());
        for follower in craft.followers(activity) {
            ending.resize(craft.steps, 0.0);
            for (end, value) in ending.iter_mut().enumerate() {
                *value += self.credit_for_ends(follower, &[end as i32], 0);
            }
            offset += self.credit_for_ends(follower, &rules.ended, 0);
        }
        let max_layers = if precision == Precision::Guide { GUIDE_ENTRIES / craft.steps } else { DUAL_LAYERS };
        self.tasks[activity].counted = top_count(rules) < max_layers;
        let prices = &mut self.tasks[activity];
        let mut starting = rules.start_value.clone();
        for cut in self.pointing.iter().filter(|cut| cut.task == activity) {
            starting.iter_mut().zip(&cut.starting).for_each(|(value, earned)| *value += earned);
        }
        for (value, price) in starting.iter_mut().zip(prices.following.iter().flat_map(|it| &it.prices)) {
            *value -= price;
        }

        let lanes = craft.activities[activity].lanes.clone();
        let cells = craft.task_cells(activity);
        let running = &self.activity_values[cells.clone()];
        let first = first_position(craft, activity, rules);
        let TaskPrices { table, counted, starts, .. } = prices;
        let mut best_runs = |starts: &[StartPrice], runs: &mut Vec<LaneRun>| {
            let mut starting = starting.clone();
            for start in starts {
                starting[start.limit.span.steps()].iter_mut().for_each(|value| *value -= start.price);
            }
            table.fill(
                rules,
                &Values { cells: &craft.cells[cells.clone()], running, starting: &starting, ending: &ending },
                *counted,
            );
            let Some(best) = table.to_go(rules, 0, first) else { return f64::NEG_INFINITY };
            table.trace(rules, first, runs);
            best + starts.iter().map(|start| start.offset(0)).sum::<f64>()
        };
        let runs = &mut self.runs[activity];
        runs.clear();
        let best = match (*counted, precision) {
            (true, _) => best_runs(&[], runs),
            (false, Precision::Guide) => best_runs(starts, runs),
            // The prime moves the mixing's stretches on by a different part each time.
            (false, Precision::Iteration) => start_prices::bracket(starts, 89 * self.iterations, runs, best_runs),
        };
        runs.iter_mut().for_each(|run| run.lane += lanes.start);
        best + offset
    }

    fn price_sensor(&mut self, craft: &Spacecraft, activity: usize) -> f64 {
        let offset: f64 = self.targets.iter().map(|target| target.price).sum();
        if self.fits_images {
            let (best, work) = best_that_fit(craft, &self.sensor, &self.activity_values, &mut self.runs[activity]);
            self.sets.work += work;
            return offset + best;
        }
        self.sensor.fill(craft, &self.activity_values);
        self.sensor.trace(&mut self.runs[activity]);
        offset + self.sensor.free_from(0)
    }

    fn price_steps(&mut self, craft: &Spacecraft) -> f64 {
        self.activity_runs = craft.covered(&self.runs);
        let tie_break = TIE_BREAK * self.units.value;
        for (gain, &runs) in self.step_gains.iter_mut().zip(&self.activity_runs) {
            *gain += if runs { tie_break } else { -tie_break };
        }
        self.step_runs.fill(false);
        let mut total = tie_break * craft.cells.len() as f64;
        for step in 0..craft.steps {
            let (value, load_w) = self.sets.solve(self.load_worth(craft, step), &self.step_gains, &mut self.step_runs);
            self.step_values[step] = value - self.buffers[MEMORY].prices[step] * craft.steady_mb[step];
            self.step_loads_w[step] = load_w;
            total += self.step_values[step];
        }
        for lane in craft.lanes.iter().filter(|lane| matches!(craft.activities[lane.activity].kind, Kind::Free)) {
            let cells = lane.cells(lane.span);
            self.activity_runs[cells.clone()].copy_from_slice(&self.step_runs[cells]);
        }
        total
    }
}
