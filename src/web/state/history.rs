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

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    /// Swaps `current` for the mission before it.
    pub fn undo(&mut self, current: &mut Mission) {
        if let Some(before) = self.past.pop() {
            self.future.push(std::mem::replace(current, before));
        }
    }

    /// Swaps `current` for the mission after it.
    pub fn redo(&mut self, current: &mut Mission) {
        if let Some(after) = self.future.pop() {
            self.past.push(std::mem::replace(current, after));
        }
    }
}
