//! The downlink planner, after Lemay and others (2015): which satellite sends to which station, and when, for the most
//! data received. `docs/downlink.md` describes the model and the method.

mod dispatch;
mod exact;
mod intervals;
pub mod limit;
mod matching;
mod priced;
mod program;
mod tidy;
mod timetable;

#[cfg(test)]
mod tests;

use super::check::downlink::Replay;
use super::problem::downlink::{Contact, Problem};
use intervals::{Interval, Intervals, Share};
use limit::Limit;
use priced::{Priced, Steering};
use program::Program;
use tidy::ContactList;

use super::check;
use super::lp::estimate::Estimate;
use crate::support::clock::Clock;

/// A plan this close to its bound is optimal.
const OPTIMAL_GAP: f64 = 5e-7;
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

#[derive(Clone, Debug)]
pub struct Outcome {
    pub contacts: Vec<Contact>,
    pub replay: Replay,
    pub limits: Vec<Limit>,
    pub bound_bits: f64,
    pub greedy_bits: f64,
}

impl Outcome {
    fn is_within(&self, gap: f64) -> bool {
        self.replay.received_bits() >= (1.0 - gap) * self.bound_bits
    }

    pub fn is_optimal(&self) -> bool {
        self.is_within(OPTIMAL_GAP)
    }

    fn tighten(&mut self, bound_bits: f64) {
        self.bound_bits = self.bound_bits.min(bound_bits).max(self.replay.received_bits());
    }

    /// Takes a better plan, with the checker's consent. Tidying may give up the share `allowance` of it.
    fn offer(&mut self, intervals: &Intervals, shares: &[Share], allowance: f64) {
        let best_bits = self.replay.received_bits();
        let lead_bits = bits(intervals, shares) - best_bits;
        let contacts = ContactList::new(intervals, timetable::lay_out(intervals, shares))
            .tidied((allowance * best_bits).min(lead_bits));
        let replay = check::downlink::replay(intervals.problem, &contacts);
        debug_assert!(replay.faults.is_empty(), "the checker refused a plan: {}", replay.faults[0]);
        if replay.faults.is_empty() && replay.received_bits() >= (1.0 - 1e-9) * best_bits {
            (self.limits, self.contacts, self.replay) = (limit::limits(intervals, &contacts), contacts, replay);
            // Where the two differ by rounding alone, the order that is proven holds in the figures too.
            self.greedy_bits = self.greedy_bits.min(self.replay.received_bits());
            self.tighten(self.bound_bits);
        }
    }
}

fn bits(intervals: &Intervals, shares: &[Share]) -> f64 {
    shares.iter().map(|share| share.seconds * intervals.problem.window(share.window).received_bps).sum()
}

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
