//! A plan that may break the shared limits, with its value and its fines kept up to date step by step.
//!
//! Each limit has a fine that rises while it is broken and sinks while it is not. So a fine hovers near the
//! limit's true price, and the search can trade one task for another by way of a slightly broken plan.

use std::rc::Rc;

use crate::planner::model::{Group, Model, Plant, Profiles};
use crate::planner::problem::steps::Run;

const RISE: f64 = 1.1;
const SINK: f64 = 0.97;
/// Fines of single steps sink slowly: there are many, and all must hold at once.
const STEP_SINK: f64 = 0.998;

/// A limit on a battery's level after a stretch, and its dual in the master.
#[derive(Clone, Copy, Debug)]
pub struct Priced {
    pub plant: usize,
    pub span: Run,
    pub low: bool,
    pub dual: f64,
}

/// A limit on the charge gained over a stretch, added once some plan has broken it.
#[derive(Clone, Debug)]
struct Watch {
    span: Run,
    /// −1 against too low a level and 1 against too high.
    side: f64,
    /// Positive when broken.
    excess: f64,
    fine: f64,
    least_fine: f64,
    /// 0 if the master does not price it.
    dual: f64,
}

#[derive(Clone, Debug, Default)]
struct PlantState {
    load_w: Vec<f64>,
    overload_fine: Vec<f64>,
    watches: Vec<Watch>,
}

/// Counts under a [`Group`]'s limit, with their fines.
#[derive(Clone, Debug)]
struct Tally {
    count: Vec<usize>,
    fine: Vec<f64>,
}

fn outside(group: &Group, count: usize) -> usize {
    group.allowed.min.saturating_sub(count) + count.saturating_sub(group.allowed.max)
}

/// The groups that a block is in.
#[derive(Clone, Debug, Default)]
struct Membership {
    crowds: Vec<usize>,
    quota: Option<usize>,
    rally: Option<usize>,
}

pub struct State {
    model: Rc<Model>,
    pub profiles: Profiles,
    pub value: f64,
    /// How many limits are broken.
    pub broken: isize,
    pub work: usize,
    /// Holds the fines of priced limits to this multiple of their duals.
    pub most_fine: f64,
    plants: Vec<PlantState>,
    crowds: Vec<Tally>,
    quotas: Vec<Tally>,
    /// The credit still missing, its fine, and the least that may be.
    credit: (f64, f64, f64),
    rallies: Vec<Vec<usize>>,
    memberships: Vec<Membership>,
    /// A typical value of a step, and of a watt for a step.
    pub unit: f64,
    unit_per_w: f64,
    gain_before: Vec<f64>,
}

impl State {
    /// Starts with no runs, and with fines at the master's prices of the batteries' limits and of credit.
    pub fn new(model: Rc<Model>, (prices, credit_price): (&[Priced], f64)) -> Self {
        let steps = model.steps;
        let size = |values: &[f64]| values.iter().map(|value| value.abs()).sum::<f64>() / steps as f64;
        let total = model
            .blocks
            .iter()
            .map(|block| size(&block.value) + credit_price * size(&block.credit))
            .sum::<f64>()
            .max(1e-6);
        let total_w: f64 = model.blocks.iter().flat_map(|block| &block.loads_w).map(|load| load.1).sum();
        let (unit, unit_per_w) = (total / model.blocks.len() as f64, total / total_w.max(1e-6));
        let mut memberships = vec![Membership::default(); model.blocks.len()];
        for (index, crowd) in model.crowds.iter().enumerate() {
            crowd.blocks.iter().for_each(|&block| memberships[block].crowds.push(index));
        }
        for (index, quota) in model.quotas.iter().enumerate() {
            quota.blocks.iter().for_each(|&block| memberships[block].quota = Some(index));
        }
        for (index, rally) in model.rallies.iter().enumerate() {
            rally.blocks.iter().for_each(|&block| memberships[block].rally = Some(index));
        }
        let tally = |length: usize| Tally { count: vec![0; length], fine: vec![2.0 * unit; length] };
        let plant =
            PlantState { load_w: vec![0.0; steps], overload_fine: vec![2.0 * unit_per_w; steps], watches: Vec::new() };
        let idle_wear =
            |plant: &Plant| plant.store.map_or(0.0, |store| store.wear * size(&plant.spare_w) * steps as f64);
        let mut state = Self {
            profiles: vec![Vec::new(); model.blocks.len()],
            value: -model.plants.iter().map(idle_wear).sum::<f64>(),
            broken: 0,
            work: 0,
            most_fine: f64::INFINITY,
            plants: vec![plant; model.plants.len()],
            crowds: vec![tally(steps); model.crowds.len()],
            quotas: vec![tally(1); model.quotas.len()],
            rallies: vec![vec![0; steps]; model.rallies.len()],
            memberships,
            credit: (model.least_credit.unwrap_or(f64::NEG_INFINITY), credit_price.max(0.05), credit_price.max(1e-3)),
            unit,
            unit_per_w,
            gain_before: Vec::new(),
            model,
        };
        prices.iter().for_each(|&limit| state.watch(limit));
        state.adapt(false);
        state
    }

