//! An imaging plan.

use serde::{Deserialize, Serialize};

use super::Summary;
use crate::formats::sheet::{Cell, Sheet};
use crate::mission::{Mission, Power};
use crate::planner::imaging::misses::Miss;
use crate::planner::imaging::rolling::Round;
use crate::planner::imaging::{Method, Outcome};
use crate::planner::problem::imaging::Problem;
use crate::planner::report::Status;
use crate::support::words;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ImagingPlan {
    pub status: Status,
    pub method: Method,
    pub profit: f64,
    pub bound: f64,
    /// With the windows, the bound and the check; and the method alone.
    pub solve_ms: f64,
    pub method_ms: f64,
    /// In order of time.
    pub observations: Vec<Observation>,
    pub missed: Vec<Missed>,
    pub downlinks_s: Vec<(usize, usize)>,
    /// At the start, and after each step.
    pub energy_j: Vec<f64>,
    pub memory_bits: Vec<f64>,
    pub rounds: Vec<Round>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observation {
    pub target: String,
    pub start_s: usize,
    pub end_s: usize,
    pub target_index: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Missed {
    pub target: String,
    pub reason: Miss,
    pub target_index: usize,
}

fn notes(mission: &Mission, power: &[Power], blind: &[Option<Miss>]) -> Vec<String> {
    let (satellite, targets) = (&mission.satellites[0], &mission.imaging.targets);
    let stores = targets.iter().any(|target| target.memory_bits > 0.0);
    let notes = [
        (targets.is_empty(), "There are no targets. Place one on the map, or add some to the table.".into()),
        (
            mission.satellites.len() > 1,
            format!("There is one sensor, on {}. The other satellites take no part.", satellite.name),
        ),
        (
            satellite.battery.is_none() && targets.iter().any(|target| target.energy_j > 0.0),
            "An observation takes its energy from the battery, and there is none. Add one.".into(),
        ),
        (
            !blind.is_empty() && blind.iter().all(|miss| *miss == Some(Miss::NeverVisible)),
            format!(
                "No target comes into view in {}. Plan for longer, or lower their minimum elevations.",
                words::duration(mission.horizon_s())
            ),
        ),
        (stores && power[0].passes.is_empty(), "No station is ever in sight, so the memory never empties.".into()),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1).collect()
}

impl ImagingPlan {
    /// `blind` has the reason for each target without a window.
    pub fn new(
        mission: &Mission,
        power: &[Power],
        problem: &Problem,
        blind: &[Option<Miss>],
        outcome: Outcome,
        solve_ms: f64,
    ) -> Self {
        let Outcome { observations, replay, rounds, misses, bound } = outcome;
        let name = |index: usize| mission.imaging.targets[index].name.clone();
        let observation = |it: &crate::planner::problem::imaging::Observation| Observation {
            target: name(it.target),
            start_s: it.start_s,
            end_s: it.start_s + problem.targets[it.target].duration_s,
            target_index: it.target,
        };
        let missed = |index: usize| {
            Some(Missed { target: name(index), reason: blind[index].or(misses[index])?, target_index: index })
        };
        let by_step = |values: &[f64]| {
            let second = |step: usize| ((step as f64 * mission.step_s).round() as usize).min(values.len() - 1);
            (0..=mission.steps).map(|step| (values[second(step)] * 1e3).round() / 1e3).collect()
        };
        Self {
            status: if replay.profit >= bound * (1.0 - 1e-9) { Status::Optimal } else { Status::Feasible },
            method: mission.imaging.method,
            profit: replay.profit,
            bound,
            solve_ms: super::tidy_ms(solve_ms),
            method_ms: super::tidy_ms(rounds.iter().map(|round| round.plan_ms).sum()),
            observations: observations.iter().map(observation).collect(),
            missed: (0..blind.len()).filter_map(missed).collect(),
            energy_j: by_step(&replay.energy_j),
            memory_bits: by_step(&replay.memory_bits),
            downlinks_s: replay.downlinks_s,
            rounds,
            notes: notes(mission, power, blind),
        }
    }

    pub fn infeasible(method: Method, cause: String) -> Self {
        let (observations, missed, downlinks_s, energy_j, memory_bits, rounds) = Default::default();
        let (status, notes, [profit, bound, solve_ms, method_ms]) = (Status::Infeasible, vec![cause], [0.0; 4]);
        Self {
            status,
            method,
            profit,
            bound,
            solve_ms,
            method_ms,
            observations,
            missed,
            downlinks_s,
            energy_j,
            memory_bits,
            rounds,
            notes,
        }
    }

    pub fn misses(&self, mission: &Mission) -> Sheet {
        let profit = |index: usize| Cell::amount(mission.imaging.targets[index].profit);
        let rows = self
            .missed
            .iter()
            .map(|it| [Cell::text(&it.target), profit(it.target_index), Cell::text(it.reason.words())]);
        Sheet::new(["Missed target", "Profit", "Why"], rows)
    }

    pub fn summary(&self) -> Summary {
        let lead = match (self.status, self.method) {
            (Status::Optimal, _) => "Best possible plan: profit ",
            (_, Method::Best) => "Best plan found: profit ",
            (_, Method::Iga) => "Improved genetic algorithm: profit ",
            (_, Method::Ga) => "Plain genetic algorithm: profit ",
        };
        let all = words::count(self.observations.len() + self.missed.len(), "target");
        let urgent_ms = self.rounds.iter().filter(|round| round.urgent).map(|round| round.plan_ms).reduce(f64::max);
        Summary {
            status: self.status,
            achieved: String::new(),
            headline: match self.status {
                Status::Infeasible => [super::INFEASIBLE, "", ""].map(String::from),
                _ => [
                    lead.into(),
                    words::number(self.profit, 2),
                    format!(", from {} of {all}.", self.observations.len()),
                ],
            },
            range: Some((self.profit, self.bound)),
            bound: words::number(self.bound, 2),
            parts: Vec::from_iter(
                urgent_ms.map(|time_ms| ("Slowest urgent re-plan", format!("{} ms", words::number(time_ms, 1)))),
            ),
            notes: self.notes.clone(),
            solve_ms: self.solve_ms,
        }
    }
}
