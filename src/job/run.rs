//! A request in; progress and an answer out.

use crate::analysis::budget::{self, Budget};
use crate::analysis::explain;
use crate::analysis::plan::downlink::DownlinkPlan;
use crate::analysis::plan::imaging::{ImagingPlan, samples_s};
use crate::analysis::plan::listing::Listing;
use crate::analysis::plan::{Plan, SatellitePlan, Summary, schedule_of};
use crate::analysis::why::{self, Reasons, Worth};
use crate::formats::text::Decoded;
use crate::formats::{json, unpack};
use crate::mission::Mission;
use crate::mission::season::Day;
use crate::mission::{Power, Purpose};
use crate::planner::report::{Baseline, Engine, Goal, LogLine, Outcome, Status};
use crate::planner::search::trace::{self, Trace};
use crate::planner::{agile, downlink, imaging, schedule};
use crate::support::clock::Clock;
use crate::support::error::Error;
use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde::{Deserialize, Serialize};

/// Time for explaining an infeasible mission, within the time limit.
const MAX_EXPLAINING_S: f64 = 10.0;

const TRACE_NEEDS_PLAIN: &str = "this view follows the thesis's branch-and-price, which takes tasks alone: no modes, \
    needs, held attitudes, or limits for each orbit or day. Open the example floripasat to watch it";

