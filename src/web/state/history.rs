//! Undo and redo.

use crate::mission::Mission;

const MAX_STEPS: usize = 200;

#[derive(Default)]
pub struct History {
    past: Vec<Mission>,
    future: Vec<Mission>,
}

impl History {
    /// `before` is the mission that an edit has just replaced.
    pub fn record(&mut self, before: Mission) {
        self.past.drain(..self.past.len().saturating_sub(MAX_STEPS - 1));
        self.past.push(before);
        self.future.clear();
    }

    /// For an edit that has come back to where it began.
    pub fn forget_last(&mut self) {
        self.past.pop();
    }

    pub fn can_travel(&self, back: bool) -> bool {
        !if back { &self.past } else { &self.future }.is_empty()
    }

    /// Swaps `current` for the mission before or after it.
    pub fn travel(&mut self, back: bool, current: &mut Mission) {
        let (from, to) = if back { (&mut self.past, &mut self.future) } else { (&mut self.future, &mut self.past) };
        to.extend(from.pop().map(|other| std::mem::replace(current, other)));
    }
}
