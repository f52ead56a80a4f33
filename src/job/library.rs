//! The library: what the command line does, as functions.

use super::run::{Answer, Options, Progress, Question, Request, run};
use crate::analysis::budget::Budget;
use crate::analysis::plan::Plan;
use crate::analysis::plan::downlink::every_pass;
use crate::mission::Mission;
use crate::mission::{Power, Purpose};
use crate::planner::report::Status;
use crate::support::error::Error;

/// Plans a mission's tasks alone.
pub fn solve(mission: &Mission, options: Options) -> Result<Plan, Error> {
    solve_with(mission, options, || false, |_| {})
}

/// The one plan: tasks, contacts and observations together, on one battery and one memory.
pub fn plan(mission: &Mission, options: Options) -> Result<Plan, Error> {
    let Answer::Schedule(plan) = answer(mission, Purpose::All, options)? else { return Err(wrong_answer()) };
    Ok(plan)
}

/// Plans a mission's tasks, and hands `on_progress` each better plan with its bound. Once `stop` returns `true` the search
/// ends with its best plan so far.
pub fn solve_with(
    mission: &Mission,
    options: Options,
    stop: impl Fn() -> bool,
    mut on_progress: impl FnMut(&Plan),
) -> Result<Plan, Error> {
    let answer = run(&Request::new(mission.clone(), Purpose::Schedule, options), &stop, &mut |progress| {
        if let Progress::Answer(Answer::Schedule(plan)) = progress {
            on_progress(&plan);
        }
    })?;
    Ok(if let Answer::Schedule(plan) = answer { plan } else { Plan::unknown() })
}

/// Whether each satellite's power lasts the mission's whole life, as `sunward budget` prints it.
pub fn budget(mission: &Mission) -> Result<Vec<Budget>, Error> {
    let mut budgets = Vec::new();
    for satellite in 0..mission.satellites.len() {
        let request =
            Request { mission: mission.clone(), options: Options::default(), question: Question::Budget(satellite) };
        let Answer::Budget(budget) = run(&request, &|| false, &mut |_| {})? else { return Err(wrong_answer()) };
        budgets.push(*budget);
    }
    Ok(budgets)
}

/// What one satellite's panels give.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Supply {
    /// The satellite's name.
    pub satellite: String,
    /// The mean in each step.
    pub supply_w: Vec<f64>,
    /// Each entry and exit, in seconds after the start.
    pub eclipses_s: Vec<(f64, f64)>,
}

/// Each satellite's supply and eclipses, as `sunward power` prints them.
pub fn supply(mission: &Mission) -> Result<Vec<Supply>, Error> {
    let supply = |power: Power| Supply {
        satellite: power.name,
        supply_w: power.supply_w,
        eclipses_s: power.eclipses.iter().map(|eclipse| (eclipse.entry_s, eclipse.exit_s)).collect(),
    };
    Ok(mission.supply()?.into_iter().map(supply).collect())
}

/// A stretch in which a station has a satellite in sight.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pass {
    /// The satellite's name.
    pub satellite: String,
    /// The station's name.
    pub station: String,
    /// In seconds after the start.
    pub rise_s: f64,
    /// In seconds after the start.
    pub set_s: f64,
    /// Above the station's horizon.
    pub max_elevation_deg: f64,
}

/// Every pass in order of rise, as `sunward passes` prints them.
pub fn passes(mission: &Mission) -> Result<Vec<Pass>, Error> {
    mission.check_stations()?;
    let power = mission.power()?;
    let mut passes = Vec::new();
    for (satellite, pass) in every_pass(&power) {
        passes.push(Pass {
            satellite: power[satellite].name.clone(),
            station: mission.stations[pass.site].name.clone(),
            rise_s: pass.rise_s,
            set_s: pass.set_s,
            max_elevation_deg: pass.max_elevation_deg,
        });
    }
    Ok(passes)
}

/// A stretch in which a satellite sends to a station.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The satellite's name.
    pub satellite: String,
    /// The station's name.
    pub station: String,
    /// In seconds after the start.
    pub start_s: f64,
    /// In seconds after the start.
    pub end_s: f64,
}

/// The result of [`downlink`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Downlink {
    /// What is proven.
    pub status: Status,
    /// Over all stations.
    pub received_bits: f64,
    /// No plan delivers more.
    pub bound_bits: f64,
    /// In order of time.
    pub contacts: Vec<Contact>,
}

/// The contacts that bring down the most data, as `sunward downlink` plans them. The tasks are left out.
pub fn downlink(mission: &Mission, options: Options) -> Result<Downlink, Error> {
    let Answer::Downlink(plan) = answer(mission, Purpose::Downlink, options)? else { return Err(wrong_answer()) };
    let mut contacts = Vec::new();
    for planned in plan.contacts {
        contacts.push(Contact {
            satellite: planned.satellite,
            station: planned.station,
            start_s: planned.start_s,
            end_s: planned.end_s,
        });
    }
    Ok(Downlink { status: plan.status, received_bits: plan.received_bits, bound_bits: plan.bound_bits, contacts })
}

/// A stretch in which a target is observed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// The satellite's name.
    pub satellite: String,
    /// The target's name.
    pub target: String,
    /// In seconds after the start.
    pub start_s: f64,
    /// In seconds after the start.
    pub end_s: f64,
}

/// The result of [`imaging`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Imaging {
    /// What is proven.
    pub status: Status,
    /// Of the targets observed.
    pub profit: f64,
    /// No plan earns more.
    pub bound: f64,
    /// In order of time.
    pub observations: Vec<Observation>,
}

/// The observations that earn the most, as `sunward imaging` plans them. The tasks are left out.
pub fn imaging(mission: &Mission, options: Options) -> Result<Imaging, Error> {
    let Answer::Imaging(plan) = answer(mission, Purpose::Imaging, options)? else { return Err(wrong_answer()) };
    let mut observations = Vec::new();
    for planned in plan.observations {
        observations.push(Observation {
            satellite: planned.satellite,
            target: planned.target,
            start_s: planned.start_s as f64,
            end_s: planned.end_s as f64,
        });
    }
    Ok(Imaging { status: plan.status, profit: plan.profit, bound: plan.bound, observations })
}

fn answer(mission: &Mission, purpose: Purpose, options: Options) -> Result<Answer, Error> {
    run(&Request::new(mission.clone(), purpose, options), &|| false, &mut |_| {})
}

fn wrong_answer() -> Error {
    Error::new("the planner answered another question. Please report this mission as a bug")
}
