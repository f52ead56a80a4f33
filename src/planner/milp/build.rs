//! The compact mixed-integer program: a binary for running and one for starting, for each task in each step.
//!
//! It is the thesis's model (equations 35), with run lengths written as the tighter turn-on inequalities.

use super::payload::Uses;
use super::program::{Program, Sense, TaskVariables, ones};
use crate::planner::problem::schedule::{Problem, Satellite, Task, TradeOff};
use crate::planner::problem::steps::Span;

/// Coefficients; beyond this neither a file nor a general solver is of use.
const MAX_ENTRIES: usize = 8_000_000;

impl Program {
    /// The error is for the user.
    pub fn new(problem: &Problem) -> Result<Self, String> {
        if problem.satellites.iter().flat_map(|it| &it.payload).any(|payload| payload.turning.is_some()) {
            let fix = "Use branch-and-price, or give the sensor just a fixed time to turn.";
            return Err(format!("The compact model has no turns that depend on the angle or draw power. {fix}"));
        }
        let steps = problem.steps;
        let width = |task: &Task| {
            [task.duration.min, task.duration.max, task.period.min, task.period.max]
                .iter()
                .filter(|&&span| span <= steps)
                .sum::<usize>()
                + 10 * (1 + task.modes.len())
                + task.after.map_or(0, |after| 3 * (after.gap.max - after.gap.min + 1).min(steps))
        };
        let pairs =
            problem.shared.iter().filter(|sharing| sharing.redundant).count() * 10 * problem.satellites.len().pow(2);
        let entries = (problem.satellites.iter().flat_map(|satellite| &satellite.tasks).map(width).sum::<usize>()
            + pairs)
            .saturating_mul(steps);
        if entries > MAX_ENTRIES {
            let millions = entries / 1_000_000;
            return Err(format!(
                "The compact model would have about {millions} million coefficients, and may have 8. Use fewer, longer steps."
            ));
        }
        let mut program = Self::default();
        for (index, satellite) in problem.satellites.iter().enumerate() {
            program.add_satellite(problem, index, satellite);
        }
        (0..problem.shared.len()).for_each(|task| program.add_shared(problem, task));
        program.add_ground(problem);
        problem.trade_off.into_iter().for_each(|trade| program.trade(problem, trade));
        Ok(program)
    }

    fn trade(&mut self, problem: &Problem, trade: TradeOff) {
        let costs: Vec<f64> = self.variables.iter_mut().map(|variable| std::mem::take(&mut variable.cost)).collect();
        let mut other = Vec::new();
        for (task, variables) in self.tasks.iter().flat_map(|tasks| tasks.iter().enumerate()) {
            for variable in variables.modes.iter().flat_map(|&first| first..first + problem.steps) {
                if problem.part_of(task) == trade.maximise {
                    self.variables[variable].cost = costs[variable];
                } else {
                    other.push((variable, costs[variable]));
                }
            }
        }
        if let Some(least) = trade.other_at_least {
            self.require("trade_off", other, Sense::AtLeast, least);
        }
    }

    fn add_satellite(&mut self, problem: &Problem, index: usize, satellite: &Satellite) {
        let mut uses = Uses::new(problem.steps, satellite.tasks.len() + 2);
        let mut tasks = Vec::new();
        for (number, task) in satellite.tasks.iter().enumerate() {
            let variables = self.add_task(problem, &format!("s{index}_j{number}"), task);
            for step in 0..problem.steps {
                uses.running[number][step].push(variables.running + step);
                for (mode, first) in task.modes.iter().zip(&variables.modes) {
                    uses.add(step, first + step, mode.power_w[step], mode.data_bits);
                }
            }
            tasks.push(variables);
        }
        for number in 0..tasks.len() {
            self.add_following(problem.steps, satellite, &tasks, number);
        }
        self.add_attitudes(index, satellite, &tasks, &mut uses);
        self.add_payload(problem, index, &mut uses);
        self.add_pairings(problem.steps, satellite, &uses);
        self.tasks.push(tasks);

        let mut level_before = None;
        for (step, mut load) in uses.load_w.into_iter().enumerate() {
            let surplus_w = satellite.supply_w[step] - satellite.bus_w[step];
            if let Some(battery) = &satellite.battery {
                let most_w = satellite
                    .attitudes
                    .iter()
                    .fold(surplus_w, |most_w, it| most_w.max(it[step] - satellite.bus_w[step]));
                let [gain, draw, level] = self.add_battery_step(problem, battery, (index, step), most_w, level_before);
                load.extend([(gain, 1.0), (draw, -1.0)]);
                self.require("balance", load, Sense::Equal, surplus_w);
                level_before = Some(level);
            } else if !load.is_empty() {
                self.require("supply", load, Sense::AtMost, surplus_w.max(0.0));
            }
        }
    }

