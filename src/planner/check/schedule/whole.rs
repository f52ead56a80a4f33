//! A whole schedule: every task, every satellite, and what they share.

use super::referee::{Found, Referee, Units};
use super::replay::{Breach, Replay};
use crate::planner::problem::schedule::{Problem, Schedule, VALUE_TOLERANCE};
use crate::planner::problem::steps::Run;

/// `schedule` must have one list of runs for each task of each satellite, and name only modes and sites that exist.
pub fn replay(problem: &Problem, schedule: &Schedule) -> Replay {
    replay_in(problem, schedule, Units::Steps)
}

pub fn replay_in(problem: &Problem, schedule: &Schedule, units: Units) -> Replay {
    let (referee, mut replay) = (Referee { problem, units }, Replay::default());
    for (index, (satellite, timetable)) in problem.satellites.iter().zip(schedule).enumerate() {
        for task in 0..satellite.tasks.len() {
            replay.faults.extend(named(problem, Some(index), Some(task), referee.task(satellite, timetable, task)));
        }
        let (found, flown) = referee.satellite(satellite, timetable, &mut replay.parts);
        replay.faults.extend(named(problem, Some(index), None, found));
        replay.satellites.push(flown);
    }
    for (task, sharing) in problem.shared.iter().enumerate() {
        let (found, pairs) = referee.shared(task, sharing, schedule);
        replay.faults.extend(named(problem, None, Some(task), found));
        if sharing.redundant {
            replay.parts.redundancy += problem.redundancy_weight * pairs as f64;
        }
    }
    replay.faults.extend(named(problem, None, None, referee.ground(schedule)));

    let parts = replay.parts;
    replay.objective = parts.shared + parts.individual + parts.redundancy + parts.images + parts.data - parts.wear;
    if let Some(trade) = problem.trade_off {
        replay.objective = parts.of(trade.maximise);
        let other = parts.of(trade.maximise.other());
        if let Some(least) = trade.other_at_least.filter(|least| other < least - VALUE_TOLERANCE) {
            let words = format!("the other part of the value is {other}, but must be at least {least}");
            replay.faults.extend(named(problem, None, None, vec![(Run::new(0, problem.steps), words)]));
        }
    }
    replay
}

fn named(problem: &Problem, satellite: Option<usize>, task: Option<usize>, found: Found) -> Vec<Breach> {
    let satellites = &problem.satellites;
    let mut whose = String::new();
    if let Some(satellite) = satellite.filter(|_| satellites.len() > 1) {
        whose += &format!("{}: ", satellites[satellite].name);
    }
    if let Some(task) = task {
        whose += &satellites[satellite.unwrap_or(0)].tasks[task].name;
        whose += if satellite.is_none() { ", over all satellites: " } else { ": " };
    }
    found.into_iter().map(|(steps, words)| Breach { satellite, task, steps, words: whose.clone() + &words }).collect()
}
