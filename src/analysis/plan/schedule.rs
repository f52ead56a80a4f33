//! The plan as users get it, and the check of one that they bring.

use serde::{Deserialize, Serialize};

use super::Summary;
use crate::analysis::explain::Explanation;
use crate::mission::Mission;
use crate::planner::check::schedule::{Parts, replay};
use crate::planner::problem::schedule::{Part, Problem, Schedule};
use crate::planner::problem::steps::Run;
use crate::planner::report::{Outcome, Status};
use crate::support::error::Error;
use crate::support::words;

/// The result of a solve. It serialises to the JSON that `sunward solve --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// What is proven.
    pub status: Status,
    /// The schedule's value; `None` without a schedule.
    pub objective: Option<f64>,
    /// No schedule is worth more; `None` when there is none at all.
    pub bound: Option<f64>,
    /// Where the value comes from; `None` without a schedule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parts: Option<Parts>,
    /// Time spent in the search.
    pub solve_ms: f64,
    /// Empty without a schedule.
    pub satellites: Vec<SatellitePlan>,
    /// Given when the mission is infeasible.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
    /// Why the search ended early, if not for time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// One satellite's part of a plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SatellitePlan {
    /// As in the mission.
    #[serde(default)]
    pub name: String,
    /// The mean in each step.
    #[serde(default)]
    pub supply_w: Vec<f64>,
    /// The state of charge after each step; empty without a battery.
    #[serde(default)]
    pub soc: Vec<f64>,
    /// The shared tasks, then its own.
    pub tasks: Vec<TaskPlan>,
}

/// When one task runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TaskPlan {
    /// As in the mission.
    pub name: String,
    /// In order of time.
    pub runs: Vec<Run>,
}

/// Twelve significant figures, which drops the noise of a long sum.
fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

impl Plan {
    pub(crate) fn new(problem: &Problem, outcome: &Outcome, solve_ms: f64) -> Self {
        let mut satellites = Vec::new();
        if let Some((schedule, replay)) = &outcome.plan {
            for ((satellite, runs), soc) in problem.satellites.iter().zip(schedule).zip(&replay.soc) {
                let tasks = satellite
                    .tasks
                    .iter()
                    .zip(runs)
                    .map(|(task, runs)| TaskPlan { name: task.name.clone(), runs: runs.clone() });
                let (name, supply_w) = (satellite.name.clone(), satellite.supply_w.clone());
                satellites.push(SatellitePlan { name, supply_w, soc: soc.clone(), tasks: tasks.collect() });
            }
        }
        Self {
            status: outcome.status,
            objective: outcome.plan.as_ref().map(|(_, replay)| tidy(replay.objective)),
            bound: outcome.bound.is_finite().then(|| tidy(outcome.bound)),
            parts: outcome.plan.as_ref().map(|(_, replay)| {
                let Parts { shared, individual, redundancy, wear } = replay.parts;
                Parts {
                    shared: tidy(shared),
                    individual: tidy(individual),
                    redundancy: tidy(redundancy),
                    wear: tidy(wear),
                }
            }),
            solve_ms: super::tidy_ms(solve_ms),
            satellites,
            explanation: None,
            note: outcome.note.clone(),
        }
    }

    /// Before the search has said anything.
    pub(crate) fn unknown() -> Self {
        let (objective, bound, explanation, note) = (None, None, None, None);
        Self {
            status: Status::Unknown,
            parts: None,
            objective,
            bound,
            solve_ms: 0.0,
            satellites: Vec::new(),
            explanation,
            note,
        }
    }

    /// The result in a line: what comes before the value, the value, and what comes after.
    fn headline(&self, mission: &Mission) -> [String; 3] {
        let maximised = mission.trade_off.map(|trade| trade.maximise);
        let lead = match self.status {
            Status::Optimal | Status::Feasible if maximised == Some(Part::Shared) => "Pareto point: shared value ",
            Status::Optimal | Status::Feasible if maximised.is_some() => "Pareto point: individual value ",
            Status::Optimal => "Best possible plan: value ",
            Status::Feasible => "Best plan found: value ",
            Status::Infeasible => "No plan can keep every rule",
            Status::Unknown => "No plan was found, and none is ruled out",
        };
        let lowest = self.satellites.iter().flat_map(|satellite| &satellite.soc).copied().reduce(f64::min);
        let battery = |soc: f64| format!(". Battery never below {}%.", (100.0 * soc + 1e-4).floor());
        [
            lead.into(),
            self.objective.map_or(String::new(), |value| words::number(value, 2)),
            lowest.map_or(".".into(), battery),
        ]
    }

