//! What an operator does with a saved plan: list it, turn it into commands, and go on from its end.

use serde::Deserialize;

use super::arguments::{Form, Planned};
use super::{sources, tables};
use crate::analysis::plan::listing::Listing;
use crate::analysis::plan::next_day::carried_over;
use crate::analysis::plan::verdict::flyable;
use crate::analysis::plan::{Plan, SatellitePlan, agenda, commands};
use crate::formats::{csv, json};
use crate::mission::Mission;
use crate::support::error::Error;

/// The plan is replayed first, so that nothing is made from one that breaks a rule.
fn load(given: &Planned) -> Result<(Mission, Plan), Error> {
    #[derive(Deserialize)]
    #[serde(expecting = "a plan, as a JSON object")]
    struct Saved {
        satellites: Vec<SatellitePlan>,
    }
    let mission = sources::load(&given.mission)?;
    let saved: Saved = json::read(sources::read(&given.plan)?.text())?;
    let plan = flyable(&mission, &saved.satellites)?;
    Ok((mission, plan))
}

pub fn list(given: &Planned, form: Form) -> Result<String, Error> {
    let (mission, plan) = load(given)?;
    match form {
        Form::Text => Ok(tables::sheet(&agenda::sheet(&mission, &plan))),
        Form::Csv => Ok(csv::write(&agenda::sheet(&mission, &plan))),
        Form::Json => Ok(agenda::to_json(&mission, &plan)),
        Form::Calendar => Listing::Runs(&mission, &plan).calendar(),
    }
}

pub fn timed_commands(given: &Planned, form: Form) -> Result<String, Error> {
    if form != Form::Text {
        return Err(Error::new("commands are printed as text only. Leave the flag out, or use sunward list"));
    }
    let (mission, plan) = load(given)?;
    commands::write(&mission, &plan)
}

pub fn next(given: &Planned) -> Result<String, Error> {
    let (mission, plan) = load(given)?;
    Ok(carried_over(&mission, &plan)?.to_json())
}
