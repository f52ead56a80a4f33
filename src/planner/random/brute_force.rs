//! Every schedule that the checker accepts.

use crate::planner::check::schedule::{Replay, replay};
use crate::planner::problem::ground::{Ground, Payload, Visit};
use crate::planner::problem::schedule::{Problem, Satellite, Schedule, Task, Timetable};
use crate::planner::problem::steps::{Run, runs_where};

const MOST_SCHEDULES: f64 = 10_000.0;

/// Every way to run or not in each step.
pub fn all_profiles(steps: usize) -> impl Iterator<Item = Vec<Run>> {
    (0..1u32 << steps).map(move |bits| runs_where(&(0..steps).collect::<Vec<_>>(), |step| bits >> step & 1 == 1))
}

/// The best objective.
pub fn brute_force(problem: &Problem) -> Option<f64> {
    every_plan(problem).iter().map(|replay| replay.objective).reduce(f64::max)
}

/// Each item so far, extended in each of `ways`.
fn extended<T: Clone, W>(items: Vec<T>, ways: &[W], extend: impl Fn(&mut T, &W)) -> Vec<T> {
    let with = |item: &T, way: &W| {
        let mut item = item.clone();
        extend(&mut item, way);
        item
    };
    items.iter().flat_map(|item| ways.iter().map(|way| with(item, way))).collect()
}

fn alone(problem: &Problem, satellite: Satellite) -> Problem {
    Problem { shared: Vec::new(), trade_off: None, ..problem.with_satellites(vec![satellite]) }
}

/// The runs, with their modes, that keep a task's own rules.
fn task_ways(problem: &Problem, task: &Task) -> Vec<(Vec<Run>, Vec<usize>)> {
    let satellite = Satellite {
        name: String::new(),
        supply_w: vec![1e9; problem.steps],
        attitudes: Vec::new(),
        bus_w: vec![0.0; problem.steps],
        battery: None,
        tasks: vec![Task { needs: Vec::new(), after: None, attitude: None, ..task.clone() }],
        exclusive: Vec::new(),
        payload: None,
    };
    let alone = Problem { ground: Ground::default(), ..alone(problem, satellite) };
    let (mut ways, modes) = (Vec::new(), Vec::from_iter(0..task.modes.len()));
    for runs in all_profiles(problem.steps) {
        for modes in runs.iter().fold(vec![Vec::new()], |chosen, _| extended(chosen, &modes, |it, &mode| it.push(mode)))
        {
            let timetable = Timetable { modes: vec![modes.clone()], ..Timetable::of_runs(vec![runs.clone()]) };
            if replay(&alone, &vec![timetable]).faults.is_empty() {
                ways.push((runs.clone(), modes));
            }
        }
    }
    ways
}

/// By step, each contact that could be made, or none.
fn contact_ways(problem: &Problem, payload: &Payload) -> Vec<Vec<Option<Visit>>> {
    let ways = |step: usize| {
        let in_sight = payload.links.iter().filter(|link| link.span.steps().contains(&step));
        in_sight.map(|link| Some(Visit { site: link.station, run: Run::new(step, step + 1) })).chain([None]).collect()
    };
    (0..problem.steps).map(ways).collect()
}

/// By target, each observation that could be made, or none.
fn observation_ways(problem: &Problem, payload: &Payload) -> Vec<Vec<Option<Visit>>> {
    let ways = |site: usize| {
        let (length, windows) =
            (problem.ground.targets[site].length, payload.windows.iter().filter(|it| it.site == site));
        let starts = windows.flat_map(|window| window.run.start..(window.run.end + 1).saturating_sub(length));
        starts.map(|start| Some(Visit { site, run: Run::new(start, start + length) })).chain([None]).collect()
    };
    (0..problem.ground.targets.len()).map(ways).collect()
}

/// The first problem from `draw` that brute force answers in a moment.
pub fn few_enough(mut draw: impl FnMut() -> Problem) -> Problem {
    loop {
        let (problem, mut schedules) = (draw(), 1.0);
        for satellite in &problem.satellites {
            let visits =
                satellite.payload.iter().flat_map(|it| [contact_ways(&problem, it), observation_ways(&problem, it)]);
            let tasks = satellite.tasks.iter().map(|task| task_ways(&problem, task).len().max(1));
            schedules *= visits.flatten().map(|ways| ways.len()).chain(tasks).map(|it| it as f64).product::<f64>();
        }
        if schedules <= MOST_SCHEDULES {
            return problem;
        }
    }
}

fn timetables(problem: &Problem, satellite: &Satellite) -> Vec<Timetable> {
    let mut all = vec![Timetable::default()];
    for task in &satellite.tasks {
        all = extended(all, &task_ways(problem, task), |it, (runs, modes)| {
            it.runs.push(runs.clone());
            it.modes.push(modes.clone());
        });
    }
    for payload in satellite.payload.iter() {
        for ways in contact_ways(problem, payload) {
            all = extended(all, &ways, |it, way| it.contacts.extend(way));
        }
        for ways in observation_ways(problem, payload) {
            all = extended(all, &ways, |it, way| it.observations.extend(way));
        }
    }
    let alone = alone(problem, satellite.clone());
    all.retain(|timetable| replay(&alone, &vec![timetable.clone()]).faults.is_empty());
    all
}

pub fn every_plan(problem: &Problem) -> Vec<Replay> {
    let mut schedules = vec![Schedule::new()];
    for satellite in &problem.satellites {
        schedules = extended(schedules, &timetables(problem, satellite), |it, timetable| it.push(timetable.clone()));
    }
    schedules.iter().map(|schedule| replay(problem, schedule)).filter(|replay| replay.faults.is_empty()).collect()
}
