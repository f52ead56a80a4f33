//! Lagrangian decomposition of one satellite into activities and steps (Guignard and Kim).
//!
//! Each activity chooses its runs alone, and each step chooses a set of cells alone. An activity pays a step a
//! multiplier for each cell that it runs, and both pay for charge and memory at the buffers' prices. Whatever the
//! prices, the sum of everyone's best is a bound. Subgradient steps move them until activities and steps agree.

use super::multiplier::Multiplier;
use super::sensor_table::SensorTable;
use super::spacecraft::{CHARGE, Kind, MEMORY, Runs, Spacecraft, TaskRules};
use super::step_sets::StepSets;
use super::load_worth::LoadWorth;
use super::task_table::{Position, TaskTable, Values, top_count};
use super::tuning::*;
use super::units::Units;
use crate::planner::problem::steps::Span;
use crate::support::clock::{Clock, Stopped};

/// As a share of a typical value. It makes an indifferent step agree with the activities.
const TIE_BREAK: f64 = 1e-13;

#[derive(Clone, Default)]
pub struct TaskPrices {
    pub table: TaskTable,
    /// Whether the table keeps the limits on starts. Otherwise `starts` prices each of them.
    pub counted: bool,
    pub starts: Vec<Multiplier>,
    /// By step, for a task with limits: the starts made before it under its limit, lately and on average.
    pub usual_counts: Vec<f64>,
    /// By step, for a task that follows another: the price of a start, which the other earns by ending in time.
    pub following: Vec<Multiplier>,
    /// The sum of those before each step.
    pub following_before: Vec<f64>,
}

#[derive(Clone)]
pub struct Dual {
    pub units: Units,
    /// By buffer: the price in each step and at the end, and the mean level that goes with it.
    pub buffer_prices: [Vec<f64>; 2],
    pub levels: [Vec<f64>; 2],
    pub agreement: Vec<Multiplier>,
    /// By activity.
    pub tasks: Vec<TaskPrices>,
    /// By target. Empty where the fleet prices them.
    pub targets: Vec<Multiplier>,
    pub sensor: SensorTable,
    pub sets: StepSets,
    /// At the last prices. By cell: what its activity and its step get for it. By step: the best that it can earn.
    pub activity_values: Vec<f64>,
    pub step_gains: Vec<f64>,
    pub step_values: Vec<f64>,
    /// What the activities chose.
    pub runs: Runs,
    pub activity_runs: Vec<bool>,
    step_runs: Vec<bool>,
    /// By buffer: a factor on its pace, and its last move.
    buffer_boosts: [f64; 2],
    last_moves: [Vec<f64>; 2],
    mean_prices: Vec<f64>,
    averaged: usize,
    /// By step: the charge that a watt is taken to cost before the step knows better, and the step's own load.
    usual_slopes: Vec<f64>,
    step_loads_w: Vec<f64>,
}

pub fn first_position(craft: &Spacecraft, activity: usize, rules: &TaskRules) -> Position {
    let first_lane = craft.activities[activity].lanes.start;
    let (mode, end) = rules.carried.map_or((None, Span::new(0, 0)), |(lane, ends)| (Some(lane - first_lane), ends));
    Position { mode, end, next: rules.first_start, count: 0 }
}

