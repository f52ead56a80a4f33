//! Small missions, second by second: every start of every target, keeping the plans that no other beats.
//!
//! Among plans whose sensor is free at the same second, more energy and less data can never do worse.

use std::collections::BTreeMap;

use super::beam::Found;
use super::flow::{Lookahead, State};
use crate::planner::problem::imaging::{Observation, Window};

/// Plans made and compared, in about a tenth of a second.
const MAX_WORK: usize = 4_000_000;

#[derive(Clone, Copy)]
struct Label {
    state: State,
    profit: f64,
    /// A bit for each observed target that has a window still to come.
    seen: u64,
    /// Its last observation, in the list of all.
    last: Option<usize>,
}

impl Label {
    fn beats(&self, other: &Self) -> bool {
        self.state.usable_j >= other.state.usable_j && self.state.stored_bits <= other.state.stored_bits
    }
}

/// Also returns the comparisons made.
fn unbeaten(mut labels: Vec<Label>) -> (Vec<Label>, usize) {
    labels.sort_by(|a, b| {
        let by_buffers =
            b.state.usable_j.total_cmp(&a.state.usable_j).then(a.state.stored_bits.total_cmp(&b.state.stored_bits));
        a.seen.cmp(&b.seen).then(b.profit.total_cmp(&a.profit)).then(by_buffers)
    });
    let (mut kept, mut work) = (Vec::<Label>::new(), 0);
    for alike in labels.chunk_by(|a, b| a.seen == b.seen) {
        let first = kept.len();
        for label in alike {
            work += 1 + (kept.len() - first) / 16;
            if !kept[first..].iter().any(|other| other.beats(label)) {
                kept.push(*label);
            }
        }
    }
    (kept, work)
}

/// `None` if the mission is too large.
pub fn best_plan(lookahead: &Lookahead) -> Option<Found> {
    let (flow, windows) = (lookahead.flow, &lookahead.windows);
    let mut targets: Vec<usize> = windows.iter().map(|window| window.target).collect();
    targets.sort_unstable();
    targets.dedup();
    (targets.len() <= u64::BITS as usize).then_some(())?;
    let bit = |window: &Window| 1 << targets.partition_point(|&target| target < window.target);
    let mut best = Label { state: lookahead.state, profit: 0.0, seen: 0, last: None };
    let mut free_at = BTreeMap::from([(best.state.time_s.max(best.state.free_s), vec![best])]);
    let (mut made, mut work) = (Vec::<(Observation, Option<usize>)>::new(), 0);
    while let Some((now_s, mut labels)) = free_at.pop_first() {
        let to_come = || windows.iter().filter(|window| window.last_s >= now_s);
        let live = to_come().fold(0, |live, window| live | bit(window));
        for label in &mut labels {
            (label.state, label.seen) = (flow.advanced(label.state, now_s), label.seen & live);
        }
        let (labels, compared) = unbeaten(labels);
        work += compared + windows.len() / 16;
        for window in to_come().filter(|window| window.first_s <= now_s) {
            let observation = Observation { target: window.target, start_s: now_s };
            for label in labels.iter().filter(|label| label.seen & bit(window) == 0) {
                work += 1;
                let Some(state) = flow.observe(label.state, observation.exactly()) else { continue };
                let profit = label.profit + lookahead.target(window).profit;
                let child = Label { state, profit, seen: label.seen | bit(window), last: Some(made.len()) };
                made.push((observation, label.last));
                free_at.entry(state.free_s).or_default().push(child);
                best = if profit > best.profit { child } else { best };
            }
        }
        (work <= MAX_WORK).then_some(())?;
        let later = windows.iter().filter(|window| window.last_s > now_s);
        if let Some(next_s) = later.map(|window| window.first_s.max(now_s + 1)).min() {
            free_at.entry(next_s).or_default().extend(labels);
        }
    }
    let trail = std::iter::successors(best.last, |&place| made[place].1);
    let mut observations: Vec<Observation> = trail.map(|place| made[place].0).collect();
    observations.reverse();
    Some(Found { observations, profit: best.profit })
}
