//! Replays a schedule step by step against the rules. It shares no code with the search.

use serde::{Deserialize, Serialize};

use crate::physics::power::battery::{Battery, BatteryModel};
use crate::planner::problem::schedule::{
    FEASIBILITY_TOLERANCE as TOLERANCE, Part, Problem, Schedule, Task, VALUE_TOLERANCE,
};
use crate::planner::problem::steps::{Run, Span};
use crate::support::words;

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
    pub faults: Vec<Breach>,
}

/// A broken rule, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Breach {
    /// `None` for a rule over all satellites, and for one on the power or several tasks.
    pub satellite: Option<usize>,
    pub task: Option<usize>,
    pub steps: Run,
    pub words: String,
}

/// What a breach's words count in: steps, as files do, or minutes, as the page does.
#[derive(Clone, Copy, PartialEq)]
pub enum Units {
    Steps,
    Minutes,
}

/// Breaches before they are known to be of a satellite or task.
type Found = Vec<(Run, String)>;

/// `schedule` must have one list of runs for each task of each satellite.
pub fn replay(problem: &Problem, schedule: &Schedule) -> Replay {
    replay_in(problem, schedule, Units::Steps)
}

pub fn replay_in(problem: &Problem, schedule: &Schedule, units: Units) -> Replay {
    let mut referee = Referee { problem, units, replay: Replay::default() };
    schedule.iter().enumerate().for_each(|(index, runs)| referee.satellite(index, runs));
    (0..problem.shared.len()).for_each(|task| referee.shared(task, schedule));
    let parts = referee.replay.parts;
    referee.replay.objective = parts.shared + parts.individual + parts.redundancy - parts.wear;
    if let Some(trade) = problem.trade_off {
        referee.replay.objective = parts.of(trade.maximise);
        let other = parts.of(trade.maximise.other());
        if let Some(least) = trade.other_at_least.filter(|least| other < least - VALUE_TOLERANCE) {
            let words = format!("the other part of the value is {other}, but must be at least {least}");
            referee.record(None, None, vec![(Run::new(0, problem.steps), words)]);
        }
    }
    referee.replay
}

/// How many of `runs` cover each step.
fn cover<'a>(steps: usize, runs: impl IntoIterator<Item = &'a Run>) -> Vec<usize> {
    let mut count = vec![0; steps];
    for run in runs {
        (run.start..run.end.min(steps)).for_each(|step| count[step] += 1);
    }
    count
}

fn range_text(span: Span, number: impl Fn(usize) -> String) -> String {
    match span.max {
        Span::NO_LIMIT => format!("at least {}", number(span.min)),
        max if max == span.min => format!("exactly {}", number(max)),
        max => format!("{} to {}", number(span.min), number(max)),
    }
}

struct Referee<'a> {
    problem: &'a Problem,
    units: Units,
    replay: Replay,
}

