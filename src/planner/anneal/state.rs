//! A plan that may break the shared limits, with its value and its penalties kept up to date step by step.
//!
//! Each limit has a penalty that rises while it is broken and sinks while it is not. So a penalty hovers near the
//! limit's true price, and the search can trade one task for another by way of a slightly broken plan.

use std::rc::Rc;

use crate::planner::model::Load;
use crate::planner::model::{Group, Model, PowerSystem, Profiles};
use crate::planner::problem::steps::Run;

const RISE: f64 = 1.1;
const SINK: f64 = 0.97;
/// Penalties of single steps sink slowly: there are many, and all must hold at once.
const STEP_SINK: f64 = 0.998;

/// A limit on a battery's level after a stretch, and its dual in the master.
#[derive(Clone, Copy, Debug)]
pub struct Priced {
    pub system: usize,
    pub span: Run,
    pub low: bool,
    pub dual: f64,
}

/// A limit on the charge gained over a stretch, added once some plan has broken it.
#[derive(Clone, Debug)]
struct LevelLimit {
    span: Run,
    /// −1 against too low a level and 1 against too high.
    side: f64,
    /// Positive when broken.
    excess: f64,
    penalty: f64,
    least_penalty: f64,
    /// 0 if the master does not price it.
    dual: f64,
}

#[derive(Clone, Debug, Default)]
struct SystemState {
    load_w: Vec<f64>,
    overload_penalty: Vec<f64>,
    level_limits: Vec<LevelLimit>,
}

/// Counts under a [`Group`]'s limit, with their penalties.
#[derive(Clone, Debug)]
struct Tally {
    count: Vec<usize>,
    penalty: Vec<f64>,
}

fn outside(group: &Group, count: usize) -> usize {
    group.allowed.min.saturating_sub(count) + count.saturating_sub(group.allowed.max)
}

/// How far the secondary value is under its floor.
struct Shortage {
    missing: f64,
    penalty: f64,
    least_penalty: f64,
}

/// The groups that a block is in.
#[derive(Clone, Debug, Default)]
struct Membership {
    concurrency_limits: Vec<usize>,
    start_limit: Option<usize>,
    redundancy: Option<usize>,
}

pub struct State {
    model: Rc<Model>,
    pub profiles: Profiles,
    pub value: f64,
    /// How many limits are broken.
    pub broken: isize,
    pub work: usize,
    /// Holds the penalties of priced limits to this multiple of their duals.
    pub most_penalty: f64,
    systems: Vec<SystemState>,
    concurrency_limits: Vec<Tally>,
    start_limits: Vec<Tally>,
    secondary: Shortage,
    redundancy_groups: Vec<Vec<usize>>,
    memberships: Vec<Membership>,
    /// A typical value of a step, and of a watt for a step.
    pub unit: f64,
    unit_per_w: f64,
    gain_before: Vec<f64>,
}

impl State {
    /// Starts with no runs, and with penalties at the master's prices of the batteries' limits and of secondary value.
    pub fn new(model: Rc<Model>, (prices, secondary_price): (&[Priced], f64)) -> Self {
        let steps = model.steps;
        let size = |values: &[f64]| values.iter().map(|value| value.abs()).sum::<f64>() / steps as f64;
        let total = model
            .blocks
            .iter()
            .map(|block| size(&block.value) + secondary_price * size(&block.secondary_value))
            .sum::<f64>()
            .max(1e-6);
        let total_w: f64 = model.blocks.iter().flat_map(|block| &block.loads).map(|load| load.power_w).sum();
        let (unit, unit_per_w) = (total / model.blocks.len() as f64, total / total_w.max(1e-6));
        let mut memberships = vec![Membership::default(); model.blocks.len()];
        for (index, concurrency) in model.concurrency_limits.iter().enumerate() {
            concurrency.blocks.iter().for_each(|&block| memberships[block].concurrency_limits.push(index));
        }
        for (index, start_limit) in model.start_limits.iter().enumerate() {
            start_limit.blocks.iter().for_each(|&block| memberships[block].start_limit = Some(index));
        }
        for (index, redundancy) in model.redundancy_groups.iter().enumerate() {
            redundancy.blocks.iter().for_each(|&block| memberships[block].redundancy = Some(index));
        }
        let tally = |length: usize| Tally { count: vec![0; length], penalty: vec![2.0 * unit; length] };
        let system = SystemState {
            load_w: vec![0.0; steps],
            overload_penalty: vec![2.0 * unit_per_w; steps],
            level_limits: Vec::new(),
        };
        let idle_wear = |system: &PowerSystem| {
            system.battery.map_or(0.0, |battery| battery.wear * size(&system.surplus_w) * steps as f64)
        };
        let mut state = Self {
            profiles: vec![Vec::new(); model.blocks.len()],
            value: -model.systems.iter().map(idle_wear).sum::<f64>(),
            broken: 0,
            work: 0,
            most_penalty: f64::INFINITY,
            systems: vec![system; model.systems.len()],
            concurrency_limits: vec![tally(steps); model.concurrency_limits.len()],
            start_limits: vec![tally(1); model.start_limits.len()],
            redundancy_groups: vec![vec![0; steps]; model.redundancy_groups.len()],
            memberships,
            secondary: Shortage {
                missing: model.least_secondary_value.unwrap_or(f64::NEG_INFINITY),
                penalty: secondary_price.max(0.05),
                least_penalty: secondary_price.max(1e-3),
            },
            unit,
            unit_per_w,
            gain_before: Vec::new(),
            model,
        };
        prices.iter().for_each(|&limit| state.track(limit));
        state.adapt(false);
        state
    }

