//! Replays a schedule step by step against the rules. It shares no code with the search.

use serde::{Deserialize, Serialize};

use super::problem::{
    FEASIBILITY_TOLERANCE as TOLERANCE, Part, Problem, Run, Satellite, Schedule, Span, Task, VALUE_TOLERANCE,
};
use crate::power::battery::{Battery, BatteryModel};

/// Where a plan's value comes from. It totals `shared + individual + redundancy − wear`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parts {
    /// A: the priorities earned by shared tasks.
    pub shared: f64,
    /// B: those earned by each satellite's own.
    pub individual: f64,
    /// C: the rewards for starting together.
    pub redundancy: f64,
    /// The wear penalty.
    pub wear: f64,
}

impl Parts {
    pub(crate) fn of(&self, part: Part) -> f64 {
        if part == Part::Shared { self.shared } else { self.individual }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Replay {
    pub objective: f64,
    pub parts: Parts,
    /// After each step, by satellite; empty without a battery.
    pub soc: Vec<Vec<f64>>,
    /// Every broken rule, in words.
    pub faults: Vec<String>,
}

/// `schedule` must have one list of runs for each task of each satellite.
pub fn replay(problem: &Problem, schedule: &Schedule) -> Replay {
    let mut replay = Replay::default();
    for (satellite, runs) in problem.satellites.iter().zip(schedule) {
        let first = replay.faults.len();
        replay_satellite(problem, satellite, runs, &mut replay);
        if problem.satellites.len() > 1 {
            replay.faults[first..].iter_mut().for_each(|fault| *fault = format!("{}: {fault}", satellite.name));
        }
    }
    for index in 0..problem.shared.len() {
        replay_shared(problem, index, schedule, &mut replay);
    }
    let parts = replay.parts;
    replay.objective = parts.shared + parts.individual + parts.redundancy - parts.wear;
    if let Some(trade) = problem.trade_off {
        replay.objective = parts.of(trade.maximise);
        let other = parts.of(trade.maximise.other());
        let missed = trade.other_at_least.filter(|least| other < least - VALUE_TOLERANCE);
        replay.faults.extend(
            missed.map(|least| format!("the other part of the value is {other}, but must be at least {least}")),
        );
    }
    replay
}

fn orbit_steps(problem: &Problem) -> usize {
    problem.orbit_steps.unwrap_or(problem.steps)
}

/// How many of `runs` cover each step.
fn cover<'a>(steps: usize, runs: impl IntoIterator<Item = &'a Run>) -> Vec<usize> {
    let mut count = vec![0; steps];
    for run in runs {
        (run.start..run.end.min(steps)).for_each(|step| count[step] += 1);
    }
    count
}

fn range_text(span: Span) -> String {
    match span.max {
        Span::NO_LIMIT => format!("at least {}", span.min),
        max if max == span.min => format!("exactly {max}"),
        max => format!("{} to {max}", span.min),
    }
}

fn start_count_faults(problem: &Problem, starts: &[usize], allowed: Span) -> Vec<String> {
    let mut counts = vec![0; problem.steps / orbit_steps(problem)];
    let last = counts.len() - 1;
    starts.iter().for_each(|start| counts[(start / orbit_steps(problem)).min(last)] += 1);
    let wrong = counts.into_iter().enumerate().filter(|&(_, count)| count < allowed.min || count > allowed.max);
    let place = |orbit: usize| problem.orbit_steps.map_or(String::new(), |_| format!(" in orbit {}", orbit + 1));
    wrong
        .map(|(orbit, count)| format!("starts {count} times{}, but must start {}", place(orbit), range_text(allowed)))
        .collect()
}

fn task_faults(problem: &Problem, task: &Task, runs: &[Run]) -> Vec<String> {
    let steps = problem.steps;
    let starts: Vec<usize> = runs.iter().map(|run| run.start).collect();
    let mut faults = start_count_faults(problem, &starts, task.starts);
    for &Run { start, end } in runs {
        let mut fault = |what: String| faults.push(format!("run [{start}, {end}] {what}"));
        if start >= end || end > steps {
            fault(format!("is not a run within the {steps} steps"));
            continue;
        }
        if (start..end)
            .map(|step| step % orbit_steps(problem))
            .any(|step| step < task.window.start || step >= task.window.end)
        {
            fault(format!("leaves the window [{}, {}]", task.window.start, task.window.end));
        }
        if task.forbidden.iter().any(|off| off.start < end && start < off.end) {
            fault("covers a forbidden step".into());
        }
        if end - start > task.duration.max || (end - start < task.duration.min && end < steps) {
            fault(format!("lasts {} steps, but must last {}", end - start, range_text(task.duration)));
        }
    }
    for pair in runs.windows(2) {
        let (first, second) = (pair[0].start, pair[1].start);
        if second <= pair[0].end {
            faults.push(format!("the runs from steps {first} and {second} are not in order and a step apart"));
        } else if second.saturating_sub(first) < task.period.min {
            faults.push(format!("starts at steps {first} and {second} are under {} steps apart", task.period.min));
        }
    }
    let mut idle_from = 0;
    for start in starts.into_iter().map(|start| start.min(steps)).chain([steps]) {
        if start.saturating_sub(idle_from) >= task.period.max {
            let every = task.period.max;
            faults.push(format!("has no start in steps {idle_from} to {}, but needs one every {every}", start - 1));
        }
        idle_from = start + 1;
    }
    let missing = task.pinned.iter().filter(|pin| !runs.contains(pin));
    faults.extend(missing.map(|pin| format!("lacks the pinned run [{}, {}]", pin.start, pin.end)));
    let running = cover(steps, runs);
    let uncovered = task.required.iter().filter(|pass| pass.steps().any(|step| running[step] == 0));
    faults.extend(uncovered.map(|pass| format!("does not run throughout the pass [{}, {}]", pass.start, pass.end)));
    faults
}

/// One fault for each stretch of steps in which `broken` holds.
fn stretch_faults(steps: usize, what: &str, broken: impl Fn(usize) -> bool) -> Vec<String> {
    let firsts = (0..steps).filter(|&step| broken(step) && (step == 0 || !broken(step - 1)));
    let describe = |first: usize| match (first..steps).take_while(|&step| broken(step)).count() {
        1 => format!("{what} in step {first}"),
        length => format!("{what} in steps {first} to {}", first + length - 1),
    };
    firsts.map(describe).collect()
}

fn replay_satellite(problem: &Problem, satellite: &Satellite, runs: &[Vec<Run>], replay: &mut Replay) {
    let steps = problem.steps;
    let mut load_w = vec![0.0; steps];
    for (index, (task, runs)) in satellite.tasks.iter().zip(runs).enumerate() {
        replay
            .faults
            .extend(task_faults(problem, task, runs).into_iter().map(|fault| format!("{}: {fault}", task.name)));
        let mut value = 0.0;
        for step in runs.iter().flat_map(|run| run.start..run.end.min(steps)) {
            load_w[step] += task.power_w;
            value += task.priority[step];
        }
        *(if index < problem.shared.len() { &mut replay.parts.shared } else { &mut replay.parts.individual }) += value;
    }
    for group in &satellite.exclusive {
        let running = cover(steps, group.iter().flat_map(|&task| &runs[task]));
        let names: Vec<&str> = group.iter().map(|&task| satellite.tasks[task].name.as_str()).collect();
        let what = format!("more than one of {} runs", names.join(", "));
        replay.faults.extend(stretch_faults(steps, &what, |step| running[step] > 1));
    }
    let spare_w = |step: usize| satellite.supply_w[step] - satellite.bus_w;
    match &satellite.battery {
        Some(battery) => {
            let net_w: Vec<f64> = (0..steps).map(|step| spare_w(step) - load_w[step]).collect();
            replay_battery(problem, battery, &net_w, replay);
        }
        None => {
            let over = |step: usize| load_w[step] > spare_w(step).max(0.0) + TOLERANCE;
            replay.faults.extend(stretch_faults(steps, "the load is above the supply", over));
            replay.soc.push(Vec::new());
        }
    }
}

fn replay_battery(problem: &Problem, battery: &Battery, net_w: &[f64], replay: &mut Replay) {
    let physical = problem.model == BatteryModel::Physical;
    let limit_w = battery.max_current_a * battery.voltage_v;
    let soc_per_w = problem.step_s / (3600.0 * battery.capacity_ah * battery.voltage_v);
    let advance = |soc: &mut f64, &net_w: &f64| {
        *soc = match (physical, net_w > 0.0) {
            (true, true) => (*soc + soc_per_w * net_w.min(limit_w) * battery.charge_efficiency).min(1.0),
            (true, false) => *soc + soc_per_w * net_w / battery.discharge_efficiency,
            (false, true) => *soc + soc_per_w * net_w * battery.charge_efficiency,
            (false, false) => *soc + soc_per_w * net_w * battery.discharge_efficiency,
        };
        Some(*soc)
    };
    let soc: Vec<f64> = net_w.iter().scan(battery.initial_soc, advance).collect();

    let is_final = |step: usize| (step + 1).is_multiple_of(orbit_steps(problem));
    let final_min = battery.final_soc_min.unwrap_or(f64::MIN);
    let final_max = battery.final_soc_max.filter(|_| !physical).unwrap_or(f64::MAX);
    let rules: [(&str, &dyn Fn(usize) -> bool); 5] = [
        ("the discharge current is above its limit", &|step| -net_w[step] > limit_w + TOLERANCE),
        ("the charge is below its floor", &|step| soc[step] < battery.min_soc - TOLERANCE),
        ("the battery is overcharged", &|step| soc[step] > 1.0 + TOLERANCE),
        ("the final charge is too low", &|step| is_final(step) && soc[step] < final_min - TOLERANCE),
        ("the final charge is too high", &|step| is_final(step) && soc[step] > final_max + TOLERANCE),
    ];
    for (what, broken) in rules {
        replay.faults.extend(stretch_faults(problem.steps, what, broken));
    }
    let cycled_a: f64 = net_w.iter().map(|net_w| net_w.abs() / battery.voltage_v).sum();
    replay.parts.wear += battery.wear_penalty.unwrap_or(0.0) * cycled_a;
    replay.soc.push(soc);
}

fn replay_shared(problem: &Problem, index: usize, schedule: &Schedule, replay: &mut Replay) {
    let sharing = problem.shared[index];
    let all_runs = || schedule.iter().flat_map(|tasks| &tasks[index]);
    let mut starts: Vec<usize> = all_runs().map(|run| run.start).collect();
    let mut faults = start_count_faults(problem, &starts, sharing.total_starts);

    let running = cover(problem.steps, all_runs());
    let what = format!("the satellites running it are not {}", range_text(sharing.concurrent));
    let crowded = |step: usize| running[step] < sharing.concurrent.min || running[step] > sharing.concurrent.max;
    faults.extend(stretch_faults(problem.steps, &what, crowded));
    if sharing.synchronous && schedule.iter().any(|tasks| tasks[index] != schedule[0][index]) {
        faults.push("does not have the same runs on every satellite".into());
    }
    if sharing.redundant {
        starts.sort_unstable();
        let pairs: usize = starts.chunk_by(|a, b| a == b).map(|same| same.len() * (same.len() - 1) / 2).sum();
        replay.parts.redundancy += problem.redundancy_weight * pairs as f64;
    }
    let name = &problem.satellites[0].tasks[index].name;
    replay.faults.extend(faults.into_iter().map(|fault| format!("{name}, over all satellites: {fault}")));
}
