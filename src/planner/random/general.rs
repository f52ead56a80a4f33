//! Seeded random problems with what goes beyond the papers: modes, ties, histories, and the one plan.

use std::sync::Arc;

use fastrand::Rng;
use glam::DVec3;

use super::plain::{chance, mode, problem, span, tenths};
use crate::physics::orbit::turning::Agility;
use crate::planner::problem::ground::{Directions, Link, Memory, Payload, Station, Target, Turning, Visit};
use crate::planner::problem::schedule::{After, History, Problem, Running, Satellite, StartLimit, Task};
use crate::planner::problem::steps::{Run, Span};
use crate::support::words::BITS_PER_MB;

fn repeated(limits: &[StartLimit], steps: usize, length: usize) -> Vec<StartLimit> {
    let limit = |start: usize| StartLimit { span: Run::new(start, (start + length).min(steps)), ..limits[0] };
    (0..steps).step_by(length).map(limit).collect()
}

/// With its limits on starts, its windows and its final charge applied to each orbit.
pub fn by_orbit(mut problem: Problem, length: usize) -> Problem {
    problem.orbit_steps = Some(length);
    let tasks = problem.satellites.iter_mut().flat_map(|satellite| &mut satellite.tasks);
    for limits in tasks.map(|task| &mut task.starts).chain(problem.shared.iter_mut().map(|it| &mut it.total_starts)) {
        *limits = repeated(limits, problem.steps, length);
    }
    problem
}

fn stretch(rng: &mut Rng, steps: usize, longest: usize) -> Run {
    let start = rng.usize(..steps);
    Run::new(start, (start + rng.usize(1..=longest)).min(steps))
}

/// Up to three, a step or more apart.
fn stretches(rng: &mut Rng, steps: usize, longest: usize) -> Vec<Run> {
    Run::joined(&Vec::from_iter((0..rng.usize(1..=3)).map(|_| stretch(rng, steps, longest))))
}

fn history(rng: &mut Rng, task: &Task) -> History {
    let ago = rng.usize(1..4);
    let left = |steps: usize| steps.saturating_sub(ago);
    let running = Running {
        mode: rng.usize(..task.modes.len()),
        ends: Span::new(left(task.duration.min), left(task.duration.max)),
    };
    History { started: Some(ago), ended: rng.bool().then(|| rng.usize(..3)), running: rng.bool().then_some(running) }
}

fn enrich_tasks(rng: &mut Rng, satellite: &mut Satellite, steps: usize, shared: usize) {
    let count = satellite.tasks.len();
    if chance(rng, 4) {
        satellite.attitudes = (0..2).map(|_| (0..steps).map(|_| tenths(rng, 0..=50)).collect()).collect();
    }
    for (index, task) in satellite.tasks.iter_mut().enumerate() {
        task.modes.extend(chance(rng, 3).then(|| mode(rng, steps)));
        for mode in &mut task.modes {
            mode.data_bits = tenths(rng, -10..=20).max(0.0) * BITS_PER_MB;
            if chance(rng, 5) {
                mode.power_w = (0..steps).map(|_| tenths(rng, 0..=30)).collect();
            }
        }
        if index >= shared && chance(rng, 4) {
            task.starts = repeated(&task.starts, steps, rng.usize(steps / 3 + 1..=steps));
        }
        task.needs.extend((count > 1 && chance(rng, 4)).then_some((index + 1) % count));
        task.after =
            (index + 1 < count && chance(rng, 3)).then(|| After { task: index + 1, gap: span(rng, 0..=2, 0..=2) });
        task.attitude = (!satellite.attitudes.is_empty() && !chance(rng, 4)).then(|| rng.usize(..2));
        if chance(rng, 4) {
            task.history = history(rng, task);
        }
    }
}

