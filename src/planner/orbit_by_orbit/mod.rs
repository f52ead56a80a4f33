//! The thesis's method (section 4.3), kept as a baseline: plans one orbit after another,
//! carrying over the charge, unfinished runs and periods.
//!
//! Each orbit is planned for its own gain, so the joined plan is not proven best. Its bound comes from the whole
//! horizon with the orbits' start counts pooled.

mod carry;

use carry::{Carried, Carry};

use super::incumbent::Resolution;
use super::model::{Block, Model, PowerSystem, Profiles};
use super::problem::schedule::{History, Problem, StartLimit};
use super::problem::steps::{Run, Span};
use super::report::Reporter;
use super::search::Search;
use crate::support::clock::{Clock, Stopped};

/// Work on one orbit once it has a plan, for each step of each block.
const WORK_PER_CELL: u64 = 20_000;

/// How much an orbit leaves for the next. It rises when a later orbit turns out to have no plan.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Care {
    None,
    /// Ends its runs, and leaves the battery as full as the mission found it.
    Tidy,
    /// Uses as little energy as it can.
    Frugal,
}

struct Planned {
    profiles: Profiles,
    /// By power system.
    final_levels: Vec<f64>,
}

pub fn solve(problem: &Problem, length: usize, reporter: &mut Reporter, clock: &mut Clock) {
    let whole = Model::new(&with_first_limits(problem));
    let mut pooled = Search::of_model(Model::new(problem));
    let budget = WORK_PER_CELL / 4 * (whole.steps * whole.blocks.len().max(1)) as u64;
    // A stop leaves a weaker bound, which is still valid.
    let _ = clock.with_budget(budget, |clock| pooled.relax(clock));
    if pooled.bound() == f64::NEG_INFINITY {
        return reporter.prove_infeasible();
    }
    reporter.tighten(pooled.bound());
    if let Ok(Some(joined)) = plan_in_turn(&whole, length, reporter, clock) {
        pooled.model.offer(&mut pooled.incumbent, &joined);
        reporter.offer(whole.schedule(problem, &joined));
        if pooled.is_done() && pooled.model.evaluate(&joined) == Some(pooled.incumbent.objective) {
            reporter.prove_optimal();
        }
    }
}

/// It takes the thesis's tasks alone, with the same limits in every orbit.
pub fn applies(problem: &Problem) -> bool {
    let mut tasks = problem.satellites.iter().flat_map(|satellite| &satellite.tasks);
    let is_by_orbit = |limit: &StartLimit| limit.allowed == Span::ANY || Some(limit.span.len()) == problem.orbit_steps;
    let mut totals = problem.shared.iter().flat_map(|sharing| &sharing.total_starts);
    tasks.all(|task| task.history == History::default() && task.starts.iter().all(is_by_orbit))
        && totals.all(is_by_orbit)
        && with_first_limits(problem).is_plain()
}

/// Over the whole horizon, but with the limits on starts of one orbit.
fn with_first_limits(problem: &Problem) -> Problem {
    let mut first = Problem { orbit_steps: None, ..problem.clone() };
    for task in first.satellites.iter_mut().flat_map(|satellite| &mut satellite.tasks) {
        let window = std::mem::replace(&mut task.window, Run::new(0, problem.steps));
        task.forbidden.extend(window.outside(problem.steps, problem.orbit_steps.unwrap_or(problem.steps)));
        task.starts.truncate(1);
    }
    first.shared.iter_mut().for_each(|sharing| sharing.total_starts.truncate(1));
    first
}

fn join(planned: &[Planned], length: usize, blocks: usize) -> Profiles {
    let mut joined = vec![Vec::new(); blocks];
    planned.iter().enumerate().for_each(|(orbit, planned)| append(&mut joined, &planned.profiles, orbit * length));
    joined
}

fn append(joined: &mut Profiles, profiles: &Profiles, first: usize) {
    for (runs, more) in joined.iter_mut().zip(profiles) {
        for run in more {
            let start = runs.pop_if(|last| last.end == first + run.start).map_or(first + run.start, |last| last.start);
            runs.push(Run::new(start, first + run.end));
        }
    }
}

