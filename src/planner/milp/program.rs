//! The compact mixed-integer program: a binary for running and one for starting, for each task in each step.
//!
//! It is the thesis's model (chapters 3 and 4), with run lengths written as the tighter turn-on inequalities.

use crate::physics::power::battery::{Battery, BatteryModel};
use crate::planner::problem::schedule::{Problem, Satellite, Task, TradeOff};
use crate::planner::problem::steps::{Run, Span};

/// Coefficients; beyond this neither a file nor a general solver is of use.
const MAX_ENTRIES: usize = 8_000_000;

pub struct Variable {
    pub name: String,
    pub cost: f64,
    pub bounds: (f64, f64),
    pub integer: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

pub struct Constraint {
    pub kind: &'static str,
    pub terms: Vec<(usize, f64)>,
    pub sense: Sense,
    pub limit: f64,
}

/// To be maximised.
#[derive(Default)]
pub struct Program {
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    /// By satellite and task: the variable for running in step 0. The other steps follow, then those for starting.
    pub first_running: Vec<Vec<usize>>,
}

fn ones(variables: impl IntoIterator<Item = usize>) -> Vec<(usize, f64)> {
    variables.into_iter().map(|variable| (variable, 1.0)).collect()
}

impl Program {
    /// The error is for the user.
    pub fn new(problem: &Problem) -> Result<Self, String> {
        let steps = problem.steps;
        let width = |task: &Task| {
            [task.duration.min, task.duration.max, task.period.min, task.period.max]
                .iter()
                .filter(|&&span| span <= steps)
                .sum::<usize>()
                + 20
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
        problem.trade_off.into_iter().for_each(|trade| program.trade(problem, trade));
        Ok(program)
    }

    fn trade(&mut self, problem: &Problem, trade: TradeOff) {
        let costs: Vec<f64> = self.variables.iter_mut().map(|variable| std::mem::take(&mut variable.cost)).collect();
        let mut other = Vec::new();
        for (task, &first) in self.first_running.iter().flat_map(|firsts| firsts.iter().enumerate()) {
            for (variable, &cost) in costs.iter().enumerate().skip(first).take(problem.steps) {
                if problem.part_of(task) == trade.maximise {
                    self.variables[variable].cost = cost
                } else {
                    other.push((variable, cost))
                }
            }
        }
        trade
            .other_at_least
            .into_iter()
            .for_each(|least| self.require("trade_off", other.clone(), Sense::AtLeast, least));
    }

    fn variable(&mut self, name: String, cost: f64, bounds: (f64, f64), integer: bool) -> usize {
        self.variables.push(Variable { name, cost, bounds, integer });
        self.variables.len() - 1
    }

    fn require(&mut self, kind: &'static str, terms: Vec<(usize, f64)>, sense: Sense, limit: f64) {
        self.constraints.push(Constraint { kind, terms, sense, limit });
    }

    fn require_within(&mut self, kind: &'static str, terms: Vec<(usize, f64)>, allowed: Span) {
        if allowed.min > 0 {
            self.require(kind, terms.clone(), Sense::AtLeast, allowed.min as f64);
        }
        if allowed.max < terms.len() {
            self.require(kind, terms, Sense::AtMost, allowed.max as f64);
        }
    }

    fn orbits(problem: &Problem) -> impl Iterator<Item = Run> + use<> {
        let length = problem.orbit_steps.unwrap_or(problem.steps);
        (0..problem.steps).step_by(length).map(move |first| Run::new(first, first + length))
    }

    fn add_task(&mut self, problem: &Problem, label: &str, task: &Task) -> usize {
        let (steps, on) = (problem.steps, self.variables.len());
        let start = on + steps;
        for step in 0..steps {
            let in_window = task.window.steps().contains(&(step % problem.orbit_steps.unwrap_or(steps)));
            let open = in_window && !task.forbidden.iter().any(|run| run.steps().contains(&step));
            self.variable(format!("on_{label}_t{step}"), task.priority[step], (0.0, open.into()), true);
        }
        for step in 0..steps {
            self.variable(format!("start_{label}_t{step}"), 0.0, (0.0, 1.0), true);
        }
        for orbit in Self::orbits(problem) {
            self.require_within("starts", ones(orbit.steps().map(|step| start + step)), task.starts);
        }
        for step in 0..steps {
            let recent = |length: usize| ones((step + 1).saturating_sub(length.max(1)) + start..=start + step);
            let less_running = |length: usize| [recent(length), vec![(on + step, -1.0)]].concat();
            self.require("min_run", less_running(task.duration.min), Sense::AtMost, 0.0);
            if task.duration.max <= step {
                self.require("max_run", less_running(task.duration.max), Sense::AtLeast, 0.0);
            }
            self.require_within("min_period", recent(task.period.min), Span::new(0, 1));
            if task.period.max <= step + 1 {
                self.require("max_period", recent(task.period.max), Sense::AtLeast, 1.0);
            }
            let before = (step > 0).then(|| (on + step - 1, 1.0));
            self.require("turn_on", less_running(1).into_iter().chain(before).collect(), Sense::AtLeast, 0.0);
            self.require_within("apart", recent(1).into_iter().chain(before).collect(), Span::new(0, 1));
        }
        for run in &task.required {
            self.require("required", ones(run.steps().map(|step| on + step)), Sense::AtLeast, run.len() as f64);
        }
        for pin in &task.pinned {
            let mut terms = ones(pin.steps().map(|step| on + step).chain([start + pin.start]));
            terms.extend((pin.end < steps).then_some((on + pin.end, -1.0)));
            self.require("pinned", terms, Sense::AtLeast, pin.len() as f64 + 1.0);
        }
        on
    }

    fn add_satellite(&mut self, problem: &Problem, index: usize, satellite: &Satellite) {
        let tasks = satellite.tasks.iter().enumerate();
        let firsts: Vec<usize> =
            tasks.map(|(number, task)| self.add_task(problem, &format!("s{index}_j{number}"), task)).collect();
        let mut level_before = None;
        for step in 0..problem.steps {
            for group in &satellite.exclusive {
                self.require_within("exclusive", ones(group.iter().map(|&task| firsts[task] + step)), Span::new(0, 1));
            }
            let drawing = firsts.iter().zip(&satellite.tasks).filter(|(_, task)| task.power_w > 0.0);
            let mut load: Vec<(usize, f64)> = drawing.map(|(first, task)| (first + step, task.power_w)).collect();
            let spare_w = satellite.supply_w[step] - satellite.bus_w;
            if let Some(battery) = &satellite.battery {
                let [gain, draw, level] = self.add_battery_step(problem, battery, (index, step), spare_w, level_before);
                load.extend([(gain, 1.0), (draw, -1.0)]);
                self.require("balance", load, Sense::Equal, spare_w);
                level_before = Some(level);
            } else if !load.is_empty() {
                self.require("supply", load, Sense::AtMost, spare_w.max(0.0));
            }
        }
        self.first_running.push(firsts);
    }

    /// The level is in watt-steps, which keeps the coefficients near 1.
    fn add_battery_step(
        &mut self,
        problem: &Problem,
        battery: &Battery,
        (satellite, step): (usize, usize),
        spare_w: f64,
        before: Option<usize>,
    ) -> [usize; 3] {
        let name = |what: &str| format!("{what}_s{satellite}_t{step}");
        let full = 3600.0 * battery.capacity_ah * battery.voltage_v / problem.step_s;
        let (limit_w, most_w) = (battery.max_current_a * battery.voltage_v, spare_w.max(0.0));
        let wear = -battery.wear_penalty.unwrap_or(0.0) / battery.voltage_v;
        let gain = self.variable(name("charge"), wear, (0.0, most_w), false);
        let draw = self.variable(name("discharge"), wear, (0.0, limit_w), false);
        let level = self.variable(name("level"), 0.0, (battery.min_soc * full, full), false);

        let rise: Vec<(usize, f64)> = [(level, 1.0)].into_iter().chain(before.map(|before| (before, -1.0))).collect();
        let held = if before.is_none() { battery.initial_soc * full } else { 0.0 };
        let (charge, discharge) = (battery.charge_efficiency, battery.discharge_efficiency);
        let with_flows = |taken: f64| [&rise[..], &[(gain, -charge), (draw, taken)]].concat();
        if problem.model == BatteryModel::Physical {
            self.require("battery", with_flows(1.0 / discharge), Sense::AtMost, held);
            if most_w > limit_w {
                self.require("charge_limit", rise.clone(), Sense::AtMost, held + charge * limit_w);
            }
        } else {
            self.require("battery", with_flows(discharge), Sense::Equal, held);
            if charge != discharge && most_w > 0.0 && limit_w > 0.0 {
                let charging = self.variable(name("charging"), 0.0, (0.0, 1.0), true);
                self.require("one_way", vec![(gain, 1.0), (charging, -most_w)], Sense::AtMost, 0.0);
                self.require("one_way", vec![(draw, 1.0), (charging, limit_w)], Sense::AtMost, limit_w);
            }
        }
        if (step + 1).is_multiple_of(problem.orbit_steps.unwrap_or(problem.steps)) {
            let most = battery.final_soc_max.filter(|_| problem.model == BatteryModel::Published);
            for (soc, sense) in [(battery.final_soc_min, Sense::AtLeast), (most, Sense::AtMost)] {
                soc.into_iter().for_each(|soc| self.require("final", ones([level]), sense, soc * full));
            }
        }
        [gain, draw, level]
    }

    fn add_shared(&mut self, problem: &Problem, task: usize) {
        let (sharing, steps) = (problem.shared[task], problem.steps);
        let firsts: Vec<usize> = self.first_running.iter().map(|firsts| firsts[task]).collect();
        for orbit in Self::orbits(problem) {
            let starts = firsts.iter().flat_map(|first| orbit.steps().map(move |step| first + steps + step));
            self.require_within("total_starts", ones(starts), sharing.total_starts);
        }
        for step in 0..steps {
            self.require_within("concurrent", ones(firsts.iter().map(|first| first + step)), sharing.concurrent);
            for other in firsts[1..].iter().filter(|_| sharing.synchronous) {
                self.require("synchronous", vec![(firsts[0] + step, 1.0), (other + step, -1.0)], Sense::Equal, 0.0);
            }
            for (a, b) in (0..firsts.len()).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|_| sharing.redundant) {
                let both = self.variable(
                    format!("both_s{a}_s{b}_j{task}_t{step}"),
                    problem.redundancy_weight,
                    (0.0, 1.0),
                    false,
                );
                for satellite in [a, b] {
                    self.require(
                        "pair",
                        vec![(both, 1.0), (firsts[satellite] + steps + step, -1.0)],
                        Sense::AtMost,
                        0.0,
                    );
                }
            }
        }
    }
}
