//! The downlink planner, after Lemay and others (2015): which satellite sends to which station, and when, for the most
//! data received. `docs/downlink.md` describes the model and the method.

mod dispatch;
mod exact;
mod intervals;
pub mod limit;
mod matching;
mod outcome;
mod priced;
mod program;
mod tidy;
mod timetable;

#[cfg(test)]
mod tests;

use super::problem::downlink::Problem;
use intervals::{Interval, Intervals};
use outcome::{OPTIMAL_GAP, bits};
use priced::{Priced, Steering};
use program::Program;

use super::check;
use super::lp::estimate::Estimate;
use crate::support::clock::Clock;

pub use outcome::Outcome;

/// A larger plan is improved until it is this close, or for this many iterations.
const GOOD_GAP: f64 = 0.005;
const MAX_ITERATIONS: usize = 4000;
/// From the one that makes the fewest contacts to the one that follows the prices most closely.
const STEERINGS: [Steering; 3] = [
    Steering { slack_s: 1000.0, nudge: 0.2, loyalty: 0.02 },
    Steering { slack_s: 300.0, nudge: 0.05, loyalty: 0.02 },
    Steering { slack_s: 200.0, nudge: 0.05, loyalty: 0.005 },
];
/// The coarse program's grain, and the most variables that it may have before the grain grows.
const SLOT_S: f64 = 60.0;
const COARSE_COLUMNS: f64 = 100_000.0;

/// The bus alone must keep each battery's rules. `None` if the problem is too large.
pub fn solve(problem: &Problem, gap: f64, clock: &Clock, on_progress: &mut dyn FnMut(&Outcome)) -> Option<Outcome> {
    let intervals = Intervals::new(problem)?;
    let mut outcome = start(&intervals);
    if problem.windows.is_empty() {
        return Some(outcome);
    }
    on_progress(&outcome);
    steer(&intervals, if gap > 0.0 { gap } else { GOOD_GAP }, clock, &mut outcome, on_progress);
    if !outcome.is_within(gap.max(OPTIMAL_GAP)) {
        exact::improve(&intervals, clock, &mut outcome);
    }
    Some(outcome)
}

/// The greedy plan, and the bound of all the data or all the time in sight.
fn start(intervals: &Intervals) -> Outcome {
    let problem = intervals.problem;
    let mut in_sight_bits = vec![0.0; problem.satellites.len()];
    problem.windows.iter().for_each(|it| in_sight_bits[it.satellite] += it.received_bps * (it.to_s - it.from_s));
    let collected_bits = intervals.chains.iter().map(|[_, data]| data.0.iter().map(|link| link.gain).sum::<f64>());
    let bound_bits = collected_bits.zip(in_sight_bits).fold(0.0, |sum, (a, b)| sum + a.min(b));
    let (replay, limits) = (check::downlink::replay(problem, &[]), limit::limits(intervals, &[]));
    let mut outcome = Outcome { contacts: Vec::new(), replay, limits, bound_bits, greedy_bits: 0.0 };
    outcome.offer(intervals, &dispatch::greedy(intervals), 0.0);
    Outcome { greedy_bits: outcome.replay.received_bits(), ..outcome }
}

fn steer(intervals: &Intervals, gap: f64, clock: &Clock, outcome: &mut Outcome, on_progress: &mut dyn FnMut(&Outcome)) {
    let in_sight_s: f64 = intervals.problem.windows.iter().map(|window| window.to_s - window.from_s).sum();
    let slot_s = SLOT_S.max(in_sight_s / COARSE_COLUMNS);
    let steps = ((slot_s / intervals.problem.step_s).round() as usize).max(1);
    let slots: Vec<&[Interval]> = intervals.all.chunk_by(|a, b| a.step / steps == b.step / steps).collect();
    let program = Program::new(intervals, &slots, |_, _| true, |_, _| 1.0);
    let (mut estimate, mut iterations) = (Estimate::new(&program.lp, 10.0 * slot_s), 0);
    for accuracy in [gap / 2.0, gap / 20.0] {
        while iterations < MAX_ITERATIONS && estimate.error() > accuracy && !clock.is_over() {
            iterations += estimate.improve();
        }
        let priced = Priced::new(intervals, &program, &estimate.point);
        outcome.tighten(priced.bound_bits());
        for steering in STEERINGS {
            if outcome.is_within(gap) || clock.is_over() {
                return;
            }
            let shares = dispatch::fill(intervals, priced.steer(steering));
            if bits(intervals, &shares) > outcome.replay.received_bits() {
                outcome.offer(intervals, &shares, gap / 10.0);
            }
            on_progress(outcome);
        }
    }
}
