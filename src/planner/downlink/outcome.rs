//! The best contacts so far, with their bound. No plan gets here without the checker's consent.

use super::intervals::{Intervals, Share};
use super::limit::Limit;
use super::tidy::ContactList;
use super::{limit, timetable};
use crate::planner::check;
use crate::planner::check::downlink::Replay;
use crate::planner::problem::downlink::Contact;

/// A plan this close to its bound is optimal.
pub const OPTIMAL_GAP: f64 = 5e-7;

#[derive(Clone, Debug)]
pub struct Outcome {
    pub contacts: Vec<Contact>,
    pub replay: Replay,
    pub limits: Vec<Limit>,
    pub bound_bits: f64,
    pub greedy_bits: f64,
}

impl Outcome {
    pub fn is_within(&self, gap: f64) -> bool {
        self.replay.received_bits() >= (1.0 - gap) * self.bound_bits
    }

    pub fn is_optimal(&self) -> bool {
        self.is_within(OPTIMAL_GAP)
    }

    pub fn tighten(&mut self, bound_bits: f64) {
        self.bound_bits = self.bound_bits.min(bound_bits).max(self.replay.received_bits());
    }

    /// Takes a better plan, with the checker's consent. Tidying may give up the share `allowance` of it.
    pub fn offer(&mut self, intervals: &Intervals, shares: &[Share], allowance: f64) {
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

pub fn bits(intervals: &Intervals, shares: &[Share]) -> f64 {
    shares.iter().map(|share| share.seconds * intervals.problem.window(share.window).received_bps).sum()
}
