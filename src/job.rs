//! The one door to the planner, for the library, the command line and the page's worker alike.

use serde::{Deserialize, Serialize};

use crate::mission::Power;
use crate::plan::{Plan, SatellitePlan, schedule_of};
use crate::schedule::clock::Clock;
use crate::schedule::report::{Engine, Goal, Status};
use crate::{Error, Mission, explain, schedule};

/// Time for explaining an infeasible mission, within the time limit.
const MAX_EXPLAINING_S: f64 = 10.0;

/// How to search.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// 60 by default; infinity for none.
    pub time_limit_s: f64,
    /// Stop once the bound is within this share of the objective. 0 by default, which asks for a proof.
    pub gap: f64,
    /// Branch-and-price by default.
    pub engine: Engine,
}

impl Default for Options {
    fn default() -> Self {
        Self { time_limit_s: 60.0, gap: 0.0, engine: Engine::default() }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    pub mission: Mission,
    pub options: Options,
    /// The plan before the last edit, to show until the search has a better one.
    pub previous: Vec<SatellitePlan>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Progress {
    /// Comes first.
    Power(Vec<Power>),
    Plan(Plan),
}

pub fn run(request: &Request, stop: &dyn Fn() -> bool, on_progress: &mut dyn FnMut(Progress)) -> Result<Plan, Error> {
    let Request { mission, options, previous } = request;
    let mut clock = Clock::new(options.time_limit_s, stop);
    mission.validate()?;
    for (name, value) in [("time limit", options.time_limit_s), ("gap", options.gap)] {
        if value.is_nan() || value < 0.0 {
            return Err(Error::new(format!("the {name} is {value}, but must be 0 or more")));
        }
    }
    let power = mission.power()?;
    on_progress(Progress::Power(power.clone()));

    let began = web_time::Instant::now();
    let solve_ms = || began.elapsed().as_secs_f64() * 1e3;
    let problem = mission.problem(&power);
    let previous = (!previous.is_empty()).then(|| schedule_of(&problem, previous).0);
    let goal = Goal { engine: options.engine, gap: options.gap, previous, start: None };
    let mut report = |outcome: &_| on_progress(Progress::Plan(Plan::new(&problem, outcome, solve_ms())));
    let outcome = schedule::solve(&problem, &goal, &mut clock, &mut report);
    let mut plan = Plan::new(&problem, &outcome, solve_ms());
    if plan.status == Status::Infeasible {
        on_progress(Progress::Plan(plan.clone()));
        let mut clock = Clock::new(clock.remaining_s().min(MAX_EXPLAINING_S), stop);
        plan.explanation = Some(explain::explain(mission, &power, &mut clock));
    }
    Ok(plan)
}

/// Plans a mission.
pub fn solve(mission: &Mission, options: Options) -> Result<Plan, Error> {
    solve_with(mission, options, || false, |_| {})
}

/// Plans a mission, and hands `on_progress` each better plan with its bound. Once `stop` returns `true` the search
/// ends with its best plan so far.
pub fn solve_with(
    mission: &Mission,
    options: Options,
    stop: impl Fn() -> bool,
    mut on_progress: impl FnMut(&Plan),
) -> Result<Plan, Error> {
    run(&Request { mission: mission.clone(), options, previous: Vec::new() }, &stop, &mut |progress| {
        if let Progress::Plan(plan) = progress {
            on_progress(&plan);
        }
    })
}
