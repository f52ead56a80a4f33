//! The check of a plan that a user brings.

use super::satellite::{SatellitePlan, schedule_of};
use super::schedule::{Plan, tidy};
use crate::mission::Mission;
use crate::mission::Purpose;
use crate::planner::check::schedule::{Replay, replay};
use crate::planner::problem::schedule::{Problem, Schedule};
use crate::planner::report::Outcome;
use crate::support::error::Error;
use crate::support::words;
use serde::{Deserialize, Serialize};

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
    let Replayed { replay, mut faults, .. } = replayed(mission, &given.satellites)?;
    let objective = tidy(replay.objective);
    if let Some(claimed) =
        given.objective.filter(|claimed| (claimed - objective).abs() > 1e-6 * objective.abs().max(1.0))
    {
        faults.push(format!("the objective is {objective}, not the {claimed} reported"));
    }
    Ok(Verdict { valid: faults.is_empty(), objective, faults })
}

/// The plan with every figure worked out anew from its runs, or an error if it breaks a rule of the mission.
pub(crate) fn flyable(mission: &Mission, satellites: &[SatellitePlan]) -> Result<Plan, Error> {
    mission.validate()?;
    let Replayed { problem, schedule, replay, faults } = replayed(mission, satellites)?;
    if let Some(fault) = faults.first() {
        return Err(Error::new(format!("the plan breaks a rule of this mission ({fault}). Plan the mission again")));
    }
    let outcome = Outcome::of_plan(schedule, replay, f64::INFINITY);
    Ok(Plan::new(&problem, &outcome, 0.0))
}

struct Replayed {
    problem: Problem,
    schedule: Schedule,
    replay: Replay,
    faults: Vec<String>,
}

fn replayed(mission: &Mission, satellites: &[SatellitePlan]) -> Result<Replayed, Error> {
    if satellites.len() != mission.satellites.len() {
        let [has, needs] = [satellites.len(), mission.satellites.len()].map(|count| words::count(count, "satellite"));
        return Err(Error::at(
            "satellites",
            format!("the plan has {has} and the mission {needs}. Is it this mission's plan?"),
        ));
    }
    let is_one_plan = satellites.iter().any(SatellitePlan::is_one_plan);
    let mission = mission.clone().for_purpose(if is_one_plan { Purpose::All } else { Purpose::Schedule });
    let problem = mission.problem(&mission.power()?);
    let (schedule, mut faults) = schedule_of(&problem, satellites);
    let replay = replay(&problem, &schedule);
    faults.extend(replay.faults.iter().map(|breach| breach.words.clone()));
    Ok(Replayed { problem, schedule, replay, faults })
}
