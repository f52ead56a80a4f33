//! The gate between the engines and everyone else: no plan passes it without the checker's consent.

use serde::{Deserialize, Serialize};

use super::check::schedule::{Replay, replay};
use super::problem::schedule::{Problem, Schedule};
use crate::support::clock::Clock;

/// What is known about a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// Proven: no plan is better.
    Optimal,
    /// It keeps every rule; a better one may exist, up to the bound.
    Feasible,
    /// Proven: no plan keeps every rule.
    Infeasible,
    /// The search stopped with neither a plan nor a proof that there is none.
    Unknown,
}

impl Status {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }
}

/// The way to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Engine {
    /// Sunward's own solver.
    #[default]
    BranchAndPrice,
    /// The compact mixed-integer program on a general solver, for comparison.
    Milp,
    /// The thesis's method for a mission with `orbit_steps`: each orbit in turn, for its own gain. For comparison.
    OrbitByOrbit,
}

/// A method that runs in place of Sunward's own.
pub type Baseline = fn(&Problem, &Goal, &mut Reporter, &mut Clock);

#[derive(Clone, Debug, Default)]
pub struct Goal {
    /// A function and not an [`Engine`], so that a program which asks for none is built without them.
    pub baseline: Option<Baseline>,
    /// Stop once the bound is within this share of the objective. Infinity asks only for some plan.
    pub gap: f64,
    /// Whether to try briefly for the proof once the gap is met.
    pub settle: bool,
    /// A plan to fall back on if it still keeps the rules. It never steers the search.
    pub previous: Option<Schedule>,
    /// A valid plan for the search to start from.
    pub start: Option<Schedule>,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    pub plan: Option<(Schedule, Replay)>,
    /// No plan is worth more.
    pub bound: f64,
    /// Why the search ended early, if not for time.
    pub note: Option<String>,
    /// The counted work so far, and the steps of the search that have bettered the plan or the bound since the last report.
    pub work: u64,
    pub improved_by: Vec<&'static str>,
}

/// One report of a search, without its plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LogLine {
    pub work: u64,
    pub elapsed_s: f64,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub improved_by: String,
}

impl Outcome {
    /// A plan that comes from no search.
    pub fn of_plan(schedule: Schedule, replay: Replay, bound: f64) -> Self {
        Self {
            status: Status::Feasible,
            plan: Some((schedule, replay)),
            bound,
            note: None,
            work: 0,
            improved_by: Vec::new(),
        }
    }

    pub fn log_line(&self, elapsed_s: f64) -> LogLine {
        LogLine {
            work: self.work,
            elapsed_s,
            objective: self.plan.as_ref().map(|(_, replay)| replay.objective),
            bound: Some(self.bound).filter(|bound| bound.is_finite()),
            improved_by: self.improved_by.join(", "),
        }
    }
}

/// The distance from the objective to the bound, as a share of the objective.
pub fn relative_gap(objective: f64, bound: f64) -> f64 {
    (bound - objective).max(0.0) / objective.abs().max(1e-9)
}

pub struct Reporter<'a> {
    problem: &'a Problem,
    gap: f64,
    outcome: Outcome,
    /// The engine's latest plan, which replaces an equally good fallback once it is proven.
    latest: Option<(Schedule, Replay)>,
    on_progress: &'a mut dyn FnMut(&Outcome),
}

impl<'a> Reporter<'a> {
    pub fn new(problem: &'a Problem, goal: &Goal, on_progress: &'a mut dyn FnMut(&Outcome)) -> Self {
        let bound = problem.loose_bound();
        let fits = |schedule: &&Schedule| {
            schedule.iter().map(|timetable| timetable.runs.len()).eq(problem.satellites.iter().map(|it| it.tasks.len()))
        };
        let previous =
            goal.previous.as_ref().filter(fits).map(|schedule| (schedule.clone(), replay(problem, schedule)));
        let plan = previous.filter(|(_, replay)| replay.faults.is_empty());
        let status = if plan.is_some() { Status::Feasible } else { Status::Unknown };
        let outcome = Outcome { status, plan, bound, note: None, work: 0, improved_by: Vec::new() };
        Self { problem, gap: goal.gap, outcome, latest: None, on_progress }
    }

    /// Whether the engine's own plan is close enough to its bound to stop.
    pub fn suffices(&self, objective: f64, bound: f64) -> bool {
        objective.is_finite()
            && (self.gap == f64::INFINITY || (self.gap > 0.0 && relative_gap(objective, bound) <= self.gap))
    }

    pub fn offer(&mut self, schedule: Schedule) {
        let replay = replay(self.problem, &schedule);
        if let Some(fault) = replay.faults.first().map(|breach| &breach.words) {
            debug_assert!(false, "the checker refused a plan: {fault}");
            self.latest = None;
            return self.note(format!("The checker refused a plan ({fault}). Please report this mission as a bug."));
        }
        if self.outcome.plan.as_ref().is_none_or(|(_, best)| replay.objective > best.objective) {
            (self.outcome.status, self.outcome.plan) = (Status::Feasible, Some((schedule.clone(), replay.clone())));
        }
        self.latest = Some((schedule, replay));
    }

    pub fn tighten(&mut self, bound: f64) {
        let objective = self.outcome.plan.as_ref().map_or(f64::NEG_INFINITY, |(_, replay)| replay.objective);
        self.outcome.bound = self.outcome.bound.min(bound).max(objective);
    }

    pub fn note(&mut self, note: String) {
        self.outcome.note = Some(note);
    }

    /// Notes the work so far, and the step that has just narrowed the gap, if one has.
    pub fn count(&mut self, work: u64, improved_by: Option<&'static str>) {
        self.outcome.work = work;
        let new = improved_by.filter(|step| !self.outcome.improved_by.contains(step));
        self.outcome.improved_by.extend(new);
    }

    pub fn publish(&mut self) {
        (self.on_progress)(&self.outcome);
        self.outcome.improved_by.clear();
    }

    /// The engine has proven its last offer best.
    pub fn prove_optimal(&mut self) {
        if let Some((schedule, replay)) = self.latest.take() {
            (self.outcome.status, self.outcome.bound) = (Status::Optimal, replay.objective);
            self.outcome.plan = Some((schedule, replay));
        }
    }

    pub fn prove_infeasible(&mut self) {
        if self.outcome.plan.is_none() {
            (self.outcome.status, self.outcome.bound) = (Status::Infeasible, f64::NEG_INFINITY);
        }
    }

    pub fn finish(self) -> Outcome {
        self.outcome
    }
}