    pub fn rally_of(&self, block: usize) -> Option<usize> {
        self.memberships[block].rally
    }

    /// The blocks, itself among them, that a block shares starts or steps with; perhaps none.
    pub fn peers_of<'a>(&self, model: &'a Model, block: usize) -> &'a [usize] {
        let Membership { crowds, quota, rally } = &self.memberships[block];
        let group = quota.map(|quota| &model.quotas[quota]).or(rally.map(|rally| &model.rallies[rally]));
        group.or(crowds.first().map(|&crowd| &model.crowds[crowd])).map_or(&[], |group| &group.blocks)
    }

    /// Gives a block the profile in `runs`, and leaves its old one there. Returns the gain in value less fines.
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
        let mut fines = 0.0;
        if let Some(index) = self.memberships[block].quota {
            let (tally, quota) = (&mut self.quotas[index], &model.quotas[index]);
            let before = outside(quota, tally.count[0]);
            tally.count[0] = tally.count[0] + new.len() - old.len();
            let after = outside(quota, tally.count[0]);
            fines = tally.fine[0] * (after as f64 - before as f64);
            self.broken += isize::from(after > 0) - isize::from(before > 0);
        }
        if let Some(index) = self.memberships[block].rally {
            let together = &mut self.rallies[index];
            for run in old {
                together[run.start] -= 1;
                value -= model.rally_reward * together[run.start] as f64;
            }
            for run in new {
                value += model.rally_reward * together[run.start] as f64;
                together[run.start] += 1;
            }
        }
        self.value += value;
        value - fines
    }

    fn flip(&mut self, model: &Model, index: usize, span: Run, on: bool) -> f64 {
        let (block, sign) = (&model.blocks[index], if on { 1.0 } else { -1.0 });
        let mut value = sign * block.value[span.steps()].iter().sum::<f64>();
        let missing = self.credit.0;
        self.credit.0 -= sign * block.credit_in(span);
        let mut fines = self.credit.1 * (self.credit.0.max(0.0) - missing.max(0.0));
        self.broken += isize::from(self.credit.0 > 0.0) - isize::from(missing > 0.0);
        for &(plant, power_w) in &block.loads_w {
            let (state, plant) = (&mut self.plants[plant], &model.plants[plant]);
            self.gain_before.clear();
            self.gain_before.push(0.0);
            let mut gained = 0.0;
            for step in span.steps() {
                let (before_w, max_w) = (state.load_w[step], plant.max_load_w[step]);
                let after_w = before_w + sign * power_w;
                state.load_w[step] = after_w;
                if before_w > max_w || after_w > max_w {
                    // A fixed part keeps a slight overload from looking nearly free.
                    let over_w = |load_w: f64| {
                        if load_w > max_w { load_w - max_w + 0.3 * self.unit / self.unit_per_w } else { 0.0 }
                    };
                    fines += state.overload_fine[step] * (over_w(after_w) - over_w(before_w));
                    self.broken += isize::from(after_w > max_w) - isize::from(before_w > max_w);
                }
                if let Some(store) = &plant.store {
                    let (before_w, after_w) = (plant.spare_w[step] - before_w, plant.spare_w[step] - after_w);
                    value -= store.wear * (after_w.abs() - before_w.abs());
                    gained += store.gain(after_w) - store.gain(before_w);
                    self.gain_before.push(gained);
                }
            }
            for watch in
                state.watches.iter_mut().filter(|watch| watch.span.start < span.end && span.start < watch.span.end)
            {
                let (both, before) = (span.within(watch.span), watch.excess);
                watch.excess +=
                    watch.side * (self.gain_before[both.end - span.start] - self.gain_before[both.start - span.start]);
                fines += watch.fine * (watch.excess.max(0.0) - before.max(0.0));
                self.broken += isize::from(watch.excess > 0.0) - isize::from(before > 0.0);
            }
            self.work += 15 + 5 * span.len() + 2 * state.watches.len();
        }
        for &crowd in &self.memberships[index].crowds {
            let (tally, crowd) = (&mut self.crowds[crowd], &model.crowds[crowd]);
            for (count, fine) in tally.count[span.steps()].iter_mut().zip(&tally.fine[span.steps()]) {
                let before = outside(crowd, *count);
                *count = if on { *count + 1 } else { *count - 1 };
                let after = outside(crowd, *count);
                fines += fine * (after as f64 - before as f64);
                self.broken += isize::from(after > 0) - isize::from(before > 0);
            }
        }
        self.value += value;
        value - fines
    }

    /// What running or starting in each step would gain an idle block, with the battery's limits priced linearly.
    pub fn offers(&self, model: &Model, index: usize, value: &mut Vec<f64>, start_value: &mut Vec<f64>) {
        let (block, membership) = (&model.blocks[index], &self.memberships[index]);
        value.clone_from(&block.value);
        value.iter_mut().zip(&block.credit).for_each(|(value, credit)| *value += self.credit.1 * credit);
        for &(plant, power_w) in &block.loads_w {
            let (state, plant) = (&self.plants[plant], &model.plants[plant]);
            let price = &mut *start_value;
            price.clear();
            price.resize(model.steps, 0.0);
            for watch in &state.watches {
                let dual = if watch.excess > 0.0 { watch.fine } else { 0.8 * watch.fine };
                price[watch.span.steps()].iter_mut().for_each(|price| *price -= watch.side * dual);
            }
            for (step, value) in value.iter_mut().enumerate() {
                let (load_w, net_w) = (state.load_w[step], plant.spare_w[step] - state.load_w[step]);
                if load_w + power_w > plant.max_load_w[step] {
                    *value -= state.overload_fine[step] * power_w;
                }
                if let Some(store) = &plant.store {
                    *value += price[step] * (store.gain(net_w - power_w) - store.gain(net_w))
                        - store.wear * ((net_w - power_w).abs() - net_w.abs());
                }
            }
        }
        let strain = |group: &Group, count: usize, fine: f64| {
            fine * (outside(group, count + 1) as f64 - outside(group, count) as f64)
        };
        for &crowd in &membership.crowds {
            let tally = &self.crowds[crowd];
            value
                .iter_mut()
                .zip(&tally.count)
                .zip(&tally.fine)
                .for_each(|((value, &count), &fine)| *value -= strain(&model.crowds[crowd], count, fine));
        }
        let quota_price = membership.quota.map_or(0.0, |quota| {
            let (group, tally) = (&model.quotas[quota], &self.quotas[quota]);
            tally.fine[0] * if tally.count[0] < group.allowed.min { -1.0 } else { 0.8 }
        });
        start_value.clear();
        start_value.resize(model.steps, block.start_value - quota_price);
        if let Some(rally) = membership.rally {
            start_value
                .iter_mut()
                .zip(&self.rallies[rally])
                .for_each(|(value, &count)| *value += model.rally_reward * count as f64);
        }
    }

    fn watch(&mut self, Priced { plant: index, span, low, dual }: Priced) {
        let side = if low { -1.0 } else { 1.0 };
        let (state, plant) = (&mut self.plants[index], &self.model.plants[index]);
        let Some(store) = plant.store else { return };
        if state.watches.iter().any(|watch| watch.span == span && watch.side == side) {
            return;
        }
        let before = if span.start == 0 { store.initial } else { store.full };
        let level = before + span.steps().map(|step| store.gain(plant.spare_w[step] - state.load_w[step])).sum::<f64>();
        let (low, high) = store.limits(span.end == self.model.steps);
        let excess = if side < 0.0 { low - level } else { level - high };
        state.watches.push(Watch {
            span,
            side,
            excess,
            dual,
            fine: dual.max(0.05 * self.unit_per_w),
            least_fine: dual.max(1e-3 * self.unit_per_w),
        });
        self.broken += isize::from(excess > 0.0);
    }

    /// Watches the stretches over which a battery now leaves its limits.
    pub fn discover(&mut self) {
        let model = self.model.clone();
        for (index, plant) in model.plants.iter().enumerate() {
            let Some(store) = plant.store else { continue };
            let load_w = &self.plants[index].load_w;
            let gains = plant.spare_w.iter().zip(load_w).map(|(spare_w, load_w)| store.gain(spare_w - load_w));
            for breach in store.breaches(gains, 0.0) {
                self.watch(Priced { plant: index, span: breach.span, low: breach.low, dual: 0.0 });
            }
            self.work += 4 * model.steps;
        }
    }

    /// Moves every fine, and recounts the broken limits.
    pub fn adapt(&mut self, may_sink: bool) {
        self.discover();
        let (model, mut broken) = (&self.model, 0);
        let mut judge = |fine: &mut f64, is_broken: bool, sink: f64, least: f64| {
            *fine = (*fine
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
        for (state, plant) in self.plants.iter_mut().zip(&model.plants) {
            state
                .watches
                .iter_mut()
                .for_each(|watch| judge(&mut watch.fine, watch.excess > 0.0, SINK, watch.least_fine));
            for watch in state.watches.iter_mut().filter(|watch| watch.dual > 0.01 * self.unit_per_w) {
                watch.fine = watch.fine.min(self.most_fine * watch.dual);
            }
            state.watches.retain(|watch| watch.excess > 0.0 || watch.fine > 2e-3 * self.unit_per_w);
            for ((fine, load_w), max_w) in state.overload_fine.iter_mut().zip(&state.load_w).zip(&plant.max_load_w) {
                judge(fine, load_w > max_w, STEP_SINK, 0.1 * self.unit_per_w);
            }
            self.work += 2 * model.steps;
        }
        for (tally, group) in self.crowds.iter_mut().zip(&model.crowds).chain(self.quotas.iter_mut().zip(&model.quotas))
        {
            let sink = if tally.fine.len() == 1 { SINK } else { STEP_SINK };
            tally
                .fine
                .iter_mut()
                .zip(&tally.count)
                .for_each(|(fine, &count)| judge(fine, outside(group, count) > 0, sink, 0.1 * self.unit));
        }
        judge(&mut self.credit.1, self.credit.0 > 0.0, SINK, self.credit.2);
        self.broken = broken;
    }
}
