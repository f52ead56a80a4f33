//! One satellite as the decomposition sees it: activities that choose runs, and draw on two buffers.

pub mod buffer;
mod build;
pub mod flight;
pub mod part;
mod part_of_task;
mod rules;
mod ties;
pub mod units;

use std::ops::Range;
use std::sync::Arc;

use crate::planner::model::PowerSystem;
use crate::planner::problem::ground::Turning;
use crate::planner::problem::schedule::{After, StartLimit};
use crate::planner::problem::steps::{Run, Span};
use buffer::Buffer;

/// The places of the two buffers. Memory is counted as free megabytes, so more is better in both.
pub const CHARGE: usize = 0;
pub const MEMORY: usize = 1;

/// One way to run in one step.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub step: u32,
    pub lane: u32,
    pub is_open: bool,
    pub value: f64,
    pub power_w: f64,
    /// Made if positive. If negative, the most that can be delivered.
    pub data_mb: f64,
}

/// One way for an activity to run, over consecutive steps: a task's mode, a pass of a station, a target's window.
#[derive(Clone, Copy, Debug)]
pub struct Lane {
    pub activity: usize,
    /// The mode, station or target.
    pub site: usize,
    pub span: Run,
    pub first_cell: usize,
    /// For a pass with a shortest contact, its place in [`Spacecraft::least_ends`].
    pub least_ends: Option<usize>,
}

impl Lane {
    pub fn cell(&self, step: usize) -> usize {
        self.first_cell + step - self.span.start
    }

    pub fn cells(&self, run: Run) -> Range<usize> {
        self.cell(run.start)..self.cell(run.end)
    }
}

#[derive(Clone, Debug)]
pub struct TaskRules {
    pub duration: Span,
    /// Its minimum leaves room for the shortest run and the idle step after it.
    pub period: Span,
    pub starts: Vec<StartLimit>,
    /// When the first start may come.
    pub first_start: Span,
    /// A start that falls due before this step must be made. It is the horizon's end, or later in a part of a plan.
    pub due_until: usize,
    /// The lane of a run that is under way at step 0, and when that may end.
    pub carried: Option<(usize, Span)>,
    /// The steps, 0 or earlier and in order, at which runs before the plan ended.
    pub ended: Vec<i32>,
    /// Its `task` is an activity.
    pub after: Option<After>,
    /// By step: whether it must run, whether it may start, and what a start earns.
    pub forced: Vec<bool>,
    pub may_start: Vec<bool>,
    pub start_value: Vec<f64>,
}

impl TaskRules {
    /// A run that reaches the end may be cut short by it.
    pub fn may_last(&self, run: Run) -> bool {
        run.len() <= self.duration.max && (run.len() >= self.duration.min || run.end == self.forced.len())
    }

    /// Given the plan's part of the run that is under way at step 0, if it has one.
    pub fn goes_on_rightly(&self, under_way: Option<&LaneRun>) -> bool {
        self.carried.is_none_or(|(lane, ends)| {
            ends.holds(under_way.map_or(0, |it| it.run.end)) && under_way.is_none_or(|it| it.lane == lane)
        })
    }

    pub fn keeps_counts(&self, started: &[LaneRun]) -> bool {
        let before = |step: usize| started.partition_point(|it| it.run.start < step);
        self.starts.iter().all(|limit| limit.allowed.holds(before(limit.span.end) - before(limit.span.start)))
    }

    /// The limit on starts that covers a step, or else the last.
    pub fn limit_at(&self, step: usize) -> usize {
        self.starts.partition_point(|limit| limit.span.end <= step).min(self.starts.len() - 1)
    }
}

#[derive(Clone, Debug)]
pub enum Kind {
    Task(Box<TaskRules>),
    /// Each run takes its target's length, and they are `turn` steps apart.
    Sensor {
        turn: usize,
    },
    /// The radio, a held attitude, or the power of turning. The prices take nothing to tie one step to the next.
    Free,
    /// The radio, where the fleet's stations choose its contacts. No plan is made with it.
    Heard,
}