fn payload(rng: &mut Rng, steps: usize, tasks: usize, sites: usize) -> Payload {
    let capacity_bits = tenths(rng, 20..=80) * BITS_PER_MB;
    let link = |rng: &mut Rng, station: usize, span: Run| {
        let power_w = span.steps().map(|_| tenths(rng, 0..=20)).collect();
        let bits = span.steps().map(|_| tenths(rng, 5..=40) * BITS_PER_MB).collect();
        Link { station, span, power_w, bits, least_ends: span.steps().map(|start| start + 1).collect() }
    };
    let needs = |rng: &mut Rng| Vec::from_iter(chance(rng, 3).then(|| rng.usize(..tasks)));
    let (mut links, mut windows) = (Vec::new(), Vec::new());
    for site in 0..sites {
        for span in stretches(rng, steps, 1 + steps / 5) {
            links.push(link(rng, site, span));
        }
        // Some hold an observation twice over, so that its target has a price.
        windows.extend(stretches(rng, steps, 5).into_iter().map(|run| Visit { site, run }));
    }
    Payload {
        memory: Memory {
            capacity_bits,
            initial_bits: tenths(rng, 0..=20) * BITS_PER_MB,
            final_bits_max: if chance(rng, 3) { capacity_bits / 2.0 } else { capacity_bits },
            steady_bits: tenths(rng, 0..=2) * BITS_PER_MB,
        },
        links,
        windows,
        turn: rng.usize(..3),
        turning: None,
        sensor_w: 0.0,
        radio_needs: needs(rng),
        sensor_needs: needs(rng),
    }
}

/// With a shortest contact and a sensor that draws power, and, if `turns`, turns by their angle.
pub fn with_timing(rng: &mut Rng, mut problem: Problem, turns: bool) -> Problem {
    let (step_s, shortest) = (problem.step_s, rng.usize(1..=3));
    for payload in problem.satellites.iter_mut().flat_map(|satellite| &mut satellite.payload) {
        for link in &mut payload.links {
            link.least_ends = link.span.steps().map(|start| (start + shortest).min(link.span.end + 1)).collect();
        }
        payload.sensor_w = tenths(rng, 0..=5);
        let mut direction = || DVec3::new(rng.f64() - 0.5, rng.f64() - 0.5, 0.5).normalize();
        let edges = payload.windows.iter().flat_map(|it| (it.run.start..=it.run.end).map(|step| (it.site, step)));
        let directions = edges.map(|edge| (edge, Directions { target: direction(), nadir: DVec3::Z })).collect();
        let agility = Agility { rate_deg_s: 45.0 / step_s, acceleration_deg_s2: f64::INFINITY, settle_s: 0.0 };
        let turning =
            Turning { agility, power_w: tenths(rng, -10..=20).max(0.0), step_s, ready: rng.usize(..2), directions };
        payload.turning = turns.then(|| Arc::new(turning));
    }
    problem
}

/// As [`general`], and often with timing, turns, and limits for each orbit.
pub fn every_key(rng: &mut Rng, steps: usize, most_tasks: usize, sites: usize) -> Problem {
    let mut problem = general(rng, steps, most_tasks, sites);
    if rng.bool() {
        let turns = rng.bool();
        problem = with_timing(rng, problem, turns);
    }
    if steps.is_multiple_of(2) && chance(rng, 4) { by_orbit(problem, steps / 2) } else { problem }
}

/// With at most this many tasks over all satellites, and this many stations and targets. `steps` is at least 3.
pub fn general(rng: &mut Rng, steps: usize, most_tasks: usize, sites: usize) -> Problem {
    let mut problem = problem(rng, steps, most_tasks);
    let is_one_plan = !chance(rng, 4);
    for satellite in &mut problem.satellites {
        enrich_tasks(rng, satellite, steps, problem.shared.len());
        if is_one_plan {
            satellite.payload = Some(payload(rng, steps, satellite.tasks.len(), sites));
            let mut group = vec![rng.usize(..satellite.tasks.len()), satellite.radio(), satellite.sensor()];
            group.retain(|_| !chance(rng, 3));
            satellite.exclusive.extend((group.len() > 1 && rng.bool()).then_some(group));
        }
    }
    for _ in (0..sites).filter(|_| is_one_plan) {
        problem.ground.stations.push(Station { name: "Station".into(), turnaround: rng.usize(..3) });
        problem.ground.targets.push(Target {
            name: "Target".into(),
            profit: rng.i8(1..20).into(),
            length: rng.usize(1..=2 + steps / 12),
            power_w: tenths(rng, 0..=20),
            data_bits: tenths(rng, 0..=20) * BITS_PER_MB,
        });
        problem.ground.value_per_bit = f64::from(rng.i8(0..3)) / BITS_PER_MB;
    }
    problem
}
