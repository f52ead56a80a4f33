//! The downlink planner, after Lemay and others (2015): which satellite sends to which station, and when, for the most
//! data received. `docs/downlink.md` describes the model and the method.

mod bookings;
mod cells;
mod dispatch;
mod exact;
mod intervals;
mod ledger;
pub mod limit;
mod matching;
mod one_station;
mod outcome;
mod priced;
mod program;
mod rebook;
mod sketch;
mod spells;
mod station_bound;
mod tidy;
mod timetable;
mod worth;

#[cfg(test)]
mod tests;

use super::problem::downlink::Problem;
use intervals::{Interval, Intervals};
use outcome::{OPTIMAL_GAP, bits};
use priced::{Priced, Steering};
use program::Program;
use rebook::Rebooker;
use station_bound::MAX_CELLS;
use worth::{FairShare, most_bits, weighted_bits};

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

/// With no more windows than this, a plan is polished though it is good already, and stations' rules are also
/// applied to the program's plans.
const FEW_WINDOWS: usize = 1500;

/// The bus alone must keep each battery's rules. `None` if the problem is too large.
pub fn solve(problem: &Problem, gap: f64, clock: &Clock, on_progress: &mut dyn FnMut(&Outcome)) -> Option<Outcome> {
    let intervals = Intervals::new(problem)?;
    let mut outcome = start(&intervals);
    if problem.windows.is_empty() {
        return Some(outcome);
    }
    if !problem.is_fair {
        most_worth(&intervals, gap, clock, &mut outcome, on_progress);
        return Some(outcome);
    }
    let (fair, most_bits) = (FairShare::new(problem), most_bits(problem));
    let as_fair = |outcome: &Outcome| Outcome {
        worth_bits: fair.mean_bits(&outcome.replay.each_received_bits()),
        bound_bits: fair.mean_bits(&most_bits),
        ..outcome.clone()
    };
    most_worth(&intervals, gap.max(GOOD_GAP), clock, &mut outcome, &mut |outcome| on_progress(&as_fair(outcome)));
    let least_priority = problem.satellites.iter().map(|it| it.priority).fold(f64::INFINITY, f64::min);
    outcome = Outcome { most_bits: outcome.most_bits.min(outcome.bound_bits / least_priority), ..as_fair(&outcome) };
    share_fairly(&intervals, &fair, clock, &mut outcome, on_progress);
    Some(outcome)
}

/// The greedy plan, and the bound of all the data or all the time in sight.
fn start(intervals: &Intervals) -> Outcome {
    let (problem, most_bits) = (intervals.problem, most_bits(intervals.problem));
    let mut outcome = Outcome {
        contacts: Vec::new(),
        replay: check::downlink::replay(problem, &[]),
        limits: limit::limits(intervals, &[]),
        worth_bits: 0.0,
        bound_bits: weighted_bits(problem, &most_bits),
        most_bits: most_bits.iter().sum(),
        greedy_bits: 0.0,
    };
    // What spills after the last pass, or before the first, cannot be sent.
    let held_bits = intervals.chains.iter().map(|[_, data]| data.0.iter().map(|link| link.gain).sum::<f64>());
    outcome.tighten(weighted_bits(problem, &held_bits.zip(most_bits).map(|(a, b)| a.min(b)).collect::<Vec<_>>()));
    outcome.offer_shares(intervals, &dispatch::greedy(intervals), 0.0);
    Outcome { greedy_bits: outcome.replay.received_bits(), ..outcome }
}

fn most_worth(
    intervals: &Intervals,
    gap: f64,
    clock: &Clock,
    outcome: &mut Outcome,
    on_progress: &mut dyn FnMut(&Outcome),
) {
    let (problem, good_gap) = (intervals.problem, if gap > 0.0 { gap } else { GOOD_GAP });
    let (worth, is_small) = (|bits: &[f64]| weighted_bits(problem, bits), problem.windows.len() <= FEW_WINDOWS);
    on_progress(outcome);
    if problem.has_station_rules() && !outcome.is_optimal() {
        with_prices(intervals, GOOD_GAP / 2.0, clock, |priced| {
            let mut rebooker = Rebooker::new(problem, None);
            outcome.tighten(priced.bound_bits());
            rebooker.build(&|window| priced.cost_bps(window), clock);
            rebooker.polish(clock);
            outcome.offer(intervals, rebooker.contacts(), &worth);
            if !outcome.is_within(gap.max(OPTIMAL_GAP)) {
                on_progress(outcome);
                outcome.tighten(station_bound::bound_bits(problem, priced, MAX_CELLS, clock));
            }
        });
        on_progress(outcome);
        if !is_small {
            return;
        }
    }
    steer(intervals, good_gap, clock, outcome, on_progress);
    if !outcome.is_within(gap.max(OPTIMAL_GAP)) {
        exact::improve(intervals, clock, outcome);
    }
    if !outcome.is_within(if is_small { gap.max(OPTIMAL_GAP) } else { good_gap }) {
        let mut rebooker = Rebooker::new(problem, None);
        rebooker.take(&outcome.contacts);
        rebooker.polish(clock);
        outcome.offer(intervals, rebooker.contacts(), &worth);
    }
    if is_small && !outcome.is_within(good_gap) {
        let mut rebooker = Rebooker::new(problem, None);
        rebooker.fill_fastest_first();
        rebooker.polish(clock);
        outcome.offer(intervals, rebooker.contacts(), &worth);
    }
}