#[derive(Clone, Debug)]
pub struct Activity {
    pub kind: Kind,
    pub lanes: Range<usize>,
    /// Its number in the problem: a task, the radio or the sensor. `None` for an attitude or the turns.
    pub role: Option<usize>,
    /// Those that can be judged once this activity and the earlier ones are decided.
    pub clauses: Vec<Clause>,
    /// Whether any clause names it.
    pub is_tied: bool,
}

impl Activity {
    pub fn rules(&self) -> Option<&TaskRules> {
        if let Kind::Task(rules) = &self.kind { Some(rules) } else { None }
    }

    pub fn rules_mut(&mut self) -> Option<&mut TaskRules> {
        if let Kind::Task(rules) = &mut self.kind { Some(rules) } else { None }
    }
}

/// A rule of every step: the activities of `together` do not all run, unless one of `unless` does.
#[derive(Clone, Debug)]
pub struct Clause {
    pub together: Vec<usize>,
    pub unless: Vec<usize>,
}

impl Clause {
    pub fn holds(&self, running: &[bool]) -> bool {
        self.together.iter().any(|&activity| !running[activity])
            || self.unless.iter().any(|&activity| running[activity])
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.together.iter().chain(&self.unless).copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LaneRun {
    pub lane: usize,
    pub run: Run,
}

/// By activity, in order of time.
pub type Runs = Vec<Vec<LaneRun>>;

#[derive(Clone, Debug)]
pub struct Spacecraft {
    pub steps: usize,
    /// A task comes after the one that it follows.
    pub activities: Vec<Activity>,
    pub lanes: Vec<Lane>,
    pub cells: Vec<Cell>,
    pub power: PowerSystem,
    pub buffers: [Buffer; 2],
    /// By step: what is made whatever runs.
    pub steady_mb: Vec<f64>,
    /// Earned whatever runs.
    pub base_value: f64,
    /// By target: the steps that an observation takes.
    pub target_lengths: Vec<usize>,
    pub turning: Option<Arc<Turning>>,
    /// For a part of a plan: the plan's step at which it begins, and the target and the plan's step at which the last
    /// observation before it ended.
    pub first_step: usize,
    pub last_observed: Option<(usize, usize)>,
    pub radio: Option<usize>,
    /// The activity that runs just while the sensor turns, if that draws power.
    pub slewing: Option<usize>,
    /// For each step of a pass, when a contact that starts then may end.
    pub least_ends: Vec<Vec<usize>>,
}

impl Spacecraft {
    pub fn activity_of(&self, role: usize) -> Option<usize> {
        self.activities.iter().position(|activity| activity.role == Some(role))
    }

    /// The charge gained in a step under a load, and the cost of the wear.
    #[inline]
    pub fn charging(&self, step: usize, load_w: f64) -> (f64, f64) {
        let net_w = self.power.surplus_w[step] - load_w;
        self.power.battery.as_ref().map_or((0.0, 0.0), |battery| (battery.gain(net_w), battery.wear * net_w.abs()))
    }

    pub fn has_wear(&self) -> bool {
        self.power.battery.as_ref().is_some_and(|battery| battery.wear > 0.0)
    }

    /// By step: the room that the best contact makes, less what is made in any case.
    pub fn most_freed_mb(&self) -> Vec<f64> {
        let mut sent_mb = vec![0.0f64; self.steps];
        for lane in self.radio.iter().flat_map(|&radio| &self.lanes[self.activities[radio].lanes.clone()]) {
            for cell in self.cells[lane.cells(lane.span)].iter().filter(|cell| cell.is_open) {
                sent_mb[cell.step as usize] = sent_mb[cell.step as usize].max(-cell.data_mb);
            }
        }
        sent_mb.into_iter().zip(&self.steady_mb).map(|(sent_mb, steady_mb)| sent_mb - steady_mb).collect()
    }

    /// The runs of a task that count as starts.
    pub fn started<'a>(&self, activity: usize, runs: &'a [LaneRun]) -> &'a [LaneRun] {
        let is_carried = self.activities[activity].rules().is_some_and(|rules| rules.carried.is_some());
        if is_carried && runs.first().is_some_and(|first| first.run.start == 0) { &runs[1..] } else { runs }
    }