    pub fn redundancy_of(&self, block: usize) -> Option<usize> {
        self.memberships[block].redundancy
    }

    /// The blocks, itself among them, that a block shares starts or steps with; perhaps none.
    pub fn peers_of<'a>(&self, model: &'a Model, block: usize) -> &'a [usize] {
        let Membership { concurrency_limits, start_limit, redundancy } = &self.memberships[block];
        let group = start_limit
            .map(|start_limit| &model.start_limits[start_limit])
            .or(redundancy.map(|redundancy| &model.redundancy_groups[redundancy]));
        group
            .or(concurrency_limits.first().map(|&concurrency| &model.concurrency_limits[concurrency]))
            .map_or(&[], |group| &group.blocks)
    }

    /// Gives a block the profile in `runs`, and leaves its old one there. Returns the gain in value less penalties.
    pub fn exchange(&mut self, model: &Model, block: usize, runs: &mut Vec<Run>) -> f64 {
        let old = std::mem::take(&mut self.profiles[block]);
        let rules = &model.blocks[block].rules;
        let mut gain = 0.0;
        // Walk the edges of both profiles in order; between two edges each is steadily on or off.
        let edge = |runs: &[Run], index: usize| {
            runs.get(index / 2).map_or(usize::MAX, |run| if index.is_multiple_of(2) { run.start } else { run.end })
        };
        let same = 2 * old.iter().zip(runs.iter()).take_while(|(old, new)| old == new).count();
        let (mut was, mut now, mut from) = (same, same, 0);
        loop {
            let (old_edge, new_edge) = (edge(&old, was), edge(runs, now));
            let to = old_edge.min(new_edge);
            if to == usize::MAX {
                break;
            }
            if was % 2 != now % 2 {
                gain += self.flip(model, block, Run::new(from, to), now % 2 == 1);
            }
            (was, now, from) = (was + usize::from(old_edge == to), now + usize::from(new_edge == to), to);
        }
        gain += self.restart(model, block, rules.fresh(&old), rules.fresh(runs));
        self.work += 20 + 4 * old.len();
        self.profiles[block] = std::mem::replace(runs, old);
        gain
    }

    fn restart(&mut self, model: &Model, block: usize, old: &[Run], new: &[Run]) -> f64 {
        let mut value = model.blocks[block].start_value * (new.len() as f64 - old.len() as f64);
        let mut penalties = 0.0;
        if let Some(index) = self.memberships[block].start_limit {
            let (tally, start_limit) = (&mut self.start_limits[index], &model.start_limits[index]);
            let before = outside(start_limit, tally.count[0]);
            tally.count[0] = tally.count[0] + new.len() - old.len();
            let after = outside(start_limit, tally.count[0]);
            penalties = tally.penalty[0] * (after as f64 - before as f64);
            self.broken += isize::from(after > 0) - isize::from(before > 0);
        }
        if let Some(index) = self.memberships[block].redundancy {
            let together = &mut self.redundancy_groups[index];
            for run in old {
                together[run.start] -= 1;
                value -= model.redundancy_weight * together[run.start] as f64;
            }
            for run in new {
                value += model.redundancy_weight * together[run.start] as f64;
                together[run.start] += 1;
            }
        }
        self.value += value;
        value - penalties
    }

    fn flip(&mut self, model: &Model, index: usize, span: Run, on: bool) -> f64 {
        let (block, sign) = (&model.blocks[index], if on { 1.0 } else { -1.0 });
        let mut value = sign * block.value[span.steps()].iter().sum::<f64>();
        let missing = self.secondary.missing;
        self.secondary.missing -= sign * block.secondary_value_in(span);
        let mut penalties = self.secondary.penalty * (self.secondary.missing.max(0.0) - missing.max(0.0));
        self.broken += isize::from(self.secondary.missing > 0.0) - isize::from(missing > 0.0);
        for &Load { system, power_w } in &block.loads {
            let (state, system) = (&mut self.systems[system], &model.systems[system]);
            self.gain_before.clear();
            self.gain_before.push(0.0);
            let mut gained = 0.0;
            for step in span.steps() {
                let (before_w, max_w) = (state.load_w[step], system.max_load_w[step]);
                let after_w = before_w + sign * power_w;
                state.load_w[step] = after_w;
                if before_w > max_w || after_w > max_w {
                    // A fixed part keeps a slight overload from looking nearly free.
                    let over_w = |load_w: f64| {
                        if load_w > max_w { load_w - max_w + 0.3 * self.unit / self.unit_per_w } else { 0.0 }
                    };
                    penalties += state.overload_penalty[step] * (over_w(after_w) - over_w(before_w));
                    self.broken += isize::from(after_w > max_w) - isize::from(before_w > max_w);
                }
                if let Some(battery) = &system.battery {
                    let (before_w, after_w) = (system.surplus_w[step] - before_w, system.surplus_w[step] - after_w);
                    value -= battery.wear * (after_w.abs() - before_w.abs());
                    gained += battery.gain(after_w) - battery.gain(before_w);
                    self.gain_before.push(gained);
                }
            }
            for level_limit in state
                .level_limits
                .iter_mut()
                .filter(|level_limit| level_limit.span.start < span.end && span.start < level_limit.span.end)
            {
                let (both, before) = (span.within(level_limit.span), level_limit.excess);
                level_limit.excess += level_limit.side
                    * (self.gain_before[both.end - span.start] - self.gain_before[both.start - span.start]);
                penalties += level_limit.penalty * (level_limit.excess.max(0.0) - before.max(0.0));
                self.broken += isize::from(level_limit.excess > 0.0) - isize::from(before > 0.0);
            }
            self.work += 15 + 5 * span.len() + 2 * state.level_limits.len();
        }
        for &concurrency in &self.memberships[index].concurrency_limits {
            let (tally, concurrency) =
                (&mut self.concurrency_limits[concurrency], &model.concurrency_limits[concurrency]);
            for (count, penalty) in tally.count[span.steps()].iter_mut().zip(&tally.penalty[span.steps()]) {
                let before = outside(concurrency, *count);
                *count = if on { *count + 1 } else { *count - 1 };
                let after = outside(concurrency, *count);
                penalties += penalty * (after as f64 - before as f64);
                self.broken += isize::from(after > 0) - isize::from(before > 0);
            }
        }
        self.value += value;
        value - penalties
    }

    /// What running or starting in each step would gain an idle block, with the battery's limits priced linearly.
    pub fn offers(&self, model: &Model, index: usize, value: &mut Vec<f64>, start_value: &mut Vec<f64>) {
        let (block, membership) = (&model.blocks[index], &self.memberships[index]);
        value.clone_from(&block.value);
        value
            .iter_mut()
            .zip(&block.secondary_value)
            .for_each(|(value, secondary_value)| *value += self.secondary.penalty * secondary_value);
        for &Load { system, power_w } in &block.loads {
            let (state, system) = (&self.systems[system], &model.systems[system]);
            let price = &mut *start_value;
            price.clear();
            price.resize(model.steps, 0.0);
            for level_limit in &state.level_limits {
                let dual = if level_limit.excess > 0.0 { level_limit.penalty } else { 0.8 * level_limit.penalty };
                price[level_limit.span.steps()].iter_mut().for_each(|price| *price -= level_limit.side * dual);
            }
            for (step, value) in value.iter_mut().enumerate() {
                let (load_w, net_w) = (state.load_w[step], system.surplus_w[step] - state.load_w[step]);
                if load_w + power_w > system.max_load_w[step] {
                    *value -= state.overload_penalty[step] * power_w;
                }
                if let Some(battery) = &system.battery {
                    *value += price[step] * (battery.gain(net_w - power_w) - battery.gain(net_w))
                        - battery.wear * ((net_w - power_w).abs() - net_w.abs());
                }
            }
        }
        let strain = |group: &Group, count: usize, penalty: f64| {
            penalty * (outside(group, count + 1) as f64 - outside(group, count) as f64)
        };
        for &concurrency in &membership.concurrency_limits {
            let tally = &self.concurrency_limits[concurrency];
            value.iter_mut().zip(&tally.count).zip(&tally.penalty).for_each(|((value, &count), &penalty)| {
                *value -= strain(&model.concurrency_limits[concurrency], count, penalty)
            });
        }
        let start_limit_price = membership.start_limit.map_or(0.0, |start_limit| {
            let (group, tally) = (&model.start_limits[start_limit], &self.start_limits[start_limit]);
            tally.penalty[0] * if tally.count[0] < group.allowed.min { -1.0 } else { 0.8 }
        });
        start_value.clear();
        start_value.resize(model.steps, block.start_value - start_limit_price);
        if let Some(redundancy) = membership.redundancy {
            start_value
                .iter_mut()
                .zip(&self.redundancy_groups[redundancy])
                .for_each(|(value, &count)| *value += model.redundancy_weight * count as f64);
        }
    }

    fn track(&mut self, Priced { system: index, span, low, dual }: Priced) {
        let side = if low { -1.0 } else { 1.0 };
        let (state, system) = (&mut self.systems[index], &self.model.systems[index]);
        let Some(battery) = system.battery else { return };
        if state.level_limits.iter().any(|level_limit| level_limit.span == span && level_limit.side == side) {
            return;
        }
        let before = if span.start == 0 { battery.initial } else { battery.full };
        let level =
            before + span.steps().map(|step| battery.gain(system.surplus_w[step] - state.load_w[step])).sum::<f64>();
        let (low, high) = battery.limits(span.end == self.model.steps);
        let excess = if side < 0.0 { low - level } else { level - high };
        state.level_limits.push(LevelLimit {
            span,
            side,
            excess,
            dual,
            penalty: dual.max(0.05 * self.unit_per_w),
            least_penalty: dual.max(1e-3 * self.unit_per_w),
        });
        self.broken += isize::from(excess > 0.0);
    }

    /// Tracks the stretches over which a battery now leaves its limits.
    pub fn discover(&mut self) {
        let model = self.model.clone();
        for (index, system) in model.systems.iter().enumerate() {
            let Some(battery) = system.battery else { continue };
            let load_w = &self.systems[index].load_w;
            let gains = system.surplus_w.iter().zip(load_w).map(|(surplus_w, load_w)| battery.gain(surplus_w - load_w));
            for breach in battery.breaches(gains, 0.0) {
                self.track(Priced { system: index, span: breach.span, low: breach.low, dual: 0.0 });
            }
            self.work += 4 * model.steps;
        }
    }

    /// Moves every penalty, and recounts the broken limits.
    pub fn adapt(&mut self, may_sink: bool) {
        self.discover();
        let (model, mut broken) = (&self.model, 0);
        let mut judge = |penalty: &mut f64, is_broken: bool, sink: f64, least: f64| {
            *penalty = (*penalty
                * if is_broken {
                    RISE
                } else if may_sink {
                    sink
                } else {
                    1.0
                })
            .clamp(least, least * 1e12);
            broken += isize::from(is_broken);
        };
        for (state, system) in self.systems.iter_mut().zip(&model.systems) {
            state.level_limits.iter_mut().for_each(|level_limit| {
                judge(&mut level_limit.penalty, level_limit.excess > 0.0, SINK, level_limit.least_penalty)
            });
            for level_limit in
                state.level_limits.iter_mut().filter(|level_limit| level_limit.dual > 0.01 * self.unit_per_w)
            {
                level_limit.penalty = level_limit.penalty.min(self.most_penalty * level_limit.dual);
            }
            state
                .level_limits
                .retain(|level_limit| level_limit.excess > 0.0 || level_limit.penalty > 2e-3 * self.unit_per_w);
            for ((penalty, load_w), max_w) in
                state.overload_penalty.iter_mut().zip(&state.load_w).zip(&system.max_load_w)
            {
                judge(penalty, load_w > max_w, STEP_SINK, 0.1 * self.unit_per_w);
            }
            self.work += 2 * model.steps;
        }
        for (tally, group) in self
            .concurrency_limits
            .iter_mut()
            .zip(&model.concurrency_limits)
            .chain(self.start_limits.iter_mut().zip(&model.start_limits))
        {
            let sink = if tally.penalty.len() == 1 { SINK } else { STEP_SINK };
            tally
                .penalty
                .iter_mut()
                .zip(&tally.count)
                .for_each(|(penalty, &count)| judge(penalty, outside(group, count) > 0, sink, 0.1 * self.unit));
        }
        judge(&mut self.secondary.penalty, self.secondary.missing > 0.0, SINK, self.secondary.least_penalty);
        self.broken = broken;
    }
}