/// Local search from the plan in hand. The bound is that of the sum, with each satellite's data at its slope.
fn share_fairly(
    intervals: &Intervals,
    fair: &FairShare,
    clock: &Clock,
    outcome: &mut Outcome,
    on_progress: &mut dyn FnMut(&Outcome),
) {
    let mut rebooker = Rebooker::new(intervals.problem, Some(fair));
    rebooker.take(&outcome.contacts);
    for _ in 0..2 {
        rebooker.polish(clock);
        outcome.offer(intervals, rebooker.contacts(), &|bits| fair.mean_bits(bits));
        on_progress(outcome);
    }
    let (mut sloped, received_bits) = (intervals.problem.clone(), outcome.replay.each_received_bits());
    for window in &mut sloped.windows {
        window.worth_bps = window.received_bps * fair.slope(window.satellite, received_bits[window.satellite]);
    }
    if let Some(intervals) = Intervals::new(&sloped).filter(|_| !outcome.is_optimal()) {
        let most = with_prices(&intervals, GOOD_GAP / 2.0, clock, |priced| match sloped.has_station_rules() {
            true => priced.bound_bits().min(station_bound::bound_bits(&sloped, priced, MAX_CELLS, clock)),
            false => priced.bound_bits(),
        });
        outcome.tighten(fair.bound_bits(&received_bits, most));
    }
}

/// The relaxation, and the length of its slots.
fn coarse_program(intervals: &Intervals) -> (Program, f64) {
    let in_sight_s: f64 = intervals.problem.windows.iter().map(|window| window.to_s - window.from_s).sum();
    let slot_s = SLOT_S.max(in_sight_s / COARSE_COLUMNS);
    let steps = ((slot_s / intervals.problem.step_s).round() as usize).max(1);
    let slots: Vec<&[Interval]> = intervals.all.chunk_by(|a, b| a.step / steps == b.step / steps).collect();
    (Program::new(intervals, &slots, |_, _| true, |_, _| 1.0), slot_s)
}

fn refine(estimate: &mut Estimate, iterations: &mut usize, accuracy: f64, clock: &Clock) {
    while *iterations < MAX_ITERATIONS && estimate.error() > accuracy && !clock.is_over() {
        *iterations += estimate.improve();
    }
}

fn with_prices<T>(intervals: &Intervals, accuracy: f64, clock: &Clock, job: impl FnOnce(&Priced) -> T) -> T {
    let (program, slot_s) = coarse_program(intervals);
    let mut estimate = Estimate::new(&program.lp, 10.0 * slot_s);
    refine(&mut estimate, &mut 0, accuracy, clock);
    job(&Priced::new(intervals, &program, &estimate.point))
}

fn steer(intervals: &Intervals, gap: f64, clock: &Clock, outcome: &mut Outcome, on_progress: &mut dyn FnMut(&Outcome)) {
    let (program, slot_s) = coarse_program(intervals);
    let (mut estimate, mut iterations) = (Estimate::new(&program.lp, 10.0 * slot_s), 0);
    for accuracy in [gap / 2.0, gap / 20.0] {
        refine(&mut estimate, &mut iterations, accuracy, clock);
        let priced = Priced::new(intervals, &program, &estimate.point);
        outcome.tighten(priced.bound_bits());
        for steering in STEERINGS {
            if outcome.is_within(gap) || clock.is_over() {
                return;
            }
            let shares = dispatch::fill(intervals, priced.steer(steering));
            if bits(intervals, &shares) > outcome.worth_bits {
                outcome.offer_shares(intervals, &shares, gap / 10.0);
            }
            on_progress(outcome);
        }
    }
}
