//! A scheduling problem in plain numbers, with every default filled in.

use serde::{Deserialize, Serialize};

use super::ground::{Ground, Payload, Visit};
use super::steps::{Run, Span};
use crate::physics::power::battery::{Battery, BatteryModel};
use crate::support::words::BITS_PER_MB;

/// One way to run a task. A run keeps one mode.
#[derive(Clone, Debug)]
pub struct Mode {
    /// Empty for a task that has no modes of its own.
    pub name: String,
    /// One for each step.
    pub power_w: Vec<f64>,
    pub priority: Vec<f64>,
    /// Made in each step.
    pub data_bits: f64,
}

/// A limit on the number of starts in each stretch of the horizon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StartLimit {
    pub span: Run,
    pub allowed: Span,
}

/// Each run starts `gap` steps after the end of some run of `task`.
#[derive(Clone, Copy, Debug)]
pub struct After {
    pub task: usize,
    pub gap: Span,
}

impl After {
    /// Those of the leader's ends, which are in order, that allow a start at this step.
    pub fn ends_for(self, ends: &[i64], start: usize) -> &[i64] {
        let first = ends.partition_point(|&end| start as i64 - end > self.gap.max as i64);
        &ends[first..][..ends[first..].partition_point(|&end| start as i64 - end >= self.gap.min as i64)]
    }
}

/// What a task did before step 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct History {
    /// Steps since it last started.
    pub started: Option<usize>,
    /// Steps since its last finished run ended.
    pub ended: Option<usize>,
    pub running: Option<Running>,
}

/// A run that is under way at step 0. It counts as no start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Running {
    pub mode: usize,
    /// The steps at which it may end. At 0 it is not in the plan.
    pub ends: Span,
}

#[derive(Clone, Debug)]
pub struct Task {
    pub name: String,
    /// At least one.
    pub modes: Vec<Mode>,
    /// Their stretches follow one another, and cover the horizon.
    pub starts: Vec<StartLimit>,
    pub duration: Span,
    pub period: Span,
    pub window: Run,
    /// Runs that the plan must hold, exactly.
    pub pinned: Vec<Run>,
    /// Steps in which the task may not run.
    pub forbidden: Vec<Run>,
    /// Steps in which it must.
    pub required: Vec<Run>,
    /// Tasks that must run whenever it does.
    pub needs: Vec<usize>,
    pub after: Option<After>,
    /// The attitude that it holds, in [`Satellite::attitudes`].
    pub attitude: Option<usize>,
    pub history: History,
}

#[derive(Clone, Debug)]
pub struct Satellite {
    pub name: String,
    pub supply_w: Vec<f64>,
    /// The supply in each attitude that a task can hold.
    pub attitudes: Vec<Vec<f64>>,
    /// With the fixed loads, in each step.
    pub bus_w: Vec<f64>,
    pub battery: Option<Battery>,
    /// The shared tasks, in the order of [`Problem::shared`], then its own.
    pub tasks: Vec<Task>,
    /// Sets of activities of which at most one runs in a step. The radio and the sensor come after the tasks.
    pub exclusive: Vec<Vec<usize>>,
    /// `None` where only tasks are planned.
    pub payload: Option<Payload>,
}

impl Task {
    /// Whether it has only what the thesis's tasks have, so that the master can mix its profiles.
    pub fn is_plain(&self) -> bool {
        let [mode] = &self.modes[..] else { return false };
        let is_steady = mode.power_w.iter().all(|&power_w| power_w == mode.power_w[0]);
        let is_tied = !self.needs.is_empty() || self.after.is_some() || self.attitude.is_some();
        is_steady && !is_tied && self.starts.len() == 1 && self.history.running.is_none()
    }

    pub fn least_power_w(&self) -> f64 {
        self.modes.iter().flat_map(|mode| &mode.power_w).copied().fold(f64::INFINITY, f64::min)
    }

    /// Of its best mode.
    pub fn best_priority(&self, step: usize) -> f64 {
        self.modes.iter().map(|mode| mode.priority[step]).fold(f64::NEG_INFINITY, f64::max)
    }
}

impl Satellite {
    pub fn radio(&self) -> usize {
        self.tasks.len()
    }

    pub fn sensor(&self) -> usize {
        self.tasks.len() + 1
    }
}

/// The rules that tie the copies of a shared task together.
#[derive(Clone, Debug)]
pub struct Sharing {
    /// Unless they ask nothing, their stretches are those of each copy's own limits.
    pub total_starts: Vec<StartLimit>,
    pub concurrent: Span,
    pub synchronous: bool,
    pub redundant: bool,
}

/// The parts of the value that trade against each other: the constellation paper's A and B.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    Shared,
    Individual,
}

impl Part {
    pub fn other(self) -> Self {
        if self == Self::Shared { Self::Individual } else { Self::Shared }
    }
}

/// Makes one part the whole objective. Redundancy and wear then count for nothing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TradeOff {
    pub maximise: Part,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub other_at_least: Option<f64>,
    /// The relative gap that will do. It is kept with the mission so that a link gives the same point.
    #[serde(default)]
    pub gap: f64,
}

