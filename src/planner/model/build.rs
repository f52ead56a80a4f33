//! From a problem to a model, and from profiles back to a schedule.

use super::Load;
use super::Origin;
use super::battery::LEEWAY;
use super::{Battery, Block, Group, Model, PowerSystem};
use crate::planner::incumbent::Resolution;
use crate::planner::pricing::{Mask, Rules};
use crate::planner::problem::schedule::TradeOff;
use crate::planner::problem::schedule::{Problem, Satellite, Schedule, Task, VALUE_TOLERANCE};
use crate::planner::problem::schedule::{StartLimit, Timetable};
use crate::planner::problem::steps::{Run, Span};

/// As a share of the lightest task's power.
const NEGLIGIBLE: f64 = 1e-4;

/// The rules that keep all of `copies` when they run as one. Starts are counted over the whole horizon.
pub fn rules_of(problem: &Problem, copies: &[&Task]) -> Rules {
    let steps = problem.steps;
    let all = |span: fn(&Task) -> Span| copies.iter().fold(Span::ANY, |all, task| all.meet(span(task)));
    let mut rules =
        Rules::new(steps, all(|task| pooled(&task.starts)), all(|task| task.duration), all(|task| task.period));
    for task in copies {
        let outside = task.window.outside(steps, problem.orbit_steps.unwrap_or(steps));
        let borders = task
            .pinned
            .iter()
            .flat_map(|pin| [Run::new(pin.start.saturating_sub(1), pin.start), Run::new(pin.end, pin.end + 1)]);
        let barred = outside.chain(task.forbidden.iter().copied()).chain(borders);
        let forced = task.pinned.iter().chain(&task.required).map(|&run| (run, Mask::On));
        rules.mark(barred.map(|run| (run, Mask::Off)).chain(forced));
        if let Some(ago) = task.history.started {
            let left = |steps: usize| steps.saturating_sub(ago);
            rules.limit_start(0, Span::new(left(task.period.min), left(task.period.max)));
        }
        rules.carried =
            task.history.running.map(|running| Span::new(running.ends.min.min(steps), running.ends.max.min(steps)));
    }
    rules
}

/// What the limits on starts come to over the whole horizon.
fn pooled(limits: &[StartLimit]) -> Span {
    let total =
        |side: fn(Span) -> usize| limits.iter().fold(0, |sum, limit| (sum + side(limit.allowed)).min(Span::NO_LIMIT));
    Span::new(total(|allowed| allowed.min), total(|allowed| allowed.max))
}

/// The secondary value comes in multiples of some number, so its floor can be raised to just under the next one.
fn least_reachable(problem: &Problem, least: f64) -> f64 {
    let swapped = problem.trade_off.map(|trade| TradeOff { maximise: trade.maximise.other(), ..trade });
    let granularity = Resolution::of(&Problem { trade_off: swapped, ..problem.clone() }).granularity;
    if granularity > 0.0 {
        least.max((least / granularity).ceil() * granularity - 0.9 * VALUE_TOLERANCE)
    } else {
        least
    }
}

impl PowerSystem {
    pub fn new(problem: &Problem, satellite: &Satellite) -> Self {
        // Round-off is forgiven, but never by enough to run even the lightest task on.
        let powers_w = satellite.tasks.iter().map(Task::least_power_w).filter(|&power_w| power_w > 0.0);
        let negligible_w = NEGLIGIBLE * powers_w.fold(f64::INFINITY, f64::min);
        let surplus_w: Vec<f64> =
            satellite.supply_w.iter().zip(&satellite.bus_w).map(|(supply_w, bus_w)| supply_w - bus_w).collect();
        let max_load_w = |&surplus_w: &f64| {
            let most_w = satellite.battery.map_or(surplus_w.max(0.0), |it| surplus_w + it.max_current_a * it.voltage_v);
            most_w + LEEWAY.min(negligible_w)
        };
        let battery = satellite.battery.map(|mut datasheet| {
            datasheet.wear_penalty.take_if(|_| problem.trade_off.is_some());
            Battery::new(&datasheet, problem.model, problem.step_s, negligible_w)
        });
        Self { max_load_w: surplus_w.iter().map(max_load_w).collect(), surplus_w, battery }
    }
}

