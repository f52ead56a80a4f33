//! The plan as users get it, and the check of one that they bring.

use serde::{Deserialize, Serialize};

use super::Summary;
use super::satellite::SatellitePlan;
use crate::analysis::explain::Explanation;
use crate::mission::Mission;
use crate::planner::check::schedule::Parts;
use crate::planner::problem::schedule::{Part, Problem};
use crate::planner::report::{Outcome, Status};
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

const WHAT_TO_TRY: &str = "What is required is too much to fit easily, or too large to plan in this time. \
    Try a longer time limit, longer steps, a shorter horizon, a larger battery or memory, or fewer runs that must be made.";

/// Twelve significant figures, which drops the noise of a long sum.
pub fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

impl Plan {
    pub(crate) fn new(problem: &Problem, outcome: &Outcome, solve_ms: f64) -> Self {
        let mut satellites = Vec::new();
        if let Some((schedule, replay)) = &outcome.plan {
            for ((satellite, timetable), flown) in problem.satellites.iter().zip(schedule).zip(&replay.satellites) {
                satellites.push(SatellitePlan::new(problem, satellite, timetable, flown));
            }
        }
        Self {
            status: outcome.status,
            objective: outcome.plan.as_ref().map(|(_, replay)| tidy(replay.objective)),
            bound: outcome.bound.is_finite().then(|| tidy(outcome.bound)),
            parts: outcome.plan.as_ref().map(|(_, replay)| {
                let Parts { shared, individual, redundancy, wear, images, data } = replay.parts;
                Parts {
                    shared: tidy(shared),
                    individual: tidy(individual),
                    redundancy: tidy(redundancy),
                    wear: tidy(wear),
                    images: tidy(images),
                    data: tidy(data),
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

    pub(crate) fn is_one_plan(&self) -> bool {
        self.satellites.iter().any(SatellitePlan::is_one_plan)
    }

    pub(crate) fn images(&self) -> usize {
        self.satellites.iter().map(|satellite| satellite.observations().len()).sum()
    }

    pub(crate) fn delivered_bits(&self) -> f64 {
        self.satellites.iter().flat_map(SatellitePlan::contacts).fold(0.0, |sum, it| sum + it.delivered_bits)
    }

    /// Megabytes give the one plan's value a fraction that means nothing beside thousands.
    fn decimals(&self) -> usize {
        if self.is_one_plan() && self.objective.is_some_and(|value| value.abs() >= 1000.0) { 0 } else { 2 }
    }

    /// Rounded down to a whole per cent. `None` without a battery.
    fn lowest_charge_percent(&self) -> Option<f64> {
        let lowest = self.satellites.iter().flat_map(|satellite| &satellite.soc).copied().reduce(f64::min);
        lowest.map(|soc| (100.0 * soc + 1e-4).floor())
    }

    fn achieved(&self, mission: &Mission) -> String {
        if !self.is_one_plan() {
            return String::new();
        }
        let mut facts = Vec::new();
        facts.extend((!mission.imaging.targets.is_empty()).then(|| words::count(self.images(), "image")));
        let (unit_bits, unit) = words::data_unit(self.delivered_bits());
        let amount = self.delivered_bits() / unit_bits;
        facts.push(format!("{}{unit} delivered", words::number(amount, if amount < 100.0 { 1 } else { 0 })));
        facts.extend(self.lowest_charge_percent().map(|percent| format!("battery never below {percent}%")));
        facts.join(", ") + "."
    }

    /// The result in a line: what comes before the value, the value, and what comes after.
    fn headline(&self, mission: &Mission) -> [String; 3] {
        let maximised = mission.trade_off.map(|trade| trade.maximise);
        let lead = match self.status {
            Status::Optimal | Status::Feasible if maximised == Some(Part::Shared) => "Pareto point: shared value ",
            Status::Optimal | Status::Feasible if maximised.is_some() => "Pareto point: individual value ",
            Status::Optimal | Status::Feasible if self.is_one_plan() => "Value ",
            Status::Optimal => "Best possible plan: value ",
            Status::Feasible => "Best plan found: value ",
            Status::Infeasible => "No plan can keep every rule",
            Status::Unknown => "No plan was found, and none is ruled out",
        };
        let lowest = self.lowest_charge_percent().filter(|_| !self.is_one_plan());
        let battery = |percent: f64| format!(". Battery never below {percent}%.");
        [
            lead.into(),
            self.objective.map_or(String::new(), |value| words::number(value, self.decimals())),
            lowest.map_or(".".into(), battery),
        ]
    }

    /// The constellation paper's three parts, where there are shared tasks.
    fn breakdown(&self, mission: &Mission) -> Vec<(&'static str, String)> {
        let Some(parts) = self.parts.filter(|_| !mission.shared_tasks.is_empty()) else { return Vec::new() };
        let always =
            [("Shared (A)", parts.shared), ("Individual (B)", parts.individual), ("Redundancy (C)", parts.redundancy)];
        let wear = (parts.wear > 0.0).then_some(("Wear", -parts.wear));
        let payload = [("Images", parts.images), ("Data", parts.data)].into_iter().filter(|_| self.is_one_plan());
        always.into_iter().chain(payload).chain(wear).map(|(label, value)| (label, words::number(value, 2))).collect()
    }

    pub(crate) fn summary(&self, mission: &Mission) -> Summary {
        Summary {
            status: self.status,
            achieved: self.achieved(mission),
            headline: self.headline(mission),
            range: self.objective.zip(self.bound),
            bound: words::number(
                self.bound.map_or(0.0, |it| if self.decimals() == 0 { it.ceil() } else { it }),
                self.decimals(),
            ),
            parts: self.breakdown(mission),
            notes: Vec::from_iter(
                self.note.clone().or_else(|| (self.status == Status::Unknown).then(|| WHAT_TO_TRY.into())),
            ),
            solve_ms: self.solve_ms,
        }
    }
}