/// A floor under a part of the value may be missed by this much.
pub const VALUE_TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug)]
pub struct Problem {
    pub steps: usize,
    pub step_s: f64,
    pub model: BatteryModel,
    pub satellites: Vec<Satellite>,
    pub shared: Vec<Sharing>,
    pub redundancy_weight: f64,
    /// When set, `window` and the final charge band apply to each orbit of this many steps. It divides `steps`.
    pub orbit_steps: Option<usize>,
    pub trade_off: Option<TradeOff>,
    pub ground: Ground,
}

/// What one satellite does.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timetable {
    /// By task.
    pub runs: Vec<Vec<Run>>,
    /// By task, the mode of each run. Where it is not given it is the first.
    pub modes: Vec<Vec<usize>>,
    pub contacts: Vec<Visit>,
    pub observations: Vec<Visit>,
}

impl Timetable {
    pub fn of_runs(runs: Vec<Vec<Run>>) -> Self {
        Self { runs, ..Self::default() }
    }

    pub fn mode(&self, task: usize, run: usize) -> usize {
        self.modes.get(task).and_then(|modes| modes.get(run)).copied().unwrap_or(0)
    }
}

/// By satellite.
pub type Schedule = Vec<Timetable>;

/// In watts for loads, and in state of charge for the battery.
pub const FEASIBILITY_TOLERANCE: f64 = 1e-7;

impl Problem {
    /// The part of the value that the task with this index earns.
    pub fn part_of(&self, task: usize) -> Part {
        if task < self.shared.len() { Part::Shared } else { Part::Individual }
    }

    /// Whether it has only what the thesis and the constellation paper have.
    pub fn is_plain(&self) -> bool {
        let is_plain =
            |satellite: &Satellite| satellite.payload.is_none() && satellite.tasks.iter().all(Task::is_plain);
        let in_one_piece = self.orbit_steps.is_none_or(|length| length == self.steps);
        in_one_piece && self.satellites.iter().all(is_plain) && self.shared.iter().all(|it| it.total_starts.len() == 1)
    }

    /// Its size: the steps times the tasks, radios and sensors.
    pub fn cells(&self) -> usize {
        self.steps * self.satellites.iter().map(|it| it.tasks.len() + 2 * it.payload.iter().len()).sum::<usize>()
    }

    /// Whether what one satellite does can matter to another.
    pub fn is_coupled(&self) -> bool {
        let has_ground = !self.ground.stations.is_empty() || !self.ground.targets.is_empty();
        !self.shared.is_empty() || self.trade_off.is_some() || has_ground
    }

    /// The size of the largest priority, profit or weight.
    pub fn largest_value(&self) -> f64 {
        let tasks = self.satellites.iter().flat_map(|satellite| &satellite.tasks);
        let priorities = tasks.flat_map(|task| &task.modes).flat_map(|mode| &mode.priority).copied();
        let profits = self.ground.targets.iter().map(|target| target.profit);
        let wear = self.satellites.iter().filter_map(|satellite| satellite.battery?.wear_penalty);
        let weights = [self.redundancy_weight, self.ground.value_per_bit * BITS_PER_MB];
        priorities.chain(profits).chain(wear).chain(weights).fold(0.0, |largest, value| largest.max(value.abs()))
    }

    /// The same plans, each worth `factor` times as much.
    pub fn with_values_times(&self, factor: f64) -> Self {
        let mut scaled = self.clone();
        for satellite in &mut scaled.satellites {
            for mode in satellite.tasks.iter_mut().flat_map(|task| &mut task.modes) {
                mode.priority.iter_mut().for_each(|priority| *priority *= factor);
            }
            if let Some(battery) = &mut satellite.battery {
                battery.wear_penalty = battery.wear_penalty.map(|penalty| penalty * factor);
            }
        }
        scaled.ground.targets.iter_mut().for_each(|target| target.profit *= factor);
        scaled.ground.value_per_bit *= factor;
        scaled.redundancy_weight *= factor;
        scaled
    }

    /// No plan is worth more, whatever the rules.
    pub fn loose_bound(&self) -> f64 {
        let mut bound: f64 = self.ground.targets.iter().map(|target| target.profit).sum();
        for satellite in &self.satellites {
            for task in &satellite.tasks {
                bound += (0..self.steps).map(|step| task.best_priority(step).max(0.0)).sum::<f64>();
            }
            let links = satellite.payload.iter().flat_map(|payload| &payload.links);
            bound += self.ground.value_per_bit * links.flat_map(|link| &link.bits).sum::<f64>();
        }
        let pairs = self.satellites.len() * (self.satellites.len() - 1) / 2;
        let rewarded_steps = self.shared.iter().filter(|sharing| sharing.redundant).count() * self.steps;
        bound + self.redundancy_weight * pairs as f64 * rewarded_steps as f64
    }

    /// The same settings with other satellites.
    pub fn with_satellites(&self, satellites: Vec<Satellite>) -> Self {
        Self { satellites, shared: self.shared.clone(), ground: self.ground.clone(), ..*self }
    }

    /// One problem for each satellite.
    pub fn apart(&self) -> Vec<Self> {
        self.satellites.iter().map(|satellite| self.with_satellites(vec![satellite.clone()])).collect()
    }
}
