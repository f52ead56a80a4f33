//! The best contacts so far, with their bound. No plan gets here without the checker's consent.

use super::intervals::{Intervals, Share};
use super::limit::Limit;
use super::rebook::Rebooker;
use super::tidy::ContactList;
use super::worth::weighted_bits;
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
    /// The objective, and its bound.
    pub worth_bits: f64,
    pub bound_bits: f64,
    /// No plan receives more, whatever it is worth.
    pub most_bits: f64,
    pub greedy_bits: f64,
}

impl Outcome {
    pub fn is_within(&self, gap: f64) -> bool {
        self.worth_bits >= (1.0 - gap) * self.bound_bits
    }

    pub fn is_optimal(&self) -> bool {
        self.is_within(OPTIMAL_GAP)
    }

    pub fn tighten(&mut self, bound_bits: f64) {
        self.bound_bits = self.bound_bits.min(bound_bits).max(self.worth_bits);
    }

    /// Tidying may give up the share `allowance` of the plan. What the stations or the buffers do not allow at some
    /// instant is moved or cut.
    pub fn offer_shares(&mut self, intervals: &Intervals, shares: &[Share], allowance: f64) {
        let lead_bits = bits(intervals, shares) - self.worth_bits;
        let mut contacts = ContactList::new(intervals, timetable::lay_out(intervals, shares))
            .tidied((allowance * self.worth_bits).min(lead_bits));
        if !check::downlink::replay(intervals.problem, &contacts).faults.is_empty() {
            let mut rebooker = Rebooker::new(intervals.problem, None);
            rebooker.take(&contacts);
            // The first plan is the greedy method's, which gets no help.
            if !self.contacts.is_empty() {
                rebooker.fill();
            }
            contacts = rebooker.contacts();
        }
        self.offer(intervals, contacts, &|received_bits| weighted_bits(intervals.problem, received_bits));
    }

    /// Takes a better plan, with the checker's consent. `worth` is of the bits received from each satellite.
    pub fn offer(&mut self, intervals: &Intervals, contacts: Vec<Contact>, worth: &dyn Fn(&[f64]) -> f64) {
        let replay = check::downlink::replay(intervals.problem, &contacts);
        debug_assert!(replay.faults.is_empty(), "the checker refused a plan: {}", replay.faults[0]);
        let worth_bits = worth(&replay.each_received_bits());
        if replay.faults.is_empty() && worth_bits >= (1.0 - 1e-9) * self.worth_bits {
            (self.limits, self.contacts, self.replay) = (limit::limits(intervals, &contacts), contacts, replay);
            self.worth_bits = worth_bits;
            self.tighten(self.bound_bits);
        }
    }
}

/// Times the priorities.
pub fn bits(intervals: &Intervals, shares: &[Share]) -> f64 {
    shares.iter().map(|share| share.seconds * intervals.problem.window(share.window).worth_bps).sum()
}