impl Dual {
    pub fn new(craft: &Spacecraft, prices_targets: bool) -> Self {
        let (steps, cells, units) = (craft.steps, craft.cells.len(), Units::of(craft));
        let first_prices = |buffer: usize, price: f64| {
            let mut prices = vec![if craft.buffers[buffer].exists { price } else { 0.0 }; steps];
            prices.push(craft.buffers[buffer].final_price);
            prices
        };
        let mut dual = Self {
            units,
            buffer_prices: [
                first_prices(CHARGE, 0.5 * units.per_buffer[CHARGE]),
                first_prices(MEMORY, craft.buffers[MEMORY].final_price),
            ],
            levels: [CHARGE, MEMORY].map(|buffer| vec![craft.buffers[buffer].initial; steps]),
            agreement: vec![Multiplier::default(); cells],
            tasks: vec![TaskPrices::default(); craft.activities.len()],
            targets: vec![Multiplier::default(); if prices_targets { craft.target_lengths.len() } else { 0 }],
            sensor: SensorTable::default(),
            sets: StepSets::default(),
            activity_values: vec![0.0; cells],
            step_gains: vec![0.0; cells],
            step_values: vec![0.0; steps],
            runs: vec![Vec::new(); craft.activities.len()],
            activity_runs: vec![false; cells],
            step_runs: vec![false; cells],
buffer_boosts: [1.0; 2],
last_moves: [vec![0.0; steps], vec![0.0; steps]],
mean_prices: Vec::new(),
averaged: 0,
            usual_slopes: vec![0.0; steps],
            step_loads_w: vec![0.0; steps],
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
                    prices.starts.resize(rules.starts.len(), Multiplier::default());
prices.usual_counts.resize(if top_count(rules) > 0 { craft.steps } else { 0 }, 0.0);
                    prices.following.resize(if rules.after.is_some() { craft.steps } else { 0 }, Multiplier::default());
                }
                Kind::Sensor { turn } => self.sensor = SensorTable::new(craft, activity, *turn),
                Kind::Free => {}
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
        LoadWorth { craft, step, charge_price: self.buffer_prices[CHARGE][step] }
    }

    /// The bound at the current prices; minus infinity if some activity or step has no way at all. Tables of up to
    /// `max_layers` keep the limits on starts exactly.
    pub fn evaluate(&mut self, craft: &Spacecraft, max_layers: usize, clock: &mut Clock) -> Result<f64, Stopped> {
        self.share_values(craft);
        clock.spend(8 * craft.cells.len())?;
        let mut bound = craft.base_value;
        for activity in 0..craft.activities.len() {
            match &craft.activities[activity].kind {
                Kind::Task(rules) => bound += self.price_task(craft, activity, rules, max_layers),
                Kind::Sensor { .. } => bound += self.price_sensor(craft, activity),
                Kind::Free => {}
            }
            clock.spend(2 * craft.steps + std::mem::take(&mut self.tasks[activity].table.work))?;
        }
        bound += self.price_steps(craft);
        clock.spend(20 * craft.steps + std::mem::take(&mut self.sets.work))?;
        for (buffer, prices) in craft.buffers.iter().zip(&self.buffer_prices).filter(|(buffer, _)| buffer.exists) {
            bound +=
                prices[0] * buffer.initial + (0..craft.steps).map(|step| buffer.level_worth(step, prices)).sum::<f64>();
        }
        Ok(bound)
    }

    /// Splits each cell's value, net of its data, between its activity and its step.
    fn share_values(&mut self, craft: &Spacecraft) {
        let [charge_prices, memory_prices] = &self.buffer_prices;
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
        for prices in self.tasks.iter_mut().filter(|prices| !prices.following.is_empty()) {
            prices.following_before.clear();
            prices.following_before.push(0.0);
            for (step, multiplier) in prices.following.iter().enumerate() {
                prices.following_before.push(prices.following_before[step] + multiplier.price);
            }
        }
    }

    /// What the starts that a run's end allows would pay for it, from step `from` on. `ends` are in order.
    pub fn credit_for_ends(&self, craft: &Spacecraft, follower: usize, ends: &[i32], from: usize) -> f64 {
        let Some(after) = craft.activities[follower].rules().and_then(|rules| rules.after) else { return 0.0 };
        let (before, steps) = (&self.tasks[follower].following_before, craft.steps as i64);
        let (mut credit, mut from) = (0.0, from as i64);
        for &end in ends {
            let first = (i64::from(end) + after.gap.min as i64).clamp(from, steps);
            from = (i64::from(end) + after.gap.max as i64 + 1).clamp(first, steps);
            credit += before[from as usize] - before[first as usize];
        }
        credit
    }

    /// What the priced limits on a task's starts add to the bound, from the one with this index on.
    pub fn start_offsets(&self, activity: usize, rules: &TaskRules, first_limit: usize) -> f64 {
        let prices = &self.tasks[activity];
        let limits = rules.starts.iter().zip(&prices.starts).skip(first_limit).filter(|_| !prices.counted);
        limits.map(|(limit, multiplier)| multiplier.offset(limit.allowed.min as f64, limit.allowed.max as f64)).sum()
    }