impl Referee<'_> {
    fn record(&mut self, satellite: Option<usize>, task: Option<usize>, found: Found) {
        let satellites = &self.problem.satellites;
        for (steps, words) in found {
            let name = task.map(|task| &satellites[satellite.unwrap_or(0)].tasks[task].name);
            let words = match (satellite, name) {
                (None, Some(name)) => format!("{name}, over all satellites: {words}"),
                (_, Some(name)) => format!("{name}: {words}"),
                (_, None) => words,
            };
            let whose = satellite
                .filter(|_| satellites.len() > 1)
                .map_or(String::new(), |it| format!("{}: ", satellites[it].name));
            self.replay.faults.push(Breach { satellite, task, steps, words: whose + &words });
        }
    }

    fn orbit_steps(&self) -> usize {
        self.problem.orbit_steps.unwrap_or(self.problem.steps)
    }

    fn number(&self, steps: usize) -> String {
        if self.units == Units::Steps {
            steps.to_string()
        } else {
            words::number(steps as f64 * self.problem.step_s / 60.0, 2)
        }
    }

    /// After a bare number.
    fn unit(&self) -> &'static str {
        if self.units == Units::Steps { "" } else { " min" }
    }

    fn length(&self, steps: usize) -> String {
        format!("{} {}", self.number(steps), if self.units == Units::Steps { "steps" } else { "min" })
    }

    fn run(&self, Run { start, end }: Run) -> String {
        if self.units == Units::Steps {
            format!("[{start}, {end}]")
        } else {
            format!("from {} to {}", self.number(start), self.length(end))
        }
    }

    fn during(&self, steps: Run) -> String {
        match (self.units, steps.len()) {
            (Units::Minutes, _) => self.run(steps),
            (_, 1) => format!("in step {}", steps.start),
            _ => format!("in steps {} to {}", steps.start, steps.end - 1),
        }
    }

    fn both(&self, first: usize, second: usize) -> String {
        if self.units == Units::Steps {
            format!("steps {first} and {second}")
        } else {
            format!("{} and {}", self.number(first), self.length(second))
        }
    }

    fn start_counts(&self, starts: &[usize], allowed: Span) -> Found {
        let length = self.orbit_steps();
        let mut counts = vec![0; self.problem.steps / length];
        let last = counts.len() - 1;
        starts.iter().for_each(|start| counts[(start / length).min(last)] += 1);
        let describe = |(orbit, count): (usize, usize)| {
            let place = self.problem.orbit_steps.map_or(String::new(), |_| format!(" in orbit {}", orbit + 1));
            let (times, allowed) = (words::count(count, "time"), range_text(allowed, |count| count.to_string()));
            (Run::new(orbit * length, (orbit + 1) * length), format!("starts {times}{place}, but must start {allowed}"))
        };
        counts
            .into_iter()
            .enumerate()
            .filter(|&(_, count)| count < allowed.min || count > allowed.max)
            .map(describe)
            .collect()
    }

    fn task(&self, task: &Task, runs: &[Run]) -> Found {
        let steps = self.problem.steps;
        let starts: Vec<usize> = runs.iter().map(|run| run.start).collect();
        let mut found = self.start_counts(&starts, task.starts);
        for &run in runs {
            let (Run { start, end }, mut fault) =
                (run, |what: String| found.push((run, format!("run {} {what}", self.run(run)))));
            if start >= end || end > steps {
                fault(format!("is not a run within the {}", self.length(steps)));
                continue;
            }
            if (start..end)
                .map(|step| step % self.orbit_steps())
                .any(|step| step < task.window.start || step >= task.window.end)
            {
                fault(format!(
                    "leaves the window {}",
                    self.run(Run::new(task.window.start, task.window.end.min(steps)))
                ));
            }
            if task.forbidden.iter().any(|off| off.start < end && start < off.end) {
                fault(
                    if self.units == Units::Steps {
                        "covers a forbidden step"
                    } else {
                        "is partly at a time when it may not run"
                    }
                    .into(),
                );
            }
            if end - start > task.duration.max || (end - start < task.duration.min && end < steps) {
                fault(format!(
                    "lasts {}, but must last {}",
                    self.length(end - start),
                    range_text(task.duration, |it| self.number(it)) + self.unit()
                ));
            }
        }
        for pair in runs.windows(2) {
            let (between, both) = (Run::new(pair[0].start, pair[1].start), || self.both(pair[0].start, pair[1].start));
            if between.end <= pair[0].end {
                found.push((between, format!("the runs from {} are not in order and a step apart", both())));
            } else if between.len() < task.period.min {
                found.push((between, format!("starts at {} are under {} apart", both(), self.length(task.period.min))));
            }
        }
        let mut idle_from = 0;
        for start in starts.into_iter().map(|start| start.min(steps)).chain([steps]) {
            let idle = Run::new(idle_from, start);
            if idle.len() >= task.period.max {
                found.push((
                    idle,
                    format!(
                        "has no start {}, but needs one every {}",
                        self.during(idle),
                        self.number(task.period.max) + self.unit()
                    ),
                ));
            }
            idle_from = start + 1;
        }
        let missing = task.pinned.iter().filter(|pin| !runs.contains(pin));
        found.extend(missing.map(|&pin| (pin, format!("lacks the pinned run {}", self.run(pin)))));
        let running = cover(steps, runs);
        let uncovered = task.required.iter().filter(|pass| pass.steps().any(|step| running[step] == 0));
        found.extend(uncovered.map(|&pass| (pass, format!("does not run throughout the pass {}", self.run(pass)))));
        found
    }

    /// One for each stretch of steps in which `broken` holds.
    fn stretches(&self, what: &str, broken: impl Fn(usize) -> bool) -> Found {
        let steps = self.problem.steps;
        let firsts = (0..steps).filter(|&step| broken(step) && (step == 0 || !broken(step - 1)));
        let stretch = |first: usize| Run::new(first, (first..steps).find(|&step| !broken(step)).unwrap_or(steps));
        firsts.map(stretch).map(|stretch| (stretch, format!("{what} {}", self.during(stretch)))).collect()
    }

    fn satellite(&mut self, index: usize, runs: &[Vec<Run>]) {
        let (problem, satellite) = (self.problem, &self.problem.satellites[index]);
        let (steps, mut load_w, mut found) = (problem.steps, vec![0.0; problem.steps], Found::new());
        for (number, (task, runs)) in satellite.tasks.iter().zip(runs).enumerate() {
            self.record(Some(index), Some(number), self.task(task, runs));
            let (mut value, parts) = (0.0, &mut self.replay.parts);
            for step in runs.iter().flat_map(|run| run.start..run.end.min(steps)) {
                load_w[step] += task.power_w;
                value += task.priority[step];
            }
            *(if number < problem.shared.len() { &mut parts.shared } else { &mut parts.individual }) += value;
        }
        for group in &satellite.exclusive {
            let running = cover(steps, group.iter().flat_map(|&task| &runs[task]));
            let names: Vec<&str> = group.iter().map(|&task| satellite.tasks[task].name.as_str()).collect();
            found.extend(
                self.stretches(&format!("more than one of {} runs", names.join(", ")), |step| running[step] > 1),
            );
        }
        let spare_w = |step: usize| satellite.supply_w[step] - satellite.bus_w;
        match &satellite.battery {
            Some(battery) => {
                let net_w: Vec<f64> = (0..steps).map(|step| spare_w(step) - load_w[step]).collect();
                found.extend(self.battery(battery, &net_w));
            }
            None => {
                found.extend(self.stretches("the load is above the supply", |step| {
                    load_w[step] > spare_w(step).max(0.0) + TOLERANCE
                }));
                self.replay.soc.push(Vec::new());
            }
        }
        self.record(Some(index), None, found);
    }

    fn battery(&mut self, battery: &Battery, net_w: &[f64]) -> Found {
        let problem = self.problem;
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

        let is_final = |step: usize| (step + 1).is_multiple_of(self.orbit_steps());
        let final_min = battery.final_soc_min.unwrap_or(f64::MIN);
        let final_max = battery.final_soc_max.filter(|_| !physical).unwrap_or(f64::MAX);
        let rules: [(&str, &dyn Fn(usize) -> bool); 5] = [
            ("the discharge current is above its limit", &|step| -net_w[step] > limit_w + TOLERANCE),
            ("the charge is below its floor", &|step| soc[step] < battery.min_soc - TOLERANCE),
            ("the battery is overcharged", &|step| soc[step] > 1.0 + TOLERANCE),
            ("the final charge is too low", &|step| is_final(step) && soc[step] < final_min - TOLERANCE),
            ("the final charge is too high", &|step| is_final(step) && soc[step] > final_max + TOLERANCE),
        ];
        let found = rules.into_iter().flat_map(|(what, broken)| self.stretches(what, broken)).collect();
        let cycled_a: f64 = net_w.iter().map(|net_w| net_w.abs() / battery.voltage_v).sum();
        self.replay.parts.wear += battery.wear_penalty.unwrap_or(0.0) * cycled_a;
        self.replay.soc.push(soc);
        found
    }

    fn shared(&mut self, index: usize, schedule: &Schedule) {
        let (problem, sharing) = (self.problem, self.problem.shared[index]);
        let all_runs = || schedule.iter().flat_map(|tasks| &tasks[index]);
        let mut starts: Vec<usize> = all_runs().map(|run| run.start).collect();
        let mut found = self.start_counts(&starts, sharing.total_starts);

        let running = cover(problem.steps, all_runs());
        let what =
            format!("the satellites running it are not {}", range_text(sharing.concurrent, |count| count.to_string()));
        found.extend(
            self.stretches(&what, |step| {
                running[step] < sharing.concurrent.min || running[step] > sharing.concurrent.max
            }),
        );
        if sharing.synchronous && schedule.iter().any(|tasks| tasks[index] != schedule[0][index]) {
            found.push((Run::new(0, problem.steps), "does not have the same runs on every satellite".into()));
        }
        if sharing.redundant {
            starts.sort_unstable();
            let pairs: usize = starts.chunk_by(|a, b| a == b).map(|same| same.len() * (same.len() - 1) / 2).sum();
            self.replay.parts.redundancy += problem.redundancy_weight * pairs as f64;
        }
        self.record(None, Some(index), found);
    }
}