    /// The constellation paper's three parts, where there are shared tasks.
    fn breakdown(&self, mission: &Mission) -> Vec<(&'static str, String)> {
        let Some(parts) = self.parts.filter(|_| !mission.shared_tasks.is_empty()) else { return Vec::new() };
        let always =
            [("Shared (A)", parts.shared), ("Individual (B)", parts.individual), ("Redundancy (C)", parts.redundancy)];
        let wear = (parts.wear > 0.0).then_some(("Wear", -parts.wear));
        always.into_iter().chain(wear).map(|(label, value)| (label, words::number(value, 2))).collect()
    }

    pub(crate) fn summary(&self, mission: &Mission) -> Summary {
        Summary {
            status: self.status,
            headline: self.headline(mission),
            range: self.objective.zip(self.bound),
            bound: words::number(self.bound.unwrap_or(0.0), 2),
            parts: self.breakdown(mission),
            notes: Vec::from_iter(self.note.clone()),
            solve_ms: self.solve_ms,
        }
    }
}

/// What a replay of a plan found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether `faults` is empty.
    pub valid: bool,
    /// The value of the runs as given.
    pub objective: f64,
    /// Every broken rule, in words.
    pub faults: Vec<String>,
}

/// The runs in the problem's order, and a fault for each task that is missing, unknown or repeated.
pub(crate) fn schedule_of(problem: &Problem, satellites: &[SatellitePlan]) -> (Schedule, Vec<String>) {
    let (mut schedule, mut faults) = (Schedule::new(), Vec::new());
    for (index, satellite) in problem.satellites.iter().enumerate() {
        let given = satellites.get(index).map_or(&[][..], |planned| &planned.tasks);
        let unknown = given.iter().filter(|planned| !satellite.tasks.iter().any(|task| task.name == planned.name));
        faults.extend(unknown.map(|planned| format!("{}: is in the plan but not in the mission", planned.name)));
        let runs = satellite.tasks.iter().map(|task| {
            let named: Vec<&TaskPlan> = given.iter().filter(|planned| planned.name == task.name).collect();
            if named.len() != 1 {
                faults.push(format!("{}: is in the plan {} times, but must be once", task.name, named.len()));
            }
            named.first().map_or(Vec::new(), |planned| planned.runs.clone())
        });
        schedule.push(runs.collect());
    }
    (schedule, faults)
}

/// Replays a plan, given as JSON, against the mission's rules and its own computed supply.
pub fn check(mission: &Mission, plan_json: &str) -> Result<Verdict, Error> {
    #[derive(Deserialize)]
    #[serde(expecting = "a plan, as a JSON object")]
    struct Given {
        objective: Option<f64>,
        satellites: Vec<SatellitePlan>,
    }
    mission.validate()?;
    let given: Given = crate::formats::json::read(plan_json)?;
    if given.satellites.len() != mission.satellites.len() {
        let [has, needs] =
            [given.satellites.len(), mission.satellites.len()].map(|count| words::count(count, "satellite"));
        return Err(Error::at(
            "satellites",
            format!("the plan has {has} and the mission {needs}. Is it this mission's plan?"),
        ));
    }
    let problem = mission.problem(&mission.power()?);
    let (schedule, mut faults) = schedule_of(&problem, &given.satellites);
    let replay = replay(&problem, &schedule);
    faults.extend(replay.faults.into_iter().map(|breach| breach.words));
    let objective = tidy(replay.objective);
    if let Some(claimed) =
        given.objective.filter(|claimed| (claimed - objective).abs() > 1e-6 * objective.abs().max(1.0))
    {
        faults.push(format!("the objective is {objective}, not the {claimed} reported"));
    }
    Ok(Verdict { valid: faults.is_empty(), objective, faults })
}
