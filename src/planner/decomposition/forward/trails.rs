//! What each partial plan has done so far, as a tree of the moments at which an activity changed lane.

use super::automaton::IDLE;
use crate::planner::decomposition::spacecraft::{LaneRun, Runs};
use crate::planner::problem::steps::Run;

/// The trail of a plan that has done nothing yet.
pub const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Change {
    before: u32,
    activity: u32,
    step: u32,
    lane: u32,
}

#[derive(Default)]
pub struct Trails {
    changes: Vec<Change>,
    /// How many were left by the last pruning.
    kept: usize,
}

impl Trails {
    pub fn extend(&mut self, before: u32, activity: usize, step: usize, lane: u32) -> u32 {
        self.changes.push(Change { before, activity: activity as u32, step: step as u32, lane });
        self.changes.len() as u32 - 1
    }

    /// Now and then forgets what none of `trails` leads back through, and renumbers them.
    pub fn prune(&mut self, trails: &mut [&mut Vec<u32>]) {
        if self.changes.len() < 100_000 + 2 * self.kept {
            return;
        }
        let mut numbers = vec![EMPTY; self.changes.len()];
        for mut trail in trails.iter().flat_map(|ends| ends.iter().copied()) {
            while trail != EMPTY && numbers[trail as usize] == EMPTY {
                numbers[trail as usize] = 0;
                trail = self.changes[trail as usize].before;
            }
        }
        let renumbered = |numbers: &[u32], trail: u32| if trail == EMPTY { EMPTY } else { numbers[trail as usize] };
        self.kept = 0;
        for place in 0..self.changes.len() {
            if numbers[place] != EMPTY {
                numbers[place] = self.kept as u32;
                let change = self.changes[place];
                self.changes[self.kept] = Change { before: renumbered(&numbers, change.before), ..change };
                self.kept += 1;
            }
        }
        self.changes.truncate(self.kept);
        trails.iter_mut().flat_map(|ends| ends.iter_mut()).for_each(|trail| *trail = renumbered(&numbers, *trail));
    }

    pub fn runs(&self, mut trail: u32, activities: usize, steps: usize) -> Runs {
        let (mut runs, mut ends) = (vec![Vec::new(); activities], vec![steps; activities]);
        while trail != EMPTY {
            let change = self.changes[trail as usize];
            let (activity, start) = (change.activity as usize, change.step as usize);
            if change.lane != IDLE {
                runs[activity].push(LaneRun { lane: change.lane as usize, run: Run::new(start, ends[activity]) });
            }
            (ends[activity], trail) = (start, change.before);
        }
        runs.iter_mut().for_each(|runs| runs.reverse());
        runs
    }
}