const PARETO_NEEDS_PLAIN: &str = "a Pareto point is found for tasks alone, without modes, needs, held attitudes, runs \
    in progress, or limits for each orbit or day. Remove those, or plan for the best total";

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
    /// Once `gap` is met, tries briefly for the proof. The work is counted, so the plan depends on the mission alone.
    #[serde(default)]
    pub(crate) settle: bool,
    /// Whether to send a line of the log with each report that is better than the last.
    #[serde(default)]
    pub(crate) log: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { time_limit_s: 60.0, gap: 0.0, engine: Engine::default(), settle: false, log: false }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    /// With the plan before the last edit, to show until the search has a better one.
    Schedule(Vec<SatellitePlan>),
    Downlink,
    Imaging,
    /// Of this plan, for a satellite and task.
    Why(Plan, (usize, usize)),
    Worth(Plan),
    Trace {
        textbook: bool,
    },
    Season(std::ops::Range<usize>),
    /// Of this satellite.
    Budget(usize),
    /// A file in Base64, and its encoding if that is known. The mission plays no part.
    Unpack(String, Option<String>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Answer {
    Schedule(Plan),
    Downlink(DownlinkPlan),
    Imaging(Box<ImagingPlan>),
    Why(Reasons),
    Worth(Worth),
    Trace(Trace),
    Season(Vec<Day>),
    Budget(Box<Budget>),
    Unpacked(Decoded),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub mission: Mission,
    pub options: Options,
    pub question: Question,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Progress {
    /// Comes first.
    Power(Vec<Power>),
    /// The best so far.
    Answer(Answer),
    Log(LogLine),
}

impl Request {
    pub fn new(mission: Mission, purpose: Purpose, options: Options) -> Self {
        let question = match purpose {
            Purpose::Schedule | Purpose::All => Question::Schedule(Vec::new()),
            Purpose::Downlink => Question::Downlink,
            Purpose::Imaging => Question::Imaging,
        };
        Self { mission: mission.for_purpose(purpose), options, question }
    }

    /// Whether it is for a schedule or the one plan, by Sunward's own solver.
    pub fn is_everyday(&self) -> bool {
        matches!(self.question, Question::Schedule(_)) && self.options.engine == Engine::BranchAndPrice
    }
}

impl Answer {
    pub fn schedule(&self) -> Option<&Plan> {
        if let Self::Schedule(plan) = self { Some(plan) } else { None }
    }

    pub fn downlink(&self) -> Option<&DownlinkPlan> {
        if let Self::Downlink(plan) = self { Some(plan) } else { None }
    }

    pub fn imaging(&self) -> Option<&ImagingPlan> {
        if let Self::Imaging(plan) = self { Some(plan) } else { None }
    }

    pub fn listing<'a>(&'a self, mission: &'a Mission) -> Listing<'a> {
        match self {
            Self::Schedule(plan) => Listing::Runs(mission, plan),
            Self::Downlink(plan) => Listing::Contacts(mission, plan),
            Self::Imaging(plan) => Listing::Observations(mission, plan),
            _ => Listing::Nothing(mission),
        }
    }

    /// As the command line prints it.
    pub fn to_json(&self) -> String {
        match self {
            Self::Schedule(plan) => json::write(plan, 4),
            Self::Downlink(plan) => json::write(plan, 2),
            Self::Imaging(plan) => json::write(plan, 2),
            _ => "null".into(),
        }
    }

    pub fn summary(&self, mission: &Mission) -> Summary {
        match self {
            Self::Schedule(plan) => plan.summary(mission),
            Self::Downlink(plan) => plan.summary(),
            Self::Imaging(plan) => plan.summary(),
            _ => Plan::unknown().summary(mission),
        }
    }
}

fn validate(Request { mission, options, .. }: &Request) -> Result<(), Error> {
    mission.validate_for_planning()?;
    for (name, value) in [("time limit", options.time_limit_s), ("gap", options.gap)] {
        if value.is_nan() || value < 0.0 {
            return Err(Error::new(format!("the {name} is {value}, but must be 0 or more")));
        }
    }
    Ok(())
}

/// As [`run`], for a request that [`Request::is_everyday`]. The page's first worker is built of this alone, so that
/// the first load is small. It leaves an infeasible mission unexplained.
pub fn run_everyday(
    request: &Request,
    stop: &dyn Fn() -> bool,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Answer, Error> {
    let Request { mission, options, question: Question::Schedule(previous) } = request else {
        return Err(Error::new("this worker only plans. Please report this as a bug"));
    };
    let mut clock = Clock::new(options.time_limit_s, stop);
    validate(request)?;
    let power = mission.power()?;
    on_progress(Progress::Power(power.clone()));
    let mut job = Job { mission, options, power: &power, on_progress };
    job.schedule(previous, None, &mut clock).map(Answer::Schedule)
}

pub fn run(request: &Request, stop: &dyn Fn() -> bool, on_progress: &mut dyn FnMut(Progress)) -> Result<Answer, Error> {
    let Request { mission, options, question } = request;
    let mut clock = Clock::new(options.time_limit_s, stop);
    validate(request)?;
    let power =
        if matches!(question, Question::Budget(_) | Question::Unpack(..)) { Vec::new() } else { mission.power()? };
    on_progress(Progress::Power(power.clone()));
    let mut job = Job { mission, options, power: &power, on_progress };
    Ok(match question {
        Question::Schedule(previous) => {
            let mut plan = job.schedule(previous, schedule::baseline(options.engine), &mut clock)?;
            if plan.status == Status::Infeasible {
                let mut clock = Clock::new(clock.remaining_s().min(MAX_EXPLAINING_S), stop);
                plan.explanation = Some(explain::explain(mission, &power, &mut clock));
            }
            Answer::Schedule(plan)
        }
        Question::Budget(satellite) => Answer::Budget(Box::new(budget::budget(mission, *satellite, &mut clock)?)),
        Question::Unpack(file, encoding) => {
            let bytes = BASE64_STANDARD
                .decode(file)
                .map_err(|_| Error::new("the file was damaged on its way. Choose it again"))?;
            Answer::Unpacked(unpack::decode(&bytes, encoding.as_deref())?)
        }
        Question::Downlink => Answer::Downlink(job.downlink(&clock)?),
        Question::Imaging => Answer::Imaging(Box::new(job.imaging(&clock)?)),
        Question::Why(plan, task) => Answer::Why(why::reasons(mission, &power, plan, *task, &mut clock)),
        Question::Worth(plan) => Answer::Worth(why::worth(mission, &power, plan, &mut clock)),
        Question::Trace { textbook } => {
            let problem = mission.problem(&power);
            if !problem.is_plain() {
                return Err(Error::new(TRACE_NEEDS_PLAIN));
            }
            Answer::Trace(trace::trace(&problem, *textbook, &mut clock))
        }
        Question::Season(days) => Answer::Season(mission.season(days.clone())?),
    })
}

struct Job<'a> {
    mission: &'a Mission,
    options: &'a Options,
    power: &'a [Power],
    on_progress: &'a mut dyn FnMut(Progress),
}

impl Job<'_> {
    fn report(&mut self, answer: Answer) {
        (self.on_progress)(Progress::Answer(answer));
    }

    fn log(&mut self, line: LogLine) {
        if self.options.log {
            (self.on_progress)(Progress::Log(line));
        }
    }

    fn schedule(
        &mut self,
        previous: &[SatellitePlan],
        baseline: Option<Baseline>,
        clock: &mut Clock,
    ) -> Result<Plan, Error> {
        let began = web_time::Instant::now();
        let solve_ms = || began.elapsed().as_secs_f64() * 1e3;
        let problem = self.mission.problem(self.power);
        if problem.trade_off.is_some() && !problem.is_plain() {
            return Err(Error::at("trade_off", PARETO_NEEDS_PLAIN));
        }
        let previous = (!previous.is_empty()).then(|| schedule_of(&problem, previous).0);
        let goal = Goal { baseline, gap: self.options.gap, settle: self.options.settle, previous, start: None };
        let mut report = |outcome: &Outcome| {
            if !outcome.improved_by.is_empty() {
                self.log(outcome.log_line(solve_ms() / 1e3));
            }
            self.report(Answer::Schedule(Plan::new(&problem, outcome, solve_ms())));
        };
        let outcome = schedule::solve(&problem, &goal, clock, &mut report);
        self.log(outcome.log_line(solve_ms() / 1e3));
        let plan = Plan::new(&problem, &outcome, solve_ms());
        if plan.status == Status::Infeasible {
            self.report(Answer::Schedule(plan.clone()));
        }
        Ok(plan)
    }

    fn imaging(&mut self, clock: &Clock) -> Result<ImagingPlan, Error> {
        let Self { mission, power, .. } = *self;
        let (settings, seed) = (&mission.imaging, mission.imaging.seed.into());
        mission.check_stations()?;
        let shortfall = || mission.bus_shortfall(&power[..mission.imagers().len()]);
        let infeasible = |cause| ImagingPlan::infeasible(settings.method, cause);
        let refused =
            |fault| Error::new(format!("the checker refused the plan ({fault}). Please report this mission as a bug"));
        if !mission.is_agile() {
            let (problem, blind) = mission.imaging_problem(&power[0])?;
            if let Some(cause) = shortfall() {
                return Ok(infeasible(cause));
            }
            let outcome = imaging::solve(&problem, settings.method, settings.genetic, seed, clock).map_err(refused)?;
            return Ok(ImagingPlan::of_one(mission, power, &blind, outcome, clock.elapsed_s() * 1e3));
        }
        let (problem, blind) = mission.agile_problem(power)?;
        if let Some(cause) = shortfall() {
            return Ok(infeasible(cause));
        }
        let plan = |outcome| ImagingPlan::of_fleet(mission, power, &blind, outcome, clock.elapsed_s() * 1e3);
        let settings = agile::Settings { seed, gap: self.options.gap, samples_s: &samples_s(mission) };
        let mut report = |outcome| self.report(Answer::Imaging(Box::new(plan(outcome))));
        agile::solve(&problem, &settings, clock, &mut report).map(plan).map_err(refused)
    }

    /// Its time includes finding the passes.
    fn downlink(&mut self, clock: &Clock) -> Result<DownlinkPlan, Error> {
        let Self { mission, power, options, .. } = *self;
        mission.check_stations()?;
        if let Some(cause) = mission.bus_shortfall(power) {
            return Ok(DownlinkPlan::infeasible(cause));
        }
        let problem = mission.downlink_problem(power);
        let plan = |outcome: &_| DownlinkPlan::new(mission, power, &problem, outcome, clock.elapsed_s() * 1e3);
        let mut report = |outcome: &_| self.report(Answer::Downlink(plan(outcome)));
        let crowded =
            "so many passes overlap that the plan would not fit in memory. Shorten the horizon, or remove some";
        let outcome = downlink::solve(&problem, options.gap, clock, &mut report);
        Ok(plan(&outcome.ok_or(Error::at("stations", crowded))?))
    }
}
