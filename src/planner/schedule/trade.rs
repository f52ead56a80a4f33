//! One point of the Pareto front: the best of one part of the value with a floor under the other, and then, so that
//! no plan dominates it, the best of the other with a floor under the first.

use super::engine;
use crate::planner::check::schedule::replay;
use crate::planner::problem::schedule::{Problem, TradeOff};
use crate::planner::report::{Goal, Outcome, Status};
use crate::support::clock::Clock;

pub fn solve(
    problem: &Problem,
    trade: TradeOff,
    goal: &Goal,
    clock: &mut Clock,
    on_progress: &mut dyn FnMut(&Outcome),
) -> Outcome {
    // An earlier plan would steer the second search, and the same link must give the same point.
    let goal = Goal { gap: goal.gap.max(trade.gap), previous: None, ..goal.clone() };
    let first = clock.with_time_share(0.6, |clock| engine::solve(problem, &goal, clock, on_progress));
    let Some((schedule, found)) = first.plan.clone().filter(|_| goal.gap.is_finite()) else { return first };
    on_progress(&Outcome { status: Status::Feasible, ..first.clone() });

    let swapped = TradeOff { maximise: trade.maximise.other(), other_at_least: Some(found.objective), gap: 0.0 };
    let goal = Goal { previous: Some(schedule.clone()), start: Some(schedule), ..goal };
    let second = engine::solve(&Problem { trade_off: Some(swapped), ..problem.clone() }, &goal, clock, &mut |_| {});
    let plan = second.plan.clone().map(|(schedule, _)| {
        let replay = replay(problem, &schedule);
        (schedule, replay)
    });
    let plan = plan.filter(|(_, replay)| replay.faults.is_empty()).or(first.plan);
    let proven = [first.status, second.status] == [Status::Optimal; 2];
    let bound = plan.as_ref().map_or(first.bound, |(_, replay)| first.bound.max(replay.objective));
    Outcome {
        status: if proven { Status::Optimal } else { Status::Feasible },
        plan,
        bound,
        note: first.note.or(second.note),
        ..second
    }
}