    /// A task's cells, by mode and then step.
    pub fn task_cells(&self, activity: usize) -> Range<usize> {
        let lanes = &self.activities[activity].lanes;
        let first = self.lanes[lanes.start].first_cell;
        first..first + lanes.len() * self.steps
    }

    pub fn sensor(&self) -> Option<usize> {
        self.activities.iter().position(|activity| matches!(activity.kind, Kind::Sensor { .. }))
    }

    /// Whether a task's own rules make it run at all.
    pub fn must_run(&self, activity: usize) -> bool {
        self.activities[activity].rules().is_some_and(|rules| {
            rules.first_start.max < rules.due_until
                || rules.carried.is_some_and(|(_, ends)| ends.min > 0)
                || rules.starts.iter().any(|limit| limit.allowed.min > 0)
                || rules.forced.contains(&true)
        })
    }

    /// Whether a task has any open cell in a step.
    pub fn may_run(&self, activity: usize, step: usize) -> bool {
        self.lanes[self.activities[activity].lanes.clone()].iter().any(|lane| self.cells[lane.cell(step)].is_open)
    }

    /// Whether a task has open cells all through its shortest run from a step.
    pub fn may_start(&self, activity: usize, step: usize) -> bool {
        let shortest = self.activities[activity].rules().map_or(1, |rules| rules.duration.min);
        (step..(step + shortest).min(self.steps)).all(|step| self.may_run(activity, step))
    }

    /// By cell: whether one of these runs covers it.
    pub fn covered(&self, runs: &Runs) -> Vec<bool> {
        let mut covered = vec![false; self.cells.len()];
        for it in runs.iter().flatten() {
            covered[self.lanes[it.lane].cells(it.run)].fill(true);
        }
        covered
    }

    /// By step: whether one of these runs covers it.
    pub fn running(&self, runs: &[LaneRun]) -> Vec<bool> {
        let mut running = vec![false; self.steps];
        for it in runs {
            running[it.run.steps()].fill(true);
        }
        running
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.activities.iter().flat_map(|activity| &activity.clauses)
    }

    /// The tasks that start only after this one ends.
    pub fn followers(&self, leader: usize) -> impl Iterator<Item = usize> {
        let follows = move |index: &usize| {
            self.activities[*index].rules().and_then(|rules| rules.after).is_some_and(|after| after.task == leader)
        };
        (leader..self.activities.len()).filter(follows)
    }

    /// The steps at which a task's runs end, with those before the plan.
    pub fn ends(&self, activity: usize, runs: &[LaneRun]) -> Vec<i64> {
        let mut ends = Vec::new();
        if let Some(rules) = self.activities[activity].rules() {
            ends.extend(rules.ended.iter().copied().map(i64::from));
            if rules.carried.is_some() && self.started(activity, runs).len() == runs.len() {
                ends.push(0);
            }
        }
        ends.extend(runs.iter().map(|it| it.run.end as i64));
        ends
    }

    /// No plan is worth less, so a bound below this proves that there is none.
    pub fn least_value(&self) -> f64 {
        let mut least = self.base_value + self.cells.iter().map(|cell| cell.value.min(0.0)).sum::<f64>();
        for rules in self.activities.iter().filter_map(Activity::rules) {
            least += rules.start_value.iter().map(|value| value.min(0.0)).sum::<f64>();
        }
        let wear = self.power.battery.map_or(0.0, |battery| battery.wear);
        least -= wear * self.power.surplus_w.iter().map(|surplus_w| surplus_w.abs()).sum::<f64>();
        least -= wear * self.cells.iter().map(|cell| cell.power_w.abs()).sum::<f64>();
        least - 1.0 - 1e-6 * least.abs()
    }
}