    fn price_task(&mut self, craft: &Spacecraft, activity: usize, rules: &TaskRules, max_layers: usize) -> f64 {
        let (mut offset, mut ending) = (0.0, Vec::new());
        for follower in craft.followers(activity) {
            ending.resize(craft.steps, 0.0);
            for (end, value) in ending.iter_mut().enumerate() {
                *value += self.credit_for_ends(craft, follower, &[end as i32], 0);
            }
            offset += self.credit_for_ends(craft, follower, rules.ended.as_slice(), 0);
        }
        self.tasks[activity].counted = top_count(rules) < max_layers;
        offset += self.start_offsets(activity, rules, 0);
        let prices = &mut self.tasks[activity];
        let mut starting = rules.start_value.clone();
        for (limit, multiplier) in rules.starts.iter().zip(&prices.starts).filter(|_| !prices.counted) {
            starting[limit.span.steps()].iter_mut().for_each(|value| *value -= multiplier.price);
        }
        for (value, multiplier) in starting.iter_mut().zip(&prices.following) {
            *value -= multiplier.price;
        }

        let lanes = craft.activities[activity].lanes.clone();
        let first_cell = craft.lanes[lanes.start].first_cell;
        let cells = first_cell..first_cell + lanes.len() * craft.steps;
        let running = &self.activity_values[cells.clone()];
        let values = Values { cells: &craft.cells[cells], running, starting: &starting, ending: &ending };
        prices.table.fill(rules, &values, prices.counted);
        let first = first_position(craft, activity, rules);
        let Some(best) = prices.table.to_go(rules, 0, first) else { return f64::NEG_INFINITY };
        prices.table.trace(rules, first, &mut self.runs[activity]);
        self.runs[activity].iter_mut().for_each(|run| run.lane += lanes.start);
        best + offset
    }

    fn price_sensor(&mut self, craft: &Spacecraft, activity: usize) -> f64 {
        self.sensor.fill(craft, &self.activity_values);
        self.sensor.trace(&mut self.runs[activity]);
        self.sensor.free_from(0) + self.targets.iter().map(|target| target.price).sum::<f64>()
    }

    fn price_steps(&mut self, craft: &Spacecraft) -> f64 {
        self.activity_runs.fill(false);
        for run in self.runs.iter().flatten() {
            self.activity_runs[craft.lanes[run.lane].cells(run.run)].fill(true);
        }
        let tie_break = TIE_BREAK * self.units.value;
        for (gain, &runs) in self.step_gains.iter_mut().zip(&self.activity_runs) {
            *gain += if runs { tie_break } else { -tie_break };
        }
        self.step_runs.fill(false);
        let mut total = tie_break * craft.cells.len() as f64;
        for step in 0..craft.steps {
            let (value, load_w) = self.sets.solve(self.load_worth(craft, step), &self.step_gains, &mut self.step_runs);
            self.step_values[step] = value - self.buffer_prices[MEMORY][step] * craft.steady_mb;
            self.step_loads_w[step] = load_w;
            total += self.step_values[step];
        }
        for lane in craft.lanes.iter().filter(|lane| matches!(craft.activities[lane.activity].kind, Kind::Free)) {
            let cells = lane.cells(lane.span);
            self.activity_runs[cells.clone()].copy_from_slice(&self.step_runs[cells]);
        }
        total
    }