fn plan_in_turn(
    whole: &Model,
    length: usize,
    reporter: &mut Reporter,
    clock: &mut Clock,
) -> Result<Option<Profiles>, Stopped> {
    let orbits = whole.steps / length;
    let carries =
        whole.blocks.iter().map(|block| Carry::new(&block.rules, length, clock)).collect::<Result<Vec<_>, _>>()?;
    let (mut cares, mut planned) = (vec![Care::None; orbits], Vec::<Planned>::new());
    let mut joined = vec![Vec::new(); whole.blocks.len()];
    let mut furthest = 0;
    while planned.len() < orbits {
        let orbit = planned.len();
        furthest = furthest.max(orbit);
        let mut found = None;
        for care in [cares[orbit], Care::None].into_iter().take(if cares[orbit] == Care::None { 1 } else { 2 }) {
            let model = orbit_model(
                whole,
                &carries,
                Run::new(orbit * length, (orbit + 1) * length),
                &joined,
                planned.last(),
                care,
            );
            found = plan_orbit(model, orbits - orbit, reporter, clock)?;
            if found.is_some() {
                break;
            }
        }
        if let Some(found) = found {
            append(&mut joined, &found.profiles, orbit * length);
            planned.push(found);
            continue;
        }
        let Some(earlier) = cares[..orbit].iter().rposition(|&care| care != Care::Frugal) else {
            match furthest {
                0 => reporter.prove_infeasible(),
                _ => reporter.note(format!(
                    "Orbit {} has no plan that follows from the orbits before it, however little they use. \
                     A larger battery or looser periods may help.",
                    furthest + 1
                )),
            }
            return Ok(None);
        };
        cares[earlier] = if cares[earlier] == Care::None { Care::Tidy } else { Care::Frugal };
        // What one orbit needed, the rest are likely to need.
        cares[earlier..].iter_mut().filter(|care| **care == Care::None).for_each(|care| *care = Care::Tidy);
        planned.truncate(earlier);
        joined = join(&planned, length, whole.blocks.len());
    }
    Ok(Some(joined))
}

fn orbit_model(
    whole: &Model,
    carries: &[Carry],
    span: Run,
    before: &Profiles,
    last: Option<&Planned>,
    care: Care,
) -> Model {
    let block = |((block, carry), runs): ((&Block, &Carry), &Vec<Run>)| {
        let thrift = -block.loads.iter().map(|load| load.power_w).sum::<f64>();
        Block {
            rules: carry.rules(span.start / span.len(), Carried::of(runs, span.start), care != Care::None),
            value: block.value[span.steps()]
                .iter()
                .map(|&value| if care == Care::Frugal { thrift } else { value })
                .collect(),
            start_value: if care == Care::Frugal { 0.0 } else { block.start_value },
            loads: block.loads.clone(),
            origins: Vec::new(),
            secondary_value: Vec::new(),
        }
    };
    let system = |(index, system): (usize, &PowerSystem)| {
        let mut battery = system.battery;
        if let Some(battery) = &mut battery {
            if care == Care::Tidy {
                battery.final_min = battery.final_min.max(battery.initial.min(battery.final_max) * (1.0 - 1e-9));
            }
            battery.initial = last.map_or(battery.initial, |last| last.final_levels[index]);
        }
        PowerSystem {
            surplus_w: system.surplus_w[span.steps()].to_vec(),
            max_load_w: system.max_load_w[span.steps()].to_vec(),
            battery,
        }
    };
    Model {
        steps: span.len(),
        blocks: whole.blocks.iter().zip(carries).zip(before).map(block).collect(),
        systems: whole.systems.iter().enumerate().map(system).collect(),
        concurrency_limits: whole.concurrency_limits.clone(),
        start_limits: whole.start_limits.clone(),
        redundancy_groups: whole.redundancy_groups.clone(),
        redundancy_weight: whole.redundancy_weight,
        least_secondary_value: None,
        resolution: if care == Care::Frugal { Resolution::UNROUNDED } else { whole.resolution },
    }
}

/// `None` if the orbit is proven to have no plan.
fn plan_orbit(
    model: Model,
    orbits_left: usize,
    reporter: &Reporter,
    clock: &mut Clock,
) -> Result<Option<Planned>, Stopped> {
    let enough_work = clock.work() + WORK_PER_CELL * (model.steps * model.blocks.len()) as u64;
    let hurry_at_s = clock.remaining_s() * (1.0 - 0.5 / orbits_left as f64);
    let mut search = Search::of_model(model);
    while !search.is_done() {
        let content = clock.work() > enough_work || clock.remaining_s() < hurry_at_s;
        if search.incumbent.plan.is_some() && (content || reporter.suffices(search.incumbent.objective, search.bound()))
        {
            break;
        }
        search.step(clock)?;
    }
    let Some(profiles) = search.incumbent.plan else { return Ok(None) };
    let final_level = |(system, load_w): (&PowerSystem, Vec<f64>)| system.final_level(&load_w).unwrap_or(0.0);
    let final_levels = search.model.systems.iter().zip(search.model.loads_w(&profiles)).map(final_level).collect();
    Ok(Some(Planned { profiles, final_levels }))
}
