//! An imaging plan.

use serde::{Deserialize, Serialize};

use super::Summary;
use crate::formats::sheet::{Cell, Sheet};
use crate::mission::{Mission, Power};
use crate::planner::agile;
use crate::planner::check::agile::Flown;
use crate::planner::imaging::misses::Miss;
use crate::planner::imaging::rolling::Round;
use crate::planner::imaging::{Method, Outcome};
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
    /// These three are the first satellite's.
    pub downlinks_s: Vec<(usize, usize)>,
    pub energy_j: Vec<f64>,
    pub memory_bits: Vec<f64>,
    /// Each one's, where a fleet observes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub satellites: Vec<Levels>,
    pub rounds: Vec<Round>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Levels {
    pub name: String,
    pub downlinks_s: Vec<(usize, usize)>,
    /// At the start, and after each step.
    pub energy_j: Vec<f64>,
    pub memory_bits: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observation {
    pub satellite: String,
    pub target: String,
    pub start_s: usize,
    pub end_s: usize,
    /// The turn just before it, with the settling.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub turn_s: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub turn_deg: Option<f64>,
    pub satellite_index: usize,
    pub target_index: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Missed {
    pub target: String,
    pub reason: Miss,
    pub target_index: usize,
}

fn notes(mission: &Mission, power: &[Power], blind: &[Option<Miss>]) -> Vec<String> {
    let (imagers, targets) = (mission.imagers(), &mission.imaging.targets);
    let stores = targets.iter().any(|target| target.memory_bits > 0.0);
    let all_are = |miss: Miss| !blind.is_empty() && blind.iter().all(|it| *it == Some(miss));
    let notes = [
        (targets.is_empty(), "There are no targets. Place one on the map, or add some to the table.".into()),
        (
            mission.satellites.len() > imagers.len(),
            format!("Only {} observes. Choose the whole fleet to use the others too.", imagers[0].name),
        ),
        (
            mission.is_agile() && mission.imaging.method != Method::Best,
            "The genetic algorithms know neither fleets nor turns, so Sunward's own search made this plan.".into(),
        ),
        (
            !mission.is_agile() && imagers[0].battery.is_none() && targets.iter().any(|target| target.energy_j > 0.0),
            "An observation takes its energy from the battery, and there is none. Add one.".into(),
        ),
        (
            all_are(Miss::NeverVisible),
            format!(
                "No target comes into view in {}. Plan for longer, or lower their minimum elevations.",
                words::duration(mission.horizon_s())
            ),
        ),
        (all_are(Miss::NoSensor), "Every target asks for a kind of sensor that no satellite has.".into()),
        (
            stores && power[..imagers.len()].iter().all(|power| power.passes.is_empty()),
            "No station is ever in sight, so the memory never empties.".into(),
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1).collect()
}

/// The start and the end of each step, in whole seconds.
pub fn samples_s(mission: &Mission) -> Vec<usize> {
    let second = |step: usize| ((step as f64 * mission.step_s).round() as usize).min(mission.horizon_s() as usize);
    (0..=mission.steps).map(second).collect()
}

fn thousandths(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

impl ImagingPlan {
    /// Of the paper's model, which is a fleet of one that never turns.
    pub fn of_one(mission: &Mission, power: &[Power], blind: &[Option<Miss>], outcome: Outcome, solve_ms: f64) -> Self {
        let Outcome { observations, mut replay, rounds, misses, bound } = outcome;
        for levels in [&mut replay.energy_j, &mut replay.memory_bits] {
            *levels = samples_s(mission).into_iter().map(|second| levels[second]).collect();
        }
        let flown = vec![Flown { turns: Vec::new(), replay }];
        let outcome = agile::Outcome { observations: vec![observations], flown, rounds, misses, bound };
        Self { method: mission.imaging.method, ..Self::of_fleet(mission, power, blind, outcome, solve_ms) }
    }

    /// `blind` has the reason for each target without a window.
    pub fn of_fleet(
        mission: &Mission,
        power: &[Power],
        blind: &[Option<Miss>],
        outcome: agile::Outcome,
        solve_ms: f64,
    ) -> Self {
        let (targets, profit) =
            (&mission.imaging.targets, outcome.flown.iter().fold(0.0, |sum, it| sum + it.replay.profit));
        let (mut observations, mut satellites) = (Vec::new(), Vec::new());
        for (index, (planned, Flown { turns, replay })) in outcome.observations.iter().zip(outcome.flown).enumerate() {
            let name = &mission.satellites[index].name;
            observations.extend(planned.iter().enumerate().map(|(number, it)| Observation {
                satellite: name.clone(),
                target: targets[it.target].name.clone(),
                start_s: it.start_s,
                end_s: it.start_s + targets[it.target].duration_s.ceil() as usize,
                turn_s: turns.get(number).map(|turn| thousandths(turn.time_s)),
                turn_deg: turns.get(number).map(|turn| thousandths(turn.angle_deg)),
                satellite_index: index,
                target_index: it.target,
            }));
            let [energy_j, memory_bits] =
                [replay.energy_j, replay.memory_bits].map(|it| it.into_iter().map(thousandths).collect());
            satellites.push(Levels { name: name.clone(), downlinks_s: replay.downlinks_s, energy_j, memory_bits });
        }
        observations.sort_by_key(|observation| observation.start_s);
        let missed = |index: usize| {
            let reason = blind[index].or(outcome.misses[index])?;
            Some(Missed { target: targets[index].name.clone(), reason, target_index: index })
        };
        let first = if satellites.len() > 1 { satellites[0].clone() } else { satellites.remove(0) };
        Self {
            status: if profit >= outcome.bound * (1.0 - 1e-9) { Status::Optimal } else { Status::Feasible },
            method: Method::Best,
            profit,
            bound: outcome.bound.max(profit),
            solve_ms: super::tidy_ms(solve_ms),
            method_ms: super::tidy_ms(outcome.rounds.iter().map(|round| round.plan_ms).sum()),
            observations,
            missed: (0..blind.len()).filter_map(missed).collect(),
            downlinks_s: first.downlinks_s,
            energy_j: first.energy_j,
            memory_bits: first.memory_bits,
            satellites,
            rounds: outcome.rounds,
            notes: notes(mission, power, blind),
        }
    }

    pub fn infeasible(method: Method, cause: String) -> Self {
        Self {
            status: Status::Infeasible,
            method,
            profit: 0.0,
            bound: 0.0,
            solve_ms: 0.0,
            method_ms: 0.0,
            observations: Vec::new(),
            missed: Vec::new(),
            downlinks_s: Vec::new(),
            energy_j: Vec::new(),
            memory_bits: Vec::new(),
            satellites: Vec::new(),
            rounds: Vec::new(),
            notes: vec![cause],
        }
    }

    /// Of this satellite, or else of the first.
    pub fn levels(&self, satellite: usize) -> Levels {
        self.satellites.get(satellite).cloned().unwrap_or_else(|| Levels {
            name: String::new(),
            downlinks_s: self.downlinks_s.clone(),
            energy_j: self.energy_j.clone(),
            memory_bits: self.memory_bits.clone(),
        })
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
                    format!(", from {} of {all}.", words::number(self.observations.len() as f64, 0)),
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