    /// Moves every price against what the last evaluation overused. `pace` is a share of each price's own scale.
    pub fn descend(&mut self, craft: &Spacecraft, pace: f64, clock: &mut Clock) -> Result<(), Stopped> {
        let mut gains = [vec![0.0; craft.steps], vec![-craft.steady_mb; craft.steps]];
        let mut paces_per_w = vec![0.0; craft.steps];
        let (lspread, ap) = (t("lspread", 0.02), t("ap", 0.3));
        for step in 0..craft.steps {
            let load_w = self.step_loads_w[step];
            gains[CHARGE][step] = craft.charging(step, load_w).0 + self.usual_slopes[step] * load_w;
            let slopes = self.load_worth(craft, step).slopes(self.sets.least_w[step], self.sets.most_w[step]);
            let spread = (slopes.high - slopes.low)
                .clamp(lspread * self.units.per_buffer[CHARGE], self.units.per_buffer[CHARGE]);
            paces_per_w[step] = pace * ap * spread;
        }
        for lane in &craft.lanes {
            let tied_pace =
                if craft.activities[lane.activity].is_tied { pace * t("tp", 0.05) * self.units.value } else { 0.0 };
            let least_w = t("lw", 0.05) * self.units.per_step[CHARGE];
            for (index, step) in lane.cells(lane.span).zip(lane.span.steps()) {
                let (cell, runs) = (&craft.cells[index], self.activity_runs[index]);
                if runs {
                    gains[CHARGE][step] -= self.usual_slopes[step] * cell.power_w;
                    gains[MEMORY][step] -= cell.data_mb;
                }
                if runs != self.step_runs[index] {
                    let pace = tied_pace + paces_per_w[step] * (cell.power_w + least_w);
                    self.agreement[index].follow(if runs { 1.0 } else { -1.0 }, pace, 1.0);
                }
            }
        }
        let mut work = 20 * craft.steps + 5 * craft.cells.len();
        for buffer in [CHARGE, MEMORY].into_iter().filter(|&buffer| craft.buffers[buffer].exists) {
            work += self.reprice(craft, buffer, &gains[buffer], pace);
        }
        for (index, activity) in craft.activities.iter().enumerate() {
            match &activity.kind {
                Kind::Task(rules) => self.follow_starts(craft, index, rules, pace),
                Kind::Sensor { .. } => self.follow_targets(craft, index, pace),
                Kind::Free => {}
            }
        }
        clock.spend(work)
    }

    fn each_price(&mut self, mut visit: impl FnMut(&mut f64)) {
        self.agreement.iter_mut().for_each(|multiplier| visit(&mut multiplier.price));
        self.targets.iter_mut().for_each(|multiplier| visit(&mut multiplier.price));
        for task in &mut self.tasks {
            task.starts.iter_mut().chain(&mut task.following).for_each(|multiplier| visit(&mut multiplier.price));
        }
        self.buffer_prices.iter_mut().flatten().for_each(visit);
    }

    /// Subgradient steps circle the best prices, so the mean of the last ones is better than any of them.
    pub fn add_to_mean(&mut self) {
        let mut sums = std::mem::take(&mut self.mean_prices);
        if self.averaged == 0 {
            sums.clear();
            self.each_price(|price| sums.push(*price));
        } else {
            let mut sums = sums.iter_mut();
            self.each_price(|price| sums.next().into_iter().for_each(|sum| *sum += *price));
        }
        self.averaged += 1;
        self.mean_prices = sums;
    }

    pub fn take_mean(&mut self) {
        let count = std::mem::take(&mut self.averaged) as f64;
        let mut sums = std::mem::take(&mut self.mean_prices).into_iter();
        self.each_price(|price| sums.next().into_iter().for_each(|sum| *price = sum / count));
    }

    fn reprice(&mut self, craft: &Spacecraft, buffer: usize, gains: &[f64], pace: f64) -> usize {
        let prices = &mut self.buffer_prices[buffer];
        let mean_price = prices.iter().map(|price| price.abs()).sum::<f64>() / prices.len() as f64;
        let scale = (mean_price + 0.1 * self.units.per_buffer[buffer]) / self.units.per_step[buffer];
        let (mut levels, before) = (vec![0.0; craft.steps], prices.clone());
let pace = pace * self.buffer_boosts[buffer];
        let work = craft.buffers[buffer].reprice(
            prices,
            gains,
            pace * t(if buffer == 0 { "bp" } else { "mp" }, 0.6) * scale,
            &mut levels,
        );
        // One price flips whole tasks on and off, so its pace must fall as soon as it swings.
        let mut agreement = 0.0;
        for ((last, price), before) in self.last_moves[buffer].iter_mut().zip(prices).zip(before) {
            agreement += *last * (*price - before);
            *last = *price - before;
        }
        let factor = if agreement > 0.0 { t("bg", 1.1) } else { t("bs", 0.7) };
        self.buffer_boosts[buffer] = (self.buffer_boosts[buffer] * factor).clamp(t("bmin", 0.03), t("bmax", 2.0));
        let share = t("lev", 0.1);
        for (mean, level) in self.levels[buffer].iter_mut().zip(levels) {
            *mean += share * (level - *mean);
        }
        work
    }