    fn add_attitudes(&mut self, index: usize, satellite: &Satellite, tasks: &[TaskVariables], uses: &mut Uses) {
        let usable_w = |supply_w: f64, step: usize| {
            if satellite.battery.is_some() { supply_w } else { supply_w.max(satellite.bus_w[step]) }
        };
        for (step, &own_w) in satellite.supply_w.iter().enumerate() {
            let mut all_held = Vec::new();
            for (attitude, supply_w) in satellite.attitudes.iter().enumerate() {
                let held = self.binary(format!("attitude_s{index}_a{attitude}_t{step}"), 0.0);
                let mut any_holder = vec![(held, -1.0)];
                for (_, holder) in satellite.tasks.iter().zip(tasks).filter(|(task, _)| task.attitude == Some(attitude))
                {
                    self.require("holds", vec![(holder.running + step, 1.0), (held, -1.0)], Sense::AtMost, 0.0);
                    any_holder.push((holder.running + step, 1.0));
                }
                self.require("held", any_holder, Sense::AtLeast, 0.0);
                uses.add(step, held, usable_w(own_w, step) - usable_w(supply_w[step], step), 0.0);
                all_held.push(held);
            }
            self.require_within("one_attitude", ones(all_held), Span::new(0, 1));
        }
    }

    fn add_pairings(&mut self, steps: usize, satellite: &Satellite, uses: &Uses) {
        let mut needs: Vec<&[usize]> = satellite.tasks.iter().map(|task| &task.needs[..]).collect();
        needs.extend(satellite.payload.iter().flat_map(|payload| [&payload.radio_needs[..], &payload.sensor_needs]));
        for step in 0..steps {
            let running = |activity: usize| uses.running[activity][step].iter().copied();
            for group in &satellite.exclusive {
                self.require_within(
                    "exclusive",
                    ones(group.iter().flat_map(|&member| running(member))),
                    Span::new(0, 1),
                );
            }
            for (activity, needs) in needs.iter().enumerate().filter(|(activity, _)| running(*activity).len() > 0) {
                for &needed in needs.iter().filter(|&&needed| needed != activity) {
                    let terms = ones(running(activity)).into_iter().chain(running(needed).map(|it| (it, -1.0)));
                    self.require("needs", terms.collect(), Sense::AtMost, 0.0);
                }
            }
        }
    }

    fn add_shared(&mut self, problem: &Problem, task: usize) {
        let sharing = &problem.shared[task];
        let copies: Vec<TaskVariables> = self.tasks.iter().map(|tasks| tasks[task].clone()).collect();
        for limit in &sharing.total_starts {
            let starts = copies.iter().flat_map(|copy| limit.span.steps().map(|step| copy.starting + step));
            self.require_within("total_starts", ones(starts), limit.allowed);
        }
        for step in 0..problem.steps {
            self.require_within("concurrent", ones(copies.iter().map(|copy| copy.running + step)), sharing.concurrent);
            for other in copies[1..].iter().filter(|_| sharing.synchronous) {
                let difference = vec![(copies[0].running + step, 1.0), (other.running + step, -1.0)];
                self.require("synchronous", difference, Sense::Equal, 0.0);
            }
            for (a, b) in (0..copies.len()).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|_| sharing.redundant) {
                let name = format!("both_s{a}_s{b}_j{task}_t{step}");
                let both = self.variable(name, problem.redundancy_weight, (0.0, 1.0), false);
                for satellite in [a, b] {
                    self.require(
                        "pair",
                        vec![(both, 1.0), (copies[satellite].starting + step, -1.0)],
                        Sense::AtMost,
                        0.0,
                    );
                }
            }
        }
    }
}