impl Model {
    /// Exact for a plain problem, and otherwise a relaxation: each task has its best priority and its least power,
    /// starts are pooled, and nothing else of the one plan is read. Held attitudes are the exception, as they can give more.
    pub fn new(problem: &Problem) -> Self {
        let mut model = Self {
            steps: problem.steps,
            resolution: Resolution::of(problem),
            blocks: Vec::new(),
            systems: problem.satellites.iter().map(|satellite| PowerSystem::new(problem, satellite)).collect(),
            concurrency_limits: Vec::new(),
            start_limits: Vec::new(),
            redundancy_groups: Vec::new(),
            redundancy_weight: if problem.trade_off.is_some() { 0.0 } else { problem.redundancy_weight },
            least_secondary_value: problem
                .trade_off
                .and_then(|trade| trade.other_at_least)
                .map(|least| least_reachable(problem, least - 0.9 * VALUE_TOLERANCE)),
        };
        (0..problem.shared.len()).for_each(|task| model.add_shared(problem, task));
        for (index, satellite) in problem.satellites.iter().enumerate() {
            for task in problem.shared.len()..satellite.tasks.len() {
                model.add_block(problem, vec![Origin { satellite: index, task }]);
            }
            for group in &satellite.exclusive {
                let holds_member = |block: &Block| {
                    group.iter().any(|&task| block.origins.contains(&Origin { satellite: index, task }))
                };
                let blocks = (0..model.blocks.len()).filter(|&block| holds_member(&model.blocks[block])).collect();
                model.concurrency_limits.push(Group { blocks, allowed: Span::new(0, 1) });
            }
        }
        model.bar_overloads();
        model
    }

    fn add_block(&mut self, problem: &Problem, origins: Vec<Origin>) -> usize {
        let copies: Vec<&Task> =
            origins.iter().map(|&Origin { satellite, task }| &problem.satellites[satellite].tasks[task]).collect();
        let mut value: Vec<f64> =
            (0..self.steps).map(|step| copies.iter().map(|task| task.best_priority(step)).sum()).collect();
        let is_secondary = problem.trade_off.is_some_and(|trade| trade.maximise != problem.part_of(origins[0].task));
        let secondary_value =
            if is_secondary { std::mem::replace(&mut value, vec![0.0; self.steps]) } else { Vec::new() };
        self.blocks.push(Block {
            rules: rules_of(problem, &copies),
            value,
            secondary_value,
            start_value: 0.0,
            loads: origins
                .iter()
                .zip(&copies)
                .map(|(origin, task)| Load { system: origin.satellite, power_w: task.least_power_w() })
                .collect(),
            origins,
        });
        self.blocks.len() - 1
    }

    fn add_shared(&mut self, problem: &Problem, task: usize) {
        let (sharing, count) = (&problem.shared[task], problem.satellites.len());
        let origins = (0..count).map(|satellite| Origin { satellite, task });
        let total = pooled(&sharing.total_starts);
        let rewarded = sharing.redundant && self.redundancy_weight > 0.0 && sharing.concurrent.max > 1;
        if sharing.synchronous || count == 1 {
            let index = self.add_block(problem, origins.collect());
            let (block, everywhere) = (&mut self.blocks[index], Run::new(0, problem.steps));
            block.rules.starts = block.rules.starts.meet(Span::new(total.min.div_ceil(count), total.max / count));
            block.rules.mark((!sharing.concurrent.holds(count)).then_some((everywhere, Mask::Off)));
            block.rules.mark((!sharing.concurrent.holds(0)).then_some((everywhere, Mask::On)));
            block.start_value = if rewarded { self.redundancy_weight * (count * (count - 1) / 2) as f64 } else { 0.0 };
            return;
        }
        let blocks: Vec<usize> = origins.map(|origin| self.add_block(problem, vec![origin])).collect();
        if total != Span::ANY {
            self.start_limits.push(Group { blocks: blocks.clone(), allowed: total });
        }
        if sharing.concurrent.min > 0 || sharing.concurrent.max < count {
            self.concurrency_limits.push(Group { blocks: blocks.clone(), allowed: sharing.concurrent });
        }
        if rewarded {
            self.redundancy_groups.push(Group { blocks, allowed: Span::new(0, sharing.concurrent.max.min(count)) });
        }
    }

    /// Bars each block from the steps that cannot carry it even alone.
    fn bar_overloads(&mut self) {
        for block in &mut self.blocks {
            let too_much = |&step: &usize| {
                block.loads.iter().any(|&Load { system, power_w }| power_w > self.systems[system].max_load_w[step])
            };
            block.rules.mark((0..self.steps).filter(too_much).map(|step| (Run::new(step, step + 1), Mask::Off)));
        }
    }

    pub fn profiles(&self, schedule: &Schedule) -> Vec<Vec<Run>> {
        let runs = |Origin { satellite, task }: Origin| schedule[satellite].runs[task].clone();
        self.blocks.iter().map(|block| runs(block.origins[0])).collect()
    }

    pub fn schedule(&self, problem: &Problem, profiles: &[Vec<Run>]) -> Schedule {
        let mut schedule: Schedule = problem
            .satellites
            .iter()
            .map(|satellite| Timetable::of_runs(vec![Vec::new(); satellite.tasks.len()]))
            .collect();
        for (block, runs) in self.blocks.iter().zip(profiles) {
            block
                .origins
                .iter()
                .for_each(|&Origin { satellite, task }| schedule[satellite].runs[task].clone_from(runs));
        }
        schedule
    }
}