    fn follow_starts(&mut self, craft: &Spacecraft, activity: usize, rules: &TaskRules, pace: f64) {
        let started = craft.started(activity, &self.runs[activity]);
let share = t("lev", 0.1);
        let pace = pace * self.units.value * rules.duration.min as f64;
        let prices = &mut self.tasks[activity];
        for (limit, multiplier) in rules.starts.iter().zip(&mut prices.starts).filter(|_| !prices.counted) {
            let before = |step: usize| started.partition_point(|it| it.run.start < step);
            let count = before(limit.span.end) - before(limit.span.start);
            multiplier.follow_within(
                count as f64,
                limit.allowed.min as f64,
                limit.allowed.max as f64,
                pace * t("cp", 0.1),
            );
        }
        for limit in rules.starts.iter().filter(|_| top_count(rules) > 0) {
            let first = started.partition_point(|it| it.run.start < limit.span.start);
            let mut count = 0;
            for step in limit.span.steps() {
                prices.usual_counts[step] += share * (count as f64 - prices.usual_counts[step]);
                count += usize::from(started.get(first + count).is_some_and(|it| it.run.start == step));
            }
        }
        // A run that costs more for its charge is worth that much less, so its limit's price follows at once.
        if !prices.counted && t("fol", 1.0) > 0.0 {
            for (limit, multiplier) in rules.starts.iter().zip(&mut prices.starts).filter(|(_, it)| it.price != 0.0) {
                let (mut dearer, mut count) = (0.0, 0.0);
                for it in started.iter().filter(|it| limit.span.steps().contains(&it.run.start)) {
                    let (cell, step) = (&craft.cells[craft.lanes[it.lane].cell(it.run.start)], it.run.start);
                    let per_step = self.last_moves[CHARGE][step] * self.usual_slopes[step] * cell.power_w + self.last_moves[MEMORY][step] * cell.data_mb;
                    (dearer, count) = (dearer + per_step * it.run.len() as f64, count + 1.0);
                }
                let price = multiplier.price - dearer / f64::max(count, 1.0);
                multiplier.price = if price * multiplier.price > 0.0 { price } else { 0.0 };
            }
        }
        let Some(after) = rules.after else { return };
        // By step: the starts, less the ends that allow one.
        let mut excess = vec![0.0; craft.steps];
        started.iter().for_each(|it| excess[it.run.start] += 1.0);
        for end in craft.ends(after.task, &self.runs[after.task]) {
            let [first, last] =
                [after.gap.min, after.gap.max + 1].map(|gap| (end + gap as i64).clamp(0, craft.steps as i64));
            excess[first as usize..last as usize].iter_mut().for_each(|excess| *excess -= 1.0);
        }
        let pace = pace * t("fp", 0.3);
        for (multiplier, excess) in prices.following.iter_mut().zip(excess) {
            multiplier.follow_within(excess, f64::NEG_INFINITY, 0.0, pace);
        }
    }

    fn follow_targets(&mut self, craft: &Spacecraft, activity: usize, pace: f64) {
        if self.targets.is_empty() {
            return;
        }
        let mut counts = vec![0.0; self.targets.len()];
        for observation in &self.runs[activity] {
            counts[craft.lanes[observation.lane].site] += 1.0;
        }
        let pace = pace * t("gp", 0.1) * self.units.profit;
        for (multiplier, count) in self.targets.iter_mut().zip(counts) {
            multiplier.follow_within(count, f64::NEG_INFINITY, 1.0, pace);
        }
    }
}
